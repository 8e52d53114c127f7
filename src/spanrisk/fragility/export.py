"""Export fragility curves in the formats of pelicun and OpenQuake. Intensities are in g."""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass
from xml.etree import ElementTree

import numpy as np

from spanrisk.errors import InputError
from spanrisk.fragility.fitting import Fragility, Plateau
from spanrisk.fragility.risk import in_order

Curves = Mapping[str, Mapping[str, Fragility | None]]
NRML = "http://openquake.org/xmlns/nrml/0.5"
# OpenQuake clips intensities to this range. If the analysed range were used, weak motions would get the damage of the
# lowest analysed level.
IML_RANGE_G = (1e-4, 20.0)
DISCRETE_LEVELS_G = np.geomspace(0.001, 20.0, 216)  # Each is 4.7% above the last.
# Two lognormal curves with different dispersions always cross. If they cross beyond this normal score, the error in
# probability is under 1e-7.
CROSSING_SCORE = 5.0
# pelicun reads its tables with pandas, which treats these names as missing values. The last name is pelicun's own label
# for units.
RESERVED_NAMES = ("NA", "NULL", "NaN", "None", "nan", "null", "Units")
NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


@dataclass(frozen=True)
class Export:
    """The text of an exported file, with warnings about what was left out or changed."""

    text: str
    warnings: tuple[str, ...]


def pelicun_csv(curves: Curves, *, period_s: float | None = None) -> Export:
    """Return a pelicun damage model as CSV, with a row for each name in `curves`.

    A row ends before its first damage state that has no curve. If curves would cross, their dispersions are moved
    towards each other just enough to prevent it, and a warning says so.

    Args:
        curves: A mapping {name: {damage state: curve or None}}, with the mildest state first and medians in g.
        period_s: The period in seconds if the intensity is Sa, or None if it is PGA.

    Returns:
        The text of the file, and the warnings.

    Raises:
        InputError: If the period is not positive, or two names would be exported as the same identifier.
    """
    usable, warnings = _usable(curves)
    count = max(map(len, usable.values()), default=1)
    demand = "Peak Ground Acceleration" if period_s is None else f"Spectral Acceleration|{_period(period_s)}"
    rows = [["ID", "Incomplete", "Demand-Type", "Demand-Unit", "Demand-Offset", "Demand-Directional"]]
    rows[0] += [f"LS{i + 1}-{key}" for i in range(count) for key in ("Family", "Theta_0", "Theta_1")]
    for name, states in usable.items():
        # The demand is marked as directional, because pelicun would otherwise multiply the intensity by 1.2.
        row = [name, "0", demand, "g", "0", "1"]
        for curve in states.values():
            row += ["lognormal", f"{curve.median:.6g}", f"{curve.dispersion:.6g}"]
        rows.append(row + [""] * (len(rows[0]) - len(row)))
    return Export("".join(",".join(row) + "\n" for row in rows), tuple(warnings))


def openquake_xml(
    curves: Curves, *, period_s: float | None = None, description: str = "", discrete: bool = False
) -> Export:
    """Return an OpenQuake fragility model in NRML 0.5, with a function for each name in `curves`.

    The `mean` and `stddev` in the file are those of the capacity itself, not of its logarithm. All functions of a model
    share their damage states, so a name that has fewer curves than another is left out.

    Args:
        curves: A mapping {name: {damage state: curve or None}}, with the mildest state first and medians in g.
        period_s: The period in seconds if the intensity is Sa, or None if it is PGA.
        description: The description of the model in the file.
        discrete: Whether to write tables of probabilities, in which a curve is raised to any more severe curve that
            crosses it. OpenQuake integrates such tables correctly at any `steps_per_interval`, but continuous functions
            only at 1.

    Returns:
        The text of the file, and the warnings.

    Raises:
        InputError: If the period is not positive, or two names would be exported as the same identifier.
    """
    usable, warnings = _usable(curves, uncross=not discrete)
    states = max([[], *(list(fitted) for fitted in usable.values())], key=lambda names: len(names))
    root = ElementTree.Element("nrml", xmlns=NRML)
    model = ElementTree.SubElement(
        root, "fragilityModel", id="spanrisk", assetCategory="bridges", lossCategory="structural"
    )
    ElementTree.SubElement(model, "description").text = NOT_IN_XML.sub(" ", description).strip() or "Bridge fragility"
    ElementTree.SubElement(model, "limitStates").text = " ".join(map(identifier, states))
    imt = "PGA" if period_s is None else f"SA({_period(period_s)})"
    for name, fitted in usable.items():
        if list(fitted) != states:
            warnings.append(f"{name} is left out: OpenQuake needs a curve for each of {', '.join(states)}")
        else:
            function = ElementTree.SubElement(model, "fragilityFunction", id=name)
            (_add_discrete if discrete else _add_continuous)(function, imt, fitted)
    ElementTree.indent(root)
    text = ElementTree.tostring(root, encoding="unicode")
    return Export(f'<?xml version="1.0" encoding="UTF-8"?>\n{text}\n', tuple(warnings))


def _add_continuous(function: ElementTree.Element, imt: str, curves: Mapping[str, Fragility]) -> None:
    function.attrib |= {"format": "continuous", "shape": "logncdf"}
    low, high = (f"{limit:g}" for limit in IML_RANGE_G)
    ElementTree.SubElement(function, "imls", imt=imt, noDamageLimit=low, minIML=low, maxIML=high)
    for state, curve in curves.items():
        mean = curve.median * math.exp(curve.dispersion**2 / 2)
        stddev = mean * math.sqrt(math.expm1(curve.dispersion**2))
        ElementTree.SubElement(function, "params", ls=identifier(state), mean=f"{mean:.8g}", stddev=f"{stddev:.8g}")


def _add_discrete(function: ElementTree.Element, imt: str, curves: Mapping[str, Fragility]) -> None:
    function.set("format", "discrete")
    levels = [f"{level:.4g}" for level in DISCRETE_LEVELS_G]
    ElementTree.SubElement(function, "imls", imt=imt, noDamageLimit=f"{IML_RANGE_G[0]:g}").text = " ".join(levels)
    probabilities = in_order(np.array([curve.probability(np.array(levels, float)) for curve in curves.values()]))
    for state, row in zip(curves, probabilities.round(9), strict=True):
        ElementTree.SubElement(function, "poes", ls=identifier(state)).text = " ".join(f"{p:.5g}" for p in row)


def _uncrossed(curves: Mapping[str, Fragility]) -> dict[str, Fragility]:
    """Return lognormal curves that do not cross, with the same medians and the nearest possible dispersions.

    The mildest state is first. A median above that of a more severe state is lowered to it. Two curves meet at a normal
    score equal to the difference of their log medians divided by the difference of their dispersions. So each pair of
    neighbouring curves sets a limit on the difference of their dispersions.
    """
    medians = np.minimum.accumulate([curve.median for curve in curves.values()][::-1])[::-1]
    dispersions = np.array([curve.dispersion for curve in curves.values()])
    allowed = np.diff(np.log(medians)) / CROSSING_SCORE
    if (np.abs(np.diff(dispersions)) > allowed).any():
        from scipy.optimize import lsq_linear

        # The unknowns are the first dispersion and the steps to the others. The solver needs bounds that differ.
        sums, bounds = np.tri(len(medians)), np.append(np.inf, allowed + 1e-12)
        dispersions = sums @ lsq_linear(sums, dispersions, bounds=(-bounds, bounds), method="bvls").x
    return {state: Fragility(*values) for state, *values in zip(curves, medians, dispersions, strict=True)}


def _usable(curves: Curves, *, uncross: bool = True) -> tuple[dict[str, dict[str, Fragility]], list[str]]:
    """Return each name's curves up to its first missing one, and the warnings.

    Later curves are left out because both programs number the damage states by their position.
    """
    usable: dict[str, dict[str, Fragility]] = {}
    warnings = []
    for name, states in curves.items():
        fitted = {}
        for state, curve in states.items():
            if curve is None or (uncross and isinstance(curve, Plateau)):
                warnings.append(f"{name} has no curve for {state} damage, so that state and any worse are left out")
                break
            fitted[state] = curve
        if uncross and fitted:
            given, fitted = fitted, _uncrossed(fitted)
            change = max(
                np.abs(fitted[state].probability(DISCRETE_LEVELS_G) - curve.probability(DISCRETE_LEVELS_G)).max()
                for state, curve in given.items()
            )
            if change > 1e-9:
                warnings.append(
                    f"{name}: the curves cross, so they are exported with nearer dispersions, "
                    f"which changes a probability by up to {change:.2g}"
                )
        if identifier(name) in usable:
            raise InputError(f"two curves would both be exported as {identifier(name)}; use ASCII names that differ")
        if fitted:
            usable[identifier(name)] = fitted
    if not usable:
        warnings.append("no curve is identifiable, so the file holds no model")
    return usable, warnings


def identifier(name: str) -> str:
    """Return a name that both programs can load. pelicun splits names at hyphens, and OpenQuake at spaces."""
    plain = re.sub(r"[^A-Za-z0-9_.]", "_", name)
    return f"{plain}_" if not plain or plain in RESERVED_NAMES else plain


def _period(period_s: float) -> str:
    if not 0 < period_s < math.inf:
        raise InputError(f"period_s = {period_s:g} must be positive; leave it out for PGA")
    return str(round(float(period_s), 4))
