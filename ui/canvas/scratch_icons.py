"""Takes QGIS's "temporary scratch layer" icon off our layers, which are drawn afresh from the study.

QGIS has no setting for it. It adds the icon whenever a memory layer enters the layer tree, so this removes it then.
"""

from __future__ import annotations

from qgis.core import QgsProject
from qgis.gui import QgsLayerTreeView

from ..map.layer_group import layer_kind

_MAKER = "QgsLayerTreeViewMemoryIndicatorProvider"


class ScratchIcons:
    """Watches one layer tree until it is unloaded."""

    def __init__(self, view: QgsLayerTreeView, project: QgsProject) -> None:
        self._view, self._root = view, project.layerTreeRoot()
        self._signals = (self._root.addedChildren, project.readProject)
        for signal in self._signals:
            signal.connect(self._remove)
        self._remove()

    def unload(self) -> None:
        """Stops watching."""
        for signal in self._signals:
            signal.disconnect(self._remove)

    def _remove(self, *_: object) -> None:
        for node in self._root.findLayers():
            for icon in self._view.indicators(node) if layer_kind(node.layer()) else ():
                if icon.parent() is not None and icon.parent().metaObject().className() == _MAKER:
                    self._view.removeIndicator(node, icon)
