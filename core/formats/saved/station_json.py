"""Stations and patterns as JSON values, inside formats that carry their own version."""

from __future__ import annotations

import math
from dataclasses import replace
from typing import Any

from ...errors import FileError, InputError
from ...pattern import Pattern
from ...published import PublishedContour
from ...station import PENDING, Station
from .saved_values import NUMBER, Damaged, get, pack, unpack

FORMAT_1_LMS_NAME = "FCC LMS"
_CONTOUR_BYTES = 360 * 4
_TYPES: dict[str, tuple[type, ...]] = {
    **dict.fromkeys(("call", "station_class", "service", "status", "country", "city", "state"), (str,)),
    **dict.fromkeys(("file_number", "licensee", "lms_application_id"), (str,)),
    **dict.fromkeys(("lat", "lon", "rotation_deg"), NUMBER),
    **dict.fromkeys(("erp_kw", "rcamsl_m", "haat_m"), (*NUMBER, type(None))),
    **dict.fromkeys(("horizontal_erp_kw", "vertical_erp_kw"), (*NUMBER, type(None))),
    "channel": (int,),
    **dict.fromkeys(("facility_id", "application_id"), (int, type(None))),
    "directional": (bool,),
}
_REQUIRED = ("call", "channel", "lat", "lon")


def pattern_to_json(pattern: Pattern | None) -> list[list[float]] | None:
    """Pairs of azimuth and relative field."""
    if pattern is None:
        return None
    return [[azimuth_deg, field] for azimuth_deg, field in zip(pattern.azimuths_deg, pattern.relative_fields)]


def pattern_from_json(value: Any) -> Pattern | None:
    """The reverse of `pattern_to_json`. Raises `FileError` if it is no pattern."""
    if value is None:
        return None
    try:
        return Pattern.from_points((azimuth_deg, field) for azimuth_deg, field in value)
    except (InputError, TypeError, ValueError, OverflowError) as error:
        detail = f" {error}" if isinstance(error, InputError) else ""
        raise FileError(f"A stored antenna pattern is damaged.{detail}") from error


def station_to_json(station: Station) -> dict[str, Any]:
    """A record's fields by name."""
    values = {name: value for name, value in vars(station).items() if name in _TYPES}
    return {
        **values,
        "pattern": pattern_to_json(station.pattern),
        "published": _contour_to_json(station.published),
    }


def station_from_json(value: Any) -> Station:
    """Unknown keys are ignored, and absent ones take their defaults."""
    if not isinstance(value, dict):
        raise FileError("A stored station is damaged.")
    pattern, published = pattern_from_json(value.get("pattern")), _contour_from_json(value.get("published"))
    return Station(**checked_fields(value), pattern=pattern, published=published)


def from_format_1_lms(station: Station) -> Station:
    """Release 1.0.0 gave pending LMS filings two codes that FM Query uses for granted permits."""
    return replace(station, status=PENDING) if station.status in ("MOD", "AMD") else station


def checked_contour(lat: float, lon: float, packed_km: bytes) -> PublishedContour:
    """A stored published contour. Raises `ValueError` or `TypeError` if it is damaged."""
    if not (
        isinstance(packed_km, bytes)
        and len(packed_km) == _CONTOUR_BYTES
        and abs(lat) <= 90
        and abs(lon) <= 180
    ):
        raise ValueError("not a contour")
    return PublishedContour(lat, lon, packed_km)


def _contour_to_json(contour: PublishedContour | None) -> dict[str, Any] | None:
    if contour is None:
        return None
    return {"lat": contour.lat, "lon": contour.lon, "distances_km": pack(contour.distances_km)}


def _contour_from_json(stored: Any) -> PublishedContour | None:
    if stored is None:
        return None
    try:
        lat, lon = get(stored, "lat", NUMBER), get(stored, "lon", NUMBER)
        return PublishedContour.of(lat, lon, unpack(stored, "distances_km", length=360))
    except Damaged as error:
        raise FileError(f"A stored contour is damaged: {error}.") from error


def checked_fields(stored: dict[str, Any]) -> dict[str, Any]:
    """A stored station's fields but the pattern and the contour, each of the right type."""
    values = {name: stored[name] for name in _TYPES if name in stored}
    wrong = [name for name in _REQUIRED if name not in values] + [
        name
        for name, value in values.items()
        if not isinstance(value, _TYPES[name]) or (isinstance(value, float) and not math.isfinite(value))
    ]
    if wrong or abs(values["lat"]) > 90 or abs(values["lon"]) > 180:
        raise FileError(
            f"A stored station is damaged: its {wrong[0] if wrong else 'position'} is missing or wrong."
        )
    return values
