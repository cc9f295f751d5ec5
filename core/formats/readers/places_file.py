"""Community boundaries from a GIS file."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable, Mapping
from pathlib import Path

from shapely import wkb
from shapely.ops import unary_union

from ...census import Community
from ...errors import FileError
from .vector_file import read_features

_NAME_FIELDS = ("name", "name20", "name10", "namelsad", "community", "city", "town", "place", "label")
# Fields that tell two places of one name apart. A row's number or its area does not: each part has its own.
_PLACE_KEY = re.compile(
    r"(geoid|placefp|placens|cousubfp|gnis|fips|ansi|state|stusps|st$|lsad|namelsad|place_?id).*"
)


def read_places(path: str | os.PathLike[str]) -> list[Community]:
    """Every place in the file, in order of name. A place that is stored in several parts is made whole."""
    file = Path(path)
    parts = []
    for number, (fields, area) in enumerate(read_features(file), 1):
        texts = {key.lower(): " ".join(str(value or "").split()) for key, value in fields.items()}
        name = next(filter(None, map(texts.get, _NAME_FIELDS)), f"{file.name.partition('.')[0]} {number}")
        if area.is_empty:
            continue
        west, south, east, north = area.bounds
        if not (-180 <= west <= east <= 180 and -90 <= south <= north <= 90):
            raise FileError(f"{file.name} is not in degrees, and names no coordinate system that fits.")
        parts.append((Community(name, area.wkb, file.name), texts))
    if not parts:
        raise FileError(f"{file.name} holds no polygons.")
    return sorted(whole_places(parts), key=lambda place: place.name.casefold())


def whole_places(parts: Iterable[tuple[Community, Mapping[str, str]]]) -> list[Community]:
    """Joins the features, each given with its attributes, that share a name and that nothing tells apart.

    Coverage of one part alone would pass for coverage of the community.
    """
    groups: dict[object, list[Community]] = {}
    for part, fields in parts:
        keys = tuple(text for field, text in fields.items() if _PLACE_KEY.fullmatch(field.lower()))
        groups.setdefault((part.name.casefold(), keys), []).append(part)
    return [_joined(group) if len(group) > 1 else group[0] for group in groups.values()]


def _joined(parts: list[Community]) -> Community:
    area = unary_union([wkb.loads(part.wkb) for part in parts])
    return Community(parts[0].name, area.wkb, f"{parts[0].source}, {len(parts)} features joined")
