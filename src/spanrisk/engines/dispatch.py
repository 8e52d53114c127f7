"""Run cases on the chosen engine."""

from collections.abc import Callable, Sequence
from typing import get_args

from spanrisk.engines.cases import Case, Engine, Response, Settings, failure, resample
from spanrisk.engines.matrices import assemble
from spanrisk.engines.opensees import analysis
from spanrisk.engines.opensees.worker import WORKER, SolverCrash
from spanrisk.errors import InputError
from spanrisk.models import AnyBridge, build_frame

DEFAULT_SETTINGS = Settings()


def is_fast(engine: Engine) -> bool:
    if engine not in get_args(Engine):
        raise InputError(f"engine must be fast or opensees, not {engine!r}")
    return engine == "fast"


def _run_opensees(case: Case, settings: Settings) -> Response:
    frame = build_frame(case.bridge, settings.fibre_refinement)
    try:
        return WORKER.call(analysis.shake, frame, case.scale * resample(case.motion, settings.time_step_s), settings)
    except SolverCrash:
        return failure(frame.gauges, "opensees")


def run_cases(
    cases: Sequence[Case],
    *,
    engine: Engine = "fast",
    settings: Settings = DEFAULT_SETTINGS,
    progress: Callable[[int], None] | None = None,
) -> list[Response]:
    """Analyse each case, on one core, and return the responses in the same order.

    A case that the fast engine cannot converge is run in OpenSeesPy, and its response says so.
    `progress` is called with the number of cases that have just finished.
    """
    report = progress or (lambda _: None)
    responses: dict[int, Response] = {}
    if is_fast(engine):
        from spanrisk.engines.fast.runner import converge_cases  # Numba is slow to import

        for finished in converge_cases(cases, settings):
            responses.update(finished)
            report(len(finished))
    for index, case in enumerate(cases):
        if index not in responses:
            responses[index] = _run_opensees(case, settings)
            report(1)
    return [responses[index] for index in range(len(cases))]


def periods(bridge: AnyBridge, *, engine: Engine = "fast", count: int = 6) -> list[float]:
    """The longest natural periods in seconds, uncracked and with the joints open."""
    if not is_fast(engine):
        return WORKER.call(analysis.periods, build_frame(bridge), count)
    matrices = assemble(build_frame(bridge))
    return matrices.modes(matrices.stiffness.initial)[0][:count].tolist()
