"""The `BridgeModel` classes of the long form and of a user's own model, and the union of all three forms."""

import functools
import inspect
import pickle
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any, Literal, NoReturn

from pydantic import Field

from spanrisk.errors import InputError
from spanrisk.models.described import paths
from spanrisk.models.described.description import Description
from spanrisk.models.described.reading import GROUPS
from spanrisk.models.protocol import BridgeModel, Values
from spanrisk.models.short_form.bridge import Bridge
from spanrisk.models.short_form.model import BRIDGE_KEYS, ShortForm
from spanrisk.models.structures import default_components

Form = Literal["short", "described", "own"]


@functools.lru_cache(maxsize=256)
def _described(arguments: bytes) -> Description:
    """Return a changed description. The rounds of a study ask for the same bridges, and reading one is slow."""
    return paths.changed(*pickle.loads(arguments))


class LongForm(BridgeModel):
    """A bridge that is described part by part. Its values go by their paths, as `piers.height.2`."""

    form: Literal["described"] = "described"
    counts: list[str] = Field(default=[])
    """The paths of the factors that are counts. The middle of a range or a random draw is rounded for them."""

    def bridge(self, values: Values | None = None) -> Description:
        changes = self.bridge_values(values)
        return _described(
            pickle.dumps((self.description, changes | {path: round(changes[path]) for path in self.counts}))
        )

    def all_values(self) -> dict[str, Any]:
        return super().all_values() | self.bridge().model_dump(mode="json")

    def span_count(self) -> int:
        return len(self.bridge().deck.spans)

    def default_components(self) -> list[dict[str, Any]]:
        return default_components(self.bridge())

    def source_files(self) -> list[Path]:
        bridge = self.bridge()
        parts = [self, *(part for name in GROUPS for part in getattr(bridge, name) if part)]
        return sorted({Path(inspect.getfile(type(part))) for part in parts})


class NoBridgeError(InputError):
    """A user's solver read `case.bridge`, but its values make no bridge in the short form."""


@dataclass(frozen=True)
class NoBridge:
    """The value of `case.bridge` if the user's values make no bridge in the short form. Reading it is an error."""

    reason: str

    def __getattr__(self, name: str) -> NoReturn:
        if name not in BRIDGE_KEYS:
            raise AttributeError(name)
        raise NoBridgeError(f"the solver reads case.bridge, but {self.reason}, or read case.parameters")


class OwnModel(BridgeModel):
    """A model that only the user's solver knows. All its values are parameters of that solver."""

    form: Literal["own"] = "own"

    def bridge(self, values: Values | None = None) -> Bridge | NoBridge:
        given = {name.lower(): value for name, value in (values or self.values).items()}
        try:
            return Bridge(**{name: value for name, value in given.items() if name in BRIDGE_KEYS})
        except InputError as error:
            return NoBridge(str(error))


AnyModel = Annotated[ShortForm | LongForm | OwnModel, Field(discriminator="form")]
