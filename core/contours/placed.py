"""A transmitter's field at many points of a plane.

A point is a complex number, north + east * 1j in km, so that its angle is its bearing and its size its distance.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from .. import curves
from ..curves import Curve
from ..geography.geodesy import Plane, bearing_and_distance, earth_centered_km
from .facility import Facility

BearingsAndDistances = tuple[np.ndarray, np.ndarray]


def points_at(plane: Plane, lats: ArrayLike, lons: ArrayLike) -> np.ndarray:
    """Places as points of a plane."""
    return points_of(plane, earth_centered_km(np.atleast_1d(lats), np.atleast_1d(lons)))


def points_of(plane: Plane, centered_km: np.ndarray) -> np.ndarray:
    """Earth-centered places as points of a plane."""
    east_km, north_km = plane.place(centered_km)
    return np.asarray(north_km[0] + 1j * east_km[0])


def by_bearing(values: np.ndarray, bearings_deg: np.ndarray) -> np.ndarray:
    """Values for each whole degree, read between the degrees."""
    degrees = np.floor(bearings_deg)
    before = degrees.astype(np.intp)
    first, second = values.take(before, mode="wrap"), values.take(before + 1, mode="wrap")
    return np.asarray(first + (second - first) * (bearings_deg - degrees))


@dataclass(frozen=True, eq=False)
class Placed:
    """A facility at the point `at` of a plane. `turn_deg` is the true bearing there of the plane's north."""

    facility: Facility
    at: complex
    turn_deg: float

    @classmethod
    def in_plane(cls, facility: Facility, plane: Plane) -> Placed:
        """Puts a facility in the plane around a site."""
        out_deg, apart_km = bearing_and_distance(plane.lat, plane.lon, facility.lat, facility.lon)
        if not apart_km:
            return cls(facility, 0j, 0.0)
        back_deg = bearing_and_distance(facility.lat, facility.lon, plane.lat, plane.lon)[0]
        return cls(facility, apart_km * np.exp(1j * np.radians(out_deg)), (back_deg - out_deg) % 360 - 180)

    def paths_to(self, points: np.ndarray) -> BearingsAndDistances:
        """The true bearing in degrees and the distance in km of each point."""
        offsets = points - self.at
        # `np.abs` of a complex number costs several times as much.
        return np.angle(offsets, deg=True) + self.turn_deg, np.sqrt(offsets.real**2 + offsets.imag**2)

    def points_along(self, bearings_deg: np.ndarray, distances_km: np.ndarray) -> np.ndarray:
        """The points at these true bearings and distances."""
        return np.asarray(self.at + distances_km * np.exp(1j * np.radians(bearings_deg - self.turn_deg)))

    def strongest_dbu(self, paths: BearingsAndDistances, curve: Curve) -> np.ndarray:
        """The greatest field that the data allows at the end of each path."""
        facility = self.facility
        return self._erps_dbk(paths, facility.greatest_fields) - _loss_db(
            paths, facility.highest_haats_m, curve
        )

    def weakest_dbu(self, paths: BearingsAndDistances, curve: Curve) -> np.ndarray:
        """The least field that the data allows at the end of each path."""
        facility = self.facility
        return self._erps_dbk(paths, facility.least_fields) - _loss_db(paths, facility.lowest_haats_m, curve)

    def weakest_and_strongest_dbu(
        self, paths: BearingsAndDistances, curve: Curve
    ) -> tuple[np.ndarray, np.ndarray]:
        """Both at once. Where the heights are known, they differ only by the ERP."""
        facility, strongest_dbu = self.facility, self.strongest_dbu(paths, curve)
        if facility.lowest_haats_m is not facility.highest_haats_m:
            return self.weakest_dbu(paths, curve), strongest_dbu
        if facility.least_fields is facility.greatest_fields:
            return strongest_dbu, strongest_dbu
        unknown_db = self._erps_dbk(paths, facility.greatest_fields) - self._erps_dbk(
            paths, facility.least_fields
        )
        return strongest_dbu - unknown_db, strongest_dbu

    def _erps_dbk(self, paths: BearingsAndDistances, fields: np.ndarray) -> np.ndarray:
        # Most antennas are the same all round, and so is the least or greatest of an unknown one.
        field = fields[0] if fields.min() == fields.max() else by_bearing(fields, paths[0])
        return np.asarray(10 * np.log10(self.facility.erp_kw * np.maximum(field, 1e-9) ** 2))


def _loss_db(paths: BearingsAndDistances, haats_m: np.ndarray, curve: Curve) -> np.ndarray:
    """How far the field of 1 kW lies below 0 dBu at the end of each path."""
    bearings_deg, distances_km = paths
    return curves.erp_reaching_dbk(distances_km, by_bearing(haats_m, bearings_deg), 0.0, curve)
