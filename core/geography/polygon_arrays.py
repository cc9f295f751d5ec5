"""Polygons as arrays and back, by way of WKB.

Shapely 1 crosses into GEOS for every part and ring, and some builds of 1.7 for every vertex. WKB crosses once.
A polygon here is a list of closed rings, the shell first, each with rows of x and y.
"""

from __future__ import annotations

import struct
from typing import Any

import numpy as np
from shapely import wkb
from shapely.geometry import MultiPolygon

Rings = list[np.ndarray]

_POLYGON, _MULTIPOLYGON = 3, 6
_HAS_Z, _HAS_M = 0x80000000, 0x40000000
# The byte order, the type, and the count of parts or rings. Every machine that runs QGIS is little-endian.
_HEADER, _COUNT = struct.Struct("<BII"), struct.Struct("<I")


def to_arrays(geometry: Any) -> list[Rings]:
    """The rings of each part that has area. They are read-only."""
    kind = geometry.geom_type
    if kind == "GeometryCollection":  # as shapely 1 also calls any empty shape
        return [rings for part in getattr(geometry, "geoms", ()) for rings in to_arrays(part)]
    if kind not in ("Polygon", "MultiPolygon"):
        return []
    data, parts = geometry.wkb, []
    at = 0 if kind == "Polygon" else _HEADER.size
    while at < len(data):
        _, flags, ring_count = _HEADER.unpack_from(data, at)
        at += _HEADER.size
        axes, rings = 2 + bool(flags & _HAS_Z) + bool(flags & _HAS_M), []
        for _ in range(ring_count):
            (count,) = _COUNT.unpack_from(data, at)
            values = np.frombuffer(data, "<f8", count * axes, at + _COUNT.size)
            at += _COUNT.size + values.nbytes
            if count:
                rings.append(values.reshape(count, axes)[:, :2])
        if rings:
            parts.append(rings)
    return parts


def from_arrays(parts: list[Rings]) -> Any:
    """A polygon if there is one part, or else a multipolygon."""
    return wkb.loads(wkb_of(parts)) if parts else MultiPolygon()


def wkb_of(parts: list[Rings]) -> bytes:
    """The same as WKB. There must be at least one part."""
    chunks = [_HEADER.pack(1, _MULTIPOLYGON, len(parts))] if len(parts) > 1 else []
    for rings in parts:
        chunks.append(_HEADER.pack(1, _POLYGON, len(rings)))
        for ring in rings:
            # Moving a ring can part its two ends by a last bit.
            points = np.asarray(ring, "<f8")
            chunks += [_COUNT.pack(len(points)), points[:-1].tobytes(), points[0].tobytes()]
    return b"".join(chunks)


def signed_area(ring: np.ndarray) -> float:
    """The area inside a closed ring, negative where it runs clockwise."""
    x, y = ring[:, 0] - ring[0, 0], ring[:, 1] - ring[0, 1]
    return float(x[:-1] @ y[1:] - x[1:] @ y[:-1]) / 2
