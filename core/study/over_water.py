"""Overlap that lies entirely over water (47 CFR 73.509(e))."""

from __future__ import annotations

from enum import Enum

from shapely import wkb
from shapely.geometry import box

from ..geography import land
from ..geography.geodesy import Plane, bounds_around
from ..geography.geometry import Geometry, densified, mapped
from .holdings import Holdings

# An overlap that reaches this far past the drawn shoreline is over land, whatever the data's error.
_SURELY_LAND_KM = 0.25


class Surface(Enum):
    """What lies under an overlap. It is unsure within the shoreline data's error of land."""

    WATER = "water"
    UNSURE = "unsure"
    LAND = "land"


def surface_under(shared: Geometry, held: Holdings, plane: Plane) -> Surface:
    """What an overlap covers, given its shape in the plane and what it holds."""
    # More land than would fit in a strip along the edge.
    if held.land_area_km2 > shared.length * _SURELY_LAND_KM:
        return Surface.LAND
    lonlat = wkb.loads(held.wkb)
    if not land.may_hold_land(lonlat):
        return Surface.WATER
    west, south, east, north = lonlat.bounds
    low, high = bounds_around(south, west, 1.0), bounds_around(north, east, 1.0)
    coast = land.land_within(box(low[0], low[1], high[2], high[3]))
    near = mapped(coast, lambda ring: plane.from_lonlat(densified(ring)))
    if near.intersects(shared.buffer(-_SURELY_LAND_KM)) or shared.intersects(near.buffer(-_SURELY_LAND_KM)):
        return Surface.LAND
    return Surface.UNSURE
