"""Distances and bearings on GRS80, and the plane in which contours are compared.

Only pyproj's `Geod` is used: its `CRS` and `Transformer` can crash QGIS on a worker thread.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from pyproj import Geod

GEOD = Geod(ellps="GRS80")
_EQUATOR_KM = GEOD.a / 1000
_LEAST_KM_PER_DEGREE = 110.5


def destination(
    lat: ArrayLike, lon: ArrayLike, azimuth_deg: ArrayLike, distance_km: ArrayLike
) -> tuple[np.ndarray, np.ndarray]:
    """Latitudes and longitudes along geodesics. Longitudes stay within 180° of `lon`, so rings never tear."""
    to_lons, to_lats, _ = _solved(GEOD.fwd, lon, lat, azimuth_deg, np.multiply(distance_km, 1000))
    return to_lats, lon + (to_lons - lon + 180) % 360 - 180


def bearings_and_distances(
    lat: ArrayLike, lon: ArrayLike, to_lat: ArrayLike, to_lon: ArrayLike
) -> tuple[np.ndarray, np.ndarray]:
    """`bearing_and_distance` for arrays."""
    bearings_deg, _, distances_m = _solved(GEOD.inv, lon, lat, to_lon, to_lat)
    return bearings_deg % 360, distances_m / 1000


def _solved(solve: Callable[..., Any], *given: ArrayLike) -> list[np.ndarray]:
    """Calls pyproj, which wants flat arrays of one length. The answers have at least one axis."""
    shape = np.broadcast(*given).shape or (1,)
    flat = [np.full(shape, values, dtype=float).ravel() for values in given]
    # pyproj would turn an array of one into a scalar itself, in a way that numpy deprecates.
    answers = solve(*(values.item() if values.size == 1 else values for values in flat))
    return [np.asarray(answer).reshape(shape) for answer in answers]


@lru_cache(maxsize=4096)  # a study asks for each neighbor several times
def bearing_and_distance(lat: float, lon: float, to_lat: float, to_lon: float) -> tuple[float, float]:
    """The geodesic's initial bearing in degrees and its length in km."""
    bearing_deg, _, distance_m = GEOD.inv(lon, lat, to_lon, to_lat)
    return bearing_deg % 360, distance_m / 1000


def fcc_distance_km(lat: ArrayLike, lon: ArrayLike, to_lat: ArrayLike, to_lon: ArrayLike) -> Any:
    """The formula of 47 CFR 73.208(c), unrounded. It holds to 475 km."""
    given = lat, lon, to_lat, to_lon
    if all(isinstance(value, float) for value in given):
        return np.float64(_by_fcc_formula(math, *given))
    return _by_fcc_formula(np, *map(np.asarray, given))


def _by_fcc_formula(library: Any, lat: Any, lon: Any, to_lat: Any, to_lon: Any) -> Any:
    """`library` is `numpy`, or `math`, which is many times as quick for one number."""
    middle, cos = library.radians((lat + to_lat) / 2), library.cos
    km_per_lat = 111.13209 - 0.56605 * cos(2 * middle) + 0.00120 * cos(4 * middle)
    km_per_lon = 111.41513 * cos(middle) - 0.09455 * cos(3 * middle) + 0.00012 * cos(5 * middle)
    east_deg = (lon - to_lon + 180) % 360 - 180
    return library.hypot(km_per_lat * (lat - to_lat), km_per_lon * east_deg)


def earth_centered_km(lat: ArrayLike, lon: ArrayLike) -> np.ndarray:
    """Points on the ellipsoid as earth-centered x, y, z on the last axis."""
    phi, lam = np.radians(lat), np.radians(lon)
    sine = np.sin(phi)
    normal_km = _EQUATOR_KM / np.sqrt(1 - GEOD.es * sine * sine)
    across_km = normal_km * np.cos(phi)
    centered_km = np.empty((*np.broadcast(phi, lam).shape, 3))
    centered_km[..., 0], centered_km[..., 1] = across_km * np.cos(lam), across_km * np.sin(lam)
    centered_km[..., 2] = normal_km * (1 - GEOD.es) * sine
    return centered_km


def equal_area_km(lonlat: np.ndarray) -> np.ndarray:
    """Rows of longitude and latitude in the cylindrical equal-area projection."""
    sine, eccentricity = np.sin(np.radians(lonlat[:, 1])), np.sqrt(GEOD.es)
    authalic = (1 - GEOD.es) * (
        sine / (1 - GEOD.es * sine**2) + np.arctanh(eccentricity * sine) / eccentricity
    )
    return _EQUATOR_KM * np.column_stack([np.radians(lonlat[:, 0]), authalic / 2])


def bounds_around(lat: float, lon: float, radius_km: float) -> tuple[float, float, float, float]:
    """West, south, east and north of a box that holds the circle."""
    half_lat = radius_km / _LEAST_KM_PER_DEGREE
    half_lon = half_lat / math.cos(math.radians(min(abs(lat) + half_lat, 89.0)))
    return lon - half_lon, lat - half_lat, lon + half_lon, lat + half_lat


class Planes:
    """Azimuthal equidistant planes in km (x east, y north), one around each of many sites.

    Points are placed by their chord from the site. Out to 500 km that is within 3 m of the geodesic answer,
    at a twentieth of its cost.
    """

    def __init__(self, lats: ArrayLike, lons: ArrayLike) -> None:
        self.lats, self.lons = np.atleast_1d(lats).astype(float), np.atleast_1d(lons).astype(float)
        phi, lam = np.radians(self.lats), np.radians(self.lons)
        east = np.stack([-np.sin(lam), np.cos(lam), np.zeros_like(lam)], axis=-1)
        north = np.stack([-np.sin(phi) * np.cos(lam), -np.sin(phi) * np.sin(lam), np.cos(phi)], axis=-1)
        up = np.stack([np.cos(phi) * np.cos(lam), np.cos(phi) * np.sin(lam), np.sin(phi)], axis=-1)
        self._axes = np.stack([east, north, up], axis=1)
        self._origins_km = np.einsum("sij,sj->si", self._axes, earth_centered_km(self.lats, self.lons))[
            ..., None
        ]
        self._diameters_km = (2 * _EQUATOR_KM * np.sqrt(1 - GEOD.es) / (1 - GEOD.es * np.sin(phi) ** 2))[
            :, None
        ]

    def place(
        self, centered_km: np.ndarray, sites: np.ndarray | slice = slice(None)
    ) -> tuple[np.ndarray, np.ndarray]:
        """x and y of earth-centered points, with a row for each site."""
        local_km = self._axes[sites] @ centered_km.T - self._origins_km[sites]
        east_km, north_km, up_km = local_km[:, 0], local_km[:, 1], local_km[:, 2]
        level_km2 = east_km * east_km + north_km * north_km
        chord_km2 = level_km2 + up_km * up_km
        # The arc over the chord is arcsin(s) / s, where s is the chord over the diameter. Its series is quicker.
        sine2 = chord_km2 / self._diameters_km[sites] ** 2
        arc_per_chord = 1 + sine2 * (1 / 6 + sine2 * (3 / 40 + sine2 * (5 / 112)))
        stretch = arc_per_chord * np.sqrt(chord_km2 / np.maximum(level_km2, 1e-18))
        return east_km * stretch, north_km * stretch


class Plane(Planes):
    """The plane around one site."""

    def __init__(self, lat: float, lon: float) -> None:
        super().__init__(lat, lon)
        self.lat, self.lon = lat, lon

    def points_km(self, centered_km: np.ndarray) -> np.ndarray:
        """Earth-centered points as rows of x, y."""
        x_km, y_km = self.place(centered_km)
        return np.column_stack([x_km[0], y_km[0]])

    def from_lonlat(self, lonlat: np.ndarray) -> np.ndarray:
        """Rows of longitude and latitude as rows of x, y."""
        return self.points_km(earth_centered_km(lonlat[:, 1], lonlat[:, 0]))

    def to_lonlat(self, points_km: np.ndarray) -> np.ndarray:
        """Rows of x, y as longitude and latitude: `place` undone. Longitudes stay within 180° of the site's."""
        diameter_km = self._diameters_km[0, 0]
        angles = np.sqrt(points_km[:, 0] ** 2 + points_km[:, 1] ** 2) / diameter_km
        level_km = points_km * np.sinc(2 * angles / np.pi)[:, None]
        local_km = np.column_stack([level_km, -diameter_km * np.sin(angles) ** 2])
        x, y, z = ((local_km + self._origins_km[0, :, 0]) @ self._axes[0]).T
        lats = np.degrees(np.arctan(z / ((1 - GEOD.es) * np.sqrt(x * x + y * y))))
        return np.column_stack([(np.degrees(np.arctan2(y, x)) - self.lon + 180) % 360 - 180 + self.lon, lats])


@lru_cache(maxsize=1024)
def plane_around(lat: float, lon: float) -> Plane:
    """The plane around a site, shared by all its contours."""
    return Plane(lat, lon)
