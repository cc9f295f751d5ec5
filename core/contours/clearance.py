"""How two contours lie in the proposal's plane."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field, replace

import numpy as np
from shapely.geometry import Polygon

from ..geography.geodesy import Plane, bearing_and_distance
from ..geography.geometry import Geometry, valid
from ..geography.polygon_arrays import Rings, from_arrays, to_arrays
from ..geography.ring_distances import RingSet
from .contour import Contour

_TOUCHING_KM = 1e-6
_NULL_KM = 0.05
Pair = tuple[Contour, Contour]


@dataclass(frozen=True)
class Meeting:
    """How two contours lie. `clearance_km` is the gap, or minus the depth of the overlap.

    `shared` is the overlap in the plane, and `enclosed` the contour that lies wholly inside the other.
    Unless one does, `parts` is the overlap again as arrays.
    """

    clearance_km: float
    shared: Geometry | None = None
    area_km2: float = 0.0
    enclosed: Contour | None = None
    parts: list[Rings] = field(default_factory=list)


@dataclass(frozen=True, eq=False)
class _Overlap:
    """An overlap whose depth is yet to be measured. `corners` has, for each contour, the points that lie inside it."""

    pair: Pair
    meeting: Meeting
    corners: dict[Contour, np.ndarray]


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
            points = self._placed([contour])[0]
            shape = from_arrays([[np.append(points, points[0]).view(float).reshape(-1, 2)]])
            # The sides of a contour can cross only where a null draws them all to its center.
            self._shapes[contour] = shape if contour.shortest_km > _NULL_KM else valid(shape)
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
        rings, row_of = (
            RingSet(self._placed(contours)),
            {contour: row for row, contour in enumerate(contours)},
        )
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
            point_sets = [points for overlap in overlaps for points in overlap.corners.values()]
            rows = np.array([row_of[contour] for overlap in overlaps for contour in overlap.corners])
            depths_km = iter(rings.farthest(point_sets, rows).tolist())
            for overlap in overlaps:
                depth_km = max([_TOUCHING_KM, *(next(depths_km) for _ in overlap.corners)])
                self._meetings[overlap.pair] = replace(overlap.meeting, clearance_km=-depth_km)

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
        shape = self.shape(inner)
        return _Overlap(
            (first, second), Meeting(0.0, shape, shape.area, enclosed=inner), {outer: self._points[inner]}
        )

    def _intersected(self, pair: Pair) -> _Overlap | None:
        first, second = pair
        shared = self.shape(first).intersection(self.shape(second))
        area_km2 = shared.area
        if not area_km2:
            return None
        # Each corner of the overlap lies on one ring, and as deep inside the other as it is far from it.
        parts = to_arrays(shared)
        corners = np.concatenate([rings[0] for rings in parts]).view(complex)[:, 0]
        own_x = np.sort(self._points[first].real)
        is_on_first = own_x.take(own_x.searchsorted(corners.real), mode="clip") == corners.real
        inside = {second: corners[is_on_first], first: corners[~is_on_first]}
        enclosed = next((each for each in pair if self.shape(each).area <= area_km2 * (1 + 1e-12)), None)
        return _Overlap(
            pair,
            Meeting(0.0, shared, area_km2, enclosed, parts),
            {each: points for each, points in inside.items() if len(points)},
        )


def _apart_km(first: Contour, second: Contour) -> float:
    return bearing_and_distance(first.lat, first.lon, second.lat, second.lon)[1]


def _may_nest(first: Contour, second: Contour) -> bool:
    """One contour can lie inside another only if its center does."""
    return _apart_km(first, second) <= 1.01 * max(first.reach_km, second.reach_km)
