"""The named bridges of a study, from its variants or its inventory: their folders and their checks."""

import hashlib
import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence

from spanrisk.assessment.config_warnings import misleading, no_effect
from spanrisk.assessment.sites import Sites
from spanrisk.config.seismic import Seismic
from spanrisk.errors import InputError, UnknownSite
from spanrisk.hazard.errors import UnusableShape
from spanrisk.inputs.schema import Mistakes, input_error, match_name
from spanrisk.models import is_described
from spanrisk.notes import Note
from spanrisk.portfolio.inventory import Inventory, NamedBridge, read_inventory
from spanrisk.portfolio.variants import changes_of, own_study, shared_settings

# With up to this many bridges, each is also built at the corners of its factors' ranges before any job starts. With
# more, that would slow every dry run. A bridge that fails at a corner then fails in its own job, and the others go on.
CHECKED_AT_CORNERS = 25
LISTED = 5


def named_bridges(study: Seismic) -> Inventory:
    """Return the bridges of a study's inventory or variants. They are not checked; `check_bridges` does that."""
    if study.described_table:
        return read_inventory(study)
    return Inventory("", [NamedBridge(variant) for variant in study.variants or ()])


def listed_bridges(study: Seismic, names: Sequence[str]) -> Inventory:
    """Return the `named_bridges` for a job. Raises InputError if they are no longer those that the build listed."""
    inventory = named_bridges(study)
    if [row.variant.name for row in inventory.rows] != list(names):
        raise InputError(f"{study.described_table} changed during the build; run it again")
    return inventory


def any_has_hazard(study: Seismic, inventory: Inventory) -> bool:
    """Return True if at least one of the named bridges has a hazard, of its own or of the study."""
    return bool(study.hazard or any(row.variant.hazard for row in inventory.rows))


def find_bridge(inventory: Inventory, name: str | None) -> NamedBridge:
    """Return the bridge of this name, or the first one if no name is given."""
    rows = {row.variant.name: row for row in inventory.rows}
    try:
        return rows[match_name(name, rows, "bridge")] if name else inventory.rows[0]
    except ValueError as error:
        raise InputError(f"{error!s:.300}") from None


def one_bridge(study: Seismic, name: str | None = None) -> Seismic:
    """Return the study of one named bridge, which is by default the first."""
    if not study.has_models:
        raise InputError("this study has only class curves, and no model", "describe a bridge under seismic.models")
    inventory = named_bridges(study)
    row = find_bridge(inventory, name)
    try:
        own = Seismic(**own_study(shared_settings(study), changes_of(row.variant)).data)
    except ValueError as error:
        row.faults += _faults_by_key(error)
    Mistakes(inventory.file, _lines(inventory, [row])).raise_any()
    return own.model_copy(update={"records": study.records})


def _hash(name: str) -> str:
    return hashlib.sha256(name.encode()).hexdigest()


def folder_of(name: str) -> str:
    """Return a bridge's folder name, which is valid on any file system and independent of the bridges' order."""
    letters = re.sub(r"[\W_]+", "-", name)[:30].strip("-")
    return f"{letters or 'bridge'}-{_hash(name)[:8]}"


def sampled_bridges(names: Iterable[str], cases: int) -> dict[str, int]:
    """Return how many cases the cross-check takes from each bridge. Adding a bridge changes few of these numbers."""
    chosen = sorted(names, key=_hash)[:cases]
    return {name: cases // len(chosen) + (at < cases % len(chosen)) for at, name in enumerate(chosen)}


def _faults_by_key(error: ValueError) -> list[tuple[str, str]]:
    """Return the mistakes of one bridge's study, each with its path from inside the bridge."""
    return [(re.sub(r"^(bridge|parameters)(\.|$)", "", path), text) for path, text in input_error(error).found]


def _places(inventory: Inventory, row: NamedBridge, key: str) -> str:
    """Return the text that says in which column a key's mistake is.

    For a mistake in one entry of a list, or in a whole part, the text names the columns that match best.
    """
    if key.startswith(("factors", "components", "limit_states")):
        return f"with seismic.{key}"
    bare = re.sub(r"\.\d+", "", key)
    if known := next((each for each in (key, bare) if each in inventory.headings), None):
        entry = f" ({key})" if known != key else ""
        return f"column {inventory.headings[known]}{entry}" + (" (blank)" if known in row.blank else "")
    within = [
        inventory.headings[each]
        for each in row.variant.bridge
        if each.startswith(f"{bare}.") and each in inventory.headings
    ]
    if within:
        return f"{'columns' if len(within) > 1 else 'column'} {', '.join(within)}"
    return f"{key} (no column gives it)" if key else ""


def _lines(inventory: Inventory, rows: Sequence[NamedBridge]) -> Iterator[tuple[str, str]]:
    """Yield the place and the text of each mistake.

    A mistake that all rows or many rows share, such as one in the study's own settings, is given only once.
    """
    yield from ((f"column {heading}", text) for heading, text in inventory.faults)
    shared: dict[tuple[str, str], list[NamedBridge]] = defaultdict(list)
    for row in rows:
        for key, text in dict.fromkeys(row.faults):
            shared[_places(inventory, row, key) if inventory.file else key, text].append(row)
    for (place, text), found in shared.items():
        if len(found) == len(inventory.rows) > 1:
            who = ["every row" if inventory.file else "every variant"]
        elif inventory.file:
            named = [f"line {row.line} ({row.variant.name})" for row in found]
            who = named if len(found) <= LISTED else [f"lines {', '.join(str(row.line) for row in found)}"]
        else:
            who = [f"seismic.variants.{inventory.rows.index(row) + 1} ({row.variant.name})" for row in found]
        yield from ((", ".join(filter(None, [each, place])), text) for each in who)


def _cautions(own: Seismic, study: Seismic) -> list[Note]:
    """Return the notes on one bridge's settings, and on why its curves would differ in a study of that bridge alone."""
    notes, screening = list(misleading(own)), study.screening
    if screening.enabled is None and not screening.choose and (count := len(own.random_factors)) > screening.keep:
        problem = f"a ranking keeps all {count} factors random, but a study of this bridge alone would keep the leading"
        cure = "set seismic.screening.enabled to false in both, and their curves are the same"
        notes.append(Note("not_screened", f"{problem} {screening.keep}", cure))
    return notes


def _idle_without_hazard(study: Seismic, rows: Sequence[NamedBridge]) -> Iterator[Note]:
    """Yield a note for each key that needs a hazard, and is given where there is none."""
    without = [row.variant for row in rows if not (row.variant.hazard or study.hazard)]
    for variant in without:
        if study.recommended.loss_tolerance:
            reason = "this bridge has no hazard, so its analyses are chosen for its curves"
            yield no_effect("seismic.recommended.loss_tolerance", reason).changed(bridge=variant.name)
        if variant.spectral_shape:
            yield no_effect("spectral_shape", "this bridge has no hazard").changed(bridge=variant.name)
    for key in ("spectral_shape", "site_specific"):
        if len(without) == len(rows) and key in study.model_fields_set and getattr(study, key) is not None:
            yield no_effect(f"seismic.{key}", "no bridge has a hazard")


def check_bridges(study: Seismic, inventory: Inventory, source: str = "") -> list[Note]:
    """Return the warnings of all bridges. Raises one InputError with all their mistakes. `source` names the config."""
    shared, sites, rows = shared_settings(study), Sites(study), inventory.rows
    lacking: Counter[str] = Counter()
    notes = [*inventory.warnings, *_idle_without_hazard(study, rows)]
    for row in rows:
        try:
            sites.hazard(row.variant, row.coordinates)
        except UnusableShape as error:
            row.faults.append(("spectral_shape", str(error)))
        except InputError as error:
            of_site = row.variant.hazard_site is not None or (not row.variant.hazard and isinstance(error, UnknownSite))
            located = "longitude" if row.coordinates and row.variant.hazard_site is None else "hazard_site"
            row.faults.append((located if of_site else "hazard", str(error)))
        try:
            study.losses.check_replacement_cost(row.variant.replacement_cost)
        except ValueError as error:
            row.faults.append(("replacement_cost", str(error)))
        unread = {key for key, _ in row.faults}
        if "deck.spans" in unread:  # Without the spans, the lengths of the row's lists cannot be checked.
            continue
        try:
            own = own_study(shared, changes_of(row.variant))
            whole = not is_described(own.data["bridge"]) or len(rows) <= CHECKED_AT_CORNERS
            cautions = _cautions(Seismic(**own.data), study) if whole else []
        except ValueError as error:
            found = _faults_by_key(error)
            row.faults += [
                (key, text) for key, text in found if not any(key and each.startswith(key) for each in unread)
            ]
            continue
        lacking.update(own.lacking)
        notes += [note.changed(bridge=row.variant.name) for note in dict.fromkeys([*cautions, *own.warnings])]
    Mistakes(inventory.file or source, _lines(inventory, rows)).raise_any()
    if len({note.bridge for note in notes if note.code == "unlike_soil"}) == len(rows):
        notes = [note for note in notes if note.code != "unlike_soil"]  # All the bridges have the same law.
    unused = [key for key, count in lacking.items() if count == len(rows)]
    return notes + [no_effect(f"seismic.{key}", "no bridge has its part") for key in unused]
