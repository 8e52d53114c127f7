import csv
import runpy
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
from scipy.stats import lognorm

from spanrisk.errors import InputError
from spanrisk.fragility import (
    Fragility,
    HazardCurve,
    UnidentifiableFit,
    assess_risk,
    confidence_band,
    openquake_xml,
    pelicun_csv,
    read_hazard,
)
from spanrisk.fragility.export import DISCRETE_LEVELS_G

CURVE = Fragility(0.4, 0.5)
CURVES = {
    "my bridge-1": {"slight": CURVE, "complete": Fragility(0.9, 0.5)},
    "pier": {"slight": CURVE, "complete": None},
    "abutment": {"slight": None, "complete": CURVE},
}


@pytest.mark.slow
def test_bands_cover_a_known_model_and_would_not_if_runs_were_taken_as_independent():
    coverage = runpy.run_path(str(Path(__file__).parents[2] / "benchmarks/band_coverage.py"))["coverage"]
    shares, fitted = coverage(30, 20, 0.4, 200)
    assert fitted == 200
    assert ((shares > 0.83) & (shares < 0.98)).all(), shares
    assert coverage(10, 10, 0.4, 30, clustered=False)[0][0] < 0.6


def test_a_band_ignores_the_order_of_runs_and_needs_enough_records():
    generator = np.random.default_rng(0)
    im, record = np.tile([0.2, 0.4, 0.6, 0.8], 30), np.repeat(np.arange(30), 4)
    exceeded, order = im > generator.lognormal(-0.8, 0.5, 30)[record], generator.permutation(120)
    band = confidence_band(im, exceeded, record, seed=1)
    assert confidence_band(im[order], exceeded[order], record[order], order, seed=1).median == pytest.approx(
        band.median
    )
    assert (band.lower <= band.fit.probability(band.im)).all() and (band.fit.probability(band.im) <= band.upper).all()
    with pytest.raises(UnidentifiableFit, match="at least 5 records"):
        confidence_band(im, exceeded, record % 4, seed=1)


@pytest.mark.parametrize("slope", [1.5, 2.5, 4.0])
def test_the_rate_under_a_power_law_is_the_closed_form(slope):
    im = np.geomspace(0.005, 10, 6)
    risk = assess_risk(CURVE, HazardCurve(im, 1e-4 * im**-slope))
    exact = 1e-4 * 0.4**-slope * np.exp((slope * 0.5) ** 2 / 2)
    assert risk.annual_rate == pytest.approx(exact, rel=1e-5)
    assert risk.probability == pytest.approx(1 - np.exp(-50 * exact), rel=1e-5)
    assert not risk.warnings


def test_too_short_a_curve_is_flagged():
    im = np.array([0.3, 0.5])
    low, high = assess_risk(CURVE, HazardCurve(im, 1e-4 * im**-2)).warnings
    assert "downward" in low and "upward" in high
    im = np.array([0.01, 10])
    (beyond,) = assess_risk(Fragility(0.4, 0.5, im_range=(0.3, 1)), HazardCurve(im, 1e-4 * im**-2)).warnings
    assert "beyond the analysed" in beyond


@pytest.mark.parametrize(
    "text",
    [
        "im,annual_rate\n0.1,0.02\n0.4,0.002\n3,0",
        "Site A\nPGA (g);Return period (years)\n0,4;500\n0,1;50",
        "im,poe_50\n0.001,1\n0.1,0.632120559\n0.4,0.095162582",
        "im,PoE 50 (%)\n0.1,63.2120559\n0.4,9.5162582",
    ],
)
def test_the_forms_of_a_hazard_file_agree(tmp_path, text):
    (tmp_path / "h.csv").write_text(text)
    hazard = read_hazard(tmp_path / "h.csv")
    np.testing.assert_allclose([hazard.im, hazard.annual_rate], [[0.1, 0.4], [0.02, 0.002]])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("im,annual_rate\n0.1,0.002\n0.4,0.02", "line 3.*more often"),
        ("im,annual_rate\n100,0.02\n400,0.002", "the unit is g"),
        ("im,poe_50\n0.1,63\n0.4,10", "not a percentage"),
        ("im,poe\n0.1,0.6\n0.4,0.1", "no column annual_rate"),
        ("im,annual_rate\n0.1,0.02", "two or more"),
    ],
)
def test_faults_in_a_hazard_file(tmp_path, text, message):
    (tmp_path / "h.csv").write_text(text)
    with pytest.raises(InputError, match=message):
        read_hazard(tmp_path / "h.csv")


def test_the_pelicun_table_ends_a_row_at_its_first_gap():
    export = pelicun_csv(CURVES, period_s=1.3)
    bridge, pier = csv.DictReader(export.text.splitlines())
    assert (bridge["ID"], bridge["Demand-Type"]) == ("my_bridge_1", "Spectral Acceleration|1.3")
    assert (bridge["LS2-Theta_0"], bridge["LS2-Theta_1"], pier["LS2-Family"]) == ("0.9", "0.5", "")
    assert [warning.split()[0] for warning in export.warnings] == ["pier", "abutment"]


def test_openquake_gets_arithmetic_moments_and_the_description_stays_text():
    export = openquake_xml(CURVES, description="<桥> & \x01")
    root = ElementTree.fromstring(export.text)
    assert root.findtext(".//{*}description") == "<桥> &"
    (function,) = root.findall(".//{*}fragilityFunction")
    params, law = function.find("{*}params").attrib, lognorm(0.5, scale=0.4)
    assert (float(params["mean"]), float(params["stddev"])) == pytest.approx((law.mean(), law.std()))
    assert any("pier is left out" in warning for warning in export.warnings)


def exported_probabilities(curves, levels):
    """The probabilities by file, state and level, as each program works them out."""
    (row,) = csv.DictReader(pelicun_csv(curves).text.splitlines())
    found = {
        "pelicun": [
            lognorm(float(row[f"LS{i}-Theta_1"]), scale=float(row[f"LS{i}-Theta_0"])).cdf(levels) for i in (1, 2, 3, 4)
        ]
    }
    found["continuous"] = []
    for params in ElementTree.fromstring(openquake_xml(curves).text).findall(".//{*}params"):
        mean, spread = float(params.get("mean")), 1 + (float(params.get("stddev")) / float(params.get("mean"))) ** 2
        found["continuous"].append(lognorm(np.sqrt(np.log(spread)), scale=mean / np.sqrt(spread)).cdf(levels))
    root = ElementTree.fromstring(openquake_xml(curves, discrete=True).text)
    imls = np.array(root.findtext(".//{*}imls").split(), float)
    found["discrete"] = [
        np.interp(levels, imls, np.array(poes.text.split(), float)) for poes in root.findall(".//{*}poes")
    ]
    return found


def test_exported_curves_never_cross_and_the_discrete_ones_are_ours():
    rng, levels = np.random.default_rng(3), [float(f"{level:.4g}") for level in DISCRETE_LEVELS_G]
    for _ in range(40):
        given = [Fragility(*each) for each in zip(rng.uniform(0.1, 2, 4), rng.uniform(0.2, 0.9, 4), strict=True)]
        found = exported_probabilities({"bridge": dict(zip("abcd", given, strict=True))}, levels)
        assert all(np.diff(probabilities, axis=0).max() < 1e-5 for probabilities in found.values())
        ours = np.maximum.accumulate([curve.probability(levels) for curve in reversed(given)])[::-1]
        np.testing.assert_allclose(found["discrete"], ours, atol=1e-5)


def test_only_curves_that_cross_are_changed_and_they_keep_their_medians():
    apart = {"slight": Fragility(0.2, 0.45), "moderate": Fragility(0.5, 0.5)}
    assert not pelicun_csv({"a": apart}).warnings and "0.2,0.45,lognormal,0.5,0.5" in pelicun_csv({"a": apart}).text
    export = pelicun_csv({"a": {"slight": Fragility(0.4, 0.3), "moderate": Fragility(0.4, 0.7)}})
    assert "0.4,0.5,lognormal,0.4,0.5" in export.text and "the curves cross" in export.warnings[0]
