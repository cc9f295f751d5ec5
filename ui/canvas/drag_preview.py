"""The study while its site is dragged. It is painted over the map, which would flicker if redrawn so often.

One canvas item paints all of it. A neighbor's contour stays put during a drag, so it is projected only once.
"""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import suppress
from typing import NamedTuple

import numpy as np
from qgis.core import QgsCsException, QgsLineString, QgsPointXY, QgsRectangle
from qgis.gui import QgsMapCanvas, QgsMapCanvasItem
from qgis.PyQt.QtCore import QPointF, QRectF, Qt
from qgis.PyQt.QtGui import QPainter, QPainterPath, QPen, QPolygonF

from ...core.contours.contour import Contour
from ...core.formats.gis.colors import AMBER, BLUE, CONTOURS, CRIMSON, WHITE
from ...core.formats.gis.conflicts import conflicts
from ...core.formats.gis.features import prominent_findings
from ...core.formats.gis.gis_geometry import area_wkb, circle_lonlat
from ...core.study.findings import Finding, Overlap, Separation, Verdict
from ...core.study.study import Study
from ..map.layers import qgis_geometry
from ..map.symbols import color
from .canvas_places import CanvasPlaces

_CONFLICTS = {Verdict.REVIEW: AMBER, Verdict.FAIL: CRIMSON}
_GLOBE = QgsRectangle(-180, -90, 180, 90)
_MOST_RINGS = 3
_PLAIN_TO_SEE_KM2 = 100
_CROSS_PIXELS, _RING_PIXELS = 8, 16


class _Stroke(NamedTuple):
    """Lines in the canvas's CRS. `width` is in pixels."""

    lines: list[QPolygonF]
    color: str
    width: float
    style: Qt.PenStyle


class _Sketch(QgsMapCanvasItem):
    """What is painted, in the canvas's CRS: areas by color, then lines, then rings and the site's cross."""

    def __init__(self, canvas: QgsMapCanvas) -> None:
        super().__init__(canvas)
        self._canvas = canvas
        self.areas: dict[str, QPainterPath] = {}
        self.strokes: list[_Stroke] = []
        self.rings: list[tuple[QgsPointXY, str]] = []
        self.site: QgsPointXY | None = None
        self.setZValue(100)

    def boundingRect(self) -> QRectF:  # noqa: N802 - Qt's name
        return QRectF(self._canvas.viewport().rect())

    def updatePosition(self) -> None:  # noqa: N802 - QGIS's name
        self.prepareGeometryChange()

    def paint(self, painter: QPainter, *_: object) -> None:
        to_pixels = self._canvas.getCoordinateTransform().transform()
        for name, path in self.areas.items():
            painter.fillPath(to_pixels.map(path), color(name, 0.42))
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        for stroke in self.strokes:
            painter.setPen(QPen(color(stroke.color), stroke.width, stroke.style, Qt.PenCapStyle.FlatCap))
            for line in stroke.lines:
                painter.drawPolyline(to_pixels.map(line))
        for point, name in self.rings:
            for ink, width in ((WHITE, 6), (name, 3)):
                painter.setPen(QPen(color(ink), width))
                painter.drawEllipse(self.toCanvasCoordinates(point), _RING_PIXELS, _RING_PIXELS)
        if self.site is not None:
            center = self.toCanvasCoordinates(self.site)
            painter.setPen(QPen(color(BLUE), 3))
            for arm in (QPointF(_CROSS_PIXELS, 0), QPointF(0, _CROSS_PIXELS)):
                painter.drawLine(center - arm, center + arm)


class DragPreview:
    """A quick sketch of a study, and a cross on its site."""

    def __init__(self, places: CanvasPlaces) -> None:
        self._places = places
        self._sketch: _Sketch | None = None
        self._study: Study | None = None
        self._transform = places.transform()
        self._projected: dict[Contour, list[QPolygonF]] = {}

    def show_site(self, point: QgsPointXY) -> None:
        """Marks a site whose study is not drawn yet. `point` is in the canvas's CRS."""
        self._changed_sketch().site = point

    def show_study(self, study: Study | None) -> None:
        """Sketches a study in place of the last, or with None leaves only the site."""
        if study is self._study:
            return
        self._study, sketch = study, self._changed_sketch()
        sketch.areas, sketch.strokes, sketch.rings = {}, [], []
        if study is None:
            return
        findings, self._transform = prominent_findings(study), self._places.transform()
        overlaps = [finding for finding in findings if isinstance(finding, Overlap)]
        for verdict, name in _CONFLICTS.items():
            sketch.areas[name] = self._area(
                each.wkb for each in overlaps if each.verdict is verdict and each.wkb
            )
            short = [each for each in findings if isinstance(each, Separation) and each.verdict is verdict]
            circles = (circle_lonlat(each.station.lat, each.station.lon, each.required_km) for each in short)
            lines = [line for circle in circles for line in self._lines(circle)]
            sketch.strokes.append(_Stroke(lines, name, 1, Qt.PenStyle.DashDotLine))
        roles = {each.other_contour: "neighbor" for each in overlaps} | dict.fromkeys(
            study.contours, "proposal"
        )
        self._projected = {each: self._projected.get(each) or self._lines(_outline(each)) for each in roles}
        sketch.strokes += [self._stroke(contour, role) for contour, role in roles.items()]
        small = [each for each in findings[:_MOST_RINGS] if not _is_plain_to_see(each)]
        places = ((self._places.point(each.lat, each.lon), each) for each in conflicts(study.proposal, small))
        sketch.rings = [(point, _CONFLICTS[each.verdict]) for point, each in places if point is not None]

    def clear(self) -> None:
        """Takes everything off the canvas."""
        if self._sketch is not None:
            self._places.canvas.scene().removeItem(self._sketch)
        self._sketch, self._study, self._projected = None, None, {}

    def _changed_sketch(self) -> _Sketch:
        if self._sketch is None:
            self._sketch = _Sketch(self._places.canvas)
        self._sketch.update()
        return self._sketch

    def _stroke(self, contour: Contour, role: str) -> _Stroke:
        """Qt paints a line of one pixel many times faster than a wider one, so only the proposal's are wide."""
        lines, is_own = self._projected[contour], role == "proposal"
        if contour.is_protected:
            return _Stroke(lines, CONTOURS[role, "protected"], 3 if is_own else 1, Qt.PenStyle.SolidLine)
        return _Stroke(lines, CONTOURS[role, "interfering"], 2 if is_own else 1, Qt.PenStyle.DashLine)

    def _area(self, wkbs: Iterable[bytes]) -> QPainterPath:
        path = QPainterPath()
        path.setFillRule(Qt.FillRule.WindingFill)
        for wkb in wkbs:
            shape = qgis_geometry(wkb)
            if not _GLOBE.contains(shape.boundingBox()):
                shape = qgis_geometry(area_wkb(wkb) or wkb)
            with suppress(QgsCsException):
                shape.transform(self._transform)
                path.addPath(shape.constGet().asQPainterPath())
        return path

    def _lines(self, ring: np.ndarray) -> list[QPolygonF]:
        """An open ring of longitudes and latitudes as one line, or as several where it crosses 180°."""
        closed = np.concatenate([ring, ring[:1]])
        if np.abs(closed[:, 0]).max() < 180:
            return [self._project(closed)]
        turns = (closed[:, 0] + 180) // 360
        closed[:, 0] -= 360 * turns
        return [self._project(run) for run in np.split(closed, np.flatnonzero(np.diff(turns)) + 1)]

    def _project(self, lonlat: np.ndarray) -> QPolygonF:
        line = QgsLineString(*lonlat.T.tolist())
        try:
            line.transform(self._transform)
        except QgsCsException:
            return QPolygonF()
        return line.asQPolygonF()


def _outline(contour: Contour) -> np.ndarray:
    """An interfering contour is wide and smooth, so every other radial draws it as well, in half the time."""
    return contour.lonlat if contour.is_protected else contour.lonlat[::2]


def _is_plain_to_see(finding: Finding) -> bool:
    """Whether it needs no ring, for which a large overlap is slow to find a place."""
    return isinstance(finding, Overlap) and finding.area_km2 > _PLAIN_TO_SEE_KM2
