"""The unit and the step that the user gives, against what a header states. The values are made up."""

import numpy as np
import pytest

from spanrisk.cli import main
from spanrisk.errors import InputError
from spanrisk.inputs.units import SIZES, unit_named
from spanrisk.records import read_channels, read_records

GAL = 980.665
OLDER_AFAD = """STRONG GROUND MOTION RECORDS OF TURKIYE
PLACE                   : İLÇE MERKEZI
EARTHQUAKE DATE         : 2001/02/03 04:05:06 (GMT)
EARTHQUAKE DEPTH (km)   : 10.0
STATION ID              : 9999
NUMBER OF DATA          : 200
SAMPLING INTERVAL (sec) : 0.01
RAW PGA VALUES (gal)    : (N-S) 3.000000 (E-W) 2.000000 (U-D) 1.000000
Copyright NOBODY
       N-S          E-W          U-D"""
NEWER_AFAD = """EVENT_DATE_YYYYMMDD: 2001/02/03
NETWORK: TK
STATION_CODE: 9999
SAMPLING_INTERVAL_S: 0.01
NDATA: 200
STREAM: HNE
UNITS: {}
PGA_CM/S^2: -3.000
DATA_TYPE: ACCELERATION
USER5:"""


@pytest.fixture
def write(tmp_path, trace):
    def write_file(header, *peaks):
        values = np.column_stack([trace(peak, seed) for seed, peak in enumerate(peaks)])
        np.savetxt(tmp_path / "a.txt", values, fmt="%12.6f", header=header, comments="", encoding="utf-8")
        return tmp_path / "a.txt"

    return write_file


@pytest.mark.parametrize(("header", "peaks"), [(OLDER_AFAD, (3, 2, 1)), (NEWER_AFAD.format("cm/s^2"), (3,))])
def test_an_afad_record_is_in_gal(write, capsys, header, peaks):
    file = write(header, *peaks)
    file.write_bytes(file.read_text(encoding="utf-8").encode("cp1254"))
    channels = read_channels(file)
    assert [(c.pga_g * GAL, c.dt_s, c.warnings) for c in channels] == [(pytest.approx(p), 0.01, ()) for p in peaks]
    for source in (file, file.parent):
        assert main(["record", str(source), "--unit", "g"]) == 1
        assert "not the g given" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("header", "peak", "right", "wrong"),
    [
        ("PGA (gal): 3.0", 3, "cm/s2", "g"),
        ("Peak acceleration = -3.01 cm/s/s at 1.2 s", 3, "gal", "m/s2"),
        ("PGA = 0.25 g", 0.25, "g", "m/s2"),
        ("PGA = 0.25 g", 2.452, "m/s2", "g"),
        ("PGA = 0.25 g (245 gal)", 245, "gal", "mm/s2"),
        ("峰值 2.2 m/s2", 2.2, "m/s2", "g"),
        ("Unit: gal\nUnit: m/s2", 3, "gal", "g"),
        ("Peak: 3 gal\nNPTS= 200, DT= .01", 3, "gal", "g"),
        (NEWER_AFAD.format(""), 3, "gal", "g"),
    ],
)
def test_a_unit_that_the_header_rules_out_is_refused(write, header, peak, right, wrong):
    file = write(header, peak)
    assert read_channels(file, dt_s=0.01, unit=right)
    with pytest.raises(InputError, match=f"line .*not the {wrong} given"):
        read_channels(file, dt_s=0.01, unit=wrong)
    with pytest.raises(InputError, match=f"not the {wrong} given"):
        read_records(file.parent, dt_s=0.01, unit=wrong, direction="along")


def test_the_peak_of_a_record_that_was_scaled_since_proves_nothing(write):
    assert read_channels(write("PGA = 0.25 g", 0.4), dt_s=0.01, unit="g")[0].pga_g == pytest.approx(0.4)


def test_a_step_that_no_line_states_is_refused(write):
    with pytest.raises(InputError, match=r"0\.005 s \(line 1.* or 0\.01 s \(line 2.*not the 0\.02 s given"):
        read_channels(write("dt = 0.005\nSampling rate: 100 Hz", 0.3), dt_s=0.02, unit="g")


SPELLINGS = [
    "伽",
    "gals",
    "g's",
    "xg",
    "\u00d7g",
    "[cm/s²]",
    "m s-2",
    "m/s_2",
    "mps2",
    "cm/sec/sec",
    "foot/s2",
    "米/秒²",
]
SPELLINGS += ["milli-g", "percent of g", "unit: G", "metres per second squared", "cm/secs2", "(m / s ^ 2)"]


@pytest.mark.parametrize("unit", [*SPELLINGS, *(name for name in SIZES if SIZES[name][0] == "acceleration")])
def test_every_spelling_of_the_shared_table_can_be_given(write, unit):
    size = SIZES[unit_named(unit)][1]
    for text, factor in ((unit, 1), (f"0.1 {unit}", 0.1)):
        assert read_channels(write("", 2), dt_s=0.01, unit=text)[0].pga_g == pytest.approx(2 * size * factor)
