"""Polygon work that reads the same on shapely 1.7 to 2."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np
from shapely.geometry import MultiPolygon, Polygon
from shapely.ops import polygonize, unary_union

from .geodesy import equal_area_km

try:
    from shapely import contains_xy as _contains_xy
except ImportError:
    from shapely.vectorized import contains as _contains_xy  # type: ignore[no-redef]

Geometry = Any
LonLatBox = tuple[float, float, float, float]  # west, south, east, north, as shapely has them


def contains(geometry: Geometry, x: np.ndarray, y: np.ndarray) -> np.ndarray:
    """Whether each point lies inside the geometry."""
    return np.asarray(_contains_xy(geometry, np.array(x, dtype=float), np.array(y, dtype=float)), dtype=bool)


def polygons(geometry: Geometry) -> list[Polygon]:
    """The parts that have area; an intersection can also hold stray lines and points."""
    if geometry.geom_type == "Polygon":
        return [] if geometry.is_empty else [geometry]
    return [polygon for part in getattr(geometry, "geoms", ()) for polygon in polygons(part)]


def rings(polygon: Polygon) -> list[np.ndarray]:
    """The closed shell, then the holes."""
    return [np.asarray(ring.coords)[:, :2] for ring in (polygon.exterior, *polygon.interiors)]


def mapped(geometry: Geometry, move: Callable[[np.ndarray], np.ndarray]) -> Geometry:
    """The polygons of a geometry with their rows of x, y moved."""
    parts = []
    for polygon in polygons(geometry):
        shell, *holes = map(move, rings(polygon))
        parts.append(Polygon(shell, holes))
    return valid(parts[0] if len(parts) == 1 else MultiPolygon(parts))


def densified(ring: np.ndarray, longest_deg: float = 0.05) -> np.ndarray:
    """With long sides split, so that a parallel keeps its curve when it is projected."""
    parts = np.maximum(np.ceil(np.abs(np.diff(ring, axis=0)).max(axis=1) / longest_deg), 1)
    stops = np.concatenate([[0], np.cumsum(parts)])
    return np.column_stack([np.interp(np.arange(stops[-1] + 1), stops, values) for values in ring.T])


def valid(geometry: Geometry) -> Geometry:
    """Moving a sliver can cross its sides."""
    return geometry if geometry.is_valid else geometry.buffer(0)


def repaired(geometry: Geometry) -> Geometry:
    """The area of a drawn boundary as valid polygons, though its sides cross or its parts overlap.

    Unlike `valid`, it keeps both halves of a bow tie. Shapely has `make_valid` only from version 1.8.
    """
    pieces = []
    for polygon in polygons(geometry):
        # The union splits the sides where they cross. A face is inside if it lies within an odd number of them.
        faces = [polygon] if polygon.is_valid else polygonize([unary_union(polygon.boundary)])
        pieces += [face for face in faces if contains(polygon, *face.representative_point().xy)[0]]
    return unary_union(pieces) if pieces else Polygon()


def area_km2(lonlat_geometry: Geometry) -> float:
    """The area on the ellipsoid. Sides must be short, or run along meridians and parallels."""
    total_km2 = 0.0
    for polygon in polygons(lonlat_geometry):
        shell_km2, *holes_km2 = (_ring_area(equal_area_km(ring)) for ring in rings(polygon))
        total_km2 += shell_km2 - sum(holes_km2)
    return total_km2


def _ring_area(ring: np.ndarray) -> float:
    x, y = (ring - ring[0]).T
    return abs(float(np.sum(x[:-1] * y[1:] - x[1:] * y[:-1]))) / 2
