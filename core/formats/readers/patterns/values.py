"""A pattern's numbers as relative field. The unit comes from the whole heading, and the values must bear it out."""

from __future__ import annotations

import enum
import re
from collections import Counter
from collections.abc import Sequence
from statistics import median
from typing import NamedTuple

from ....errors import InputError
from ....pattern import Pattern
from ...text.delimited import header_words
from ...text.numerals import quoted

_FIELD_WORDS = {"field", "fields", "voltage", "emax", "amplitude"}
_WATT_WORDS = {"kw", "kilowatts", "w", "watt", "watts", "mw"}
_POWER_WORDS = {
    "power",
    "pow",
    "pwr",
    "erp",
    "eirp",
    "pmax",
    "prel",
    "p0",
    "potencia",
    "puissance",
    *_WATT_WORDS,
}
_SQUARED_WORDS = {"squared", "sq", "field2", "e2", "f2"}
_LOSS_WORDS = {"attenuation", "atten", "att", "loss", "suppression", "discrimination", "down", "below"}
# These could be field, power or a share of either.
_VAGUE_WORDS = {"gain", "g", "p", "directivity", "energy", "intensity", "radiation", "reduction"}
_PERCENT_WORDS = {"%", "percent", "percentage", "pct"}
_DECIBELS = re.compile(r"db(r|c)?|decibels?")
_DECIBELS_OVER_A_REFERENCE = re.compile(r"db(d|i|ic|k|kw|w|m|mw|u|uv|mv|v)")
UNIT_WORDS = {
    *(*_FIELD_WORDS, *_POWER_WORDS, *_SQUARED_WORDS, *_LOSS_WORDS, *_PERCENT_WORDS),
    *("db", "decibels", "dbd", "dbi", "dbk", "dbw", "dbm", "gain", "ratio", "relative", "rel", "normalized"),
}
# The FCC tabulates a pattern every ten degrees, so a gap that narrow is never a hole.
_FINE_STEP_DEG = 10
_WIDE_GAP_DEG = 45
_LEAST_PEAK, _NO_FIELD = 0.5, 1e-4
_LEAST_LICENSED_PEAK = 0.8
# Decibels or bare numbers that stay over 1 dB below full field may be counted from a kilowatt, not from the peak.
_LEAST_UNNAMED_PEAK = 0.89
# A measured null is narrow. Zeros in a row that begin from this much field stand for lost values.
_LEAST_EDGE = 0.1


class Scale(enum.Enum):
    """What a column's values are. Where a table has several kinds, the first here is the one read."""

    FIELD = "relative field"
    PERCENT = "percent"
    ATTENUATION = "attenuation in dB"
    DB = "dB"
    GAIN = "dB over a reference"
    POWER = "power"
    FIELD_STRENGTH = "field strength"
    BARE_GAIN = "gain"


class LineError(InputError):
    """A fault on one line of a pattern. Line 0 stands for a pattern that lies along a station table's row."""

    def __init__(self, line: int, fault: str) -> None:
        super().__init__(f"line {line}: {fault}" if line else f"In its pattern, {fault}", "pattern")


class Point(NamedTuple):
    """One row of a pattern: its line in the file, its angle, and its value in the table's own unit."""

    line: int
    angle_deg: float
    value: float


def scale_of(heading: str) -> Scale | None:
    """The unit that a heading names, if any. One that names two raises `InputError`."""
    words = set(header_words(re.sub(r"(?i)(power|pwr|^erp(?=[a-z]))", r" \1 ", heading)))
    is_field = bool(words & _FIELD_WORDS) or (bool(words & {"fv", "rf"}) and not words & _POWER_WORDS)
    is_percent = bool(words & _PERCENT_WORDS)
    has_reference = any(map(_DECIBELS_OVER_A_REFERENCE.fullmatch, words))
    is_db = has_reference or any(map(_DECIBELS.fullmatch, words))
    has_reference |= is_db and bool(words & _WATT_WORDS)
    is_squared = bool(words & _SQUARED_WORDS) or re.search(r"²|\^ ?2", heading) is not None
    is_field_and_power = is_field and not (is_db or is_squared) and words & (_POWER_WORDS - {"erp"})
    if is_field_and_power or (is_percent and (is_db or words & _LOSS_WORDS)):
        raise InputError(f"The heading and the cells name more than one unit: {quoted(heading)}. Keep one.")
    if words & _LOSS_WORDS and (is_db or not words & {"down", "below"}):
        return Scale.ATTENUATION
    if is_db:
        return Scale.GAIN if has_reference else Scale.DB
    if is_squared or (words & _POWER_WORDS and not is_field):
        return Scale.POWER
    if is_percent and (is_field or not words & _VAGUE_WORDS):
        return Scale.PERCENT
    if re.search(r"(?i)\b[mµμu]?V ?/ ?m\b", heading):
        return Scale.FIELD_STRENGTH
    if is_field and "reduction" not in words:
        return Scale.FIELD
    return Scale.BARE_GAIN if words & _VAGUE_WORDS else None


def scaled_pattern(points: Sequence[Point], scale: Scale | None, may_be_weak: bool = False) -> Pattern:
    """A horizontal pattern. It must go all round, and come near full field somewhere unless it `may_be_weak`."""
    for line, azimuth_deg, _ in points:
        if not -360 <= azimuth_deg <= 360:
            raise LineError(line, f"azimuth {azimuth_deg:g} is not between -360 and 360 degrees.")
    fields = relative_fields(points, scale)
    pattern = Pattern.from_points(by_angle([p._replace(angle_deg=p.angle_deg % 360) for p in fields]).items())
    refuse_holes(pattern.azimuths_deg)
    if not may_be_weak:
        is_named = scale is not None and all(point.value >= 0 for point in points)
        refuse_weak_peak(pattern.relative_fields, _LEAST_PEAK if is_named else _LEAST_UNNAMED_PEAK)
        _refuse_zero_fill(pattern)
    return pattern


def check_neighbors_pattern(pattern: Pattern) -> None:
    """Refuses a pattern that would understate a station, whose ERP is that of its full field."""
    refuse_weak_peak(pattern.relative_fields, _LEAST_LICENSED_PEAK)
    _refuse_zero_fill(pattern)


def _refuse_zero_fill(pattern: Pattern) -> None:
    """No antenna falls from half its field to nothing in one step, so such zeros stand for lost values."""
    fields = pattern.relative_fields
    for index, (azimuth_deg, field) in enumerate(zip(pattern.azimuths_deg, fields)):
        step_deg = (azimuth_deg - pattern.azimuths_deg[index - 1]) % 360
        low, high = sorted((field, fields[index - 1]))
        beyond = fields[(index + 1) % len(fields)] if field == low else fields[index - 2]
        least = _LEAST_EDGE if beyond < _NO_FIELD else _LEAST_PEAK
        if low < _NO_FIELD and high >= least and step_deg <= _FINE_STEP_DEG:
            raise InputError(
                f"The pattern steps between {high:g} and 0 at {azimuth_deg:g}°, so values seem to be missing."
            )


def relative_fields(points: Sequence[Point], scale: Scale | None) -> list[Point]:
    """The points with relative field for their values. With no scale, 0 to 1 is field, and 0 and below is dB."""
    if not points:
        return []
    scale = _borne_out(scale, points)
    highest = max(point.value for point in points)
    fields = []
    for point in points:
        field = _relative_field(point.value, scale, highest)
        if not 0 <= field <= 1:
            raise LineError(point.line, f"{point.value:g} at {point.angle_deg:g}° cannot be {scale.value}.")
        fields.append(point._replace(value=field))
    return fields


def by_angle(points: Sequence[Point]) -> dict[float, float]:
    """Each angle's value. An angle may come twice, but not with two values."""
    first: dict[float, Point] = {}
    for point in points:
        other = first.setdefault(point.angle_deg, point)
        if other.value != point.value:
            elsewhere = f" on line {other.line}" if other.line else ""
            raise LineError(point.line, f"{point.angle_deg:g}° has another value{elsewhere}.")
    return {angle_deg: point.value for angle_deg, point in first.items()}


def refuse_weak_peak(fields: Sequence[float], least: float = _LEAST_PEAK) -> None:
    """A pattern that is weak everywhere is in another unit, and would shrink every contour."""
    if max(fields) < least:
        raise InputError(
            f"The greatest relative field would be {max(fields):.3g}, not 1. Check the unit in the heading, "
            "or scale the values to their peak."
        )


def _borne_out(scale: Scale | None, points: Sequence[Point]) -> Scale:
    """The scale that the heading and the values agree on."""
    low, high = min(point.value for point in points), max(point.value for point in points)
    if scale in (None, Scale.BARE_GAIN, Scale.ATTENUATION) and low < 0 and high <= 0:
        return Scale.DB
    if scale is Scale.BARE_GAIN:
        raise InputError(
            'The values could be field, power or dB: head the column "relative field", "power" or "dBd".'
        )
    if scale in (None, Scale.FIELD):
        odd = next((point for point in points if not 0 <= point.value <= 1), None)
        if odd:
            raise LineError(
                odd.line,
                f"{odd.value:g} is not a relative field from 0 to 1. If the values are something "
                'else, head their column "dB", "attenuation dB", "percent" or "ERP kW".',
            )
    if scale is Scale.DB and low >= 0 and high > 0:
        raise InputError(
            'No dB value is negative, so they could be gain or loss: head the column "attenuation dB" or "dBd".'
        )
    if scale in (Scale.PERCENT, Scale.ATTENUATION, Scale.GAIN) and 0 < low < high == 1:
        raise InputError(
            f"The heading says {scale.value}, but the values run from {low:g} to 1 like relative field. Correct one."
        )
    return scale or Scale.FIELD


def _relative_field(value: float, scale: Scale, highest: float) -> float:
    if scale is Scale.FIELD:
        return value
    if scale is Scale.PERCENT:
        return round(value / 100, 12)
    if scale in (Scale.POWER, Scale.FIELD_STRENGTH):
        return float((value / highest) ** (0.5 if scale is Scale.POWER else 1)) if value > 0 else value
    peak_db = highest if scale is Scale.GAIN else max(highest, 0)
    level_db = -value if scale is Scale.ATTENUATION else value - peak_db
    return float(10 ** (min(level_db, 1) / 20))  # capped only so that a huge level cannot overflow


def refuse_holes(azimuths_deg: Sequence[float]) -> None:
    """Interpolation would hide lost rows. They show as a gap that is out of step with the rest of the table."""
    ends_deg = [*azimuths_deg[1:], azimuths_deg[0] + 360]
    gaps_deg = [round(end - start, 3) for start, end in zip(azimuths_deg, ends_deg)]
    usual_deg, count = Counter(gaps_deg).most_common(1)[0]
    is_regular = count >= max(4, 0.6 * len(gaps_deg))
    widest_deg = min(max(_WIDE_GAP_DEG, 3 * median(gaps_deg)), 180)
    for index, (start_deg, end_deg, gap_deg) in enumerate(zip(azimuths_deg, ends_deg, gaps_deg)):
        # A coarser step that is kept up, as behind the antenna, is meant.
        is_kept_up = gap_deg in (gaps_deg[index - 1], gaps_deg[(index + 1) % len(gaps_deg)])
        is_out_of_step = is_regular and not is_kept_up and gap_deg > max(_FINE_STEP_DEG, 1.5 * usual_deg)
        if gap_deg > widest_deg or is_out_of_step:
            if end_deg >= 360:
                span = f"run only from {azimuths_deg[0]:g}° to {start_deg:g}°"
            else:
                span = f"jump from {start_deg:g}° to {end_deg:g}°"
            raise InputError(f"The azimuths {span}, so rows seem to be missing: give the whole circle.")
