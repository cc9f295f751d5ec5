"""The plugin's layers in a project. They are looked up on every use, since the user may delete or move them."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from qgis.core import QgsLayerTree, QgsLayerTreeGroup, QgsMapLayer, QgsProject, QgsVectorLayer
from qgis.PyQt.QtXml import QDomDocument, QDomElement

from ...core.formats.gis.feature_model import Attribute
from .datum_shift import settle_datum_shift
from .layers import empty_layer, upgrade_layer

KIND_PROPERTY = "nce_contours/kind"
# A copy of a layer inherits its properties but not its id, and belongs to the user.
_ID_PROPERTY = "nce_contours/id"
_GROUP_PROPERTY = "nce_contours/group"
_RASTERS = ("site_grid", "relief", "streets")
_SHOWN_OPEN = ("contours", "site_grid")


class LayerGroup:
    """A group in the layer tree, at its top or `at_bottom`. `kinds` are its layers in drawing order, top first."""

    def __init__(
        self, project: QgsProject, title: str, kinds: Sequence[str], at_bottom: bool = False
    ) -> None:
        self._project, self._title, self._kinds, self._at_bottom = project, title, tuple(kinds), at_bottom

    def find(self, kind: str) -> QgsMapLayer | None:
        """The project's layer of this kind, wherever the user has put it."""
        return next(
            (layer for layer in self._project.mapLayers().values() if layer_kind(layer) == kind), None
        )

    def emptied(self, kind: str, title: str, geometry: str, fields: Sequence[Attribute]) -> QgsVectorLayer:
        """The memory layer of this kind, without features. It keeps any style that the user gave it."""
        layer = self.find(kind)
        if layer is not None and layer.providerType() != "memory":
            layer.removeCustomProperty(KIND_PROPERTY)  # made permanent, so now the user's file
        elif layer is not None:
            layer.dataProvider().truncate()
            if layer.dataProvider().fields().names() != [field.name for field in fields]:
                upgrade_layer(layer, kind, fields)
            layer.triggerRepaint()
            self._place(kind, layer)
            return layer
        layer = empty_layer(kind, title, geometry, fields)
        self.add(kind, layer)
        return layer

    def add(self, kind: str, layer: QgsMapLayer) -> None:
        """Adds a layer in place of any other of its kind."""
        if (old := self.find(kind)) is not None:
            self._project.removeMapLayer(old.id())
        layer.setCustomProperty(KIND_PROPERTY, kind)
        layer.setCustomProperty(_ID_PROPERTY, layer.id())
        settle_datum_shift(self._project)
        self._project.addMapLayer(layer, False)
        self._place(kind, layer)

    def remove(self, kinds: Iterable[str] | None = None) -> None:
        """These kinds or all, and the group itself once nothing is in it."""
        for kind in self._kinds if kinds is None else kinds:
            layer = self.find(kind)
            if layer is not None and (layer.providerType() == "memory" or kind in _RASTERS):
                self._project.removeMapLayer(layer.id())
        group = self._find_group(self._project.layerTreeRoot())
        if group is not None and not group.children():
            group.parent().removeChildNode(group)

    @property
    def is_checked(self) -> bool:
        """Whether the group is in the layer tree, and switched on."""
        group = self._find_group(self._project.layerTreeRoot())
        return group is not None and group.isVisible()

    def set_checked(self, checked: bool) -> None:
        """Switches the whole group on or off, if it is in the layer tree."""
        if (group := self._find_group(self._project.layerTreeRoot())) is not None:
            group.setItemVisibilityChecked(checked)

    def _place(self, kind: str, layer: QgsMapLayer) -> None:
        root = self._project.layerTreeRoot()
        if root.findLayer(layer.id()) is not None:
            return
        group = self._find_group(root)
        if group is None:
            group = root.insertGroup(len(root.children()) if self._at_bottom else 0, self._title)
            group.setCustomProperty(_GROUP_PROPERTY, self._title)
            group.setExpanded(not self._at_bottom)
        above = self._kinds[: self._kinds.index(kind)]
        children = group.children()
        places = [
            i + 1
            for i, node in enumerate(children)
            if QgsLayerTree.isLayer(node) and layer_kind(node.layer()) in above
        ]
        group.insertLayer(max(places, default=0), layer).setExpanded(kind in _SHOWN_OPEN)

    def _find_group(self, parent: QgsLayerTreeGroup) -> QgsLayerTreeGroup | None:
        for group in parent.findGroups():
            found = group if group.customProperty(_GROUP_PROPERTY) == self._title else self._find_group(group)
            if found is not None:
                return found
        return None


def layer_kind(layer: QgsMapLayer | None) -> str | None:
    """Which of the plugin's layers this is, or None for any other."""
    is_ours = layer is not None and layer.customProperty(_ID_PROPERTY) == layer.id()
    return layer.customProperty(KIND_PROPERTY) if layer is not None and is_ours else None


def set_saved_source(element: QDomElement, document: QDomDocument, source: str) -> None:
    """Changes where a layer that is being saved will be read from."""
    saved = element.firstChildElement("datasource")
    saved.replaceChild(document.createTextNode(source), saved.firstChild())
