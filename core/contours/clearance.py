"""How two contours lie in the proposal's plane."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from shapely.geometry import Polygon

from ..geography.geodesy import Plane, bearing_and_distance
from ..geography.geometry import Geometry, polygons, valid
from ..geography.ring_distances import Ring
from .contour import Contour

_TOUCHING_KM = 1e-6


@dataclass(frozen=True)
class Meeting:
    """How two contours lie. `clearance_km` is the gap, or minus the depth of the overlap.

    `shared` is the overlap in the plane, and `enclosed` the contour that lies wholly inside the other.
    """

    clearance_km: float
    shared: Geometry | None = None
    enclosed: Contour | None = None

    @property
    def area_km2(self) -> float:
        """The area of the overlap."""
        return 0.0 if self.shared is None else float(self.shared.area)


class ContourPlane:
    """Contours drawn in one plane, each once. It holds geometry, so it belongs to one thread."""

    def __init__(self, plane: Plane) -> None:
        self.plane = plane
        self._rings: dict[Contour, Ring] = {}
        self._shapes: dict[Contour, Polygon] = {}

    def ring(self, contour: Contour) -> Ring:
        """The contour's points in the plane, ready for measuring."""
        if contour not in self._rings:
            self._rings[contour] = Ring(self.plane.points_km(contour.centered_km))
        return self._rings[contour]

    def shape(self, contour: Contour) -> Polygon:
        """The contour as a polygon in the plane, in km."""
        if contour not in self._shapes:
            self._shapes[contour] = valid(Polygon(self.ring(contour).points))
        return self._shapes[contour]

    def shared_area(self, first: Contour, second: Contour) -> Geometry | None:
        """The overlap in the plane, or None where there is none."""
        shared = self.shape(first).intersection(self.shape(second))
        return shared if polygons(shared) else None

    def meet(self, first: Contour, second: Contour) -> Meeting:
        """Measures the gap or the overlap between two contours."""
        contours, rings = (first, second), (self.ring(first), self.ring(second))
        apart_km = bearing_and_distance(first.lat, first.lon, second.lat, second.lon)[1]
        if apart_km > 1.01 * (first.reach_km + second.reach_km):
            return Meeting(rings[0].gap_to(rings[1]))
        shapes = self.shape(first), self.shape(second)
        for inner, outer in ((0, 1), (1, 0)):
            if apart_km + contours[inner].reach_km < 0.99 * contours[outer].distances_km.min():
                return Meeting(-rings[outer].farthest_of(rings[inner].points), shapes[inner], contours[inner])
        shared = self.shared_area(first, second)
        if shared is None:
            return Meeting(rings[0].gap_to(rings[1]))
        # Each corner of the overlap lies on one ring, and as deep inside the other as it is far from it.
        corners = np.concatenate([polygon.exterior.coords for polygon in polygons(shared)])
        depth_km = max(_TOUCHING_KM, *(ring.farthest_of(corners) for ring in rings))
        whole_km2 = shared.area * (1 + 1e-12)
        enclosed = next((each for each, shape in zip(contours, shapes) if shape.area <= whole_km2), None)
        return Meeting(-depth_km, shared, enclosed)
