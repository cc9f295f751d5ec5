"""The layers of the exhibit's maps: the study, the points of a field check, and a cut of the backdrop."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from qgis.core import QgsGeometry, QgsPalLayerSettings, QgsRenderContext, QgsVectorLayer

from ...core.contours.contour import Contour
from ...core.formats.gis.backdrop import backdrop_around
from ...core.formats.gis.colors import INK, WHITE
from ...core.formats.gis.feature_model import LABEL, POINT, Feature
from ...core.formats.gis.gis_geometry import point_wkb
from ...core.study.findings import Overlap, Verdict
from ...core.study.study import Study
from ..map import backdrop
from ..map.layers import add_features, empty_layer, styled_layers
from ..map.symbols import Labels, LegendEntry, labeling, marker, point_label, renderer

STATE_LINES = "State line"
_CLOSEST_STATE_NAMES = 800_000


def study_layers(study: Study, pair: Overlap | None = None) -> list[QgsVectorLayer]:
    """The study as the map shows it, or one pair of contours alone."""
    if pair is not None:
        licensed = [c for c in study.licensed_contours if c.field_dbu == pair.own_contour.field_dbu]
        study = replace(study, contours=(pair.own_contour,), licensed_contours=tuple(licensed))
    layers = styled_layers(study, findings=None if pair is None else [pair])
    for layer in layers:
        if layer.opacity() < 1:
            _fade_symbols(layer)
    return layers


def backdrop_layers(lat: float, lon: float, radius_km: float) -> list[QgsVectorLayer]:
    """Top first, cut to the surroundings so that the project stays small. The sea is the map's own background."""
    layers = backdrop.backdrop_layers(backdrop_around(lat, lon, radius_km), relief_path="")
    if "states" in layers:
        _name_states(layers["states"])
    return list(layers.values())


def check_points_layer(contour: Contour, azimuths_deg: Sequence[int], worst_deg: int) -> QgsVectorLayer:
    """The table's points on the protected contour, with the ends and the strongest named by azimuth."""
    named = (azimuths_deg[0], worst_deg, azimuths_deg[-1])
    layer = empty_layer("findings", "Points checked", POINT, LABEL)
    for azimuth_deg in azimuths_deg:
        lon, lat = contour.lonlat[azimuth_deg]
        add_features(
            layer, [Feature(point_wkb(lat, lon), (f"{azimuth_deg}°" if azimuth_deg in named else "",))]
        )
    strongest = f"\"label\" = '{worst_deg}°'"
    rules = [
        LegendEntry("Strongest field", strongest, marker("circle", 2.0, INK)),
        LegendEntry("Point in the table", "ELSE", marker("circle", 1.0, WHITE, INK, 0.2)),
    ]
    layer.setRenderer(renderer(rules))
    layer.setLabeling(labeling(Labels(point_label(INK, 7.5, 10, gap=1.4))))
    return layer


def _fade_symbols(layer: QgsVectorLayer) -> None:
    """A layer that fades as a whole prints as a bitmap. Faded symbols would pile up, so no two may overlap."""
    for symbol in layer.renderer().symbols(QgsRenderContext()):
        symbol.setOpacity(layer.opacity())
    layer.setOpacity(1)
    covered: dict[str, QgsGeometry] = {}
    for feature in sorted(layer.getFeatures(), key=lambda each: -Verdict(each["verdict"]).severity):
        shape, before = feature.geometry(), covered.get(feature["kind"])
        covered[feature["kind"]] = shape if before is None else before.combine(shape)
        if before is not None and not (rest := shape.difference(before)).isNull():
            rest.convertToMultiType()
            layer.dataProvider().changeGeometryValues({feature.id(): rest})


def _name_states(layer: QgsVectorLayer) -> None:
    name = point_label("#a8a398", 12, 1, bold=True)
    name.placement = QgsPalLayerSettings.Placement.Horizontal
    name.fitInPolygonOnly = True
    name.scaleVisibility, name.maximumScale = True, _CLOSEST_STATE_NAMES
    layer.setLabeling(labeling(Labels(name)))
    layer.setName(STATE_LINES)
