"""How the backdrop is drawn: pale and warm, so that every strong color on the map belongs to the study."""

from __future__ import annotations

from collections.abc import Callable

from qgis.core import (
    QgsBilinearRasterResampler,
    QgsColorRampShader,
    QgsInvertedPolygonRenderer,
    QgsMapLayer,
    QgsPalLayerSettings,
    QgsProperty,
    QgsRasterLayer,
    QgsSingleSymbolRenderer,
    QgsVectorLayer,
)

from ...core.formats.gis.colors import WHITE
from ...core.formats.gis.relief import FLAT
from .symbols import (
    Labels,
    LegendEntry,
    area,
    color,
    draw_as,
    labeling,
    line,
    marker,
    point_label,
    ramp_renderer,
    renderer,
    stroke,
    tint,
)

SEA = "#d3e3ee"
_LAND, _FOREIGN_LAND = "#f7f5ee", "#ebe8e0"
_STATE_LINE, _COUNTY_LINE, _ROAD, _SHADOW = "#a09c92", "#c3bccb", "#dcc39a", "#4f5348"
# Largest first: the least population, the legend's words, the dot's size in millimeters, the name's in points.
_TOWN_SIZES = (
    (250_000, "250,000 people or more", 1.6, 9.5),
    (50_000, "50,000 to 250,000", 1.3, 8),
    (5_000, "5,000 to 50,000", 1.05, 7.25),
    (0, "Under 5,000", 0.85, 6.75),
)
RELIEF_WIDEST_SCALE = 4_000_000
_COUNTIES_WIDEST_SCALE = 4_000_000
# The roads run straight from junction to junction, which would mislead on a closer map.
_ROADS_WIDEST_SCALE, _ROADS_CLOSEST_SCALE = 5_000_000, 150_000


def _towns(layer: QgsVectorLayer) -> None:
    """Each town carries the widest scale at which there is room for it. Larger towns are named first."""
    entries, labels, most = [], [], 10**9
    for least, words, dot, points in _TOWN_SIZES:
        shown = f"max_scale > @map_scale AND population >= {least} AND population < {most}"
        ink = "#57534b" if least >= 50_000 else "#77736a"
        entries.append(LegendEntry(words, shown, marker("circle", dot, WHITE, ink, 0.2)))
        label = point_label(ink, points, 1, gap=dot / 2 + 0.4)
        by_size = QgsProperty.fromExpression("log10(population + 1) - 1")
        label.dataDefinedProperties().setProperty(QgsPalLayerSettings.Property.Priority, by_size)
        labels.append(Labels(label, shown))
        most = least
    layer.setRenderer(renderer(entries))
    layer.setLabeling(labeling(*labels))


def _roads(layer: QgsVectorLayer) -> None:
    layer.setRenderer(QgsSingleSymbolRenderer(line(stroke(_ROAD, 0.25))))
    _show_between(layer, _ROADS_WIDEST_SCALE, _ROADS_CLOSEST_SCALE)


def _counties(layer: QgsVectorLayer) -> None:
    layer.setRenderer(QgsSingleSymbolRenderer(line(stroke(_COUNTY_LINE, 0.18))))
    _show_between(layer, _COUNTIES_WIDEST_SCALE)


def _relief(layer: QgsRasterLayer) -> None:
    """Shadows and lights are translucent, so the land keeps its color and no blending mode is needed."""
    stops = (
        (0, color(_SHADOW, 0.55)),
        (FLAT, color(_SHADOW, 0)),
        (FLAT + 1, color(WHITE, 0)),
        (FLAT * 1.4, color(WHITE, 0.75)),
    )
    items = [QgsColorRampShader.ColorRampItem(value, shade) for value, shade in stops]
    layer.setRenderer(ramp_renderer(layer, items, QgsColorRampShader.Type.Interpolated))
    layer.resampleFilter().setZoomedInResampler(QgsBilinearRasterResampler())
    layer.resampleFilter().setZoomedOutResampler(QgsBilinearRasterResampler())
    layer.resampleFilter().setMaxOversampling(1)
    _show_between(layer, RELIEF_WIDEST_SCALE)


def _sea(layer: QgsVectorLayer) -> None:
    """Everything outside the layer's polygons, in any projection."""
    layer.setRenderer(QgsInvertedPolygonRenderer(QgsSingleSymbolRenderer(area(tint(SEA)))))


def _show_between(layer: QgsMapLayer, widest_scale: float, closest_scale: float = 0) -> None:
    layer.setScaleBasedVisibility(True)
    layer.setMinimumScale(widest_scale)
    layer.setMaximumScale(closest_scale)


BACKDROP_STYLES: dict[str, Callable[[QgsMapLayer], None]] = {
    "towns": _towns,
    "roads": _roads,
    "counties": _counties,
    "lakes": lambda layer: draw_as(layer, tint(SEA), stroke(SEA, 0.2)),
    "relief": _relief,
    "states": lambda layer: draw_as(layer, tint(_LAND), stroke(_STATE_LINE, 0.25)),
    "countries": lambda layer: draw_as(layer, tint(_FOREIGN_LAND), stroke(_FOREIGN_LAND, 0.2)),
    "sea": _sea,
}
