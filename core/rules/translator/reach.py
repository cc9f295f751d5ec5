"""From how far a contour may reach on each bearing, to the ERP that allows."""

from __future__ import annotations

from functools import lru_cache

import numpy as np

from ... import curves
from ...cfr.translators import figure
from ...contours.obstacle import GUARD_DB, Obstacle, free_distances_km
from ...curves import Level
from ...geography.geodesy import Planes
from ...study.limits import Places


def reaching_kw(distances_km: np.ndarray, places: Places, level: Level) -> np.ndarray:
    """By place and degree, the greatest ERP whose contour stays within each distance.

    It is infinite where no translator could reach so far, which spares reading the terrain there.
    """
    emitters, erps_kw = places.emitters, np.where(distances_km > 0, np.inf, 0.0)
    farthest_km = curves.farthest_km(figure("translator_fill_in_max_erp"), emitters.highest_m, *level)
    sites, rays = np.nonzero((distances_km > 0) & (distances_km <= farthest_km[:, None]))
    if len(sites):
        erps_dbk = curves.erp_reaching_dbk(distances_km[sites, rays], emitters.heights_m(sites, rays), *level)
        erps_kw[sites, rays] = 10 ** ((erps_dbk - GUARD_DB) / 10)
    return erps_kw


# Open sites asks several times about each of a few hundred places.
@lru_cache(maxsize=2048)
def free_km(obstacle: Obstacle, lat: float, lon: float) -> np.ndarray:
    """How far a contour may go from a place toward each degree, without entering an area."""
    return free_distances_km(Planes(lat, lon), obstacle)
