"""Make plain copies of configs for Snakemake, which reads only UTF-8, and reads 1e6 as text and 010 as eight."""

import contextlib
import hashlib
import json
import os
from pathlib import Path

import yaml

from spanrisk.inputs.documents import read_yaml

ORIGIN = "copied-from"


def plain_config(config: Path, directory: Path) -> Path:
    """Return the config's path, or that of a copy in the study's folder if Snakemake would read it differently."""
    data = read_yaml(config)
    with contextlib.suppress(ValueError, yaml.YAMLError):
        if data and yaml.safe_load(config.read_text(encoding="ascii")) == data:
            return config
    text = json.dumps(data, default=str)
    folder = directory.resolve() / ".snakemake/config" / hashlib.sha256(os.fsencode(f"{config}{text}")).hexdigest()[:12]
    copy = folder / f"{config.name}.json"
    # An existing copy is not rewritten, because the jobs of a running build may be reading it.
    if not (folder / ORIGIN).exists():
        folder.mkdir(parents=True, exist_ok=True)
        copy.write_text(text, encoding="ascii")
        (folder / ORIGIN).write_bytes(os.fsencode(config))
    return copy


def original(config: str | Path) -> str:
    """Return the path of the config that the user named, for use in messages, even if `config` is a copy."""
    origin = Path(config).with_name(ORIGIN)
    return os.fsdecode(origin.read_bytes()) if origin.is_file() else str(config)
