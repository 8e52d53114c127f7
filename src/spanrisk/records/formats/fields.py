"""Functions that all formats use to read header fields, blocks of numbers and columns of time."""

import math
import re
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from spanrisk.errors import InputError
from spanrisk.records.channel import check_size

NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?"
HEADER_CHARACTERS = 8000
TIME = re.compile(r"(?i)(t|times?|sec(onds?)?|s|zeit|temps|tiempo|tempo)(?![a-z])|[时時][间間刻]")
ACCELERATION = re.compile(r"(?i)(?<![a-z])(acc|acel)|加速度")
TEXT_LINE = re.compile(r"(?im)^(?![ \t]*(?:[-+]?(?:\.?\d|nan\b|inf\b)|$))")
NUMBER_LINE = re.compile(r"(?m)^[ \t]*[-+]?\.?\d[-+.\deEdD \t]*$")
MAX_FOOTER_NUMBER_LINES = 2


def field(pattern: str, text: str) -> str:
    """Return the first group of a pattern in a header, with single spaces, or "". Letter case is ignored."""
    match = re.search(pattern, text, re.IGNORECASE | re.MULTILINE)
    return " ".join(match[1].split()) if match else ""


def number_field(pattern: str, text: str, what: str, where: str) -> float:
    """Return a number that the header must hold. `#` in the pattern marks the place of the number."""
    value = field(pattern.replace("#", f"({NUMBER})"), text)
    if not value or not math.isfinite(float(value)):
        raise InputError(f"{where}: the header gives no {what}", "the file is truncated or damaged")
    return float(value)


def line_end(text: str, position: int) -> int:
    """Return the position at which the line after `position` starts."""
    return text.find("\n", position) + 1 or len(text)


def fixed_fields(block: str, width: int) -> list[str]:
    return [line[i : i + width] for line in map(str.rstrip, block.split("\n")) for i in range(0, len(line), width)]


def samples(
    text: str, span: tuple[int, int], npts: int, dt_s: float, where: str, *, width: int | None = None
) -> NDArray[np.float64]:
    """Return the `npts` numbers in a span of the text, which may end in a footer.

    Two numbers need no space between them if the second has a sign, or if the field `width` is known.
    """
    check_size(where, npts, dt_s)
    block, first_line = text[span[0] : span[1]], text.count("\n", 0, span[0]) + 1
    cells, values = _numbers(block, npts, width)
    if values is None and (footer := TEXT_LINE.search(block)):
        body = block[: footer.start()]
        cells, values = _numbers(body, npts, width)
        more = len(NUMBER_LINE.findall(block, footer.start())) > MAX_FOOTER_NUMBER_LINES
        if more and values is not None and len(values) >= npts:
            line = first_line + body.count("\n")
            raise InputError(
                f"{where}, line {line}: more data follow the record", "save each part as a file of its own"
            )
        block, values = (block, None) if more else (body, values)
    if values is None or not np.isfinite(values).all():
        raise _bad_value(block, first_line, width, where)
    if len(values) < npts:
        raise InputError(
            f"{where}: the file is truncated, with {len(values)} of the {npts} samples its header states",
            "download it again",
        )
    last_line = len(_separated(block.rstrip().rpartition("\n")[2]).split())
    # Some extra values are allowed, because old programs fill the last line or add zeros.
    if values[npts:].any() and len(values) - npts >= last_line:
        raise InputError(f"{where}: holds {len(values)} samples, but its header states {npts}", "mend that count")
    check_last_number(cells, block, where)
    return values[:npts]


def check_last_number(cells: list[str], text: str, where: str) -> None:
    """Raise InputError if the file is cut inside its last number.

    For example, 0.5079E-04 without its exponent would be read as a spike of 0.5079.
    """
    if text[-1:].isspace() or len(cells) < 9:
        return
    tails = [cell.partition(".")[2].lower() for cell in cells[-9:]]
    *before, last = tails
    uniform = all("e" in tail and len(tail) == len(before[0]) for tail in before)
    if uniform and len(last) < len(before[0]) and not re.search(r"e[-+]\d\d", last) and cells[-1].strip("0.-"):
        raise InputError(f"{where}: the file is truncated inside its last number, {cells[-1]}", "download it again")


def even_step(time: NDArray[np.float64], place: Callable[[int], str]) -> float:
    """Return the step of a time column, allowing for the rounding of its last printed digit.

    Raises InputError if the step is uneven. `place` names a sample in that message.
    """
    step = (time[-1] - time[0]) / (len(time) - 1)
    digit = next((10.0**-k for k in range(9) if np.abs(time - time.round(k)).max() < 1e-10), 0.0)
    allowed = min(0.01 * step + (digit if digit < 0.45 * step else 0) + 1e-5 * np.abs(time).max(), 0.45 * step)
    steps = np.diff(time)
    if max(np.abs(steps - step).max(), np.abs(time - time[0] - step * np.arange(len(time))).max()) > allowed:
        usual = np.median(steps)
        worst = int(np.abs(steps - usual).argmax())
        raise InputError(
            f"{place(worst + 1)}: the time step is uneven, {steps[worst]:.6g} s here and {usual:.6g} s elsewhere",
            "resample the record at one step, or print its times with more digits",
        )
    return float(f"{step:.6g}")


def _numbers(block: str, npts: int, width: int | None) -> tuple[list[str], NDArray[np.float64] | None]:
    cells = block.split()
    values = _floats(cells)
    if values is None:
        cells = _separated(block).split()
        values = _floats(cells)
    if width and (values is None or len(values) < npts) and (fixed := _floats(fixed_fields(block, width))) is not None:
        values = fixed
    return cells, values


def _separated(block: str) -> str:
    # Fortran writes exponents as in 1.5D-3 and 1.5-103.
    block = re.sub(r"(\.\d+)(?:[dD]|(?=-\d{3}(?![\d.])))", r"\1E", block)
    return re.sub(r"(?<=[\d.])(?=[-+])", " ", block)


def _floats(cells: list[str]) -> NDArray[np.float64] | None:
    try:
        return np.array(cells, dtype=float)
    except ValueError:
        return None


def _bad_value(block: str, first_line: int, width: int | None, where: str) -> InputError:
    def finite(cells: list[str]) -> bool:
        values = _floats(cells)
        return values is not None and bool(np.isfinite(values).all())

    lines = block.rstrip().split("\n")
    for number, line in enumerate(lines):
        cells = _separated(line).split()
        if not finite(cells) and not (width and finite(fixed_fields(line, width))):
            cell = next(cell for cell in cells if not finite([cell]))
            cut = number == len(lines) - 1 and re.fullmatch(r"[-+.\deE]+", cell)
            cause = "the file is truncated" if cut else "NaN or text cannot be analysed"
            return InputError(
                f"{where}, line {first_line + number}: {cell[:30]!r} is not a number", f"{cause}: mend or replace it"
            )
    return InputError(f"{where}: the columns of numbers are out of line", "download the file again")
