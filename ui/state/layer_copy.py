"""A vector layer as another thread may read it."""

from __future__ import annotations

from typing import Any

from qgis.core import QgsFeatureRequest, QgsVectorLayer, QgsVectorLayerFeatureSource

from ...core.errors import FileError


class LayerCopy:
    """Make it on the main thread. It has as much of `QgsFeatureSource` as `layer_inputs` uses."""

    def __init__(self, layer: QgsVectorLayer) -> None:
        if not layer.isValid():
            raise FileError(f"The layer {layer.name()} cannot be read: repair its data source.")
        self.name = layer.name()
        self._source = QgsVectorLayerFeatureSource(layer)
        self._fields, self._type, self._crs = layer.fields(), layer.wkbType(), layer.crs()
        self._count = layer.featureCount()

    def fields(self) -> Any:
        return self._fields

    def wkbType(self) -> Any:  # noqa: N802 - QGIS's name
        return self._type

    def sourceCrs(self) -> Any:  # noqa: N802 - QGIS's name
        return self._crs

    def featureCount(self) -> int:  # noqa: N802 - QGIS's name
        return int(self._count)

    def getFeatures(self) -> Any:  # noqa: N802 - QGIS's name
        return self._source.getFeatures(QgsFeatureRequest())
