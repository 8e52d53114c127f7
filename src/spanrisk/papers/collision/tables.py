"""The tables of the collision study."""

import numpy as np
import pandas as pd
from scipy.special import betaincinv

from spanrisk.config.collision import Collision
from spanrisk.papers.collision.simulation import INPUTS, RESPONSES, fit_surfaces

SYMBOLS = dict(zip(INPUTS, ("H", "B1", "B2", "YOUNG", "DENSITY", "FORCE"), strict=True))
LABELS = {
    "H": "Height H",
    "B1": "Outer half-width B1",
    "B2": "Inner half-width B2",
    "YOUNG": "Modulus",
    "DENSITY": "Density",
    "FORCE": "Impact force",
}
DIRECT, SURFACE = "Monte Carlo on FE", "Monte Carlo on surface"


def largest(samples: pd.DataFrame) -> pd.DataFrame:
    """Return the largest Latin hypercube sample, which both methods use."""
    return samples[samples.samples == samples.samples.max()].reset_index(drop=True)


def failures(samples: pd.DataFrame, settings: Collision) -> dict[str, float]:
    """Return the numbers of failures and the failure probabilities, with exact binomial 95% confidence bounds.

    The bounds are somewhat too wide for a Latin hypercube.
    """
    size = len(samples)
    row: dict[str, float] = {}
    for name, failed in (
        ("stress", int((samples.stress_mpa > settings.stress_limit_mpa).sum())),
        ("drift", int((samples.drift > settings.drift_limit).sum())),
    ):
        row |= {
            f"failures_{name}": failed,
            f"pf_{name}": failed / size,
            f"pf_{name}_low": float(betaincinv(failed, size - failed + 1, 0.025)) if failed else 0.0,
            f"pf_{name}_high": float(betaincinv(failed + 1, size - failed, 0.975)) if failed < size else 1.0,
        }
    return {"samples": size, **row}


def _variables(settings: Collision) -> pd.DataFrame:
    rows = []
    for name, law in settings.variables:
        mean, std = law.moments()
        rows.append((SYMBOLS[name], name, law.distribution, mean, std / mean))
    return pd.DataFrame(rows, columns=["symbol", "variable", "distribution", "mean", "cov"])


def _trend(samples: pd.DataFrame) -> dict[str, float]:
    force = samples.force_kn / 1000
    line = np.polyfit(force, samples.stress_mpa, 1)
    return {
        "spearman": force.rank().corr(samples.stress_mpa.rank()),
        "linear": force.corr(samples.stress_mpa),
        "slope_mpa_per_mn": line[0],
        "intercept_mpa": line[1],
        "residual_std_mpa": (samples.stress_mpa - np.polyval(line, force)).std(ddof=2),
    }


def _sensitivities(methods: dict[str, pd.DataFrame]) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "method": method,
            "symbol": SYMBOLS[name],
            "variable": name,
            "spearman": samples[name].rank().corr(samples.stress_mpa.rank()),
            "linear": samples[name].corr(samples.stress_mpa),
        }
        for method, samples in methods.items()
        for name in INPUTS
    )


def _accuracy(runs: pd.DataFrame, direct: pd.DataFrame, fitted: pd.DataFrame, settings: Collision) -> pd.DataFrame:
    rows = []
    limits = (settings.stress_limit_mpa, settings.drift_limit)
    for (response, surface), limit in zip(fit_surfaces(runs).items(), limits, strict=True):
        error, failed = fitted[response] - direct[response], fitted[response] > limit
        rows.append(
            {
                "response": response,
                "r_squared": surface.r_squared,
                "cross_validation_rmse": surface.cross_validation_rmse(),
                "rmse_on_samples": np.sqrt((error**2).mean()),
                "largest_error": error.abs().max(),
                "misclassified": (failed != (direct[response] > limit)).sum(),
                "samples_outside_design": fitted.outside_design.sum(),
                "failures_outside_design": (failed & fitted.outside_design).sum(),
            }
        )
    return pd.DataFrame(rows)


def coefficients(runs: pd.DataFrame) -> pd.DataFrame:
    """Return the coefficients of the two surfaces, in coded units."""
    surfaces = fit_surfaces(runs)
    columns = {response: surfaces[response].coefficients for response in RESPONSES}
    return pd.DataFrame({"term": surfaces["stress_mpa"].terms, **columns})


def build_tables(
    settings: Collision, samples: pd.DataFrame, runs: pd.DataFrame, fitted: pd.DataFrame
) -> dict[str, pd.DataFrame]:
    """Return the tables by name, from the FE samples, the Box-Behnken runs and the surfaces' predictions."""
    direct = largest(samples)
    methods = {DIRECT: direct, SURFACE: fitted}
    analyses = {DIRECT: len(direct), SURFACE: len(runs)}
    return {
        "table_01": _variables(settings),
        "table_02": pd.DataFrame(failures(group, settings) for _, group in samples.groupby("samples")),
        "table_03": pd.DataFrame(
            {"method": method, "fe_analyses": analyses[method], **failures(frame, settings)}
            for method, frame in methods.items()
        ),
        "table_04": pd.DataFrame({"method": method, **_trend(frame)} for method, frame in methods.items()),
        "sensitivities": _sensitivities(methods),
        "surface_accuracy": _accuracy(runs, direct, fitted, settings),
    }
