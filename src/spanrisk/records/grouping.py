"""Group channels into records by PEER's sequence number, by their headers, or by their file names."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import PurePosixPath

from spanrisk.records.channel import Channel
from spanrisk.records.copies import find_repetitions
from spanrisk.records.folders import Folders
from spanrisk.records.formats.knet import BOREHOLE
from spanrisk.records.names import bridge_order, natural_order, sequence_number, split_name, stem, without_scale


@dataclass(frozen=True)
class Entry:
    """A channel and its place in the source. `number` counts from 1, and is 0 for a file's only channel.

    `folder` is the file's folder without the directions in it, so that `H1/a.txt` and `V/a.txt` share it.
    """

    file: str
    number: int
    channel: Channel
    folder: PurePosixPath

    @property
    def reference(self) -> str:
        return f"{self.file}#{self.number}" if self.number else self.file

    @property
    def base_name(self) -> str:
        return self.without_component(stem(self.file))

    def without_component(self, name: str) -> str:
        """Return a form of the file's name without the part that names this channel, if there is such a part."""
        base, component = split_name(name)
        serial = component.isdigit() and component.lstrip("0") != self.channel.name.lstrip("0")
        return name if self.number or serial or self.channel.named_by_folder else base


@dataclass(frozen=True)
class Group:
    """The channels of one recording. `problem` says why they do not form a record, and is empty if they do.

    A record has one or two horizontals. `overlaps` names another record that also holds one of them, at any scale.
    """

    name: str
    horizontals: list[Entry]
    verticals: list[Entry]
    problem: str
    overlaps: str = ""


def entries(file: str, channels: Sequence[Channel], folders: Folders) -> list[Entry]:
    folder, first = folders.without_direction(file), 1 if len(channels) > 1 else 0
    return [Entry(file, number, channel, folder) for number, channel in enumerate(channels, start=first)]


def group_channels(files: Mapping[str, Sequence[Channel]], folders: Folders, *, singles: bool = False) -> list[Group]:
    """Return the groups of channels, in the natural order of their names.

    The horizontals of each group are in the order of file name and channel. With `singles`, files that share only a
    name and do not form a record, such as wave1 and wave2, each become a separate group.
    """
    everything = [entry for file in sorted(files, key=str.casefold) for entry in entries(file, files[file], folders)]
    sets = [part for found in _split(everything, _recording) for part in _split_into_records(found)]
    # Components whose headers differ, for example after editing, may still share a file name.
    ungrouped = [entry for found in sets if len(found) == 1 for entry in found]
    grouped = [found for found in sets if len(found) > 1]
    for rest in _split(ungrouped, _folder_and_name):
        partners = [found for found in grouped if _folder_and_name(found[0]) == _folder_and_name(rest[0])]
        if len(partners) == 1 and _can_be_one_record(partners[0] + rest):
            partners[0] += rest
        else:
            grouped += [rest] if _can_be_one_record(rest) else [[entry] for entry in rest]
    if singles:
        apart = [found for found in grouped if not _can_be_one_record(found) and all(map(_by_name_alone, found))]
        grouped = [found for found in grouped if found not in apart] + [[entry] for found in apart for entry in found]
    processed = [found for found in grouped if not found[0].channel.uncorrected and _complete(found)]
    corrected = {key for found in processed for key in _identities(found[0])}
    groups = [Group(_name(found), *_by_direction(found), _problem(found, corrected)) for found in grouped]
    return sorted(_mark_repetitions(groups), key=lambda group: natural_order(group.name))


def _mark_repetitions(groups: list[Group]) -> list[Group]:
    """Return the groups with unique names, and mark each group that repeats the traces of another."""
    in_order = sorted(enumerate(groups), key=lambda item: natural_order(item[1].name))
    found = find_repetitions(
        {
            i: [entry.channel for entry in group.horizontals + group.verticals]
            for i, group in in_order
            if not group.problem
        }
    )
    names: dict[int, str] = {}
    taken: set[str] = set()
    for i in sorted(range(len(groups)), key=lambda i: i in found.copies):  # An original keeps its name.
        name, count = groups[i].name, 1
        while name.casefold() in taken:
            count += 1
            name = f"{groups[i].name}-{count}"
        names[i] = name
        taken.add(name.casefold())
    marked = [replace(group, name=names[i]) for i, group in enumerate(groups)]
    for i, original in found.copies.items():
        marked[i] = replace(marked[i], problem=f"a copy of {names[original]}")
    for i, original in found.overlaps.items():
        marked[i] = replace(marked[i], overlaps=names[original])
    return marked


def _split(found: Iterable[Entry], key: Callable[[Entry], Hashable]) -> list[list[Entry]]:
    parts = defaultdict(list)
    for entry in found:
        parts[key(entry)].append(entry)
    return list(parts.values())


def _recording(entry: Entry) -> Hashable:
    known = sequence_number(entry.file) or entry.channel.recording.casefold()
    if known or entry.number:
        return known or entry.file, entry.channel.uncorrected
    name = entry.without_component(without_scale(stem(entry.file))).casefold()
    return name, entry.folder if entry.channel.named_by_folder else None, entry.channel.uncorrected


def _folder_and_name(entry: Entry) -> Hashable:
    return entry.folder, entry.base_name.casefold()


def _by_direction(found: list[Entry]) -> tuple[list[Entry], list[Entry]]:
    ordered = sorted(found, key=lambda entry: bridge_order(entry.channel.name))
    return [e for e in ordered if not e.channel.vertical], [e for e in ordered if e.channel.vertical]


def _identities(entry: Entry) -> set[str]:
    """Return what a recording's corrected and uncorrected files share: the header, or the path without extension."""
    return {entry.channel.recording, str(PurePosixPath(entry.file).with_name(stem(entry.file)))} - {""}


def _by_name_alone(entry: Entry) -> bool:
    return not (entry.number or entry.channel.recording or sequence_number(entry.file))


def _can_be_one_record(found: list[Entry]) -> bool:
    """Return True if the channels can belong to one record, and no component appears twice."""
    horizontals, verticals = _by_direction(found)
    azimuths = [int(e.channel.name) for e in horizontals if e.channel.name.isdecimal() and _by_name_alone(e)]
    if len(azimuths) == 2 and (azimuths[0] - azimuths[1]) % 180 != 90:
        return False  # These numbers are not azimuths: eq1 and eq2 are two earthquakes.
    return len(horizontals) <= 2 and len(verticals) <= 1 and len({e.channel.name for e in found}) == len(found)


def _complete(found: list[Entry]) -> bool:
    return _can_be_one_record(found) and len(_by_direction(found)[0]) == 2


def _split_into_records(found: list[Entry]) -> list[list[Entry]]:
    """Split channels that share a header into records, by folder, format, name and extension, in this order.

    This is needed because copies of a record, and different records with the same name, have the same header.
    """
    keys: list[Callable[[Entry], Hashable]] = [
        lambda entry: entry.folder,
        lambda entry: PurePosixPath(entry.file).parent,
        lambda entry: entry.channel.format,
        _folder_and_name,
        lambda entry: PurePosixPath(entry.file).name.removeprefix(stem(entry.file)).casefold(),
    ]
    parts = [found]
    for key in keys:
        parts = [piece for part in parts for piece in ([part] if _can_be_one_record(part) else _split(part, key))]
    return parts


def _name(found: list[Entry]) -> str:
    first = found[0]
    shared = first.base_name if all(entry.base_name == first.base_name for entry in found) else stem(first.file)
    folder = PurePosixPath(first.file).parent.name.removesuffix(".zip")
    return sequence_number(first.file) or (len(found) > 1 and (shared or folder)) or stem(first.file)


def _problem(found: list[Entry], corrected: set[str]) -> str:
    channel = found[0].channel
    if not _can_be_one_record(found) or not _by_direction(found)[0]:
        listed = ", ".join(f"{entry.reference} ({entry.channel.name})" for entry in found)
        return f"needs one or two different horizontals and at most one vertical, but has {listed}"
    if channel.recording.endswith(BOREHOLE):
        return "recorded down a borehole, not at the surface"
    if channel.uncorrected and _identities(found[0]) & corrected:
        return "an uncorrected copy of another record"
    return ""
