"""Overlap that lies entirely over water (47 CFR 73.509(e))."""

from __future__ import annotations

from enum import Enum
from functools import lru_cache

from shapely import wkb
from shapely.geometry import box

from ..contours.clearance import Meeting
from ..geography import land
from ..geography.geodesy import Plane, bounds_around
from ..geography.geometry import Geometry, densified, mapped
from ..geography.water_rows import is_dry
from .holdings import Holdings

# An overlap that reaches this far past the drawn shoreline is over land, whatever the data's error.
_SURELY_LAND_KM = 0.25
_CORNERS_TRIED = 4


class Surface(Enum):
    """What lies under an overlap. It is unsure within the shoreline data's error of land."""

    WATER = "water"
    UNSURE = "unsure"
    LAND = "land"


def surface_under(meeting: Meeting, held: Holdings, plane: Plane) -> Surface:
    """What an overlap covers, given how the contours met in the plane and what the overlap holds."""
    # More land than would fit in a strip along the edge, or a corner that is well inland.
    if held.land_area_km2 > meeting.edge_km * _SURELY_LAND_KM or has_inland_corner(meeting):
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


def has_inland_corner(meeting: Meeting) -> bool:
    """A quick yes that an overlap is over land. It tries only a few of the corners."""
    outline = meeting.lonlat_parts[0][0]
    corners = outline[:: len(outline) // _CORNERS_TRIED + 1].tolist()
    return any(_is_inland(lon, lat) for lon, lat in corners)


@lru_cache(maxsize=64)
def _is_inland(lon: float, lat: float) -> bool:
    return is_dry(bounds_around(lat, lon, _SURELY_LAND_KM))
