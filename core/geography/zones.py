"""The FM zones of 47 CFR 73.205 and 73.505."""

from __future__ import annotations

from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike

from . import land
from .geodesy import destination
from .tiles import tiles

ZONE_I, ZONE_II = "I", "II"
CITY_RADIUS_KM = 10.0


def zones_at(lats: ArrayLike, lons: ArrayLike) -> np.ndarray:
    """The zone of each US site."""
    names = tiles("zones").names_at(lats, lons)
    return np.where(names == "", ZONE_II, names)


@lru_cache(maxsize=4096)
def zone_at(lat: float, lon: float) -> str:
    """The zone of one site. A study asks about the same neighbors again and again."""
    return str(zones_at(lat, lon)[0])


def are_near_zone_one(lats: np.ndarray, lons: np.ndarray) -> np.ndarray:
    """Whether each site is near enough to Zone I to be in a city that its line passes through."""
    ring_lats, ring_lons = destination(lats[:, None], lons[:, None], np.arange(0, 360, 15), CITY_RADIUS_KM)
    inside = zones_at(ring_lats, ring_lons) == ZONE_I
    if inside.any():
        inside[inside] = land.kind_at(ring_lats[inside], ring_lons[inside]) == land.US
    return np.asarray(inside.any(axis=1))
