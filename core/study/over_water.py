"""Overlap that lies entirely over water (47 CFR 73.509(e))."""

from __future__ import annotations

from enum import Enum

import numpy as np
from shapely import wkb
from shapely.geometry import box

from ..contours.clearance import Meeting
from ..geography import land
from ..geography.geodesy import Plane, bounds_around
from ..geography.geometry import Geometry, densified, mapped
from ..geography.water_rows import water_km2
from .holdings import Holdings

# An overlap that reaches this far past the drawn shoreline is over land, whatever the data's error.
_SURELY_LAND_KM = 0.25


class Surface(Enum):
    """What lies under an overlap. It is unsure within the shoreline data's error of land."""

    WATER = "water"
    UNSURE = "unsure"
    LAND = "land"


def surface_under(meeting: Meeting, held: Holdings, plane: Plane) -> Surface:
    """What an overlap covers, given how the contours met in the plane and what the overlap holds."""
    # More land than would fit in a strip along the edge, or a corner that is well inland.
    if held.land_area_km2 > meeting.edge_km * _SURELY_LAND_KM or _is_inland(*meeting.lonlat_parts[0][0][0]):
        return Surface.LAND
    shared: Geometry = meeting.shared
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


def _is_inland(lon: float, lat: float) -> bool:
    west, south, east, north = bounds_around(lat, lon, _SURELY_LAND_KM)
    return not water_km2(
        [[np.array([(west, south), (west, north), (east, north), (east, south), (west, south)])]]
    )
