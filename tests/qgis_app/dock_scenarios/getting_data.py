"""From an empty profile to a study: downloads from a mirror on loopback, and the project's own layers."""

from qgis.core import QgsFeature, QgsGeometry, QgsProject, QgsRasterLayer, QgsVectorLayer
from qgis.PyQt.QtWidgets import QAbstractButton

from support.qgis_dock import Engineer
from support.qgis_driver import pause, wait_until


def run(app, mirrors, downloaded, terrain):
    engineer = Engineer(app)
    engineer.show_tab(engineer.dock.data)
    seen = _stations(engineer, mirrors, downloaded)
    engineer.state.data.settings.mirror_url = mirrors["working"]
    return {**seen, **_terrain(engineer), **_census(engineer), **_layers(engineer, terrain)}


def _ask_for(engineer, mirror, *titles):
    """Opens the download dialog with just these parts checked, and terrain left for later."""
    engineer.state.data.settings.mirror_url = mirror
    engineer.press("Get FCC data", engineer.dock.data)
    dialog = engineer.dialog("Get FCC data")
    for box in dialog.boxes.values():
        box.setChecked(box.text().startswith(titles))
    dialog.terrain.setChecked(False)
    return dialog


def _download(engineer, mirror, *titles):
    engineer.press("Download", _ask_for(engineer, mirror, *titles))


def _stations(engineer, mirrors, downloaded):
    tab, data = engineer.dock.data, engineer.state.data
    _download(engineer, mirrors["working"], "LMS")
    seen = {
        "updated": (engineer.message, tab.sources.text(), len(engineer.features("stations"))),
        "failed": {},
    }

    _ask_for(engineer, mirrors["stall"], "LMS").start.click()
    wait_until(engineer.dock.progress.isVisible)
    engineer.press("Cancel", engineer.dock.progress)
    seen["canceled"] = engineer.message, len(data.stations)

    for kind in ("forbidden", "maintenance", "empty", "cut"):
        _download(engineer, mirrors[kind], "LMS")
        offers = [each.text() for each in tab.missing.findChildren(QAbstractButton) if each.isVisible()]
        seen["failed"][kind] = engineer.message, offers, len(data.stations)
    engineer.will_pick_file(downloaded)
    engineer.choose_data("stations", "Import files")
    seen["imported"] = len(data.stations), data.settings.station_paths == (data.settings.database_path,)
    data.settings.terrain_consent = None
    return seen


def _terrain(engineer):
    engineer.enter(site="37.64, -104.85", channel="219", erp="3")
    seen = {"asked": engineer.verdict}
    engineer.press("No")
    seen["declined"] = {"verdict": engineer.verdict, "problem": engineer.dock.form.problem.text()}
    engineer.choose_data("terrain", "Download as needed")
    study = engineer.state.current.study
    seen["downloaded"] = study.terrain_name, study.facility.haat_m
    engineer.choose_data("terrain", "Only what")
    seen["offline"] = engineer.state.current.study.facility.haat_m
    return seen


def _census(engineer):
    engineer.choose_data("population", "Download")
    engineer.press("Download", engineer.dialog("Get FCC data"))
    seen = {"people": engineer.state.current.study.service.population}
    engineer.choose_data("community", "Census place")
    dialog = engineer.dialog("Community of license")
    seen["places"] = [dialog.list.item(number).text() for number in range(dialog.list.count())]
    dialog.search.setText("far")
    dialog.accept()
    engineer.wait()
    seen["far_community"] = engineer.dock.card.not_checked.text(), _coverage(engineer)
    return seen


def _coverage(engineer):
    return [
        check.verdict.value
        for check in engineer.state.current.study.checks
        if check.rule.startswith("73.515")
    ]


def _layers(engineer, terrain):
    towers = _layer(
        "Point?crs=EPSG:3857&field=call:string&field=channel:int&field=erp_kw:double&field=haat_m:double",
        "Towers & masts",
        "POINT(-11660000 4520000)",
        ["KPNT", 219, 1.0, 60.0],
    )
    square = "POLYGON((-104.9 37.6, -104.8 37.6, -104.8 37.7, -104.9 37.7, -104.9 37.6))"
    _layer("Polygon?crs=EPSG:4269&field=name:string&field=pop:int", "Wards", square, ["Home", 77])
    QgsProject.instance().addMapLayer(QgsRasterLayer(terrain, "Heights"))
    engineer.choose_data("stations", "Point layer", "Towers")
    engineer.choose_data("terrain", "Raster layer", "Heights")
    engineer.choose_data("population", "Layer and field", "Wards", "pop")
    engineer.choose_data("community", "From a polygon layer", "Wards")
    study = engineer.state.current.study
    seen = {"layers": (study.reason, study.facility.haat_m, study.service.population, _coverage(engineer))}
    towers.startEditing()
    towers.changeAttributeValue(next(towers.getFeatures()).id(), 1, 205)
    towers.commitChanges()
    pause(0.5)
    engineer.wait()
    seen["layer_edited"] = [each.station.call for each in engineer.state.current.study.overlaps]
    engineer.pick(engineer.dock.data.edition, "As in 2010")
    seen["edition"] = {
        "used": engineer.state.current.study.inputs.edition,
        "note": engineer.dock.card.note.text(),
    }
    return seen


def _layer(uri, name, wkt, values):
    layer = QgsVectorLayer(uri, name, "memory")
    feature = QgsFeature(layer.fields())
    feature.setGeometry(QgsGeometry.fromWkt(wkt))
    feature.setAttributes(values)
    layer.dataProvider().addFeatures([feature])
    return QgsProject.instance().addMapLayer(layer)
