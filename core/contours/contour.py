"""One predicted field-strength contour."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..curves import Curve
from ..geography.geodesy import destination, earth_centered_km
from ..terrain.model import AZIMUTHS_DEG


@dataclass(frozen=True, eq=False)
class Contour:
    """The line on which a transmitter's field falls to `field_dbu`, as a polygon of 360 points.

    The arrays have a value for each degree from true north. `estimate` says what the contour lacks (terrain, a
    pattern), or is empty. `is_published` marks a line taken from the FCC's file instead of being computed.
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
    is_published: bool = False

    @property
    def is_protected(self) -> bool:
        """A service contour, as opposed to an interfering one."""
        return self.curve is Curve.F50_50

    @property
    def label(self) -> str:
        """Such as "KAAA 60 dBu"."""
        return f"{self.name} {self.field_dbu:g} dBu"

    @cached_property
    def lonlat(self) -> np.ndarray:
        """The 360 points as rows of longitude and latitude. Near the antimeridian they may pass 180°."""
        lats, lons = destination(self.lat, self.lon, AZIMUTHS_DEG, self.distances_km)
        return np.column_stack([lons, lats])

    @cached_property
    def centered_km(self) -> np.ndarray:
        """The 360 points as earth-centered x, y, z."""
        return earth_centered_km(self.lonlat[:, 1], self.lonlat[:, 0])

    @property
    def centred_km(self) -> np.ndarray:
        """The spelling of release 1.0.0."""
        return self.centered_km

    @cached_property
    def reach_km(self) -> float:
        """The distance on its longest radial."""
        return float(self.distances_km.max())

    @property
    def area_km2(self) -> float:
        """The area inside, as the sum of the triangles between one radial and the next."""
        return float(0.5 * np.sin(np.radians(1)) * np.sum(self.distances_km * np.roll(self.distances_km, 1)))
