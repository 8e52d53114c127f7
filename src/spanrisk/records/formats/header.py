"""Read the time step or sampling rate, sample count, unit, quantity and direction from a file's free text.

A method returns a value if the lines agree on one. It also quotes the unclear lines: those that seem to state the
value, but are not understood or disagree. The patterns are written for text that comes from `with_symbols`.
"""

import math
import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import TypeVar

from spanrisk.inputs.units import unit_named, with_symbols
from spanrisk.records.channel import STEP_RANGE_S
from spanrisk.records.formats.refusals import OTHER_QUANTITY
from spanrisk.records.formats.units import FACTOR, OTHER_UNIT, find_unit, in_g, unit_matches
from spanrisk.records.names import is_component, is_direction, is_vertical

T = TypeVar("T")
MAX_LINE = 300
VALUE = r"(?<![\d.])(?:\d+[.,]?\d*|\.\d+)(?:e[-+]?\d+)?"
# This matches the text between a label and its value. C1-C6 are UNAM's channels.
LINK = (
    r"(?:[ =:,;/_.\"'()\[\]|-]|of|is|are|at|in|the|data|values|record|between|points|samples?|muestras|de muestreo"
    r"|de los datos|c\d+-c\d+|seconds?|se[cg]s?|msec|m?s|k?hz|sps|毫?秒|为|是){0,30}?"
)


def _words(latin: str, other: str = "") -> str:
    return rf"(?:(?<![a-z])(?:{latin})(?![a-z]){'|' if other else ''}{other})"


STEP = _words(
    r"d_?t|[δ∆]t|delta[ _-]?t|(?:time|sampl[a-z]+)[ _-]?(?:step|interval|increment|period|spacing)s?|sampling time"
    r"|intervalo(?: de tiempo)?|equally[ -]spaced|time[ _-]?inc|zeitschritt|pas de temps|.rnekleme aral.{3}",
    "步[长長距]|[间間]隔|时间(?:步|增量)|采样周期|刻み",
)
RATE = _words(
    r"samp(?:l[a-z]+)?[ _-]?(?:rate|freq[a-z]*)|sampl(?:ing|ed)|(?<!\d)(?<!\d )samples/s"
    r"|(?:vel[a-z.]*|frec[a-z.]*|tasa) de muestreo|(?<!\d)(?<!\d )sps",
    "[采採取][样樣](?:[频頻]?率)|サンプリング周波数",
)
LOOSE_STEP = _words(r"step(?:[ _]?size)?|intervals?|spacing|increment|delta|pass?o|(?:points|samples) at(?= 0?\.)")
LOOSE_RATE = _words("fs|rate")
AFTER_LABEL = re.compile(
    rf"(?:(?P<step>{STEP}|{LOOSE_STEP})|{RATE}|{LOOSE_RATE})(?P<link>{LINK})(?P<value>{VALUE})"
    rf"(?P<others>(?:/{VALUE})*) ?(?P<unit>[a-z]+|毫?秒)?"
)
BEFORE_LABEL = re.compile(
    rf"({VALUE}) ?(?:(sps|(?:samples?|pts|points|muestras) ?/ ?s|hz sampl)"
    r"|(m?s)(?:ec[a-z]*)?\.? (?:time )?(?:interval|step|spacing))"
)
SEEMS_STEP = re.compile(
    rf"{STEP}|{RATE}|(?:{LOOSE_STEP}|{LOOSE_RATE}|^\W*freq[a-z]*\W*(?:hz)?\W*) ?[=:]|^\W*\d+ ?hz\W*$"
    r"|^\W*(?:\w+ ?= ?)?0?\.0\d+ ?s(?:ec)?\W*$"
    r"|[采採取][样樣](?!点)|muestreo|サンプリング|abtast|chantillonnage|campionamento|/ ?s(?:ec)? sampl"
)
COUNT = re.compile(
    _words(r"npts|(?:number|no\.?) of (?:data )?(?:points|samples|data)|total de muestras", "(?<![行t])[点點][数數]")
    + rf"{LINK}(\d{{2,9}})(?![.\d])"
)
UNIT_WORD = _words(
    r"(?:amplitude|data|acc[a-z]*)?units?|unidad(?:es)?|unit[eé]s?|einheit|birim|единиц[аы]", "[单單単]位"
)
ACCELERATION_WORD = _words(r"acc|accel|acc?eleraci[oó]n|acceleration?s?|ivme", "加速度")
NOT_SAMPLES = re.compile(
    _words(
        r"pg[avd]|peak|max[a-z]*|min|rms|initial|range|full scale|threshold|trigger|sensitivity|resolution|shear|wave"
        r"|vs30|rupture|muestreo|original|converted from",
        "峰值|最大|波速|量程",
    )
    + "|amplitudemax"
)
PEAK = re.compile(_words(r"pga|peak|max[a-z]*|a_?max", "峰值|最大"))
# The older files of Türkiye's AFAD name their unit only in the line of peaks.
AFAD_TITLE = re.compile(r"strong ground motion records of t.{1,2}rk")
SCALE = re.compile(rf"(?:scal(?:e|ing)[ _]?factor|multipl[a-z]+ by|比例系数|放大系数){LINK}({VALUE})")
DIRECTION_WORD = _words(
    r"comp(?:onent|onente)?s?|dir(?:ection)?s?|orienta[ct]i[oó]n|chan(?:nel)?s?|stream|columns?|data ?sequence",
    "方向|分量|成分",
)
DIRECTION_IN_PROSE = re.compile(
    _words(
        r"vert|vertical(?! array| datum)|horizontal|u-?d|up-down|n-?s|e-?w|north-south|east-west|[bh][hn][enz]",
        "竖向|竖直|垂直|水平|东西|南北",
    )
)


@dataclass(frozen=True)
class Line:
    number: int
    text: str

    @property
    def quoted(self) -> str:
        shown = "".join(c if c.isprintable() else " " for c in self.text.strip()[:120])
        return f'line {self.number}, "{shown}"'


class Header:
    """The lines of a file that are not its samples."""

    def __init__(self, lines: Iterable[Line]) -> None:
        self.lines = [(line, text) for line in lines if (text := with_symbols(line.text[:MAX_LINE]).strip(' ,;"'))]
        self.text = "\n".join(text for _, text in self.lines)

    @classmethod
    def of(cls, text: str, first_line: int = 1) -> "Header":
        return cls(Line(number, line) for number, line in enumerate(text.split("\n"), start=first_line))

    def step(self) -> tuple[float | None, list[str]]:
        return self._agreed(_steps, lambda a, b: math.isclose(a, b, rel_tol=0.01))

    def unit(self) -> tuple[str | None, list[str]]:
        """Return the unit of the samples, or None, and the unclear lines.

        If no line gives the samples' unit, a line that gives the unit of something else, such as a peak, is unclear.
        """
        unit, unclear_lines = self._agreed(_units, lambda a, b: math.isclose(in_g(a) or 0, in_g(b) or 0))
        if unit is None and AFAD_TITLE.search(self.text):
            unit = next((found for _, text in self.lines if PEAK.search(text) and (found := find_unit(text))), None)
        hints = [line.quoted for line, text in self.lines if any(in_g(m[0]) != 1 for m in unit_matches(text))]
        return unit, unclear_lines if unit or unclear_lines else hints[:1]

    def stated_steps(self) -> list[tuple[Line, float]]:
        """Return every time step that a line states, in seconds, even if the lines disagree."""
        return [(line, step) for line, text in self.lines for step in _steps(text) if step]

    def stated_units(self) -> list[tuple[Line, str]]:
        """Return every unit that a line gives to the samples, even if the lines disagree."""
        return [(line, unit) for line, text in self.lines for unit in _units(text) if unit]

    def stated_peaks(self) -> list[tuple[Line, float, str]]:
        """Return the size and the unit of every peak acceleration that a line states."""
        return [(line, *peak) for line, text in self.lines if PEAK.search(text) for peak in _peaks(text)]

    def count(self) -> tuple[int, Line] | None:
        for line, text in self.lines:
            if match := COUNT.search(text):
                return int(match[1]), line
            if size := count_and_step(text):
                return size[0], line
        return None

    def other_quantity(self) -> tuple[str, Line, bool] | None:
        """Return the quantity (velocity or displacement) that the header names, or None if it names neither.

        The result also holds the line that names it, and whether that line is a plain statement of the quantity.
        """
        found = []
        for line, text in self.lines:
            unit = re.match(rf"\W*(?:the |in )?{UNIT_WORD}{LINK}{OTHER_UNIT.pattern}\W*$", text)
            match = OTHER_QUANTITY.search(text)
            if unit and (unit[2] or unit[1] != "in"):
                found.append(("velocity" if unit[2] else "displacement", line, True))
            elif match and not match[3] and not NOT_SAMPLES.search(text) and not unit_matches(text):
                before = text[: match.start()]
                if not re.search(ACCELERATION_WORD, before):
                    key = r"(?:ground |(?:data ?_?)?(?:type|quantity|y-axis|类型)\W+)?"
                    found.append((match[0], line, re.fullmatch(rf"\W*{key}", before) is not None))
        return max(found, key=lambda item: item[2], default=None)

    def directions(self, count: int) -> tuple[list[str], list[str]]:
        """Return the components of `count` columns, and the unclear lines.

        The components come from a line such as `Component: UP` or `DataSequence: Time U(+); N(+)`.
        """
        unclear_lines = []
        for line, text in reversed(self.lines):
            if len(names := re.findall(r"[^ ,;#]+", text.upper())) == count and all(map(is_direction, names)):
                return names, []
            if label := re.search(rf"{DIRECTION_WORD}(?:[^=:]{{0,30}}[=:]|\.? (?=\S+$))", text):
                value = re.sub(
                    r"\(\+\)|(?<![a-z])(?:time|t(?=\W.*\w)|deg[a-z]*)(?![a-z])|时间", " ", text[label.end() :]
                )
                words = re.findall(r"[^ ,;/|\"]+", re.sub(r"\((?!-\)).*?\)", " ", value))
                names = [word for word in words if is_direction(word) or (count == 1 and _is_azimuth(word))]
                if len(names) == count:
                    return [name.upper() for name in names], []
                if label[0][-1] in "=:" and not re.fullmatch(r"[\d\W]*", value) and "column" not in label[0]:
                    unclear_lines.append(line.quoted)
        return [], unclear_lines

    def direction_in_prose(self) -> tuple[str, Line] | None:
        """Return the direction in a title such as `El Centro 1940, vertical`, and the line of that title.

        The result is None if the text names no direction, or names both a vertical and a horizontal one.
        """
        found = [(m[0].upper(), line) for line, text in self.lines for m in DIRECTION_IN_PROSE.finditer(text)]
        return found[-1] if len({is_vertical(name) for name, _ in found}) == 1 else None

    @property
    def uncorrected(self) -> bool:
        return re.search(r"uncorrected|unprocessed|未校正|no corregid", self.text) is not None

    def _agreed(
        self, read: Callable[[str], Iterator[T | None]], same: Callable[[T, T], bool]
    ) -> tuple[T | None, list[str]]:
        """Return the value on which all lines agree, or None, and the unclear lines.

        `read` yields each value in a line, and None for a statement that it cannot understand.
        """
        found = [(line.quoted, value) for line, text in self.lines for value in read(text)]
        values = [value for _, value in found if value is not None]
        agreed = bool(values) and all(same(values[0], value) for value in values)
        unclear_lines = dict.fromkeys(line for line, value in found if value is None or not agreed)
        return values[0] if agreed else None, list(unclear_lines)


def count_and_step(text: str) -> tuple[int, float] | None:
    """Return the sample count and the time step from a line of only these two numbers, or else None.

    They may be in either order, as DEEPSOIL and eqsig write them.
    """
    for pattern in (r"(?P<n>\d{2,9})[ ,;]+(?P<dt>{})", r"(?P<dt>{})[ ,;]+(?P<n>\d{2,9})"):
        match = re.fullmatch(rf"[#% ]*{pattern.replace('{}', VALUE)}", text)
        if match and _is_step(step := _number(match["dt"])):
            return int(match["n"]), step
    return None


def _number(text: str) -> float:
    return float(text.replace(",", "."))


def _is_step(value: float) -> bool:
    return STEP_RANGE_S[0] <= value <= STEP_RANGE_S[1]


def _is_azimuth(word: str) -> bool:
    return is_component(word) and (word == "0" or len(word) > 1)


def _is_blank_field(text: str) -> bool:
    return text.endswith((":", "="))


def _steps(text: str) -> Iterator[float | None]:
    steps = [size[1]] if (size := count_and_step(text)) else []
    for match in AFTER_LABEL.finditer(text):
        value, others = _number(match["value"]), [_number(other) for other in match["others"].split("/")[1:]]
        if value == 1 and len(others) == 1 and others[0]:
            value /= others.pop()
        if value and all(other == value for other in others):
            steps.append(_seconds(value, f"{match['link']} {match['unit'] or ''}", is_step=bool(match["step"])))
    for match in BEFORE_LABEL.finditer(text):
        if value := _number(match[1]):
            steps.append(_seconds(value, match[3] or "hz", is_step=False))
    if steps := [step for step in steps if _is_step(step)]:
        yield from steps
    elif SEEMS_STEP.search(text) and not _is_blank_field(text) and re.search(r"[\d=:]", text):
        yield None


def _seconds(value: float, unit: str, *, is_step: bool) -> float:
    """Return the time step in seconds. The unit overrides the label, as people write `sampling rate: 0.01 s`."""
    if re.search(r"hz|sps|(?:samples?|muestras|points) ?/", unit):
        return 1 / (value * (1000 if "khz" in unit else 1))
    if re.search(_words("ms|msec|millisec[a-z]*", "毫秒"), unit):
        return value / 1000
    return value if is_step or re.search(_words("s|se[cg]s?|seconds?", "秒"), unit) else 1 / value


def _units(text: str) -> Iterator[str | None]:
    units = [unit for match in unit_matches(text) if (unit := _unit_of_samples(text, match))]
    yield from units
    if (scale := SCALE.search(text)) and _number(scale[1]) != 1:
        yield None
    if units or _is_blank_field(text):
        return
    if label := re.search(UNIT_WORD, text):
        of_time = re.search(r"(?:time|时间)\W*$", text[: label.start()])
        if (
            not of_time
            and not OTHER_QUANTITY.search(text[: label.start()])
            and not NOT_SAMPLES.search(text[: label.start()])
        ):
            yield None
    elif (value := re.search(rf"{ACCELERATION_WORD}\.? ?(?:[(\[]([^)\]]+)|[=:] ?(\D.*))", text)) and not (
        NOT_SAMPLES.search(text) or is_component(value[1] or value[2])
    ):
        yield None


def _peaks(text: str) -> Iterator[tuple[float, str]]:
    """Yield the number before each unit, as in `0.3 g`, or else the numbers after it, as in `(gal): 12.1 9.8`."""
    for match in unit_matches(text):
        before = re.search(rf"(?<![a-z])({VALUE}) ?[(\[]?$", text[: match.start()])
        values = [before[1]] if before else re.findall(rf"(?<![a-z]){VALUE}", text[match.end() :])
        yield from ((_number(value), match[0]) for value in values)


def _unit_of_samples(text: str, match: re.Match[str]) -> str | None:
    """Return the matched unit if it applies to the samples, and None if it may be that of a peak or one number."""
    clause, after = re.split(r"[,;] (?=.*[a-z]{3})|;", text[: match.start()])[-1], text[match.end() :]
    label = re.search(rf"(?:{UNIT_WORD}|{ACCELERATION_WORD}\.? ?[(\[]){LINK}(?:({FACTOR}) ?[*x]? ?)?$", clause)
    own_label = label and re.search(r"\d", clause[: label.start()])  # An example is "peak 0.3 unit: g".
    if (NOT_SAMPLES.search(clause) and not own_label) or re.match(r"[)\]]? ?(?:[*x\u00d7/]|[=:] ?/?-?\.?) ?\d", after):
        return None
    if label and label[1]:
        return f"{label[1]} {match[0]}" if float(label[1]) else None
    if re.search(r"(?<![a-z\d])[x\u00d7]?[\d.]+\)? ?[*x]? ?$", clause):
        return None
    named = re.search(f"{UNIT_WORD}|{ACCELERATION_WORD}", clause)
    alone = re.search(r"(?:^\W*|[(\[]|(?<![a-z])in )$", clause) and not re.match(r"\.? ?[a-z]", after)
    clear = named or ((alone or unit_named(match[0]) not in ("g", "mg")) and not re.match(r"[)\]]? ?[=:]", after))
    return match[0] if clear else None
