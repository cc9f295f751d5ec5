"""Simplified outlines for maps, as names with WKB in longitude and latitude. No rule reads them."""

from __future__ import annotations

import gzip
import json
from functools import cache

from shapely.geometry import shape

from ..base.resources import RESOURCES


def zone_outlines() -> list[tuple[str, bytes]]:
    return list(_layer("zones"))


def border_zones() -> list[tuple[str, bytes]]:
    """US land within 320 km of each border."""
    return list(_layer("border_zones"))


def state_outlines() -> list[tuple[str, bytes]]:
    return list(_layer("states"))


@cache
def _layer(name: str) -> tuple[tuple[str, bytes], ...]:
    features = json.loads(gzip.decompress((RESOURCES / "geo" / f"{name}.geojson.gz").read_bytes()))[
        "features"
    ]
    return tuple((feature["properties"]["name"], shape(feature["geometry"]).wkb) for feature in features)
