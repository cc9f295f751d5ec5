"""Distance to the Mexican and Canadian borders."""

from __future__ import annotations

from functools import cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.spatial import cKDTree

from ..base.resources import RESOURCES
from .geodesy import bearings_and_distances, earth_centered_km
from .tiles import UNITS_PER_DEGREE

COUNTRIES = {"MX": "Mexico", "CA": "Canada"}


def border_distances_km(country: str, lats: ArrayLike, lons: ArrayLike) -> np.ndarray:
    """Geodesic distances from sites to one country's border."""
    site_lats, site_lons = np.atleast_1d(lats).astype(float), np.atleast_1d(lons).astype(float)
    lonlat, lines, tree = _border(country)
    sites_km = earth_centered_km(site_lats, site_lons)
    nearest = tree.query(sites_km)[1]
    # The nearest point lies on one of the two sides that meet at the nearest vertex. Each has a row.
    others = np.array([np.maximum(nearest - 1, 0), np.minimum(nearest + 1, len(lonlat) - 1)])
    others = np.where(lines[others] == lines[nearest], others, nearest)
    sides_km = tree.data[others] - tree.data[nearest]
    sides_km2 = np.maximum((sides_km**2).sum(axis=-1), 1e-12)
    along = ((sites_km - tree.data[nearest]) * sides_km).sum(axis=-1) / sides_km2
    feet = lonlat[nearest] + along.clip(0, 1)[..., None] * (lonlat[others] - lonlat[nearest])
    return np.asarray(bearings_and_distances(site_lats, site_lons, feet[..., 1], feet[..., 0])[1].min(axis=0))


def border_lines(country: str) -> list[np.ndarray]:
    """One country's border, as lines whose rows are longitude and latitude."""
    lonlat, lines, _ = _border(country)
    return [lonlat[lines == line] for line in np.unique(lines)]


@cache
def _border(country: str) -> tuple[np.ndarray, np.ndarray, Any]:
    with np.load(RESOURCES / "geo" / "borders.npz") as file:
        lonlat = np.cumsum(file[f"{country}_steps"].T, axis=0) / UNITS_PER_DEGREE
        lines = file[f"{country}_lines"]
    return lonlat, lines, cKDTree(earth_centered_km(lonlat[:, 1], lonlat[:, 0]))
