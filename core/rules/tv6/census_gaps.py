"""Where the census data says nothing, so that a low count of people in a TV 6 area would prove nothing."""

from __future__ import annotations

import numpy as np
from scipy.spatial import cKDTree

from ...cfr.figures import constant
from ...contours.placed import points_at
from ...geography.gazetteer import large_town_columns
from ...geography.geodesy import Plane

# Census data is of some other region if it has no point this near the site, or this near a town in the area.
CENSUS_FROM_SITE_KM = 100.0
CENSUS_FROM_TOWN_KM = 10.0


def uncounted_towns(plane: Plane, radius_km: float, census_points: np.ndarray) -> np.ndarray:
    """The towns around a plane's origin that are too large to pass, and have no census point near them."""
    lats, lons, _ = large_town_columns(int(constant("tv6_max_population")))
    band = np.abs(lats - plane.lat) <= radius_km / 110
    towns = points_at(plane, lats[band], lons[band])
    towns = towns[np.abs(towns) <= radius_km]
    return np.asarray(towns[nearest_km(towns, census_points) > CENSUS_FROM_TOWN_KM])


def nearest_km(points: np.ndarray, others: np.ndarray) -> np.ndarray:
    """The distance from each point of a plane to the nearest of some others; infinite if there are none."""
    if not len(points) or not len(others):
        return np.full(len(points), np.inf)
    tree = cKDTree(np.column_stack([others.real, others.imag]), balanced_tree=False)
    return np.asarray(tree.query(np.column_stack([points.real, points.imag]))[0])
