"""An exhibit's own copies of its map layers, kept inside the project file."""

from __future__ import annotations

from collections.abc import Iterable
from pathlib import Path
from uuid import uuid4

from qgis.core import (
    QgsLayerTreeGroup,
    QgsMapLayer,
    QgsPalLayerSettings,
    QgsProject,
    QgsVectorFileWriter,
    QgsVectorLayer,
)
from qgis.PyQt import sip

from ...core.errors import Cancelled, FileError
from ...core.formats.gis.relief import Relief
from ..map.backdrop import relief_layer, write_relief
from .steps import Steps
from .typography import family

_FEATURES, _RELIEF = "nce_exhibit.geojson", "nce_exhibit.tif"
_MAKER = "nce_contours/exhibit"
# The files of exhibits that are still being made, which no layer of their project uses yet.
_unpublished: set[str] = set()


class LayerStore:
    """The layers of one exhibit, in titled groups. The project sees none of them until they are published.

    Their data are project attachments, so the layout opens complete even without the plugin.
    """

    def __init__(self, project: QgsProject) -> None:
        self._project = project
        self._groups: dict[str, list[QgsMapLayer]] = {}
        self._paths: list[str] = []
        self._id = uuid4().hex
        self._drop_unused_attachments()

    def keep(self, title: str, layers: Iterable[QgsVectorLayer]) -> Steps[list[QgsVectorLayer]]:
        """Copies of the layers, in the group of this title."""
        copies = []
        for layer in layers:
            yield None
            copies.append(self._copy(layer))
            self._groups.setdefault(title, []).append(copies[-1])
        return copies

    def keep_relief(self, title: str, relief: Relief) -> QgsMapLayer:
        """A layer of the relief, in the group of this title."""
        path = self._attach(_RELIEF)
        write_relief(relief, path)
        layer = relief_layer(path)
        self._groups.setdefault(title, []).append(layer)
        return layer

    def publish(self, name: str) -> Steps[None]:
        """Puts the layers in an unchecked group of the layer tree, where the user can restyle them."""
        self.check_project()
        whole = self._project.layerTreeRoot().addGroup(name)
        whole.setItemVisibilityChecked(False)
        whole.setExpanded(False)
        whole.setCustomProperty(_MAKER, self._id)
        for title, layers in self._groups.items():
            self._project.addMapLayers(layers, False)
            group = whole.addGroup(title)
            group.setExpanded(False)
            for layer in layers:
                group.addLayer(layer).setExpanded(False)
            yield None
            self.check_project()
            if (whole := self._published_group()) is None:
                raise Cancelled  # the user has removed it
        _unpublished.difference_update(self._paths)

    def check_project(self) -> None:
        """Raises `Cancelled` if the project was closed meanwhile, which takes its attachments with it."""
        if self._paths and self._paths[0] not in self._project.attachedFiles():
            raise Cancelled

    def discard(self) -> Steps[None]:
        """Removes the layers and their files, published or not."""
        for layers in self._groups.values():
            for layer in layers:
                if not sip.isdeleted(layer):
                    self._project.removeMapLayer(layer.id())
                if not sip.isdeleted(layer):
                    sip.delete(layer)
                yield None
        if (group := self._published_group()) is not None:
            self._project.layerTreeRoot().removeChildNode(group)
        for path in self._paths:
            self._project.removeAttachedFile(path)
        _unpublished.difference_update(self._paths)

    def _published_group(self) -> QgsLayerTreeGroup | None:
        """Looked up afresh each time, because the user can delete it between two steps."""
        groups = self._project.layerTreeRoot().findGroups()
        return next((group for group in groups if group.customProperty(_MAKER) == self._id), None)

    def _attach(self, name: str) -> str:
        self.check_project()
        path = str(self._project.createAttachedFile(name))
        self._paths.append(path)
        _unpublished.add(path)
        return path

    def _copy(self, layer: QgsVectorLayer) -> QgsVectorLayer:
        path = self._attach(_FEATURES)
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
        copy.setScaleBasedVisibility(layer.hasScaleBasedVisibility())
        copy.setMinimumScale(layer.minimumScale())
        copy.setMaximumScale(layer.maximumScale())
        copy.setReadOnly(True)
        if layer.labeling() is not None:
            copy.setLabeling(layer.labeling().clone())
            copy.setLabelsEnabled(True)
            _set_labels_for_print(copy)
        return copy

    def _drop_unused_attachments(self) -> None:
        """Those of exhibits whose layers the user has removed."""
        sources = [layer.source().split("|")[0] for layer in self._project.mapLayers().values()]
        used = {Path(path).name for path in (*sources, *_unpublished)}
        for path in self._project.attachedFiles():
            if path.endswith((_FEATURES, _RELIEF)) and Path(path).name not in used:
                self._project.removeAttachedFile(path)


def _set_labels_for_print(layer: QgsVectorLayer) -> None:
    placement = QgsPalLayerSettings.Placement
    for rule in layer.labeling().rootRule().children():
        # Curved text is printed letter by letter: it cannot be searched, and its blanks make faulty paths.
        if rule.settings().placement in (placement.PerimeterCurved, placement.Curved):
            rule.settings().placement = placement.Line
        text_format = rule.settings().format()
        font = text_format.font()
        font.setFamily(family())
        text_format.setFont(font)
        # Qt prints a translucent halo as a filled outline, many times the size of an opaque one's stroke.
        text_format.buffer().setOpacity(1)
        rule.settings().setFormat(text_format)
