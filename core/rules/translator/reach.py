"""From how far a contour may reach on each bearing, to the ERP that allows."""

from __future__ import annotations

from functools import lru_cache

import numpy as np

from ... import curves
from ...contours.obstacle import GUARD_DB, Obstacle, free_distances_km
from ...curves import Level
from ...geography.geodesy import Planes


def reaching_kw(distances_km: np.ndarray, haats_m: np.ndarray, level: Level) -> np.ndarray:
    """The greatest ERP whose contour stays within each distance, at each height. The two have one shape."""
    erps_kw = np.where(distances_km > 0, np.inf, 0.0)
    binds = (distances_km > 0) & np.isfinite(distances_km)
    if binds.any():
        erps_dbk = curves.erp_reaching_dbk(distances_km[binds], haats_m[binds], *level)
        erps_kw[binds] = 10 ** ((erps_dbk - GUARD_DB) / 10)
    return erps_kw


# Open sites asks several times about each of a few hundred places.
@lru_cache(maxsize=2048)
def free_km(obstacle: Obstacle, lat: float, lon: float) -> np.ndarray:
    """How far a contour may go from a place toward each degree, without entering an area."""
    return free_distances_km(Planes(lat, lon), obstacle)
