"""Notes keep their parts wherever they go, and like ones are printed once."""

import copy
import json
import pickle
from pathlib import Path

import numpy as np
import pytest

import spanrisk
from spanrisk.errors import InputError
from spanrisk.home import HOME
from spanrisk.notes import Note, collect_notes, summarise_notes, warn

NOTE = Note("poor_fit", "the curve misses; by far", "add levels", "slight damage", "桥 1")


def test_a_note_is_its_text_and_keeps_its_parts():
    assert NOTE == "桥 1: slight damage: the curve misses; by far; add levels" == json.loads(json.dumps(NOTE))
    for other in (copy.deepcopy(NOTE), pickle.loads(pickle.dumps(NOTE)), Note(**json.loads(json.dumps(vars(NOTE))))):
        assert other == NOTE and vars(other) == vars(NOTE)


def test_collected_notes_go_nowhere_else(caplog):
    with collect_notes() as notes:
        warn(NOTE)
    assert notes == [NOTE] and not caplog.text
    warn(NOTE)
    assert NOTE in caplog.text


def test_no_module_logs_a_warning_that_would_miss_the_notes():
    files = [*HOME.glob("src/**/*.py"), *HOME.glob("scripts/**/*.py")]
    assert [file.name for file in files if ".warning(" in file.read_text(encoding="utf-8")] == ["notes.py"]


def test_like_notes_are_one_line_and_minor_ones_none():
    same = [Note("a", "too low", "", state, bridge) for bridge in "xy" for state in ("slight", "complete")]
    similar = [Note("b", f"{number}% off", bridge=f"B{number}") for number in range(8)]
    assert summarise_notes([*same, *similar, NOTE.changed(minor=True)]) == [
        "x, y: slight, complete: too low",
        "B0: 0% off. Similar warnings for B1, B2, B3, B4, B5 and 2 more are in notes.csv",
    ]


@pytest.mark.parametrize(
    ("config", "message"),
    [
        ({"seismic": {"bridge": {"span": 3000}}}, "span = 3000 is outside"),
        ({"seismic": {"hazard": Path("absent.csv"), "bridges": np.int64(3)}}, "there is no absent.csv"),
        ({"studies": ["collision"]}, "list seismic under studies"),
        ("absent.yaml", "absent.yaml"),
    ],
)
def test_assess_refuses_a_mistake_before_any_analysis(config, message, tmp_path):
    with pytest.raises(InputError, match=message):
        spanrisk.assess(config, directory=tmp_path)
    assert not list(tmp_path.iterdir())
