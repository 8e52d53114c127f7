"""Read one record file, or the files of one record."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import combinations
from pathlib import Path

from spanrisk.errors import InputError
from spanrisk.inputs.text import read_bytes
from spanrisk.notes import Note
from spanrisk.records.channel import Channel, Direction, directed, to_direction
from spanrisk.records.folders import Folders
from spanrisk.records.formats import MAX_FILE_BYTES, Contradicted, Given, parse
from spanrisk.records.motion import GroundMotion
from spanrisk.records.names import bridge_order, is_horizontal, sequence_number, split_name, stem


def read_channels(path: str | Path, *, dt_s: float | None = None, unit: str | None = None) -> list[Channel]:
    """Return the acceleration channels in one file.

    Args:
        path: The file. Its format is recognised from its content.
        dt_s: The time step, in seconds, for a file that does not state one.
        unit: The unit of acceleration, such as `g` or `cm/s2`, for a file that does not state one.

    Returns:
        The channels, each with accelerations in g of shape (samples,).

    Raises:
        InputError: If the file cannot be read as a record, or states a time step or unit other than the one given.
    """
    return parse(read_bytes(path, MAX_FILE_BYTES), str(path), Given(dt_s, unit))


def read_motion(
    paths: Sequence[str | Path],
    *,
    dt_s: float | None = None,
    unit: str | None = None,
    direction: Direction | None = None,
) -> GroundMotion:
    """Return the untrimmed motion in the files of one record, or in one file that holds all its channels.

    Args:
        paths: The files. The first of two horizontals acts along the bridge, and the vertical may be at any position.
            If none of three files is named as vertical, the last one that is not known to be horizontal is used as the
            vertical.
        dt_s: The time step, in seconds, for files that do not state one.
        unit: The unit of acceleration, such as `g` or `cm/s2`, for files that do not state one.
        direction: The direction of a single horizontal component: `along` or `across` the bridge.

    Returns:
        A motion whose accelerations are in g, with shape (3, samples).

    Raises:
        InputError: If a file cannot be read, or the channels do not form one record. Also if `direction` is missing for
            one horizontal, or is given for two.
    """
    try:
        channels = _read_files(paths, dt_s, unit)
    except Contradicted as error:
        advice = ". If another file needs it, write it in that file's first line, as in: # dt = 0.02, unit: gal"
        raise InputError(f"{error}{advice}" if len(paths) > 1 else str(error)) from None
    listed = ", ".join(f"{c.name}{' (vertical)' if c.vertical else ''} in {c.file}" for c in channels)
    horizontals = [channel for channel in channels if not channel.vertical]
    verticals = [channel for channel in channels if channel.vertical]
    warnings = []
    if len(paths) == 1:
        horizontals.sort(key=lambda channel: bridge_order(channel.name))
    if len(horizontals) == len(channels) == len(paths) == 3 and (vertical := _unnamed_vertical(channels)):
        horizontals.remove(vertical)
        verticals.append(vertical)
        warnings.append(Note("vertical", f"No file says that it is the vertical: {vertical.file} is taken for it."))
    if not 1 <= len(horizontals) <= 2 or len(verticals) > 1:
        cure = "name the files of one record"
        if not horizontals:
            cure = "give a horizontal too. If a plain file's name misleads, start the file with: # component: H1"
        elif len(paths) < len(channels):
            cure = "head plain columns x y z, or choose channels in a study's grouping table"
        raise InputError(f"a record has one or two horizontals and at most one vertical, not: {listed}; {cure}")
    first = str(paths[0])
    name = sequence_number(first) or split_name(stem(first))[0] or "record"
    if len(horizontals) == 2 and direction:
        raise InputError(f"a direction is for a single component, not for {listed}; leave it out, or give one file")
    if len(horizontals) == 1 and not direction:
        raise InputError(
            f"{listed}: a single component; give two horizontals, or say how this one shakes the bridge "
            "with --direction along or --direction across"
        )
    motion = directed(name, horizontals, to_direction(direction, "direction") if direction else None, *verticals)
    return replace(motion, warnings=(*motion.warnings, *warnings))


def _read_files(paths: Sequence[str | Path], dt_s: float | None, unit: str | None) -> list[Channel]:
    """Return the channels of all the files, with the directions that their folders give, as in `V/kobe.txt`."""
    absolute = [Path(path).absolute() for path in paths]
    shared = [folder for path in absolute[:1] for folder in path.parents if all(folder in p.parents for p in absolute)]
    files = [(path.relative_to(shared[0]) if shared else path).as_posix() for path in absolute]
    folders = Folders(files, shared[0].name if shared else "")
    return [
        channel
        for path, file in zip(paths, files, strict=True)
        for channel in folders.apply(file, read_channels(path, dt_s=dt_s, unit=unit))
    ]


def _unnamed_vertical(channels: list[Channel]) -> Channel | None:
    """Return the last channel that is neither named as a horizontal nor at right angles to another, or None."""
    azimuths = [channel for channel in channels if channel.name.isdecimal()]
    orthogonal = [
        c for pair in combinations(azimuths, 2) for c in pair if (int(pair[0].name) - int(pair[1].name)) % 180 == 90
    ]
    return next((c for c in reversed(channels) if c not in orthogonal and not is_horizontal(c.name)), None)
