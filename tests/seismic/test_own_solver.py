"""A user's own solver: its parameters and its demands, as a function, a command and a table."""

import re
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

from spanrisk.assessment import cases, sampling
from spanrisk.assessment.solvers import exchange
from spanrisk.assessment.solvers import own as own_solver
from spanrisk.assessment.solvers.analysis import analyse, demand_table
from spanrisk.config import load_config
from spanrisk.config.solver import Solver
from spanrisk.engines import DEMANDS
from spanrisk.errors import InputError
from spanrisk.home import HOME
from spanrisk.records import GroundMotion

EXAMPLE = HOME / "examples/own-solver"
MOTIONS = {
    name: GroundMotion(name, 0.02, 0.3 * np.sin(np.outer([speed, 0.2, 0.5], np.arange(100))))
    for name, speed in (("甲", 0.15), ("B", 0.3))
}
RECORDS = pd.DataFrame([{"record": name, "im_g": m.pga_g, "checksum": m.checksum} for name, m in MOTIONS.items()])
SKEW = {"name": "skew", "range": [0, 45]}
COMPONENTS = [{"name": "column", "demands": ["Drift"], "limits": [1, 2, 3, 4]}]


def study(**keys):
    return load_config(changes={"seismic": {"solver": {"tables": "demands"}, "methods": ["ida"], **keys}}).seismic


def listed(config):
    return cases.crossed(sampling.composite_design(config.model, config.ranges), RECORDS, [0.2, 0.4])


def call(tmp_path, body, config, needed=()):
    (tmp_path / "s.py").write_text(f"def f(case):\n    {body}\n", encoding="utf-8")
    table, solver = listed(config), own_solver.Function(Solver(function=f"{tmp_path}/s.py:f"), needed)
    return table, exchange.checked(analyse(table, MOTIONS, config.model, solver), needed, str)


def brought(file, table, needed=DEMANDS):
    runs, place = exchange.read_runs(file, table, RECORDS, needed)
    return exchange.checked(demand_table(table, runs), needed, place)


@pytest.mark.parametrize(
    ("keys", "form", "factors"),
    [
        ({}, "short", 13),
        ({"factors": []}, "short", 0),
        ({"factors": ["span"], "components": COMPONENTS}, "short", 1),
        ({"bridge": {"span": 25}, "factors": [SKEW]}, "short", 1),
        ({"components": COMPONENTS}, "own", 0),
        ({"parameters": {"soil": "D"}}, "own", 0),
        ({"factors": [SKEW, "span"]}, "own", 2),
        ({"factors": [{"name": "span", "range": [100, 200]}]}, "own", 1),
    ],
)
def test_our_bridge_is_there_only_if_the_config_speaks_of_it(keys, form, factors):
    config = study(**keys)
    columns = sampling.sample_bridges(config.model, config.random_factors, 2, seed=1).columns
    assert (config.form, len(config.random_factors), "pier_diameter_m" in columns) == (form, factors, form == "short")


def test_a_function_takes_any_parameters_and_gives_any_demands(tmp_path):
    factors = [{"name": "斜交角", "range": [-30, 30]}, {"name": "Span", "range": [100, 200]}]
    config = study(factors=factors, parameters={"soil": "007", "piles": 4}, components=COMPONENTS)
    body = (
        "p = case.parameters; assert (p['soil'], len(range(p['piles']))) == ('007', 4); "
        "return {'extra_m': 99, 'drift': p['斜交角'] * p['span'] * case.scale, 'Span': 1, 'note': 'fine'}"
    )
    table, found = call(tmp_path, body, config, ["Drift"])
    assert list(table) == [*cases.KEYS, "scale", "soil", "piles", "斜交角", "Span"]
    assert cases.demand_columns(found) == ["Drift", "extra_m"]
    np.testing.assert_allclose(found.Drift, abs(table["斜交角"] * table.Span * table.scale), rtol=1e-6)


@pytest.mark.parametrize("keys", [{}, {"bridge": {"columns": 2}}])
@pytest.mark.slow
def test_a_released_solver_still_has_its_bridge_beside_a_new_parameter(tmp_path, keys):
    body = "return {'a': case.bridge.span * case.bridge.columns + case.parameters['skew']}"
    table, found = call(tmp_path, body, study(factors=[SKEW, "span"], **keys))
    np.testing.assert_allclose(found.a, 2 * table[cases.factor_column(table, "span")] + table["skew"])


@pytest.mark.parametrize(
    ("body", "message"),
    [
        ("return {'Drift': case.parameters['skw']}", "no parameter 'skw', only span"),
        ("return {'Drift': case.bridge.span}", "reads case.bridge, but span = 100 is outside"),
        ("return {'drfit': 1}", r"case 1: Drift is missing, and a component reads it \(the solver gave drfit\)"),
        ("return {'Drift': [1, 2]}", "must be one number"),
        ("return 3", "return a dict of Drift"),
    ],
)
@pytest.mark.slow
def test_a_mistake_that_would_spoil_every_run_stops_at_the_first(tmp_path, body, message):
    config = study(factors=[{"name": "span", "values": [100, 150, 200]}])
    with pytest.raises(InputError, match=message.replace("100", r"\d+")):
        call(tmp_path, body, config, ["Drift"])


@pytest.mark.slow
def test_a_functions_exception_is_a_failure_and_not_a_collapse(tmp_path):
    body = "assert case.bridge.span < 40; return {'status': 'collapsed'}"
    table, found = call(tmp_path, body, study(factors=["span"]), DEMANDS)
    assert found.status.tolist() == np.where(table.span_m < 40, "collapsed", "failed").tolist()
    np.testing.assert_array_equal(found.bearing_long_m, np.where(table.span_m < 40, np.inf, np.nan))


@pytest.mark.slow
def test_the_example_gives_the_same_as_function_command_and_table(tmp_path):
    config = load_config(EXAMPLE / "config.yaml").seismic
    table, needed, script = listed(config)[::4].reset_index(drop=True), config.damage.demands, EXAMPLE / "overpass.py"
    folder, given, taken = tmp_path / "记录 $(x)", tmp_path / "cases.csv", tmp_path / "demands.csv"
    exchange.export_records(MOTIONS, RECORDS, folder)
    command = Solver(command=["python", str(script), "{cases}", "{demands}"])
    expected, again = (
        exchange.checked(analyse(table, MOTIONS, config.model, solver), needed, str)
        for solver in (
            own_solver.Function(Solver(function=f"{script}:analyse"), needed),
            own_solver.Command(command, RECORDS, folder, tmp_path, needed),
        )
    )
    assert (expected.column_drift > 0).all() and (expected.status == "ok").all() and expected.shear_key_m.any()
    pd.testing.assert_frame_equal(again, expected)

    exchange.export_cases(table, RECORDS, folder, given)
    subprocess.run([sys.executable, script, given, taken], env=own_solver._environment(command), check=True)
    text = pd.read_csv(given).merge(pd.read_csv(taken))[::-1].to_csv(index=False, sep=";", decimal=",").upper()
    taken.write_text("My results\n\n" + text, encoding="utf-16", newline="\r\n")
    pd.testing.assert_frame_equal(brought(taken, table, needed), expected)
    with pytest.raises(InputError, match="not in the present case table"):
        brought(taken, table.assign(gap=0.02), needed)


def test_a_table_keeps_its_other_demands_and_its_row_of_units(tmp_path, caplog):
    table = listed(study(factors=[]))
    rows = "".join(f"{name},0.085,-2,run {n}\n" for n, name in enumerate(exchange.case_ids(table, RECORDS)))
    (tmp_path / "d.csv").write_text("case,seat_m,Key force,remark\n,m,kN,\n" + rows)
    found = brought(tmp_path / "d.csv", table, ["seat_m"])
    assert found[cases.demand_columns(found)].iloc[0].to_dict() == pytest.approx({"seat_m": 0.085, "key_force": 2})
    exchange.warn_of_unread(found, ["seat_m"])
    assert "column remark is left out" in caplog.text and "no component reads the solver's key_force" in caplog.text
    (tmp_path / "d.csv").write_text("case,seat_m,Key force,remark\n,mm,kN,\n" + rows)
    with pytest.raises(InputError, match="has the unit 'mm'"):
        brought(tmp_path / "d.csv", table, ["seat_m"])


def test_listing_components_does_not_outdate_a_demand_table():
    for factors in ([], [SKEW], ["span"]):
        before, after = (listed(study(factors=factors, **keys)) for keys in ({}, {"components": COMPONENTS}))
        assert exchange.case_ids(before, RECORDS) == exchange.case_ids(after, RECORDS)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda t: t[1:], "1 of 12 cases have no row"),
        (lambda t: pd.concat([t, t[:1]]), "line 14.*appears twice"),
        (lambda t: t.assign(bearing_long_m=85.0), r"line 2: bearing_long_m = 85 is over 10 \(unit: m\)"),
        (lambda t: t.assign(bearing_long_m=np.nan), "bearing_long_m is missing"),
        (lambda t: t.assign(status="done"), "status must be"),
    ],
)
def test_a_wrong_demand_table_is_refused(tmp_path, change, message):
    table = listed(study(factors=["span"]))
    answer = pd.DataFrame({"case": exchange.case_ids(table, RECORDS), **dict.fromkeys(DEMANDS, 0.1)})
    change(answer).to_csv(tmp_path / "d.csv", index=False)
    with pytest.raises(InputError, match=message):
        brought(tmp_path / "d.csv", table)


@pytest.mark.parametrize(
    ("keys", "messages"),
    [
        (
            {"solver": None, "bridge": {"span": 30000, "friction": 20, "concrete_strength": "C40", "hieght": 9}},
            ["span = 30000", "friction = 20", "concrete_strength must be a number", "unknown key 'hieght'"],
        ),
        (
            {
                "solver": None,
                "factors": [SKEW, {"name": "span", "range": [4, 2]}],
                "bridges": 0,
                "parameters": {"a": 1},
            },
            ["factors.1: unknown factor 'skew'", "factors.2: the range of span must rise", "bridges", "own solver"],
        ),
        (
            {"factors": [SKEW | {"name": "scale"}, SKEW | {"name": "a*b"}, SKEW, "gap"], "parameters": {"Skew": 1}},
            ["scale is already a column", "cannot be a name", "skew is given twice", "gap needs range"],
        ),
        ({"bridge": {"skew": 30}, "archive": {}}, ["go under seismic.parameters", "solver or archive"]),
    ],
)
def test_all_mistakes_are_reported_at_once(keys, messages):
    with pytest.raises(InputError) as caught:
        study(**keys)
    assert [message for message in messages if message not in str(caught.value)] == []
    assert len(str(caught.value).splitlines()) == len(messages)


def test_no_case_sees_what_an_earlier_one_changed(tmp_path):
    body = (
        "import os; ground = case.motion.acceleration_g[0]; ground *= case.scale; case.parameters['k'] *= 2; "
        "f.calls = getattr(f, 'calls', 0) + 1; os.environ['SEEN'] = os.environ.get('SEEN', '') + 'x'; "
        "return {'a': abs(ground).max() * case.parameters['k'] * f.calls * len(os.environ['SEEN'])}"
    )
    table, found = call(tmp_path, body, study(parameters={"k": 1.0}))
    peaks = table.record.map({name: abs(motion.acceleration_g[0]).max() for name, motion in MOTIONS.items()})
    np.testing.assert_allclose(found.a, 2 * peaks * table.scale, rtol=1e-6)


@pytest.mark.slow
def test_a_modules_data_is_put_back_and_its_files_and_generators_go_on(tmp_path):
    (tmp_path / "s.py").write_text(
        "import csv, dataclasses, numpy as np, pandas as pd\n"
        "@dataclasses.dataclass\nclass Steel:\n    fy: float = 1\n"
        "STEEL, PIER, MASS, TABLE, K = Steel(), {'k': [1]}, np.ones(1), pd.DataFrame({'a': [1]}), 1\n"
        f"RNG, LOG = np.random.default_rng(1), csv.writer(open({str(tmp_path / 'log.csv')!r}, 'w'))\n"
        "def f(case):\n    global K\n"
        "    STEEL.fy *= 2; PIER['k'][0] *= 2; MASS[:] *= 2; TABLE['a'] *= 2; K *= 2; LOG.writerow([1])\n"
        "    return {'a': STEEL.fy * PIER['k'][0] * MASS[0] * TABLE.a[0] * K, 'draw': RNG.random()}\n"
    )
    config = study(factors=[])
    found = analyse(listed(config), MOTIONS, config.model, own_solver.Function(Solver(function=f"{tmp_path}/s.py:f")))
    assert found.a.tolist() == [32] * 4 and found.draw.nunique() == 4
    assert (tmp_path / "log.csv").read_text().split() == ["1"] * 4


def test_keep_state_shares_the_module_but_not_the_record(tmp_path):
    body = "case.motion.acceleration_g[:] += 1; f.n = getattr(f, 'n', 0) + 1; return {'n': f.n, 'a': case.motion.pga_g}"
    (tmp_path / "s.py").write_text(f"def f(case):\n    {body}\n")
    config, solver = study(factors=[]), Solver(function=f"{tmp_path}/s.py:f", keep_state=True)
    found = analyse(listed(config), MOTIONS, config.model, own_solver.Function(solver))
    assert found.n.tolist() == [1, 2, 3, 4] and found.a.max() < 1.31


@pytest.mark.parametrize(
    ("statement", "cause"),
    [
        ("sys.exit()", r"called sys.exit\(\)"),
        ("os._exit(3)", "ended with status 3"),
        ("os.kill(os.getpid(), signal.SIGSEGV)", "SIGSEGV"),
    ],
)
@pytest.mark.slow
def test_a_crash_or_an_exit_fails_its_own_case_and_names_it(tmp_path, caplog, statement, cause):
    (tmp_path / "s.py").write_text(
        f"import os, signal, sys\ndef f(case):\n    if case.motion.name == '甲' and case.scale > 1:\n"
        f"        {statement}\n    return {{'a': 1}}\n",
        encoding="utf-8",
    )
    config, solver = study(factors=[]), Solver(function=f"{tmp_path}/s.py:f")
    found = analyse(listed(config), MOTIONS, config.model, own_solver.Function(solver))
    assert found.status.tolist() == ["ok", "failed", "ok", "ok"]
    assert re.search(rf"s.py:f, case 2 \(甲 at 0.4 g\) failed: .*{cause}", caplog.text)


@pytest.mark.slow
def test_a_solver_that_exits_as_it_is_imported_is_named(tmp_path):
    with pytest.raises(InputError, match=r"importing .*s.py failed: it called sys.exit\(2\)"):
        call(tmp_path, "pass\nraise SystemExit(2)", study(factors=[]))


def test_a_command_cannot_change_the_records_of_later_cases(tmp_path):
    script = (
        "import csv, sys\nfor row in csv.DictReader(open(sys.argv[1])):\n    open(row['record_file'], 'a').write('0')"
    )
    (tmp_path / "s.py").write_text(f"{script}\nopen(sys.argv[2], 'w').write('case')")
    exchange.export_records(MOTIONS, RECORDS, tmp_path / "records")
    before, config = (tmp_path / "records/record_001.csv").read_bytes(), study(factors=[])
    command = Solver(command=["python", str(tmp_path / "s.py"), "{cases}", "{demands}"])
    with pytest.raises(InputError, match="changed the record file"):
        analyse(
            listed(config),
            MOTIONS,
            config.model,
            own_solver.Command(command, RECORDS, tmp_path / "records", tmp_path),
        )
    assert (tmp_path / "records/record_001.csv").read_bytes() == before
