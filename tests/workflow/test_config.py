import json
import re
import subprocess
import sys

import jsonschema
import pytest
import yaml

from spanrisk.config import load_config
from spanrisk.config.reference import generated_files
from spanrisk.errors import InputError
from spanrisk.home import HOME


@pytest.mark.parametrize(
    ("seismic", "message"),
    [
        ("briges: 5", "unknown key 'briges'; did you mean bridges"),
        ("bridge: {pier_height: 1600}", r"pier_height = 1600 .*\(unit: m\)"),
        ("bridge: {span: 30 kN}", "span: it must be in m, not kN"),
        ("bridge: {spans: 2.5}", "whole number"),
        ("factors: [{name: joint_gap, range: [40, 80]}]", r"\(unit: m\)"),
        ("factors: [{name: span, range: [40, 20]}]", "must rise"),
        ("factors: [{name: span, distribution: normal, mean: 30, std: 2}]", "needs range"),
        ("factors: [{name: span, range: [20, 40], distribution: normal, mean: 3000, std: 2}]", "outside its range"),
        ("factors: [spans]", "unknown factor"),
        ("{factors: [span], bridge: {span: 30}}", "span is given twice"),
        ("{factors: [span], screening: {choose: [pier_height]}}", "not among the random factors"),
        ("intensity: {levels_g: [0.2, 0.1]}", "must rise"),
        ("intensity: {levels_g: [98, 196]}", r"\(unit: g\)"),
        ("intensity: {measure: sa}", "period_s"),
        ("limit_states: {abutment_m: [25, 50, 100, 150]}", r"\(unit: m\)"),
        ("limit_states: {bearing_shear_strain: [100, 150, 200, 250]}", "1.5 for 150%"),
        ("screening: {enabled: false}", "at most 10 factors"),
        ("solver: {command: abaqus}", "must hold {cases}"),
        ("engine: abaqus", "'fast' or 'opensees'"),
    ],
)
def test_a_mistake_is_refused_with_its_place(tmp_path, seismic, message):
    (tmp_path / "c.yaml").write_text(f"seismic:\n  {seismic}\n")
    with pytest.raises(InputError, match=f"c.yaml: seismic.*{message}"):
        load_config(tmp_path / "c.yaml")


@pytest.mark.parametrize("name", ["../up", "a/b", "{x}", "reference", ""])
def test_a_name_must_be_a_folder_of_its_own(name):
    with pytest.raises(InputError, match="name"):
        load_config(changes={"name": name})


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "gbk"])
def test_a_config_as_people_save_it(tmp_path, encoding):
    text = "# 简支梁桥的地震易损性\nName: test\nSEISMIC:\n  Engine: OpenSees\n  Bridge: {SPAN: 25}\n  records:\n"
    (tmp_path / "c.yaml").write_text(text, encoding=encoding, newline="\r\n")
    clean = {"name": "test", "seismic": {"engine": "opensees", "bridge": {"span": 25}, "bridges": 7}}
    assert load_config(tmp_path / "c.yaml", {"seismic": {"bridges": "7"}}) == load_config(changes=clean)


def test_a_fixed_value_takes_its_factor_out():
    study = load_config(changes={"seismic": {"bridge": {"span": "25"}}}).seismic
    assert len(study.random_factors) == 12 and study.model.values["span"] == 25 and study.screens
    fixed = load_config(changes={"seismic": {"factors": []}}).seismic
    assert (fixed.screens, fixed.population, fixed.kept_in_advance) == (False, 1, [])


@pytest.mark.parametrize(
    "file", [*sorted(HOME.glob("config/*.yaml")), *HOME.glob("examples/*/config.yaml")], ids=lambda file: file.name
)
@pytest.mark.slow
def test_shipped_configs_meet_the_models_and_the_schema(file):
    assert load_config(file).name == yaml.safe_load(file.read_text())["name"]
    schema = json.loads(generated_files()["workflow/schemas/config.schema.json"])
    jsonschema.validate(yaml.safe_load(file.read_text()), schema)


def test_the_archive_config_is_the_papers():
    paper, archive = (load_config(HOME / f"config/{name}.yaml") for name in ("paper", "archive"))
    assert archive.seismic.model_copy(update={"archive": None}) == paper.seismic and archive.seed == paper.seed


def test_generated_files_are_current():
    for path, text in generated_files().items():
        assert (HOME / path).read_text(encoding="utf-8") == text, "run python -m spanrisk.config.reference"


def test_a_name_may_spell_its_accents_either_way():
    assert (
        load_config(None, {"name": "ponte\N{COMBINING ACUTE ACCENT}"}).name == "pont\N{LATIN SMALL LETTER E WITH ACUTE}"
    )


def mistakes(tmp_path, text):
    (tmp_path / "c.yaml").write_text(text, encoding="utf-8")
    with pytest.raises(InputError, match=r"c\.yaml") as caught:
        load_config(tmp_path / "c.yaml")
    return str(caught.value).splitlines()


def test_all_mistakes_come_at_once(tmp_path):
    bridge = "span: 30000, friction: 20, bearing_thickness: 42, damping: 5, rebar_ratio: 0.015, concrete_strength: C40"
    lines = mistakes(tmp_path, f"seismic:\n  bridge: {{{bridge}}}")
    assert [entry.split(":")[0] in line for entry, line in zip(bridge.split(", "), lines, strict=True)] == [True] * 6
    text = (
        "sede: 1\ncollision: {elements: 1}\nseismic: {briges: 5, bridge: {skew: 3}, intensity: {levels_g: [98, 196]}}"
    )
    lines = mistakes(tmp_path, text)
    assert [sum(word in line for line in lines) for word in ("sede", "elements", "briges", "skew", "196")] == [1] * 5


@pytest.mark.parametrize(
    ("text", "mark"),
    [
        ("bridge:\n    span\uff1a25", "line 3.*colon"),
        ("bridge:\n    span\uff1a25\n    spans\uff1a3\n    columns: 2", "line 3.*colon"),
        ("bridge: {span\uff1a25}", "colon"),
        ("bridge: {span: 25\uff0cspans: 3}", "comma"),
        ("records:\n    source\uff1a地震波", "colon"),
        ("intensity:\n    levels_g: [0.1\uff0c0.2\uff0c0.3]", "line 3.*comma"),
        ("intensity:\n    levels_g: [0.1\u30010.2]", "list comma"),
        ("intensity:\n    levels_g: \u30100.1, 0.2\u3011", "bracket"),
        ("methods: [ida\uff0crecommended]", "comma"),
        ("engine: \u201cfast\u201d", "quotation mark"),
        ("bridges: \uff15\uff10", "digit"),
        ("bridges: 50 \uff03 座", "number sign"),
        ("solver: {function: a.py:f}\n  parameters: {gap: 0\u30025}", "full stop"),
        ("solver: {function: a.py:f}\n  components: [{name: a, demands: [x\uff0cy], limits: [1, 2, 3, 4]}]", "comma"),
    ],
)
def test_full_width_punctuation_is_named_as_the_cause(tmp_path, text, mark):
    first = mistakes(tmp_path, f"seismic:\n  {text}\n")[0]
    assert "full-width" in first and re.search(mark, first)


def test_full_width_punctuation_in_text_is_left_alone(tmp_path):
    text = "# 注\uff1aa\uff0cb\nseismic:\n  records: {source: 汶川\u3001芦山\uff0c2008}\n  hazard: 'a\uff1a1.csv'\n"
    (tmp_path / "c.yaml").write_text(text, encoding="utf-8")
    study = load_config(tmp_path / "c.yaml").seismic
    assert (study.records.source, study.hazard) == ("汶川\u3001芦山\uff0c2008", "a\uff1a1.csv")


@pytest.mark.slow
def test_errors_name_the_users_file_and_not_its_copy(tmp_path):
    (tmp_path / "china.yaml").write_text("seismic:\n  bridge: {pier_height: [8, 14], pile_stiffness: 1e6, skew: 30}\n")
    command = [sys.executable, "-m", "spanrisk", "run", "-n", "--configfile", "china.yaml"]
    ended = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert ended.returncode == 1 and ended.stderr.startswith("spanrisk: china.yaml: seismic.bridge"), ended.stderr
    assert len(ended.stderr.splitlines()) == 3 and ".snakemake" not in ended.stderr
