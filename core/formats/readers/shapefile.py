"""Polygon shapefiles, for where GDAL is absent. The layout is that of Esri's technical description."""

from __future__ import annotations

import struct
from collections.abc import Iterator

import numpy as np
from shapely.geometry import MultiPolygon, Polygon

_FILE_CODE = 9994
_POLYGON_KINDS = (5, 15, 25)


def polygons(shp: bytes) -> Iterator[MultiPolygon | None]:
    """Each record's shape, or None where it is no polygon. A damaged file raises `ValueError` or `struct.error`."""
    code, half_length = struct.unpack_from(">i20xi", shp)
    if code != _FILE_CODE or half_length * 2 > len(shp):
        raise ValueError("not a whole shapefile")
    at = 100
    while at < half_length * 2:
        (half_size,), (kind,) = struct.unpack_from(">4xI", shp, at), struct.unpack_from("<i", shp, at + 8)
        yield _polygon(shp[at + 8 : at + 8 + half_size * 2]) if kind in _POLYGON_KINDS else None
        at += 8 + half_size * 2


def attributes(dbf: bytes, encoding: str) -> Iterator[dict[str, str] | None]:
    """Each record's fields as text, or None where it is deleted."""
    count, header_size, record_size = struct.unpack_from("<4xIHH", dbf)
    if not record_size or header_size + count * record_size > len(dbf):
        raise ValueError("not a whole table")
    spans, start = {}, 1
    for at in range(32, header_size - 32, 32):
        name, width = struct.unpack_from("<11s5xB", dbf, at)
        spans[name.partition(b"\0")[0].decode("latin-1")] = slice(start, start + width)
        start += width
    for at in range(header_size, header_size + count * record_size, record_size):
        record = dbf[at : at + record_size]
        fields = {name: _text(record[span], encoding) for name, span in spans.items()}
        yield None if record.startswith(b"*") else fields


def _text(value: bytes, encoding: str) -> str:
    try:
        return value.decode(encoding).strip("\0 ")
    except (LookupError, UnicodeDecodeError):
        return value.decode("cp1252", errors="replace").strip("\0 ")


def _polygon(record: bytes) -> MultiPolygon:
    parts, points = struct.unpack_from("<36x2I", record)
    starts = np.frombuffer(record, "<i4", parts, 44)
    vertices = np.frombuffer(record, "<f8", points * 2, 44 + parts * 4).reshape(-1, 2)
    rings = [Polygon(ring) for ring in np.split(vertices, starts[1:])]
    # Shells run clockwise and holes the other way, in no set order.
    shells = sorted((ring for ring in rings if not ring.exterior.is_ccw), key=lambda ring: ring.area)
    holes: list[list[object]] = [[] for _ in shells]
    for ring in rings:
        if ring.exterior.is_ccw:
            inside = ring.representative_point()
            owners = [
                at for at, shell in enumerate(shells) if shell.area > ring.area and shell.contains(inside)
            ]
            if owners:
                holes[owners[0]].append(ring.exterior.coords)
            else:
                shells.append(ring)
                holes.append([])
    return MultiPolygon([Polygon(shell.exterior.coords, inner) for shell, inner in zip(shells, holes)])
