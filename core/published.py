"""A service contour as the FCC publishes it."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

_STORED_AS = "<f4"


@dataclass(frozen=True)
class PublishedContour:
    """The FCC's own service contour of one record, around the NAD83 site that its file gives.

    The distances are kept as bytes, so that a `Station` stays small and quick to hash. Build one with `of`.
    """

    lat: float
    lon: float
    packed_km: bytes = field(repr=False)

    @classmethod
    def of(cls, lat: float, lon: float, distances_km: ArrayLike) -> PublishedContour:
        """From the distance in km on each of the 360 degrees from true north."""
        return cls(lat, lon, np.asarray(distances_km, dtype=_STORED_AS).reshape(360).tobytes())

    @property
    def distances_km(self) -> np.ndarray:
        """The distance on each degree from true north."""
        return np.frombuffer(self.packed_km, dtype=_STORED_AS).astype(float)
