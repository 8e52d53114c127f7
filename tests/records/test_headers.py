"""What plain files state in words, in the manner of real ones. The values are made up."""

from pathlib import Path

import numpy as np
import pytest

from spanrisk.errors import InputError
from spanrisk.records.formats import Given, NotARecord, parse

GAL = 980.665
TIME = np.arange(200) * 0.005


def read(text, name="file.txt", **given):
    return parse(text if isinstance(text, bytes) else text.encode(), name, Given(**given))


def rows(*columns, separator=" "):
    return "".join(separator.join(f"{value:.7g}" for value in row) + "\n" for row in zip(*columns, strict=True))


@pytest.mark.parametrize(
    "line",
    [
        "dt=.005",
        "# DT 5.0E-03",
        "Delta t: 5 ms",
        "Δt = 0,005 s",
        "dt = 1/200 s",
        '"Time step (s)",0.005',
        "Time increment is 0.005 sec",
        "SAMPLING_INTERVAL_S 0.005",
        "Sampling period [ms]: 5",
        "Sampling rate: 0.005 s",
        "200 points at equal spacing of 0.005 sec",
        "Instrument corrected data at 0.005 sec intervals",
        " SAMPLING RATE= 200Hz",
        "#SampleRate(Hz): 200",
        "Sampling Freq(Hz) 200Hz",
        "fs=0.2 kHz",
        "Sampled at 200 Hz, filtered at 25 Hz",
        "Recorded at 200 samples per second",
        "TIMESERIES XX_ABC__HNE_D, 200 samples, 200 sps, 2020-01-01T00:00:00",
        "VEL. DE MUESTREO, C1-C6 (muestras/s)   : /200/200/200",
        "INTERVALO DE MUESTREO, C1-C6 (s)       : /0.005/0.005/0.005",
        "时间间隔\uff1a0.005秒",
        "时间步长为0.005s\uff0c持时1s",
        "采样频率\uff08Hz\uff09\uff1a200",
        "取樣率 200",
        "サンプリング周波数: 200Hz",
        "m1\n200 0.0050",
        "0.005,200",
        "200\n0.005",
        "NPTS DT\n200 0.005\nacceleration values",
        "NPTS= 200, DT= 5 ms",
        "Samples per second: 200",
        "SAMP_FREQ: 200",
        "200 points at 0.005 sec",
        "Zeitschritt: 0,005 s",
        "Örnekleme aral\u0131ğ\u0131: 0.005",
        "时间增量 0.005",
    ],
)
def test_a_stated_step_is_used_and_binds(trace, line):
    text = f"{line}\n{rows(trace())}"
    (channel,) = read(text, unit="g")
    assert (channel.dt_s, channel.npts, channel.warnings) == (pytest.approx(0.005), 200, ())
    with pytest.raises(InputError, match=r"0\.005 s, not the 0\.02 s given"):
        read(text, unit="g", dt_s=0.02)


@pytest.mark.parametrize(
    ("line", "per_g"),
    [
        ("acc: m/s2", 9.80665),
        ("The units are (g)", 1),
        ("All values in g", 1),
        ("(g)", 1),
        ("Acceleration (g):", 1),
        (
            "*TITLE, Peak = 0.25 g in 1 sec\n*Y-AXIS, Accel. (g)\n*UNIT&TYPE, GRAV, ACCEL\n*FLAGS, 0, 0\n*DATA",
            1,
        ),
        ("#AmplitudeUnit:  gal. DCoffset(corr)\n#AmplitudeMAX. U:    4.094~   -4.353", GAL),
        (" UNIT  = gal(cm/s/s)", GAL),
        ("PGA = 0.25 g, acceleration in cm/s^2", GAL),
        ("Peak 0.25 g  Units: cm/sec/sec", GAL),
        ("Units: sec, cm/s²", GAL),
        ("Time unit: s\nAcceleration unit: centimetres per second squared", GAL),
        ("UNITS OF UNCOR ACCEL ARE SEC AND G/10.     MAX  =  0.132 G, AT  11.895 SEC", 10),
        ("Raw readings in units of 1.00 mm/s/s", 10 * GAL),
        ("Unit: 0.1 gal", 10 * GAL),
        ("units: milli-g", 1000),
        ("Units: inches/sec/sec", GAL / 2.54),
        ("单位\uff1a厘米/秒²", GAL),
        ("单位\uff1a伽", GAL),
        ("伽师地震 单位\uff1ag", 1),
        ("加速度峰值\uff1a0.25g\uff0c单位\uff1agal", GAL),
        ("人工波 特征周期0.40s 加速度\uff08m/s2\uff09", 9.80665),
        ("Spectrum-compatible motion, shear wave velocity 300 m/s\nacceleration in m/s**2", 9.80665),
    ],
)
def test_a_stated_unit_is_used_and_binds(trace, line, per_g):
    for text in (f"{line}\n{rows(TIME, trace() * per_g)}", f"{line}\ndt=0.005\n{rows(trace() * per_g)}"):
        (channel,) = read(text)
        assert (channel.pga_g, channel.warnings) == (pytest.approx(0.25), ())
        with pytest.raises(InputError, match="not the ft/s2 given"):
            read(text, unit="ft/s2")


@pytest.mark.parametrize(
    ("line", "missing"),
    [
        ("Sampling: two hundred a second", "dt_s"),
        ("dt = 5", "dt_s"),
        ("h = 0.005 s", "dt_s"),
        ("Ivme (cm/sn2)", "unit"),
        ("Frequency: 200 Hz", "dt_s"),
        ("dt = 0.005, resampled from dt = 0.01", "dt_s"),
        ("VEL. DE MUESTREO (muestras/s) : /200/100/200", "dt_s"),
        ("Units: counts", "unit"),
        ("Unit: g/100", "unit"),
        ("unit: 10^-3 g", "unit"),
        ("Units: cm/s2 x 100", "unit"),
        ("Acceleration (μg)", "unit"),
        ("*UNIT&TYPE, LENGTH, ACCEL", "unit"),
        ("Scale factor: 0.001", "unit"),
        ("RAW PGA VALUES (gal): 245", "unit"),
        ("单位\uff1a毫伽", "unit"),
    ],
)
def test_a_line_that_is_not_understood_is_quoted(trace, line, missing):
    text, given = f"{line}\n\nA title: none\n{rows(trace())}", {"dt_s": 0.005, "unit": "g"}
    with pytest.raises(InputError, match="cannot understand") as refusal:
        read(text, **(given | {missing: None}))
    assert f'line 1, "{line}"' in str(refusal.value)
    (channel,) = read(text, **given)
    assert [f'line 1, "{line}"' in warning for warning in channel.warnings] == [True]


def test_a_header_that_contradicts_the_columns(trace):
    with pytest.raises(InputError, match=r"0\.01 s, and the column of time 0\.005 s"):
        read("Sampling rate: 100 Hz\n" + rows(TIME, trace()), unit="g")
    (channel,) = read("Unit: gal\nTime(s) Acc(g)\n" + rows(TIME, trace()))
    assert (channel.pga_g, '"Unit: gal"' in channel.warnings[0]) == (0.25, True)


@pytest.mark.parametrize(
    ("line", "name", "vertical", "doubted"),
    [
        ("Component: UP", "a.txt", True, False),
        ("Direction = 90 deg", "a_z.txt", False, False),
        ("El Centro 1940, vertical component", "elcentro1940.txt", True, False),
        ("天津波 竖向", "a.txt", True, False),
        ("方向\uff1aZ向", "a.txt", True, False),
        ("Channel: HNZ.00", "a.txt", True, False),
        ("Treasure Island vertical array", "a.txt", False, False),
        ("Vertical component", "a_ew.txt", False, True),
        ("Orientation: skyward", "a.txt", False, True),
        ("A title", "XX.ABC.HNZ.10.txt", True, False),
        ("A title", "XX.ABC..HNZ", True, False),
        ("A title", "人工波1竖直方向.txt", True, False),
    ],
)
def test_the_direction_of_a_lone_column(trace, line, name, vertical, doubted):
    (channel,) = read(f"{line}\n# data: below\n{rows(TIME, trace())}", name, unit="g")
    assert (channel.vertical, any(line in warning for warning in channel.warnings)) == (vertical, doubted)


UNAM = """ARCHIVO ESTANDAR DE ACELERACION:
VERSION DEL FORMATO                    : 2.0
LOCALIZACION DE LA ESTACION            : "ESCUELA, KILOMETRO 20
NUMERO DE CANALES                      : 3
ORIENTACION C1-C6 (rumbo;orientacion)  : /V/N00E/N90E
ORIENTACION C7-C12 (rumbo;orientacion) :
VEL. DE MUESTREO, C1-C6 (muestras/s)   : /200/200/200
VEL. DE MUESTREO, C7-C12 (muestras/s)  :
ESC. COMPLETA DE SENSORES, C1-C6, (g)  : /2/2/2
ESC. COMPLETA DE SENSORES, C7-C12 (g)  :
FREC. NAT. DE SENSORES, C1-C6, (Hz)    : /50/51/50
INTERVALO DE MUESTREO, C1-C6 (s)       : /0.005/0.005/0.005
INTERVALO DE MUESTREO, C7-C12 (s)      :
UMBRAL DE DISPARO, C1-C6 (Gal)         : /1/1/1
UMBRAL DE DISPARO, C7-C12 (Gal)        :
HORA DE LA PRIMERA MUESTRA (GMT)       : 10:00:00.000
NUM. TOTAL DE MUESTRAS, C1-C6          : /200/200/200
ACEL. MAX.(Gal), C1-C6                 : /1.00/2.00/-3.00
ACEL. MAX., C1-C6, EN LA MUESTRA       : /17/27/37
ACEL. MAX.(Gal), C7-C12                :
UNIDADES DE LOS DATOS                  : Gal (cm/s/s)
FACTOR DE DECIMACION                   : 1
FORMATO DATOS (FORTRAN,10 campos/dato) : 3F10.4
================================================================================
DATOS DE ACELERACION:
---------+---------+---------+---------+
   CANAL-1   CANAL-2   CANAL-3
         V      N00E      N90E
---------+---------+---------+---------+
"""


@pytest.mark.parametrize(
    ("header", "timed", "separator"),
    [
        (UNAM, False, "  "),
        (
            "#Earthquake Information\n\n#Depth(km): 10.0\n#StationCode: ABC\n#RecordLength(sec): 1\n"
            "#SampleRate(Hz): 200\n#AmplitudeUnit:  gal. DCoffset(corr)\n#AmplitudeMAX. U:  1.0~ -0.9\n"
            "#DataSequence: Time U(+); N(+); E(+)\n#Data: 4F10.3\n",
            True,
            "  ",
        ),
        (
            "SITE CODE= 123観測点  ,34.8,135.6, 13,6.1\n LAT.=   34.8\n SAMPLING RATE= 200Hz\n UNIT  = gal(cm/s/s)\n"
            "INITIAL TIME = 2001 02 03 04 05 06\n UD,NS,EW\n",
            False,
            ",",
        ),
        ("时间/s\t竖向加速度/gal\t主方向加速度/gal\t次方向加速度/gal\n", True, "\t"),
        ("时间(s),Z向(cm/s2),X向(cm/s2),Y向(cm/s2)\n", True, ","),
        ("Unit: gal\nTime;Acc (UD);Acc (NS);Acc (EW)\n", True, ";"),
        ("Unit: gal\n2008 5 12\nColumns: t, Z, N, E\n", True, " "),
    ],
)
def test_three_columns_with_the_vertical_first(trace, header, timed, separator):
    text = header + rows(*[TIME] * timed, trace(1), trace(2, 1), trace(3, 2), separator=separator)
    channels = read(text.encode("shift_jis" if "SITE" in header else "gbk"))
    found = [(c.vertical, c.dt_s, c.npts, round(c.pga_g * GAL, 5), c.warnings) for c in channels]
    assert found == [(peak == 1, 0.005, 200, peak, ()) for peak in (1, 2, 3)]


@pytest.mark.parametrize(
    ("header", "name", "kind"),
    [
        ("", "groundDisp.txt", "displacement"),
        ("", "velocityhistory.txt", "velocity"),
        ("", "set/Velocity/eq.txt", "velocity"),
        ("", "汶川速度时程.txt", "velocity"),
        ("Accelerogram: a.dat\nVelocity time history\n", "a.txt", "velocity"),
        ("Data type: displacement, integrated from acceleration\n", "a.txt", "displacement"),
        ("Units: cm/s\n", "a.txt", "velocity"),
        ("*Y-AXIS, Ground Vel. (cm/sec)\n*DATA\n", "a.sgs", "velocity"),
        ("The units are (cm/sec)\nNPTS= 200, DT= .005 SEC\n", "a.txt", "velocity"),
    ],
)
def test_other_quantities_are_refused(trace, header, name, kind):
    with pytest.raises(NotARecord, match=f"a {kind} file"):
        read(header + rows(trace()), name, unit="g", dt_s=0.005)


@pytest.mark.parametrize(
    "header",
    ["", "T (s)\tSa (g)\n", "Frequency [Hz]\tAmplitude\n", "*X-AXIS, Period(sec)\n*DATA\n", "周期\t加速度(g)\n"],
)
def test_spectra_are_refused(header):
    periods = np.arange(120) * 0.05
    with pytest.raises(NotARecord, match="a spectrum file"):
        read(
            header + rows(periods, np.interp(periods, [0, 0.1, 0.4, 6], [0.2, 0.5, 0.5, 0.03]), separator="\t"),
            unit="g",
        )


@pytest.mark.parametrize(
    "footer",
    [
        "*ENDDATA\n",
        "\n-----------\nEnd of record\nMax 0.25 at 0.3 s\n",
        "数据结束\n",
        "\0" * 900 + "\r\n\x1a",
        "\x1a\n",
    ],
)
def test_footers_and_padding_do_no_harm(trace, at2, wrap, footer):
    for text in (rows(TIME, trace()), rows(trace()), wrap(trace(), "15.7E", 7), at2(size="NPTS= 200, DT= .005")):
        (channel,) = read(text + footer, unit="g", dt_s=0.005)
        np.testing.assert_allclose(channel.acceleration_g, trace(), atol=1e-7)


def test_other_arrangements_of_one_trace(trace, wrap):
    pairs = np.column_stack([TIME, trace()]).ravel()
    for text in [
        "dt=0.005\nEl Centro 1940 NS trace\n" + wrap(trace(), "15.7E", 5),
        "dt=0.005\n" + wrap(trace(), "13.6E", 6),  # a minus touches the number before it
        "200 0.005\n" + wrap(trace(), "15.7E", 3),
        "200\t0.005\n" + rows(TIME + 0.005, trace(), separator="\t"),
        "NPTS= 200, DT= .005\n" + rows(TIME, trace()),
        "200\n" + rows(TIME, trace()),
        wrap(pairs, "12.7f", 6),
        rows(TIME, trace()) + "0 0\n" * 30,
    ]:
        (channel,) = read(text, unit="g")
        assert channel.dt_s == 0.005, text[:50]
        np.testing.assert_allclose(channel.acceleration_g, trace(), atol=1e-6)
    with pytest.raises(InputError, match=r'truncated, with 200 samples where line 1, "300 0\.005" states 300'):
        read("300 0.005\n" + rows(TIME, trace()), unit="g")


def test_records_joined_in_one_file(at2):
    channels = read(at2("0") + at2("0", kind="VELOCITY") + at2("UP", seed=1))
    assert [(c.name, c.npts) for c in channels] == [("0", 200), ("UP", 200)]
    with pytest.raises(InputError, match="line 45: more data follow"):
        read(at2() + "Velocity\n" + "0.1 0.2\n" * 100)


def test_pairs_of_time_and_acceleration(trace, wrap):
    def channel(name, time):
        header = f"UNCORRECTED ACCELEROGRAM DATA\nCHAN  1: {name}  (STA CHN: 1)\nNO. OF POINTS =  198\n"
        header += "UNITS OF UNCOR ACCEL ARE SEC AND G/10.     MAX  =  0.25 G, AT  0.5 SEC\n"
        header += wrap(np.arange(100), "5d", 16) + wrap(np.arange(50.0), "10.3f", 8)
        return header + wrap(np.column_stack([time, trace(2.5)])[:198].ravel(), "7.3f", 10) + "/&  END OF DATA\n"

    found = read(channel("L", TIME) + "\0" * 50 + channel("V", TIME + 99.5))  # from 100 s the columns touch
    assert [(c.npts, c.dt_s, c.vertical, c.uncorrected) for c in found] == [
        (198, 0.005, v, True) for v in (False, True)
    ]
    np.testing.assert_allclose(found[1].acceleration_g, trace()[:198], atol=1e-4)
    with pytest.raises(NotARecord, match="uneven"):
        read(channel("L", TIME**1.1))


def test_unsupported_formats_are_called_so(trace, wrap):
    numbers = wrap(np.arange(2000, 2040), "8d", 10) + wrap(trace(400), "8.1f", 10)
    for data, kind in [
        ("Corrected accelerogram 1 GNS Science\nSite ABC\nComponent Up\n" + numbers, "GeoNet"),
        ("* VOL1DS FILE: 1/01\nNO. OF POINTS = 200\n" + numbers, "BHRC"),
        ("A title\n" + numbers, "a header of numbers"),
        (("Station A\n" + rows(trace())) * 2, "several blocks"),
        (b"000001D ABC    HNZXX\x07\xe4\x00\x01" + bytes(range(256)), "miniSEED"),
        (bytes(range(256)), "a binary file"),
        (b"\xd0\xcf\x11\xe0" + bytes(600), "an old"),
    ]:
        with pytest.raises(NotARecord, match=rf"unsupported format \({kind}.*PEER AT2.*COSMOS"):
            read(data, unit="gal", dt_s=0.02)


def test_headings_that_are_not_understood_are_quoted(trace):
    with pytest.raises(InputError, match=r'cannot understand the unit in the heading "NS \(counts\)"'):
        read("Time (s),NS (counts)\n" + rows(TIME, trace(), separator=","))
    (channel,) = read("Time (min),Acc (g)\n" + rows(TIME, trace(), separator=","))
    assert '"Time (min)"' in channel.warnings[0]


def test_a_channel_with_a_damaged_header_is_not_dropped():
    text = (Path(__file__).parent / "samples/uncorrected.RAW").read_text()
    with pytest.raises(InputError, match="channel 1: the header is damaged"):
        read(text.replace("POINTS OF", "POINTS", 1))
    assert len(read(text.replace("EARTHQUAKE", "EARTHQUAKE\0\0"))) == 3
