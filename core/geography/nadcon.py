"""NAD27 to NAD83 by NOAA's NADCON grids, which PROJ lacks on many machines."""

from __future__ import annotations

import struct
from functools import cache

import numpy as np
from numpy.typing import ArrayLike

from ..base.resources import RESOURCES

_GRIDS = ("conus", "alaska", "hawaii", "prvi")
_HEADER_BYTES = 160
_EXTENT_OFFSET = 96


def nad27_to_nad83(lats: ArrayLike, lons: ArrayLike) -> tuple[np.ndarray, np.ndarray]:
    """Shifted latitudes and longitudes, in the shape given. A point outside every grid is left as it is."""
    given = np.broadcast_arrays(np.asarray(lats, dtype=float), np.asarray(lons, dtype=float))
    lat, lon = given[0].flatten(), given[1].flatten()
    waiting = np.isfinite(lat) & np.isfinite(lon)
    for name in _GRIDS:
        if not waiting.any():
            break
        (west, south, lon_step, lat_step), shifts_deg = _grid(name)
        rows, columns, _ = shifts_deg.shape
        with np.errstate(invalid="ignore"):
            x, y = (lon - west) % 360 / lon_step, (lat - south) / lat_step
        inside = waiting & (x <= columns - 1) & (y >= 0) & (y <= rows - 1)
        shift_deg = _bilinear(shifts_deg, x[inside], y[inside])
        # The grids count longitude westward.
        lon[inside] = (lon[inside] - shift_deg[:, 0] + 180) % 360 - 180
        lat[inside] += shift_deg[:, 1]
        waiting &= ~inside
    return lat.reshape(given[0].shape), lon.reshape(given[0].shape)


def _bilinear(nodes: np.ndarray, x: np.ndarray, y: np.ndarray) -> np.ndarray:
    column = np.minimum(x.astype(int), nodes.shape[1] - 2)
    row = np.minimum(y.astype(int), nodes.shape[0] - 2)
    across, up = (x - column)[:, None], (y - row)[:, None]
    below = nodes[row, column] * (1 - across) + nodes[row, column + 1] * across
    above = nodes[row + 1, column] * (1 - across) + nodes[row + 1, column + 1] * across
    return np.asarray(below * (1 - up) + above * up)


@cache
def _grid(name: str) -> tuple[np.ndarray, np.ndarray]:
    """A CTable2 file's south-west corner and steps, and its shifts by row from the south, all in degrees."""
    data = (RESOURCES / "nadcon" / name).read_bytes()
    *extent_rad, columns, rows = struct.unpack_from("<4d2i", data, _EXTENT_OFFSET)
    shifts_rad = np.frombuffer(data, "<f4", rows * columns * 2, _HEADER_BYTES).reshape(rows, columns, 2)
    return np.degrees(extent_rad), np.degrees(shifts_rad.astype(float))
