"""Pass a problem to OpenTURNS in standard normal space, where tails are not clipped near eight standard deviations."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

from spanrisk.reliability.problem import Problem


@contextmanager
def session(seed: int = 0) -> Iterator[Any]:
    """Yield the OpenTURNS module, seeded and with logging off. Its random state and log level are restored on exit."""
    import openturns as ot

    flags, state = ot.Log.Flags(), ot.RandomGenerator.GetState()
    ot.Log.Show(ot.Log.NONE)
    ot.RandomGenerator.SetSeed(seed % 2**32)
    try:
        yield ot
    finally:
        ot.Log.Show(flags)
        ot.RandomGenerator.SetState(state)


def function(ot: Any, problem: Problem, scale: float = 1.0) -> Any:
    """Return the margin times `scale` as an OpenTURNS function, whose gradient is computed in one vectorised call."""
    return ot.PythonFunction(
        problem.dimension,
        1,
        func_sample=lambda u: scale * problem.margin(u)[:, None],
        gradient=lambda u: scale * problem.gradient(np.array(u))[:, None],
    )
