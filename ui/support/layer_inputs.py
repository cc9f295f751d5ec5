"""Stations, population, communities and terrain from QGIS layers in any CRS.

`source` is a vector layer or any other `QgsFeatureSource`. Call these on the thread that owns it.
"""

from __future__ import annotations

import hashlib
import math
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransform,
    QgsCoordinateTransformContext,
    QgsCsException,
    QgsFeature,
    QgsGeometry,
    QgsPointXY,
    QgsWkbTypes,
)
from qgis.PyQt.QtCore import QDate, QDateTime, Qt, QVariant

from ...core.census import Community, Population
from ...core.errors import FileError, InputError, NceError
from ...core.formats.readers.places_file import whole_places
from ...core.formats.readers.station_table import stations_from_rows
from ...core.formats.readers.table.headings import is_position
from ...core.geography.nadcon import nad27_to_nad83
from ...core.progress import SILENT, Progress
from ...core.station_set import StationSet

MAX_FEATURES = 10_000_000
NAD83 = "EPSG:4269"
_NAD27 = "EPSG:4267"


class ToNad83:
    """Carries a layer's coordinates to NAD83. NAD27 goes through the NADCON grids, which PROJ often lacks."""

    def __init__(self, crs: QgsCoordinateReferenceSystem, name: str) -> None:
        if not crs.isValid():
            raise FileError(f"{name} has no coordinate system: set one in the layer's properties.")
        self._is_nad27 = crs.geographicCrsAuthId() == _NAD27 or crs.authid() == _NAD27
        target = QgsCoordinateReferenceSystem(_NAD27 if self._is_nad27 else NAD83)
        self._transform = QgsCoordinateTransform(crs, target, QgsCoordinateTransformContext())

    def point(self, geometry: QgsGeometry) -> tuple[float, float]:
        """The latitude and longitude of a geometry that is one point."""
        if geometry.isNull() or geometry.isEmpty():
            raise InputError("It has no location.", "site")
        if geometry.constGet().nCoordinates() != 1:
            raise InputError("Its geometry is not a single point.", "site")
        return self.lat_lon(QgsPointXY(geometry.vertexAt(0)))

    def lat_lon(self, point: QgsPointXY) -> tuple[float, float]:
        """The NAD83 latitude and longitude of a point in the layer's coordinates."""
        try:
            moved = self._transform.transform(point)
        except QgsCsException as error:
            raise InputError("Its coordinates do not fit its coordinate system.", "site") from error
        lats, lons = self._shift(np.array([moved.y()]), np.array([moved.x()]))
        return float(lats[0]), float(lons[0])

    def shape(self, geometry: QgsGeometry) -> QgsGeometry:
        """A flat copy with straight edges."""
        moved = QgsGeometry(geometry.constGet().segmentize())
        moved.get().dropZValue()
        moved.get().dropMValue()
        try:
            moved.transform(self._transform)
        except QgsCsException as error:
            raise InputError("Its coordinates do not fit its coordinate system.") from error
        if self._is_nad27:
            lons, lats = np.array([(vertex.x(), vertex.y()) for vertex in moved.vertices()]).T
            for index, (lat, lon) in enumerate(zip(*self._shift(lats, lons))):
                moved.moveVertex(float(lon), float(lat), index)
        return moved

    def _shift(self, lats: np.ndarray, lons: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        return nad27_to_nad83(lats, lons) if self._is_nad27 else (lats, lons)


def plain_value(value: Any) -> Any:
    """An attribute as a Python value: NULL is None, and a date is its ISO text."""
    if isinstance(value, QVariant):
        return None if value.isNull() else value.value()
    if isinstance(value, (QDate, QDateTime)):
        return value.toString(Qt.DateFormat.ISODate) or None
    return value


def attribute_text(value: Any) -> str:
    """An attribute as the text of a table's cell."""
    value = plain_value(value)
    if isinstance(value, float):
        # Never an exponent or a needless ".0": a channel or a facility ID is often stored as a real.
        return "" if math.isnan(value) else f"{value:.9f}".rstrip("0").rstrip(".")
    return "" if value is None else str(value).strip()


def stations_from_layer(source: Any, name: str, progress: Progress = SILENT) -> StationSet:
    """A station table whose coordinates are its points. A feature with no usable point is a bad row."""
    header = source.fields().names()
    if QgsWkbTypes.displayString(source.wkbType()) == "NoGeometry":
        cells = [
            [attribute_text(value) for value in each.attributes()]
            for each in _features(source, name, progress)
        ]
        return stations_from_rows(header, cells, name)
    _require_geometry(source, name, "Point")
    to_nad83 = ToNad83(source.sourceCrs(), name)
    # The point is where the station is: columns that it was once made from may be stale, or in another datum.
    kept = [index for index, column in enumerate(header) if not is_position(column)]
    rows = []
    for feature in _features(source, name, progress):
        try:
            position = [f"{degrees:.9f}" for degrees in to_nad83.point(feature.geometry())]
        except NceError:
            position = ["", ""]
        values = feature.attributes()
        rows.append([*position, *(attribute_text(values[index]) for index in kept)])
    return stations_from_rows(["lat", "lon", *(header[index] for index in kept)], rows, name, is_nad83=True)


def population_from_layer(source: Any, field: str, name: str, progress: Progress = SILENT) -> Population:
    """People counted at points, or at the centroids of polygons. An empty count is nobody."""
    _require_geometry(source, name, "Point", "Polygon")
    column = _column(source, field, name)
    to_nad83 = ToNad83(source.sourceCrs(), name)
    points = []
    for feature in _features(source, name, progress):
        try:
            people = _people(feature.attribute(column), field)
            if people:
                points.append((*to_nad83.point(feature.geometry().centroid()), people))
        except InputError as error:
            raise FileError(f"{name}, feature {feature.id()}: {error}") from error
    if not points:
        raise FileError(f"{name} counts nobody in its field {field}.")
    lats, lons, counts = np.array(points).T
    if np.abs(lats).max() > 90 or np.abs(lons).max() > 360:
        raise FileError(f"The coordinates of {name} do not fit its coordinate system.")
    return Population(name, lats, lons, counts)


def communities_from_layer(
    source: Any, name_field: str, name: str, progress: Progress = SILENT
) -> list[Community]:
    """The places of a polygon layer, in its order. Faults in a boundary are mended, and a place's parts joined."""
    _require_geometry(source, name, "Polygon")
    column = _column(source, name_field, name) if name_field else None
    to_nad83 = ToNad83(source.sourceCrs(), name)
    parts = []
    for feature in _features(source, name, progress):
        if feature.geometry().isEmpty():
            continue
        try:
            shape = to_nad83.shape(feature.geometry())
        except InputError as error:
            raise FileError(f"{name}, feature {feature.id()}: {error}") from error
        if not shape.isGeosValid():
            shape = shape.makeValid().buffer(0, 1)
        title = "" if column is None else attribute_text(feature.attribute(column))
        if not shape.isEmpty():
            fields = dict(zip(source.fields().names(), map(attribute_text, feature.attributes())))
            parts.append((Community(title or f"Feature {feature.id()}", bytes(shape.asWkb()), name), fields))
    if not parts:
        raise FileError(f"{name} holds no polygon.")
    return whole_places(parts)


def terrain_path(layer: Any, cache_dir: Path) -> Path:
    """The file that `open_terrain` should read for a raster layer."""
    path = Path(layer.source())
    if layer.providerType() != "gdal" or not (path.exists() or layer.source().startswith("/vsizip/")):
        raise FileError(
            f"{layer.name()} is not a file of elevations: export it as a GeoTIFF, and choose that."
        )
    is_as_in_file = not layer.crs().isValid() or layer.crs() == layer.dataProvider().crs()
    return path if is_as_in_file and path.exists() else _as_vrt(layer, cache_dir)


def _as_vrt(layer: Any, cache_dir: Path) -> Path:
    """A file that gives the layer's pixels the CRS that the user assigned in QGIS."""
    from osgeo import gdal

    source, wkt = layer.source(), layer.crs().toWkt()
    stamp = Path(source).stat().st_mtime_ns if Path(source).exists() else 0
    folder = cache_dir / "layers" / hashlib.sha256(f"{source}{stamp}{wkt}".encode()).hexdigest()[:16]
    path = folder / f"{Path(source).stem}.vrt"
    folder.mkdir(parents=True, exist_ok=True)
    if gdal.Translate(str(path), source, format="VRT", outputSRS=wkt or None) is None:
        raise FileError(f"{layer.name()} cannot be read as terrain: {gdal.GetLastErrorMsg()}")
    return path


def _features(source: Any, name: str, progress: Progress) -> Iterator[QgsFeature]:
    count = source.featureCount()
    if count > MAX_FEATURES:
        raise FileError(f"{name} has {count:,} features; the limit is {MAX_FEATURES:,}.")
    for index, feature in enumerate(source.getFeatures()):
        if index % 1000 == 0:
            progress.report(index / max(count, 1))
        yield feature


def _require_geometry(source: Any, name: str, *kinds: str) -> None:
    kind = QgsWkbTypes.geometryDisplayString(QgsWkbTypes.geometryType(source.wkbType()))
    # A mixed layer is judged feature by feature.
    if kind not in kinds and not kind.startswith("Unknown"):
        raise FileError(f"{name} is not a {' or '.join(kinds).lower()} layer.")


def _column(source: Any, field: str, name: str) -> int:
    index = source.fields().lookupField(field)
    if index < 0:
        raise FileError(
            f"{name} has no field {field!r}. Its fields are: {', '.join(source.fields().names())}."
        )
    return int(index)


def _people(value: Any, field: str) -> float:
    text = attribute_text(value)
    if re.fullmatch(r"\d{1,3}(,\d{3})+", text):
        text = text.replace(",", "")
    if not re.fullmatch(r"(\d+(\.\d*)?)?", text):
        raise InputError(f"Its {field} is {text!r}, which is not a number of people.")
    return float(text or 0)
