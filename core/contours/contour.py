"""One predicted field-strength contour."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..curves import Curve
from ..geography.geodesy import destination, earth_centered_km
from ..terrain.model import AZIMUTHS_DEG

# Which contour is meant: its field in dBu, and the curve that predicts it.
Level = tuple[float, Curve]


@dataclass(frozen=True, eq=False)
class Contour:
    """The arrays have a value for each degree from true north.

    `estimate` says what the contour lacks (terrain, a pattern), or is empty.
    """

    name: str
    channel: int
    lat: float
    lon: float
    field_dbu: float
    curve: Curve
    distances_km: np.ndarray
    haats_m: np.ndarray
    erps_kw: np.ndarray
    terrain_source: str = ""
    estimate: str = ""

    @property
    def is_protected(self) -> bool:
        """A service contour, as opposed to an interfering one."""
        return self.curve is Curve.F50_50

    @property
    def label(self) -> str:
        return f"{self.name} {self.field_dbu:g} dBu"

    @cached_property
    def lonlat(self) -> np.ndarray:
        """The 360 points as rows of longitude and latitude. Near the antimeridian they may pass 180°."""
        lats, lons = destination(self.lat, self.lon, AZIMUTHS_DEG, self.distances_km)
        return np.column_stack([lons, lats])

    @cached_property
    def centered_km(self) -> np.ndarray:
        return earth_centered_km(self.lonlat[:, 1], self.lonlat[:, 0])

    @property
    def centred_km(self) -> np.ndarray:
        """The spelling of release 1.0.0."""
        return self.centered_km

    @cached_property
    def reach_km(self) -> float:
        return float(self.distances_km.max())

    @property
    def area_km2(self) -> float:
        return float(ring_area_km2(self.distances_km))


def ring_area_km2(distances_km: np.ndarray) -> np.ndarray:
    """The area inside points at these distances, one degree apart on the last axis."""
    return 0.5 * np.sin(np.radians(1)) * np.sum(distances_km * np.roll(distances_km, 1, axis=-1), axis=-1)
