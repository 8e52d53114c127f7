"""Back-calculate the impact height, which the paper omits, by first-order beam theory on a large sample."""

import numpy as np
import pandas as pd

from spanrisk.config.collision import Collision
from spanrisk.errors import InputError
from spanrisk.papers.collision.model import SHAPES
from spanrisk.papers.collision.simulation import draw
from spanrisk.units import GRAVITY, MPA

# Nobody runs this sample size on the FE model, so the calibration and its FE check use different samples.
SAMPLES = 400_001
HEIGHTS = (1.0, 5.0, 10.0, 15.0, 30.0, 60.0, 100.0)


def base_stresses(piers: pd.DataFrame, section: str) -> tuple[pd.Series, pd.Series]:
    """Return the stress at the base from self-weight (MPa), and that from the impact per metre of height (MPa/m)."""
    outer, inner = piers.outer_half_width_m, piers.inner_half_width_m
    section_modulus = SHAPES[section][1] * (outer**4 - inner**4) / outer
    return GRAVITY * piers.density_kg_m3 / 1000 * piers.height_m / MPA, piers.force_kn / section_modulus / MPA


def impact_height(settings: Collision, seed: int) -> float:
    """Return the configured impact height (m), or else the height that gives the probability `calibration_pf`."""
    if settings.impact_height_m is not None:
        return settings.impact_height_m
    piers = draw(settings.variables, SAMPLES, seed)
    weight, per_metre = base_stresses(piers, settings.section)
    bending = settings.stress_limit_mpa + (weight if settings.stress == "tension" else -weight)
    height = round(float(np.quantile(bending / per_metre, settings.calibration_pf)), 2)
    if not 0 < height < piers.height_m.min():
        raise InputError(
            f"no impact on the pier gives collision.calibration_pf = {settings.calibration_pf:g} under a stress limit "
            f"of {settings.stress_limit_mpa:g} MPa (it would be at {height:g} m); set collision.impact_height_m"
        )
    return height


def height_study(settings: Collision, used: float, seed: int) -> pd.DataFrame:
    """Return the failure probability and the importance of the force at several impact heights.

    The probability is given with the stress limit read as compression, and as tension.
    """
    piers = draw(settings.variables, SAMPLES, seed)
    weight, per_metre = base_stresses(piers, settings.section)
    force_rank = piers.force_kn.rank()
    return pd.DataFrame(
        {
            "impact_height_m": height,
            "used": "yes" if height == used else "no",
            "share_of_impact": (height * per_metre).mean() / (height * per_metre + weight).mean(),
            "pf_compression": (height * per_metre + weight > settings.stress_limit_mpa).mean(),
            "pf_tension": (height * per_metre - weight > settings.stress_limit_mpa).mean(),
            "spearman_force_compression": force_rank.corr((height * per_metre + weight).rank()),
            "beam_theory_samples": SAMPLES,
        }
        for height in sorted({used, *(height for height in HEIGHTS if height < piers.height_m.mean())})
    )
