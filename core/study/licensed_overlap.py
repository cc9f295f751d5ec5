"""The overlap that a station's license already has."""

from __future__ import annotations

from shapely.geometry import Polygon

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
        shared = context.plane.shared_area(licensed, other)
        is_on_land = shared is not None and land.may_hold_land(mapped(shared, context.site.plane.to_lonlat))
        context.licensed_overlaps[licensed, other] = shared if is_on_land else Polygon()
    return context.licensed_overlaps[licensed, other]
