"""The map tool: a click sets the site, dragging the site moves it, and dragging elsewhere pans."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from qgis.core import QgsApplication
from qgis.gui import QgsMapCanvas, QgsMapTool
from qgis.PyQt.QtCore import QPoint, Qt, pyqtSignal
from qgis.PyQt.QtWidgets import QApplication

_GRIP_PIXELS = 14
_LEFT = Qt.MouseButton.LeftButton


class SiteTool(QgsMapTool):
    """Its signals carry pixels of the canvas. `site_pixel` says where the site is now, if there is one."""

    clicked = pyqtSignal(QPoint, bool)  # and whether Shift is down
    hovered = pyqtSignal(object)  # None over the site
    dragged = pyqtSignal(QPoint)
    dropped = pyqtSignal(QPoint)
    abandoned = pyqtSignal()

    def __init__(self, canvas: QgsMapCanvas, site_pixel: Callable[[], QPoint | None]) -> None:
        super().__init__(canvas)
        self._site_pixel = site_pixel
        self._pressed_at: QPoint | None = None
        self._grip: QPoint | None = None
        self._has_moved = False
        self._cross = QgsApplication.getThemeCursor(QgsApplication.Cursor.CrossHair)
        self.setCursor(self._cross)

    def canvasPressEvent(self, event: Any) -> None:  # noqa: N802 - QGIS's name
        if event.button() == _LEFT:
            self._pressed_at, self._has_moved = event.pixelPoint(), False
            self._grip = self._offset_to_site(event.pixelPoint())

    def canvasMoveEvent(self, event: Any) -> None:  # noqa: N802 - QGIS's name
        pixel = event.pixelPoint()
        if self._pressed_at is None:
            on_site = self._offset_to_site(pixel) is not None
            self.setCursor(Qt.CursorShape.SizeAllCursor if on_site else self._cross)
            self.hovered.emit(None if on_site else pixel)
            return
        self._has_moved |= (
            pixel - self._pressed_at
        ).manhattanLength() >= QApplication.startDragDistance() / 2
        if self._has_moved and self._grip is not None:
            self.dragged.emit(pixel + self._grip)
        elif self._has_moved:
            self.canvas().panAction(event)

    def canvasReleaseEvent(self, event: Any) -> None:  # noqa: N802 - QGIS's name
        if event.button() != _LEFT or self._pressed_at is None:
            return
        self._pressed_at = None
        if not self._has_moved:
            self.clicked.emit(event.pixelPoint(), bool(event.modifiers() & Qt.KeyboardModifier.ShiftModifier))
        elif self._grip is not None:
            self.dropped.emit(event.pixelPoint() + self._grip)
        else:
            self.canvas().panActionEnd(event.pixelPoint())

    def keyReleaseEvent(self, event: Any) -> None:  # noqa: N802 - QGIS's name
        if event.key() == Qt.Key.Key_Escape:
            self._abandon()

    def deactivate(self) -> None:
        self._abandon()
        super().deactivate()

    def _abandon(self) -> None:
        if self._pressed_at is not None and self._grip is not None:
            self._pressed_at = None
            if self._has_moved:
                self.abandoned.emit()

    def _offset_to_site(self, pixel: QPoint) -> QPoint | None:
        site = self._site_pixel()
        return site - pixel if site is not None and (site - pixel).manhattanLength() <= _GRIP_PIXELS else None
