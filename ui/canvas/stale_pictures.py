"""Keeps an old picture of one of our layers from staying on the map.

QGIS caches each layer's picture. A drawing that is under way when a layer changes puts the old picture back in that
cache as it ends, and the last study's overlaps would then lie under the next study's contours.
"""

from __future__ import annotations

from collections.abc import Iterable

from qgis.core import QgsMapLayer, QgsProject
from qgis.gui import QgsMapCanvas
from qgis.PyQt import sip
from qgis.PyQt.QtCore import QObject, pyqtSlot

from ..map.layer_group import layer_kind


class StalePictures(QObject):
    """Has a layer that changed during a drawing drawn once more, after that drawing."""

    def __init__(self, canvas: QgsMapCanvas, project: QgsProject) -> None:
        super().__init__()
        self._canvas, self._project = canvas, project
        self._layer_ids: set[str] = set()
        project.layersAdded.connect(self._watch)
        canvas.mapCanvasRefreshed.connect(self._draw_again)
        self._watch(project.mapLayers().values())

    def unload(self) -> None:
        """Stops watching: Qt ends the connections of an object that is deleted."""
        sip.delete(self)

    def _watch(self, layers: Iterable[QgsMapLayer]) -> None:
        for layer in filter(layer_kind, layers):
            layer.repaintRequested.connect(self._note)

    @pyqtSlot()
    def _note(self) -> None:
        if self._canvas.isDrawing():
            self._layer_ids.add(self.sender().id())

    def _draw_again(self) -> None:
        for layer in map(self._project.mapLayer, list(self._layer_ids)):
            if layer is not None:
                layer.triggerRepaint()
        self._layer_ids.clear()
