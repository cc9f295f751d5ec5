"""The study while its site is dragged. It is drawn over the map, which would flicker if redrawn so often."""

from __future__ import annotations

from collections.abc import Iterable

from qgis.core import QgsCoordinateReferenceSystem, QgsGeometry, QgsLineString, QgsPointXY
from qgis.gui import QgsMapCanvas, QgsRubberBand, QgsVertexMarker
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtGui import QColor

from ...core.contours.contour import Contour
from ...core.formats.gis.colors import AMBER, BLUE, CRIMSON, GREEN, PURPLE, VERMILION
from ...core.formats.gis.features import prominent_findings
from ...core.formats.gis.gis_geometry import circle_lonlat
from ...core.study.findings import Overlap, Separation, Verdict
from ...core.study.study import Study
from ..map.layers import qgis_geometry
from ..map.symbols import color
from ..support.compat import LINE_GEOMETRY, POLYGON_GEOMETRY
from ..support.layer_inputs import NAD83

_SOLID, _DASHED = Qt.PenStyle.SolidLine, Qt.PenStyle.DashLine
_CONFLICTS = {Verdict.FAIL: CRIMSON, Verdict.REVIEW: AMBER}


class DragPreview:
    def __init__(self, canvas: QgsMapCanvas) -> None:
        self._canvas = canvas
        self._nad83 = QgsCoordinateReferenceSystem(NAD83)
        self._bands: dict[tuple[str, object], QgsRubberBand] = {}
        self._marker: QgsVertexMarker | None = None

    def show_site(self, point: QgsPointXY) -> None:
        """Marks a site whose study is not drawn yet. `point` is in the canvas's CRS."""
        if self._marker is None:
            self._marker = QgsVertexMarker(self._canvas)
            self._marker.setIconType(QgsVertexMarker.IconType.ICON_CROSS)
            self._marker.setColor(QColor(BLUE))
            self._marker.setIconSize(16)
            self._marker.setPenWidth(3)
            self._marker.setZValue(100)
        self._marker.setCenter(point)

    def show_study(self, study: Study | None) -> None:
        for band in self._bands.values():
            band.hide()
        if study is None:
            return
        findings = prominent_findings(study)
        overlaps = [finding for finding in findings if isinstance(finding, Overlap)]
        for verdict, name in _CONFLICTS.items():
            self._fill(name, [each.wkb for each in overlaps if each.verdict is verdict and each.wkb])
            short = [each for each in findings if isinstance(each, Separation) and each.verdict is verdict]
            circles = (circle_lonlat(each.station.lat, each.station.lon, each.required_km) for each in short)
            self._stroke(name, Qt.PenStyle.DashDotLine, 2, circles)
        self._contours([each.other_contour for each in overlaps], GREEN, PURPLE, 2)
        self._contours(study.contours, BLUE, VERMILION, 3)

    def clear(self) -> None:
        for item in (*self._bands.values(), *([self._marker] if self._marker else [])):
            self._canvas.scene().removeItem(item)
        self._bands, self._marker = {}, None

    def _contours(self, contours: Iterable[Contour], protected: str, interfering: str, width: int) -> None:
        unique = list(dict.fromkeys(contours))
        self._stroke(protected, _SOLID, width, (each.lonlat for each in unique if each.is_protected))
        self._stroke(
            interfering, _DASHED, width - 1, (each.lonlat for each in unique if not each.is_protected)
        )

    def _stroke(self, name: str, style: object, width: int, rings: Iterable) -> None:
        lines = []
        for ring in rings:
            lons, lats = ring.T.tolist()
            lines.append(QgsGeometry(QgsLineString([*lons, lons[0]], [*lats, lats[0]])))
        band = self._band(name, style, LINE_GEOMETRY, lines)
        band.setLineStyle(style)
        band.setWidth(width)

    def _fill(self, name: str, wkbs: list[bytes]) -> None:
        shapes = [qgis_geometry(wkb) for wkb in wkbs]
        self._band(name, None, POLYGON_GEOMETRY, shapes).setFillColor(color(name, 0.38))

    def _band(self, name: str, style: object, kind: object, shapes: list[QgsGeometry]) -> QgsRubberBand:
        if (name, style) not in self._bands:
            self._bands[name, style] = QgsRubberBand(self._canvas, kind)
            self._bands[name, style].setStrokeColor(QColor(name))
        band = self._bands[name, style]
        band.reset(kind)
        for shape in shapes:
            band.addGeometry(shape, self._nad83)
        band.setVisible(bool(shapes))
        return band
