"""The overlap that a station's license already has."""

from __future__ import annotations

from functools import lru_cache

from shapely.geometry import Polygon

from ..contours.clearance import ContourPlane
from ..contours.contour import Contour
from ..geography import land
from ..geography.geometry import Geometry, mapped
from .context import Context

# Rounding in the polygons, not an allowance.
SAME_AREA_KM2 = 1e-4


def licensed_overlap(context: Context, licensed: Contour, other: Contour) -> Geometry:
    """Where a licensed contour overlaps a neighbor's, in the proposal's plane.

    It is empty if it lies entirely over water, since that was never an overlap that a change could keep.
    """
    if (licensed, other) not in context.licensed_overlaps:
        shared = context.plane.shared_area(licensed, other) if _overlap_on_land(licensed, other) else None
        context.licensed_overlaps[licensed, other] = Polygon() if shared is None else shared
    return context.licensed_overlaps[licensed, other]


@lru_cache(maxsize=512)  # it is the same wherever the station is moved to
def _overlap_on_land(licensed: Contour, other: Contour) -> bool:
    shared = ContourPlane(licensed.plane).shared_area(licensed, other)
    return shared is not None and land.may_hold_land(mapped(shared, licensed.plane.to_lonlat))
