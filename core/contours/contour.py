"""One predicted field-strength contour."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..curves import Curve
from ..geography.geodesy import Plane, destination, earth_centered_km, plane_around
from ..terrain.model import AZIMUTHS_DEG

_HALF_DEGREE_SQUARED = np.radians(1) ** 2 / 2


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

    @cached_property
    def shortest_km(self) -> float:
        """The distance on its shortest radial."""
        return float(self.distances_km.min())

    @property
    def plane(self) -> Plane:
        """The plane around its transmitter."""
        return plane_around(self.lat, self.lon)

    def holds(self, centered_km: np.ndarray) -> np.ndarray:
        """Whether each earth-centered point lies inside."""
        x_km, y_km = (values[0] for values in self.plane.place(centered_km))
        azimuths_deg = np.degrees(np.arctan2(x_km, y_km))
        whole_deg = np.floor(azimuths_deg)
        before = whole_deg.astype(int)  # west of north it is negative, and so counts from the end
        before_km, after_km = self.distances_km[before], self.distances_km[before + 1]
        # Over one degree, the inverse of the distance to a straight side changes linearly, but for its sag.
        past = azimuths_deg - whole_deg
        side_km = before_km * after_km / (before_km * past + after_km * (1 - past))
        side_km *= 1 - _HALF_DEGREE_SQUARED * past * (1 - past)
        return np.asarray(x_km * x_km + y_km * y_km < side_km * side_km)

    @cached_property
    def area_km2(self) -> float:
        """The area inside, as the sum of the triangles between one radial and the next."""
        return float(0.5 * np.sin(np.radians(1)) * np.sum(self.distances_km * np.roll(self.distances_km, 1)))
