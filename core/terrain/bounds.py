"""Boxes of latitude and longitude that may straddle the antimeridian."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np


class Bounds(NamedTuple):
    """A box in degrees, latitude first. `west` is less than `east`, and either may lie beyond 180."""

    south: float
    west: float
    north: float
    east: float

    @classmethod
    def around(cls, lats: np.ndarray, lons: np.ndarray) -> Bounds:
        """The least box that holds the points."""
        return cls(float(lats.min()), float(lons.min()), float(lats.max()), float(lons.max()))

    @property
    def middle_lon(self) -> float:
        """The meridian through the middle."""
        return (self.west + self.east) / 2

    @property
    def middle(self) -> Bounds:
        """The middle point, as a box of no size."""
        lat = (self.south + self.north) / 2
        return Bounds(lat, self.middle_lon, lat, self.middle_lon)

    def net(self, across: int) -> tuple[np.ndarray, np.ndarray]:
        """Latitudes and longitudes of spots spread evenly over the box, so many to a side."""
        shares = (np.arange(across) + 0.5) / across
        lats = self.south + shares * (self.north - self.south)
        lons = self.west + shares * (self.east - self.west)
        return np.tile(lats, across), np.repeat(lons, across)

    def grown(self, lat_deg: float, lon_deg: float) -> Bounds:
        """The box with that much more on each side."""
        return Bounds(self.south - lat_deg, self.west - lon_deg, self.north + lat_deg, self.east + lon_deg)

    def covers(self, other: Bounds) -> bool:
        """Whether all of the other box lies in this one."""
        spare_deg = (self.east - self.west - (other.east - other.west)) / 2
        apart_deg = abs((other.middle_lon - self.middle_lon + 180) % 360 - 180)
        return self.south <= other.south and other.north <= self.north and apart_deg <= spare_deg

    def meets(self, other: Bounds) -> bool:
        """Whether the two boxes share a point."""
        reach_deg = (self.east - self.west + other.east - other.west) / 2
        apart_deg = abs((other.middle_lon - self.middle_lon + 180) % 360 - 180)
        return self.south <= other.north and other.south <= self.north and apart_deg <= reach_deg

    def holds(self, lats: np.ndarray, lons: np.ndarray) -> np.ndarray:
        """Whether each point lies in the box."""
        lons = near_lon(lons, self.middle_lon)
        return (lats >= self.south) & (lats <= self.north) & (lons >= self.west) & (lons <= self.east)


def near_lon(lons: np.ndarray, lon: float) -> np.ndarray:
    """The same meridians, numbered within 180° of `lon`."""
    if lon - 180 <= lons.min() and lons.max() <= lon + 180:
        return lons
    return lons - 360 * np.round((lons - lon) / 360)
