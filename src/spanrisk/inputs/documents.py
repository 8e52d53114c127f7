"""Read YAML as plain data, without the unexpected conversions of YAML 1.1."""

import re
from itertools import chain, pairwise
from pathlib import Path
from typing import Any

import yaml

from spanrisk.errors import InputError
from spanrisk.inputs.numbers import parse_number
from spanrisk.inputs.punctuation import full_width_hint
from spanrisk.inputs.text import MEGABYTE, check_readable, read_text

MAX_VALUES = 200_000  # Values are counted after aliases are expanded.
MAX_DEPTH = 30
TAG = "tag:yaml.org,2002:"
INTEGER = re.compile(r"[-+]?[0-9]{1,30}$")
FLOAT = re.compile(r"([-+]?([0-9]+[.,]?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?|[-+]?\.(inf|Inf|INF)|\.(nan|NaN|NAN))$")
# This matches a key with its value, or numbers, typed with full-width marks on a Chinese keyboard. YAML accepts them as
# one piece of text.
MISTYPED = re.compile(
    r"[A-Za-z_][A-Za-z0-9_]*\uff1a[ -~\uff0c\uff1a]*|[-+0-9. \u3001\u3002\uff0c-\uff0e\u2212\uff10-\uff19]+"
)
IN_BRACKETS = re.compile(r"[ -~]+([\uff0c\uff1a][ -~]+)+")


class _Loader(yaml.SafeLoader):
    """A YAML loader that reads 1e-3 and 0,5 as numbers and 010 as ten, and leaves dates and 1:30 as text."""

    depth = 0

    def compose_node(self, parent: Any, index: Any) -> Any:
        self.depth += 1
        if self.depth > MAX_DEPTH:
            raise yaml.MarkedYAMLError(problem=f"nested over {MAX_DEPTH} levels deep", problem_mark=self.get_mark())
        node = super().compose_node(parent, index)
        self.depth -= 1
        return node


def _float(loader: _Loader, node: yaml.ScalarNode) -> float:
    return parse_number(node.value, "") if "," in node.value else loader.construct_yaml_float(node)


_Loader.yaml_implicit_resolvers = {
    first: [(tag, form) for tag, form in resolvers if tag.removeprefix(TAG) in ("bool", "null", "merge")]
    for first, resolvers in yaml.SafeLoader.yaml_implicit_resolvers.items()
}
_Loader.add_implicit_resolver(TAG + "int", INTEGER, list("-+0123456789"))
_Loader.add_implicit_resolver(TAG + "float", FLOAT, list("-+0123456789."))
_Loader.add_constructor(TAG + "int", lambda _, node: int(node.value))
_Loader.add_constructor(TAG + "float", _float)


def read_yaml(path: str | Path, *, max_bytes: int = MEGABYTE) -> dict[str, Any]:
    """Return the mapping that a YAML or JSON file holds.

    Args:
        path: The file.
        max_bytes: The largest allowed size of the file, in bytes.

    Returns:
        The mapping, which is empty if the file has only comments.

    Raises:
        InputError: If the file cannot be read, is too large, is not a valid mapping, or gives a key twice.
    """
    text = read_text(path, max_bytes=max_bytes)
    text = re.sub(
        r"(?m)(^|(?<=[:-]))[ \xa0\u3000]+", lambda gap: gap[0].replace("\xa0", " ").replace("\u3000", "  "), text
    )
    text = re.sub(r"(?m)(?<=:)\t+|(?<![ \t])[ \t]+$", lambda gap: gap[0].replace("\t", " "), text)
    if text.lstrip().startswith("{"):  # JSON may be indented with tabs, which YAML refuses.
        text = text.replace("\t", " ")
    _check_bar_sizes(text, str(path))
    try:
        loader = _Loader(text)
        root = loader.get_single_node()
        if root is None:
            return {}
        if not isinstance(root, yaml.MappingNode):
            raise InputError(f"{path}: expected lines of the form `key: value`{_hint(text)}")
        _check(root, str(path))
        return loader.construct_document(root)
    except yaml.MarkedYAMLError as error:
        line = error.problem_mark.line if error.problem_mark else 0
        near = "\n".join(text.split("\n")[max(line - 1, 0) : line + 1])
        cause = ", ".join(filter(None, (error.context, error.problem)))
        if suspects := _full_width_lines(text, error.context_mark.line if error.context_mark else 0, line):
            raise InputError(f"{path}, " + "\n  ".join(suspects)) from None
        raise InputError(f"{path}, line {line + 1}: not valid YAML ({cause}){_hint(near)}") from None
    except InputError:
        raise
    # The cause is a control character or a misused !!tag.
    except (yaml.YAMLError, ValueError, KeyError, TypeError) as error:
        raise InputError(f"{path}: not valid YAML ({str(error).splitlines()[0]})") from None


def _full_width_lines(text: str, first: int, last: int) -> list[str]:
    """Return a message for each line from `first` on that has full-width marks, up to 20 of them.

    The list is empty unless one of the lines that could not be read, from `first` to `last`, has such a mark.
    """
    lines = [re.sub(r"""(^|\s)#.*|"[^"]*"|'[^']*'""", "", line) for line in text.split("\n")]
    hints = {number: hint for number, line in enumerate(lines) if number >= first and (hint := full_width_hint(line))}
    if not hints or min(hints) > last:
        return []
    return [f"line {number + 1}: not valid YAML{hint}" for number, hint in hints.items()][:20]


def _hint(text: str) -> str:
    if "```" in text:
        return "; delete the lines with ```, which came with the pasted text"
    if "\t" in text:
        return "; indent with spaces, not tabs"
    if hint := full_width_hint(text):
        return hint
    if '"' in text and "\\" in text:
        return "; write a Windows path with forward slashes, or in single quotes"
    return "; check the indentation and the space after each colon, and start a title or a remark with #"


def _check(root: yaml.Node, path: str) -> None:
    pending = [root]
    mistyped: dict[int, str] = {}
    for _ in range(MAX_VALUES):
        if not pending:
            if mistyped:
                raise InputError(f"{path}, " + "\n  ".join(mistyped[line] for line in sorted(mistyped)[:20]))
            return
        node = pending.pop()
        where = f"{path}, line {node.start_mark.line + 1}"
        mistyped |= _mistyped(node)
        if isinstance(node, yaml.MappingNode):
            _check_keys(node, path)
            pending += [part for pair in node.value for part in pair]
        elif isinstance(node, yaml.SequenceNode):
            _check_commas(node, where)
            pending += node.value
        else:
            check_readable(node.value, where)
            if node.tag == TAG + "float" and "," in node.value:
                try:
                    parse_number(node.value, "")
                except ValueError as error:
                    raise InputError(f"{where}: {error}") from None
        if len(pending) > MAX_VALUES:
            break
    raise InputError(f"{path}: over the limit of {MAX_VALUES:,} values, counting those that aliases repeat")


def _check_bar_sizes(text: str, path: str) -> None:
    """Refuse a bar size without quotes. YAML takes #11 for a comment, which would leave the default size in place."""
    for number, line in enumerate(text.split("\n"), 1):
        if match := re.match(r"[^#]*diameter_mm[.\d]*:\s+\[?(#\d+)\b", line, re.IGNORECASE):
            raise InputError(f'{path}, line {number}: {match[1]} starts a comment; write it in quotes, as "{match[1]}"')


def _mistyped(node: yaml.Node) -> dict[int, str]:
    """Return a message, by line, for each entry of a list or mapping that a full-width mark has turned into text."""
    if not isinstance(node, yaml.CollectionNode):
        return {}
    found = {}
    for entry in node.value if isinstance(node, yaml.SequenceNode) else chain(*node.value):
        if isinstance(entry, yaml.ScalarNode) and not entry.style and (hint := full_width_hint(entry.value)):
            line = entry.start_mark.line + 1
            if MISTYPED.fullmatch(entry.value) or (node.flow_style and IN_BRACKETS.fullmatch(entry.value)):
                found[line] = f"line {line}: {entry.value!r:.60} is read as one piece of text{hint}"
    return found


def _check_keys(node: yaml.MappingNode, path: str) -> None:
    seen: dict[str, int] = {}
    for key, value in node.value:
        line = key.start_mark.line + 1
        if not isinstance(key, yaml.ScalarNode):
            raise InputError(f"{path}, line {line}: a key must be a name, not a list or a mapping")
        if node.flow_style and key.value.isdigit() and value.value == "":
            raise InputError(f"{path}, line {line}: a comma inside {{ }} ends a number; write decimals with a point")
        if key.value in seen:
            raise InputError(f"{path}, line {line}: {key.value} is already given on line {seen[key.value]}; keep one")
        seen[key.value] = line
        if key.tag != TAG + "merge":
            key.tag = TAG + "str"


def _check_commas(node: yaml.SequenceNode, where: str) -> None:
    """Refuse a list such as [0,1, 0,2]. YAML reads it as four whole numbers, which the user never means."""
    pairs = [(a, b) for a, b in pairwise(node.value) if a.tag == b.tag == TAG + "int"]
    tight = [(a, b) for a, b in pairs if b.start_mark.index - a.end_mark.index == 1]
    if node.flow_style and tight and (len(tight) < len(node.value) - 1 or re.match(r"0\d", tight[0][1].value)):
        a, b = tight[0]
        raise InputError(
            f"{where}: {a.value},{b.value} could be one number or two; "
            "write decimals with a point, and a space after each comma of a list"
        )
