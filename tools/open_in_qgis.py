"""Run by `qgis --code`: opens the dock on the demo, or on the files named in NCE_STATIONS and NCE_TERRAIN."""

import os
import shlex
from pathlib import Path

import qgis.utils
from qgis.core import QgsSettings
from qgis.PyQt.QtCore import QTimer
from qgis.PyQt.QtWidgets import QDockWidget

PLUGIN = "nce_contours"


def named_paths(variable: str) -> tuple:
    """One path, even with blanks in it, or several as a shell would split them."""
    text = os.environ.get(variable, "").strip()
    names = [text] if text and Path(text).expanduser().exists() else shlex.split(text)
    return tuple(Path(name).expanduser().resolve() for name in names)


def open_dock() -> None:
    if PLUGIN not in qgis.utils.plugins:
        qgis.utils.updateAvailablePlugins()
        if not (qgis.utils.loadPlugin(PLUGIN) and qgis.utils.startPlugin(PLUGIN)):
            return  # QGIS has said why
        QgsSettings().setValue(f"PythonPlugins/{PLUGIN}", True)
        window = qgis.utils.iface.mainWindow()
        window.showMaximized()
        for name in ("Browser", "Browser2"):  # the legend needs its room
            for panel in window.findChildren(QDockWidget, name):
                panel.hide()
    workbench = qgis.utils.plugins[PLUGIN].open()
    if workbench is None:
        return
    from nce_contours.ui.state.origins import STATIONS, TERRAIN, Origin

    chosen = {STATIONS: named_paths("NCE_STATIONS"), TERRAIN: named_paths("NCE_TERRAIN")}
    if not any(chosen.values()):
        workbench.dock.commands.start_demo()
    for kind, paths in chosen.items():
        if paths:
            workbench.desk.data.choose(kind, Origin(paths))
    workbench.picker.activate()


QTimer.singleShot(0, open_dock)
