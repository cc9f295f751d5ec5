"""The exhibit's figures: the overview, a page for each tight pair, and the map of a showing."""

from __future__ import annotations

from functools import partial

import numpy as np
from qgis.core import QgsLayoutItemMap, QgsMapLayer, QgsVectorLayer
from qgis.PyQt.QtCore import QRectF

from ...core.base.wording import listed
from ...core.formats.gis.backdrop import CREDIT
from ...core.formats.gis.features import prominent_findings
from ...core.formats.report.marks import overlap_mark
from ...core.formats.tables import staff_check_table
from ...core.progress import Progress
from ...core.study.findings import Finding, Overlap, Separation
from ...core.study.study import Study
from ..map.image import local_crs
from ..map.layers import STUDY_TITLES
from .document import LEFT, WIDTH, Document, text_height
from .layer_store import LayerStore
from .map_backdrop import MapBackdrop
from .map_figure import GUTTER, MapContent, add_legend, add_locator, add_map, legend_height
from .map_layers import check_points_layer, study_layers
from .map_views import MapViews, tight_pairs
from .ruled_table import add_table, table_height
from .steps import Steps, aside
from .study_tables import notes_text, ruled
from .typography import NOTE, SUBHEADING

SHOWING_HEIGHT = 112.0
_SIDE_WIDTH = 48.0
_LOWEST_OVERVIEW = 190.0
_LOWEST_CLOSE_UP = 70.0
_LOWEST_LOCATOR = 22.0
_LEGEND_COLUMNS = 3


class MapPages:
    """Adds the figures to a document, over one backdrop, and numbers them. The overview must come first."""

    def __init__(self, document: Document, study: Study, store: LayerStore, progress: Progress) -> None:
        self._document, self._study, self._store, self._progress = document, study, store, progress
        self._views, self._backdrop = MapViews(study), MapBackdrop(study, store, progress.quiet())
        self._crs = local_crs(study.proposal.lat, study.proposal.lon)
        self._mapped = [*tight_pairs(study), *(each for each in study.findings if each.details.drawings)]
        self._figures = 0

    def add_overview(self) -> Steps[None]:
        """The whole study on one map, which fills what is left of a page."""
        document, views = self._document, self._views
        yield partial(self._progress.report, 0.1)
        boxes_km = yield from aside(lambda: [views.overview(), *map(views.whole, self._mapped)])
        yield from self._backdrop.cut(float(np.abs(boxes_km).max()))
        document.heading("Allocation map", _LOWEST_OVERVIEW)
        name = yield from self._caption("Contours of the proposal, with conflicts and near misses")
        layers = yield from self._keep_layers(name, None)
        note = "Protected contours are F(50,50), and interfering contours F(50,10). "
        if any(isinstance(finding, Separation) for finding in prominent_findings(self._study)):
            note += "A site inside a separation circle is too close. "
        note += f"Azimuthal equidistant projection about the site, NAD83. Base maps: {CREDIT}."
        key_height = legend_height([*layers, *self._backdrop.lines()], _LEGEND_COLUMNS)
        height = document.room - key_height - text_height(note, NOTE) - 1.5
        item = yield from self._add_map(name, boxes_km[0], layers, QRectF(LEFT, document.y, WIDTH, height))
        document.y += height + 1
        key = QRectF(LEFT + GUTTER, document.y, WIDTH - GUTTER, key_height)
        add_legend(document, item, [*layers, *self._backdrop.lines(item.scale())], key, _LEGEND_COLUMNS)
        document.y += key_height
        document.paragraph(note, NOTE)

    def add_tight_pairs(self) -> Steps[None]:
        """A page for each tight pair: its close-up, and the field along the protected contour."""
        for index, pair in enumerate(tight_pairs(self._study)):
            yield None
            self._document.new_page()
            if index == 0:
                self._document.heading("Tight pairs: close-ups and field checks")
            yield from self._add_pair(pair)

    def add_showing(self, finding: Finding) -> Steps[None]:
        """A finding's drawings. Where its area of interference is small, that is shown close, with a locator."""
        self._document.need(SHOWING_HEIGHT + 6)
        name = yield from self._caption(listed([drawing.label for drawing in finding.details.drawings], 3))
        whole_km, close_km = self._views.whole(finding), self._views.interference(finding)
        layers = yield from self._keep_layers(name, finding, interference_only=close_km is not None)
        if close_km is None:
            yield from self._add_with_side(name, layers, SHOWING_HEIGHT, whole_km)
        else:
            yield from self._add_with_side(name, layers, SHOWING_HEIGHT, close_km, whole_km)
        self._document.gap(1.5)

    def _add_pair(self, pair: Overlap) -> Steps[None]:
        document, protected = self._document, pair.protected_contour
        table = yield from aside(partial(staff_check_table, self._study, pair))
        name = yield from self._caption(
            f"{pair.interfering_contour.label} F(50,10) and {protected.label} F(50,50)"
        )
        document.paragraph(_summary(pair))
        azimuths_deg = [int(row.cells[table.index("azimuth_deg")] or 0) for row in table.rows]
        strongest = len(azimuths_deg) // 2
        checked = check_points_layer(protected, azimuths_deg, azimuths_deg[strongest])
        layers = yield from self._store.keep(name, [checked])
        layers += yield from self._keep_layers(name, pair)
        printed, notes = ruled(table, bold_row=strongest), notes_text(table)
        below = text_height(table.title, SUBHEADING) + table_height(printed) + text_height(notes, NOTE)
        close_km, whole_km = self._views.close_up(pair, azimuths_deg), self._views.whole(pair)
        yield from self._add_with_side(name, layers, document.room - below - 4, close_km, whole_km)
        document.subheading(table.title, table_height(printed) - 6)
        yield from add_table(document, printed)
        document.paragraph(notes, NOTE)

    def _add_with_side(
        self,
        name: str,
        layers: list[QgsVectorLayer],
        height: float,
        box_km: np.ndarray,
        locator_km: np.ndarray | None = None,
    ) -> Steps[None]:
        """A map with its legend beside it, and under that a locator if one is wanted."""
        document = self._document
        key_height = legend_height(layers, 1)
        height = max(height, _LOWEST_CLOSE_UP, key_height + _LOWEST_LOCATOR + GUTTER)
        document.need(height)
        rect = QRectF(LEFT, document.y, WIDTH - _SIDE_WIDTH - 3, height)
        item = yield from self._add_map(name, box_km, layers, rect)
        left, bottom = LEFT + WIDTH - _SIDE_WIDTH, rect.bottom() - GUTTER
        key = QRectF(left, rect.top() - 1, _SIDE_WIDTH, key_height)
        add_legend(document, item, layers, key, 1)
        yield None
        if locator_km is not None:
            top = max(rect.top() + key_height, bottom - _SIDE_WIDTH)
            titles = [title for kind, title in STUDY_TITLES.items() if kind != "conflicts"]
            shown = [*(layer for layer in layers if layer.name() in titles), *self._backdrop.areas()]
            whole = MapContent(self._crs, np.concatenate([locator_km, box_km]), shown)
            add_locator(document, whole, QRectF(left, top, _SIDE_WIDTH, bottom - top), item)
        document.y += height
        yield None

    def _add_map(
        self, name: str, box_km: np.ndarray, layers: list[QgsMapLayer], rect: QRectF
    ) -> Steps[QgsLayoutItemMap]:
        yield None
        item = add_map(self._document, MapContent(self._crs, box_km, layers), rect, name)
        behind = yield from self._backdrop.behind(item)
        item.setLayers([*layers, *behind])
        return item

    def _keep_layers(
        self, name: str, finding: Finding | None, interference_only: bool = False
    ) -> Steps[list[QgsVectorLayer]]:
        layers = yield from study_layers(self._study, finding, interference_only)
        return (yield from self._store.keep(name, layers))

    def _caption(self, title: str) -> Steps[str]:
        """Prints the next figure's title, and gives its name."""
        yield partial(self._progress.report, 0.2 + 0.75 * self._figures / (len(self._mapped) + 1))
        self._figures += 1
        self._document.paragraph(f"Figure {self._figures}. {title}", SUBHEADING, after=1.0)
        return f"Figure {self._figures}"


def _summary(pair: Overlap) -> str:
    """How a pair lies, short enough to share a page with its map. The channel study has the reasons."""
    verdict = ", ".join(filter(None, (pair.verdict.value.capitalize(), overlap_mark(pair))))
    least_km, greatest_km = pair.clearance_range_km
    text = f"{verdict}, §{pair.rule}. {pair.facts}."
    if least_km < greatest_km:
        text += f" That is an estimate: the clearance lies between {least_km:.2f} and {greatest_km:.2f} km."
    return text
