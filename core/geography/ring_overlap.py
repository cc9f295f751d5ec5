"""The area that two rings share, traced from the places where they cross.

This is the Weiler-Atherton walk: follow the first ring while it is inside the second, then the second while it is
inside the first, until the outline closes. A crowded study needs dozens of these, and the walk takes a fraction of
the time of a general intersection. Both rings must run clockwise and not cross themselves.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np


class Crossing(NamedTuple):
    """Where two rings cross, as x + iy. A position of 3.5 on a ring is halfway from its point 3 to its point 4.

    `is_clean` is False where a corner of one ring all but lies on the other, so that rounding could hide a crossing.
    """

    point: complex
    on_first: float
    on_second: float
    first_enters: bool
    is_clean: bool


@dataclass(frozen=True, eq=False)
class RingOverlap:
    """The closed outline of each shared piece, and the corners of those outlines that lie on each ring.

    `enclosed` is 0 where the first ring lies wholly inside the second, and 1 where the second lies inside the first.
    """

    outlines: list[np.ndarray]
    on_first: np.ndarray
    on_second: np.ndarray
    enclosed: int | None = None


def trace_overlap(first: np.ndarray, second: np.ndarray, crossings: Sequence[Crossing]) -> RingOverlap | None:
    """Gives None where the rings touch or run together, which takes a general intersection."""
    next_on_first = _following(sorted(crossings, key=lambda crossing: crossing.on_first))
    next_on_second = _following(sorted(crossings, key=lambda crossing: crossing.on_second))
    steps = [*next_on_first.items(), *next_on_second.items()]
    if not all(here.is_clean and here.first_enters != there.first_enters for here, there in steps):
        return None
    entries = [crossing for crossing in crossings if crossing.first_enters]
    outlines, on_first, on_second = [], [], []
    while entries:
        entry, pieces = entries[0], []
        while entry in entries:
            entries.remove(entry)
            leaving = next_on_first[entry]
            on_first.append(_between(first, entry.on_first, leaving.on_first))
            pieces += [[entry.point], on_first[-1], [leaving.point]]
            entry = next_on_second[leaving]
            on_second.append(_between(second, leaving.on_second, entry.on_second))
            pieces.append(on_second[-1])
        outlines.append(np.concatenate([*pieces, [entry.point]]))
    return RingOverlap(outlines, np.concatenate(on_first), np.concatenate(on_second))


def nested_overlap(first: np.ndarray, second: np.ndarray) -> RingOverlap | None:
    """For rings that do not cross: the one that lies inside the other, or None if they lie apart."""
    if _winds_around(second, first[0]):
        return RingOverlap([closed(first)], on_first=first, on_second=second[:0], enclosed=0)
    if _winds_around(first, second[0]):
        return RingOverlap([closed(second)], on_first=first[:0], on_second=second, enclosed=1)
    return None


def closed(ring: np.ndarray) -> np.ndarray:
    """With its first point again at the end."""
    return np.concatenate([ring, ring[:1]])


def areas_and_lengths(outlines: Sequence[np.ndarray]) -> list[tuple[float, float]]:
    """The area inside each closed outline, and its length."""
    counts = np.array([len(outline) for outline in outlines])
    starts, points = counts.cumsum() - counts, np.concatenate(outlines)
    # From its own first point, an outline starts and ends at zero. So the step to the next outline adds nothing.
    points = points - points[starts].repeat(counts)
    sides = points[1:] - points[:-1]
    areas = np.abs(np.add.reduceat((points[:-1].conj() * sides).imag, starts)) / 2
    lengths = np.add.reduceat(np.sqrt(sides.real**2 + sides.imag**2), starts)
    return list(zip(areas.tolist(), lengths.tolist()))


def _winds_around(ring: np.ndarray, point: complex) -> bool:
    rays = ring - point
    # Each product's angle is the turn from one ray to the next. The last side adds under half a circle.
    return bool(abs(np.angle(rays[1:] * rays[:-1].conj()).sum()) > np.pi)


def _following(in_order: list[Crossing]) -> dict[Crossing, Crossing]:
    return dict(zip(in_order, in_order[1:] + in_order[:1]))


def _between(ring: np.ndarray, start: float, end: float) -> np.ndarray:
    """The ring's points from one position forward to another."""
    first, stop = int(start) + 1, int(end) + 1
    return ring[first:stop] if start < end else np.concatenate([ring[first:], ring[:stop]])
