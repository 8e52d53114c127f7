"""The location of the workflow and its files: inside the package in a wheel, and beside src/ in a checkout."""

import hashlib
import json
from pathlib import Path

__all__ = ["HOME", "SNAKEFILE"]

_PACKAGE = Path(__file__).resolve().parent
HOME = _PACKAGE / "_study" if (_PACKAGE / "_study").is_dir() else _PACKAGE.parents[1]
SNAKEFILE = HOME / "workflow" / "Snakefile"


def conda_environment(folder: Path) -> Path:
    """Write a copy of environment.yml that contains the pinned versions, for `--sdm conda`, and return its path.

    Snakemake copies only that file for conda, which would then find neither requirements.lock nor the package.
    Snakemake passes its own search path to its jobs, so they import the same spanrisk as it does.
    """
    pins = [
        line for line in (HOME / "requirements.lock").read_text(encoding="utf-8").splitlines() if line[:1].isalnum()
    ]
    head = (HOME / "environment.yml").read_text(encoding="utf-8").partition("      - -r requirements.lock")[0]
    text = head + "".join(f"      - {json.dumps(pin)}\n" for pin in pins)
    file = folder / f"environment-{hashlib.sha256(text.encode()).hexdigest()[:12]}.yml"
    if not file.is_file() or file.read_text(encoding="utf-8") != text:
        folder.mkdir(parents=True, exist_ok=True)
        file.write_text(text, encoding="utf-8")
    return file
