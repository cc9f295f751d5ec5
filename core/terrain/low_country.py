"""Feet taken as meters in low country, where either unit agrees with the rough heights.

Three times a height of 5 m is still near the sea, yet it shrinks a contour by kilometers. So the file is judged by
its highest ground instead, wherever that lies.
"""

from __future__ import annotations

from weakref import WeakKeyDictionary

import numpy as np

from ..geography.rough_heights import rough_heights_m
from .grid import Grid
from .plausibility import ASK_FOR_FEET, Comparison

_SPOTS_ACROSS, _HIGHEST_SPOTS = 24, 48
_doubts: WeakKeyDictionary[Grid, str] = WeakKeyDictionary()


def doubt_of_unit(grid: Grid) -> str:
    """Sentences that say why a raster may be in feet, or nothing."""
    if grid not in _doubts:
        _doubts[grid] = _doubt(grid, _highest_ground(grid))
    return _doubts[grid]


def _doubt(grid: Grid, highest: Comparison) -> str:
    if highest.is_far_too_high:
        read_m, rough_m = highest.heights_m.mean(), highest.rough_m.mean()
        return (
            f"{grid.name} reads about {read_m:,.0f} m on its highest ground, which is about {rough_m:,.0f} m. "
            f"{ASK_FOR_FEET}"
        )
    if grid.has_feet_across and highest.may_be_feet:
        return (
            f"{grid.name} has coordinates in feet, and its ground is too low to show the unit of its heights. "
            "State that in the file, with gdal_edit.py -units ft or -units m."
        )
    return ""


def _highest_ground(grid: Grid) -> Comparison:
    lats, lons = grid.placement.bounds.net(_SPOTS_ACROSS)
    # The sea has no rough height, and sorts last.
    highest = np.argsort(-rough_heights_m(lats, lons), kind="stable")[:_HIGHEST_SPOTS]
    lats, lons = lats[highest], lons[highest]
    return Comparison(lats, lons, grid.triples_m(lats, lons))
