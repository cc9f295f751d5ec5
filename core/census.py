"""Census population points and a community of license."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np


@dataclass(frozen=True, eq=False)
class Population:
    """People counted at points, such as block-group centers. `name` goes into every result that uses them."""

    name: str
    lats: np.ndarray
    lons: np.ndarray
    people: np.ndarray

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
