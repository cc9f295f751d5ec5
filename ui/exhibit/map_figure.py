"""A map with its graticule, scale bar, north arrow and legend."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsGeometryGeneratorSymbolLayer,
    QgsLayerTreeLayer,
    QgsLayoutItemLegend,
    QgsLayoutItemMap,
    QgsLayoutItemMapGrid,
    QgsLayoutItemMapOverview,
    QgsLayoutItemPicture,
    QgsLayoutItemScaleBar,
    QgsLayoutMeasurement,
    QgsLayoutSize,
    QgsLegendRenderer,
    QgsLegendStyle,
    QgsLineSymbol,
    QgsMapLayerLegendUtils,
    QgsMapLayerStyle,
    QgsMarkerSymbol,
    QgsRectangle,
    QgsRuleBasedRenderer,
    QgsUnitTypes,
    QgsVectorLayer,
)
from qgis.PyQt.QtCore import QRectF
from qgis.PyQt.QtGui import QColor

from ..map.backdrop_styles import SEA
from ..map.layers import nad83
from ..map.symbols import area, marker, stroke
from .document import Document
from .drawings import north_arrow
from .typography import INK, TextStyle

# Room for the graticule's figures, to the left of a map and below it.
GUTTER = 4.5
_LEGEND_ROW, _LEGEND_MARKER = 4.4, 3.4
_GRATICULE_SECONDS = (1, 2, 5, 10, 15, 30, *(60 * minutes for minutes in (1, 2, 5, 10, 15, 30, 60, 120, 300)))
_SEGMENTS_KM = (0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2, 5, 10, 20, 25, 50, 100, 200)
_KM_PER_SECOND = 0.031
_SMALL = TextStyle(7)


class MapContent(NamedTuple):
    """What a map shows: its layers, top first, and points that must be on it, in km in the plane of `crs`."""

    crs: QgsCoordinateReferenceSystem
    points_km: np.ndarray
    layers: Sequence[QgsVectorLayer]


def add_map(document: Document, view: MapContent, rect: QRectF, name: str) -> QgsLayoutItemMap:
    """A map with its graticule, scale bar and north arrow. `rect` includes the gutters."""
    frame = rect.adjusted(GUTTER, 0, 0, -GUTTER)
    item = _map_item(document, view, frame, name)
    width_km = item.extent().width() / 1000
    _add_graticule(item, width_km)
    item.addLabelBlockingItem(_add_scale_bar(document, item, frame, width_km))
    arrow = document.picture(
        north_arrow(), QRectF(frame.right() - 12, frame.top() + 2, 10, 10), "North arrow"
    )
    item.addLabelBlockingItem(arrow)
    arrow.setLinkedMap(item)
    arrow.setNorthMode(QgsLayoutItemPicture.NorthMode.TrueNorth)
    return item


def add_locator(document: Document, view: MapContent, rect: QRectF, close_up: QgsLayoutItemMap) -> None:
    """A small map without labels, on which the close-up's edge is drawn."""
    item = _map_item(document, view, rect, f"{close_up.id()}, locator")
    item.setKeepLayerStyles(True)
    item.setLayerStyleOverrides({layer.id(): _unlabeled_style(layer) for layer in view.layers})
    edge = QgsLayoutItemMapOverview("Close-up", item)
    edge.setLinkedMap(close_up)
    edge.setFrameSymbol(area(stroke(INK, 0.3)))
    item.overviews().addOverview(edge)


def legend_height(layers: Sequence[QgsVectorLayer], columns: int) -> float:
    """The height in millimeters of a legend of these layers."""
    entries = sum(len(layer.renderer().legendSymbolItems()) for layer in layers)
    spare_rows = 1 if columns > 1 else 0  # QGIS does not always fill its columns evenly
    return (math.ceil(entries / columns) + spare_rows) * _LEGEND_ROW + 3.5


def add_legend(
    document: Document, item: QgsLayoutItemMap, layers: Sequence[QgsVectorLayer], rect: QRectF, columns: int
) -> None:
    """A map's legend, in columns."""
    legend = QgsLayoutItemLegend(document.layout)
    legend.setId(f"{item.id()}, legend")
    legend.setAutoUpdateModel(False)
    root = legend.model().rootGroup()
    root.removeAllChildren()
    for layer in layers:
        node = root.addLayer(layer)
        if isinstance(layer.renderer(), QgsRuleBasedRenderer):  # its entries name themselves
            QgsLegendRenderer.setNodeLegendStyle(node, QgsLegendStyle.Style.Hidden)
        _mend_legend_symbols(node)
        legend.model().refreshLayerLegend(node)
    legend.setLinkedMap(item)
    legend.setTitle("")
    legend.setColumnCount(columns)
    legend.setSplitLayer(True)
    legend.setColumnSpace(12)
    legend.setBoxSpace(0.5)
    legend.setSymbolWidth(8)
    legend.setSymbolHeight(2.8)
    legend.setMaximumSymbolSize(_LEGEND_MARKER)
    legend.setBackgroundEnabled(False)
    for part in (QgsLegendStyle.Style.Hidden, QgsLegendStyle.Style.Subgroup):
        legend.rstyle(part).setMargin(0)
    legend.rstyle(QgsLegendStyle.Style.Symbol).setMargin(QgsLegendStyle.Side.Top, 1.1)
    words = legend.rstyle(QgsLegendStyle.Style.SymbolLabel)
    if hasattr(words, "setTextFormat"):
        words.setTextFormat(_SMALL.text_format())
    else:
        words.setFont(_SMALL.font())
    document.place(legend, rect)


def _mend_legend_symbols(node: QgsLayerTreeLayer) -> None:
    """A marker that draws a line would be blank in a legend, and a large ring would shrink to a blot."""
    for index, entry in enumerate(node.layer().renderer().legendSymbolItems()):
        symbol = entry.symbol()
        if isinstance(symbol, QgsMarkerSymbol) and isinstance(
            symbol.symbolLayer(0), QgsGeometryGeneratorSymbolLayer
        ):
            QgsMapLayerLegendUtils.setLegendNodeCustomSymbol(node, index, symbol.symbolLayer(0).subSymbol())
        elif isinstance(symbol, QgsMarkerSymbol) and symbol.size() > 2 * _LEGEND_MARKER:
            edge = symbol.symbolLayer(symbol.symbolLayerCount() - 1).strokeColor().name()
            small = marker("circle", _LEGEND_MARKER - 0.4, "transparent", edge, 0.6)
            QgsMapLayerLegendUtils.setLegendNodeCustomSymbol(node, index, small)


def _map_item(document: Document, view: MapContent, frame: QRectF, name: str) -> QgsLayoutItemMap:
    item = QgsLayoutItemMap(document.layout)
    item.setId(name)
    item.setCrs(view.crs)
    item.setLayers(list(view.layers))
    item.setKeepLayerSet(True)
    item.setDrawAnnotations(False)
    item.setBackgroundColor(QColor(SEA))
    item.setFrameEnabled(True)
    item.setFrameStrokeWidth(QgsLayoutMeasurement(0.2))
    item.setLabelMargin(QgsLayoutMeasurement(1))
    document.place(item, frame)
    extent = QgsRectangle(*(1000 * view.points_km.min(axis=0)), *(1000 * view.points_km.max(axis=0)))
    extent.scale(1.12)
    item.zoomToExtent(extent)
    return item


def _add_graticule(item: QgsLayoutItemMap, width_km: float) -> None:
    grid = QgsLayoutItemMapGrid("Graticule", item)
    grid.setCrs(nad83())
    height_km = item.extent().height() / 1000
    least = min(width_km, height_km) / _KM_PER_SECOND / 5
    seconds = next((each for each in _GRATICULE_SECONDS if each >= least), _GRATICULE_SECONDS[-1])
    grid.setIntervalX(seconds / 3600)
    grid.setIntervalY(seconds / 3600)
    grid.setLineSymbol(QgsLineSymbol.createSimple({"color": "#a9b1bb", "width": "0.12"}))
    grid.setAnnotationEnabled(True)
    formats = QgsLayoutItemMapGrid.AnnotationFormat
    grid.setAnnotationFormat(formats.DegreeMinuteSecondPadded if seconds < 60 else formats.DegreeMinutePadded)
    grid.setAnnotationPrecision(0)
    grid.setAnnotationTextFormat(TextStyle(6.5).text_format())
    grid.setAnnotationFrameDistance(1)
    side, display = QgsLayoutItemMapGrid.BorderSide, QgsLayoutItemMapGrid.DisplayMode
    grid.setAnnotationDisplay(display.LatitudeOnly, side.Left)
    grid.setAnnotationDisplay(display.LongitudeOnly, side.Bottom)
    grid.setAnnotationDisplay(display.HideAll, side.Right)
    grid.setAnnotationDisplay(display.HideAll, side.Top)
    grid.setAnnotationDirection(QgsLayoutItemMapGrid.AnnotationDirection.Vertical, side.Left)
    item.grids().addGrid(grid)
    item.updateBoundingRect()


def _add_scale_bar(
    document: Document, item: QgsLayoutItemMap, frame: QRectF, width_km: float
) -> QgsLayoutItemScaleBar:
    bar = QgsLayoutItemScaleBar(document.layout)
    bar.setId(f"{item.id()}, scale")
    bar.setLinkedMap(item)
    bar.setStyle("Single Box")
    segment_km = max((km for km in _SEGMENTS_KM if km <= width_km / 6), default=_SEGMENTS_KM[0])
    units, in_km = QgsUnitTypes.DistanceUnit, segment_km >= 0.5
    bar.setUnits(units.DistanceKilometers if in_km else units.DistanceMeters)
    bar.setUnitLabel("km" if in_km else "m")
    bar.setNumberOfSegments(2)
    bar.setNumberOfSegmentsLeft(0)
    bar.setUnitsPerSegment(segment_km if in_km else 1000 * segment_km)
    bar.setTextFormat(_SMALL.text_format())
    bar.setHeight(1.2)
    bar.setLabelBarSpace(0.8)
    bar.setBoxContentSpace(1.2)
    bar.setLineSymbol(QgsLineSymbol.createSimple({"color": INK, "width": "0.15"}))
    bar.setBackgroundEnabled(True)
    document.layout.addLayoutItem(bar)
    bar.attemptResize(QgsLayoutSize(1, 1))
    bar.resizeToMinimumWidth()
    size = bar.rect()
    document.place(
        bar, QRectF(frame.left() + 2, frame.bottom() - size.height() - 2, size.width(), size.height())
    )
    return bar


def _unlabeled_style(layer: QgsVectorLayer) -> str:
    was_labeled = layer.labelsEnabled()
    layer.setLabelsEnabled(False)
    style = QgsMapLayerStyle()
    style.readFromLayer(layer)
    layer.setLabelsEnabled(was_labeled)
    return str(style.xmlData())
