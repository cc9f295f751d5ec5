"""Short ways to build symbols and labels. Sizes are millimeters, fonts points."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from qgis.core import (
    QgsFillSymbol,
    QgsLabeling,
    QgsLinePatternFillSymbolLayer,
    QgsMarkerLineSymbolLayer,
    QgsMarkerSymbol,
    QgsPalLayerSettings,
    QgsRuleBasedLabeling,
    QgsRuleBasedRenderer,
    QgsSimpleFillSymbolLayer,
    QgsSimpleLineSymbolLayer,
    QgsSymbol,
    QgsSymbolLayer,
    QgsTextFormat,
)
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtGui import QColor, QFont

from ...core.formats.gis.colors import WHITE

SOLID: tuple[float, ...] = ()
DASHED = (3.0, 1.5)
DOTTED = (0.5, 1.1)
DASH_DOT = (4.5, 1.2, 0.7, 1.2)


class Rule(NamedTuple):
    """One legend entry. With `max_scale` it is drawn only at 1:`max_scale` and closer."""

    title: str
    condition: str
    symbol: QgsSymbol
    max_scale: float = 0


def color(name: str, opacity: float = 1.0) -> QColor:
    result = QColor(name)
    result.setAlphaF(opacity)
    return result


def stroke(
    name: str, width: float, dashes: tuple[float, ...] = SOLID, opacity: float = 1.0
) -> QgsSymbolLayer:
    line = QgsSimpleLineSymbolLayer(color(name, opacity), width)
    line.setPenJoinStyle(Qt.PenJoinStyle.RoundJoin)
    line.setPenCapStyle(Qt.PenCapStyle.FlatCap)
    if dashes:
        line.setUseCustomDashPattern(True)
        line.setCustomDashVector(list(dashes))
    return line


def tint(name: str, opacity: float = 1.0) -> QgsSymbolLayer:
    fill = QgsSimpleFillSymbolLayer(color(name, opacity))
    fill.setStrokeStyle(Qt.PenStyle.NoPen)
    return fill


def hatch(name: str, angle_deg: float, spacing: float = 1.4) -> QgsSymbolLayer:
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


def marker(shape: str, size: float, fill: str, edge: str = WHITE, edge_width: float = 0.3) -> QgsMarkerSymbol:
    sizes = {"size": str(size), "outline_width": str(edge_width)}
    return QgsMarkerSymbol.createSimple({"name": shape, "color": fill, "outline_color": edge, **sizes})


def renderer(rules: Sequence[Rule], overlay: Rule | None = None) -> QgsRuleBasedRenderer:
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


def point_label(
    name: str, size: float, priority: int, bold: bool = False, gap: float = 1.6
) -> QgsPalLayerSettings:
    settings = _label(name, size, priority, bold)
    settings.placement = QgsPalLayerSettings.Placement.OrderedPositionsAroundPoint
    settings.dist = gap
    return settings


def outline_label(name: str, size: float, priority: int, bold: bool = False) -> QgsPalLayerSettings:
    """Text that follows a polygon's edge."""
    settings = _label(name, size, priority, bold)
    settings.placement = QgsPalLayerSettings.Placement.PerimeterCurved
    settings.maxCurvedCharAngleIn, settings.maxCurvedCharAngleOut = 22, -22
    line = settings.lineSettings()
    line.setPlacementFlags(QgsLabeling.LinePlacementFlag.AboveLine | QgsLabeling.LinePlacementFlag.BelowLine)
    settings.setLineSettings(line)
    settings.dist = 0.4
    return settings


def avoided(settings: QgsPalLayerSettings) -> QgsPalLayerSettings:
    """Other labels keep off the features that these labels name."""
    obstacles = settings.obstacleSettings()
    obstacles.setIsObstacle(True)
    obstacles.setFactor(1.4)
    settings.setObstacleSettings(obstacles)
    return settings


def labeling(rules: Iterable[tuple[str, QgsPalLayerSettings, float]]) -> QgsRuleBasedLabeling:
    """From conditions, each with its labels and the widest scale that shows them (0 for any)."""
    root = QgsRuleBasedLabeling.Rule(None).clone()
    for condition, settings, max_scale in rules:
        root.appendChild(QgsRuleBasedLabeling.Rule(settings, 0, max_scale, condition).clone())
    return QgsRuleBasedLabeling(root)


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
    text.setBuffer(halo)
    settings = QgsPalLayerSettings()
    settings.fieldName = "label"
    settings.priority = priority
    settings.setFormat(text)
    obstacles = settings.obstacleSettings()
    obstacles.setIsObstacle(False)
    settings.setObstacleSettings(obstacles)
    return settings
