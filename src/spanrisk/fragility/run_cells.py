"""Interpret the cells of a table of results, which hold a demand, a collapse or a failed run."""

import re
import unicodedata

import numpy as np
from numpy.typing import NDArray

from spanrisk.errors import InputError, NotANumber
from spanrisk.fragility.probit import Array
from spanrisk.hazard.measures import intensities
from spanrisk.inputs.headers import Block
from spanrisk.inputs.numbers import MISSING
from spanrisk.inputs.tables import column_key

COLLAPSED = re.compile(r"collapsed?|coll?|c|[-+]?inf(inity)?|∞|(dynamic )?instability|unstable|已?[倒坍垮]塌|失稳|落梁")
FAILED = re.compile(
    r"fail(ed|ure)?|unfinished|incomplete|aborted|crashed|timeout|timed out|未完成"
    r"|error|diverged?|nc|n\.c|(non|not?|un|did not)[- _]?converge(d|nce|nt)?"
    r"|[-/\u2013\u2014]+|#.+[!?]"
    r"|[不未]收敛|发散|失败"
)
YES = re.compile(r"1(\.0*)?|true|yes|y|[是√✓✔]")
NO = re.compile(r"0(\.0*)?|false|no|n|[否\u00d7✗✘]")
SURVIVED = re.compile(
    r"ok|converged|success|successful|finished|done|completed?|stable|survived"
    r"|(non?|not)[- _]?collapsed?|正常|收敛|完成|未倒塌"
)
# Under these headings, a yes means that the run collapsed, finished or failed. The heading `failed` is not among
# them, because it may be the bridge that failed.
FLAG_HEADINGS = {
    "collapsed": re.compile(r"collapsed?|unstable|倒塌"),
    "finished": re.compile(
        r"converged|convergence|finished|completed|done|success(ful)?|succeeded|valid|solved|收敛|完成|成功"
    ),
    "failed": re.compile(r"(non|not|un)_?(converged|finished)|diverged|crashed|aborted|[不未]收敛"),
}
STATUS_HEADING = re.compile(r"status|outcome|状态")
PLAIN_HEADING = re.compile(r"collapse|converge|倒塌|收敛|^(status|状态)$")
AROUND_A_FLAG = re.compile(r"^((is|has|did|run|analysis|solver)_|是否|计算|分析)+|_(flag|status|0_1|y_n)$")


def outcome(cell: str) -> float | None:
    """Return infinity for a word that means collapse, NaN for a blank or a word for no result, and otherwise None."""
    word = unicodedata.normalize("NFKC", cell).casefold().rstrip(".\u3002") or cell
    return np.inf if COLLAPSED.fullmatch(word) else np.nan if word in MISSING or FAILED.fullmatch(word) else None


def read_intensities(block: Block, column: int, beside: int, cells: list[str]) -> tuple[Array, str | None]:
    """Return the intensities in `cells`, with NaN for a blank, and their unit."""
    table = block.table(column, ["" if outcome(cell) is not None else cell for cell in cells], marks=[beside])
    values, unit = intensities(table, "the column", missing=True)
    table.require(~(values < 0), "the column", "must not be negative")
    return values, unit


def read_demands(block: Block, column: int, beside: int) -> tuple[Array, str | None]:
    cells = block.cells(column)
    words = [None if cell[-1:].isdigit() else outcome(cell) for cell in cells]
    table = block.table(column, [c if w is None else "" for c, w in zip(cells, words, strict=True)], marks=[beside])
    try:
        values, unit = table.quantities("the column", missing=True)
    except NotANumber as error:
        raise NotANumber(error.problem, "write a number, or collapse, or failed") from None
    return np.where([word == np.inf for word in words], np.inf, values), unit


def _meaning(heading: str) -> str | None:
    """Return a key of `FLAG_HEADINGS`, or "status" for a column of words, or None for any other column."""
    key = column_key(re.sub(r"\(.*\)", "", heading))
    bare = AROUND_A_FLAG.sub("", key)
    if STATUS_HEADING.fullmatch(bare) or re.fullmatch(r"(run|analysis|solver)_status", key):
        return "status"
    return next((meaning for meaning, pattern in FLAG_HEADINGS.items() if pattern.fullmatch(bare)), None)


def is_status(block: Block, column: int) -> bool:
    """Return True if a column says how each run ended. If its heading is ambiguous, its cells must confirm this."""
    heading = block.name(column)
    if _meaning(heading) is None:
        return False
    if PLAIN_HEADING.search(column_key(re.sub(r"\(.*\)", "", heading))):
        return not re.search(r"0 ?[=:] ?(yes|true|conv|coll)", heading, re.IGNORECASE)
    try:
        read_status(block, column)
    except InputError:
        return False
    return not re.search(r"\d ?[=:]", heading)  # A legend such as (0 = ok) may reverse the meaning.


def read_status(block: Block, column: int) -> tuple[NDArray[np.bool_], NDArray[np.bool_]]:
    """Return which runs a column marks as collapsed, and which as failed. An unknown heading marks collapses."""
    meaning = _meaning(block.name(column)) or "collapsed"
    collapsed, failed = np.zeros((2, len(block.rows)), dtype=bool)
    for row, cell in enumerate(block.cells(column)):
        word = cell.casefold()
        if meaning != "status" and (YES.fullmatch(word) or NO.fullmatch(word)):
            yes = bool(YES.fullmatch(word))
            collapsed[row] = yes and meaning == "collapsed"
            failed[row] = meaning == ("failed" if yes else "finished")
        elif not word or SURVIVED.fullmatch(word) or (meaning == "collapsed" and word in ("nc", "-")):
            continue
        elif (value := outcome(cell)) is not None:
            collapsed[row], failed[row] = np.isinf(value), np.isnan(value)
        else:
            raise InputError(
                f"{block.where}, line {block.rows[row][0]}, column {block.name(column)}: {cell[:40]!r} does not say "
                "whether the run collapsed; write ok, collapsed or failed, or give the column another heading"
            )
    return collapsed, failed
