"""How two contours lie in the proposal's plane."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from shapely.geometry import Polygon

from .contour import Contour
from .geodesy import Plane
from .geometry import Geometry, contains, polygons, valid
from .ring_distances import farthest_from, gap_between

_TOUCHING_KM = 1e-6


@dataclass(frozen=True)
class Meeting:
    """`clearance_km` is the gap, or minus the depth of the overlap.

    `shared` is the overlap in the plane, and `enclosed` the contour that lies wholly inside the other.
    """

    clearance_km: float
    shared: Geometry | None = None
    enclosed: Contour | None = None

    @property
    def area_km2(self) -> float:
        return 0.0 if self.shared is None else float(self.shared.area)


def outline(contour: Contour, plane: Plane) -> Polygon:
    return valid(Polygon(plane.points_km(contour.centred_km)))


def shared_area(first: Contour, second: Contour, plane: Plane) -> Geometry | None:
    shared = outline(first, plane).intersection(outline(second, plane))
    return shared if polygons(shared) else None


def meet(first: Contour, second: Contour, plane: Plane) -> Meeting:
    rings = plane.points_km(first.centred_km), plane.points_km(second.centred_km)
    centres_km = plane.points_km(np.array([first.site_km, second.site_km]))
    if np.hypot(*(centres_km[0] - centres_km[1])) > 1.01 * (first.reach_km + second.reach_km):
        return Meeting(gap_between(*rings))
    shapes = valid(Polygon(rings[0])), valid(Polygon(rings[1]))
    if not shapes[0].intersects(shapes[1]):
        return Meeting(gap_between(*rings))
    inside = contains(shapes[1], *rings[0].T), contains(shapes[0], *rings[1].T)
    depth_km = max(
        _TOUCHING_KM,
        farthest_from(rings[0][inside[0]], rings[1]),
        farthest_from(rings[1][inside[1]], rings[0]),
    )
    for index, contour in enumerate((first, second)):
        if inside[index].all() and not inside[1 - index].any() and shapes[1 - index].contains(shapes[index]):
            return Meeting(-depth_km, shapes[index], contour)
    shared = shapes[0].intersection(shapes[1])
    return Meeting(-depth_km, shared) if polygons(shared) else Meeting(0.0)
