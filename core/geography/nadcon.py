"""NAD27 to NAD83 by NOAA's NADCON grids, which PROJ lacks on many machines."""

from __future__ import annotations

import struct
from functools import cache

import numpy as np
from numpy.typing import ArrayLike
from scipy.ndimage import map_coordinates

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
        _, rows, columns = shifts_deg.shape
        with np.errstate(invalid="ignore"):
            x, y = (lon - west) % 360 / lon_step, (lat - south) / lat_step
        inside = waiting & (x <= columns - 1) & (y >= 0) & (y <= rows - 1)
        westward_deg, northward_deg = (
            map_coordinates(shift_deg, [y[inside], x[inside]], order=1) for shift_deg in shifts_deg
        )
        lon[inside] = (lon[inside] - westward_deg + 180) % 360 - 180
        lat[inside] += northward_deg
        waiting &= ~inside
    return lat.reshape(given[0].shape), lon.reshape(given[0].shape)


@cache
def _grid(name: str) -> tuple[np.ndarray, np.ndarray]:
    """A CTable2 file's southwest corner and steps, and its shifts west and north by row from the south, in degrees."""
    data = (RESOURCES / "nadcon" / name).read_bytes()
    *extent_rad, columns, rows = struct.unpack_from("<4d2i", data, _EXTENT_OFFSET)
    shifts_rad = np.frombuffer(data, "<f4", rows * columns * 2, _HEADER_BYTES).reshape(rows, columns, 2)
    return np.degrees(extent_rad), np.degrees(np.moveaxis(shifts_rad, -1, 0).astype(float))
