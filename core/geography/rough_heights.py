"""The rough height of the ground in North America and Hawaii, in cells of five minutes.

It is far too coarse for a study. It serves to tell whether a raster holds the ground at all.
"""

from __future__ import annotations

from functools import cache

import numpy as np
from scipy.ndimage import map_coordinates, maximum_filter, minimum_filter

from ..base.resources import RESOURCES

PATH = RESOURCES / "geo" / "rough_heights.npz"
NORTH_DEG, CELLS_PER_DEGREE = 72, 12
_LOWEST_M, _STEP_M, _NO_LAND = -450, 28, 255
# The source's cells lie up to one cell west and a third of one south of their stated places. These figures were fitted
# to real terrain in 13 regions of the contiguous states, where they cut the error in mountains by a factor of six.
_ROW_DRIFT_PER_DEG, _COLUMN_DRIFT_PER_DEG = 1 / 175, 1 / 153


def rough_heights_m(lats: np.ndarray, lons: np.ndarray) -> np.ndarray:
    """Meters above sea level at each point, and NaN at sea or off the map."""
    heights_m, has_land = _cells()
    places = _places(lats, lons)
    on_land = map_coordinates(has_land, places, order=0)
    return np.where(on_land, map_coordinates(heights_m, places, order=1), np.nan)


def rough_relief_m(lats: np.ndarray, lons: np.ndarray) -> np.ndarray:
    """How far the rough heights vary among the cells around each point, which bounds their error there."""
    return np.asarray(map_coordinates(_relief_m(), _places(lats, lons), order=1))


def _places(lats: np.ndarray, lons: np.ndarray) -> np.ndarray:
    """Rows and columns, counted from the middle of the first cell."""
    lons = (lons + 180) % 360 - 180
    rows, columns = np.array([NORTH_DEG - lats, lons + 180]) * CELLS_PER_DEGREE - 0.5
    return np.array([rows - _ROW_DRIFT_PER_DEG * lats, columns - _COLUMN_DRIFT_PER_DEG * lons])


@cache
def _relief_m() -> np.ndarray:
    heights_m, _ = _cells()
    return np.asarray(maximum_filter(heights_m, 3) - minimum_filter(heights_m, 3))


@cache
def _cells() -> tuple[np.ndarray, np.ndarray]:
    with np.load(PATH) as file:
        codes = file["codes"]
    has_land = codes != _NO_LAND
    # A cell on the coast averages in the sea floor, so none is taken to lie below the sea.
    heights_m = np.maximum(codes.astype(np.float32) * _STEP_M + _LOWEST_M, 0) * has_land
    return heights_m, has_land.astype(np.uint8)
