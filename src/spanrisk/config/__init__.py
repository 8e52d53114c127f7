"""The config of a run. These models are the one source of its defaults, its schema and config/README.md."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from spanrisk.config.root import Config
from spanrisk.inputs import read_yaml
from spanrisk.inputs.schema import input_error, merged

__all__ = ["Config", "load_config"]


def load_config(
    path: str | Path | None = None, changes: Mapping[str, Any] | None = None, *, source: str = ""
) -> Config:
    """Validate a config file with `changes` merged into it. `source` names where the changes came from."""
    data = read_yaml(path) if path else {}
    data = merged(data, changes) if changes else data
    try:
        return Config.model_validate(data)
    except ValidationError as error:
        raise input_error(error, source or path or "config", data) from None
