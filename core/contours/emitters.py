"""One antenna at one site or many, for solving contours for ERP."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from .. import curves
from ..curves import Level
from ..geography.geodesy import Planes, plane_around
from .facility import Facility


class Emitters:
    """An antenna at each site of `planes`. `gains_db` is its pattern by degree, and a ray is one of those degrees.

    `haats_m` has a row for each site and a height for each ray. Reading terrain is the slow part of open sites, so
    it may be NaN until it is asked for: then `read` is given a mask of the heights wanted, and returns an array
    that holds them. `highest_m` is a height that no ray of a site passes. `lacks_terrain` marks the sites for which
    a height could not be read.
    """

    def __init__(
        self,
        planes: Planes,
        haats_m: np.ndarray,
        relative_fields: np.ndarray,
        highest_m: np.ndarray | None = None,
        read: Callable[[np.ndarray], np.ndarray] | None = None,
    ) -> None:
        self.planes, self._haats_m, self._read = planes, haats_m, read
        self.gains_db: np.ndarray = 20 * np.log10(np.maximum(relative_fields, 1e-9))
        self.highest_m: np.ndarray = haats_m.max(axis=1) if highest_m is None else highest_m
        self.lacks_terrain = np.zeros(len(haats_m), bool)

    @classmethod
    def of(cls, facility: Facility) -> Emitters:
        """One facility, with the most power on each bearing that its pattern could have."""
        return cls(plane_around(facility.lat, facility.lon), facility.haats_m[None], facility.greatest_fields)

    @property
    def haats_m(self) -> np.ndarray:
        """Every height, which for open sites means reading all the terrain. `heights_m` reads only what is asked."""
        return self.heights_m(*np.indices(self._haats_m.shape, sparse=True))

    def heights_m(self, sites: np.ndarray, rays: np.ndarray) -> np.ndarray:
        """The height above average terrain on each site's ray. The two arrays of indices are broadcast."""
        heights_m = self._haats_m[sites, rays]
        if self._read is not None and np.isnan(heights_m).any():
            wanted = np.zeros(self._haats_m.shape, bool)
            wanted[sites, rays] = np.isnan(heights_m)
            np.copyto(self._haats_m, self._read(wanted), where=wanted)
            unread = wanted & np.isnan(self._haats_m)
            self.lacks_terrain |= unread.any(axis=1)
            self._haats_m[unread] = 0.0
            heights_m = self._haats_m[sites, rays]
        return np.asarray(heights_m)

    def reaching_dbk(
        self, sites: np.ndarray, rays: np.ndarray, distances_km: np.ndarray, level: Level
    ) -> np.ndarray:
        """The peak ERP, in dB above 1 kW, that puts the contour this far out on each site's ray."""
        return (
            curves.erp_reaching_dbk(distances_km, self.heights_m(sites, rays), *level) - self.gains_db[rays]
        )

    def distances_km(
        self, sites: np.ndarray, rays: np.ndarray, erps_dbk: np.ndarray, level: Level
    ) -> np.ndarray:
        """The distance to the contour on each site's ray, at these peak ERPs."""
        erps_kw = 10 ** ((erps_dbk + self.gains_db[rays]) / 10)
        return np.asarray(curves.distance_km(erps_kw, self.heights_m(sites, rays), *level))

    def farthest_km(self, sites: np.ndarray, erps_dbk: np.ndarray, level: Level) -> np.ndarray:
        """A distance that each site's contour passes on no ray, at these peak ERPs."""
        return np.asarray(curves.farthest_km(10 ** (erps_dbk / 10), self.highest_m[sites], *level))
