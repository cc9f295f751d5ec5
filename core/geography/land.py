"""Land and water. Geometry is in longitude and latitude.

Land is the Census's states less the large lakes, with Canada and Mexico. Where other countries lie there is
no shoreline, only a box marked unknown.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike
from shapely.ops import unary_union

from .geometry import Geometry, LonLatBox, polygons
from .tiles import tiles

US, FOREIGN, UNKNOWN = "US", "foreign", "unknown"
# How far the shoreline data may be from the true shore, on its seaward side.
SHORE_ERROR_KM = 1.0
COAST = "coast"


def kind_at(lats: ArrayLike, lons: ArrayLike) -> np.ndarray:
    """US, foreign or unknown for each point; an empty string on water."""
    return tiles("land").names_at(lats, lons)


def is_open_sea(lats: ArrayLike, lons: ArrayLike) -> np.ndarray:
    """Water at sea level: not a lake, and not a place of which nothing is known."""
    sea = kind_at(lats, lons) == ""
    if sea.any():
        all_lats, all_lons = np.broadcast_arrays(np.atleast_1d(lats), np.atleast_1d(lons))
        sea[sea] = tiles("lakes").names_at(all_lats[sea], all_lons[sea]) == ""
    return sea


def is_all_us_land(bounds: LonLatBox) -> bool:
    """A quick test: False may only mean that there is water within a degree."""
    return tiles("land").fills(bounds, US)


def land_within(geometry: Geometry) -> Geometry:
    """The known land in an area."""
    pieces = tiles("land").pieces(geometry.bounds)
    parts = (piece.intersection(geometry) for kind, piece in pieces if kind != UNKNOWN)
    return unary_union([polygon for part in parts for polygon in polygons(part)])


def may_hold_land(geometry: Geometry) -> bool:
    """Whether `possible_land` would find any."""
    if geometry.is_empty:
        return False
    return is_all_us_land(geometry.bounds) or any(
        piece.intersects(geometry) for _, piece in tiles(COAST).pieces(geometry.bounds)
    )


def possible_land(geometry: Geometry) -> list[Geometry]:
    """The parts of a geometry on land, on unknown ground, or within the shoreline's error of either."""
    pieces = (piece.intersection(geometry) for _, piece in tiles(COAST).pieces(geometry.bounds))
    return [polygon for piece in pieces for polygon in polygons(piece)]
