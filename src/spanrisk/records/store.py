"""Store a prepared set of motions as a NumPy .npz archive, whose bytes depend only on the motions."""

import json
import zipfile
from collections.abc import Iterable, Sequence
from pathlib import Path

import numpy as np

from spanrisk.errors import InputError
from spanrisk.outputs import atomic
from spanrisk.records.motion import GroundMotion

FORMAT_VERSION = 1
FIELDS = ("name", "dt_s", "stand_in_vertical", "uncorrected", "source")


def save_motions(path: str | Path, motions: Sequence[GroundMotion]) -> None:
    """Write motions to an archive. The file is written completely or not at all.

    The archive holds `index.json` and, for each motion, an array in g of shape (3, samples) named by its position.

    Args:
        path: The file to write.
        motions: The motions, in the order in which to store them.

    Raises:
        InputError: If two motions have the same name.
    """
    names = [motion.name for motion in motions]
    if len(set(names)) < len(names):
        raise InputError(f"two records are named {max(names, key=names.count)!r}; give each its own name")
    index = {
        "format_version": FORMAT_VERSION,
        "motions": [{field: getattr(motion, field) for field in FIELDS} for motion in motions],
    }
    with atomic(path) as partial, zipfile.ZipFile(partial, "w") as archive:
        archive.writestr(zipfile.ZipInfo("index.json"), json.dumps(index, indent=1))
        for position, motion in enumerate(motions):
            with archive.open(zipfile.ZipInfo(f"{position}.npy"), "w") as member:
                np.save(member, np.ascontiguousarray(motion.acceleration_g, dtype="<f8"))


def load_motions(path: str | Path, names: Iterable[str] | None = None) -> dict[str, GroundMotion]:
    """Read motions from an archive that `save_motions` wrote.

    Args:
        path: The archive.
        names: The names of the motions to read, or None for all of them.

    Returns:
        The motions by name, in the order in which they are stored.

    Raises:
        InputError: If the archive is damaged, has another format version, or lacks one of the names.
    """
    wanted = None if names is None else set(names)
    motions = {}
    try:
        with zipfile.ZipFile(path) as archive:
            index = json.loads(archive.read("index.json"))
            if index["format_version"] != FORMAT_VERSION:
                raise InputError(f"{path}: format version {index['format_version']} is not supported; rebuild the file")
            for position, fields in enumerate(index["motions"]):
                if wanted is None or fields["name"] in wanted:
                    with archive.open(f"{position}.npy") as member:
                        motions[fields["name"]] = GroundMotion(
                            acceleration_g=np.lib.format.read_array(member), **fields
                        )
    except (zipfile.BadZipFile, KeyError) as error:
        raise InputError(f"{path}: not a prepared record set, or a damaged one; rebuild the file") from error
    if wanted and (missing := sorted(wanted - motions.keys())):
        raise InputError(f"{path}: holds no record named {missing[0]!r}")
    return motions
