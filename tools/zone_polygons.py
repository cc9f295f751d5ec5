"""The FM zones, drawn from the words of 47 CFR 73.205."""

from __future__ import annotations

import numpy as np
from pyproj import Proj
from shapely.geometry import Polygon, box
from shapely.ops import unary_union

from nce_contours.core.geography.geometry import Geometry, polygons, rings

_ALBERS = Proj("+proj=aea +lat_1=29.5 +lat_2=45.5 +lon_0=-96 +ellps=clrk66")
_ON_WEST_VIRGINIA_LINE = (-(80 + 12 / 60 + 30 / 3600), 37 + 49 / 60)
# The rule follows the outer lines of these states; any path inside them closes the ring.
_WHOLE_STATES = ("WV", "OH", "IN", "IL")
_THROUGH_THOSE_STATES = [(-80.8, 38.5), (-81.6, 39.6), (-86.0, 40.0), (-89.0, 40.0), (-90.0, 42.3)]
_ATLANTIC_LON = -66.0
_OFFSHORE_DEG = 0.1


def zone_one(states: dict[str, Geometry]) -> Geometry:
    """With the sea and the part of Canada that its lines enclose."""
    start = _east_end_of_carolina_line(states)
    ring = [
        *_straight_on_albers(start, _ON_WEST_VIRGINIA_LINE),
        *_THROUGH_THOSE_STATES,
        (-90.0, 43.5),
        *_straight_on_albers((-71.0, 43.5), (-69.0, 45.0)),
        (_ATLANTIC_LON, 45.0),
        (_ATLANTIC_LON, start[1]),
    ]
    return unary_union([Polygon(ring), *(states[code] for code in _WHOLE_STATES)])


def zone_one_a(states: dict[str, Geometry]) -> Geometry:
    """With the water just offshore."""
    near = {code: states[code].simplify(0.01).buffer(_OFFSHORE_DEG) for code in ("CA", "PR", "VI")}
    california = near["CA"].intersection(box(-180, 0, 0, 40)).difference(states["NV"].union(states["AZ"]))
    return unary_union([california, near["PR"], near["VI"]])


def _east_end_of_carolina_line(states: dict[str, Geometry]) -> tuple[float, float]:
    carolina, virginia = (
        {tuple(point) for polygon in polygons(states[code]) for point in rings(polygon)[0].tolist()}
        for code in ("NC", "VA")
    )
    lon, lat = max(carolina & virginia)
    return lon, lat


def _straight_on_albers(start: tuple[float, float], end: tuple[float, float]) -> list[tuple[float, float]]:
    x, y = np.linspace(_ALBERS(*start), _ALBERS(*end), 100).T
    return list(zip(*_ALBERS(x, y, inverse=True)))
