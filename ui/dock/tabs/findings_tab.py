"""The study's tables: what needs attention first, the rest on request."""

from __future__ import annotations

from dataclasses import replace

from qgis.PyQt.QtCore import QPoint, QTimer
from qgis.PyQt.QtWidgets import QWidget

from ....core.formats import tables
from ....core.formats.gis.features import drawn_findings
from ....core.formats.report.table_model import Row, Table
from ....core.study.findings import Agreement, LeftOut, Verdict
from ....core.study.study import Study
from ...support.figures import legible
from ...widgets.controls import GAP, column, scrolling
from ...widgets.text import label, show_text
from ..commands.remedies import Remedies
from ..commands.station_commands import StationCommands
from ..context import DockContext
from ..findings.descriptions import Describer
from ..findings.detail_box import Description
from ..findings.section import Section

_STATION = {"verdict": "", "station": "Station", "channel": "Ch."}
_OVERLAP = {
    **_STATION,
    "direction": "Overlap",
    "clearance_km": "Clear\nkm",
    "mark": "Note",
    "area_km2": "Area\nkm²",
    "margin_db": "Margin\ndB",
}
_SEPARATION = {
    **_STATION,
    "distance_km": "Distance\nkm",
    "required_km": "Required\nkm",
    "margin_km": "Margin\nkm",
    "mark": "Note",
}
_CHECK = {"verdict": "", "topic": "Topic", "rule": "Rule"}
_AGREEMENT = {
    "station": "Station",
    "mean_km": "Mean\nkm",
    "rms_km": "RMS\nkm",
    "offset_db": "Offset\ndB",
    "result": "Result",
}
_SITE = {"item": "", "value": ""}
_LEFT_OUT = {"station": "Station", "channel": "Ch.", "distance_km": "km", "reason": "Why"}
_RADIAL = {
    "azimuth_deg": "Azimuth",
    "terrain_m": "Terrain\nm",
    "haat_m": "HAAT\nm",
    "erp_kw": "ERP\nkW",
    "km_60_dbu": "60 dBu\nkm",
}
_SITE_ITEMS = ("class", "zone", "population", "community_area", "community_population")
# Once the layout has made room, and never so soon that a double click lands elsewhere.
_REVEAL_AFTER_MS = 400


class FindingsTab(QWidget):
    """The Findings tab: a `Section` for each of the study's tables."""

    def __init__(self, context: DockContext, stations: StationCommands, remedies: Remedies) -> None:
        super().__init__()
        self._context, self._stations = context, stations
        self._study: Study | None = None
        self.differences = label(selectable=True)
        describe = Describer(context, stations, remedies)
        self.overlaps = Section(
            context, "Contour overlap", _OVERLAP, "station", describe, spare=("area_km2", "margin_db")
        )
        self.separations = Section(
            context, "Separations", _SEPARATION, "station", describe, spare=("distance_km",)
        )
        self.checks = Section(context, "Other rules", _CHECK, "topic", describe)
        self.agreements = Section(
            context, "FCC contours", _AGREEMENT, "station", describe, spare=("rms_km", "mean_km")
        )
        self.site = Section(
            context, "Site", _SITE, "item", lambda each: Description(": ".join(each.texts[:2]))
        )
        self.left_out = Section(context, "Left out", _LEFT_OUT, "reason", describe)
        self.radials = Section(context, "Radials", _RADIAL, "azimuth_deg", describe)
        self._sections = (
            self.overlaps,
            self.separations,
            self.checks,
            self.agreements,
            self.site,
            self.left_out,
            self.radials,
        )
        self._empty = label("The study's findings appear here, worst first.", tone="quiet")
        self._area = scrolling(self._empty, self.differences, *self._sections, None, gap=8)
        self.setLayout(column(self._area))
        self._picked_in = self.overlaps
        self._revealing = QTimer(self, singleShot=True, interval=_REVEAL_AFTER_MS, timeout=self._reveal)
        for section in self._sections:
            section.picked.connect(lambda picked, section=section: self._pick(section, picked))
        for section in (self.overlaps, self.separations, self.checks):
            section.view.opened.connect(lambda opened: context.view.zoom_to(opened.finding))
        context.state.current.words_changed.connect(self._follow)
        self._follow()

    def explain(self) -> None:
        """Selects the finding that the card quotes, and brings all that is said of it into view."""
        study = self._context.state.current.study
        for section in self._sections:
            if study and study.findings:
                section.select(study.findings[0])

    def deselect(self) -> None:
        """Selects no row, which gives the map back its other findings."""
        self._pick(None, None)

    def _follow(self) -> None:
        current = self._context.state.current
        # A drag's sketch is too bare for the tables, so they wait for the whole study that follows it.
        is_sketch = current.is_dragging or (current.is_pending and current.study not in (None, self._study))
        self._area.widget().setEnabled(not is_sketch)
        if is_sketch:
            return
        study = current.study
        show_text(self.differences, _differences_text(current.differences) if study else "")
        self._empty.setVisible(study is None)
        for section in self._sections:
            section.setVisible(
                study is not None and (section is not self.agreements or bool(study.agreements))
            )
        if study is not None and study is not self._study:
            self._fill(study)
            if self._study is None or _gist(study) != _gist(self._study):
                self._area.verticalScrollBar().setValue(0)
        self._study = study

    def _fill(self, study: Study) -> None:
        on_map = set(map(id, drawn_findings(study)))

        def is_prominent(each: Row) -> bool:
            finding = each.finding
            return finding is not None and (
                id(finding) in on_map
                or finding.verdict is not Verdict.PASS
                or bool(finding.details.worksheets)
            )

        self.overlaps.show_table(tables.overlap_table(study), is_prominent, "{} more clear", "none near")
        self.separations.show_table(tables.separation_table(study), is_prominent, "{} met", "none near")
        self.checks.show_table(tables.check_table(study), is_prominent, "{} more", "none")
        agreements = tables.agreement_table(study)
        self.agreements.show_table(agreements, _disagrees, "{} in agreement")
        items = (
            *_SITE_ITEMS,
            *(f"border_{each.country.lower()}_km" for each in study.borders if each.in_zone),
        )
        self.site.show_table(
            _with_units(tables.site_table(study)), lambda each: each.subject in items, "{} more"
        )
        self.left_out.show_table(
            tables.left_out_table(study), self._is_users_choice, "{} nearby records", "nothing nearby"
        )
        self.radials.show_table(tables.radial_table(study), lambda _: False, "Terrain, HAAT and distance")

    def _is_users_choice(self, each: Row) -> bool:
        return isinstance(each.subject, LeftOut) and self._stations.is_left_out(each.subject.station)

    def _pick(self, section: Section | None, picked: Row | None) -> None:
        for other in self._sections:
            if other is not section:
                other.deselect()
        self._context.view.layers.highlight(picked.finding if picked else None)
        if section is not None and picked is not None:
            self._picked_in = section
            self._revealing.start()

    def _reveal(self) -> None:
        """Scrolls as little as shows the selected row and its box. Of a box too tall for that, it shows the top."""
        section, bar = self._picked_in, self._area.verticalScrollBar()
        if section.box.isVisible():
            top = section.box.mapTo(self._area.widget(), QPoint()).y()
            to_bottom = top + section.box.height() + GAP - self._area.viewport().height()
            to_row = top - section.view.verticalHeader().defaultSectionSize()
            bar.setValue(min(max(bar.value(), to_bottom), to_row))


def _gist(study: Study) -> object:
    """While this stays the same, the reader keeps their place in the tables."""
    return study.verdict, study.proposal.existing, study.proposal.kind


def _disagrees(each: Row) -> bool:
    return isinstance(each.subject, Agreement) and not each.subject.agrees


def _differences_text(differences: list[str] | None) -> str:
    if differences is None:
        return ""
    if not differences:
        return "Nothing has changed since the study was saved."
    return "\n".join(["Since the study was saved:", *(f"• {line}" for line in differences)])


def _with_units(table: Table) -> Table:
    """Each value is shown with its unit, which saves a column."""
    rows = []
    for each in table.rows:
        item, text, unit = each.texts
        value = f"{legible(each.subject, each.cells[1], text)} {unit}".strip()
        rows.append(replace(each, texts=(item, value, "")))
    return replace(table, rows=tuple(rows))
