"""The area of water inside a shape, measured along parallels. It is several times as quick as an intersection.

Along each parallel, a table gives the length of water from the box's west edge. A shape holds the difference
between where it ends and where it begins on that parallel, and the parallels' strips add up to the area.
"""

from __future__ import annotations

import math
from functools import lru_cache

import numpy as np
from shapely.geometry import box

from . import land
from .geodesy import equal_area_km
from .geometry import LonLatBox
from .polygon_arrays import Rings, signed_area, to_arrays

# Parallels 28 m or 111 m apart. Against an exact intersection, a coastal overlap is then out by up to 0.1 or 0.5 km².
FINE_STEP_DEG, COARSE_STEP_DEG = 0.00025, 0.001
# Less than this is rounding in the sums.
_NO_WATER_KM2 = 1e-7


def water_km2(parts: list[Rings], step_deg: float = FINE_STEP_DEG) -> float:
    """The area of all that is not known land, in a shape of longitude and latitude."""
    lons, lats = np.concatenate([rings[0] for rings in parts]).T
    bounds = lons.min(), lats.min(), lons.max(), lats.max()
    if land.is_all_us_land(bounds):
        return 0.0
    found_km2 = _rows_around(bounds, step_deg).area_km2(parts)
    return found_km2 if found_km2 > _NO_WATER_KM2 else 0.0


def is_dry(bounds: LonLatBox) -> bool:
    """Whether a box holds nothing but known land."""
    return land.is_all_us_land(bounds) or _rows_around(bounds, FINE_STEP_DEG).box_km2(bounds) <= _NO_WATER_KM2


def _rows_around(bounds: LonLatBox, step_deg: float) -> WaterRows:
    """In boxes of whole degrees, so that the sites of one market share them."""
    west, south, east, north = bounds
    return _rows_in((math.floor(west), math.floor(south), math.ceil(east), math.ceil(north)), step_deg)


@lru_cache(maxsize=32)
def _rows_in(bounds: LonLatBox, step_deg: float) -> WaterRows:
    return WaterRows(bounds, step_deg)


class WaterRows:
    """All that is not known land in one box. It holds only arrays, so threads may share it."""

    def __init__(self, bounds: LonLatBox, step_deg: float = FINE_STEP_DEG) -> None:
        self._west, self._south, east, north = bounds
        self._step_deg = step_deg
        self._row_deg = east - self._west + 1
        around = box(*bounds)
        _, self._positions, signs = self._crossings(to_arrays(around.difference(land.land_within(around))))
        order = np.argsort(self._positions)
        self._positions = self._positions[order]
        # Water lies between two crossings wherever more sides have been entered than left.
        is_water = np.cumsum(-signs[order])[:-1] > 0
        self._water_deg = np.concatenate([[0], np.cumsum(np.diff(self._positions) * is_water)])
        edges = np.arange(self._south, north + 2 * step_deg, step_deg)
        x_km, y_km = equal_area_km(np.column_stack([np.ones(len(edges)), edges])).T
        self._km2_per_deg = x_km[1:] * np.diff(y_km)

    def area_km2(self, parts: list[Rings]) -> float:
        """Of a shape, in longitude and latitude, that lies inside the box."""
        if not len(self._positions):
            return 0.0
        rows, positions, signs = self._crossings(parts)
        water_deg = np.interp(positions, self._positions, self._water_deg)
        return max(float((signs * water_deg) @ self._km2_per_deg.take(rows)), 0.0)

    def box_km2(self, bounds: LonLatBox) -> float:
        """The same for a smaller box, in a fraction of the time."""
        if not len(self._positions):
            return 0.0
        west, south, east, north = bounds
        rows = np.arange(*(math.ceil((lat - self._south) / self._step_deg - 0.5) for lat in (south, north)))
        edges = rows * self._row_deg + [[west - self._west], [east - self._west]]
        before_deg, through_deg = np.interp(edges, self._positions, self._water_deg)
        return float((through_deg - before_deg) @ self._km2_per_deg[rows])

    def _crossings(self, parts: list[Rings]) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Where a shape's sides cross the parallels: the row, the position, and 1 where it ends or -1 where it begins.

        The rows are laid end to end, so that one number gives a position on any of them.
        """
        rings = [ring for part in parts for ring in part]
        lons, lats = np.concatenate([np.empty((0, 2)), *rings]).T
        x, y = lons - self._west, (lats - self._south) / self._step_deg - 0.5
        rows_above = np.ceil(y).astype(int)
        # A side runs from each point to the next. It rises by the rows that it crosses, or falls by them.
        rises = rows_above[1:] - rows_above[:-1]
        signs, start = np.sign(rises), 0
        for part in parts:
            for ring in part:
                end = start + len(ring)
                if (signed_area(ring) > 0) != (ring is part[0]):
                    signs[start:end] *= -1
                rises[end - 1 : end], start = 0, end  # no side joins one ring to the next
        crossing = np.flatnonzero(rises)
        following, counts = crossing + 1, np.abs(rises[crossing])
        first_rows = np.minimum(rows_above[crossing], rows_above[following])
        lons_per_row = (x[following] - x[crossing]) / (y[following] - y[crossing])
        first_lons = x[crossing] + (first_rows - y[crossing]) * lons_per_row
        # List each side once for every row that it crosses, and count those rows off from the side's first.
        sides = np.arange(len(counts)).repeat(counts)
        rows_passed = np.arange(len(sides)) - (counts.cumsum() - counts)[sides]
        rows = first_rows[sides] + rows_passed
        positions = rows * self._row_deg + first_lons[sides] + rows_passed * lons_per_row[sides]
        return rows, positions, signs[crossing][sides]
