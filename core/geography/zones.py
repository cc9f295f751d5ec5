"""The FM zones of 47 CFR 73.205 and 73.505."""

from __future__ import annotations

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


def is_near_zone_one(lat: float, lon: float) -> bool:
    """Near enough to Zone I to be in a city that its line passes through."""
    lats, lons = destination(lat, lon, np.arange(0, 360, 15), CITY_RADIUS_KM)
    inside = zones_at(lats, lons) == ZONE_I
    return bool(inside.any() and (land.kind_at(lats[inside], lons[inside]) == land.US).any())
