"""Wires the state, the map and the dock to QGIS, and takes them apart again."""

from __future__ import annotations

from typing import Any

from qgis.core import QgsProject
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import QDialog

from .canvas.map_view import MapView
from .canvas.site_picker import SitePicker
from .dock.context import DockContext
from .dock.dock import WIDTH, Dock
from .state.dock_state import DockState
from .state.layer_watch import LayerWatch
from .state.project_store import ProjectStore
from .support.fault_guard import FaultGuard
from .support.messages import Messages


class Workbench:
    """All that the plugin adds to QGIS once the dock has been opened."""

    def __init__(self, iface: Any) -> None:
        self._iface = iface
        self.messages = Messages(iface.messageBar())
        self.state = DockState()
        self.state.tasks.failed.connect(self.messages.error)
        self.state.data.choosing.connect(self.messages.clear_error)
        self._guard = FaultGuard(self.state.tasks.report)
        self.view = MapView(iface, self.state)
        self.picker = SitePicker(iface, self.state, self.view)
        self.dock = Dock(
            DockContext(iface, iface.mainWindow(), self.state, self.view, self.picker, self.messages)
        )
        self._store = ProjectStore(self.state, self.view.prepare)
        self._watch = LayerWatch(self.state.data)
        iface.addTabifiedDockWidget(Qt.DockWidgetArea.RightDockWidgetArea, self.dock, [], True)
        iface.mainWindow().resizeDocks([self.dock], [WIDTH], Qt.Orientation.Horizontal)
        self.dock.closed.connect(self.picker.deactivate)
        iface.projectRead.connect(self._store.read)
        QgsProject.instance().cleared.connect(self._start_afresh)
        self._start_afresh()

    def unload(self) -> None:
        """Undoes it all."""
        self._iface.projectRead.disconnect(self._store.read)
        QgsProject.instance().cleared.disconnect(self._start_afresh)
        for dialog in self._iface.mainWindow().findChildren(QDialog):
            if type(dialog).__module__.startswith(__package__):
                dialog.reject()
        self._guard.unload()
        self._store.unload()
        self._watch.unload()
        self.state.stop()
        self.picker.unload()
        self.view.unload()
        self.messages.clear()
        self._iface.removeDockWidget(self.dock)
        self.dock.deleteLater()

    def _start_afresh(self) -> None:
        self.picker.deactivate()
        self.state.start_afresh()
        self._store.read()
