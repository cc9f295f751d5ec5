"""A layer that changes while QGIS is drawing the map."""

import time

from qgis.core import QgsRectangle
from qgis.gui import QgsMapCanvas
from qgis.PyQt.QtCore import QCoreApplication
from shapely.geometry import box

from nce_contours.core.formats.gis.feature_model import LABEL, POLYGON, Feature
from nce_contours.ui.canvas.stale_pictures import StalePictures
from nce_contours.ui.map.layer_group import LayerGroup
from nce_contours.ui.map.layers import add_features, nad83
from support.qgis_driver import pause, wait_until


def is_blank(canvas):
    for _ in range(3):
        pause(0.1)
        wait_until(lambda: not canvas.isDrawing())
    picture = canvas.grab().toImage()
    return picture.pixelColor(picture.rect().center()) == canvas.canvasColor()


def test_its_old_picture_does_not_stay(project):
    canvas, group = QgsMapCanvas(), LayerGroup(project, "Ours", ["lakes"])
    pictures = StalePictures(canvas, project)
    layer = group.emptied("lakes", "Lakes", POLYGON, LABEL)
    add_features(layer, [Feature(box(-100, 30, -90, 40).wkb, ("",))])
    canvas.setCachingEnabled(True)
    canvas.setDestinationCrs(nad83())
    canvas.setLayers([layer])
    canvas.show()
    canvas.setExtent(QgsRectangle(-96, 34, -94, 36))
    canvas.refresh()
    assert not is_blank(canvas)

    layer.triggerRepaint()
    while not canvas.isDrawing():
        QCoreApplication.processEvents()
    time.sleep(0.3)  # the drawing ends on its own thread, and the canvas has not heard so yet
    group.emptied("lakes", "Lakes", POLYGON, LABEL)
    assert is_blank(canvas)
    pictures.unload()
    canvas.close()
