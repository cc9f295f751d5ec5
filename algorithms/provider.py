"""Registers the algorithms."""

from __future__ import annotations

from qgis.core import QgsProcessingProvider
from qgis.PyQt.QtGui import QIcon

from .. import __version__
from ..ui.support.icons import icon
from .batch_study import BatchStudyAlgorithm
from .contours import ContoursAlgorithm
from .design_pattern import DesignPatternAlgorithm
from .exhibit import ExhibitAlgorithm
from .import_stations import ImportStationsAlgorithm
from .open_channels import OpenChannelsAlgorithm
from .open_sites import OpenSitesAlgorithm
from .study import StudyAlgorithm

_ALGORITHMS = (
    BatchStudyAlgorithm,
    ContoursAlgorithm,
    DesignPatternAlgorithm,
    ExhibitAlgorithm,
    ImportStationsAlgorithm,
    OpenChannelsAlgorithm,
    OpenSitesAlgorithm,
    StudyAlgorithm,
)


class NceProvider(QgsProcessingProvider):
    """The toolbox's NCE Contours group."""

    def id(self) -> str:
        return "nce"

    def name(self) -> str:
        return "NCE Contours"

    def versionInfo(self) -> str:
        return __version__

    def icon(self) -> QIcon:
        return icon("plugin")

    def supportedOutputRasterLayerExtensions(self) -> list[str]:
        return ["tif"]

    def loadAlgorithms(self) -> None:
        for algorithm in _ALGORITHMS:
            self.addAlgorithm(algorithm())
