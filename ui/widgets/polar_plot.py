"""Plots on true bearings: an antenna pattern inside the limit that the neighbors set, and a worksheet's figures."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np
from qgis.PyQt.QtCore import QPointF, QRectF, QSize, Qt
from qgis.PyQt.QtGui import QColor, QPainter, QPainterPath, QPen, QPolygonF
from qgis.PyQt.QtWidgets import QSizePolicy, QWidget

from .text import COLORS, ink

# The plot reaches past a relative field of 1, so that a limit just outside the pattern still shows.
_EDGE = 1.15
_RADIAL_PLOT_LINES = 12
_SERIES_STYLES = (
    ("accent", Qt.PenStyle.SolidLine),
    ("fail", Qt.PenStyle.DashLine),
    ("pass", Qt.PenStyle.DotLine),
)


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
        painter, unit = _start(self, {0.5: "0.5", 1.0: "1"})
        if self.limits is not None:
            self._draw_limit(painter, unit, np.minimum(self.limits, _EDGE))
        painter.setPen(QPen(QColor(COLORS["accent"]), 2))
        painter.setBrush(_thin("accent", 70))
        painter.drawPolygon(_ring(self.fields * unit))
        painter.end()

    def _draw_limit(self, painter: QPainter, unit: float, limits: np.ndarray) -> None:
        forbidden = QPainterPath()
        forbidden.addPolygon(_ring(np.full(360, _EDGE * unit)))
        forbidden.addPolygon(_ring(limits * unit))
        painter.fillPath(forbidden, _thin("fail", 60))
        painter.setPen(QPen(QColor(COLORS["fail"]), 1.4))
        ring = _ring(limits * unit)
        for index in np.flatnonzero(np.minimum(limits, np.roll(limits, -1)) < _EDGE).tolist():
            painter.drawLine(ring.at(index), ring.at((index + 1) % 360))


class RadialPlot(QWidget):
    """Figures on some bearings. `series` maps each title to a figure for each bearing, NaN where there is none.

    The series share one scale, from 0 to the greatest figure.
    """

    def __init__(self, bearings_deg: np.ndarray, series: Mapping[str, np.ndarray]) -> None:
        super().__init__()
        self.bearings_deg, self.series = bearings_deg, series
        self.setFixedHeight(_RADIAL_PLOT_LINES * self.fontMetrics().height())
        self.setAccessibleName(f"Plot of {', '.join(series)}")

    def paintEvent(self, _event: Any) -> None:  # noqa: N802 - Qt's name
        figures = np.concatenate(list(self.series.values()))
        top = float(figures[np.isfinite(figures)].max(initial=0)) or 1.0
        painter, unit = _start(self, {0.5: f"{top / 2:,.4g}", 1.0: f"{top:,.4g}"}, left=True)
        line = painter.fontMetrics().height()
        for number, (title, values) in enumerate(self.series.items()):
            tone, style = _SERIES_STYLES[number % len(_SERIES_STYLES)]
            known = np.isfinite(values)
            radii = np.maximum(values[known], 0) / top * unit
            painter.setPen(QPen(QColor(COLORS[tone]), 2, style))
            painter.drawPolygon(QPolygonF([_point(*each) for each in zip(self.bearings_deg[known], radii)]))
            key = QPointF(self.height() / 2 + line / 2, (3 * number - 3) * line)
            painter.drawLine(key, key + QPointF(1.5 * line, 0))
            painter.setPen(QColor(ink("plain")))
            words = QRectF(
                key.x() + 2 * line, key.y() - line / 2, self.width() - self.height() - 2.5 * line, 3 * line
            )
            painter.drawText(words, Qt.TextFlag.TextWordWrap, title)
        painter.end()


def _start(widget: QWidget, scale: Mapping[float, str], left: bool = False) -> tuple[QPainter, float]:
    """Draws the grid. Gives a painter whose origin is its center, and the pixels to its outer ring.

    `scale` maps shares of that radius to their labels. With `left`, the room beside the plot is all on its right.
    """
    painter = QPainter(widget)
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    font = painter.font()
    font.setPointSizeF(max(font.pointSizeF() * 0.8, 6))
    painter.setFont(font)
    line, side = painter.fontMetrics().height(), min(widget.width(), widget.height())
    unit = (side / 2 - line) / _EDGE
    painter.translate((side if left else widget.width()) / 2, widget.height() / 2)
    painter.setPen(QPen(_thin("", 90), 1))
    for share in (0.25, 0.5, 0.75, 1.0):
        painter.drawEllipse(QPointF(0, 0), share * unit, share * unit)
    for azimuth_deg in range(0, 360, 30):
        painter.drawLine(QPointF(0, 0), _point(azimuth_deg, unit))
    painter.setPen(QColor(ink("quiet")))
    marks = [(name, _point(90 * turn, unit * _EDGE + line / 2)) for turn, name in enumerate("NESW")]
    marks += [(text, _point(165, share * unit)) for share, text in scale.items()]
    for text, at in marks:
        box = QRectF(at.x() - line * 2, at.y() - line, line * 4, line * 2)
        painter.drawText(box, Qt.AlignmentFlag.AlignCenter, text)
    return painter, unit


def _thin(name: str, alpha: int) -> QColor:
    color = QColor(COLORS[name])
    color.setAlpha(alpha)
    return color


def _point(azimuth_deg: float, radius: float) -> QPointF:
    return QPointF(radius * np.sin(np.radians(azimuth_deg)), -radius * np.cos(np.radians(azimuth_deg)))


def _ring(radii: np.ndarray) -> QPolygonF:
    return QPolygonF([_point(azimuth_deg, radius) for azimuth_deg, radius in enumerate(radii.tolist())])
