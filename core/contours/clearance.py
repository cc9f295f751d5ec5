"""How two contours lie in the proposal's plane."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from shapely.geometry import Polygon

from ..geography.geodesy import Plane, bearing_and_distance
from ..geography.geometry import Geometry, valid
from ..geography.ring_distances import Rings
from ..geography.wkb_rings import polygon_rings
from .contour import Contour

_TOUCHING_KM = 1e-6
Pair = tuple[Contour, Contour]


@dataclass(frozen=True)
class Meeting:
    """How two contours lie. `clearance_km` is the gap, or minus the depth of the overlap.

    `shared` is the overlap in the plane, and `enclosed` the contour that lies wholly inside the other.
    """

    clearance_km: float
    shared: Geometry | None = None
    area_km2: float = 0.0
    enclosed: Contour | None = None


@dataclass(frozen=True, eq=False)
class _Overlap:
    """An overlap whose depth is yet to be measured, from each of its corners to the contours in `against`."""

    pair: Pair
    shared: Geometry
    enclosed: Contour | None
    corners: np.ndarray
    against: tuple[Contour, ...]


class ContourPlane:
    """Contours drawn in one plane, each once. It holds geometry, so it belongs to one thread."""

    def __init__(self, plane: Plane) -> None:
        self.plane = plane
        self._points: dict[Contour, np.ndarray] = {}
        self._shapes: dict[Contour, Polygon] = {}
        self._meetings: dict[Pair, Meeting] = {}

    def shape(self, contour: Contour) -> Polygon:
        """The contour as a polygon in the plane, in km."""
        if contour not in self._shapes:
            self._shapes[contour] = valid(Polygon(self._placed([contour]).view(float).reshape(-1, 2)))
        return self._shapes[contour]

    def shared_area(self, first: Contour, second: Contour) -> Geometry | None:
        """The overlap in the plane, or None where there is none."""
        if (first, second) in self._meetings:
            return self._meetings[first, second].shared
        shared = self.shape(first).intersection(self.shape(second))
        return shared if shared.area else None

    def meet(self, first: Contour, second: Contour) -> Meeting:
        """Measures the gap or the overlap between two contours."""
        if (first, second) not in self._meetings:
            self.measure([(first, second)])
        return self._meetings[first, second]

    def measure(self, wanted: Iterable[Pair]) -> None:
        """Works out the meetings of many pairs together, which is far quicker than asking `meet` for each."""
        pairs = [pair for pair in dict.fromkeys(wanted) if pair not in self._meetings]
        if not pairs:
            return
        contours = list(dict.fromkeys(contour for pair in pairs for contour in pair))
        rings, row_of = Rings(self._placed(contours)), {contour: row for row, contour in enumerate(contours)}
        nested = {pair: self._nested(*pair) or self._nested(*pair, second_inside=True) for pair in pairs}
        overlaps = [overlap for overlap in nested.values() if overlap]
        if others := [pair for pair in pairs if not nested[pair]]:
            firsts, seconds = np.array([[row_of[first], row_of[second]] for first, second in others]).T
            gaps_km = rings.gaps(firsts, seconds)
            may_cross = gaps_km <= np.maximum(rings.longest_sides[firsts], rings.longest_sides[seconds]) / 2
            for pair, gap_km, may_touch in zip(others, gaps_km.tolist(), may_cross.tolist()):
                overlap = self._intersected(pair) if may_touch or _may_nest(*pair) else None
                if overlap is None:
                    self._meetings[pair] = Meeting(gap_km)
                else:
                    overlaps.append(overlap)
        if overlaps:
            sought = [
                (overlap.corners, row_of[contour]) for overlap in overlaps for contour in overlap.against
            ]
            depths_km = iter(
                rings.farthest([each[0] for each in sought], np.array([each[1] for each in sought]))
            )
            for overlap in overlaps:
                depth_km = max(_TOUCHING_KM, *(float(next(depths_km)) for _ in overlap.against))
                self._meetings[overlap.pair] = Meeting(
                    -depth_km, overlap.shared, overlap.shared.area, overlap.enclosed
                )

    def _placed(self, contours: list[Contour]) -> np.ndarray:
        """A row of points for each contour, as complex numbers."""
        if new := [contour for contour in contours if contour not in self._points]:
            x_km, y_km = self.plane.place(np.concatenate([contour.centered_km for contour in new]))
            self._points.update(zip(new, (x_km + 1j * y_km).reshape(len(new), -1)))
        return np.array([self._points[contour] for contour in contours])

    def _nested(self, first: Contour, second: Contour, second_inside: bool = False) -> _Overlap | None:
        """The overlap, where the radii alone show that one contour lies inside the other."""
        inner, outer = (second, first) if second_inside else (first, second)
        if _apart_km(first, second) + inner.reach_km >= 0.99 * outer.shortest_km:
            return None
        return _Overlap((first, second), self.shape(inner), inner, self._points[inner], against=(outer,))

    def _intersected(self, pair: Pair) -> _Overlap | None:
        shared = self.shared_area(*pair)
        if shared is None:
            return None
        # Each corner of the overlap lies on one ring, and as deep inside the other as it is far from it.
        x_km, y_km = np.concatenate([rings[0] for rings in polygon_rings(shared.wkb)]).T
        whole_km2 = shared.area * (1 + 1e-12)
        enclosed = next((contour for contour in pair if self.shape(contour).area <= whole_km2), None)
        return _Overlap(pair, shared, enclosed, x_km + 1j * y_km, against=pair)


def _apart_km(first: Contour, second: Contour) -> float:
    return bearing_and_distance(first.lat, first.lon, second.lat, second.lon)[1]


def _may_nest(first: Contour, second: Contour) -> bool:
    """One contour can lie inside another only if its center does."""
    return _apart_km(first, second) <= 1.01 * max(first.reach_km, second.reach_km)
