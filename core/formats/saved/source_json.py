"""Sources and unread rows as JSON values, for saved studies and the station database."""

from __future__ import annotations

import datetime
from typing import Any

from ...station_set import BadRow, Source, SourceKind
from .extent_json import extent_from_json, extent_to_json
from .saved_values import NUMBER, get, get_all

_SINCE_FORMAT_2: dict[str, Any] = {
    "notes": [],
    "origin": SourceKind.TABLE.value,
    "contour_count": 0,
    "extent": None,
    "tv_extent": None,
}


def source_to_json(source: Source) -> dict[str, Any]:
    """All of a source but its paths, which mean nothing on another computer."""
    values = {
        name: list(v) if isinstance(v, tuple) else v for name, v in vars(source).items() if name != "paths"
    }
    return {
        **values,
        "date": source.date.isoformat() if source.date else None,
        "origin": source.origin.value,
        "extent": extent_to_json(source.extent),
        "tv_extent": extent_to_json(source.tv_extent),
    }


def source_from_json(stored: Any) -> Source:
    """The reverse of `source_to_json`. Raises `ValueError` if a value is wrong."""
    stored = {**_SINCE_FORMAT_2, **stored}
    date = get(stored, "date", str, optional=True)
    return Source(
        name=get(stored, "name", str),
        date=None if date is None else datetime.date.fromisoformat(date),
        fm_count=get(stored, "fm_count", int),
        tv_count=get(stored, "tv_count", int),
        channels=get(stored, "channels", list, optional=True) and get_all(stored, "channels", int, length=2),
        bounds=get(stored, "bounds", list, optional=True) and get_all(stored, "bounds", NUMBER, length=4),
        states=get_all(stored, "states", str),
        countries=get_all(stored, "countries", str),
        notes=get_all(stored, "notes", str),
        origin=SourceKind(get(stored, "origin", str)),
        contour_count=get(stored, "contour_count", int),
        extent=extent_from_json(get(stored, "extent", dict, optional=True)),
        tv_extent=extent_from_json(get(stored, "tv_extent", dict, optional=True)),
    )


def bad_row_from_json(stored: Any) -> BadRow:
    """An unread row from its fields by name."""
    stored = {"service": "", "facility_id": None, **stored}
    return BadRow(
        source=get(stored, "source", str),
        line=get(stored, "line", int),
        reason=get(stored, "reason", str),
        channel=get(stored, "channel", int, optional=True),
        lat=get(stored, "lat", NUMBER, optional=True),
        lon=get(stored, "lon", NUMBER, optional=True),
        service=get(stored, "service", str),
        facility_id=get(stored, "facility_id", int, optional=True),
    )
