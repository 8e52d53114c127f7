"""Folders as engineers keep them: sorted by direction, with scaled records, copies, and lists beside the records."""

import zipfile

import numpy as np
import openpyxl
import pytest

from spanrisk.errors import InputError
from spanrisk.records import read_motion, read_records
from spanrisk.records.names import split_name

GIVEN = {"dt_s": 0.02, "unit": "g"}


@pytest.fixture
def write(tmp_path, trace):
    """Return a function that writes files. Each is given as a text, as its values, or as the seed of a trace."""

    def write_files(files):
        for name, content in files.items():
            path = tmp_path / "waves" / name
            path.parent.mkdir(parents=True, exist_ok=True)
            if isinstance(content, str):
                path.write_text(content, encoding="utf-8")
            else:
                np.savetxt(path, trace(seed=content) if isinstance(content, int) else content, fmt="%.6g")
        return tmp_path / "waves"

    return write_files


def numbered(names):
    return {name: seed for seed, name in enumerate(names)}


def used(records):
    return [(row["h1"], row["h2"], row["v"]) for row in records.rows if row["use"] != "skip"]


@pytest.mark.parametrize(
    "vertical",
    [
        *("vertical", "Verticals", "V", "UD", "U-D", "Z", "up", "竖向", "竖向地震波", "Vert", "Z component", "Zdir"),
        *("VerticalComponents", "vertical/far field", "2_vertical", "Düşey"),
    ],
)
@pytest.mark.parametrize("horizontal", ["horizontal", "."])
@pytest.mark.slow
def test_a_vertical_folder_gives_the_verticals(write, horizontal, vertical):
    inner = "far field/" if "/" in vertical else ""
    horizontals = [f"{horizontal}/{inner}{n}.txt".removeprefix("./") for n in (1, 2)]
    verticals = [f"{vertical}/{n}.txt" for n in (1, 2)]
    records = read_records(write(numbered(horizontals + verticals)), direction="along", **GIVEN)
    assert used(records) == [(h, "", v) for h, v in zip(horizontals, verticals, strict=True)]


@pytest.mark.parametrize(
    "folders",
    [
        ("H1", "H2", "V"),
        ("X", "Y", "Z"),
        ("EW", "NS", "UD"),
        ("E", "N", "U"),
        ("L", "T", "V"),
        ("000", "090", "UP"),
        ("along", "across", "vertical"),
        ("Horizontal_1", "Horizontal_2", "Vertical"),
        ("GM_X", "GM_Y", "GM_Z"),
        ("1_X", "2_Y", "3_Z"),
        ("horizontal/X", "horizontal/Y", "vertical"),
        ("顺桥向", "横桥向", "竖向"),
        ("水平1", "水平2", "竖向"),
        ("X向", "Y向", "Z向"),
    ],
)
@pytest.mark.parametrize("stems", [("1", "2"), ("GM101", "GM191"), ("wave_e", "wave_n"), ("kobe", "chichi")])
@pytest.mark.slow
def test_a_folder_for_each_component(write, tmp_path, trace, folders, stems):
    expected = [tuple(f"{site}/{f}/{stem}.txt" for f in folders) for site in ("rock", "soil") for stem in stems]
    source = write(numbered(file for record in expected for file in record))
    assert set(used(read_records(source, **GIVEN))) == set(expected)
    with zipfile.ZipFile(tmp_path / "waves.zip", "w") as archive:
        for file in source.rglob("*.txt"):
            archive.write(file, file.relative_to(source))
    assert set(used(read_records(tmp_path / "waves.zip", direction="along", **GIVEN))) == set(expected)
    h1, h2, v = (source / file for file in expected[0])
    motion = read_motion([v, h1, h2], **GIVEN)
    np.testing.assert_allclose(motion.acceleration_g, [trace(seed=seed) for seed in range(3)], atol=1e-6)


def test_a_table_follows_the_folders_too(write, tmp_path, trace):
    source = write(numbered(["X/1.txt", "Y/1.txt", "down/1.txt"]))
    (tmp_path / "t.csv").write_text("record,h1,h2,v\na,X/1.txt,Y/1.txt,down/1.txt\nb,X/1.txt,down/1.txt,\n")
    listed = read_records(source, table=tmp_path / "t.csv", **GIVEN)
    for records in (listed, read_records(source, **GIVEN)):
        np.testing.assert_allclose(records.motions[0].acceleration_g[2], -trace(seed=2), atol=1e-6)
    assert "a vertical channel is used as a horizontal" in listed.warnings[0]


@pytest.mark.parametrize(
    "folders", [("D", "E"), ("S", "L"), ("long", "short"), ("class E", "class N1"), ("with vertical", "no vertical")]
)
def test_other_folders_are_not_taken_for_components(write, folders):
    records = read_records(write(numbered(f"{f}/1.txt" for f in folders)), direction="along", **GIVEN)
    assert (len(records.motions), len(records.warnings)) == (2, 1)


def test_a_folder_that_may_mean_vertical_is_named(write):
    source = write(numbered(["zone V/1.txt", "vertical/2.txt", "vertical/kobe_NS.txt"]))
    records = read_records(source, direction="along", **GIVEN)
    assert {h1 for h1, _, _ in used(records)} == {"zone V/1.txt", "vertical/kobe_NS.txt"}
    for words in ("folder 'zone V' may mean vertical", "although its folder is named 'vertical'", "2 is left out"):
        assert words in " ".join(records.warnings)
    assert "may mean vertical" in " ".join(read_records(source / "vertical", direction="along", **GIVEN).warnings)


@pytest.mark.parametrize("components", [("_x", "_y", "_z"), ("000", "090", "-UP"), ("000", "090")])
def test_whole_records_in_a_folder_called_vertical_stay_whole(write, components):
    files = [f"vertical study/kobe{component}.txt" for component in components]
    records = read_records(write(numbered(files)), **GIVEN)
    assert (used(records), records.warnings) == ([(*files, "")[:3]], [])


@pytest.mark.parametrize(
    "name",
    [
        *("{}_SF_1.250", "{}_SF1.25", "{} (SF=1.25)", "{}_sf2", "{}_SF125", "{}_SF_1_25", "{}_SF1p25", "{}_SF_1,250"),
        *("{}_x1.25", "{}x1.25", "{}_1.25x", "{}_1.250", "{}_scaled", "{}_scaled_1.250", "{}_ScaleFactor_0.700"),
        *("{}_0.3g", "{}_PGA0.40", "{}_400gal", "{}_dt0.005", "{}_调幅1.25", "{}.AT2_SF_1.250", "SF_1.250_{}"),
        *("{}_SF_1.250_acc", "{}_acc_SF_1.250", "{}_SF1.250_dt0.020", "{}_T1.000"),
    ],
)
@pytest.mark.parametrize("record", ["RSN1_MADEUP_ABC", "RSN1_MADEUP.L_L-ABC", "RSN1_MADEUP.V_V-ABC", "MADEUP.L_L-ABC"])
@pytest.mark.slow
def test_a_scale_factor_in_a_name_is_no_component(write, name, record):
    files = tuple(name.format(record + component) + ".txt" for component in ("000", "090", "-UP"))
    assert used(read_records(write(numbered(files)), direction="along", **GIVEN)) == [files]


def test_components_with_different_scale_factors_and_records_with_several(write):
    mixed = ("a_x_SF1.2.txt", "a_y_SF1.4.txt", "a_z.txt")
    levels = [(f"b_x_SF{factor}.txt", f"b_y_SF{factor}.txt", "") for factor in ("1.5", "2.5")]
    files = numbered(filter(None, [*mixed, *levels[0], *levels[1]]))
    assert used(read_records(write(files), **GIVEN)) == [mixed, *levels]


@pytest.mark.parametrize(
    ("name", "component"),
    [
        ("RSN1_MADEUP.L_L-ABC000_target", "000"),
        ("RSN1_L-MADEUP_ABC090_002", "090"),
        ("RSN1_MADEUP_ABC-V1_002", "V1"),
        ("RSN1_MADEUP_ABCDWN_set2", "DWN"),
        ("RSN1_MADEUP_ABC101_E", "E"),
        ("RSN1_MADEUP_ABC101_090", "090"),
        ("RSN1_MADEUP_ABC090_V2", "090"),
        ("RSN1_Madeup_Athens_045", "045"),
        ("RSN1_MADEUP_DOVER_H1", "H1"),
        ("RSN1_ABC-UP_final", "UP"),
        ("RSN1_ABC090_final", "090"),
        ("RSN1_MADEUP.V_ABC", ""),
        ("kobe_SF090", "090"),
        ("kobe_1.090", "090"),
        ("kobe_scaled_090", "090"),
        ("kobe_V2_045", "045"),
        ("kobe_Z_012", "Z"),
        ("vertical_GM12", "vertical"),
    ],
)
def test_the_component_in_a_name(name, component):
    assert split_name(name)[1] == component


@pytest.mark.parametrize(
    "copies",
    [
        {"chosen/RSN1_A_B000.txt": 0, "chosen/RSN1_A_B090.txt": 1},
        {"chosen/RSN1_A_B090.txt": 1},
        {"chosen/RSN1_A_B090.txt": 1, "chosen/RSN1_A_B-UP.txt": 2},
        {"RSN1_A_B090 - Copy.txt": 1},
        {"RSN1_A_B000.dat": 0, "RSN1_A_B090.dat": 1},
        {"a_x.txt": 1, "a_y.txt": 0},
        {"a_x.txt": 1, "a_y.txt": 0, "a_z.txt": 2},
        {"X/1.txt": 0, "Y/1.txt": 1},
        {"1.txt": 2},
    ],
)
def test_a_copy_of_any_components_counts_once(write, copies):
    original = ("RSN1_A_B000.txt", "RSN1_A_B090.txt", "RSN1_A_B-UP.txt")
    records = read_records(write(numbered(original) | copies), direction="along", **GIVEN)
    (motion,) = records.motions
    assert (motion.single_component, motion.stand_in_vertical) == (False, False)
    assert f"is left out: a copy of {motion.name};" in records.warnings[0]
    assert motion.name == "RSN1" or len(copies) == 3


def test_a_copy_may_be_rounded_padded_and_in_another_unit(write, trace):
    in_gal = "unit: gal\n" + "\n".join(f"{value * 981:.1f}" for value in np.pad(trace(), (0, 30)))
    records = read_records(write({"b_x.txt": 0, "b_y.txt": 1, "a.txt": in_gal}), direction="along", **GIVEN)
    assert used(records) == [("b_x.txt", "b_y.txt", "")]


@pytest.mark.parametrize(("factor", "seed"), [(2, 1), (-1, 1), (1, 5)])
def test_a_scaled_or_partial_repetition_is_used_with_a_warning(write, trace, factor, seed):
    files = {"a_x.txt": 0, "a_y.txt": 1, "b_x.txt": factor * trace(), "b_y.txt": factor * trace(seed=seed)}
    records = read_records(write(files), **GIVEN)
    assert (len(records.motions), "b repeats a trace of a" in records.warnings[0]) == (2, True)


RANDOM = np.random.default_rng(0)
PERIODS = np.logspace(-2, 1, 150)
SPECTRUM = np.interp(PERIODS, [0, 0.1, 0.4, 2, 10], [0.2, 0.5, 0.5, 0.1, 0.01])
LISTS = {
    "dts.txt": RANDOM.choice([0.005, 0.01, 0.02], 10),
    "durations.txt": RANDOM.uniform(8, 90, 10),
    "same_steps.txt": np.full(44, 0.02),
    "one_step.txt": "0.02\n",
    "steps_in_a_row.txt": "0.02 0.01 0.005 0.02 0.01\n",
    "npts.txt": RANDOM.integers(1000, 9000, 300),
    "factors.txt": np.repeat(RANDOM.uniform(0.5, 3, 100), 3),
    "names.txt": "wave1.txt\nwave2.txt\n",
    "names_and_steps.txt": "wave1.txt 0.02 200\nwave2.txt 0.02 200\n",
    "count_and_step.txt": "200 0.02\n3000 0.01\n",
    "summary.csv": "No;dt (s);NPTS;SF;PGA (g)\n1;0,02;200;1,3;0,25\n2;0,01;300;0,8;0,31\n3;0,02;250;2,1;0,12\n",
    "epsilons.txt": RANDOM.normal(size=30),
    "sites.txt": np.column_stack([RANDOM.uniform(5, 8, (200, 2)), RANDOM.normal(size=200)]),
    "periods.txt": PERIODS,
    "time.txt": np.arange(200) * 0.02,
    "ordinates.txt": SPECTRUM,
    "target.txt": np.column_stack([PERIODS, SPECTRUM]),
    "all.txt": np.column_stack([PERIODS, SPECTRUM[:, None] * RANDOM.lognormal(0, 0.3, (150, 7))]),
    "amplitudes.txt": np.column_stack([np.arange(500) * 0.05, RANDOM.rayleigh(0.1, 500) / np.arange(1, 501)]),
}


@pytest.mark.parametrize("name", LISTS)
def test_a_list_beside_records_is_passed_over_and_named(write, at2, name):
    source = write({"a.at2": at2("0"), "b.at2": at2("90", seed=1), name: LISTS[name]})
    for options in ({}, {"direction": "along"}, {"direction": "along", "dt_s": 0.01, "unit": "g"}):
        records = read_records(source, **options)
        assert [row["h1"] for row in records.rows] == ["a.at2"]
        assert records.warnings[0].startswith("passed over") and name in records.warnings[0]


def test_raw_records_with_the_same_offset_are_not_copies(write, trace):
    waves = [np.concatenate([trace(0.005, seed + part) for part in range(5)]) + 1 for seed in (0, 10)]
    for wave in waves:
        wave[100] = 1.006
    assert len(read_records(write({"a.txt": waves[0], "b.txt": waves[1]}), direction="along", **GIVEN).motions) == 2


def test_a_workbook_of_lists_is_passed_over(write):
    source, book = write({"wave.txt": 0}), openpyxl.Workbook()
    for sheet in (book.active, book.create_sheet()):
        for row in zip(PERIODS, SPECTRUM, strict=True):
            sheet.append(row)
    book.save(source / "targets.xlsx")
    assert "targets.xlsx" in read_records(source, direction="along", **GIVEN).warnings[0]


def test_unusual_records_are_not_taken_for_lists(write, trace):
    time = np.arange(30) * 0.02
    files = {
        "offset.txt": np.concatenate([trace(seed=seed) for seed in range(5)]) + 1,
        "noise.txt": np.random.default_rng(1).normal(0, 0.1, 300),
        "pulse.txt": 0.3 * np.sin(2 * np.pi * time / 0.6),
        "typeset.txt": "\n".join(f"{value:.5f}" for value in trace(seed=7)).replace("-", "\u2212"),
        "fortran.txt": "\n".join(f"{value:.5E}" for value in trace(seed=8)).replace("E", "D"),
        "half-sine.txt": "dt = 0.02\n" + "\n".join(map(str, 0.3 * np.sin(np.pi * time / 0.6))),
    }
    assert len(read_records(write(files), direction="along", **GIVEN).motions) == len(files)
    write({"dead.txt": np.zeros(200), "stuck.txt": np.column_stack([time, np.full(30, 0.1)])})
    with pytest.raises(InputError, match=r"(?s)dead.txt.*all zero.*stuck.txt.*constant"):
        read_records(write({}), direction="along", **GIVEN)
