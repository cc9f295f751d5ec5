"""The rough height of the ground in North America and Hawaii, in cells of five minutes.

It is far too coarse for a study. It serves to tell whether a raster holds the ground at all.
"""

from __future__ import annotations

from functools import cache

import numpy as np
from scipy.ndimage import map_coordinates

from ..base.resources import RESOURCES

PATH = RESOURCES / "geo" / "rough_heights.npz"
NORTH_DEG, CELLS_PER_DEGREE = 72, 12
_LOWEST_M, _STEP_M, _NO_LAND = -450, 28, 255


def rough_heights_m(lats: np.ndarray, lons: np.ndarray) -> np.ndarray:
    """Meters above sea level at each point, and NaN at sea or off the map."""
    heights_m, has_land = _cells()
    # Counted from the middle of the first cell.
    places = np.array([NORTH_DEG - lats, (lons + 180) % 360]) * CELLS_PER_DEGREE - 0.5
    on_land = map_coordinates(has_land, places, order=0)
    return np.where(on_land, map_coordinates(heights_m, places, order=1), np.nan)


@cache
def _cells() -> tuple[np.ndarray, np.ndarray]:
    with np.load(PATH) as file:
        codes = file["codes"]
    has_land = codes != _NO_LAND
    # A cell on the coast averages in the sea floor, so none is taken to lie below the sea.
    heights_m = np.maximum(codes.astype(np.float32) * _STEP_M + _LOWEST_M, 0) * has_land
    return heights_m, has_land.astype(np.uint8)
