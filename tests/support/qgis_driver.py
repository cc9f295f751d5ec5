"""Runs inside the real QGIS application, and works it as a user would. See `qgis_launcher`."""

import faulthandler
import json
import os
import runpy
import sys
import time
import traceback
from pathlib import Path

import qgis.utils
from qgis.core import (
    Qgis,
    QgsApplication,
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransform,
    QgsPointXY,
    QgsProject,
    QgsRectangle,
)
from qgis.PyQt.QtCore import QEvent, QEventLoop, QPoint, QPointF, Qt, QTimer
from qgis.PyQt.QtGui import QMouseEvent
from qgis.PyQt.QtTest import QTest
from qgis.PyQt.QtWidgets import QApplication

PLUGIN = "nce_contours"
LEFT = Qt.MouseButton.LeftButton
NO_KEYS = Qt.KeyboardModifier.NoModifier


def pause(seconds):
    """Lets Qt run. Unlike QTest.qWait, this leaves Python's other threads free to work."""
    loop = QEventLoop()
    QTimer.singleShot(round(seconds * 1000), loop.quit)
    loop.exec()
    QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)


def wait_until(condition, timeout_s=90):
    deadline = time.monotonic() + timeout_s
    while not condition():
        if time.monotonic() > deadline:
            tasks = [(each.description(), each.status()) for each in QgsApplication.taskManager().tasks()]
            stacks = ["".join(traceback.format_stack(frame)) for frame in sys._current_frames().values()]
            raise TimeoutError("\n".join([f"still waiting after {timeout_s} s, with tasks {tasks}", *stacks]))
        pause(0.01)


def type_into(field, text):
    """Replaces a field's text with real key presses, and presses Enter."""
    field.setFocus()
    field.selectAll()
    QTest.keyClick(field, Qt.Key.Key_Delete)
    if text.isascii():
        QTest.keyClicks(field, text)
    else:
        field.insert(text)
    QTest.keyClick(field, Qt.Key.Key_Return)


class Application:
    def __init__(self, folder):
        self.folder = folder
        self.iface = qgis.utils.iface
        self.canvas = self.iface.mapCanvas()
        self.window.setGeometry(QApplication.primaryScreen().geometry())

    @property
    def window(self):
        """Not kept: that would also keep alive any dialog that the plugin forgot to."""
        return self.iface.mainWindow()

    def load_plugin(self):
        if PLUGIN in qgis.utils.plugins:
            return qgis.utils.plugins[PLUGIN]
        qgis.utils.updateAvailablePlugins()
        if not (qgis.utils.loadPlugin(PLUGIN) and qgis.utils.startPlugin(PLUGIN)):
            raise RuntimeError("the plugin did not start")
        return qgis.utils.plugins[PLUGIN]

    def unload_plugin(self):
        if not qgis.utils.unloadPlugin(PLUGIN):
            raise RuntimeError("the plugin did not unload")
        pause(0.1)

    def look_at(self, lat, lon, span_deg):
        box = QgsRectangle(lon - span_deg / 2, lat - span_deg / 2, lon + span_deg / 2, lat + span_deg / 2)
        self.canvas.setExtent(self._to_canvas().transformBoundingBox(box))
        self.canvas.refresh()

    def pixel(self, lat, lon):
        point = self.canvas.getCoordinateTransform().transform(
            self._to_canvas().transform(QgsPointXY(lon, lat))
        )
        return QPoint(round(point.x()), round(point.y()))

    def click_map(self, lat, lon):
        QTest.mouseClick(self.canvas.viewport(), LEFT, NO_KEYS, self.pixel(lat, lon))

    def press(self, pixel):
        QTest.mousePress(self.canvas.viewport(), LEFT, NO_KEYS, pixel)

    def drag_to(self, pixel):
        # Qt 5's QTest.mouseMove only moves the cursor, and holds no button.
        viewport = self.canvas.viewport()
        places = QPointF(pixel), QPointF(viewport.mapToGlobal(pixel))
        event = QMouseEvent(QEvent.Type.MouseMove, *places, Qt.MouseButton.NoButton, LEFT, NO_KEYS)
        QApplication.sendEvent(viewport, event)

    def release(self, pixel):
        QTest.mouseRelease(self.canvas.viewport(), LEFT, NO_KEYS, pixel)

    def screenshot(self, path, widget=None):
        self._finish_drawing()
        (widget or self.window).grab().save(str(path))

    def map_picture(self):
        self._finish_drawing()
        return self.canvas.grab().toImage()

    def _finish_drawing(self):
        pause(0.4)
        wait_until(lambda: not self.canvas.isDrawing())
        pause(0.2)

    def _to_canvas(self):
        nad83 = QgsCoordinateReferenceSystem("EPSG:4269")
        return QgsCoordinateTransform(
            nad83, self.canvas.mapSettings().destinationCrs(), QgsProject.instance()
        )


def start(job):
    script, arguments, result_path = json.loads(job)
    errors = []
    faulthandler.enable(sys.__stderr__)
    sys.excepthook = lambda *error: errors.append("".join(traceback.format_exception(*error)))
    qgis.utils.showException = lambda kind, error, trace, *_, **__: sys.excepthook(kind, error, trace)

    def log(message, tag, level):
        if tag == "NCE Contours" and level == Qgis.MessageLevel.Critical:
            errors.append(message)

    QgsApplication.messageLog().messageReceived.connect(log)

    def refuse_prompts():
        """QGIS's own questions, which a user should never be asked, would otherwise wait for ever."""
        dialog = QApplication.activeModalWidget()
        if dialog is not None and dialog.metaObject().className() in (
            "QgsDatumTransformDialog",
            "QMessageBox",
        ):
            errors.append(f"QGIS asked: {dialog.windowTitle()}")
            dialog.reject()

    watchdog = QTimer(QApplication.instance(), timeout=refuse_prompts)
    watchdog.start(500)

    def run():
        value = None
        try:
            value = runpy.run_path(script)["run"](Application(Path(result_path).parent), **arguments)
        except BaseException:
            errors.append(traceback.format_exc())
        Path(result_path).write_text(json.dumps({"value": value, "errors": errors}, default=str))
        os._exit(0)

    QTimer.singleShot(0, run)
