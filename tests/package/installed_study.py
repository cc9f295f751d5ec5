"""Runs inside QGIS: installs the plugin as a user would, and studies the demo."""

import sys

import qgis.utils
from qgis.core import QgsApplication, QgsProject

from support.qgis_driver import wait_until


def run(app, name, zip_path=None):
    had_plugin = name in qgis.utils.available_plugins
    if zip_path:
        import pyplugin_installer

        pyplugin_installer.instance().installFromZipFile(zip_path)
    else:
        assert qgis.utils.loadPlugin(name) and qgis.utils.startPlugin(name)
    plugin = qgis.utils.plugins[name]
    plugin.action.trigger()
    current = plugin.workbench.state.current
    plugin.workbench.dock.commands.start_demo()
    wait_until(lambda: current.settled or current.error)
    assert current.error is None, current.error
    return {
        "had_plugin": had_plugin,
        "verdict": current.study.verdict.value,
        "reason": current.study.reason,
        "layers": len(QgsProject.instance().mapLayers()),
        "algorithms": len(QgsApplication.processingRegistry().providerById("nce").algorithms()),
        "folder": sys.modules[name].__path__[0],
    }
