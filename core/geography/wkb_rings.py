"""The rings of polygons, read straight from WKB. Through shapely 1.8's objects that takes ten times as long."""

from __future__ import annotations

import struct
from collections.abc import Iterator

import numpy as np

_POINT, _LINE, _POLYGON = 1, 2, 3


def polygon_rings(wkb: bytes) -> Iterator[list[np.ndarray]]:
    """Each polygon of a flat geometry, as its closed shell and then its holes. Lines and points are passed over."""
    at = 0
    while at < len(wkb):
        order = "<" if wkb[at] else ">"
        (kind,) = struct.unpack_from(f"{order}I", wkb, at + 1)
        at += 5
        if kind == _POINT:
            at += 16
            continue
        # A line is followed by its points and a polygon by its rings. A collection's parts follow as geometries.
        (count,) = struct.unpack_from(f"{order}I", wkb, at)
        at += 4
        if kind == _LINE:
            at += 16 * count
        elif kind == _POLYGON and count:
            rings = []
            for _ in range(count):
                (points,) = struct.unpack_from(f"{order}I", wkb, at)
                rings.append(np.frombuffer(wkb, f"{order}f8", 2 * points, at + 4).reshape(-1, 2))
                at += 4 + 16 * points
            yield rings


def signed_area(ring: np.ndarray) -> float:
    """The area inside a closed ring, negative where it runs clockwise."""
    x, y = (ring - ring[0]).T
    return float(x[:-1] @ y[1:] - x[1:] @ y[:-1]) / 2
