"""How two contours lie in the proposal's plane."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from shapely.geometry import LinearRing, Polygon

from .contour import Contour
from .geodesy import Plane
from .geometry import Geometry, contains, distances_to_ring, polygons, valid

_TOUCHING_KM = 1e-6


@dataclass(frozen=True)
class Meeting:
    """`clearance_km` is the gap, or minus the depth of the overlap. `shared` is the overlap in the plane."""

    clearance_km: float
    shared: Geometry | None = None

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
    shapes = valid(Polygon(rings[0])), valid(Polygon(rings[1]))
    if not shapes[0].intersects(shapes[1]):
        return Meeting(float(LinearRing(rings[0]).distance(LinearRing(rings[1]))))
    shared = shapes[0].intersection(shapes[1])
    if not polygons(shared):
        return Meeting(0.0)
    depth_km = max(_depth_km(rings[0], rings[1], shapes[1]), _depth_km(rings[1], rings[0], shapes[0]))
    return Meeting(-max(depth_km, _TOUCHING_KM), shared)


def _depth_km(points: np.ndarray, ring: np.ndarray, shape: Polygon) -> float:
    inside = points[contains(shape, points[:, 0], points[:, 1])]
    return float(distances_to_ring(inside, ring).max()) if len(inside) else 0.0
