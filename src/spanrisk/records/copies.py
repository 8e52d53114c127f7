"""Find the records that repeat the traces of other records, whatever their names, formats and order."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from spanrisk.records.channel import Channel

# Rounding changes a trace a little, so two traces count as equal if they differ by less than this fraction of their
# standard deviation.
TOLERANCE = 0.01
MAX_PEAK_POSITIONS = 20


@dataclass(frozen=True)
class Repetitions:
    """Two mappings from the key of a record to the key of the record that it repeats.

    In `copies`, the other record has the same horizontals, or holds every trace in some order. In `overlaps`, it holds
    only some of the traces, or holds them at another scale.
    """

    copies: dict[int, int] = field(default_factory=dict)
    overlaps: dict[int, int] = field(default_factory=dict)


def find_repetitions(records: Mapping[int, Sequence[Channel]]) -> Repetitions:
    """Return the records that repeat others. The original is the one with the most components, or else the first."""
    found = Repetitions()
    # Only traces that peak at the same sample need to be compared.
    by_peak: dict[int, list[tuple[int, Channel]]] = defaultdict(list)
    horizontals = {key: [channel for channel in channels if not channel.vertical] for key, channels in records.items()}
    for key in sorted(records, key=lambda key: (-len(horizontals[key]), -len(records[key]))):
        related: list[int] = []
        shared: dict[int, set[Channel]] = defaultdict(set)
        shared_horizontals: dict[int, set[Channel]] = defaultdict(set)
        for own in records[key]:
            for owner, other in by_peak[_peaks(own)[0]]:
                factor = _factor(own, other)
                if factor and not own.vertical:
                    related.append(owner)
                if factor and abs(factor - 1) < TOLERANCE:
                    shared[owner].add(own)
                    if not other.vertical:
                        shared_horizontals[owner].add(own)
        originals = [
            owner
            for owner in shared
            if shared[owner] >= set(records[key]) or shared_horizontals[owner] >= set(horizontals[key])
        ]
        if originals:
            found.copies[key] = originals[0]
            continue
        if related:
            found.overlaps[key] = related[0]
        for channel in records[key]:
            for position in _peaks(channel):
                by_peak[position].append((key, channel))
    return found


def _peaks(channel: Channel) -> list[int]:
    """Return the position of the peak, and then those of the samples that rounding could make the peak."""
    sizes = np.abs(channel.acceleration_g)
    near = np.flatnonzero(sizes >= (1 - TOLERANCE) * sizes.max())
    return [int(position) for position in near[np.argsort(-sizes[near], kind="stable")][:MAX_PEAK_POSITIONS]]


def _factor(channel: Channel, other: Channel) -> float | None:
    """Return the scale factor from `other` to `channel`, or None if their shapes differ. Final zeros are ignored."""
    if not math.isclose(channel.dt_s, other.dt_s, rel_tol=1e-3):
        return None
    first, second = channel.acceleration_g, other.acceleration_g
    count = min(len(first), len(second))
    product = float(first[:count] @ second[:count])
    factor = product / float(second @ second)
    # The variance leaves out a raw record's offset, which would make any two such records look alike.
    residual = first @ first - factor * product
    return factor if residual < TOLERANCE**2 * len(first) * first.var() else None
