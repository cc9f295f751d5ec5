"""The canvas in the real application: icons, relief, street tiles, the drag's sketch and the antimeridian."""

import numpy as np
from qgis.core import QgsProject, QgsVectorLayer
from qgis.PyQt.QtCore import QBuffer, QPoint
from qgis.PyQt.QtGui import QColor, QImage
from qgis.PyQt.QtWidgets import QLabel

from support.loopback import Loopback
from support.qgis_dock import Engineer
from support.qgis_driver import pause, wait_until


def pixels(image):
    """Rows of blue, green and red."""
    image = image.convertToFormat(QImage.Format.Format_RGB32)
    content = image.constBits().asstring(4 * image.width() * image.height())
    return np.frombuffer(content, np.uint8).reshape(image.height(), -1, 4)[..., :3].astype(int)


def icons(app):
    nodes = QgsProject.instance().layerTreeRoot().findLayers()
    return [node.name() for node in nodes if app.iface.layerTreeView().indicators(node)]


def streets(app, view):

    tile, content = QImage(256, 256, QImage.Format.Format_RGB32), QBuffer()
    tile.fill(QColor("#404040"))
    tile.save(content, "PNG")
    with Loopback({"/tile": bytes(content.data())}) as server:
        view.tiles_url = server.url + "/tile?z={z}&x={x}&y={y}"
        view.show_streets(True)
        seen = {"brightness": np.median(pixels(app.map_picture())), "asked": server.requests[0].path}
        seen["credit"] = [label.text() for label in app.canvas.findChildren(QLabel) if label.isVisible()]
        view.show_streets(False)
        seen["brightness_after"] = np.median(pixels(app.map_picture()))
        seen["credit_after"] = [
            label.text() for label in app.canvas.findChildren(QLabel) if label.isVisible()
        ]
    return seen


def sketch(app, engineer):
    """How many of twelve points on the 60 dBu contour are blue in the middle of a drag."""

    current = engineer.state.current
    start = app.pixel(*current.draft.site)
    app.press(start)
    app.drag_to(start + QPoint(-40, -30))
    wait_until(lambda: not current.is_pending)
    drawn = pixels(app.map_picture())
    offset = app.canvas.viewport().pos()
    points = [app.pixel(lat, lon) + offset for lon, lat in current.study.contours[0].lonlat[::30]]
    is_blue = np.abs(drawn - (0xA8, 0x60, 0)).sum(axis=2) < 40
    on_contour = [is_blue[at.y() - 1 : at.y() + 2, at.x() - 1 : at.x() + 2].any() for at in points]
    app.release(start + QPoint(-40, -30))
    engineer.wait()
    return sum(on_contour)


def run(app):

    engineer, project = Engineer(app), QgsProject.instance()
    from nce_contours.core.proposal import Proposal
    from nce_contours.ui.state.draft import Draft

    view = engineer.workbench.view
    engineer.state.start_demo()
    engineer.wait()
    view.zoom_to()
    wait_until(lambda: view.layers.layer("relief") is not None and not view.relief.is_busy)
    seen = {"relief_km": 111 * view.layers.layer("relief").rasterUnitsPerPixelY()}
    seen["sketched_points"] = int(sketch(app, engineer))
    app.look_at(37.6, -104.9, 0.2)
    pause(0.1)
    wait_until(lambda: not view.relief.is_busy)
    seen["close_relief_km"] = 111 * view.layers.layer("relief").rasterUnitsPerPixelY()
    seen["streets"] = streets(app, view)

    engineer.state.current.start(Draft.of(Proposal(51.95, 179.6, 210, 6.0, haat_m=100.0)))
    engineer.wait()
    app.map_picture()
    seen["both_sides_shown"] = all(view.places.pixel(51.95, lon) is not None for lon in (179.3, -179.98))

    project.addMapLayer(QgsVectorLayer("Point?crs=EPSG:4269", "The user's", "memory"))
    seen["icons"] = icons(app)
    project.write(str(app.folder / "map.qgz"))
    project.read()
    engineer.wait()
    seen["icons_reopened"] = icons(app)

    app.unload_plugin()
    seen["shifts"] = list(project.transformContext().coordinateOperations())
    return seen
