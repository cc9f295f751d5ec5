"""The study's tables: what needs attention first, the rest on request."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

from qgis.PyQt.QtCore import QTimer
from qgis.PyQt.QtWidgets import QWidget

from ....core.formats import tables
from ....core.formats.gis.features import prominent_findings
from ....core.formats.report.table_model import Row, Table
from ....core.study.findings import LeftOut, NotChecked, Overlap, Separation, Verdict
from ....core.study.study import Study
from ...canvas.site_picker import station_words
from ...widgets.controls import Action, column, scrolling
from ...widgets.text import label, show_text
from ..commands.station_commands import StationCommands
from ..context import DockContext
from ..section import Section

_STATION = {"verdict": "", "station": "Station", "channel": "Ch."}
_OVERLAP = {
    **_STATION,
    "direction": "Overlap",
    "clearance_km": "Clear\nkm",
    "area_km2": "Area\nkm²",
    "margin_db": "Margin\ndB",
}
_SEPARATION = {
    **_STATION,
    "distance_km": "Distance\nkm",
    "required_km": "Required\nkm",
    "margin_km": "Margin\nkm",
}
_CHECK = {"verdict": "", "topic": "Topic", "rule": "Rule"}
_SITE = {"item": "", "value": ""}
_LEFT_OUT = {"station": "Station", "channel": "Ch.", "distance_km": "km", "reason": "Why"}
_RADIAL = {
    "azimuth_deg": "Azimuth",
    "terrain_m": "Terrain\nm",
    "haat_m": "HAAT\nm",
    "erp_kw": "ERP\nkW",
    "km_60_dbu": "60 dBu\nkm",
}
_SITE_ITEMS = (
    "class",
    "zone",
    "haat_m",
    "border_mx_km",
    "border_ca_km",
    "population",
    "community_area",
    "community_population",
)


class FindingsTab(QWidget):
    """The Findings tab: a `Section` for each of the study's tables."""

    def __init__(self, context: DockContext, stations: StationCommands) -> None:
        super().__init__()
        self._context, self._stations = context, stations
        self._study: Study | None = None
        self.differences = label(selectable=True)
        self.overlaps = Section(context, "Contour overlap", _OVERLAP, "station", self._describe)
        self.separations = Section(context, "Separations", _SEPARATION, "station", self._describe)
        self.checks = Section(context, "Other rules", _CHECK, "topic", self._describe)
        self.site = Section(context, "Site", _SITE, "item", lambda each: (": ".join(each.texts[:2]), {}))
        self.left_out = Section(context, "Left out", _LEFT_OUT, "reason", self._describe)
        self.radials = Section(context, "Radials", _RADIAL, "azimuth_deg", lambda _: ("", {}))
        self._sections = self.overlaps, self.separations, self.checks, self.site, self.left_out, self.radials
        self._empty = label("The study's findings appear here, worst first.", tone="quiet")
        self._area = scrolling(self._empty, self.differences, *self._sections, None, gap=8)
        self.setLayout(column(self._area))
        for section in self._sections:
            section.picked.connect(lambda picked, section=section: self._pick(section, picked))
        for section in (self.overlaps, self.separations):
            section.view.opened.connect(lambda opened: context.view.zoom_to(opened.finding))
        context.state.current.changed.connect(self._follow)
        self._follow()

    def _follow(self) -> None:
        current = self._context.state.current
        self._area.widget().setEnabled(not current.is_dragging)
        if current.is_dragging:
            return
        study = current.study
        show_text(self.differences, _differences_text(current.differences) if study else "")
        self._empty.setVisible(study is None)
        for section in self._sections:
            section.setVisible(study is not None)
        if study is not None and study is not self._study:
            self._fill(study)
        self._study = study

    def _fill(self, study: Study) -> None:
        on_map = set(map(id, prominent_findings(study)))

        def is_prominent(each: Row) -> bool:
            return each.finding is not None and (
                id(each.finding) in on_map or each.finding.verdict is not Verdict.PASS
            )

        self.overlaps.show_table(tables.overlap_table(study), is_prominent, "{} more clear", "none near")
        show_text(self.overlaps.note, _allowed_text(study))
        self.separations.show_table(tables.separation_table(study), is_prominent, "{} met", "none near")
        self.checks.show_table(tables.check_table(study), is_prominent, "{} passed or not checked", "none")
        self.site.show_table(
            _with_units(tables.site_table(study)), lambda each: each.subject in _SITE_ITEMS, "{} more"
        )
        self.left_out.show_table(
            tables.left_out_table(study), self._is_users_choice, "{} nearby records", "nothing nearby"
        )
        self.radials.show_table(tables.radial_table(study), lambda _: False, "Terrain, HAAT and distance")

    def _is_users_choice(self, each: Row) -> bool:
        return isinstance(each.subject, LeftOut) and self._stations.is_left_out(each.subject.station)

    def _describe(self, each: Row) -> tuple[str, Mapping[str, Action]]:
        subject, stations = each.subject, self._stations
        if isinstance(subject, LeftOut):
            back = (
                {"Put back": lambda: stations.put_back(subject.station)}
                if self._is_users_choice(each)
                else {}
            )
            return f"{station_words(subject.station)}: {subject.reason}", back
        if isinstance(subject, NotChecked):
            return f"Not checked. {subject.message} (§{subject.rule})", {}
        if not isinstance(subject, (Overlap, Separation)):
            return (f"{each.finding.message} (§{each.finding.rule})" if each.finding else ""), {}
        station = subject.station
        actions: dict[str, Action] = {"Zoom to": lambda: self._context.view.zoom_to(subject)}
        if isinstance(subject, Overlap):
            actions["Attach pattern…"] = lambda: stations.attach_pattern(station)
        actions["Leave out"] = lambda: stations.leave_out(station)
        where = f"{station_words(station)} · {subject.distance_km:.1f} km at {subject.bearing_deg:.0f}°"
        return f"{subject.message} (§{subject.rule})\n{where}", actions

    def _pick(self, section: Section, picked: Row | None) -> None:
        for other in self._sections:
            if other is not section:
                other.deselect()
        self._context.view.layers.highlight(picked.finding if picked else None)
        if picked is not None and len(section.view.rows) <= 6:
            # Once the layout has made room for it; never so soon that a double click lands on another row.
            timer = QTimer(section, singleShot=True)
            timer.timeout.connect(lambda: self._area.ensureWidgetVisible(section.selection_box, 0, 4))
            timer.timeout.connect(timer.deleteLater)
            timer.start(400)


def _allowed_text(study: Study) -> str:
    """Why a row can pass though its contours overlap."""
    allowed = [each for each in study.overlaps if each.verdict is Verdict.PASS and each.clearance_km < 0]
    if not allowed:
        return ""
    if all(each.existing for each in allowed):
        return "The overlaps that pass are existing ones."
    return "Some overlap is allowed: select a row to read why."


def _differences_text(differences: list[str] | None) -> str:
    if differences is None:
        return ""
    if not differences:
        return "Nothing has changed since the study was saved."
    return "\n".join(["Since the study was saved:", *(f"• {line}" for line in differences)])


def _with_units(table: Table) -> Table:
    """Each value is shown with its unit, which saves a column."""
    rows = (
        replace(each, texts=(each.texts[0], " ".join(filter(None, each.texts[1:])), ""))
        for each in table.rows
    )
    return replace(table, rows=tuple(rows))
