"""The overview map, and a page for each tight pair: its close-up and the field along the protected contour."""

from __future__ import annotations

import numpy as np
from qgis.PyQt.QtCore import QRectF
from shapely import wkb as shapely_wkb

from ...core.formats.gis.backdrop import CREDIT
from ...core.formats.gis.features import NEAR_MISS_KM, prominent_findings
from ...core.formats.tables import staff_check_table
from ...core.geography.geodesy import Plane
from ...core.geography.geometry import polygons, rings
from ...core.study.findings import Overlap, Separation
from ...core.study.study import Study
from ..map.image import local_crs
from ..support.compat import POLYGON_GEOMETRY
from .document import LEFT, WIDTH, Document, text_height
from .layer_store import LayerStore
from .map_figure import GUTTER, MapContent, add_legend, add_locator, add_map, legend_height, legend_layers
from .map_layers import backdrop_layers, check_points_layer, study_layers
from .ruled_table import add_table, table_height
from .study_tables import notes_text, ruled
from .typography import BODY, NOTE, SUBHEADING

_SIDE_WIDTH = 48.0
_LOWEST_CLOSE_UP = 75.0
_LOWEST_LOCATOR = 18.0
_LEAST_VIEW_KM = 3.0


def tight_pairs(study: Study) -> list[Overlap]:
    """Every overlap, near miss and overlap given up, worst first; failing those, the one tightest pair."""
    tight = [
        o for o in study.overlaps if o.clearance_km < NEAR_MISS_KM or (o.change and o.change.lost_km2 > 0)
    ]
    return tight or sorted(study.overlaps, key=lambda overlap: overlap.clearance_km)[:1]


class MapPages:
    """Adds the figures to a document, over one backdrop, and numbers them."""

    def __init__(self, document: Document, study: Study, store: LayerStore) -> None:
        self._document, self._study, self._store = document, study, store
        lat, lon = study.proposal.lat, study.proposal.lon
        self._plane, self._crs = Plane(lat, lon), local_crs(lat, lon)
        self._overview_km = self._overview_points()
        pairs_km = [self._pair_points(pair) for pair in tight_pairs(study)]
        reach_km = float(np.abs(np.concatenate([self._overview_km, *pairs_km])).max())
        # Twice the reach leaves land under the whole frame, and room to pan.
        self._backdrop = store.keep("Backdrop", backdrop_layers(lat, lon, 2 * reach_km + 30))
        self._figures = 0

    def add_overview(self) -> None:
        """A page with the whole study on one map."""
        document = self._document
        document.new_page()
        document.heading("Allocation map")
        name = self._caption("Contours of the proposal, with conflicts and near misses")
        layers = self._store.keep(name, study_layers(self._study))
        listed = legend_layers(layers, self._backdrop)
        note = "Protected contours are F(50,50), and interfering contours F(50,10). "
        if any(isinstance(finding, Separation) for finding in prominent_findings(self._study)):
            note += "A site inside a separation circle is too close. "
        note += f"Azimuthal equidistant projection about the site, NAD83. Base maps: {CREDIT}."
        key_height = legend_height(listed, 3)
        height = document.room - key_height - text_height(note, NOTE) - 1.5
        view = MapContent(self._crs, self._overview_km, [*layers, *self._backdrop])
        item = add_map(document, view, QRectF(LEFT, document.y, WIDTH, height), name)
        document.y += height + 1
        add_legend(document, item, listed, QRectF(LEFT + GUTTER, document.y, WIDTH - GUTTER, key_height), 3)
        document.y += key_height
        document.paragraph(note, NOTE)

    def add_pair(self, pair: Overlap) -> None:
        """A pair's close-up and field check, on the current page, which should be nearly empty."""
        document, table = self._document, staff_check_table(self._study, pair)
        protected, interfering = pair.protected_contour, pair.interfering_contour
        name = self._caption(f"{interfering.label} F(50,10) and {protected.label} F(50,50)")
        document.paragraph(f"{pair.verdict.value.capitalize()}, §{pair.rule}. {pair.message}", BODY)

        azimuths_deg = [int(row.cells[0] or 0) for row in table.rows]
        worst_deg = azimuths_deg[len(azimuths_deg) // 2]
        drawn = [check_points_layer(protected, azimuths_deg, worst_deg), *study_layers(self._study, pair)]
        layers = self._store.keep(name, drawn)
        listed = legend_layers(layers, self._backdrop)
        printed, notes = ruled(table, bold_row=len(azimuths_deg) // 2), notes_text(table)
        below = text_height(table.title, SUBHEADING) + table_height(printed) + text_height(notes, NOTE)
        key_height = legend_height(listed, 1)
        height = max(document.room - below - 4, _LOWEST_CLOSE_UP, key_height + _LOWEST_LOCATOR + GUTTER)

        view = MapContent(self._crs, self._close_up_points(pair, azimuths_deg), [*layers, *self._backdrop])
        item = add_map(document, view, QRectF(LEFT, document.y, WIDTH - _SIDE_WIDTH - 3, height), name)
        side = QRectF(LEFT + WIDTH - _SIDE_WIDTH, document.y, _SIDE_WIDTH, height - GUTTER)
        locator_height = min(side.height() - key_height, _SIDE_WIDTH)
        areas = [layer for layer in self._backdrop if layer.geometryType() == POLYGON_GEOMETRY]
        whole = MapContent(self._crs, self._pair_points(pair), [*layers[1:], *areas])
        add_locator(document, whole, side.adjusted(0, side.height() - locator_height, 0, 0), item)
        add_legend(document, item, listed, side.adjusted(0, -1, 0, key_height - side.height() - 1), 1)
        document.y += height
        document.subheading(table.title)
        add_table(document, printed)
        document.paragraph(notes, NOTE)

    def _caption(self, title: str) -> str:
        self._figures += 1
        self._document.paragraph(f"Figure {self._figures}. {title}", SUBHEADING, after=1.0)
        return f"Figure {self._figures}"

    def _overview_points(self) -> np.ndarray:
        """Neighbors' interfering contours can dwarf the rest, so they may run off the map."""
        study = self._study
        outlines = [contour.lonlat for contour in (*study.contours[:1], *study.licensed_contours[:1])]
        findings = prominent_findings(study)
        for finding in findings:
            if isinstance(finding, Overlap):
                outlines += [finding.own_contour.lonlat, finding.protected_contour.lonlat]
            if isinstance(finding, (Overlap, Separation)):
                outlines.append(np.array([[finding.station.lon, finding.station.lat]]))
        if not findings:
            outlines += [contour.lonlat for contour in study.contours]
        return _at_least(self._plane.from_lonlat(np.concatenate(outlines)))

    def _pair_points(self, pair: Overlap) -> np.ndarray:
        return self._plane.from_lonlat(np.concatenate([pair.own_contour.lonlat, pair.other_contour.lonlat]))

    def _close_up_points(self, pair: Overlap, azimuths_deg: list[int]) -> np.ndarray:
        """The points checked, and all of the overlap or else the gap."""
        protected = self._plane.from_lonlat(pair.protected_contour.lonlat)
        interfering = self._plane.from_lonlat(pair.interfering_contour.lonlat)
        points = [protected[azimuths_deg]]
        if pair.wkb is None:
            gaps_km = np.linalg.norm(interfering[:, None] - protected, axis=-1).min(axis=1)
            points.append(interfering[[np.argmin(gaps_km)]])
        change = pair.change
        for wkb in filter(None, (pair.wkb, change and change.lost_wkb)):
            points += [self._plane.from_lonlat(rings(part)[0]) for part in polygons(shapely_wkb.loads(wkb))]
        return _at_least(np.concatenate(points), margin=1.25)


def _at_least(points_km: np.ndarray, margin: float = 1.0) -> np.ndarray:
    """Two corners of a box around the points, never so small that it shows nothing."""
    low, high = points_km.min(axis=0), points_km.max(axis=0)
    half = np.maximum(margin * (high - low), _LEAST_VIEW_KM) / 2
    return np.array([(low + high) / 2 - half, (low + high) / 2 + half])
