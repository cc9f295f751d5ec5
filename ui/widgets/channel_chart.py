"""The greatest ERP on each channel, as bars on a logarithmic scale."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

from qgis.PyQt.QtCore import QEvent, QLineF, QPointF, QRectF, Qt, pyqtSignal
from qgis.PyQt.QtGui import QBrush, QColor, QPainter
from qgis.PyQt.QtWidgets import QToolTip, QWidget

from ...core.base.channels import frequency_mhz
from ...core.search.results import OpenChannel
from ...core.study.findings import Verdict
from ..support.compat import mouse_position
from .text import COLORS, ink, tooltip

_FLOOR_KW, _TOP_KW = 0.01, 100.0
_DOT_PIXELS = 3
_GRID = {0.1: "100 W", 1.0: "1 kW", 10.0: "10 kW", 100.0: "100 kW"}


class ChannelChart(QWidget):
    """A bar for each channel. `picked` carries the `OpenChannel` that was clicked."""

    picked = pyqtSignal(object)

    def __init__(self) -> None:
        super().__init__()
        self.channels: Sequence[OpenChannel] = ()
        self._current: int | None = None
        self.setFixedHeight(self.fontMetrics().height() * 6)
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self.setAccessibleName("Maximum ERP by channel")

    def show_channels(self, channels: Sequence[OpenChannel], current: int | None) -> None:
        """Draws these channels, with the number `current` highlighted."""
        self.channels, self._current = channels, current
        self.update()

    def slot(self, index: int) -> QRectF:
        """The full-height column of one channel."""
        line = self.fontMetrics().height()
        left = self.fontMetrics().horizontalAdvance("100 kW") * 0.8 + 6
        width = (self.width() - left - 4) / max(len(self.channels), 1)
        return QRectF(left + index * width, line / 2, width, self.height() - 1.5 * line)

    def paintEvent(self, _event: Any) -> None:  # noqa: N802 - Qt's name
        if not self.channels:
            return
        painter = QPainter(self)
        font = painter.font()
        font.setPointSizeF(max(font.pointSizeF() * 0.8, 6))
        painter.setFont(font)
        first, line = self.slot(0), painter.fontMetrics().height()
        for erp_kw, words in {_FLOOR_KW: "", **_GRID}.items():
            y = first.bottom() - _share(erp_kw) * first.height()
            painter.setPen(QColor(133, 133, 133, 70))
            painter.drawLine(QLineF(first.left(), y, self.width() - 4, y))
            painter.setPen(QColor(ink("quiet")))
            right = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
            painter.drawText(QRectF(0, y - line, first.left() - 4, 2 * line), right, words)
        for index, channel in enumerate(self.channels):
            self._draw_bar(painter, self.slot(index), channel, line)
        painter.end()

    def _draw_bar(self, painter: QPainter, slot: QRectF, channel: OpenChannel, line: int) -> None:
        if channel.channel == self._current:
            painter.fillRect(slot, QColor(43, 143, 208, 55))
        bar = _bar(slot, channel.max_power.erp_kw)
        painter.save()
        if channel.max_power.waiver_erp_kw:
            painter.setPen(QColor(COLORS["review"]))
            painter.drawRect(_bar(slot, channel.max_power.waiver_erp_kw).adjusted(0, 0, -1, -1))
        if channel.is_minor:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(QColor(ink("link")))
            painter.drawEllipse(
                QPointF(slot.center().x(), slot.top() - _DOT_PIXELS - 1), _DOT_PIXELS, _DOT_PIXELS
            )
        painter.restore()
        painter.fillRect(bar, QColor(COLORS[channel.verdict.value]))
        if channel.verdict is not Verdict.PASS:
            painter.fillRect(bar, QBrush(QColor(0, 0, 0, 110), Qt.BrushStyle.BDiagPattern))
        if channel.channel % 2 or slot.width() > painter.fontMetrics().horizontalAdvance("2200"):
            under = QRectF(slot.center().x() - 30, slot.bottom() + 2, 60, line)
            painter.drawText(under, Qt.AlignmentFlag.AlignCenter, str(channel.channel))

    def event(self, event: Any) -> bool:
        if event.type() != QEvent.Type.ToolTip:
            return bool(super().event(event))
        found = self._at(event.pos().x())
        if found is not None:
            power = found.max_power
            words = f"Channel {found.channel}, {frequency_mhz(found.channel)} MHz\n{power.reason}"
            words += f"\nEstimate: {power.estimate}" if power.estimate else ""
            QToolTip.showText(event.globalPos(), tooltip(words), self)
        return True

    def mouseReleaseEvent(self, event: Any) -> None:  # noqa: N802 - Qt's name
        found = self._at(mouse_position(event).x())
        if found is not None and event.button() == Qt.MouseButton.LeftButton:
            self.picked.emit(found)

    def _at(self, x: float) -> OpenChannel | None:
        index = math.floor((x - self.slot(0).left()) / self.slot(0).width())
        return self.channels[index] if 0 <= index < len(self.channels) else None


def _bar(slot: QRectF, erp_kw: float) -> QRectF:
    height = max(_share(erp_kw) * slot.height(), 2)
    return QRectF(slot.left() + 2, slot.bottom() - height, slot.width() - 4, height)


def _share(erp_kw: float) -> float:
    return math.log(min(max(erp_kw, _FLOOR_KW), _TOP_KW) / _FLOOR_KW) / math.log(_TOP_KW / _FLOOR_KW)
