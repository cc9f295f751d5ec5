"""Between the map canvas, in any CRS, and NAD83 latitude and longitude."""

from __future__ import annotations

import math

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransform,
    QgsCsException,
    QgsPointXY,
    QgsProject,
    QgsRectangle,
)
from qgis.gui import QgsMapCanvas
from qgis.PyQt.QtCore import QPoint

from ...core.errors import InputError
from ..support.layer_inputs import NAD83, ToNad83

_KM_PER_DEGREE = 111.2


class CanvasPlaces:
    """Places on one map canvas."""

    def __init__(self, canvas: QgsMapCanvas) -> None:
        self.canvas = canvas
        self._to_nad83: tuple[QgsCoordinateReferenceSystem, ToNad83] | None = None

    def lat_lon(self, pixel: QPoint) -> tuple[float, float]:
        """The place under a pixel. Where there is none it raises `InputError`."""
        crs = self.canvas.mapSettings().destinationCrs()
        if not crs.isValid():
            raise InputError("The project has no coordinate system: set one in Project > Properties.", "site")
        if self._to_nad83 is None or self._to_nad83[0] != crs:
            self._to_nad83 = crs, ToNad83(crs, "The map")
        try:
            lat, lon = self._to_nad83[1].lat_lon(self.canvas.getCoordinateTransform().toMapCoordinates(pixel))
        except InputError:
            lat = lon = math.nan
        if not (abs(lat) <= 90 and math.isfinite(lon)):
            raise InputError("That point is off the globe.", "site")
        return lat, (lon + 180) % 360 - 180

    def point(self, lat: float, lon: float) -> QgsPointXY | None:
        """None where the canvas's CRS cannot show the place."""
        try:
            return self.transform().transform(QgsPointXY(lon, lat))
        except QgsCsException:
            return None

    def pixel(self, lat: float, lon: float) -> QPoint | None:
        """None where the place is off the canvas."""
        point = self.point(lat, lon)
        if point is None:
            return None
        at = self.canvas.getCoordinateTransform().transform(point)
        is_shown = 0 <= at.x() <= self.canvas.width() and 0 <= at.y() <= self.canvas.height()
        return QPoint(round(at.x()), round(at.y())) if is_shown else None

    def bounds(self) -> tuple[float, float, float, float]:
        """The south, west, north and east of what the canvas shows."""
        width, height = self.canvas.viewport().width(), self.canvas.viewport().height()
        grid = (QPoint(width * x // 4, height * y // 4) for x in range(5) for y in range(5))
        lats, lons = zip(*map(self.lat_lon, grid))
        return min(lats), min(lons), max(lats), max(lons)

    def zoom_to(self, box: QgsRectangle, margin: float = 1.1) -> None:
        """`box` is in NAD83 degrees. One that the project's CRS cannot show leaves the map as it is."""
        try:
            extent = self.transform().transformBoundingBox(box)
        except QgsCsException:
            return
        if not extent.isEmpty():
            extent.scale(margin)
            self.canvas.setExtent(extent)
            self.canvas.refresh()

    def zoom_around(self, lat: float, lon: float, radius_km: float) -> None:
        """Zooms to a circle."""
        high = radius_km / _KM_PER_DEGREE
        wide = high / max(math.cos(math.radians(lat)), 0.1)
        self.zoom_to(QgsRectangle(lon - wide, lat - high, lon + wide, lat + high))

    def transform(self) -> QgsCoordinateTransform:
        """From NAD83 to the canvas's CRS."""
        crs = self.canvas.mapSettings().destinationCrs()
        return QgsCoordinateTransform(QgsCoordinateReferenceSystem(NAD83), crs, QgsProject.instance())
