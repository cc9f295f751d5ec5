"""What QGIS calls. The engine and the dock are imported on first use, so that QGIS starts no slower."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from qgis.core import QgsApplication, QgsProject
from qgis.PyQt.QtCore import Qt
from qgis.utils import OverrideCursor

from .ui.state.project_entry import has_study
from .ui.support.compat import QAction
from .ui.support.dependencies import missing_packages_message
from .ui.support.icons import icon

if TYPE_CHECKING:
    from .ui.workbench import Workbench

TITLE = "NCE Contours"


class NceContoursPlugin:
    """The toolbar button, the menu item and the Processing provider."""

    def __init__(self, iface: Any) -> None:
        self.iface = iface
        self.action: Any = None
        self.workbench: Workbench | None = None
        self._provider: Any = None

    def initProcessing(self) -> None:  # noqa: N802 - QGIS's name
        """`qgis_process` calls this alone, with no `iface`."""
        if self._provider is None:
            from .algorithms.provider import NceProvider

            self._provider = NceProvider()
            QgsApplication.processingRegistry().addProvider(self._provider)

    def initGui(self) -> None:  # noqa: N802 - QGIS's name
        self.initProcessing()
        self.action = QAction(icon("plugin"), TITLE, self.iface.mainWindow())
        self.action.setObjectName("nceContoursAction")
        self.action.setToolTip("NCE Contours: study a noncommercial FM site")
        self.action.triggered.connect(self._open_to_pick)
        self.iface.addToolBarIcon(self.action)
        self.iface.pluginMenu().addAction(self.action)
        self.iface.projectRead.connect(self._open_if_project_has_study)
        self._open_if_project_has_study()

    def unload(self) -> None:
        """Takes out of QGIS all that the plugin put in."""
        if self.workbench is not None:
            self.workbench.unload()
            self.workbench = None
        if self.action is not None:
            self.iface.projectRead.disconnect(self._open_if_project_has_study)
            self.iface.removeToolBarIcon(self.action)
            self.iface.pluginMenu().removeAction(self.action)
            self.action.deleteLater()
            self.action = None
        if self._provider is not None:
            QgsApplication.processingRegistry().removeProvider(self._provider)
            self._provider = None

    def open(self) -> Workbench | None:
        """Shows the dock. Gives None, and says why, if a package is missing."""
        if self.workbench is None:
            problem = missing_packages_message()
            if problem:
                from .ui.support.messages import Messages

                Messages(self.iface.messageBar()).error(problem)
                return None
            with OverrideCursor(Qt.CursorShape.WaitCursor):
                from .ui.workbench import Workbench

                self.workbench = Workbench(self.iface)
        self.workbench.dock.setUserVisible(True)
        return self.workbench

    def _open_to_pick(self) -> None:
        workbench = self.open()
        if workbench is not None:
            workbench.picker.activate()

    def _open_if_project_has_study(self) -> None:
        if has_study(QgsProject.instance()):
            self.open()
