"""How two contours lie in the proposal's plane."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property
from itertools import accumulate

import numpy as np
from shapely.geometry import Polygon

from ..geography.geodesy import Plane, bearing_and_distance
from ..geography.geometry import Geometry, valid
from ..geography.polygon_arrays import Rings, from_arrays, to_arrays
from ..geography.ring_distances import RingSet
from ..geography.ring_overlap import (
    Crossing,
    RingOverlap,
    areas_and_lengths,
    closed,
    nested_overlap,
    trace_overlap,
)
from .contour import Contour

_TOUCHING_KM = 1e-6
# The sides of a contour can cross only where a null draws them all this near its center.
_NULL_KM = 0.05
Pair = tuple[Contour, Contour]


@dataclass(frozen=True, eq=False)
class Meeting:
    """How two contours lie. `clearance_km` is the gap, or minus the depth of the overlap.

    `parts` is the overlap in the plane and `lonlat_parts` the same on the globe; both are empty where there is
    none. `edge_km` is the length of its outline. `enclosed` is the contour that lies wholly inside the other, if
    one does.
    """

    clearance_km: float
    area_km2: float = 0.0
    edge_km: float = 0.0
    enclosed: Contour | None = None
    parts: list[Rings] = field(default_factory=list)
    lonlat_parts: list[Rings] = field(default_factory=list)

    @cached_property
    def shared(self) -> Geometry | None:
        """The overlap as a shape in the plane, or None where there is none."""
        return valid(from_arrays(self.parts)) if self.parts else None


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
            shape = from_arrays([[_rows(closed(self._placed([contour])[0]))]])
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
        row_of = {contour: row for row, contour in enumerate(contours)}
        rings = RingSet(self._placed(contours))
        near = rings.near_runs(*np.array([[row_of[first], row_of[second]] for first, second in pairs]).T)
        crossings = rings.crossings(near)
        found = {pair: self._overlap(*pair, crossings.get(index, [])) for index, pair in enumerate(pairs)}
        if apart := [pair for pair in pairs if found[pair] is None]:
            is_apart = np.array([found[pair] is None for pair in pairs])
            gaps_km = rings.gaps(near.only(is_apart[near.pairs])).tolist()
            self._meetings.update(zip(apart, map(Meeting, gaps_km)))
        if overlaps := {pair: overlap for pair, overlap in found.items() if overlap is not None}:
            self._measure_overlaps(overlaps, rings, row_of)

    def _measure_overlaps(
        self, overlaps: dict[Pair, RingOverlap], rings: RingSet, row_of: dict[Contour, int]
    ) -> None:
        # Each corner of an overlap lies on one ring, and as deep inside the other as it is far from it.
        corners = [
            (pair, points, row_of[around])
            for pair, overlap in overlaps.items()
            for points, around in ((overlap.on_first, pair[1]), (overlap.on_second, pair[0]))
            if len(points)
        ]
        depths_km = dict.fromkeys(overlaps, _TOUCHING_KM)
        if corners:
            owners, point_sets, rows = zip(*corners)
            for pair, depth_km in zip(owners, rings.farthest(point_sets, np.array(rows)).tolist()):
                depths_km[pair] = max(depths_km[pair], depth_km)
        outlines = [outline for overlap in overlaps.values() for outline in overlap.outlines]
        on_globe = iter(self._on_globe(outlines))
        sizes = iter(areas_and_lengths(outlines))
        for pair, overlap in overlaps.items():
            areas_km2, edges_km = zip(*(next(sizes) for _ in overlap.outlines))
            self._meetings[pair] = Meeting(
                clearance_km=-depths_km[pair],
                area_km2=sum(areas_km2),
                edge_km=sum(edges_km),
                enclosed=None if overlap.enclosed is None else pair[overlap.enclosed],
                parts=[[_rows(outline)] for outline in overlap.outlines],
                lonlat_parts=[[next(on_globe)] for _ in overlap.outlines],
            )

    def _on_globe(self, outlines: list[np.ndarray]) -> list[np.ndarray]:
        lonlat = self.plane.to_lonlat(_rows(np.concatenate(outlines)))
        ends = list(accumulate(map(len, outlines)))
        return [lonlat[start:end] for start, end in zip([0, *ends], ends)]

    def _placed(self, contours: list[Contour]) -> np.ndarray:
        """A row of points for each contour, as complex numbers."""
        if new := [contour for contour in contours if contour not in self._points]:
            x_km, y_km = self.plane.place(np.concatenate([contour.centered_km for contour in new]))
            self._points.update(zip(new, (x_km + 1j * y_km).reshape(len(new), -1)))
        return np.array([self._points[contour] for contour in contours])

    def _overlap(self, first: Contour, second: Contour, crossings: list[Crossing]) -> RingOverlap | None:
        """What two placed contours share, or None where they share no area."""
        first_ring, second_ring = self._points[first], self._points[second]
        if not crossings:
            return nested_overlap(first_ring, second_ring) if _may_nest(first, second) else None
        is_simple = min(first.shortest_km, second.shortest_km) > _NULL_KM
        traced = trace_overlap(first_ring, second_ring, crossings) if is_simple else None
        return traced or self._intersected(first, second)

    def _intersected(self, first: Contour, second: Contour) -> RingOverlap | None:
        """The slow way, for contours that touch, run together or have a null."""
        shared = self.shape(first).intersection(self.shape(second))
        if not shared.area:
            return None
        outlines = [rings[0][:, 0] + 1j * rings[0][:, 1] for rings in to_arrays(shared)]
        corners = np.concatenate(outlines)
        is_on_first = np.isin(corners, self._points[first])
        is_whole = [self.shape(each).area <= shared.area * (1 + 1e-12) for each in (first, second)]
        enclosed = is_whole.index(True) if any(is_whole) else None
        return RingOverlap(outlines, corners[is_on_first], corners[~is_on_first], enclosed)


def _may_nest(first: Contour, second: Contour) -> bool:
    """One contour can lie inside another only if its center does."""
    apart_km = bearing_and_distance(first.lat, first.lon, second.lat, second.lon)[1]
    return apart_km <= 1.01 * max(first.reach_km, second.reach_km)


def _rows(points: np.ndarray) -> np.ndarray:
    """Complex numbers as rows of x and y."""
    return points.view(float).reshape(-1, 2)
