"""Antennas at many nearby places, whose radials are read only as the limits ask for them."""

from __future__ import annotations

import math

import numpy as np
from scipy.ndimage import minimum_filter

from ..contours.emitters import Emitters
from ..geography.geodesy import Planes, bounds_around
from ..progress import Progress
from ..study.context import Context
from ..terrain.model import SAMPLE_DISTANCES_KM, Terrain

_RAYS = np.arange(360)
_KM_PER_DEGREE = 110.5
# The lowest ground is sought on a grid of this spacing, and taken this much lower than it is found.
_GRID_KM, _GRID_ERROR_M = 0.5, 10.0


def emitters_above(
    context: Context, terrain: Terrain, lats: np.ndarray, lons: np.ndarray, rcamsl_m: np.ndarray
) -> Emitters:
    """The proposal's antenna at each place, at these heights above sea level."""
    progress = context.progress.quiet()
    highest_m = rcamsl_m - _lowest_ground_m(terrain, lats, lons, progress)
    emitters = Emitters(
        Planes(lats, lons),
        haats_m=np.full((len(lats), len(_RAYS)), np.nan),
        relative_fields=context.facility.greatest_fields,
        highest_m=highest_m,
        read=lambda wanted: rcamsl_m[:, None] - terrain.radial_means_m(lats, lons, wanted, progress),
    )
    # Near a gap in the terrain every radial is read, since a place is studied only if it has them all.
    by_a_gap = np.flatnonzero(np.isnan(highest_m))
    emitters.highest_m[by_a_gap] = emitters.heights_m(by_a_gap[:, None], _RAYS).max(axis=1)
    return emitters


def radials_box(lats: np.ndarray, lons: np.ndarray) -> tuple[float, float, float, float]:
    """West, south, east and north of a box that holds every radial of these places."""
    lons = (lons - lons[0] + 180) % 360 - 180 + lons[0]
    west, south, east, north = bounds_around(float(np.abs(lats).max()), 0, SAMPLE_DISTANCES_KM[-1])
    half_lat = (north - south) / 2
    return lons.min() + west, lats.min() - half_lat, lons.max() + east, lats.max() + half_lat


def _lowest_ground_m(terrain: Terrain, lats: np.ndarray, lons: np.ndarray, progress: Progress) -> np.ndarray:
    """For each place, a height that no radial's average is below. It is NaN where terrain is missing nearby.

    A radial averages 13 km of ground, so it cannot run unseen below all the points of a fine grid.
    """
    west, south, east, north = radials_box(lats, lons)
    lat_step = _GRID_KM / _KM_PER_DEGREE
    lon_step = lat_step / math.cos(math.radians(max(abs(south), abs(north))))
    grid_lats, grid_lons = np.mgrid[south : north + lat_step : lat_step, west : east + lon_step : lon_step]
    heights_m = np.nan_to_num(terrain.elevations_m(grid_lats, grid_lons, progress), nan=-np.inf)
    steps_to_a_radials_end = math.ceil(SAMPLE_DISTANCES_KM[-1] / _GRID_KM) + 1
    lowest_m = minimum_filter(heights_m, size=2 * steps_to_a_radials_end + 1, mode="nearest")
    rows = np.round((lats - south) / lat_step).astype(int)
    columns = np.round((lons - west) % 360 / lon_step).astype(int)
    found_m = lowest_m[rows, columns]
    return np.where(np.isfinite(found_m), found_m - _GRID_ERROR_M, np.nan)
