"""An elevation pattern from a table. Makers differ on which sign is downward, so that is settled first."""

from __future__ import annotations

import math
from collections.abc import Sequence

from ....errors import InputError
from ....pattern import ElevationPattern
from ...text.delimited import header_words
from ...text.xlsx import Row
from .tabulation import table_points, tabulation
from .values import LineError, Point, by_angle, refuse_weak_peak, relative_fields

_WIDEST_GAP_DEG = 15
_SAME_FIELD = 0.005


def elevation_from_cells(rows: list[Row]) -> ElevationPattern:
    """The elevation pattern in rows of angles and relative field or dB."""
    table = tabulation(rows)
    words = set(header_words(" ".join(table.header)))
    points = relative_fields(*table_points(table))
    steep = next((point for point in points if abs(point.angle_deg) > 90), None)
    if steep:
        raise LineError(steep.line, f"{steep.angle_deg:g}° is not an angle from the horizon, -90° to 90°.")
    if words & {"zenith", "nadir", "theta"}:
        raise InputError("The angles must be measured from the horizon, not from the vertical.")
    downward = _downward_sign(words, by_angle(points))
    return downward_pattern([point._replace(angle_deg=point.angle_deg * downward) for point in points])


def downward_pattern(points: Sequence[Point]) -> ElevationPattern:
    """From relative field by angle below the horizon. Other angles are left out, and a hole is refused."""
    fields = by_angle([point for point in points if 0 <= point.angle_deg <= 90])
    pattern = ElevationPattern.from_points(fields.items())
    for start_deg, end_deg in zip(pattern.depressions_deg, pattern.depressions_deg[1:]):
        if end_deg - start_deg > _WIDEST_GAP_DEG:
            raise InputError(
                f"The angles jump from {start_deg:g}° to {end_deg:g}°, which could hide a lobe: "
                f"give a value at least every {_WIDEST_GAP_DEG}°."
            )
    refuse_weak_peak(pattern.relative_fields)
    return pattern


def _downward_sign(words: set[str], fields: dict[float, float]) -> int:
    """1 if positive angles are below the horizon, and -1 if negative ones are."""
    has_both_halves = 90 in fields and -90 in fields
    if not has_both_halves and min(fields) < -max(fields):
        return -1
    if words & {"depression", "below"}:
        return 1
    if words & {"elevation", "above"}:
        if has_both_halves:
            return -1
        raise InputError(
            'A positive elevation is above the horizon. If these are below it, head them "Depression".'
        )
    mirrored = ((field, fields.get(-angle_deg, math.inf)) for angle_deg, field in fields.items())
    if has_both_halves and any(abs(field - other) > _SAME_FIELD for field, other in mirrored):
        raise InputError(
            'Either sign could be downward. Head the angles "Depression" if positive is down, or else "Elevation".'
        )
    return 1
