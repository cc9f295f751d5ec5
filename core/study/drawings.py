"""Contours as drawings for a finding's details."""

from __future__ import annotations

from functools import lru_cache

from shapely.geometry import Polygon

from ..contours.contour import Contour
from ..geography.geometry import valid
from .details import Drawing, Role


@lru_cache(maxsize=128)
def contour_drawing(role: Role, contour: Contour, remark: str = "") -> Drawing:
    """The area inside a contour, under its own label. A `remark` follows the label in brackets."""
    label = f"{contour.label} ({remark})" if remark else contour.label
    return Drawing(role, label, valid(Polygon(contour.lonlat)).wkb, contour.area_km2)
