"""Limit states written as text. The text is parsed as mathematics by the grammar below and is never run as Python.

sum     = product {("+" | "-") product}
product = signed {("*" | "/") signed}
signed  = ("+" | "-") signed | atom [("**" | "^") signed]
atom    = number | name | name "(" sum {"," sum} ")" | "(" sum ")"
"""

import difflib
import math
import re
from collections.abc import Callable, Sequence
from functools import reduce
from typing import Any, NoReturn

import numpy as np
from numpy.typing import ArrayLike, NDArray

from spanrisk.errors import InputError

__all__ = ["Formula"]

MAX_CHARACTERS = 20_000
MAX_DEPTH = 64

Node = Callable[[NDArray[np.float64]], Any]  # Its argument has one row for each variable.

_CONSTANTS = {"pi": math.pi}
_UNARY = {
    **{name: getattr(np, name) for name in ("sqrt", "exp", "log", "log10", "log2", "abs", "sign")},
    **{name: getattr(np, name) for name in ("sin", "cos", "tan", "sinh", "cosh", "tanh")},
    **{prefix + name: getattr(np, "arc" + name) for name in ("sin", "cos", "tan") for prefix in ("a", "arc")},
    "ln": np.log,
}
_BINARY = {"atan2": np.arctan2}
_VARIADIC = {"min": np.minimum, "max": np.maximum}  # Both functions propagate NaN.
_OPERATORS = {"+": np.add, "-": np.subtract, "*": np.multiply, "/": np.divide}
_NAME = r"[^\W\d]\w*"
_TOKEN = re.compile(rf"(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?)|(?P<name>{_NAME})|\*\*|\S")
# This maps the characters that a word processor or a Chinese keyboard produces to their ASCII equivalents.
_TYPOGRAPHY = str.maketrans(
    {"\N{MINUS SIGN}": "-", "\N{EN DASH}": "-", "\N{MULTIPLICATION SIGN}": "*", "\N{MIDDLE DOT}": "*"}
    | {chr(code + 0xFEE0): chr(code) for code in range(0x21, 0x7F)}
)


class Formula:
    """A parsed formula of named variables.

    Call it with points of shape (..., variables) to get values of shape (...). All arithmetic is in floating point, so
    a power cannot grow without bound. An undefined result is NaN.

    Args:
        text: The formula, such as "R - S".
        names: The names of the variables, in the order of the columns of the points.

    Raises:
        InputError: If a name is not allowed, or the text is too long or does not follow the grammar.
    """

    def __init__(self, text: str, names: Sequence[str]) -> None:
        if len(text) > MAX_CHARACTERS:
            raise InputError(f"the formula has {len(text):,} characters; the limit is {MAX_CHARACTERS:,}")
        for name in names:
            if not re.fullmatch(_NAME, name) or name in _CONSTANTS:
                raise InputError(
                    f"{name[:40]!r} cannot name a variable: use a letter, then letters, digits or _, and not pi"
                )
        parser = _Parser(text.translate(_TYPOGRAPHY), [name.translate(_TYPOGRAPHY) for name in names])
        self._root = parser.parse()
        self.text = text
        self.unused = tuple(name for index, name in enumerate(names) if index not in parser.used)

    def __call__(self, points: ArrayLike) -> NDArray[np.float64]:
        x = np.asarray(points, dtype=float)
        with np.errstate(all="ignore"):
            return self._root(np.moveaxis(x, -1, 0)) + np.zeros(x.shape[:-1])


class _Parser:
    """A recursive-descent parser for the grammar in this module's docstring."""

    def __init__(self, text: str, names: list[str]) -> None:
        self.text, self.names = text, names
        self.tokens = list(_TOKEN.finditer(text))
        self.position = self.depth = 0
        self.used: set[int] = set()

    def parse(self) -> Node:
        if not self.tokens:
            raise InputError("the formula is empty; write one such as R - S")
        root = self._sum()
        if self._peek():
            self._unexpected("an operator such as *")
        return root

    def _peek(self) -> str:
        return self.tokens[self.position].group() if self.position < len(self.tokens) else ""

    def _take(self, *options: str) -> str:
        """Consume and return the next token if it is one of `options`. Otherwise return an empty string."""
        if (token := self._peek()) not in options:
            return ""
        self.position += 1
        return token

    def _refuse(self, problem: str, position: int) -> NoReturn:
        start = self.tokens[position].start() if position < len(self.tokens) else len(self.text)
        excerpt = " ".join(self.text[max(start - 15, 0) : start + 15].split())
        raise InputError(f"at character {start + 1} of the formula (near {excerpt!r}): {problem}")

    def _unexpected(self, wanted: str) -> NoReturn:
        token = self._peek()
        if token in ("<", ">", "="):
            self._refuse("write only the margin, such as R - S; failure is where it is below 0", self.position)
        self._refuse(f"expected {wanted}, found {repr(token[:40]) if token else 'the end'}", self.position)

    def _chain(self, operand: Callable[[], Node], *operators: str) -> Node:
        """Parse operands that are joined from left to right. A loop avoids deep recursion in a long sum."""
        first, rest = operand(), []
        while operator := self._take(*operators):
            rest.append((_OPERATORS[operator], operand()))
        return (lambda x: reduce(lambda value, step: step[0](value, step[1](x)), rest, first(x))) if rest else first

    def _sum(self) -> Node:
        return self._chain(lambda: self._chain(self._signed, "*", "/"), "+", "-")

    def _signed(self) -> Node:
        self.depth += 1
        if self.depth > MAX_DEPTH:
            self._refuse(
                f"it is nested more than {MAX_DEPTH} deep; min and max take any number of terms", self.position
            )
        if sign := self._take("+", "-"):
            node = _apply(np.negative if sign == "-" else np.positive, self._signed())
        else:
            node = self._atom()
            if self._take("**", "^"):
                node = _apply(np.power, node, self._signed())
        self.depth -= 1
        return node

    def _close(self, node: Node) -> Node:
        if not self._take(")"):
            self._unexpected("an operator or ')'")
        return node

    def _atom(self) -> Node:
        if self._take("("):
            return self._close(self._sum())
        here, word = self.position, self._peek()
        if not word or (kind := self.tokens[here].lastgroup) is None:
            self._unexpected("a number, a variable or '('")
        self.position += 1
        if kind == "name" and self._take("("):
            return self._close(self._call(word, here))
        if kind == "name" and word in self.names:
            index = self.names.index(word)
            self.used.add(index)
            return lambda x: x[index]
        if kind == "name" and word not in _CONSTANTS:
            close = [name for name in self.names if name.lower() == word.lower()]
            close += difflib.get_close_matches(word[:100], self.names, n=1)
            cure = f"did you mean {close[0]!r}?" if close else "add it under variables"
            self._refuse(f"{word[:40]!r} is not a variable; {cure}", here)
        value = _CONSTANTS[word] if kind == "name" else float(word)
        if math.isinf(value):
            self._refuse("the number is too large", here)
        return lambda x: value

    def _call(self, word: str, here: int) -> Node:
        name, functions = word.lower(), _UNARY | _BINARY | _VARIADIC
        if name not in functions:
            cure = "put * before the bracket" if word in self.names else f"use {', '.join(sorted(functions))}"
            self._refuse(f"{word[:40]!r} is not a function; {cure}", here)
        terms = [self._sum()]
        while self._take(","):
            terms.append(self._sum())
        if name in _VARIADIC:
            return lambda x: reduce(_VARIADIC[name], (term(x) for term in terms))
        if len(terms) != (wanted := 1 if name in _UNARY else 2):
            self._refuse(f"{name} takes {'one term' if wanted == 1 else 'two terms'}, not {len(terms)}", here)
        return _apply(functions[name], *terms)


def _apply(function: Callable[..., Any], *operands: Node) -> Node:
    return lambda x: function(*[operand(x) for operand in operands])
