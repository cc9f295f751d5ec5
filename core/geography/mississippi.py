"""Which side of the Mississippi River a place is on."""

from __future__ import annotations

from functools import cache
from typing import Any

import numpy as np
from scipy.spatial import cKDTree
from shapely.geometry import Polygon

from ..base.resources import RESOURCES
from .geodesy import earth_centered_km
from .geometry import Geometry, contains, densified, valid

PATH = RESOURCES / "geo" / "mississippi.npz"
# The shipped line is old and generalized, so the river can be this far from it.
RIVER_ERROR_KM = 5.0
_FAR_EAST_DEG, _FAR_SOUTH_DEG, _FAR_NORTH_DEG = -60.0, 20.0, 55.0
# From Lake Itasca the river runs north and then east, and it turns south only at the east edge of this box.
_HEADWATERS_WEST_DEG, _HEADWATERS_SOUTH_DEG, _HEADWATERS_EAST_DEG = -95.3, 47.15, -93.3
_EAST_STATES, _WEST_STATES = ("WI", "IL", "KY", "TN", "MS"), ("IA", "MO", "AR")
# The river is a state line between these latitudes. Beyond them it runs through Minnesota and Louisiana.
_MINNESOTA_BOUNDARY_DEG, _LOUISIANA_BOUNDARY_DEG = 44.7, 31.0
_SPACING_DEG = 0.005


def sides_of_mississippi(
    lats: np.ndarray, lons: np.ndarray, states: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """For each place, whether it is surely east of the river, and whether its side is in doubt.

    It is in doubt beside the river, and at and north of the headwaters, where the river divides nothing. It is
    also in doubt where the river has left its old bed, so that a place and its state are on different sides.
    """
    river, tree = _river()
    is_near = np.isfinite(tree.query(earth_centered_km(lats, lons), distance_upper_bound=RIVER_ERROR_KM)[0])
    is_east = (lons > river[:, 0].max()) & (lons < _FAR_EAST_DEG)
    between = np.flatnonzero((lons >= river[:, 0].min()) & (lons <= river[:, 0].max()))
    if len(between):
        is_east[between] = contains(_east(river), lons[between], lats[between])
    is_north = (lats > _HEADWATERS_SOUTH_DEG) & (lons > _HEADWATERS_WEST_DEG) & (lons < _HEADWATERS_EAST_DEG)
    in_west_state = (
        np.isin(states, _WEST_STATES)
        | ((states == "MN") & (lats < _MINNESOTA_BOUNDARY_DEG))
        | ((states == "LA") & (lats > _LOUISIANA_BOUNDARY_DEG))
    )
    is_doubtful = is_near | is_north | np.where(is_east, in_west_state, np.isin(states, _EAST_STATES))
    return is_east & ~is_doubtful, is_doubtful


def _east(river: np.ndarray) -> Geometry:
    """The area east of the river, with the line carried due north from its head and due south from its mouth."""
    head_lon, mouth_lon = river[0, 0], river[-1, 0]
    around = [
        (mouth_lon, _FAR_SOUTH_DEG),
        (_FAR_EAST_DEG, _FAR_SOUTH_DEG),
        (_FAR_EAST_DEG, _FAR_NORTH_DEG),
        (head_lon, _FAR_NORTH_DEG),
    ]
    return valid(Polygon(np.concatenate([river, around])))


@cache
def _river() -> tuple[np.ndarray, Any]:
    """Its line from Bemidji to its mouth, and a tree of points close together along it."""
    with np.load(PATH) as file:
        lonlat = file["lonlat"].astype(float)
    lons, lats = densified(lonlat, _SPACING_DEG).T
    return lonlat, cKDTree(earth_centered_km(lats, lons))
