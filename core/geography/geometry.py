"""Polygon work that reads the same on shapely 1.7 to 2."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np
from shapely.geometry import Polygon
from shapely.ops import polygonize, unary_union

from .geodesy import equal_area_km
from .outline import Outline
from .polygon_arrays import from_arrays, to_arrays

Geometry = Any
LonLatBox = tuple[float, float, float, float]  # west, south, east, north, as shapely has them


def contains(geometry: Geometry, x: np.ndarray, y: np.ndarray) -> np.ndarray:
    """Whether each point lies inside a geometry, whose parts must not overlap. On its edge, it may or may not."""
    x, y = np.broadcast_arrays(np.asarray(x, dtype=float), np.asarray(y, dtype=float))
    return outline_of(geometry).holds(y.ravel(), x.ravel()).reshape(x.shape)


def outline_of(geometry: Geometry) -> Outline:
    """The sides of a geometry, which may be kept to test many sets of points."""
    return Outline([ring for part in to_arrays(geometry) for ring in part])


def polygons(geometry: Geometry) -> list[Polygon]:
    """The parts that have area; an intersection can also hold stray lines and points."""
    if geometry.geom_type == "Polygon":
        return [] if geometry.is_empty else [geometry]
    return [polygon for part in getattr(geometry, "geoms", ()) for polygon in polygons(part)]


def rings(polygon: Polygon) -> list[np.ndarray]:
    """The closed shell, then the holes."""
    return [ring.copy() for part in to_arrays(polygon) for ring in part]


def mapped(geometry: Geometry, move: Callable[[np.ndarray], np.ndarray]) -> Geometry:
    """The polygons of a geometry with their rows of x, y moved."""
    return valid(from_arrays([[move(ring.copy()) for ring in part] for part in to_arrays(geometry)]))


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
    parts = to_arrays(lonlat_geometry)
    if not parts:
        return 0.0
    all_rings = [ring for part in parts for ring in part]
    signs = [1 if ring is part[0] else -1 for part in parts for ring in part]
    # The shoelace formula for all rings at once, each counted from its own first point so that the joins add nothing.
    lengths = [len(ring) for ring in all_rings]
    firsts = np.cumsum(lengths) - lengths
    points_km = equal_area_km(np.concatenate(all_rings))
    x, y = (points_km - np.repeat(points_km[firsts], lengths, axis=0)).T
    return float(np.abs(np.add.reduceat(x[:-1] * y[1:] - x[1:] * y[:-1], firsts)) @ signs) / 2
