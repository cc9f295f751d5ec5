"""Keeps QGIS from asking which shift to use between NAD83 and WGS 84.

They differ by a meter or two, which no contour notices, so the project is told to take them as one. For any
other datum the choice matters, and QGIS still asks.
"""

from __future__ import annotations

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransform,
    QgsCoordinateTransformContext,
    QgsProject,
)

from .layers import nad83

_WGS84 = "EPSG:4326"
# A project often turns to one of these later, when a web map is added.
_USUAL = (_WGS84, "EPSG:3857")
# Where a project lists the systems for which the shift is ours.
_ENTRY = ("nce_contours_map", "datum_shifts")


def settle_datum_shift(project: QgsProject, *coming: QgsCoordinateReferenceSystem) -> None:
    """Gives the project a null shift wherever the user has chosen none, for its own CRS and any `coming`."""
    context, own = project.transformContext(), nad83()
    for crs in (project.crs(), *coming, *map(QgsCoordinateReferenceSystem, _USUAL)):
        if crs.isValid() and crs.geographicCrsAuthId() == _WGS84 and not context.hasTransform(own, crs):
            context.addCoordinateOperation(own, crs, _from_wgs84(crs))
            project.setTransformContext(context)
            project.writeEntry(
                *_ENTRY, [*project.readListEntry(*_ENTRY)[0], crs.authid() or f"WKT:{crs.toWkt()}"]
            )


def withdraw_datum_shift(project: QgsProject) -> None:
    """Takes out the shifts that `settle_datum_shift` put in, unless the user has since changed them."""
    added = project.readListEntry(*_ENTRY)[0]
    if not added:
        return
    context, own = project.transformContext(), nad83()
    for crs in map(QgsCoordinateReferenceSystem, added):
        if context.calculateCoordinateOperation(own, crs) == _from_wgs84(crs):
            context.removeCoordinateOperation(own, crs)
    project.setTransformContext(context)
    project.removeEntry(*_ENTRY)


def _from_wgs84(crs: QgsCoordinateReferenceSystem) -> str:
    if crs.authid() == _WGS84:
        return "+proj=noop"
    transform = QgsCoordinateTransform(
        QgsCoordinateReferenceSystem(_WGS84), crs, QgsCoordinateTransformContext()
    )
    return str(transform.instantiatedCoordinateOperationDetails().proj)
