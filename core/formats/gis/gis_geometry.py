"""Geometry as GIS formats want it: WKB, within ±180°, outer rings counterclockwise."""

from __future__ import annotations

import struct

import numpy as np
from shapely import wkb as shapely_wkb
from shapely.affinity import translate
from shapely.geometry import Polygon, box

from ...geography.geodesy import destination, fcc_distance_km
from ...geography.geometry import Geometry, polygons, rings, valid
from ...terrain.model import AZIMUTHS_DEG

_WKB_POINT, _WKB_POLYGON, _WKB_MULTIPOLYGON = 1, 3, 6


def point_wkb(lat: float, lon: float) -> bytes:
    """A point, from degrees."""
    return struct.pack("<BIdd", 1, _WKB_POINT, lon, lat)


def ring_wkb(lonlat: np.ndarray) -> bytes:
    """A multipolygon from a ring such as a contour's, open or closed."""
    if np.abs(lonlat[:, 0]).max() > 180:
        return _multipolygon_wkb(Polygon(lonlat))
    is_closed = bool((lonlat[0] == lonlat[-1]).all())
    return _packed([[lonlat if is_closed else np.concatenate([lonlat, lonlat[:1]])]])


def area_wkb(wkb: bytes | None) -> bytes | None:
    """The polygons of any geometry as a multipolygon, or None where it has none."""
    geometry = shapely_wkb.loads(wkb) if wkb else None
    return _multipolygon_wkb(geometry) if geometry is not None and polygons(geometry) else None


def band_wkb(outer: np.ndarray, inner: np.ndarray) -> bytes | None:
    """The area between two rings of longitude and latitude, or None where they are the same."""
    band = valid(Polygon(outer)).difference(valid(Polygon(inner)))
    return _multipolygon_wkb(band) if polygons(band) else None


def circle_lonlat(lat: float, lon: float, radius_km: float) -> np.ndarray:
    """The points at this distance by the formula of §73.208, which separations are measured with."""
    lats, lons = destination(lat, lon, AZIMUTHS_DEG, radius_km)
    lats, lons = destination(lat, lon, AZIMUTHS_DEG, radius_km**2 / fcc_distance_km(lat, lon, lats, lons))
    return np.column_stack([lons, lats])


def _multipolygon_wkb(geometry: Geometry) -> bytes:
    parts = []
    for polygon in polygons(geometry):
        if np.abs(np.asarray(polygon.exterior.coords)[:, 0]).max() <= 180:
            parts.append(polygon)
            continue
        for shift in (-360, 0, 360):
            parts.extend(polygons(translate(valid(polygon), shift).intersection(box(-180, -90, 180, 90))))
    return _packed([rings(part) for part in parts])


def _packed(parts: list[list[np.ndarray]]) -> bytes:
    """A multipolygon from each part's closed shell and holes. Shapely 1 takes ten times as long to orient them."""
    chunks = [struct.pack("<BII", 1, _WKB_MULTIPOLYGON, len(parts))]
    for part in parts:
        chunks.append(struct.pack("<BII", 1, _WKB_POLYGON, len(part)))
        for index, ring in enumerate(part):
            x, y = (ring - ring[0]).T
            is_counterclockwise, is_shell = x[:-1] @ y[1:] > x[1:] @ y[:-1], index == 0
            turned = ring if is_counterclockwise == is_shell else ring[::-1]
            chunks += [struct.pack("<I", len(ring)), turned.astype("<f8").tobytes()]
    return b"".join(chunks)
