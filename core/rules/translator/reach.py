"""From how far a contour may reach on each bearing, to the ERP that allows."""

from __future__ import annotations

from enum import Enum
from functools import lru_cache

import numpy as np
from shapely.geometry import Point, Polygon

from ... import curves
from ...cfr.translators import figure
from ...contours.contour import Contour
from ...contours.obstacle import GUARD_DB, Obstacle, free_distances_km
from ...curves import Level
from ...geography.geodesy import Plane, Planes, earth_centered_km
from ...geography.geometry import mapped, polygons, valid
from ...study.limits import Places
from ...terrain.model import AZIMUTHS_DEG

_SLACK_KM = 1.0
# A buffer's corners are drawn as chords, which cut this share off the margin.
_ROUNDED_CORNERS = 1.002


class Keep(Enum):
    """The side of another station's contour on which a translator's must stay."""

    INSIDE = "inside"
    OUTSIDE = "outside"


def reaching_kw(distances_km: np.ndarray, places: Places, level: Level) -> np.ndarray:
    """By place and degree, the greatest ERP whose contour stays within each distance.

    It is infinite where no translator could reach so far, which spares reading the terrain there.
    """
    emitters, erps_kw = places.emitters, np.where(distances_km > 0, np.inf, 0.0)
    sites, rays = np.nonzero((distances_km > 0) & (distances_km <= farthest_km(places, level)[:, None]))
    if len(sites):
        erps_dbk = curves.erp_reaching_dbk(distances_km[sites, rays], emitters.heights_m(sites, rays), *level)
        erps_kw[sites, rays] = 10 ** ((erps_dbk - GUARD_DB) / 10)
    return erps_kw


def room_km(
    contour: Contour, side: Keep, places: Places, wanted: np.ndarray, level: Level, margin_km: float
) -> np.ndarray:
    """By place and degree, how far a translator's contour may go and still be `margin_km` to one side of another.

    It is 0 from a place on the wrong side, and infinite at the places that are not `wanted`.
    """
    apart_km = np.hypot(*places.emitters.planes.place(earth_centered_km([contour.lat], [contour.lon])))[:, 0]
    # Between its shortest and its longest radial, only the contour's shape can tell a place's side.
    depth_km, gap_km = (
        contour.distances_km.min() - _SLACK_KM - apart_km,
        apart_km - contour.reach_km - _SLACK_KM,
    )
    right_km, wrong_km = (depth_km, gap_km) if side is Keep.INSIDE else (gap_km, depth_km)
    rooms_km = np.full((len(places), len(AZIMUTHS_DEG)), np.inf)
    rooms_km[wanted & (wrong_km > 0)] = 0
    for site in np.flatnonzero(
        wanted & (wrong_km <= 0) & (right_km <= farthest_km(places, level) + margin_km)
    ):
        rooms_km[site] = free_km(_wrong_side(contour, side, margin_km), places.lats[site], places.lons[site])
    return rooms_km


def farthest_km(places: Places, level: Level) -> np.ndarray:
    """How far any translator could put a contour from each place."""
    return np.asarray(
        curves.farthest_km(figure("translator_fill_in_max_erp"), places.emitters.highest_m, *level)
    )


@lru_cache(maxsize=64)
def _wrong_side(contour: Contour, side: Keep, margin_km: float) -> Obstacle:
    if not margin_km:
        return Obstacle.outside_of(contour) if side is Keep.INSIDE else Obstacle.of_contour(contour)
    plane = Plane(contour.lat, contour.lon)
    shape = valid(Polygon(plane.points_km(contour.centered_km)))
    wrong = (
        shape
        if side is Keep.OUTSIDE
        else Point(0, 0).buffer(contour.reach_km + 2 * _SLACK_KM).difference(shape)
    )
    return Obstacle.of_polygons(polygons(mapped(wrong.buffer(margin_km * _ROUNDED_CORNERS), plane.to_lonlat)))


# Open sites asks several times about each of a few hundred places.
@lru_cache(maxsize=2048)
def free_km(obstacle: Obstacle, lat: float, lon: float) -> np.ndarray:
    """How far a contour may go from a place toward each degree, without entering an area."""
    return free_distances_km(Planes(lat, lon), obstacle)
