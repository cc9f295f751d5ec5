"""An antenna's horizontal and elevation patterns."""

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
        given = list(points)
        for azimuth_deg, _ in given:
            if not -360 <= azimuth_deg <= 360:
                raise InputError(f"Azimuth {azimuth_deg:g} is not between -360 and 360 degrees.", "pattern")
        fields = _fields_by_angle((float(azimuth_deg) % 360, field) for azimuth_deg, field in given)
        if len(fields) < MIN_POINTS:
            raise InputError(f"A pattern needs at least {MIN_POINTS} azimuths.", "pattern")
        return cls(tuple(fields), tuple(fields.values()))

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
    """Relative field by angle below the horizon, in rising order from 0° to 90°. Build one with `from_points`."""

    depressions_deg: tuple[float, ...]
    relative_fields: tuple[float, ...]

    @classmethod
    def from_points(cls, points: Iterable[tuple[float, float]]) -> ElevationPattern:
        """From (degrees below the horizon, relative field) pairs in any order, which must include 0° and 90°."""
        fields = _fields_by_angle(points)
        if not fields or (min(fields), max(fields)) != (0, 90):
            span = f", not from {min(fields):g}° to {max(fields):g}°" if fields else ""
            raise InputError(
                f"An elevation pattern must run from 0° to 90° below the horizon{span}.", "pattern"
            )
        return cls(tuple(fields), tuple(fields.values()))

    def field_at(self, depression_deg: ArrayLike) -> np.ndarray:
        """Relative field at angles below the horizon, interpolated linearly."""
        return np.asarray(
            np.interp(np.asarray(depression_deg, float), self.depressions_deg, self.relative_fields)
        )


def _fields_by_angle(points: Iterable[tuple[float, float]]) -> dict[float, float]:
    """The checked points, in rising order of angle."""
    fields: dict[float, float] = {}
    for angle_deg, field in points:
        if not (0 <= field <= 1 and math.isfinite(angle_deg)):
            raise InputError(
                f"The relative field at {angle_deg:g}° is {field:g}; it must be from 0 to 1.", "pattern"
            )
        # Adding zero turns -0.0 into 0.0.
        known = fields.setdefault(float(angle_deg) + 0.0, float(field))
        if not math.isclose(known, field, abs_tol=1e-9):
            raise InputError(
                f"The pattern has two values at {angle_deg:g}°, {known:g} and {field:g}.", "pattern"
            )
    if fields and not any(fields.values()):
        raise InputError("The pattern is zero in every direction.", "pattern")
    return dict(sorted(fields.items()))
