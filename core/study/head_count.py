"""Counting the people in an area that may be as small as a few census points.

A block group's people are all counted at one point, but live around it. So each point is also spread over a disc,
whose size follows from how far its neighbors are, and the count comes with the most and the fewest that it could be.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.spatial import cKDTree

from ..census import Population
from ..contours.placed import points_of
from ..geography.geodesy import Plane, bounds_around
from .holdings import census_in_box

WIDEST_SPREAD_KM = 2.5
# Neighbors farther than this do not change a disc.
NEIGHBORS_KM = 4.0
_NEIGHBORS = 3
# Twelve points that cover a disc evenly, as a sunflower's seeds do.
_DISC = np.sqrt((np.arange(12) + 0.5) / 12) * np.exp(1j * np.pi * (3 - np.sqrt(5)) * np.arange(12))
# People crowd into part of their disc, so that part may hold this many times its share.
_CROWDING = 2.0


def census_within(population: Population, plane: Plane, radius_km: float) -> tuple[np.ndarray, np.ndarray]:
    """The inhabited census points around a plane's origin, as `placed` has points, and the people at each."""
    near, centered_km = census_in_box(population, bounds_around(plane.lat, plane.lon, radius_km))
    points, people = points_of(plane, centered_km), population.people[near]
    kept = (np.abs(points) <= radius_km) & (people > 0)
    return points[kept], people[kept]


@dataclass(frozen=True, eq=False)
class HeadCount:
    """Census points at `centers` with their `people`, and the `neighbors` that set their spread, themselves included.

    An area is given to the counts as a mask of `samples`.
    """

    centers: np.ndarray
    people: np.ndarray
    neighbors: np.ndarray

    @cached_property
    def spreads_km(self) -> np.ndarray:
        """The radius of each point's disc."""
        if not len(self.centers):
            return np.empty(0)
        tree = cKDTree(np.column_stack([self.neighbors.real, self.neighbors.imag]), balanced_tree=False)
        apart_km = tree.query(np.column_stack([self.centers.real, self.centers.imag]), _NEIGHBORS + 1)[0]
        spacing_km = np.minimum(apart_km[:, 1:], NEIGHBORS_KM).mean(axis=1)
        return np.asarray(spacing_km * WIDEST_SPREAD_KM / NEIGHBORS_KM)

    @cached_property
    def samples(self) -> np.ndarray:
        """A row for each census point: the point itself, then the points of its disc."""
        return np.asarray(self.centers[:, None] + self.spreads_km[:, None] * np.append(0, _DISC))

    def at_points(self, inside: np.ndarray) -> int:
        """The people whose census point is inside."""
        return int(self.people[inside[:, 0]].sum())

    def most(self, inside: np.ndarray) -> int:
        """Those people, and the share of the other points' people who may well live inside."""
        shares = np.minimum(_CROWDING * inside[:, 1:].mean(axis=1), 1.0)
        return round(float(self.people @ np.maximum(shares, inside[:, 0])))

    def fewest(self, inside: np.ndarray) -> int:
        """All but the people who may well live outside."""
        return int(self.people.sum()) - self.most(~inside)
