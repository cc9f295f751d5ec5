"""Features as styled memory layers."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsFeature,
    QgsFeatureRequest,
    QgsGeometry,
    QgsMapLayer,
    QgsRectangle,
    QgsRuleBasedRenderer,
    QgsVectorLayer,
)
from shapely import wkb as shapely_wkb

from ...core.contours.contour import Contour
from ...core.formats.gis.conflicts import conflicts_table
from ...core.formats.gis.feature_model import LABEL, POLYGON, Attribute, Feature, FeatureTable
from ...core.formats.gis.features import (
    drawn_findings,
    is_conflict,
    prominent_findings,
    study_features,
)
from ...core.formats.gis.gis_geometry import area_wkb, circle_lonlat
from ...core.geography.geometry import polygons
from ...core.study.details import Drawing, Role
from ...core.study.findings import Finding, Overlap, Separation, Verdict, worst
from ..support.compat import make_field
from .seam import hide_seam
from .styles import apply_style

if TYPE_CHECKING:
    from ...core.study.study import Study

NAD83 = "EPSG:4269"
# The layers that draw a study, top first.
STUDY_TITLES = {
    "sites": "Sites",
    "conflicts": "Conflicts",
    "contours": "Contours",
    "overlaps": "Overlap",
    "showings": "Showings",
    "separations": "Required separation",
    "ranges": "Contour range",
}
COMMUNITY_TITLE = "Community of license"
EARLIER_STYLE = "Before the upgrade"
_MARGIN = 1.15
_DWARFING_AREAS = 3
# A failure stands whatever the ranges hold.
_MOST_BANDED = {Verdict.FAIL: 0, Verdict.REVIEW: 3, Verdict.PASS: 1}


def styled_layers(
    study: Study, everything: bool = False, findings: Sequence[Finding] | None = None
) -> list[QgsMapLayer]:
    """New layers in no project, top first. Empty layers, and legend entries that draw nothing, are left out."""
    asked = study.findings if everything and findings is None else findings
    tables = overview_tables(study) if asked is None else map_tables(study, asked, banded=asked)
    layers = [
        table_layer(tables[kind], title) for kind, title in STUDY_TITLES.items() if tables[kind].features
    ]
    for layer in layers:
        drop_unused_rules(layer)
    if findings is None and (community := community_table(study)):
        layers.append(table_layer(community, COMMUNITY_TITLE))
    return layers


def map_tables(
    study: Study, findings: Sequence[Finding], banded: Sequence[Finding]
) -> dict[str, FeatureTable]:
    """The features of each of `STUDY_TITLES` for these findings, with the ranges of those that are `banded`."""
    exported = [kind for kind in STUDY_TITLES if kind not in ("conflicts", "ranges")]
    return {
        **study_features(study, findings=findings, names=exported),
        **study_features(study, findings=banded, names=["ranges"]),
        "conflicts": conflicts_table(study.proposal, findings),
    }


def finding_tables(
    study: Study, finding: Finding, interference_only: bool, with_protected: bool = False
) -> dict[str, FeatureTable]:
    """The `map_tables` of one finding alone, with only the proposal's contour that bears on it.

    With `interference_only`, an area of interference stands in for the overlap that it lies in. `with_protected`
    keeps the proposal's protected contour in any case.
    """
    compared = finding.own_contour if isinstance(finding, Overlap) else study.contours[0]
    own = {(c.field_dbu, c.curve): c for c in (study.contours[0] if with_protected else compared, compared)}
    licensed = (c for c in study.licensed_contours if (c.field_dbu, c.curve) in own)
    study = replace(study, contours=tuple(own.values()), licensed_contours=tuple(licensed))
    tables = map_tables(study, [finding], banded=[finding])
    if interference_only and interference_rings(finding) and not isinstance(finding, Separation):
        # The area is the whole subject: a ring would name it twice, and the overlap around it would tint the map.
        tables.update({kind: replace(tables[kind], features=()) for kind in ("conflicts", "overlaps")})
    return tables


def bare_tables(study: Study) -> dict[str, FeatureTable]:
    """The `map_tables` of the proposal's site and protected contour alone, with a mark on its worst failure."""
    failures = [finding for finding in study.findings if finding.verdict is Verdict.FAIL]
    study = replace(study, contours=study.contours[:1], licensed_contours=study.licensed_contours[:1])
    return {**map_tables(study, [], banded=[]), "conflicts": conflicts_table(study.proposal, failures[:1])}


def overview_tables(study: Study) -> dict[str, FeatureTable]:
    """The `map_tables` of the conflicts and near misses."""
    findings = drawn_findings(study)
    return map_tables(study, findings, banded=_deciding(findings))


def _deciding(findings: Sequence[Finding]) -> Sequence[Finding]:
    """The few findings whose ranges bear most on the verdict. Bands are wide, so a map can hold only a few."""
    verdict = worst(finding.verdict for finding in findings)
    open_ended = [o for o in findings if isinstance(o, Overlap) and o.estimate and o.verdict is verdict]
    return open_ended[: _MOST_BANDED[verdict]]


def community_table(study: Study) -> FeatureTable | None:
    """The community of license as a layer's features, or None where the study has none."""
    community = study.inputs.community
    if community is None or not (wkb := area_wkb(community.wkb)):
        return None
    return FeatureTable("community", POLYGON, LABEL, (Feature(wkb, (community.name,)),))


def table_layer(table: FeatureTable, title: str) -> QgsVectorLayer:
    """A table's features as a new styled layer, in no project."""
    layer = empty_layer(table.name, title, table.geometry, table.fields)
    add_features(layer, table.features)
    hide_seam(layer)
    return layer


def empty_layer(kind: str, title: str, geometry: str, fields: Sequence[Attribute]) -> QgsVectorLayer:
    """A read-only memory layer in NAD83, styled for its kind. A spatial index would cost more than it saves."""
    layer = QgsVectorLayer(f"{geometry}?crs={NAD83}", title, "memory")
    _set_fields(layer, fields)
    # Its features are drawn afresh from the study, so closing the project loses nothing.
    layer.setCustomProperty("skipMemoryLayersCheck", 1)
    layer.setReadOnly(True)
    apply_style(layer, kind)
    return layer


def upgrade_layer(layer: QgsVectorLayer, kind: str, fields: Sequence[Attribute]) -> None:
    """Gives an earlier release's memory layer today's fields and style.

    Its old style would not draw all that is new, but may be the user's own work, so it stays in the Styles menu.
    """
    layer.styleManager().addStyleFromLayer(EARLIER_STYLE)
    layer.dataProvider().deleteAttributes(layer.dataProvider().attributeIndexes())
    _set_fields(layer, fields)
    apply_style(layer, kind)


def _set_fields(layer: QgsVectorLayer, fields: Sequence[Attribute]) -> None:
    layer.dataProvider().addAttributes([make_field(field.name, field.type) for field in fields])
    layer.updateFields()
    for index, field in enumerate(fields):
        layer.setFieldAlias(index, field.alias)


def add_features(layer: QgsVectorLayer, features: Iterable[Feature]) -> None:
    """Adds features to a layer, even a read-only one."""
    layer.dataProvider().addFeatures([qgis_feature(feature) for feature in features])
    layer.updateExtents()


def qgis_feature(feature: Feature) -> QgsFeature:
    """A feature as QGIS holds it."""
    result = QgsFeature()
    result.setGeometry(qgis_geometry(feature.wkb))
    result.setAttributes(list(feature.values))
    return result


def qgis_geometry(wkb: bytes) -> QgsGeometry:
    """WKB as QGIS holds it."""
    geometry = QgsGeometry()
    geometry.fromWkb(wkb)
    return geometry


def nad83() -> QgsCoordinateReferenceSystem:
    """The CRS of every layer of ours."""
    return QgsCoordinateReferenceSystem(NAD83)


def study_extent(study: Study, finding: Finding | None = None, spans_180: bool = False) -> QgsRectangle:
    """In NAD83: what a finding compares, or else the proposal with its conflicts and near misses.

    It stops at the antimeridian, on the proposal's side, unless the map `spans_180`.
    """
    proposal = study.proposal
    points = [(proposal.lon, proposal.lat)]
    for ring in compared_rings(finding) or _overview_rings(study):
        lons = proposal.lon + (ring[:, 0] - proposal.lon + 180) % 360 - 180
        points += [(lons.min(), ring[:, 1].min()), (lons.max(), ring[:, 1].max())]
    xs, ys = zip(*points)
    extent = QgsRectangle(min(xs), min(ys), max(xs), max(ys))
    extent.scale(_MARGIN)
    return extent if spans_180 else extent.intersect(QgsRectangle(-180, -90, 180, 90))


def compared_rings(finding: Finding | None) -> list[np.ndarray]:
    """What a finding compares, as rings of longitude and latitude: two contours, a circle, or its drawings."""
    drawn = _outer_rings(finding.details.drawings) if finding else []
    if isinstance(finding, Overlap):
        return [finding.own_contour.lonlat, finding.other_contour.lonlat, *drawn]
    if isinstance(finding, Separation):
        return [circle_lonlat(finding.station.lat, finding.station.lon, finding.required_km), *drawn]
    return drawn


def dwarfs(contour: Contour, study: Study) -> bool:
    """Whether a map that held all of this contour would leave the proposal's own too small to read."""
    return contour.area_km2 > _DWARFING_AREAS * max(each.area_km2 for each in study.contours)


def area_rings(study: Study) -> list[np.ndarray]:
    """The outlines of the filled areas on a study's map: interference, and service gained and lost."""
    drawings = (drawing for finding in drawn_findings(study) for drawing in finding.details.drawings)
    return _outer_rings(each for each in drawings if each.role in (Role.INTERFERENCE, Role.GAINED, Role.LOST))


def interference_rings(finding: Finding) -> list[np.ndarray]:
    """The outlines of a finding's areas of interference, as longitudes and latitudes."""
    return _outer_rings(each for each in finding.details.drawings if each.role is Role.INTERFERENCE)


def _outer_rings(drawings: Iterable[Drawing]) -> list[np.ndarray]:
    parts = (part for drawing in drawings for part in polygons(shapely_wkb.loads(drawing.wkb)))
    return [np.asarray(part.exterior.coords) for part in parts]


def _overview_rings(study: Study) -> list[np.ndarray]:
    """Neighbors' interfering contours may run off the map, as may near misses and a far larger station."""
    rings = [contour.lonlat for contour in (*study.contours[:1], *study.licensed_contours[:1])]
    for index, finding in enumerate(prominent_findings(study)):
        is_main = index == 0 or is_conflict(finding)
        if isinstance(finding, Overlap):
            rings.append(finding.own_contour.lonlat)
            theirs = finding.other_facility.protected_contour
            rings += [theirs.lonlat] if is_main and not dwarfs(theirs, study) else []
        elif isinstance(finding, Separation) and is_main:
            rings.append(circle_lonlat(finding.station.lat, finding.station.lon, finding.required_km / 3))
    return rings + area_rings(study)


def drop_unused_rules(layer: QgsVectorLayer) -> None:
    """Takes out of a layer's legend the entries that draw nothing."""
    drawn = layer.renderer()
    if isinstance(drawn, QgsRuleBasedRenderer):
        conditions = [rule.filterExpression() for rule in drawn.rootRule().children()]
        for index, condition in reversed(list(enumerate(conditions))):
            if not list(layer.getFeatures(QgsFeatureRequest().setFilterExpression(condition).setLimit(1))):
                drawn.rootRule().removeChildAt(index)
