"""Presses Run in each algorithm's dialog, then opens the exhibit's layout and the modeler's dialogs."""

import processing
from processing.modeler.ModelerParametersDialog import ModelerParametersDialog
from qgis.core import (
    QgsApplication,
    QgsProcessingModelAlgorithm,
    QgsProcessingOutputLayerDefinition,
    QgsProject,
)
from qgis.PyQt.QtTest import QTest

from support.qgis_driver import LEFT, pause, wait_until


def run(app, study):
    app.load_plugin()
    project, registry, seen = QgsProject.instance(), QgsApplication.processingRegistry(), {}
    towers = app.iface.addVectorLayer(str(app.folder / "towers.geojson"), "", "ogr")

    def press_run(name, parameters):
        before, ended = set(project.mapLayers()), []
        dialog = processing.createAlgorithmDialog(f"nce:{name}", parameters)
        dialog.show()
        app.screenshot(app.folder / f"{name}.png", dialog)
        dialog.algorithmFinished.connect(lambda succeeded, _: ended.append(succeeded))
        QTest.mouseClick(dialog.runButton(), LEFT)
        wait_until(lambda: ended or dialog.wasExecuted())
        pause(0.3)
        added = [layer for key, layer in project.mapLayers().items() if key not in before]
        seen[name] = {"results": dialog.results(), "styles": sorted(_renderer(layer) for layer in added)}
        dialog.close()

    loaded = QgsProcessingOutputLayerDefinition("TEMPORARY_OUTPUT", project)
    press_run("study", study)
    press_run("batchstudy", {**study, "INPUT": towers.id(), "ERP_FIELD": "kw", "OUTPUT": loaded})
    press_run("contours", {**study, "INPUT": towers.id(), "OUTPUT": loaded})
    press_run("openchannels", study)
    press_run("opensites", {**study, "RADIUS": 15, "CELLS": 12})
    press_run("designpattern", study)
    press_run("importstations", {"INPUT": study["STATIONS"]})
    app.look_at(37.5, -104.7, 1.2)
    app.screenshot(app.folder / "outputs.png")
    press_run("exhibit", {**study, "KEEP_LAYOUT": True, "OUTPUT": str(app.folder / "exhibit.pdf")})
    designer = app.iface.openLayoutDesigner(
        project.layoutManager().layoutByName(seen["exhibit"]["results"]["LAYOUT"])
    )
    app.screenshot(app.folder / "designer.png", designer.window())
    designer.close()

    model = QgsProcessingModelAlgorithm()
    for algorithm in registry.providerById("nce").algorithms():
        dialog = ModelerParametersDialog(algorithm.create(), model)
        dialog.show()
        pause(0.05)
        dialog.close()
    app.unload_plugin()
    return {**seen, "left": registry.providerById("nce") is not None}


def _renderer(layer):
    return layer.renderer().type() if layer.renderer() else "table"
