"""The record of what made a set of results, and the update of the committed results of the paper-scale run."""

import json
import platform
import re
import shutil
import subprocess
import tempfile
from collections.abc import Iterable, Mapping
from importlib import metadata
from pathlib import Path
from typing import Any

import spanrisk
from spanrisk.home import HOME
from spanrisk.outputs import write_csv, write_json

FORMAT_VERSION = 1
ORIGIN = ("commit", "uncommitted_changes", "platform", "packages")
BY_STUDY = ("comparison.csv", "claims.csv")


def _git(*arguments: str) -> str | None:
    if not (HOME / ".git").exists():  # This is an installed wheel, which may lie inside another project's repository.
        return None
    try:
        return subprocess.run(["git", *arguments], cwd=HOME, capture_output=True, text=True, check=True).stdout
    except (OSError, subprocess.CalledProcessError):
        return None


def _versions() -> dict[str, str]:
    needs = [need for need in metadata.requires("spanrisk") or () if "extra ==" not in need]
    installed = {re.sub(r"[-_.]", "-", dist.name.lower()): dist.version for dist in metadata.distributions()}
    names = sorted({re.split(r"[^\w-]", need)[0].lower() for need in needs})
    found = {name: installed[name] for name in names if name in installed}
    return {"python": platform.python_version(), "spanrisk": spanrisk.__version__, **found}


def describe_run(config: Mapping[str, Any], records_file: str | None, runs_files: Iterable[str]) -> dict[str, Any]:
    """Return the content of provenance.json, given the seismic study's index of records and its counts of runs."""
    import pandas as pd

    commit, changes = _git("rev-parse", "HEAD"), _git("status", "--porcelain", "--untracked-files=no")
    records = pd.read_parquet(records_file).set_index("record").checksum.to_dict() if records_file else {}
    rows = [row for file in runs_files for row in pd.read_csv(file).to_dict("records")]
    return {
        "format_version": FORMAT_VERSION,
        "commit": commit and commit.strip(),
        "uncommitted_changes": None if changes is None else bool(changes),
        "platform": f"{platform.system()} {platform.machine()}",
        "config": config,
        "packages": _versions(),
        "record_checksums": records,
        "analyses": {row.pop("stage"): row for row in rows},
    }


def replace_folder(files: Mapping[Path, Path], folder: Path) -> None:
    """Replace a folder's content with these files, given as {path in the folder: source}.

    The old folder is kept until all the files have been copied.
    """
    partial = folder.with_name(f".{folder.name}.partial")
    shutil.rmtree(partial, ignore_errors=True)
    for place, source in files.items():
        (partial / place).parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(source, partial / place)
    shutil.rmtree(folder, ignore_errors=True)
    partial.rename(folder)


def _joined_provenance(sources: Mapping[str, dict[str, Any]], main: dict[str, Any]) -> dict[str, Any]:
    """Return the provenance `main`, with the origin of each study from another run added under `built_apart`."""
    config, apart = {**main["config"], "studies": list(sources)}, {}
    for study, run in sources.items():
        config[study] = run["config"][study]
        if study in run.get("built_apart", {}):
            apart[study] = run["built_apart"][study]
        elif run is not main:
            apart[study] = {**{key: run[key] for key in ORIGIN}, "seed": run["config"]["seed"]}
    return {**main, "config": config, "built_apart": apart}


def refresh_reference(files: Mapping[Path, Path], reference: Path) -> None:
    """Replace the reference with a run's results, but keep the folders and rows of studies that it did not build."""
    import pandas as pd

    record = Path("provenance.json")
    if not (reference / record).exists():
        return replace_folder(files, reference)
    old, new = (json.loads(file.read_text(encoding="utf-8")) for file in (reference / record, files[record]))
    sources = {study: run for run in (old, new) for study in run["config"]["studies"]}
    kept = [study for study, run in sources.items() if run is old]
    if not kept:
        return replace_folder(files, reference)

    def rows(study: str, name: str) -> pd.DataFrame:
        file = reference / name if study in kept else files[Path(name)]
        table = pd.read_csv(file, dtype=str, keep_default_na=False) if file.exists() else pd.DataFrame({"study": []})
        return table[table.study == study]

    kept_files = {file.relative_to(reference): file for study in kept for file in (reference / study).rglob("*.*")}
    with tempfile.TemporaryDirectory() as scratch:
        # The counts of analyses and the checksums in provenance.json belong to the seismic study.
        write_json(_joined_provenance(sources, sources.get("seismic", new)), Path(scratch, record))
        for name in BY_STUDY:
            write_csv(pd.concat(rows(study, name) for study in sources), Path(scratch, name))
        joined = {Path(file.name): file for file in Path(scratch).iterdir()}
        return replace_folder({**kept_files, **files, **joined}, reference)
