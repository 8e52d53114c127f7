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
    """Return a validated config, with the defaults filled in.

    Args:
        path: A YAML file. Without one, the config starts from the defaults.
        changes: Nested values that are merged into the file's content, and replace its values.
        source: The name that an error message gives as the config's origin. The default is `path`.

    Raises:
        InputError: If the config has mistakes. One error lists them all.
    """
    data = read_yaml(path) if path else {}
    data = merged(data, changes) if changes else data
    try:
        return Config.model_validate(data)
    except ValidationError as error:
        raise input_error(error, source or path or "config", data) from None
