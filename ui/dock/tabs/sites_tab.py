"""Where on the map this channel would fit."""

from __future__ import annotations

from typing import Any

import numpy as np
from qgis.PyQt.QtWidgets import QSpinBox, QWidget

from ....core.base.wording import power_text
from ....core.errors import NceError
from ....core.formats.gis.site_raster import write_site_grid
from ....core.formats.report.site_summary import SiteSummary
from ....core.geography.geodesy import fcc_distance_km
from ....core.search.open_sites import open_sites
from ....core.search.results import SiteGrid
from ...widgets.controls import GAP, button, choice, column, link, row, scrolling
from ...widgets.text import label, set_tip, show_text
from ..commands.file_commands import ask_output, write_file
from ..context import DockContext
from ..form.margin_link import margin_link

_AREAS = {"radius": "Around the site", "extent": "In the map's view"}
_CELLS = {50: "coarse", 100: "normal", 200: "fine"}


class SitesTab(QWidget):
    """The Sites tab: the area to search, and what was found. The answer itself is on the map.

    While this tab is in view, the study's other contours stay off that answer.
    """

    def __init__(self, context: DockContext) -> None:
        super().__init__()
        self._context = context
        self._current, self._search = context.state.current, context.state.searches.sites
        self.intro, self.outcome = label(tone="quiet"), label(selectable=True)
        self.estimate = label(tone="quiet", selectable=True)
        self.area = choice(_AREAS, lambda _: self._follow())
        self.radius = QSpinBox(minimum=1, maximum=200, value=30, singleStep=5, suffix=" km")
        self.cells = choice(_CELLS)
        self.cells.setCurrentIndex(1)
        set_tip(self.cells, "50, 100 or 200 places across. Each step takes four times as long.")
        self.start = button("Find sites", self._ask)
        self.best = link(
            "Study the best place",
            self._study_best,
            "The nearest place that allows the most, among the minor changes if there are any.",
        )
        self._clear = link("Remove from the map", context.view.remove_sites)
        choices = row((self.area, 1), self.radius, self.cells)
        self._save = link("GeoTIFF", self._save_raster, "Save the answer as a raster.")
        links = row(self.best, None, self._save, self._clear, gap=2 * GAP)
        start = row(self.start, None, margin_link(context))
        self.setLayout(
            column(scrolling(self.intro, choices, start, self.outcome, links, self.estimate, None))
        )
        self._search.changed.connect(self._follow)
        self._search.answered.connect(lambda _: context.picker.activate())
        self._search.changed.connect(self._follow_map)
        self._current.words_changed.connect(self._follow)
        self._follow()
        self._follow_map()

    def showEvent(self, _event: Any) -> None:  # noqa: N802 - Qt's name
        self._follow_map()

    def hideEvent(self, _event: Any) -> None:  # noqa: N802 - Qt's name
        self._context.view.layers.make_room(False)

    def _ask(self) -> None:
        try:
            self._measure_from_ground()
            bounds = self._context.view.places.bounds() if self.area.currentData() == "extent" else None
        except NceError as error:
            self._context.state.tasks.report(error)
            return
        radius_km, cells = None if bounds else float(self.radius.value()), self.cells.currentData()
        middle = None
        if bounds is not None:
            south, west, north, east = bounds
            middle = (south + north) / 2, (west + east) / 2
        self._context.view.prepare()
        self._search.ask(
            lambda proposal, inputs, progress: open_sites(
                proposal, inputs, radius_km, bounds, cells, progress
            ),
            middle,
        )

    def _measure_from_ground(self) -> None:
        """So that a click on the answer studies the very antenna that was tried there."""
        draft = self._current.levels.from_ground(self._current.draft)
        if draft.height_kind != "agl_m":
            raise NceError("A search for sites needs the antenna's height above ground: type it beside AGL.")
        self._current.edit(height_kind="agl_m", height_m=draft.height_m)

    def _save_raster(self) -> None:
        grid = self._search.answer
        path = ask_output(self._context, "Save open sites", "open_sites", {".tif": "GeoTIFF"})
        if grid is not None and path is not None:
            write_file(self._context, path, lambda _: write_site_grid(grid, path))

    def _study_best(self) -> None:
        grid = self._search.answer
        if grid is None:
            return
        erps_kw = np.nan_to_num(grid.max_erps_kw)
        if grid.minor is not None and erps_kw[grid.minor].any():
            erps_kw = np.where(grid.minor, erps_kw, 0)  # a major change would have to wait for a window
        places = [grid.center(*cell) for cell in np.argwhere(erps_kw == erps_kw.max()).tolist()]
        site = self._current.draft.site or places[0]
        self._current.edit(site=min(places, key=lambda place: fcc_distance_km(*site, *place)))

    def _follow_map(self) -> None:
        """Apart from `_follow`, which runs at each step of a drag: this looks through the project's layers."""
        layers = self._context.view.layers
        has_grid = layers.layer("site_grid") is not None
        self._clear.setVisible(has_grid)
        layers.make_room(has_grid and self.isVisible())

    def _follow(self) -> None:
        current, search, grid = self._current, self._search, self._search.answer
        draft = current.draft
        height = (
            f"{draft.height_m:g} m"
            if draft.height_kind == "agl_m" and draft.height_m
            else "at this antenna's height"
        )
        self.intro.setText(
            f"Maps the greatest ERP on channel {draft.channel}, {height} above ground, on each place's own terrain."
        )
        self.radius.setVisible(self.area.currentData() == "radius")
        self.start.setEnabled(
            not search.is_running and not current.typos and self._context.state.data.is_ready
        )
        self._save.setVisible(grid is not None)
        show_text(self.estimate, f"Estimate: {grid.estimate}." if grid and grid.estimate else "")
        self.best.setVisible(grid is not None and bool((grid.max_erps_kw > 0).any()))
        if grid is not None or search.is_running:
            show_text(self.outcome, _outcome(grid) if grid else "Searching…")
        elif self._context.state.data.needs_consent:
            show_text(self.outcome, "Choose terrain on the Data tab first.")
        else:
            show_text(self.outcome, str(search.error or ""))


def _outcome(grid: SiteGrid) -> str:
    if np.isnan(grid.max_erps_kw).all():
        return "No place there could be studied: it is off United States land, or has no terrain."
    summary, wanted = SiteSummary.of(grid), power_text(grid.wanted_erp_kw)
    if summary.places_that_fit:
        sentences = [
            f"{wanted} fits at {summary.places_that_fit:,} of {summary.places:,} places, outlined on the map."
        ]
        if summary.minor_places_that_fit is not None:
            sentences.append(f"A move to {summary.minor_places_that_fit:,} of those can be a minor change.")
    else:
        sentences = [f"{wanted} fits nowhere there.", grid.reason]
    if summary.erp_kw:
        sentences.append(f"The most is {power_text(summary.erp_kw)}. Click a place to study it.")
    return " ".join(filter(None, sentences))
