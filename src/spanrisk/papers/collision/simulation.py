"""Monte Carlo simulation on the finite-element (FE) pier, and on a response surface fitted to a Box-Behnken design."""

import numpy as np
import pandas as pd

from spanrisk.config.collision import Collision, PierVariables
from spanrisk.designs import Coding, box_behnken, latin_hypercube
from spanrisk.papers.collision.model import Pier
from spanrisk.papers.collision.solver import strike
from spanrisk.surrogates import Surface, fit_surface
from spanrisk.units import MPA

INPUTS = list(PierVariables.model_fields)
RESPONSES = ["stress_mpa", "drift"]


def draw(variables: PierVariables, size: int, seed: int) -> pd.DataFrame:
    """Return a Latin hypercube sample of piers.

    Each sample size has its own random stream, so a sample does not depend on which other sizes are run.
    """
    unit = latin_hypercube(size, len(INPUTS), seed=seed + (size << 31))
    return pd.DataFrame({name: law.ppf(column) for (name, law), column in zip(variables, unit.T, strict=True)})


def to_pier(row: list[float], impact_height: float, section: str) -> Pier:
    """Return the pier for a row of values that has the order and the units of `INPUTS`."""
    height, outer, inner, modulus, density, force = row
    return Pier(
        height=height,
        outer_half_width=outer,
        inner_half_width=inner,
        modulus=modulus * MPA,
        density=density / 1000,
        force=force,
        impact_height=impact_height,
        section=section,
    )


def analyse(piers: pd.DataFrame, impact_height: float, settings: Collision) -> pd.DataFrame:
    """Return the table of piers with their FE responses added."""
    responses = []
    for row in piers[INPUTS].to_numpy().tolist():
        pier = to_pier(row, impact_height, settings.section)
        response = strike(pier, settings.elements)
        responses.append((getattr(response, settings.stress) / MPA, abs(response.sway) / pier.height))
    return piers.join(pd.DataFrame(responses, columns=RESPONSES, index=piers.index))


def monte_carlo(settings: Collision, impact_height: float, size: int, seed: int) -> pd.DataFrame:
    """Return the piers of one Latin hypercube sample, with their FE responses."""
    return analyse(draw(settings.variables, size, seed), impact_height, settings).assign(samples=size)


def run_design(settings: Collision, impact_height: float) -> pd.DataFrame:
    """Return the piers of the Box-Behnken design, with their FE responses."""
    tails = [settings.level_probability, 1 - settings.level_probability]
    coding = Coding.from_range(*np.transpose([law.ppf(tails) for _, law in settings.variables]))
    design = pd.DataFrame(coding.to_natural(box_behnken(len(INPUTS))), columns=INPUTS)
    return analyse(design, impact_height, settings)


def fit_surfaces(runs: pd.DataFrame) -> dict[str, Surface]:
    """Return a full quadratic surface for each response."""
    return {response: fit_surface(runs[INPUTS], runs[response], names=INPUTS) for response in RESPONSES}


def predict(surfaces: dict[str, Surface], piers: pd.DataFrame) -> pd.DataFrame:
    """Return the table of piers with the surfaces' responses, and whether each pier is outside the design."""
    points = piers[INPUTS].to_numpy()
    responses = {response: surface.predict(points) for response, surface in surfaces.items()}
    return piers.assign(**responses, outside_design=surfaces["stress_mpa"].region.outside(points))
