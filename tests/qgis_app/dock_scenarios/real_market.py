"""The main job, on real records and terrain: click, read, export, unload."""

import sys

from osgeo import ogr
from qgis.core import QgsApplication, QgsCoordinateReferenceSystem, QgsProject
from qgis.PyQt.QtWidgets import QAction, QApplication, QDockWidget

from support.qgis_dock import Engineer
from support.qgis_driver import pause

BAD_ENTRIES = {
    "east longitude": {"site": "37.06, 120.85"},
    "not coordinates": {"site": "37..0 <b>x</b>"},
    "commercial channel": {"channel": "250"},
    "between channels": {"channel": "88.2"},
    "no power": {"erp": "0"},
    "absurd power": {"erp": "6000"},
    "underground": {"height": "-5"},
    "off the terrain": {"site": "38.5, -98.5"},
}
GOOD_ENTRIES = {"site": "37.06, -120.85", "channel": "202", "erp": "6", "height": "100"}


def run(app, stations, terrain):
    before, modules = _traces(app), set(sys.modules)
    app.load_plugin()
    seen = {"started": sorted(set(sys.modules) - modules)}
    sys.modules["scipy"] = None
    app.load_plugin().action.trigger()
    del sys.modules["scipy"]
    seen["without_scipy"] = (
        app.iface.messageBar().currentItem().text(),
        _traces(app)["docks"] == before["docks"],
    )
    app.iface.messageBar().clearWidgets()
    engineer = Engineer(app)
    dock, findings = engineer.dock, engineer.dock.findings
    engineer.open_data(stations, terrain)
    seen["stations_on_map"] = len(engineer.features("stations"))

    QgsProject.instance().setCrs(QgsCoordinateReferenceSystem("EPSG:3310"))
    engineer.enter("above sea level", channel="88.3", erp="6 kW", height="135")
    engineer.click_map(37.06, -120.85)
    seen["los_banos"] = engineer.reading()
    seen["clicked_at"] = engineer.state.current.draft.site
    seen["dock_size"] = dock.minimumSizeHint().width(), dock.minimumSizeHint().height()
    stations_listed = [row["Station"] for row in seen["los_banos"]["overlaps"]]
    engineer.click_row(findings.overlaps.view, stations_listed.index("KLVN"))
    seen["selected"] = findings.overlaps.box.text.text(), len(engineer.features("highlight"))
    scale = app.canvas.scale()
    engineer.press("Zoom to", findings)
    seen["zoomed_out_by"] = app.canvas.scale() / scale
    engineer.press("Copy", findings.overlaps)
    seen["copied"] = QApplication.clipboard().text()

    engineer.will_pick_file(app.folder / "los_banos")
    engineer.choose(dock.export, "Shapefiles")
    shapefile = ogr.Open(str(app.folder / "los_banos.shp"))
    seen["exported"] = [(each["label"], each.GetGeometryRef().Area()) for each in shapefile.GetLayer()]
    seen["export_message"] = engineer.message

    QgsProject.instance().setCrs(QgsCoordinateReferenceSystem("EPSG:4326"))
    engineer.click_map(32.79, -115.56)
    engineer.enter("HAAT", height="100 m")
    engineer.press("▸", findings.site)
    seen["el_centro"] = engineer.reading()

    engineer.enter("above ground", **GOOD_ENTRIES)
    seen["bad"] = {name: _try(engineer, entry) for name, entry in BAD_ENTRIES.items()}
    (app.folder / "junk.txt").write_bytes(bytes(range(256)) * 8)
    engineer.will_pick_file(app.folder / "junk.txt")
    engineer.choose_data("stations", "Open files")
    seen["after_junk"] = engineer.message, len(engineer.state.data.stations), engineer.verdict

    engineer.enter(site="KLVN")
    seen["by_call"] = dock.form.existing.text(), dock.form.fields["erp"].text(), engineer.reading()

    engineer.show_tab(dock.sites)
    engineer.enter("above ground", height="50")
    dock.sites.start.click()
    app.unload_plugin()
    while QgsApplication.taskManager().countActiveTasks():
        pause(0.05)
    pause(0.2)
    seen["traces"] = before, _traces(app)
    return seen


def _try(engineer, entry):
    form = engineer.dock.form
    engineer.enter(**entry)
    marked = [name for name, field in form.fields.items() if field.is_wrong]
    seen = marked, form.problem.text(), engineer.verdict, engineer.features("contours")
    engineer.enter(**{name: GOOD_ENTRIES[name] for name in entry})
    return *seen, engineer.verdict


def _traces(app):
    pause(0.1)
    project = QgsProject.instance()
    return {
        "docks": sorted(dock.objectName() for dock in app.window.findChildren(QDockWidget)),
        "actions": [action.text() for action in app.window.findChildren(QAction) if "NCE" in action.text()],
        "layers": len(project.mapLayers()) + len(project.layerTreeRoot().children()),
        "provider": QgsApplication.processingRegistry().providerById("nce") is not None,
        "our tool": type(app.canvas.mapTool()).__name__ == "SiteTool",
        "exception hook": id(sys.excepthook),
        "canvas items": len(app.canvas.scene().items()),
        "messages": [
            item.text() for item in app.iface.messageBar().items() if item.title() == "NCE Contours"
        ],
    }
