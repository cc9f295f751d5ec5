"""An antenna pattern on true bearings, inside the limit that the neighbors set."""

from __future__ import annotations

from typing import Any

import numpy as np
from qgis.PyQt.QtCore import QPointF, QRectF, QSize, Qt
from qgis.PyQt.QtGui import QColor, QPainter, QPainterPath, QPen, QPolygonF
from qgis.PyQt.QtWidgets import QSizePolicy, QWidget

from .text import COLORS, ink

# The plot reaches past a relative field of 1, so that a limit just outside the pattern still shows.
_EDGE = 1.15


class PolarPlot(QWidget):
    """Relative field by bearing, with north at the top."""

    def __init__(self) -> None:
        super().__init__()
        self.fields = np.ones(360)
        self.limits: np.ndarray | None = None
        self.setMinimumSize(150, 150)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)
        self.setAccessibleName("Antenna pattern")

    def show_fields(self, fields: np.ndarray, limits: np.ndarray | None = None) -> None:
        """Both are relative fields, one for each degree from true north."""
        self.fields, self.limits = fields, limits
        self.update()

    def sizeHint(self) -> QSize:  # noqa: N802 - Qt's name
        return QSize(180, 180)

    def paintEvent(self, _event: Any) -> None:  # noqa: N802 - Qt's name
        painter = QPainter(self)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        font = painter.font()
        font.setPointSizeF(max(font.pointSizeF() * 0.8, 6))
        painter.setFont(font)
        line = painter.fontMetrics().height()
        unit = (min(self.width(), self.height()) / 2 - line) / _EDGE
        painter.translate(self.width() / 2, self.height() / 2)
        self._draw_grid(painter, unit, line)
        if self.limits is not None:
            self._draw_limit(painter, unit, np.minimum(self.limits, _EDGE))
        painter.setPen(QPen(QColor(COLORS["accent"]), 2))
        painter.setBrush(_thin("accent", 70))
        painter.drawPolygon(_ring(self.fields * unit))
        painter.end()

    def _draw_grid(self, painter: QPainter, unit: float, line: int) -> None:
        painter.setPen(QPen(_thin("", 90), 1))
        for field in (0.25, 0.5, 0.75, 1.0):
            painter.drawEllipse(QPointF(0, 0), field * unit, field * unit)
        for azimuth_deg in range(0, 360, 30):
            painter.drawLine(QPointF(0, 0), _point(azimuth_deg, unit))
        painter.setPen(QColor(ink("quiet")))
        marks = [(name, _point(90 * turn, unit * _EDGE + line / 2)) for turn, name in enumerate("NESW")]
        marks += [(f"{field:g}", _point(165, field * unit)) for field in (0.5, 1.0)]
        for text, at in marks:
            box = QRectF(at.x() - line * 2, at.y() - line, line * 4, line * 2)
            painter.drawText(box, Qt.AlignmentFlag.AlignCenter, text)

    def _draw_limit(self, painter: QPainter, unit: float, limits: np.ndarray) -> None:
        forbidden = QPainterPath()
        forbidden.addPolygon(_ring(np.full(360, _EDGE * unit)))
        forbidden.addPolygon(_ring(limits * unit))
        painter.fillPath(forbidden, _thin("fail", 60))
        painter.setPen(QPen(QColor(COLORS["fail"]), 1.4))
        ring = _ring(limits * unit)
        for index in np.flatnonzero(np.minimum(limits, np.roll(limits, -1)) < _EDGE).tolist():
            painter.drawLine(ring.at(index), ring.at((index + 1) % 360))


def _thin(name: str, alpha: int) -> QColor:
    color = QColor(COLORS[name])
    color.setAlpha(alpha)
    return color


def _point(azimuth_deg: float, radius: float) -> QPointF:
    return QPointF(radius * np.sin(np.radians(azimuth_deg)), -radius * np.cos(np.radians(azimuth_deg)))


def _ring(radii: np.ndarray) -> QPolygonF:
    return QPolygonF([_point(azimuth_deg, radius) for azimuth_deg, radius in enumerate(radii.tolist())])
