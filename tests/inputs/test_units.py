"""The one table of units and the one parser of spans, against values from handbooks."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from spanrisk.errors import InputError
from spanrisk.inputs import read_yaml
from spanrisk.inputs.quantities import quantity_in
from spanrisk.inputs.spans import parse_spans
from spanrisk.inputs.units import SIZES, unit_named
from spanrisk.models import make_bridge


@pytest.mark.parametrize(
    ("text", "unit", "value"),
    [
        ("120 ft", "m", 36.576),
        ("42'-6\"", "m", 12.954),
        ("42 ft 6 in", "m", 12.954),
        ("5\u2019 6 1/2\u201d", "m", 1.6891),
        ('1-1/2"', "mm", 38.1),
        ("3/4 in", "mm", 19.05),
        ("2½ inches", "mm", 63.5),
        ("4 ksi", "MPa", 27.57903),
        ("4000psi", "MPa", 27.57903),
        ("5 ksf", "kPa", 239.4013),
        ("2.5 kip/ft", "kN/m", 36.48476),
        ("40 kips/in", "kN/m", 7005.073),
        ("50 kip/in/ft", "kN/m for each metre", 28728.16),
        ("1000 kip-ft/rad", "kN m/rad", 1355.818),
        ("0.222 in^2", "mm²", 143.2255),
        ("100 ft4", "m⁴", 0.8630975),
        ("100 kip", "kN at 1 m/s", 444.8222),
        ("30°", "degrees", 30),
        ("5%", "fraction of critical", 0.05),
        ("1.5%", "%", 1.5),
        ("9.80665 metres per second squared", "g", 1),
    ],
)
def test_a_quantity_is_converted(text, unit, value):
    assert quantity_in(text, unit) == pytest.approx(value, rel=1e-6)


@pytest.mark.parametrize(
    ("text", "unit", "said"),
    [
        ("3 furlongs", "m", "must be in m, not furlongs; furlongs is not a unit"),
        ("4 ksi", "m", "unit of stress"),
        ("50 kip/in", "kN/m for each metre", "must be in kN/m for each metre"),
        ("tall", "m", "write one in m"),
    ],
)
def test_a_unit_that_does_not_fit_is_named(text, unit, said):
    with pytest.raises(ValueError, match=said):
        quantity_in(text, unit)


def test_every_unit_is_known_by_its_own_name():
    assert [name for name in SIZES if unit_named(name) != name] == []


@pytest.mark.parametrize(
    ("text", "spans"),
    [
        ("3x30+40", [30, 30, 30, 40]),
        ("(30+40+30)m", [30, 40, 30]),
        ("2x(20+30)+16", [20, 30, 20, 30, 16]),
        ("2×(2×25 m)", [25] * 4),  # noqa: RUF001
        ("30m x 3", [30] * 3),
        ("4-30", [30] * 4),
        ("1-16", [16]),
        ("6-13", [13] * 6),
        ("50+100'", [15.24, 30.48]),
        ("100+150 ft", [30.48, 45.72]),
        ("2@100'-0\"", [30.48] * 2),
        ("25,30", [25, 30]),
        ("20x6 m", [6] * 20),
    ],
)
def test_spans_as_drawings_give_them(text, spans):
    assert parse_spans(text) == pytest.approx(spans)


@pytest.mark.parametrize(
    "text", ["25-30", "10-30", "8-16", "30-40-30", "30x3", "3x30,5", "2x(20", "999x999x999x9", "", "3x"]
)
def test_spans_that_are_in_doubt_are_refused(text):
    with pytest.raises(ValueError):
        parse_spans(text)


@settings(derandomize=True, database=None, deadline=None)
@given(st.lists(st.tuples(st.integers(1, 7), st.integers(8, 120)), min_size=1, max_size=5), st.sampled_from("x*×"))  # noqa: RUF001
def test_any_layout_is_read_back(terms, times):
    text = "+".join(f"{count}{times}{length}" for count, length in terms)
    assert parse_spans(text) == [length for count, length in terms for _ in range(count)]


def test_a_bridge_in_us_units_is_the_same_bridge():
    piers = {
        "height": "25 ft",
        "diameter": "60 in",
        "bars": 28,
        "bar_diameter_mm": "#11",
        "stirrup_diameter_mm": "No. 6",
    }
    piers |= {"concrete_strength": "4 ksi", "rebar_yield": "A706", "stirrup_yield": "A615 Gr. 40"}
    bridge = make_bridge({"deck": {"spans": ["120 ft", "130 ft"], "width": "42'-6\""}, "piers": piers})
    (pier,) = bridge.piers
    assert (*bridge.deck.spans, bridge.deck.width, pier.height, pier.diameter) == (36.576, 39.624, 12.954, 7.62, 1.524)
    assert (pier.bar_diameter_mm, pier.stirrup_diameter_mm) == (35.814, 19.05)
    assert (pier.concrete_strength, pier.rebar_yield, pier.stirrup_yield) == pytest.approx(
        (27.58, 455.1, 303.4), abs=0.01
    )
    assert make_bridge({"span": "100 ft"}).span == 30.48


def test_a_bar_size_that_yaml_takes_for_a_comment_is_refused(tmp_path):
    (tmp_path / "c.yaml").write_text("piers:\n  cover_mm: 50 #2 of the notes\n  bar_diameter_mm: #11\n")
    with pytest.raises(InputError, match='line 3: #11 starts a comment; write it in quotes, as "#11"'):
        read_yaml(tmp_path / "c.yaml")


@pytest.mark.parametrize("change", [{"piers.height": [22, "26 ft"]}, {"deck.spans": [60, 70, "60 ft"]}])
def test_a_list_with_a_unit_on_only_some_numbers_is_refused(change):
    with pytest.raises(InputError, match="only some of these numbers have a unit"):
        make_bridge({"deck": {"spans": "3x30"}, "piers": {"height": 8, "diameter": 1.5}}, change)
