"""An exhibit's own copies of its map layers, kept inside the project file."""

from __future__ import annotations

from collections.abc import Iterable
from pathlib import Path

from qgis.core import QgsPalLayerSettings, QgsProject, QgsVectorFileWriter, QgsVectorLayer

from ...core.errors import FileError
from .typography import family

_ATTACHMENT = "nce_exhibit.geojson"


class LayerStore:
    """The copies go in an unchecked group of the layer tree, where the user can restyle them.

    Their features are project attachments, so the layout opens complete even without the plugin.
    """

    def __init__(self, project: QgsProject, title: str) -> None:
        self._project = project
        self._drop_unused_attachments()
        self._group = project.layerTreeRoot().addGroup(title)
        self._group.setItemVisibilityChecked(False)
        self._group.setExpanded(False)

    def keep(self, title: str, layers: Iterable[QgsVectorLayer]) -> list[QgsVectorLayer]:
        """Copies of the layers, in a subgroup of this title."""
        group = self._group.addGroup(title)
        group.setExpanded(False)
        copies = [self._copy(layer) for layer in layers]
        self._project.addMapLayers(copies, False)
        for copy in copies:
            group.addLayer(copy).setExpanded(False)
        return copies

    def discard(self) -> None:
        """Takes all the copies out of the project."""
        self._project.removeMapLayers(self._group.findLayerIds())
        self._project.layerTreeRoot().removeChildNode(self._group)
        self._drop_unused_attachments()

    def _copy(self, layer: QgsVectorLayer) -> QgsVectorLayer:
        path = self._project.createAttachedFile(_ATTACHMENT)
        options = QgsVectorFileWriter.SaveVectorOptions()
        options.driverName, options.fileEncoding = "GeoJSON", "UTF-8"
        options.layerOptions = ["COORDINATE_PRECISION=6"]
        error, message, *_ = QgsVectorFileWriter.writeAsVectorFormatV3(
            layer, path, self._project.transformContext(), options
        )
        loading = QgsVectorLayer.LayerOptions(self._project.transformContext(), False)
        loading.skipCrsValidation = True
        copy = QgsVectorLayer(path, layer.name(), "ogr", loading)
        if error != QgsVectorFileWriter.WriterError.NoError or not copy.isValid():
            raise FileError(f"The exhibit's layer {layer.name()} could not be stored at {path}: {message}")
        copy.setCrs(layer.crs())
        copy.setRenderer(layer.renderer().clone())
        copy.setReadOnly(True)
        if layer.labeling() is not None:
            copy.setLabeling(layer.labeling().clone())
            copy.setLabelsEnabled(True)
            _set_labels_for_print(copy)
        return copy

    def _drop_unused_attachments(self) -> None:
        """Those of exhibits whose layers the user has removed."""
        used = {Path(layer.source().split("|")[0]).name for layer in self._project.mapLayers().values()}
        for path in self._project.attachedFiles():
            if path.endswith(_ATTACHMENT) and Path(path).name not in used:
                self._project.removeAttachedFile(path)


def _set_labels_for_print(layer: QgsVectorLayer) -> None:
    for rule in layer.labeling().rootRule().children():
        # Curved text is printed letter by letter: it cannot be searched, and its blanks make faulty paths.
        if rule.settings().placement == QgsPalLayerSettings.Placement.PerimeterCurved:
            rule.settings().placement = QgsPalLayerSettings.Placement.Line
        text_format = rule.settings().format()
        font = text_format.font()
        font.setFamily(family())
        text_format.setFont(font)
        rule.settings().setFormat(text_format)
