"""Hides the line along 180° where an area that crosses it was cut in two."""

from __future__ import annotations

from qgis.core import (
    QgsGeometryGeneratorSymbolLayer,
    QgsLineSymbolLayer,
    QgsPalLayerSettings,
    QgsRenderContext,
    QgsRuleBasedLabeling,
    QgsVectorLayer,
)

from ..support.compat import LINE_GEOMETRY, POLYGON_GEOMETRY
from .symbols import line

_SEAM_DEG = 179.99999
_OUTLINE = (
    "intersection(boundary($geometry), "
    f"bounds(make_line(make_point(-{_SEAM_DEG}, -90), make_point({_SEAM_DEG}, 90))))"
)


def hide_seam(layer: QgsVectorLayer) -> None:
    """Where a layer's areas reach 180°, their outlines and labels follow lines that stop just short of it."""
    if layer.geometryType() != POLYGON_GEOMETRY or layer.featureCount() < 1:
        return
    if layer.extent().xMinimum() > -_SEAM_DEG and layer.extent().xMaximum() < _SEAM_DEG:
        return
    for symbol in layer.renderer().symbols(QgsRenderContext()):
        for index, part in enumerate(symbol.symbolLayers()):
            if isinstance(part, QgsLineSymbolLayer):
                outline = QgsGeometryGeneratorSymbolLayer.create(
                    {"geometryModifier": _OUTLINE, "SymbolType": "Line"}
                )
                outline.setSubSymbol(line(part.clone()))
                outline.setRenderingPass(part.renderingPass())
                symbol.changeSymbolLayer(index, outline)
    labels = layer.labeling()
    for rule in labels.rootRule().children() if isinstance(labels, QgsRuleBasedLabeling) else ():
        settings = rule.settings()
        if settings is not None and settings.placement == QgsPalLayerSettings.Placement.PerimeterCurved:
            settings.placement = QgsPalLayerSettings.Placement.Curved
            settings.geometryGenerator, settings.geometryGeneratorType = _OUTLINE, LINE_GEOMETRY
            settings.geometryGeneratorEnabled = True
