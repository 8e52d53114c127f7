"""Find the direction of a file's component from the names of its folders, as in `H1/kobe.txt` and `V/kobe.txt`."""

import re
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, replace
from pathlib import PurePosixPath

from spanrisk.notes import Note
from spanrisk.records.channel import Channel
from spanrisk.records.names import (
    CHINESE_HORIZONTAL,
    CHINESE_VERTICAL,
    RIGHT_ANGLES,
    WORD,
    is_horizontal,
    is_vertical,
    split_name,
    stem,
)

DIRECTION = re.compile(
    rf"{CHINESE_VERTICAL}|{CHINESE_HORIZONTAL}|(?<![a-z0-9])(?:(?:horizontal|hori?z?|h)[ _-]?[12]|hori?z?|up-down"
    rf"|verti[ck]al[ei]?|d[uü][sş]ey|yatay|along|across|{WORD}|0|90|{'|'.join(RIGHT_ANGLES)})"
    r"(?:(?<=al)e?s)?(?![a-z0-9])"
)
OTHER_VERTICAL = re.compile(r"vert.*|d[uü][sş]ey")
# These words name a direction wherever they stand. Others have more meanings, as in "class E", "long" or "V2".
CLEAR = re.compile(r"(?:vert|hor).*|h[12]|u-?d|n-?s|e-?w|[^a-z\d]+|[xyz]方?向")
# These words add nothing to a direction, as in "Z component" or "3_vertical records".
FILLER = re.compile(
    r"comp(?:onent)?s?|dir(?:ection)?s?|axis|acc(?:el(?:eration)?)?s?|records?|waves?|ground|motions?|gms?|data|files"
    r"|分量|方向|加速度|时程|地震[波动]?|记录|波|[\W\d_]"
)
# These words show that the folder does not hold one direction, as in "without vertical" or "vertical array".
MIXED = re.compile(r"(?<![a-z])(?:with(?:out)?|no|non|not|and|incl[a-z]*|array)(?![a-z])|[含无带与和及&+]|台阵")
PAIRS = [
    set(pair.split())
    for pair in (
        *("x y", "n e", "l t", "ln tr", "fn fp", "sn sp", "north east", "north-south east-west", "along across"),
        *("long tran", "long trans", "longitudinal transverse", "hnn hne", "hn1 hn2", "bhn bhe", "bh1 bh2"),
    )
]
HEADER_ADVICE = "to set a plain file's direction, start it with a line such as: # component: H1"


@dataclass(frozen=True)
class FolderName:
    """The direction in a folder's name, and the rest of that name."""

    name: str
    direction: str
    rest: str

    @property
    def vertical(self) -> bool:
        return is_vertical(self.direction)

    @property
    def plainly_vertical(self) -> bool:
        """Return True for `V` or `Z component`, but not for `V2` or `zone V`."""
        return self.vertical and not self.direction[-1].isdigit() and not FILLER.sub("", self.rest)


class Folders:
    """The directions that folders give to a set of files, whose paths are relative to the folder `enclosing`."""

    def __init__(self, files: Iterable[str], enclosing: str = "") -> None:
        paths = {file: PurePosixPath(file) for file in files}
        self._enclosing = _read_name(enclosing)
        self._names = {
            folder: name for path in paths.values() for folder in path.parents if (name := _read_name(folder.name))
        }
        siblings = defaultdict(list)
        for folder, name in self._names.items():
            siblings[folder.parent, name.rest].append(name)
        self._accepted = {
            folder: name
            for folder, name in self._names.items()
            if _is_direction(name, siblings[folder.parent, name.rest])
        }
        self._directions_of_stem: dict[tuple[PurePosixPath, str], set[str]] = defaultdict(set)
        self._components: dict[tuple[PurePosixPath, str], set[str]] = defaultdict(set)
        for file, path in paths.items():
            nearest = self._nearest(file)
            self._directions_of_stem[self._stem_key(file)].add(nearest.direction if nearest else "")
            base, component = split_name(stem(file))
            self._components[path.parent, base].add(component)

    def without_direction(self, file: str) -> PurePosixPath:
        """Return a file's folder without the directions in it, which is the same for all components of a record."""
        folders = reversed(PurePosixPath(file).parents)
        return PurePosixPath(*(self._accepted[f].rest if f in self._accepted else f.name for f in folders))

    def apply(self, file: str, channels: list[Channel]) -> list[Channel]:
        """Return a file's channels, named after their folder if it gives the direction, or with a warning if unsure."""
        if any(channel.vertical for channel in channels) or self._names_its_component(file):
            return channels
        folder, channel = self._nearest(file), channels[0]
        if len(channels) == 1 and (direction := self._direction(file, channel, folder)):
            channels = [replace(channel, name=direction, named_by_folder=True)]
            if is_vertical(direction) and is_horizontal(channel.name):
                cause = f"its folder says that it is vertical, so {channel.name!r} is not taken for its direction"
                return _with_warning(channels, cause)
        elif folder and folder.vertical:
            return _with_warning(channels, f"it is read as horizontal, although its folder is named {folder.name!r}")
        elif not folder and not channel.recording and not is_horizontal(channel.name):
            unclear = [self._names[parent] for parent in PurePosixPath(file).parents if parent in self._names]
            if self._enclosing and self._enclosing.plainly_vertical:
                unclear.append(self._enclosing)
            if name := next((name.name for name in unclear if name.vertical), None):
                return _with_warning(channels, f"it is read as horizontal, but its folder {name!r} may mean vertical")
        return channels

    def _direction(self, file: str, channel: Channel, folder: FolderName | None) -> str:
        """Return the direction that the folders give to a file's only channel, or "" if it keeps its own."""
        from_header = channel.recording or channel.name not in (stem(file), split_name(stem(file))[1])
        clearly_horizontal = is_horizontal(channel.name) and len(channel.name) > 1  # One letter may be a serial.
        if from_header and (clearly_horizontal or channel.name.isdecimal()):
            return ""
        # If files of one name stand in folders of different directions, the name does not give the component.
        directions = self._directions_of_stem[self._stem_key(file)]
        if folder is None:
            return "H" if any(map(is_vertical, directions)) and not is_horizontal(channel.name) else ""
        if len(directions - {""}) > 1 or (folder.vertical and not clearly_horizontal):
            return folder.direction
        return ""

    def _names_its_component(self, file: str) -> bool:
        """Return True if a file's folder also holds other components of its record, as in `a000` and `a090`."""
        base, component = split_name(stem(file))
        components = self._components[PurePosixPath(file).parent, base]
        if not component or len(self._directions_of_stem[self._stem_key(file)] - {""}) > 1:
            return False
        if len(components) == 2 and all(map(str.isdecimal, components)):
            first, second = map(int, components)
            return (first - second) % 180 == 90
        return any(map(is_vertical, components)) and len(components) <= 3

    def _nearest(self, file: str) -> FolderName | None:
        parents = PurePosixPath(file).parents
        return next((self._accepted[folder] for folder in parents if folder in self._accepted), None)

    def _stem_key(self, file: str) -> tuple[PurePosixPath, str]:
        return self.without_direction(file), stem(file).casefold()


def _read_name(name: str) -> FolderName | None:
    """Return the direction in a folder's name, or None if it has none or has both kinds."""
    text = re.sub(r"(?<=[a-z]{2})(?=[A-Z])|(?<=^[A-Z])(?=[Dd]ir|[Cc]omp)|(?<=^GM)(?=[XYZHV]\d?$)", " ", name)
    text = text.casefold().removesuffix(".zip")
    matches = list(DIRECTION.finditer(text))
    matches = [match for match in matches if CLEAR.fullmatch(match[0])] or matches
    words = ["vertical" if OTHER_VERTICAL.fullmatch(match[0]) else match[0] for match in matches]
    if len({is_vertical(word) for word in words}) != 1 or MIXED.search(text):
        return None
    rest = text[: matches[-1].start()] + text[matches[-1].end() :]
    direction = words[-1]
    if direction.startswith("水平") and rest in ("1", "2"):
        direction += rest
    # A number that only puts the folders in order, as in 1_X and 2_Y, does not tell records apart.
    rest = re.sub(r"^\d[ ._-]|^\d$", "", rest).strip(" ._-")
    return FolderName(name, direction, rest if FILLER.sub("", rest) or re.search(r"\d", rest) else "")


def _is_direction(name: FolderName, siblings: list[FolderName]) -> bool:
    """Return True if a folder's name is clearly a direction, or if the folders beside it name the other directions."""
    if name.plainly_vertical or CLEAR.fullmatch(name.direction):
        return True
    return any(other.vertical != name.vertical or {name.direction, other.direction} in PAIRS for other in siblings)


def _with_warning(channels: list[Channel], cause: str) -> list[Channel]:
    warning = Note("record_direction", cause, HEADER_ADVICE, channels[0].file)
    return [replace(channel, warnings=(*channel.warnings, warning)) for channel in channels]
