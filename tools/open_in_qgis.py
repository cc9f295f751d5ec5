"""Run by `qgis --code`: opens the dock on the demo, or on the files named in NCE_STATIONS and NCE_TERRAIN."""

import os
import shlex
from pathlib import Path

import qgis.utils
from qgis.core import QgsSettings
from qgis.PyQt.QtCore import Qt, QTimer
from qgis.PyQt.QtWidgets import QDockWidget

PLUGIN = "nce_contours"


def named_paths(variable: str) -> tuple:
    """One path, even with blanks in it, or several as a shell would split them."""
    text = os.environ.get(variable, "").strip()
    names = [text] if text and os.path.exists(os.path.expanduser(text)) else shlex.split(text)
    return tuple(Path(name).expanduser().resolve() for name in names)


def arrange_window(dock: QDockWidget) -> None:
    """In a new profile: room for the map and its legend."""
    window = qgis.utils.iface.mainWindow()
    window.findChild(QDockWidget, "Browser").hide()
    window.resizeDocks([window.findChild(QDockWidget, "Layers"), dock], [265, 420], Qt.Orientation.Horizontal)


def open_dock(is_new_profile: bool) -> None:
    if PLUGIN not in qgis.utils.plugins:
        qgis.utils.updateAvailablePlugins()
        if not (qgis.utils.loadPlugin(PLUGIN) and qgis.utils.startPlugin(PLUGIN)):
            return  # QGIS has said why
        QgsSettings().setValue(f"PythonPlugins/{PLUGIN}", True)
    workbench = qgis.utils.plugins[PLUGIN].open()
    if workbench is None:
        return
    from nce_contours.ui.state.origins import STATIONS, TERRAIN, Origin

    if is_new_profile:
        arrange_window(workbench.dock)
    chosen = {STATIONS: named_paths("NCE_STATIONS"), TERRAIN: named_paths("NCE_TERRAIN")}
    if not any(chosen.values()):
        workbench.dock.commands.start_demo()
    for kind, paths in chosen.items():
        if paths:
            workbench.state.data.choose(kind, Origin(paths))
    workbench.picker.activate()


def main() -> None:
    is_new_profile = not QgsSettings().contains("UI/geometry")
    if is_new_profile:
        qgis.utils.iface.mainWindow().showMaximized()
    QTimer.singleShot(300, lambda: open_dock(is_new_profile))  # once the window has its size


main()
