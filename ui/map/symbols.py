"""Short ways to build symbols and labels. Sizes are millimeters, fonts points."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from qgis.core import (
    QgsColorRampShader,
    QgsFillSymbol,
    QgsLabeling,
    QgsLabelingEngineSettings,
    QgsLinePatternFillSymbolLayer,
    QgsLineSymbol,
    QgsMarkerLineSymbolLayer,
    QgsMarkerSymbol,
    QgsPalLayerSettings,
    QgsRasterLayer,
    QgsRasterShader,
    QgsRuleBasedLabeling,
    QgsRuleBasedRenderer,
    QgsSimpleFillSymbolLayer,
    QgsSimpleLineCallout,
    QgsSimpleLineSymbolLayer,
    QgsSingleBandPseudoColorRenderer,
    QgsSingleSymbolRenderer,
    QgsSymbol,
    QgsSymbolLayer,
    QgsTextFormat,
    QgsVectorLayer,
)
from qgis.PyQt.QtCore import QSizeF, Qt
from qgis.PyQt.QtGui import QColor, QFont

from ...core.formats.gis.colors import WHITE

SOLID: tuple[float, ...] = ()
DASHED = (3.0, 1.5)
LONG_DASHED = (7.0, 1.2)
DOTTED = (0.5, 1.1)
DASH_DOT = (4.5, 1.2, 0.7, 1.2)


class LegendEntry(NamedTuple):
    """One legend entry. With `max_scale` it is drawn only at 1:`max_scale` and closer."""

    title: str
    condition: str
    symbol: QgsSymbol
    max_scale: float = 0


class Labels(NamedTuple):
    """The labels of the features that meet a condition, shown at 1:`max_scale` and closer, or at any scale."""

    settings: QgsPalLayerSettings
    condition: str = ""
    max_scale: float = 0


def color(name: str, opacity: float = 1.0) -> QColor:
    """A color from its hex name, with an opacity from 0 to 1."""
    result = QColor(name)
    result.setAlphaF(opacity)
    return result


def stroke(
    name: str, width: float, dashes: tuple[float, ...] = SOLID, opacity: float = 1.0
) -> QgsSymbolLayer:
    """A line. `dashes` are the lengths of its dashes and gaps."""
    line = QgsSimpleLineSymbolLayer(color(name, opacity), width)
    line.setPenJoinStyle(Qt.PenJoinStyle.RoundJoin)
    line.setPenCapStyle(Qt.PenCapStyle.FlatCap)
    if dashes:
        line.setUseCustomDashPattern(True)
        line.setCustomDashVector(list(dashes))
    return line


def tint(name: str, opacity: float = 1.0) -> QgsSymbolLayer:
    """A fill with no edge."""
    fill = QgsSimpleFillSymbolLayer(color(name, opacity))
    fill.setStrokeStyle(Qt.PenStyle.NoPen)
    return fill


def hatch(name: str, angle_deg: float, spacing: float = 1.4) -> QgsSymbolLayer:
    """A fill of parallel lines."""
    lines = QgsLinePatternFillSymbolLayer()
    lines.setLineAngle(angle_deg)
    lines.setDistance(spacing)
    lines.setColor(color(name))
    lines.subSymbol().setWidth(0.25)
    return lines


def beads(name: str) -> QgsSymbolLayer:
    """Small open circles along an outline."""
    line = QgsMarkerLineSymbolLayer(False, 8.5)
    line.setSubSymbol(marker("circle", 1.3, WHITE, name, 0.25))
    return line


def area(*layers: QgsSymbolLayer) -> QgsFillSymbol:
    """A polygon's symbol, bottom layer first."""
    symbol = QgsFillSymbol()
    symbol.changeSymbolLayer(0, layers[0])
    for layer in layers[1:]:
        symbol.appendSymbolLayer(layer)
    return symbol


def line(layer: QgsSymbolLayer) -> QgsLineSymbol:
    """A line's symbol. A symbol that was given its layers in a list would not own them, and QGIS would crash."""
    symbol = QgsLineSymbol()
    symbol.changeSymbolLayer(0, layer)
    return symbol


def draw_as(layer: QgsVectorLayer, *parts: QgsSymbolLayer) -> None:
    """Gives all of a layer's polygons one symbol, bottom part first."""
    layer.setRenderer(QgsSingleSymbolRenderer(area(*parts)))


def marker(shape: str, size: float, fill: str, edge: str = WHITE, edge_width: float = 0.3) -> QgsMarkerSymbol:
    """A point's symbol, by one of QGIS's shape names."""
    sizes = {"size": str(size), "outline_width": str(edge_width)}
    return QgsMarkerSymbol.createSimple({"name": shape, "color": fill, "outline_color": edge, **sizes})


def ring(name: str, size: float) -> QgsMarkerSymbol:
    """A hollow circle, edged in white so that it shows on any ground."""
    symbol = marker("circle", size, "transparent", WHITE, 1.7)
    colored = marker("circle", size, "transparent", name, 0.9)
    symbol.appendSymbolLayer(colored.symbolLayer(0).clone())
    return symbol


def renderer(rules: Sequence[LegendEntry], overlay: LegendEntry | None = None) -> QgsRuleBasedRenderer:
    """Earlier rules are drawn on top. An `overlay` is drawn over them all, but listed last."""
    # Only clones are handed over. QGIS can delete a rule without telling Python, and the wrapper of one that
    # Python made would then write to freed memory.
    root = QgsRuleBasedRenderer.Rule(None).clone()
    for index, rule in enumerate([*rules, *filter(None, [overlay])]):
        for layer in rule.symbol.symbolLayers():
            layer.setRenderingPass(len(rules) if rule is overlay else len(rules) - 1 - index)
        root.appendChild(
            QgsRuleBasedRenderer.Rule(rule.symbol, 0, int(rule.max_scale), rule.condition, rule.title).clone()
        )
    return QgsRuleBasedRenderer(root)


def ramp_renderer(
    layer: QgsRasterLayer, items: list[QgsColorRampShader.ColorRampItem], ramp_type: QgsColorRampShader.Type
) -> QgsSingleBandPseudoColorRenderer:
    """Colors a raster's first band by its values."""
    ramp = QgsColorRampShader(0, 100)
    ramp.setColorRampType(ramp_type)
    ramp.setColorRampItemList(items)
    shader = QgsRasterShader()
    shader.setRasterShaderFunction(ramp)
    return QgsSingleBandPseudoColorRenderer(layer.dataProvider(), 1, shader)


def point_label(
    name: str, size: float, priority: int, bold: bool = False, gap: float = 1.6
) -> QgsPalLayerSettings:
    """Text beside a point, `gap` away from it. `priority` runs from 0 to 10."""
    settings = _label(name, size, priority, bold)
    settings.placement = QgsPalLayerSettings.Placement.OrderedPositionsAroundPoint
    settings.dist = gap
    return settings


def outline_label(
    name: str, size: float, priority: int, bold: bool = False, repeat: float = 0
) -> QgsPalLayerSettings:
    """Text that follows a polygon's edge, once or every `repeat` millimeters."""
    settings = _label(name, size, priority, bold)
    settings.placement = QgsPalLayerSettings.Placement.PerimeterCurved
    settings.maxCurvedCharAngleIn, settings.maxCurvedCharAngleOut = 22, -22
    sides = QgsLabeling.LinePlacementFlag.AboveLine | QgsLabeling.LinePlacementFlag.BelowLine
    settings.lineSettings().setPlacementFlags(sides)
    settings.dist, settings.repeatDistance = 0.4, repeat
    return settings


def plate_label(ink: str, plate: str, gap: float) -> QgsPalLayerSettings:
    """Bold text on a colored plate, with a line to its point. No other label may cover that point's symbol."""
    settings = avoided(point_label(ink, 8.5, 10, bold=True, gap=gap), weight=2)
    text = settings.format()
    text.buffer().setEnabled(False)
    text.background().setEnabled(True)
    text.background().setFillColor(color(plate))
    text.background().setStrokeColor(color(WHITE))
    text.background().setStrokeWidth(0.3)
    text.background().setSize(QSizeF(1.3, 0.7))
    text.background().setRadii(QSizeF(0.9, 0.9))
    settings.setFormat(text)
    settings.setCallout(leader(plate, 0.6, short_by=gap - 2.5))
    settings.zIndex = 10
    return settings


def leader(name: str, width: float, short_by: float = 0.0) -> QgsSimpleLineCallout:
    """A line from a label to its feature, which stops `short_by` millimeters before it."""
    callout = QgsSimpleLineCallout()
    callout.setEnabled(True)
    callout.setLineSymbol(line(stroke(name, width)))
    callout.setOffsetFromAnchor(short_by)
    return callout


def avoided(settings: QgsPalLayerSettings, weight: float = 1.4) -> QgsPalLayerSettings:
    """Other labels keep off the features that these labels name, the more strictly as `weight` nears 2."""
    settings.obstacleSettings().setIsObstacle(True)
    settings.obstacleSettings().setFactor(weight)
    return settings


def labeling(*rules: Labels) -> QgsRuleBasedLabeling:
    """A layer's labels."""
    root = QgsRuleBasedLabeling.Rule(None).clone()
    for settings, condition, max_scale in rules:
        root.appendChild(QgsRuleBasedLabeling.Rule(settings, 0, int(max_scale), condition).clone())
    return QgsRuleBasedLabeling(root)


def whole_labels(engine: QgsLabelingEngineSettings) -> QgsLabelingEngineSettings:
    """The same settings, but with no label running off the map's edge, and quicker to place along a contour."""
    engine = QgsLabelingEngineSettings(engine)
    engine.setFlag(QgsLabelingEngineSettings.Flag.UsePartialCandidates, False)
    engine.setMaximumLineCandidatesPerCm(0.7)
    return engine


def _label(name: str, size: float, priority: int, bold: bool) -> QgsPalLayerSettings:
    font = QFont()
    font.setBold(bold)
    text = QgsTextFormat()
    text.setFont(font)
    text.setSize(size)
    text.setColor(color(name))
    halo = text.buffer()
    halo.setEnabled(True)
    halo.setSize(0.7)
    halo.setColor(color(WHITE))
    halo.setOpacity(0.85)
    settings = QgsPalLayerSettings()
    settings.fieldName = "label"
    settings.priority = priority
    settings.setFormat(text)
    settings.obstacleSettings().setIsObstacle(False)
    return settings
