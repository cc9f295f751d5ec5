"""Where a raster's posts lie on the earth, in any CRS. Post (0, 0) is the center of the first pixel."""

from __future__ import annotations

import math
import re
from functools import lru_cache

import numpy as np

from ..geography.geodesy import earth_centered_km
from .bounds import Bounds, near_lon
from .raster import RasterError, Window, transform_points

_KM_PER_ARCSEC = 0.03087
# A projection is replaced by a cubic over a patch wide enough for any site whose nearest node is its center.
_PATCH_STEP_DEG = 0.25
_PATCH_LAT_DEG, _PATCH_LON_DEG = 0.3, 0.6
_PATCH_ERROR_M = 0.02
_POWERS = [(north, east) for north in range(4) for east in range(4 - north)]


class Placement:
    """A raster's size and place.

    `crs_wkt` is empty for plain degrees. NAD83 and WGS 84, a meter or two apart, are taken as one.
    """

    def __init__(self, width: int, height: int, transform: tuple[float, ...], crs_wkt: str = "") -> None:
        self.width, self.height, self.window = width, height, Window(0, 0, width, height)
        self._crs_wkt = "" if not crs_wkt or _is_plain_degrees(crs_wkt) else crs_wkt
        x, x_per_column, x_per_row, y, y_per_column, y_per_row = transform
        self._steps = np.array([[x_per_column, x_per_row], [y_per_column, y_per_row]])
        if not np.isfinite(transform).all() or np.linalg.det(self._steps) == 0:
            raise RasterError("its pixels have no size")
        self._first_post = np.array([x, y]) + self._steps.sum(axis=1) / 2
        self._inverse = np.linalg.inv(self._steps)
        self._upright = x_per_row == 0 and y_per_column == 0
        self.bounds, self.resolution_arcsec = self._measure()
        # Degrees south for each row and east for each column; zeros unless the raster is laid out just so.
        plain = self._upright and not self._crs_wkt and y_per_row < 0 < x_per_column
        self.steps_deg = (-y_per_row, x_per_column) if plain else (0.0, 0.0)

    def posts(self, lats: np.ndarray, lons: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Fractional rows and columns."""
        if self._crs_wkt:
            x, y = _project(self._crs_wkt, lats, lons)
        else:
            x, y = near_lon(lons, self.bounds.middle_lon), lats
        x, y = x - self._first_post[0], y - self._first_post[1]
        (column_x, column_y), (row_x, row_y) = self._inverse
        if not self._upright:
            return row_x * x + row_y * y, column_x * x + column_y * y
        x *= column_x
        y *= row_y
        return y, x

    def places(self, rows: np.ndarray, columns: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Latitudes and longitudes."""
        x, y = self._steps @ np.stack([columns, rows]) + self._first_post[:, None]
        if self._crs_wkt:
            x, y = transform_points(self._crs_wkt, _degrees_crs(self._crs_wkt), x, y)
        return y, x

    def _measure(self) -> tuple[Bounds, float]:
        """Places the middle post, the posts below and beside it, which give the spacing, and a net over all."""
        shares = np.linspace(0, 1, 17)
        rows, columns = np.meshgrid(shares * self.height - 0.5, shares * self.width - 0.5)
        row, column = (self.height - 1) / 2, (self.width - 1) / 2
        lats, lons = self.places(
            np.append([row, row + 1, row], rows), np.append([column, column, column + 1], columns)
        )
        if np.isnan(lats[:3] + lons[:3]).any() or abs(lats[0]) > 90 or abs(lons[0]) > 540:
            raise RasterError("its coordinates do not fit its coordinate system")
        if not self._crs_wkt:
            # The spacing in longitude widens toward the poles only to keep its length on the ground.
            across, along = np.hypot(*self._steps)
            spacing_deg = max(along, across * math.cos(math.radians(lats[0])))
            return Bounds.around(lats[3:], lons[3:]).grown(1e-9, 1e-9), round(spacing_deg * 3600, 3)
        centered_km = earth_centered_km(lats[:3], lons[:3])
        spacing_km = np.linalg.norm(centered_km[1:] - centered_km[0], axis=1).max()
        placed = ~np.isnan(lats + lons)
        bounds = Bounds.around(lats[placed], near_lon(lons[placed], lons[0]))
        # Edges bulge between the points that were tried.
        bounds = bounds.grown((bounds.north - bounds.south) / 50, (bounds.east - bounds.west) / 50)
        return bounds, round(float(spacing_km) / _KM_PER_ARCSEC, 2)


def _degrees_crs(crs_wkt: str) -> str:
    return "EPSG:4326" if re.search(r'(DATUM|ENSEMBLE)\["[^"]*(WGS|World Geodetic)', crs_wkt) else "EPSG:4269"


@lru_cache(maxsize=64)
def _is_plain_degrees(crs_wkt: str) -> bool:
    lons, lats = np.array([-120.0, -75.0, -150.0]), np.array([37.0, 42.0, 61.0])
    moved = transform_points(_degrees_crs(crs_wkt), crs_wkt, lons, lats) - [lons, lats]
    return bool((np.abs(moved) < 5e-5).all())


def _project(crs_wkt: str, lats: np.ndarray, lons: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    bounds = Bounds.around(lats, lons)
    lat = round((bounds.south + bounds.north) / 2 / _PATCH_STEP_DEG) * _PATCH_STEP_DEG
    lon = round(bounds.middle_lon / _PATCH_STEP_DEG) * _PATCH_STEP_DEG
    if Bounds(lat, lon, lat, lon).grown(_PATCH_LAT_DEG, _PATCH_LON_DEG).covers(bounds):
        cubic = _patch(crs_wkt, lat, lon)
        if cubic is not None:
            north, east = lats - lat, lons - lon
            return _evaluate(cubic[0], north, east), _evaluate(cubic[1], north, east)
    x, y = transform_points(_degrees_crs(crs_wkt), crs_wkt, near_lon(lons, 0), lats)
    return x, y


@lru_cache(maxsize=4096)
def _patch(crs_wkt: str, lat: float, lon: float) -> np.ndarray | None:
    """A cubic's coefficients for x and y, or None where no cubic is close enough."""
    nodes = np.linspace(-1, 1, 7)
    north, east = (axis.ravel() for axis in np.meshgrid(nodes * _PATCH_LAT_DEG, nodes * _PATCH_LON_DEG))
    exact = transform_points(_degrees_crs(crs_wkt), crs_wkt, near_lon(lon + east, 0), lat + north)
    if np.isnan(exact).any():
        return None
    terms = np.array([north**i * east**j for i, j in _POWERS])
    cubic = np.linalg.lstsq(terms.T, exact.T, rcond=None)[0].T
    units_per_m = np.hypot(*cubic[:, _POWERS.index((1, 0))]) / 111_000
    return cubic if np.abs(cubic @ terms - exact).max() <= _PATCH_ERROR_M * units_per_m else None


def _evaluate(cubic: np.ndarray, north: np.ndarray, east: np.ndarray) -> np.ndarray:
    """By Horner's rule, in place, which is several times faster than a table of powers."""
    factors = dict(zip(_POWERS, cubic))
    total, part = np.full(north.shape, factors[3, 0]), np.empty(north.shape)
    for north_power in (2, 1, 0):
        part.fill(factors[north_power, 3 - north_power])
        for east_power in range(2 - north_power, -1, -1):
            part *= east
            part += factors[north_power, east_power]
        total *= north
        total += part
    return total
