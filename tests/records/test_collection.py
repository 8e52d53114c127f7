import csv
import json
import zipfile

import numpy as np
import pytest

from spanrisk.cli import main
from spanrisk.errors import InputError
from spanrisk.records import read_motion, read_records


def fill(folder, files):
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text, encoding="utf-8")
    return folder


def pack(path, files):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in files.items():
            archive.writestr(name, text)
    return path


def grouping(records):
    return [(row["record"], row["h1"], row["h2"], row["v"]) for row in records.rows if row["use"] != "skip"]


@pytest.fixture
def download(at2):
    return {
        "RSN20_Q_B000.AT2": at2("0", station="B", seed=1),
        "RSN20_Q_B090.AT2": at2("90", station="B", seed=2),
        "RSN3_Q_A-DWN.AT2": at2("DWN", seed=3),
        "RSN3_Q_A180.AT2": at2("180", seed=4),
        "RSN3_Q_A270.AT2": at2("NA", seed=5),
        "RSN3_Q_A270.VT2": at2("270", kind="VELOCITY"),
        "_SearchResults.csv": "-- Summary of Metadata of Selected Records --\n" + "0.1,0.2\n" * 50,
        "__MACOSX/._RSN3_Q_A180.AT2": "\0\5",
    }


def test_the_real_triplets_group_as_their_manifest_says(real_records):
    folder = real_records / "three-component"
    manifest = list(csv.DictReader((folder / "manifest.csv").read_text().splitlines()))
    records = read_records(folder)
    assert grouping(records) == [(row["id"], row["h1_file"], row["h2_file"], row["v_file"]) for row in manifest]
    for motion, row in zip(records.motions, manifest, strict=True):
        peaks = [float(row[f"pga_{key}_g"]) for key in ("h1", "h2", "v")]
        np.testing.assert_allclose(np.abs(motion.acceleration_g).max(axis=1), peaks, atol=1e-5)


@pytest.mark.slow
def test_the_real_triplets_group_by_header_alone_and_by_name_alone(real_records, tmp_path):
    folder = real_records / "three-component"
    manifest = list(csv.DictReader((folder / "manifest.csv").read_text().splitlines()))
    expected = {(frozenset([row["h1_file"], row["h2_file"]]), row["v_file"]) for row in manifest}
    texts = {path.name: path.read_text() for path in sorted(folder.glob("*.AT2"))}
    numbered = {f"file{i}": name for i, name in enumerate(np.random.default_rng(0).permutation(list(texts)))}
    by_header = fill(tmp_path / "header", {new: texts[old] for new, old in numbered.items()})
    found = grouping(read_records(by_header))
    assert {(frozenset([numbered[a], numbered[b]]), numbered[v]) for _, a, b, v in found} == expected

    named = {old.partition("_")[2]: old for old in texts}
    by_name = fill(tmp_path / "name", {new: "\n".join(texts[old].split()[1000:1500]) for new, old in named.items()})
    records = read_records(by_name, dt_s=0.01, unit="g")
    found = {(frozenset([named[a], named[b]]), named.get(v)) for _, a, b, v in grouping(records)}
    assert len(found & expected) >= 39  # one station's vertical has another stem than its horizontals
    assert {pair for pair, _ in found} == {pair for pair, _ in expected}


def test_a_download_reads_the_same_packed_or_not(tmp_path, download, trace):
    packed = read_records(pack(tmp_path / "peer.zip", download))
    unpacked = read_records(fill(tmp_path / "我的 records", download))
    assert grouping(packed) == [
        ("RSN3", "RSN3_Q_A180.AT2", "RSN3_Q_A270.AT2", "RSN3_Q_A-DWN.AT2"),
        ("RSN20", "RSN20_Q_B000.AT2", "RSN20_Q_B090.AT2", ""),
    ]
    assert (packed.rows, packed.warnings) == (unpacked.rows, unpacked.warnings)
    assert any("velocity" in warning and "RSN3_Q_A270.VT2" in warning for warning in packed.warnings)
    np.testing.assert_allclose(packed.motions[0].acceleration_g[2], -trace(seed=3), atol=1e-7)
    assert [motion.stand_in_vertical for motion in packed.motions] == [False, True]


def test_the_table_is_written_edited_and_read_back(tmp_path, download, capsys):
    folder, table = fill(tmp_path / "records", download), tmp_path / "groups.csv"
    assert main(["record", str(folder), "--write-table", str(table), "--json"]) == 0
    assert len(json.loads(capsys.readouterr().out)["records"]) == 2
    assert main(["record", str(folder), "--write-table", str(table)]) == 1
    automatic = read_records(folder).motions
    assert [m.checksum for m in read_records(folder, table=table).motions] == [m.checksum for m in automatic]

    edited = "我的记录\r\nRecord;H1;H2;DT_S;Use\r\n\r\n"
    edited += "甲;rsn20_q_b090.at2;.\\RSN20_Q_B000.AT2;0,01;Screening\r\nb;x;y;;skip\r\n"
    table.write_bytes(edited.encode("gbk"))
    records = read_records(folder, table=table)
    assert records.uses == {"甲": "screening"}
    np.testing.assert_array_equal(records.motions[0].acceleration_g[:2], automatic[1].acceleration_g[1::-1])


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("a,RSN20_Q_B000.AT2,../other.AT2", "line 2, column h2.*no file named"),
        ("a,RSN20_Q_B000.AT2,", "column h2: empty"),
        ("a,RSN20_Q_B000.AT2#2,RSN20_Q_B090.AT2", "not one channel"),
        ("a,RSN3_Q_A180.AT2,RSN3_Q_A270.VT2", "velocity file"),
        ("a,RSN3_Q_A180.AT2,RSN3_Q_A270.AT2,0.02", r"not the 0\.02 s given"),
        ("a,RSN3_Q_A180.AT2,RSN3_Q_A270.AT2,,maybe", "not one of"),
        ("a,RSN3_Q_A180.AT2,RSN3_Q_A270.AT2\n" * 2, "listed twice"),
    ],
)
def test_faults_in_the_table(tmp_path, download, row, message):
    (tmp_path / "t.csv").write_text("record,h1,h2,dt_s,use\n" + row)
    with pytest.raises(InputError, match=message):
        read_records(fill(tmp_path / "records", download), table=tmp_path / "t.csv")


def test_every_damaged_file_is_named_at_once(tmp_path, download):
    download |= {"RSN3_Q_A180.AT2": download["RSN3_Q_A180.AT2"][:900], "RSN20_Q_B090.AT2": "PEER NGA STR"}
    with pytest.raises(InputError, match=r"(?s)2 faults.*A180.AT2: the file is truncated.*B090.AT2: not a record"):
        read_records(fill(tmp_path, download))


def test_plain_files_group_by_name_and_doubt_is_left_to_the_user(tmp_path, trace, at2):
    names = [
        "kobe_x.txt",
        "kobe_y.txt",
        "kobe_z.txt",
        "eq1.txt",
        "eq2.txt",
        "汶川东西.txt",
        "汶川南北.txt",
        "汶川竖向.txt",
    ]
    names += [f"{site}/{part}.txt" for site in "pq" for part in ("EW", "NS")]
    files = {name: "\n".join(map(str, trace(seed=seed))) for seed, name in enumerate(names)}
    files |= {f"{copy}/s{part}.at2": at2(part, seed=int(part)) for copy in "ab" for part in ("000", "090")}
    records = read_records(fill(tmp_path, files), dt_s=0.02, unit="g")
    assert grouping(records) == [
        ("kobe", "kobe_x.txt", "kobe_y.txt", "kobe_z.txt"),
        ("p", "p/EW.txt", "p/NS.txt", ""),
        ("q", "q/EW.txt", "q/NS.txt", ""),
        ("s", "a/s000.at2", "a/s090.at2", ""),
        ("汶川", "汶川东西.txt", "汶川南北.txt", "汶川竖向.txt"),
    ]
    assert [motion.dt_s for motion in records.motions] == [0.02, 0.02, 0.02, 0.01, 0.02]
    assert [row["h1"] for row in records.rows if row["use"] == "skip"] == ["eq1.txt", "b/s000.at2"]
    assert len(records.warnings) == 2


def test_archives_past_the_limits_are_refused_unopened(tmp_path, download):
    with pytest.raises(InputError, match="would grow over 200 times"):
        read_records(pack(tmp_path / "a.zip", {"a.AT2": "0" * 5_000_000}))
    with pytest.raises(InputError, match="5,000 files"):
        read_records(pack(tmp_path / "a.zip", {f"{i}.AT2": "" for i in range(5001)}))
    (tmp_path / "cut.zip").write_bytes(pack(tmp_path / "a.zip", download).read_bytes()[:-100])
    with pytest.raises(InputError, match="whole zip archive"):
        read_records(tmp_path / "cut.zip")


def test_one_motion_from_files_of_unequal_step_and_length(tmp_path, at2, trace):
    fill(tmp_path, {"a": at2("0"), "b": at2("90", seed=1, size="NPTS= 200, DT= 0.02"), "up": at2("UP", seed=2)})
    motion = read_motion([tmp_path / "up", tmp_path / "a", tmp_path / "b"])
    assert (motion.dt_s, motion.acceleration_g.shape) == (0.01, (3, 399))
    np.testing.assert_allclose(motion.acceleration_g[0], np.pad(trace(), (0, 199)), atol=1e-7)
    np.testing.assert_allclose(motion.acceleration_g[1, ::2], trace(seed=1), atol=1e-7)
    with pytest.raises(InputError, match="two horizontals"):
        read_motion([tmp_path / "a", tmp_path / "up"])
