"""Read a user's records from a folder or a zip archive, and group their channels automatically or by a table."""

import math
import re
from dataclasses import dataclass, field, replace
from pathlib import Path, PurePosixPath

from spanrisk.errors import InputError
from spanrisk.inputs import Table, read_table
from spanrisk.notes import Note, list_names
from spanrisk.records.channel import Channel, Direction, directed, to_direction
from spanrisk.records.files import FileReader
from spanrisk.records.formats import Given, NotARecord, Unstated
from spanrisk.records.formats.refusals import FORMATS, Unsupported
from spanrisk.records.grouping import Group, group_channels
from spanrisk.records.motion import GroundMotion
from spanrisk.records.names import is_horizontal
from spanrisk.records.sources import is_collection, open_source

COLUMNS = ("record", "h1", "h2", "v", "dt_s", "unit", "use", "direction", "note")
ALIASES = {
    "record": ("name", "id"),
    "h1": ("h1_file", "file"),
    "h2": ("h2_file",),
    "v": ("v_file", "vertical"),
    "dt_s": ("dt",),
    "unit": ("units",),
}
USES = ("", "analysis", "screening", "both", "skip")
MAX_RECORDS = 2000
LISTED = 10
# If a file with one of these extensions is not a record, it is reported as damaged and is not skipped.
RECORD_SUFFIX = re.compile(r"(?i)\.(at2|(ew|ns|ud)[12]?)")
# These placeholders let a file without a time step or unit appear in the grouping table, where the user can give them.
PROVISIONAL = Given(default_dt_s=0.001, default_unit="1e-12 g", provisional=True)
NAME_DIRECTION = (
    "name a direction, along or across (--direction, or direction in seismic.records or the grouping table)"
)


@dataclass(frozen=True)
class RecordSet:
    """A set of untrimmed motions, with the rows of their grouping table and the warnings for the user."""

    motions: list[GroundMotion] = field(default_factory=list)
    rows: list[dict[str, str]] = field(default_factory=list)
    warnings: list[Note] = field(default_factory=list)

    @property
    def uses(self) -> dict[str, str]:
        """Return each motion's use in the table: `analysis`, `screening`, `both`, or "" if none is given."""
        return {row["record"]: row["use"] for row in self.rows if row["use"] != "skip"}


@dataclass(frozen=True)
class Survey:
    """The records of a folder or an archive, with the faults of the files that cannot be used.

    `contradictions` describes the files that disagree with the user's time step or unit, if no other file needs it.
    """

    source: str
    records: RecordSet
    faults: list[str]
    contradictions: list[str]

    def raise_faults(self) -> None:
        faults = list(dict.fromkeys(self.faults))
        if len(faults) == 1:
            raise InputError(faults[0])
        if faults:
            more = [f"and {len(faults) - LISTED} more"] if len(faults) > LISTED else []
            raise InputError("\n  ".join([f"{self.source}: {len(faults)} faults", *faults[:LISTED], *more]))

    def no_record(self) -> InputError:
        return InputError("\n  ".join([f"{self.source}: gives no record to analyse", *self.records.warnings[:LISTED]]))


def read_records(
    source: str | Path,
    *,
    table: str | Path | None = None,
    dt_s: float | None = None,
    unit: str | None = None,
    direction: Direction | None = None,
) -> RecordSet:
    """Read the records in a folder or a zip archive.

    Files that are not accelerograms or have an unsupported format are left out with a warning. So are channels that do
    not form a record.

    Args:
        source: The folder or the zip archive.
        table: A grouping table. If it is given, only the records that it lists are read.
        dt_s: The time step, in seconds, for files that do not state one.
        unit: The unit of acceleration, such as `g` or `cm/s2`, for files that do not state one.
        direction: The direction, `along` or `across` the bridge, of records that have a single component.

    Returns:
        The untrimmed motions in g, the rows of their grouping table, and the warnings.

    Raises:
        InputError: If files are damaged, or no record can be used. All damaged files are reported in one error.
    """
    found = survey(source, table=table, dt_s=dt_s, unit=unit, direction=direction)
    found.raise_faults()
    if not found.records.motions:
        raise found.no_record()
    return found.records


def survey(
    source: str | Path, *, table: str | Path | None, dt_s: float | None, unit: str | None, direction: str | None
) -> Survey:
    """Read records as `read_records` does, but list the faults, so that the user always gets a table to edit."""
    given = Given(default_dt_s=dt_s, default_unit=unit)
    way = to_direction(direction, "direction") if direction else None
    records = RecordSet()
    with open_source(Path(source)) as files:
        reader = FileReader(Path(source), files)
        if table is None:
            _add_grouped(records, reader, given, way)
        else:
            listing = read_table(table, COLUMNS[:2], aliases=ALIASES, max_rows=MAX_RECORDS)
            _add_listed(records, reader, given, way, listing)
    motions, warnings = records.motions, records.warnings
    warnings += dict.fromkeys(warning for motion in motions for warning in motion.warnings)
    unneeded = [
        f"{text}, which no file here needs" for what, text in given.overruled.items() if what not in given.filled
    ]
    warnings += [Note("file_overrules", conflict, "what the file states is used") for conflict in unneeded]
    if raw := [motion.name for motion in motions if motion.uncorrected]:
        cure = "consider baseline: true or highpass_hz in a study's seismic.records"
        warnings.append(Note("uncorrected", f"uncorrected records: {list_names(raw, LISTED)}", cure))
    if single := [motion.name for motion in motions if motion.single_component]:
        warnings.append(
            Note("one_component", f"shaking the bridge in one horizontal direction only: {list_names(single, LISTED)}")
        )
    elif way and not reader.faults:
        warnings.append(Note("no_effect", f"direction {way} has no effect, as no record in use has a single component"))
    return Survey(str(table or source), records, reader.faults, unneeded)


def _read_all(
    records: RecordSet, reader: FileReader, given: Given
) -> tuple[dict[str, list[Channel]], dict[str, InputError]]:
    """Return the channels of each file, and the error of each file that has a fault."""
    channels, faults, first_unsupported = {}, {}, ""
    others: list[tuple[str, str]] = []
    in_collection = is_collection(reader.source)
    for file in reader.files:
        named_as_record = RECORD_SUFFIX.fullmatch(PurePosixPath(file).suffix)
        try:
            channels[file] = reader.channels(file, given, refuse_lists=in_collection and not named_as_record)
        except InputError as error:
            if isinstance(error, NotARecord) and not named_as_record:
                others.append((reader.cause(error, file), file))
                if isinstance(error, Unsupported):
                    first_unsupported = first_unsupported or others[-1][0]
            else:
                faults[file] = error
                reader.faults.append(str(error))
        if isinstance(faults.get(file), Unstated):
            channels[file] = _provisional(reader, file)
        reader.count(sum(channel.npts for channel in channels.get(file, ())))
    for cause in dict(others):
        cure = FORMATS if cause == first_unsupported else ""
        names = [file for why, file in others if why == cause]
        # PEER's velocity and displacement files need no checking, so their list is shortened. Any other file could be a
        # record that was not recognised, so all are listed.
        files = (
            list_names(names, LISTED)
            if all(name.lower().endswith((".vt2", ".dt2")) for name in names)
            else ", ".join(names)
        )
        records.warnings.append(Note("passed_over", f"passed over ({cause}): {files}", cure))
    reader.samples = 0
    return channels, faults


def _provisional(reader: FileReader, file: str) -> list[Channel]:
    try:
        return reader.channels(file, replace(PROVISIONAL, filled=set(), overruled={}))
    except InputError:
        return []


def _add_grouped(records: RecordSet, reader: FileReader, given: Given, direction: Direction | None) -> None:
    channels, faults = _read_all(records, reader, given)
    groups = group_channels(channels, reader.folders)
    has_pairs = any(len(group.horizontals) == 2 and not group.problem for group in groups)
    if direction or not has_pairs:
        groups = group_channels(channels, reader.folders, singles=True)
    undirected = []
    for group in groups:
        row, problem = _row(group), group.problem
        single = len(group.horizontals) == 1 and not problem
        row["direction"] = direction if single and direction else ""
        if lacking := [entry.file for entry in group.horizontals + group.verticals if entry.file in faults]:
            row["note"] = f"{reader.cause(faults[lacking[0]], lacking[0])}: fill in dt_s and unit as needed"
        elif single and not direction:
            undirected.append(group.name)
            row |= {"use": "skip" if has_pairs else "", "note": "a single component: fill in direction"}
        elif not problem:
            found = [entry.channel for entry in group.horizontals]
            motion = directed(group.name, found, direction, *(entry.channel for entry in group.verticals))
            reader.count(motion.acceleration_g.size)
            records.motions.append(motion)
            row["note"] = _note(motion)
            if group.overlaps:
                repeated = f"{group.name} repeats a trace of {group.overlaps}, perhaps at another scale"
                cure = "to use only one of them, set use to skip in the grouping table"
                records.warnings.append(Note("repeated_record", f"{repeated}, so one recording counts twice", cure))
        if problem:
            row |= {"use": "skip", "note": problem}
            cure = "to use it, mend its row in the grouping table (spanrisk record --write-table) and clear its skip"
            records.warnings.append(Note("record_left_out", f"{group.name} is left out: {problem}", cure))
        records.rows.append(row)
    for file, fault in faults.items():
        if not channels.get(file):
            row = {"record": file, "h1": file, "use": "skip", "note": reader.cause(fault, file)}
            records.rows.append(dict.fromkeys(COLUMNS, "") | row)
    if undirected:
        cure = f"to use it, {NAME_DIRECTION}" + (", and in a table clear its skip" if has_pairs else "")
        records.warnings.insert(
            0, Note("no_direction", f"a single component, so left out: {list_names(undirected, LISTED)}", cure)
        )


def _row(group: Group) -> dict[str, str]:
    h1, h2, *_ = [*(entry.reference for entry in group.horizontals), "", ""]
    v = group.verticals[0].reference if group.verticals else ""
    return dict.fromkeys(COLUMNS, "") | {"record": group.name, "h1": h1, "h2": h2, "v": v}


def _add_listed(
    records: RecordSet, reader: FileReader, given: Given, direction: Direction | None, table: Table
) -> None:
    steps = table.numbers("dt_s", missing=True)
    cells = {column: table.text(column) for column in COLUMNS if column != "note"}
    if unread := [table.headings[key] for key in table.cells if key not in COLUMNS]:
        problem = f"not read, as the columns are {', '.join(COLUMNS)}: {list_names(unread, LISTED)}"
        records.warnings.append(Note("unread_column", problem, subject=table.file))
    names: set[str] = set()
    for index, step in enumerate(steps):
        row = {column: values[index] for column, values in cells.items()}
        row |= {"dt_s": "" if math.isnan(step) else f"{step:g}", "use": row["use"].lower(), "note": ""}
        records.rows.append(row)
        if row["use"] == "skip":
            continue
        with reader.collecting():
            if row["use"] not in USES:
                raise InputError(f"{table.place(index, 'use')}: {row['use']!r} is not one of {', '.join(USES[1:])}")
            empty = [column for column in COLUMNS[:2] if not row[column]]
            if empty and not (row["record"] and row["h2"]):
                raise InputError(f"{table.place(index, empty[0])}: empty; fill it in, or set use to skip")
            if row["record"] in names:
                raise InputError(f"{table.place(index, 'record')}: {row['record']} is listed twice; rename one")
            names.add(row["record"])
            row_direction = _listed_direction(row, direction, table, index)
            own = replace(given, dt_s=None if math.isnan(step) else float(step), unit=row["unit"] or None)
            found = {key: reader.find(row[key], own, table.place(index, key)) for key in ("h1", "h2", "v") if row[key]}
            vertical = found.pop("v", None)
            if any(channel.vertical for channel in found.values()):
                records.warnings.append(
                    Note("axis", "a vertical channel is used as a horizontal", "", table.place(index))
                )
            if vertical and is_horizontal(vertical.name):
                records.warnings.append(
                    Note("axis", "a horizontal channel is used as the vertical", "", table.place(index))
                )
            records.motions.append(directed(row["record"], list(found.values()), row_direction, vertical))
            row |= {"direction": row_direction or "", "note": _note(records.motions[-1])}
        if row["note"]:
            reader.count(records.motions[-1].acceleration_g.size)


def _listed_direction(row: dict[str, str], default: Direction | None, table: Table, index: int) -> Direction | None:
    """Return the direction of a row's single component, or None if the row has two horizontals.

    A file in h2 alone acts across the bridge. A file in h1 alone needs a stated direction, because the user may have
    left out h2 by mistake.
    """
    place = table.place(index, "direction")
    stated = to_direction(row["direction"], place) if row["direction"] else None
    if row["h2"] and stated and (row["h1"] or stated == "along"):
        raise InputError(f"{place}: a direction is for a single component, given in h1; clear it, or empty h2")
    if row["h2"]:
        return None if row["h1"] else "across"
    if not (stated or default):
        raise InputError(f"{table.place(index, 'h2')}: empty; fill it in, or for a single component {NAME_DIRECTION}")
    return stated or default


def _note(motion: GroundMotion) -> str:
    flags = ["uncorrected" if motion.uncorrected else "", "stand-in vertical" if motion.stand_in_vertical else ""]
    return "; ".join([f"PGA {motion.pga_g:.3g} g", f"{motion.duration_s:.1f} s", *filter(None, flags)])
