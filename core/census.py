"""Census population points and a community of license."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np


@dataclass(frozen=True, eq=False)
class Population:
    """People counted at points, such as block-group centers. `name` goes into every result that uses them.

    A saved study keeps only the points near its contours. `known_bounds` are then the boxes that it kept, each west,
    south, east, north. None means that nothing was dropped.
    """

    name: str
    lats: np.ndarray
    lons: np.ndarray
    people: np.ndarray
    known_bounds: tuple[tuple[float, float, float, float], ...] | None = None

    def is_known_in(self, west: float, south: float, east: float, north: float) -> bool:
        """Whether every point within these bounds is here."""
        return self.known_bounds is None or any(
            kept_west <= west and kept_south <= south and east <= kept_east and north <= kept_north
            for kept_west, kept_south, kept_east, kept_north in self.known_bounds
        )

    def between(self, south: float, north: float) -> np.ndarray:
        """The indices of the points in a band of latitude."""
        order, lats = self._by_latitude
        return order[np.searchsorted(lats, south) : np.searchsorted(lats, north, side="right")]

    @cached_property
    def _by_latitude(self) -> tuple[np.ndarray, np.ndarray]:
        order = np.argsort(self.lats)
        return order, self.lats[order]


@dataclass(frozen=True)
class Community:
    """A boundary as WKB in NAD83 longitude and latitude, and where it came from."""

    name: str
    wkb: bytes
    source: str = ""
