"""Editing the station data, then keeping the study: as a file, an exhibit and a project."""

import gc
import json
import os

from qgis.core import QgsProject
from qgis.PyQt.QtWidgets import QDialog, QDialogButtonBox, QInputDialog

from support.qgis_dock import Engineer, when_modal


def run(app, stations, terrain, pattern):
    engineer = Engineer(app)
    dock, findings, seen = engineer.dock, engineer.dock.findings, {}
    engineer.open_data(stations, terrain)
    engineer.enter(site="37.64, -104.85", channel="219", erp="3")
    seen["first"] = engineer.reading()
    engineer.click_row(findings.overlaps.view, 0)
    seen["detail"], seen["rich_labels"] = findings.overlaps.box.text.text(), engineer.rich_labels()

    engineer.press("Leave out", findings)
    seen["left_out"] = engineer.reading(), engineer.rows(findings.left_out.view)
    engineer.click_row(findings.left_out.view, 0)
    engineer.press("Put back", findings)
    seen["put_back"] = engineer.reading()

    engineer.click_row(findings.overlaps.view, 0)
    engineer.will_pick_file(pattern)
    when_modal(QInputDialog, lambda dialog: (dialog.setDoubleValue(135), dialog.accept()))
    engineer.press("Attach pattern", findings)
    seen["attached"] = engineer.reading()

    engineer.show_tab(dock.data)
    engineer.press("Add a station")
    gc.collect()
    (dialog,) = (each for each in app.window.findChildren(QDialog) if each.windowTitle() == "Add a station")
    for name, text in (("call", "KNEW"), ("site", "37.75, -104.6"), ("channel", "91.5"), ("erp", "lots")):
        dialog.fields[name].setText(text)
    dialog.fields["height"].setText("1900")
    ok = dialog.findChild(QDialogButtonBox).button(QDialogButtonBox.StandardButton.Ok)
    ok.click()
    seen["refused"] = {"problem": dialog.problem.text(), "is_marked": dialog.fields["erp"].is_wrong}
    dialog.fields["erp"].setText("500 W")
    ok.click()
    engineer.wait()
    engineer.show_tab(findings)
    seen["kept"] = engineer.reading()

    for name, button, item in (
        ("study.json", dock.more, "Save study"),
        ("exhibit.pdf", dock.export, "Exhibit as PDF"),
        ("study.gpkg", dock.export, "GeoPackage"),
    ):
        engineer.will_pick_file(app.folder / name)
        engineer.choose(button, item)
    engineer.will_pick_file(app.folder / "overlap.csv")
    engineer.press("CSV", findings.overlaps)
    seen["onto_inputs"] = {}
    for name, path, act in (
        ("table", stations, lambda: engineer.press("CSV", findings.overlaps)),
        ("attached pattern", pattern, lambda: engineer.press("CSV", findings.overlaps)),
        ("link", app.folder / "link.gpkg", lambda: engineer.choose(dock.export, "GeoPackage")),
        ("exhibit", app.folder / "link.pdf", lambda: engineer.choose(dock.export, "Exhibit as PDF")),
        ("study", app.folder / "link.json", lambda: engineer.choose(dock.more, "Save study")),
    ):
        if not os.path.exists(path):
            os.symlink(stations, path)
        engineer.workbench.messages.clear()
        engineer.will_pick_file(path)
        act()
        seen["onto_inputs"][name] = engineer.message
    project = QgsProject.instance()
    project.write(str(app.folder / "project.qgz"))
    engineer.enter(erp="a slip, just before saving")
    project.write(str(app.folder / "slip.qgz"))
    seen["saved_after_slip"] = json.loads(project.readEntry("nce_contours", "study")[0])["study"]["proposal"]
    engineer.enter(erp="3")

    engineer.choose(dock.export, "Exhibit as a print layout")
    seen["designers"] = [designer.masterLayout().name() for designer in app.iface.openLayoutDesigners()]
    return seen
