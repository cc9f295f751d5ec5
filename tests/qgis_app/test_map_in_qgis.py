"""The map in the real application, which asks about scratch layers and datum shifts."""

from qgis.core import QgsProject, QgsSettings, QgsVectorLayer
from qgis.PyQt.QtCore import QTimer
from qgis.PyQt.QtWidgets import QApplication


def run(app):
    from qgis.utils import updateAvailablePlugins

    from support.qgis_driver import pause, wait_until

    updateAvailablePlugins()
    from nce_contours.core.search.open_sites import open_sites
    from nce_contours.ui.map.study_layers import StudyLayers
    from support.mapped import crowded

    project, study, prompts = QgsProject.instance(), crowded(), []

    def dismiss():
        if dialog := QApplication.activeModalWidget():
            prompts.append(dialog.windowTitle())
            dialog.reject()

    watcher = QTimer()
    watcher.timeout.connect(dismiss)
    watcher.start(50)
    # As QGIS ships; the user's project is in a WGS 84 projection.
    QgsSettings().setValue("projections/promptWhenMultipleTransformsExist", True, QgsSettings.Section.App)
    project.addMapLayer(own := QgsVectorLayer("Point?crs=EPSG:32614", "The user's", "memory"))
    project.setCrs(own.crs())
    pause(0.2)
    shown = StudyLayers(project)
    shown.show_study(study)
    shown.show_site_grid(open_sites(study.proposal, study.inputs, radius_km=150, cells=8))
    pause(0.2)
    project.write(str(app.folder / "study.qgz"))
    app.iface.newProject(True)
    pause(0.2)
    app.iface.addProject(str(app.folder / "study.qgz"))
    shown.show_study(study)
    wait_until(lambda: not app.canvas.isDrawing())
    project.write()
    layers = [layer.isValid() for layer in project.mapLayers().values()]
    app.iface.newProject(True)
    app.iface.addProject(str(app.folder / "study.qgz"))
    shown.show_study(study)
    # Offline, newer versions complain that they cannot fetch a font for their own sample styles.
    messages = [item.text() for item in app.iface.messageBar().items()]
    quiet = [*prompts, *(text for text in messages if "font installation" not in text)]
    # The same steps do prompt for an ordinary scratch layer.
    shown.layer("sites").removeCustomProperty("skipMemoryLayersCheck")
    project.write()
    app.iface.newProject(True)
    return {"prompts": quiet, "later_prompts": prompts, "layers": layers}


def test_a_project_closes_and_reopens_without_a_prompt(in_real_qgis):
    result = in_real_qgis(__file__)
    assert result["prompts"] == [] != result["later_prompts"]
    assert result["layers"] == [True] * 9
