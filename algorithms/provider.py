"""Registers the algorithms."""

from __future__ import annotations

from qgis.core import QgsProcessingProvider
from qgis.PyQt.QtGui import QIcon

from .. import __version__
from ..core.resources import RESOURCES

ICON = RESOURCES / "icons" / "plugin.svg"


class NceProvider(QgsProcessingProvider):
    def id(self) -> str:
        return "nce"

    def name(self) -> str:
        return "NCE Contours"

    def versionInfo(self) -> str:
        return __version__

    def icon(self) -> QIcon:
        return QIcon(str(ICON))

    def loadAlgorithms(self) -> None:
        pass
