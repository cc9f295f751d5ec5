"""The rough shape of a scatter of sites."""

from __future__ import annotations

from itertools import product

import numpy as np
from numpy.typing import ArrayLike
from shapely.geometry import LineString

# The corners of a convex area, as longitude and latitude.
Hull = tuple[tuple[float, float], ...]
_CELL_DEG = 2


def westward(lons: ArrayLike) -> np.ndarray:
    """Longitudes counted west from Greenwich, so that the Aleutians and Guam lie beyond -180."""
    return np.asarray(lons, dtype=float) % 360 - 360


def hulls_of(lats: ArrayLike, lons: ArrayLike) -> tuple[Hull, ...]:
    """The convex hull of each cluster of sites. Sites in touching cells of 2° belong to one cluster."""
    points = np.column_stack([westward(lons), np.asarray(lats, dtype=float)]).round(4)
    cells: dict[tuple[int, ...], list[int]] = {}
    for index, cell in enumerate((points // _CELL_DEG).astype(int).tolist()):
        cells.setdefault(tuple(cell), []).append(index)
    hulls = []
    while cells:
        members, waiting = [], [min(cells)]
        while waiting:
            column, row = waiting.pop()
            if (column, row) in cells:
                members += cells.pop((column, row))
                waiting += product((column - 1, column, column + 1), (row - 1, row, row + 1))
        hulls.append(_hull(points[members]))
    return tuple(hulls)


def _hull(points: np.ndarray) -> Hull:
    # Only the lowest and highest site of a narrow strip can be a corner, which spares shapely most of the work.
    strips = (points[:, 0] * 50).astype(int)
    order = np.lexsort((points[:, 1], strips))
    changes = np.diff(strips[order]) != 0
    ends = order[np.append(True, changes) | np.append(changes, True)]
    # Shapely 1 takes a line's points in one step, but a multipoint's one by one. A line needs two.
    hull = LineString(points[np.append(ends, ends[0])]).convex_hull
    return tuple((lon, lat) for lon, lat in getattr(hull, "exterior", hull).coords)
