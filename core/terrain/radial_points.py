"""The 360 × 51 points around a site, within a centimeter of the geodesics at a small part of their cost.

Along a radial, latitude and longitude each follow a cubic through the site and three exact points, its knots. The
knots of a site follow a cubic too, through those at the four nearest latitudes of a fixed ladder.
"""

from __future__ import annotations

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ..geography.geodesy import destination
from .model import AZIMUTHS_DEG, SAMPLE_DISTANCES_KM

_KNOTS_KM = np.array([5.0, 11.0, 15.5])
_POWERS = np.arange(1, 4)[:, None]
# A radial's three knots, times this, give its 51 samples.
ALONG_RADIAL = np.linalg.solve(_KNOTS_KM**_POWERS, SAMPLE_DISTANCES_KM**_POWERS)

_RUNG_DEG = 0.25
_RUNGS = np.arange(-1, 3)
_BETWEEN_RUNGS = np.linalg.inv(np.vander(_RUNGS))


def knot_offsets_deg(lat: float) -> np.ndarray:
    """Degrees north, then degrees east, of the knots of any site at this latitude: 2 × 360 radials × 3."""
    rung, share = divmod(lat / _RUNG_DEG, 1)
    weights = share ** np.arange(3, -1, -1) @ _BETWEEN_RUNGS
    return (weights @ _ladder(int(rung))).reshape(2, AZIMUTHS_DEG.size, _KNOTS_KM.size)


def radial_offsets_deg(lat: float) -> np.ndarray:
    """Degrees north, then degrees east, of the samples of any site at this latitude: 2 × 360 radials × 51."""
    return knot_offsets_deg(lat) @ ALONG_RADIAL


class RadialBatch(NamedTuple):
    """Radials of any sites: each one's site, and its knots' offsets north and east in degrees (2 × radials × 3)."""

    lats: np.ndarray
    lons: np.ndarray
    knots_deg: np.ndarray

    @classmethod
    def of(
        cls, lats: np.ndarray, lons: np.ndarray, sites: np.ndarray, azimuths_deg: np.ndarray
    ) -> RadialBatch:
        """The radials from some of these sites, by index, toward whole degrees."""
        distinct_lats, which = np.unique(lats, return_inverse=True)
        knots_deg = np.concatenate([knot_offsets_deg(lat) for lat in distinct_lats.tolist()], axis=1)
        chosen = which[sites] * AZIMUTHS_DEG.size + azimuths_deg
        return cls(lats[sites], lons[sites], knots_deg.take(chosen, axis=1))

    def points(self, radials: np.ndarray) -> np.ndarray:
        """The latitudes, then the longitudes, of all samples of some radials: 2 × radials × 51."""
        sites = np.array([self.lats[radials], self.lons[radials]])
        return self.knots_deg[:, radials] @ ALONG_RADIAL + sites[..., None]

    def points_at(self, radials: np.ndarray, samples: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The latitudes and longitudes of single samples, each given by its radial and its place along that."""
        knots_deg, weights = self.knots_deg.take(radials, axis=1), ALONG_RADIAL.T.take(samples, axis=0)
        north_deg, east_deg = np.einsum("aij,ij->ai", knots_deg, weights)
        return self.lats[radials] + north_deg, self.lons[radials] + east_deg


@lru_cache(maxsize=128)
def _ladder(rung: int) -> np.ndarray:
    return np.array([_exact_knots_deg(rung + step) for step in _RUNGS.tolist()])


@lru_cache(maxsize=128)
def _exact_knots_deg(rung: int) -> np.ndarray:
    lat = rung * _RUNG_DEG
    lats, east_deg = destination(lat, 0.0, AZIMUTHS_DEG[:, None], _KNOTS_KM)
    return np.ravel([lats - lat, east_deg])
