"""A compact archive of a run's demands, from which the rest of the study can be rebuilt.

It is a folder with manifest.json and a Parquet file for each stage, whose rows are in the order of the stage's cases.
The cases are not stored: the config makes them again, and a checksum shows that they are the same.
Only a round of the recommended method, whose cases were chosen by results, also has the `bridge`, `record` and `im_g`.
The long form of a bridge is in no case table, so the manifest holds it, as `bridge`.
"""

import hashlib
import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from spanrisk.assessment.cases import RUN, demand_columns
from spanrisk.assessment.study import ROUND
from spanrisk.errors import InputError
from spanrisk.outputs import atomic, write_json

FORMAT_VERSION = 1
MANIFEST = "manifest.json"
CURE = "use the config of the archived run, or remove seismic.archive to run the analyses"


def _file_checksum(path: Path) -> str:
    return hashlib.sha256(path.read_bytes()).hexdigest()


def cases_checksum(cases: pd.DataFrame, records: pd.DataFrame) -> str:
    """Return the SHA-256 of a case table (with its numbers in single precision) and of the records that it uses."""
    digest = hashlib.sha256("".join(sorted(records.checksum[records.record.isin(cases.record.unique())])).encode())
    for name in sorted(cases.columns):
        if cases[name].dtype.kind in "iuf":
            digest.update(np.nan_to_num(cases[name].to_numpy("<f4"), nan=-1.0).tobytes())
        else:
            digest.update("\n".join(map(str, cases[name].tolist())).encode())
    return digest.hexdigest()


def write_archive(
    folder: str | Path,
    stages: Mapping[str, tuple[str, str]],
    records: pd.DataFrame,
    numerics: Mapping[str, Any],
    provenance: Mapping[str, Any],
    description: Mapping[str, Any] | None = None,
) -> None:
    """Write an archive of `stages`, each a pair of its case file and demand file. `provenance` describes the run."""
    entries = {}
    for stage, (cases_file, demands_file) in stages.items():
        demands = pd.read_parquet(demands_file)
        names = demand_columns(demands)
        chosen = RUN if stage.startswith(ROUND.format("")) else []
        demands = demands[[*chosen, "status", "engine", *names]]
        path = Path(folder, f"{stage}.parquet")
        with atomic(path) as partial:
            demands.to_parquet(
                partial,
                index=False,
                compression="zstd",
                compression_level=19,
                use_dictionary=["status", "engine"],
                use_byte_stream_split=names,
            )
        entries[stage] = {
            "analyses": len(demands),
            "cases_sha256": cases_checksum(pd.read_parquet(cases_file), records),
            "file_sha256": _file_checksum(path),
        }
    manifest = {"format_version": FORMAT_VERSION, "numerics": numerics, "stages": entries, "run": provenance}
    if description:
        manifest["bridge"] = description
    write_json(manifest, Path(folder, MANIFEST))


def read_manifest(folder: str | Path) -> dict[str, Any]:
    path = Path(folder, MANIFEST)
    try:
        manifest = json.loads(path.read_text(encoding="utf-8"))
        version = manifest["format_version"]
    except (OSError, ValueError, KeyError, TypeError):
        raise InputError(f"{path} is missing or damaged; the target seismic_archive writes an archive") from None
    if version != FORMAT_VERSION:
        raise InputError(f"{path}: format version {version} is not supported; use the spanrisk that wrote it")
    return dict(manifest)


def _checked_file(folder: str | Path, stage: str) -> Path:
    path = Path(folder, f"{stage}.parquet")
    if (entry := read_manifest(folder)["stages"].get(stage)) is None:
        raise InputError(f"{folder} holds no stage {stage}; {CURE}")
    if not path.is_file() or _file_checksum(path) != entry["file_sha256"]:
        raise InputError(f"{path} is missing or does not match its checksum; restore it")
    return path


def read_chosen(folder: str | Path, stage: str, most: int) -> pd.DataFrame:
    """Return the runs that a round of the recommended method chose. Raises InputError if there are over `most`."""
    if len(chosen := pd.read_parquet(_checked_file(folder, stage), columns=RUN)) > most:
        raise InputError(f"{folder} holds {len(chosen):,} cases of {stage}, and this config asks for {most:,}; {CURE}")
    return chosen


def read_stage(
    folder: str | Path,
    stage: str,
    cases: pd.DataFrame,
    records: pd.DataFrame,
    numerics: Mapping[str, Any],
    description: Mapping[str, Any] | None = None,
) -> pd.DataFrame:
    """Return the archived demands of `cases`. Raises InputError for a damaged file, or for other cases or settings."""
    manifest, path = read_manifest(folder), _checked_file(folder, stage)
    entry = manifest["stages"][stage]
    if manifest["numerics"] != numerics:
        raise InputError(f"{folder} was run with the numerics {manifest['numerics']}; {CURE}")
    if cases_checksum(cases, records) != entry["cases_sha256"] or manifest.get("bridge", {}) != (description or {}):
        raise InputError(f"{path} holds the demands of other bridges, records or levels than this config's; {CURE}")
    return pd.read_parquet(path).drop(columns=RUN, errors="ignore").assign(case=cases.case.to_numpy())
