"""A horizontal antenna pattern."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from .errors import InputError

MIN_POINTS = 3


@dataclass(frozen=True)
class Pattern:
    """Relative field by azimuth, before rotation. Build one with `from_points`."""

    azimuths_deg: tuple[float, ...]
    relative_fields: tuple[float, ...]

    @classmethod
    def from_points(cls, points: Iterable[tuple[float, float]]) -> Pattern:
        """From (azimuth, relative field) pairs in any order. 360 is 0, and -90 is 270."""
        fields: dict[float, float] = {}
        for azimuth_deg, field in points:
            if not -360 <= azimuth_deg <= 360:
                raise InputError(f"Azimuth {azimuth_deg:g} is not between -360 and 360 degrees.", "pattern")
            if not 0 <= field <= 1:
                raise InputError(
                    f"The relative field at {azimuth_deg:g}° is {field:g}; it must be from 0 to 1.", "pattern"
                )
            known = fields.setdefault(float(azimuth_deg) % 360, float(field))
            if not math.isclose(known, field, abs_tol=1e-9):
                raise InputError(
                    f"Azimuth {azimuth_deg % 360:g}° has two values, {known:g} and {field:g}.", "pattern"
                )
        if len(fields) < MIN_POINTS:
            raise InputError(f"A pattern needs at least {MIN_POINTS} azimuths.", "pattern")
        if not any(fields.values()):
            raise InputError("The pattern is zero in every direction.", "pattern")
        azimuths_deg = tuple(sorted(fields))
        return cls(azimuths_deg, tuple(fields[azimuth] for azimuth in azimuths_deg))

    def field_at(self, azimuth_deg: ArrayLike, rotation_deg: float = 0.0) -> np.ndarray:
        """Relative field on true bearings, interpolated linearly, with the pattern turned clockwise."""
        unrotated_deg = np.asarray(azimuth_deg, dtype=float) - rotation_deg
        return np.asarray(np.interp(unrotated_deg, self.azimuths_deg, self.relative_fields, period=360))

    @property
    def depth_db(self) -> float:
        """The ratio of the greatest field to the least, in dB."""
        lowest = min(self.relative_fields)
        return 20 * math.log10(max(self.relative_fields) / lowest) if lowest else math.inf


@dataclass(frozen=True)
class ElevationPattern:
    """Relative field by angle below the horizon, in rising order from 0° to 90°."""

    depressions_deg: tuple[float, ...]
    relative_fields: tuple[float, ...]
