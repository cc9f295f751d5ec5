"""A station's HAAT from its eight radials, some over water or foreign land (47 CFR 73.313(d))."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from .. import curves
from ..cfr.figures import constant
from ..curves import Curve
from ..geography import land
from ..geography.geodesy import bounds_around, destination
from ..terrain.model import SAMPLE_DISTANCES_KM, Terrain
from ..terrain.radial_points import radial_offsets_deg

CARDINALS_DEG = np.arange(0, 360, 45)
_BEYOND_KM = np.arange(SAMPLE_DISTANCES_KM[-1] + 0.25, 300, 0.25)
_LOOKS_END_AT = (64,)  # the far shore is mostly near
# Over 4 km, a straight line in latitude and longitude stays within a meter of the geodesic.
_EXACT_EVERY = 16


@dataclass(frozen=True)
class Shoreward:
    """A cardinal radial that ends off US land.

    `cut_terrain_m` is the mean out to the last US land on it, and None where it has none. `land_beyond_km` is the
    distance to the next US land past 16 km.
    """

    azimuth_deg: int
    cut_km: float | None
    cut_terrain_m: float | None
    land_beyond_km: float


def shoreward_radials(lat: float, lon: float, terrain: Terrain) -> tuple[Shoreward, ...]:
    """The cardinal radials of a site that end off US land."""
    if land.is_all_us_land(bounds_around(lat, lon, SAMPLE_DISTANCES_KM[-1])):
        return ()
    north_deg, east_deg = radial_offsets_deg(lat)[:, CARDINALS_DEG]
    lats, lons = lat + north_deg, lon + east_deg
    ends_off = np.flatnonzero(land.kind_at(lats[:, -1], lons[:, -1]) != land.US)
    on_land = land.kind_at(lats[ends_off], lons[ends_off]) == land.US
    # A radial is kept out to its last sample on US land.
    is_kept = np.logical_or.accumulate(on_land[:, ::-1], axis=1)[:, ::-1]
    heights_m = np.zeros(is_kept.shape)
    if is_kept.any():
        heights_m[is_kept] = terrain.elevations_m(lats[ends_off][is_kept], lons[ends_off][is_kept])
    azimuths_deg = CARDINALS_DEG[ends_off]
    return tuple(
        Shoreward(
            azimuth_deg,
            cut_km=float(SAMPLE_DISTANCES_KM[count - 1]) if count else None,
            cut_terrain_m=total_m / count if count else None,
            land_beyond_km=beyond_km,
        )
        for azimuth_deg, count, total_m, beyond_km in zip(
            azimuths_deg.tolist(),
            is_kept.sum(axis=1).tolist(),
            heights_m.sum(axis=1).tolist(),
            _land_beyond_km(lat, lon, azimuths_deg).tolist(),
        )
    )


def _land_beyond_km(lat: float, lon: float, azimuths_deg: np.ndarray) -> np.ndarray:
    beyond_km = np.full(len(azimuths_deg), np.inf)
    for distances_km in np.split(_BEYOND_KM, _LOOKS_END_AT):
        rows = np.flatnonzero(np.isinf(beyond_km))
        if len(rows):
            on_land = land.kind_at(*_points_along(lat, lon, azimuths_deg[rows], distances_km)) == land.US
            beyond_km[rows] = np.where(on_land.any(axis=1), distances_km[on_land.argmax(axis=1)], np.inf)
    return beyond_km


def _points_along(
    lat: float, lon: float, azimuths_deg: np.ndarray, distances_km: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Latitudes and longitudes, a row for each azimuth. Geodesics are slow, so most points are interpolated."""
    exact_km = np.union1d(distances_km[::_EXACT_EVERY], distances_km[-1])
    lats, lons = (
        np.array([np.interp(distances_km, exact_km, row) for row in exact])
        for exact in destination(lat, lon, azimuths_deg[:, None], exact_km)
    )
    return lats, lons


def average_terrain_m(
    cardinal_terrain_m: np.ndarray, shoreward: Sequence[Shoreward], haats_m: np.ndarray, erps_kw: np.ndarray
) -> tuple[float, tuple[str, ...]]:
    """The mean of the radials that count, and a phrase for each that was cut or omitted. Arrays hold eight."""
    counted_m = dict(zip(CARDINALS_DEG.tolist(), cardinal_terrain_m.tolist()))
    notes = []
    for radial, reach_km in zip(shoreward, _test_reaches_km(shoreward, haats_m, erps_kw)):
        if reach_km >= radial.land_beyond_km:
            continue
        if radial.cut_terrain_m is None:
            del counted_m[radial.azimuth_deg]
            notes.append(f"{radial.azimuth_deg}° is omitted")
        else:
            counted_m[radial.azimuth_deg] = radial.cut_terrain_m
            notes.append(f"{radial.azimuth_deg}° ends at {radial.cut_km:.1f} km")
    if not counted_m:  # an islet: the rule leaves nothing to average
        return float(np.mean(cardinal_terrain_m)), ()
    return float(np.mean(list(counted_m.values()))), tuple(notes)


def _test_reaches_km(shoreward: Sequence[Shoreward], haats_m: np.ndarray, erps_kw: np.ndarray) -> list[float]:
    """How far the 34 dBu contour goes on each of these radials."""
    if not shoreward:
        return []
    rows = CARDINALS_DEG.searchsorted([radial.azimuth_deg for radial in shoreward])
    level_dbu = constant("haat_water_foreign_test_contour")
    return list(curves.distance_km(erps_kw[rows], haats_m[rows], level_dbu, Curve.F50_50))
