"""The layers of the exhibit's maps: the study, and the points of a field check."""

from __future__ import annotations

from collections.abc import Sequence

from qgis.core import QgsGeometry, QgsRenderContext, QgsVectorLayer

from ...core.contours.contour import Contour
from ...core.formats.gis.colors import INK, WHITE
from ...core.formats.gis.feature_model import LABEL, POINT, Feature
from ...core.formats.gis.gis_geometry import point_wkb
from ...core.study.findings import Finding, Verdict
from ...core.study.study import Study
from ..map.layers import (
    COMMUNITY_TITLE,
    STUDY_TITLES,
    add_features,
    community_table,
    drop_unused_rules,
    empty_layer,
    finding_tables,
    overview_tables,
    table_layer,
)
from ..map.symbols import Labels, LegendEntry, labeling, marker, point_label, renderer
from .steps import Steps, aside


def study_layers(
    study: Study, finding: Finding | None, interference_only: bool
) -> Steps[list[QgsVectorLayer]]:
    """The study as the map shows it, or one finding alone as in `finding_tables`."""
    tables = yield from aside(
        lambda: (
            overview_tables(study) if finding is None else finding_tables(study, finding, interference_only)
        )
    )
    kinds = [kind for kind in STUDY_TITLES if tables[kind].features]
    titled = {STUDY_TITLES[kind]: tables[kind] for kind in kinds}
    if finding is None and (community := community_table(study)):
        titled[COMMUNITY_TITLE] = community
    layers = []
    for title, table in titled.items():
        layers.append(layer := table_layer(table, title))
        drop_unused_rules(layer)
        yield None
        if layer.opacity() < 1:
            yield from _fade_symbols(layer)
    return layers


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


def _fade_symbols(layer: QgsVectorLayer) -> Steps[None]:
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
        yield None
