"""The study of one named bridge, and all that a ranking needs to know of it."""

import contextlib
import json
import logging
from collections.abc import Callable, Iterator
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from spanrisk.assessment.cases import crossed, demand_columns
from spanrisk.assessment.curves import fit_curves
from spanrisk.assessment.damage import count_damage, ratio_column, reached, run_states, with_failures
from spanrisk.assessment.demands import count_runs
from spanrisk.assessment.methods.recommended.features import log_spectra
from spanrisk.assessment.methods.recommended.rounds import assess
from spanrisk.assessment.resampling import LEVEL, confidence, resamples_of
from spanrisk.assessment.sampling import sample_bridges
from spanrisk.assessment.solvers.builtin import Motions
from spanrisk.assessment.state_fits import refitted
from spanrisk.config.components import SYSTEM
from spanrisk.config.seismic import Seismic
from spanrisk.errors import InputError
from spanrisk.fragility import DAMAGE_STATES, UnidentifiableFit
from spanrisk.fragility.bands import MIN_RECORDS
from spanrisk.fragility.probit import Array
from spanrisk.models import Bridge
from spanrisk.outputs import write_text
from spanrisk.portfolio.loss_curves import loss_curves

log = logging.getLogger(__name__)
RESAMPLES = 400
Solve = Callable[[pd.DataFrame], pd.DataFrame]


@dataclass
class BridgeResult:
    """As plain data. `curves` has a median, a dispersion and a ceiling for each state, of the system and of its
    components. `resampled` has the system's by resample and state, and `severity` is as `_severity` gives it. A
    number that is missing is None.
    """

    study: dict[str, Any] = field(default_factory=dict)
    error: str = ""
    lacking: list[str] = field(default_factory=list)
    values: dict[str, Any] = field(default_factory=dict)  # of the bridge, with each factor at its middle
    factors: dict[str, list[float]] = field(default_factory=dict)
    spans: int | None = None
    records: int = 0
    runs: dict[str, Any] = field(default_factory=dict)
    demands: list[str] = field(default_factory=list)
    damage: dict[str, Any] = field(default_factory=dict)
    fits: dict[str, list[Any]] = field(default_factory=dict)
    intervals: dict[str, list[Any]] = field(default_factory=dict)
    curves: dict[str, list[Any]] = field(default_factory=dict)
    resampled: list[Any] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    severity: list[Any] = field(default_factory=list)

    def write(self, path: str | Path) -> None:
        write_text(json.dumps(vars(self), ensure_ascii=False, allow_nan=False) + "\n", path)

    @classmethod
    def read(cls, path: str | Path) -> "BridgeResult":
        return cls(**json.loads(Path(path).read_bytes()))


def _plain(values: Array) -> list[Any]:
    return np.where(np.isfinite(values), values.astype(np.float32).astype(float).round(7), None).tolist()  # type: ignore[call-overload]


def _columns(table: pd.DataFrame) -> dict[str, list[Any]]:
    return {name: [None if pd.isna(value) else value for value in table[name].tolist()] for name in table}


def _ida(study: Seismic, records: pd.DataFrame, solve: Solve, seed: int) -> tuple[Any, ...]:
    kept, levels, damage = study.kept_in_advance or (), study.intensity.levels_g, study.damage
    factors = [factor for factor in study.random_factors if factor.name in kept]
    cases = crossed(sample_bridges(study.structure, factors, study.population, seed=seed), records, levels)
    runs = cases.join(solve(cases).drop(columns="case"))
    count_runs("ida", runs, "", 1 - 1e-9)  # none is left to count if all have failed
    states = run_states(runs, damage)
    counts, resampled = with_failures(count_damage(states, damage), runs, levels), {}
    fits = fit_curves("ida", counts, states=states)
    with contextlib.suppress(UnidentifiableFit):  # There are too few records.
        drawn = resamples_of(states, seed=seed, count=RESAMPLES)
        for fit in fits[(fits.component == SYSTEM) & (fits.fit == "mle")].itertuples():
            resampled[fit.state] = refitted(states, SYSTEM, fit.state, fit.basis, drawn)
    return counts, fits, confidence(states, damage, seed=seed)[0], resampled, states


def _recommended(study: Seismic, records: pd.DataFrame, motions: Motions, solve: Solve, seed: int) -> tuple[Any, ...]:
    found = assess(study, records, log_spectra(motions), solve, seed=seed, resamples=RESAMPLES)
    resampled = {state: found.resampled[SYSTEM, state] for state in DAMAGE_STATES if len(records) >= MIN_RECORDS}
    return found.counts, found.fits, _intervals(found, len(records)), resampled, found.states


def _intervals(found: Any, records: int) -> pd.DataFrame:
    from scipy.special import stdtrit

    factor, rows = stdtrit(records - 1, (1 + LEVEL) / 2) * np.sqrt(records / max(records - 1, 1)), []
    for fit in found.fits.itertuples():
        logs = np.log(found.resampled[fit.component, fit.state][:, :2])
        usable = records >= MIN_RECORDS and np.isnan(logs).mean() <= 0.1
        widths = np.exp(factor * np.nanstd(logs, axis=0)) if usable else [np.nan] * 2
        ends = [
            value * width**sign
            for value, width in zip((fit.median_g, fit.dispersion), widths, strict=True)
            for sign in (-1, 1)
        ]
        cause = "too many resamples give no curve; add records, or intensity levels"
        if records < MIN_RECORDS:
            cause = f"a confidence band needs at least {MIN_RECORDS} records"
        rows.append((fit.component, fit.state, *ends, "" if usable else f"no confidence interval: {cause}"))
    return pd.DataFrame(
        rows,
        columns=["component", "state", "median_low_g", "median_high_g", "dispersion_low", "dispersion_high", "note"],
    )


def _severity(states: pd.DataFrame) -> Array:
    """Return, by level, the share of the runs that reach each state of the system, and how near they come on average.

    The nearness is r / (1 + r) for a capacity ratio r, so it stays finite for a collapse.
    """
    columns = [reached(states, SYSTEM, state).astype(float) for state in DAMAGE_STATES]
    columns += [1 - 1 / (1 + states[ratio_column(SYSTEM, state)].astype(float)) for state in DAMAGE_STATES]
    return pd.concat(columns, axis=1).groupby(states.im_g).mean().to_numpy()


def _describe(study: Seismic, result: BridgeResult) -> None:
    structure = study.structure
    result.values = {name: structure.values[name] for name in structure.free}
    if structure.form == "described":
        bridge = structure.described()
        result.values |= bridge.model_dump(mode="json")
        result.spans = len(bridge.deck.spans)
    elif structure.form == "short":
        result.values |= asdict(
            Bridge(**{key: value for key, value in structure.values.items() if key not in structure.free})
        )
        result.spans = int(result.values["spans"])
    result.factors = {name: study.ranges[name] for name in study.kept_in_advance or ()}
    result.damage = study.damage.model_dump(mode="json")


def assess_bridge(
    study: Seismic,
    records: pd.DataFrame,
    motions: Motions,
    solve: Solve,
    *,
    seed: int,
    result: BridgeResult | None = None,
) -> BridgeResult:
    """Fill in the `result` of one bridge's own study. `solve` gives the demand table of a case table."""
    result, solved = result or BridgeResult(), []

    def counted(cases: pd.DataFrame) -> pd.DataFrame:
        solved.append(solve(cases).reset_index(drop=True))
        return solved[-1]

    _describe(study, result)
    result.records = len(records)
    try:
        if study.methods == ["ida"]:
            counts, fits, intervals, resampled, states = _ida(study, records, counted, seed)
        else:
            counts, fits, intervals, resampled, states = _recommended(study, records, motions, counted, seed)
    finally:  # too many failed runs are the cause of any other error
        if solved:
            demands, solver = pd.concat(solved), "own" if study.solver else study.engine
            result.demands = demand_columns(demands)
            result.runs = count_runs("bridges", demands, solver, np.inf).to_dict("records")[0]
            count_runs(study.methods[0], demands, solver, study.max_failed_share)
    fits = fits[fits.fit == "mle"].assign(measure=study.intensity.full_label)
    curves, samples, result.notes = loss_curves(counts, fits, resampled, study.damage)
    result.fits, result.intervals = _columns(fits), _columns(intervals)
    result.curves, result.resampled = {name: _plain(each) for name, each in curves.items()}, _plain(samples)
    result.severity = _plain(_severity(states))
    return result


@contextlib.contextmanager
def contained(result: BridgeResult) -> Iterator[None]:
    """Keep a bridge's error in its `result`, so that the others go on.

    Lack of memory, a full disk and other errors of the machine are not the bridge's fault. They fail the job, so that
    it is tried again. The bridge's warnings go in the result too, for the ranking to give them once, with the names
    of the bridges.
    """

    def keep(record: logging.LogRecord) -> bool:
        if record.levelno == logging.WARNING:
            if record.name not in (fit_curves.__module__, count_runs.__module__):  # these are in the curves' notes
                result.warnings = list(dict.fromkeys([*result.warnings, record.getMessage()]))
            record.levelno, record.levelname = logging.INFO, "INFO"
        return True

    handler = logging.NullHandler()
    handler.handle = keep  # type: ignore[method-assign]
    handlers = logging.getLogger("spanrisk").handlers
    handlers.insert(0, handler)
    try:
        yield
    except (MemoryError, OSError):
        raise
    except (Exception, SystemExit) as error:
        log.info("the bridge failed", exc_info=True)
        text = str(error) if isinstance(error, InputError) else f"{type(error).__name__}: {error}"
        result.error = " ".join(text.split())
    finally:
        handlers.remove(handler)
