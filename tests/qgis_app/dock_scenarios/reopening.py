"""A later day, in a new QGIS: the project and the saved study, with newer station data on disk."""

import json

from qgis.core import QgsProject

from support.qgis_dock import Engineer

ENTRY = "nce_contours", "study"


def run(app, kept, released):
    plugin, project, seen = app.load_plugin(), QgsProject.instance(), {}
    app.iface.addProject(f"{kept}/project.qgz")
    seen["dock_opened_itself"] = plugin.workbench is not None and plugin.workbench.dock.isVisible()
    engineer = Engineer(app)
    dock = engineer.dock
    seen["project"] = engineer.reading()
    seen["layer_names"] = [layer.name() for layer in project.mapLayers().values()]
    seen["prompting"] = [
        layer.name()
        for layer in project.mapLayers().values()
        if layer.providerType() == "memory" and not layer.customProperty("skipMemoryLayersCheck")
    ]
    seen["dirty"] = project.isDirty()
    entry = project.readEntry(*ENTRY)[0]
    engineer.press("Re-run")
    seen["rerun"] = engineer.reading(), dock.findings.differences.text()

    project.setDirty(False)
    app.iface.newProject(False)
    engineer.wait()
    seen["new_project"] = engineer.verdict, len(project.mapLayers()), bool(engineer.state.data.edits)
    engineer.will_pick_file(f"{kept}/study.json")
    engineer.choose(dock.more, "Open study")
    seen["file"] = engineer.reading()

    cut = app.folder / "cut.json"
    with open(f"{kept}/study.json") as whole:
        cut.write_text(whole.read()[:900])
    engineer.will_pick_file(cut)
    engineer.choose(dock.more, "Open study")
    seen["cut_file"] = engineer.message, engineer.verdict

    newer = json.dumps({**json.loads(entry), "format": 99})
    for name, text in (("newer", newer), ("cut", entry[:500]), ("wrong", '{"format": 1, "study": 3}')):
        other = QgsProject()
        other.writeEntry(*ENTRY, text)
        other.write(str(app.folder / f"{name}.qgs"))
        project.setDirty(False)
        app.iface.addProject(other.fileName())
        engineer.wait()
        project.write()
        seen[name] = engineer.message, project.readEntry(*ENTRY)[0] == text
    seen["released"] = _open_released(app, engineer, released)
    return seen


def _open_released(app, engineer, path):
    """The demo, saved by release 1.0.0 with DEMO-A left out, the zones drawn, and open sites found."""
    engineer.workbench.messages.clear()
    QgsProject.instance().setDirty(False)
    app.iface.addProject(path)
    engineer.wait()
    layers = engineer.workbench.view.layers
    seen = {
        **engineer.reading(),
        "message": engineer.message,
        "has_grid": layers.layer("site_grid").isValid(),
    }
    seen["counts"] = {kind: layers.layer(kind).featureCount() for kind in ("zones", "site_outline", "roads")}
    sites = layers.layer("sites")
    seen["sites_layer"] = {"id": sites.id(), "styles": sites.styleManager().styles()}
    engineer.press("Re-run")
    return {**seen, "rerun": engineer.reading()}
