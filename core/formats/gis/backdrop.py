"""The layers that come with the plugin: the rules' zones, and the backdrop that a study is drawn on.

All are plain values, so a worker thread can prepare them.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Iterator
from functools import cache
from typing import NamedTuple

import numpy as np
from shapely import wkb as shapely_wkb
from shapely.geometry import MultiLineString, box

from ...geography.gazetteer import Place, PlaceKind, read_gazetteer
from ...geography.geodesy import bounds_around
from ...geography.geometry import densified, mapped, polygons
from ...geography.layers import outlines
from ...progress import SILENT, Progress
from ...terrain.model import Terrain
from .feature_model import LABEL, LINE, POINT, POLYGON, Attribute, Feature, FeatureTable
from .gis_geometry import area_wkb, point_wkb
from .relief import Relief, shade

Box = tuple[float, float, float, float]  # west, south, east, north

CREDIT = "US Census Bureau, GeoNames, GSHHG, Natural Earth, © OpenStreetMap contributors"
_TOWN_FIELDS = (
    *LABEL,
    Attribute("population", int, "Population"),
    Attribute("max_scale", int, "Widest scale that shows it"),
)
# By population: how far a town must lie from any larger one to be named, in millimeters on the map, and the
# widest scale that names it. So a city is named though it has a larger neighbor, and a village only in open country.
_POPULATIONS = (100, 2_000, 20_000, 100_000, 400_000)
_ROOM_MM = (34, 28, 19, 12, 7.5)
_WIDEST_SCALES = (6e5, 2.2e6, 6e6, 2e7, 6e7)


class Shipped(NamedTuple):
    """A layer whose features come with the plugin. `features` gives at least those that reach into a box."""

    title: str
    geometry: str
    fields: tuple[Attribute, ...]
    features: Callable[[Box], Iterable[Feature]]


class Backdrop(NamedTuple):
    """The backdrop of one neighborhood: the layers that have anything in it, top first, and its relief if any."""

    tables: tuple[FeatureTable, ...]
    relief: Relief | None


def backdrop_around(
    lat: float, lon: float, radius_km: float, terrain: Terrain | None = None, progress: Progress = SILENT
) -> Backdrop:
    """The backdrop, cut to the box that holds a circle. It leaves out the sea, which is the map's background."""
    west, south, east, north = bounds_around(lat, lon, radius_km)
    turned = ((max(west + turn, -180), south, min(east + turn, 180), north) for turn in (-360, 0, 360))
    windows = [window for window in turned if window[0] < window[2]]
    tables = []
    for kind, shipped in BACKDROP.items():
        progress.check()
        cut = (
            _cut(each, shipped.geometry, window) for window in windows for each in shipped.features(window)
        )
        if features := tuple(filter(None, cut)):
            tables.append(FeatureTable(kind, shipped.geometry, shipped.fields, features))
    return Backdrop(tuple(tables), shade(terrain, (west, south, east, north), progress) if terrain else None)


def _cut(feature: Feature, geometry: str, window: Box) -> Feature | None:
    if geometry == POINT:
        return feature
    inside = shapely_wkb.loads(feature.wkb).intersection(box(*window))
    if geometry == LINE:
        lines = [part for part in getattr(inside, "geoms", [inside]) if part.length]
        return Feature(MultiLineString(lines).wkb, feature.values) if lines else None
    # The cut edges get vertices, or projecting would draw them as chords across the map.
    wkb = area_wkb(mapped(inside, lambda ring: densified(ring, 0.2)).wkb) if polygons(inside) else None
    return Feature(wkb, feature.values) if wkb else None


def _towns(window: Box) -> Iterator[Feature]:
    west, south, east, north = window
    for place in read_gazetteer():
        if place.room_km and west <= place.lon <= east and south <= place.lat <= north:
            name = min(place.name, place.alias or place.name, key=len)
            yield Feature(point_wkb(place.lat, place.lon), (name, place.population, _widest_scale(place)))


def _widest_scale(place: Place) -> int:
    # A suburb that is no city in law is less of a landmark than its size suggests.
    is_city = place.kind not in (PlaceKind.UNINCORPORATED, PlaceKind.DIVISION)
    room_mm, widest = _naming(
        round(math.log10(max(place.population if is_city else place.population / 3, 1)), 1)
    )
    return int(min(place.room_km * 1e6 / room_mm, widest))


@cache
def _naming(log_population: float) -> tuple[float, float]:
    steps = np.log10(_POPULATIONS)
    return float(np.interp(log_population, steps, _ROOM_MM)), float(
        np.interp(log_population, steps, _WIDEST_SCALES)
    )


def _outlines(name: str, wording: str = "{}") -> Callable[[Box], Iterable[Feature]]:
    return lambda window: (Feature(wkb, (wording.format(label),)) for label, wkb in outlines(name, window))


# Each is listed top first.
REFERENCE = {
    "zones": Shipped("FM zones", POLYGON, LABEL, _outlines("zones", "Zone {}")),
    "border_zones": Shipped(
        "Border zones (320 km)", POLYGON, LABEL, _outlines("border_zones", "Within 320 km of {}")
    ),
}
BACKDROP = {
    "towns": Shipped("Towns", POINT, _TOWN_FIELDS, _towns),
    "roads": Shipped("Main roads (schematic)", LINE, LABEL, _outlines("roads")),
    "counties": Shipped("County lines", LINE, LABEL, _outlines("counties")),
    "lakes": Shipped("Lakes", POLYGON, LABEL, _outlines("lakes")),
    "states": Shipped("States", POLYGON, LABEL, _outlines("states")),
    "countries": Shipped("Other countries", POLYGON, LABEL, _outlines("countries")),
    "sea": Shipped("Sea", POLYGON, LABEL, lambda _: ()),
}
SHIPPED = {**REFERENCE, **BACKDROP}
# With the relief, which shades the land and not the water.
BACKDROP_ORDER = ("towns", "roads", "counties", "lakes", "relief", "states", "countries", "sea")
