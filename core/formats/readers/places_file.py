"""Community boundaries from a GIS file."""

from __future__ import annotations

import os
from pathlib import Path

from ...census import Community
from ...errors import FileError
from .vector_file import read_features

_NAME_FIELDS = ("name", "name20", "name10", "namelsad", "community", "city", "town", "place", "label")


def read_places(path: str | os.PathLike[str]) -> list[Community]:
    """Every polygon in the file, in order of name."""
    file = Path(path)
    places = []
    for number, (fields, area) in enumerate(read_features(file), 1):
        texts = {key.lower(): " ".join(str(value or "").split()) for key, value in fields.items()}
        name = next(filter(None, map(texts.get, _NAME_FIELDS)), f"{file.name.partition('.')[0]} {number}")
        if not area.is_empty:
            places.append(Community(name, area.wkb, file.name))
    if not places:
        raise FileError(f"{file.name} holds no polygons.")
    return sorted(places, key=lambda place: place.name.casefold())
