"""What differs between QGIS 3.22 and 4, and between Qt 5 and Qt 6."""

from __future__ import annotations

from typing import Any

from qgis.core import Qgis, QgsField, QgsTask, QgsWkbTypes
from qgis.PyQt import QtCore, QtGui, QtWidgets

QGIS_VERSION = Qgis.QGIS_VERSION_INT

QAction = getattr(QtGui, "QAction", None) or QtWidgets.QAction

if hasattr(Qgis, "GeometryType"):
    POINT_GEOMETRY = Qgis.GeometryType.Point
    LINE_GEOMETRY = Qgis.GeometryType.Line
    POLYGON_GEOMETRY = Qgis.GeometryType.Polygon
else:
    POINT_GEOMETRY = QgsWkbTypes.GeometryType.PointGeometry
    LINE_GEOMETRY = QgsWkbTypes.GeometryType.LineGeometry
    POLYGON_GEOMETRY = QgsWkbTypes.GeometryType.PolygonGeometry

_FIELD_TYPES = {
    str: ("QString", "String"),
    int: ("LongLong", "LongLong"),
    float: ("Double", "Double"),
    bool: ("Bool", "Bool"),
}


def make_field(name: str, kind: type) -> QgsField:
    """A field that holds `str`, `int`, `float` or `bool`."""
    meta_type, variant = _FIELD_TYPES[kind]
    if QGIS_VERSION >= 33800:
        return QgsField(name, getattr(QtCore.QMetaType.Type, meta_type))
    return QgsField(name, getattr(QtCore.QVariant, variant))


def mouse_position(event: Any) -> QtCore.QPointF:
    """Where a mouse event happened, in its widget."""
    return event.position() if hasattr(event, "position") else QtCore.QPointF(event.pos())


# Older versions lack the flags that stop a prompt on quitting and a desktop notice on finishing.
QUIET_TASK_FLAGS = QgsTask.Flag.CanCancel
for _flag in ("CancelWithoutPrompt", "Silent"):
    QUIET_TASK_FLAGS |= getattr(QgsTask.Flag, _flag, QgsTask.Flag.CanCancel)
