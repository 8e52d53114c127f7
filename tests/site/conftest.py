"""Studies whose demands are plain functions of a record's spectrum, so that their exact rates are known."""

import functools
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from threadpoolctl import threadpool_limits

from spanrisk.assessment.plan import resolve_study
from spanrisk.assessment.sampling import factor_values
from spanrisk.assessment.sites import Sites
from spanrisk.assessment.stages import Pipeline
from spanrisk.config.seismic import Seismic
from spanrisk.hazard.targets import PERIODS
from spanrisk.notes import collect_notes
from spanrisk.portfolio.losses import LossBasis, assess_at_site
from spanrisk.records import default_motions, response_spectrum, trim

DATA = Path(__file__).parent / "data"
LEVELS = np.geomspace(0.005, 3, 16).round(4).tolist()


@pytest.fixture(autouse=True, scope="module")
def one_thread():
    with threadpool_limits(1):
        yield


@pytest.fixture(scope="session")
def log_sa():
    """A function that gives the mean of ln Sa at some periods, for each of the 50 default records."""
    motions = [trim(motion) for part in ("analysis", "screening", "unused") for motion in default_motions(part)]

    @functools.cache
    def at(period):
        return np.array([np.log(response_spectrum(m.acceleration_g[:2], m.dt_s, [period])).mean() for m in motions])

    return lambda *periods: np.mean([at(period) for period in periods], axis=0)


@pytest.fixture(scope="session")
def analysed(log_sa):
    """A function that runs an IDA. Each demand is the geometric mean of Sa at its periods, times exp(`scatter`)."""

    def run(demands, period=1.0, records=range(30), scatter=0.0, **keys):
        measure = {"measure": "sa", "period_s": period} if period else {}
        keys = {"intensity": {**measure, "component": "geomean", "levels_g": keys.pop("levels", LEVELS)}} | keys
        config = Seismic(solver={"function": "a.py:b"}, **{"methods": ["ida"]} | keys)
        names, chosen = [f"r{at}" for at in records], list(records)
        spectra = pd.DataFrame(np.exp([log_sa(each)[chosen] for each in (period, *PERIODS)]).T, index=names)
        index = pd.DataFrame({"record": names, "im_g": spectra[0].to_numpy(), "analysis": True})

        def solve(stage, cases):
            table = cases[["case", "bridge", "record", "im_g"]].assign(status="ok", engine="own")
            for name, periods in demands.items():
                unscaled = pd.Series(np.exp(log_sa(*periods)[chosen] + scatter), index=names)
                table[name] = cases.scale * cases.record.map(unscaled) / cases.get("strength", 1)
            return table

        pipeline = Pipeline(resolve_study(config, 1), index, {}, solve)
        return config, pipeline, spectra.reset_index(names="record")

    return run


@pytest.fixture(scope="session")
def at_site(analysed):
    """A function that returns the answer of such a study at a site of the folder data, and its notes."""

    def run(demands, site="stiff", **keys):
        config, pipeline, spectra = analysed(demands, hazard=str(DATA / f"{site}_hazard.csv"), **keys)
        factors = factor_values(pipeline.population, pipeline.kept), pipeline.kept
        given = pipeline.study, pipeline.damage("ida"), factors
        basis = LossBasis(Sites(config).hazard(), spectra, config.losses, config.losses.replacement_cost)
        with collect_notes() as notes:
            answer = assess_at_site(*given, basis)
        return answer, [*notes, *answer.losses.notes]

    return run
