"""How far a border lies from a place, on each bearing."""

from __future__ import annotations

from functools import lru_cache

import numpy as np
from shapely.geometry import LineString
from shapely.ops import unary_union

from ...contours.obstacle import Obstacle
from ...geography.borders import border_lines
from ...geography.geodesy import Plane, bounds_around
from ...geography.geometry import mapped, polygons
from ...study.limits import Places
from ...terrain.model import AZIMUTHS_DEG
from .reach import free_km

# Around the nearest whole degree, these take in all the border that a 60 dBu contour, or any ray, has to meet.
_NEAR_KM, _ZONE_KM = 140.0, 400.0
_SIMPLIFY_KM = 0.05


def border_ranges_km(country: str, places: Places, wanted: np.ndarray, setback_km: float = 0.0) -> np.ndarray:
    """By place and degree, the distance at which a ray comes within `setback_km` of a country's border.

    It is infinite where the ray does not, and at the places that are not `wanted`.
    """
    ranges_km = np.full((len(places), len(AZIMUTHS_DEG)), np.inf)
    for site in np.flatnonzero(wanted):
        lat, lon = float(places.lats[site]), float(places.lons[site])
        ranges_km[site] = free_km(_strip(country, round(lat), round(lon), setback_km), lat, lon)
    return ranges_km


@lru_cache(maxsize=32)
def _strip(country: str, lat: int, lon: int, setback_km: float) -> Obstacle:
    """The ground within a distance of the border, near one place."""
    plane = Plane(lat, lon)
    west, south, east, north = bounds_around(lat, lon, setback_km + _NEAR_KM if setback_km else _ZONE_KM)
    strips = []
    for line in border_lines(country):
        is_near = np.all((line >= (west, south)) & (line <= (east, north)), axis=1)
        runs = np.split(np.arange(len(line)), np.flatnonzero(np.diff(is_near)) + 1)
        for run in (run for run in runs if is_near[run[0]] and len(run) > 1):
            flat = LineString(plane.from_lonlat(line[run])).simplify(_SIMPLIFY_KM)
            strips.append(flat.buffer(setback_km + _SIMPLIFY_KM, 32 if setback_km else 1))
    return Obstacle.of_polygons(polygons(mapped(unary_union(strips), plane.to_lonlat)))
