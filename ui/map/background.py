"""What lies behind a study: the station records, the rules' zones and an offline backdrop."""

from __future__ import annotations

import csv
import gzip
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from qgis.core import (
    QgsApplication,
    QgsCoordinateTransformContext,
    QgsFeatureRequest,
    QgsGeometry,
    QgsRectangle,
    QgsVectorLayer,
)

from ...core.base.channels import frequency_mhz
from ...core.base.resources import RESOURCES
from ...core.formats.gis.feature_model import FIELDS, POINT, POLYGON, Attribute, Feature
from ...core.formats.gis.gis_geometry import point_wkb
from ...core.geography import layers as outlines
from ...core.geography.borders import COUNTRIES
from ...core.geography.land import FOREIGN
from ...core.geography.tiles import tiles
from ...core.station import FM_SERVICES
from .layers import add_features, empty_layer

if TYPE_CHECKING:
    from ...core.station import Station

LABEL = (FIELDS["label"],)
STATION_FIELDS = (
    *(FIELDS[name] for name in ("label", "call", "channel", "service", "status")),
    Attribute("details", str, "Details"),
    Attribute("key", str, "Record key"),
)
_TOWN_FIELDS = (*LABEL, Attribute("room_km", int, "Distance to a more prominent town (km)"))
# Where the plugin's own land covers Canada and Mexico. The world map fills in Canada's half of the Great Lakes.
_FINER_LAND = ((-129.9, 41, -63.1, 50.9), (-119, 24.1, -96, 33))
_STRIP_DEG = 2
_US_CODES = ("US", "PR", "VI", "GU", "MP", "AS")


class Shipped(NamedTuple):
    """A layer whose features come with the plugin."""

    title: str
    geometry: str
    fields: tuple[Attribute, ...]
    features: Callable[[], Iterable[Feature]]


def station_features(stations: Iterable[Station]) -> Iterator[Feature]:
    """A point for each record, with the values of `STATION_FIELDS`."""
    for s in stations:
        channel = "TV channel 6" if s.is_tv else f"{frequency_mhz(s.channel)} MHz, channel {s.channel}"
        station_class = f"class {s.station_class}" if s.station_class else ""
        service = station_class if s.service == "FM" else FM_SERVICES.get(s.service, "")
        power = f"{s.erp_kw:g} kW" if s.erp_kw else ""
        parts = (channel, service, power, f"{s.city.title()} {s.state}".strip())
        values = (s.name, s.call, s.channel, s.service, s.status, ", ".join(filter(None, parts)), s.key)
        yield Feature(point_wkb(s.lat, s.lon), values)


def shipped_layer(kind: str) -> QgsVectorLayer:
    """A new layer of `REFERENCE` or `BACKDROP`, in no project."""
    shipped = SHIPPED[kind]
    layer = empty_layer(kind, shipped.title, shipped.geometry, shipped.fields)
    add_features(layer, shipped.features())
    return layer


def _named(outline: Callable[[], list[tuple[str, bytes]]], wording: str) -> Callable[[], Iterable[Feature]]:
    return lambda: (Feature(wkb, (wording.format(name),)) for name, wkb in outline())


def _towns() -> Iterator[Feature]:
    with gzip.open(
        RESOURCES / "styles" / "backdrop_towns.csv.gz", "rt", encoding="utf-8", newline=""
    ) as file:
        for row in csv.DictReader(file):
            yield Feature(
                point_wkb(float(row["lat"]), float(row["lon"])),
                (row["name"], int(row["room_km"])),
            )


def _tile_features(name: str, kind: str | None = None) -> Iterator[Feature]:
    """A strip of the globe at a time, so that no step takes long."""
    for west in range(-180, 180, _STRIP_DEG):
        pieces = tiles(name).pieces((west + 1e-6, -90, west + _STRIP_DEG - 1e-6, 90))
        yield from (Feature(piece.wkb, ("",)) for own, piece in pieces if kind in (None, own))


def _countries() -> Iterator[Feature]:
    """The land that meets the US borders without a gap, and QGIS's coarse world map beyond it."""
    yield from _tile_features("land", FOREIGN)
    path = Path(QgsApplication.pkgDataPath()) / "resources" / "data" / "world_map.gpkg"
    options = QgsVectorLayer.LayerOptions(QgsCoordinateTransformContext(), False)  # without its stored style
    world = QgsVectorLayer(f"{path}|layername=countries", "", "ogr", options)
    finer = QgsGeometry.collectGeometry([QgsGeometry.fromRect(QgsRectangle(*box)) for box in _FINER_LAND])
    for country in (
        world.getFeatures(QgsFeatureRequest(QgsRectangle(-179, 5, -50, 75))) if world.isValid() else ()
    ):
        names, shape = set(map(str, country.attributes())), country.geometry()
        if not names.intersection(_US_CODES):
            shape = shape.difference(finer) if names.intersection(COUNTRIES) else shape
            yield Feature(bytes(shape.asWkb()), ("",))


# Each is listed top first.
REFERENCE = {
    "zones": Shipped("FM zones", POLYGON, LABEL, _named(outlines.zone_outlines, "Zone {}")),
    "border_zones": Shipped(
        "Border zones (320 km)", POLYGON, LABEL, _named(outlines.border_zones, "Within 320 km of {}")
    ),
}
BACKDROP = {
    "towns": Shipped("Towns", POINT, _TOWN_FIELDS, _towns),
    "lakes": Shipped("Lakes", POLYGON, LABEL, lambda: _tile_features("lakes")),
    "states": Shipped("States", POLYGON, LABEL, _named(outlines.state_outlines, "{}")),
    "countries": Shipped("Other countries", POLYGON, LABEL, _countries),
    "sea": Shipped("Sea", POLYGON, LABEL, tuple),
}
SHIPPED = {**REFERENCE, **BACKDROP}
