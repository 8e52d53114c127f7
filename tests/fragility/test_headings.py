"""A heading is understood, or it is refused or named in a warning. It is never read as something else."""

import json

import numpy as np
import openpyxl
import pytest

from spanrisk.cli import main
from spanrisk.errors import InputError
from spanrisk.fragility import fit_demands, read_counts, read_hazard, read_runs

IM = np.geomspace(0.02, 0.8, 8)
RATE = 5e-5 * IM**-2
POE_1, POE_50 = (-np.expm1(-years * RATE) for years in (1, 50))


def saved(tmp_path, headings, *columns, name="h.csv", title=""):
    rows = [headings, *zip(*columns, strict=True)]
    (tmp_path / name).write_text(title + "".join("\t".join(map(str, row)) + "\n" for row in rows), encoding="utf-8")
    return tmp_path / name


def assert_is_the_curve(hazard):
    np.testing.assert_allclose([hazard.im, hazard.annual_rate], [IM, RATE], rtol=1e-6)


@pytest.mark.parametrize(
    ("heading", "values", "warning"),
    [
        ("Annual probability of exceedance (84th percentile)", POE_1, "84th percentile"),
        ("Annual probability of exceedance (2023 model)", POE_1, ""),
        ("Annual probability of exceedance (5% damping)", POE_1, ""),
        ("Annual probability (Vs30 = 760 m/s)", POE_1, ""),
        ("Annual probability, zone 3", POE_1, "the number 3"),
        ("PoE in 50 years (NSHM 2018)", POE_50, ""),
        ("50-yr exceedance probability (%)", 100 * POE_50, ""),
        ("五十年超越概率", POE_50, ""),
        ("2015年版年超越概率", POE_1, ""),
        ("lambda_im", RATE, ""),
        ("λ(PGA)", RATE, ""),
        ("Mean annual frequency of exceedance [1/yr]", RATE, ""),
        ("annual rate (yr^-1)", RATE, ""),
        ("TR", 1 / RATE, ""),
        ("年超越概率(天津)", POE_1, ""),
        ("poe_50_mean", POE_50, ""),
        ("annual rate (Boston, MA)", RATE, ""),
        ("annual_rate (NSHM22)", RATE, "the number 22"),
        ("Return period (yrs)", 1 / RATE, ""),
    ],
)
def test_a_heading_of_frequencies(tmp_path, heading, values, warning):
    hazard = read_hazard(saved(tmp_path, ["PGA (g)", heading], IM, values))
    assert_is_the_curve(hazard)
    assert bool(hazard.warnings) == bool(warning) and warning in "".join(hazard.warnings)


@pytest.mark.parametrize(
    ("heading", "said"),
    [
        ("Probability of exceedance (84th percentile)", "how many years"),
        ("poe_2023", "how many years"),
        ("Annual probability in 50 years", "more than one length of time"),
        ("annual rate (x10^-4)", "scale factor"),
        ("rate (per 100 years)", "for one year"),
        ("Return period (months)", "month"),
        ("Return period (thousand years)", "thousand"),
    ],
)
def test_a_heading_of_frequencies_that_cannot_be_read(tmp_path, heading, said):
    with pytest.raises(InputError, match=said):
        read_hazard(saved(tmp_path, ["PGA (g)", heading], IM, POE_1))


@pytest.mark.parametrize(
    ("heading", "size", "warning"),
    [
        ("PGA (metres/s2)", 9.80665, ""),
        ("PGA, cm/sec/sec", 980.665, ""),
        ("ag (g/10)", 10, ""),
        ("ag", 1, "g/10"),
        ("PGA (in g)", 1, ""),
        ("PGA (gal, RotD50)", 980.665, ""),
        ("Sa_g_T1", 1, ""),
        ("PGA (760 m/s)", 1, ""),
        ("Sa(T1 = 1.0 s, 5% damping), RotD50", 1, ""),
        ("Peak ground acceleration", 1, ""),
        ("PGA (rock)", 1, "'rock'"),
    ],
)
def test_a_heading_of_intensities(tmp_path, heading, size, warning):
    hazard = read_hazard(saved(tmp_path, [heading, "annual_rate"], size * IM, RATE))
    assert_is_the_curve(hazard)
    assert bool(hazard.warnings) == bool(warning) and warning in "".join(hazard.warnings)


@pytest.mark.parametrize(
    "heading", ["PGA (dm/s2)", "im (yd/s^2)", "PGA (0.01 g)", "PGA x10^-2 (g)", "PGA [µg]", "Sa_mps"]
)
def test_an_unknown_unit_is_never_taken_for_g(tmp_path, heading):
    with pytest.raises(InputError, match=r"unit in the heading .* is not known"):
        read_hazard(saved(tmp_path, [heading, "annual_rate"], IM, RATE))
    with pytest.raises(InputError, match="is not known"):
        read_counts(saved(tmp_path, [heading, "n", "exceed"], [1, 2], [9, 9], [2, 5]))


def test_the_mean_is_taken_from_among_its_fractiles(tmp_path):
    headings = ["PGA", "annual rate (16th percentile)", "annual rate (mean)", "F0"]
    hazard = read_hazard(saved(tmp_path, headings, IM, RATE / 2, RATE, IM))
    assert_is_the_curve(hazard)
    assert "not read: F0, annual rate (16th percentile)" in hazard.warnings[0]


def test_openquake_2(tmp_path):
    headings = ["lon", "lat", *(f"{measure}-{level}" for measure in ("SA(0.1)", "PGA") for level in IM)]
    row = [[value] for value in (10, 45, *POE_50 / 2, *POE_50)]
    curves = saved(tmp_path, headings, *row, title="# mean, investigation_time=50.0\n")
    assert_is_the_curve(read_hazard(curves, measure="PGA"))
    with pytest.raises(InputError, match="how many years"):
        read_hazard(saved(tmp_path, headings, *row), measure="PGA")
    with pytest.raises(InputError, match="hazard map"):
        read_hazard(saved(tmp_path, headings, *row, name="hazard_map-mean_1.csv"), measure="PGA")


def test_new_zealands_layout(tmp_path):
    headings = ["lat", "lon", "vs30", "period", "statistic", *(f"annual poe - {level} g" for level in IM)]
    rows = [
        [-41, 175, 400, period, statistic, *POE_1 * factor]
        for period, statistic, factor in (("PGA", "0.9", 2), ("PGA", "mean", 1), ("SA(0.5)", "mean", 3))
    ]
    assert_is_the_curve(read_hazard(saved(tmp_path, headings, *zip(*rows, strict=True)), measure="PGA"))


def test_notes_beside_and_below_a_curve(tmp_path):
    book = openpyxl.Workbook()
    for row in [
        ["MAFE", "Sa (g)", None, "my notes"],
        *([*pair, None, "a", "b"] for pair in zip(RATE, IM, strict=True)),
    ]:
        book.active.append(row)
    book.active.append([None, None, None, "more"])
    book.active.append(["Source: a report"])
    book.save(tmp_path / "h.xlsx")
    hazard = read_hazard(tmp_path / "h.xlsx")
    assert_is_the_curve(hazard)
    assert all(text in "".join(hazard.warnings) for text in ("line 11", "my notes", "under no heading"))


def test_counts_with_an_empty_level_and_another_column(tmp_path, capsys):
    columns = [0.2, 0.4, 0.6, 0.7, 0.8, 1.0], [30, 30, 30, 0, 30, 30], [2, 13, 22, 0, 27, 29], range(6)
    assert main(["fit", str(saved(tmp_path, ["im", "n", "exceed", "collapses"], *columns)), "--json"]) == 0
    found = json.loads(capsys.readouterr().out)
    assert (found["median"], found["dispersion"]) == pytest.approx((0.4302, 0.4905), abs=1e-4)
    assert "not read: collapses" in found["warnings"][0]


RECORD, LEVEL = np.repeat(np.arange(8), 5), np.tile([0.1, 0.2, 0.4, 0.8, 1.6], 8)
DRIFT = LEVEL * np.exp(0.1 * RECORD)


@pytest.mark.parametrize(
    ("heading", "words"),
    [("finished", ("True", "False")), ("is_completed", (1, 0)), ("diverged", ("no", "yes")), ("是否完成", "是否")],
)
def test_a_run_that_did_not_finish_is_not_sound(tmp_path, heading, words):
    flags = [words[int(level > 1)] for level in LEVEL]
    runs = read_runs(saved(tmp_path, ["PGA", "gm_file", "drift", heading], LEVEL, RECORD, DRIFT, flags), "PGA", "drift")
    assert (np.isnan(runs.demand) == (LEVEL > 1)).all()
    assert runs.warnings == (f"the column {heading!r} marks 8 runs as failed, so their demands are not used",)


def test_a_column_that_is_not_used_is_listed(tmp_path):
    table = saved(tmp_path, ["PGA", "record", "drift", "ran_to_end", "# mine"], LEVEL, RECORD, DRIFT, LEVEL < 1, LEVEL)
    assert read_runs(table, "PGA", "drift").warnings == ("these columns are not used: ran_to_end",)


@pytest.mark.parametrize("shift", [1.0, 1.07])
def test_each_sampled_bridge_has_its_own_curves(tmp_path, shift):
    columns = (
        np.tile(RECORD, 2),
        np.append(LEVEL, shift * LEVEL),
        np.append(DRIFT, 4 * shift * DRIFT),
        np.repeat([1, 2], 40),
    )
    runs = read_runs(saved(tmp_path, ["record", "Sa", "drift", "sample"], *columns), "Sa", "drift")
    curve = fit_demands(runs.im, runs.demand, [1.0], records=runs.records, bridges=runs.bridges).curves[0].curve
    logs = -np.add.outer(0.1 * np.arange(8), np.log([1, 4]))
    assert (curve.median, curve.dispersion) == pytest.approx((np.exp(logs.mean()), logs.std(ddof=1)))
    other = read_runs(saved(tmp_path, ["record", "Sa", "drift", "pier"], *columns), "Sa", "drift")
    assert "the column 'pier' divides" in other.warnings[0]


@pytest.mark.parametrize("heading", ["earthquake", "Erdbeben"])
def test_names_that_each_have_one_intensity_are_records(tmp_path, heading):
    names = [f"quake{record}" for record in RECORD]
    assert len(set(read_runs(saved(tmp_path, [heading, "PGA", "drift"], names, 0.1 + RECORD, DRIFT)).records)) == 8


def test_the_earthquakes_of_a_cloud_are_not_taken_for_ida_curves(tmp_path):
    im, drift = np.random.default_rng(1).uniform(0.1, 1, (2, 40))
    runs = read_runs(saved(tmp_path, ["earthquake", "PGA", "drift"], [f"q{r}" for r in RECORD], im, drift))
    assert runs.records is None and "not used: earthquake" in runs.warnings[0]


def test_a_name_in_two_spellings_is_one_record(tmp_path):
    names = ["ALPHA", *(f"Alpha{record or ''}" for record in RECORD[1:])]
    runs = read_runs(saved(tmp_path, ["record", "PGA", "drift"], names, LEVEL, DRIFT))
    assert len(set(runs.records)) == 8 and "ALPHA and Alpha are taken for one record" in runs.warnings[0]


def test_what_a_title_states_is_used(tmp_path):
    in_title = read_hazard(saved(tmp_path, ["PGA", "annual_rate"], 9.80665 * IM, RATE, title="Units: m/s2\n"))
    assert_is_the_curve(in_title)
    assert "as the title says" in in_title.warnings[0]
    row = [[value] for value in (10, 45, *100 * POE_50)]
    title = "Probability of exceedance in 50 years (%)\n"
    assert_is_the_curve(read_hazard(saved(tmp_path, ["lon", "lat", *IM], *row, title=title)))


def test_stations_name_the_records_where_an_earthquake_has_several(tmp_path):
    columns = [f"q{record // 2}" for record in RECORD], [f"s{record}" for record in RECORD], LEVEL, DRIFT
    assert len(set(read_runs(saved(tmp_path, ["earthquake", "station", "PGA", "drift"], *columns)).records)) == 8


@pytest.mark.parametrize(
    ("heading", "values"), [("failed", (0, 1)), ("success (0 = ok)", (0, 1)), ("outcome", ("DS1", "DS2"))]
)
def test_a_column_whose_meaning_is_in_doubt_is_named_and_not_used(tmp_path, heading, values):
    flags = [values[int(level > 1)] for level in LEVEL]
    runs = read_runs(saved(tmp_path, ["PGA", "record", "drift", heading], LEVEL, RECORD, DRIFT, flags), "PGA", "drift")
    assert np.isfinite(runs.demand).all() and runs.warnings == (f"these columns are not used: {heading}",)
