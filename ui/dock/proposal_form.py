"""The proposal's site, channel, power, height and class."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from qgis.PyQt.QtCore import pyqtSignal
from qgis.PyQt.QtWidgets import QGridLayout, QWidget

from ...core.base.channels import frequency_mhz
from ...core.errors import InputError
from ...core.formats.text.typed import (
    FOOT_M,
    format_coordinates,
    parse_channel,
    parse_coordinates,
    parse_erp_kw,
    parse_height_m,
)
from ...core.proposal import CLASSES
from ..state.draft import Draft
from ..widgets.controls import GAP, boxed, choice, column, link, row, select
from ..widgets.field import TextField
from ..widgets.text import label, set_tip, show_text
from .context import DockContext

_HEIGHTS = {"agl_m": "above ground", "rcamsl_m": "above sea level", "haat_m": "HAAT"}
_PLACES = {
    "site": "site",
    "call": "site",
    "channel": "channel",
    "erp": "erp",
    "height": "height",
    "class": "height",
}


class ProposalForm(QWidget):
    """The form at the top of the dock.

    `find` takes words typed as the site that are no coordinates, and says whether it knew them.
    """

    typing = pyqtSignal(bool)

    def __init__(self, context: DockContext, find: Callable[[str], bool]) -> None:
        super().__init__()
        self._context, self._current, self._find = context, context.state.current, find
        self._typed_in_feet_m: float | None = None
        # The site, if it was typed in NAD27, and its text.
        self._as_nad27: dict[tuple[float, float], str] = {}
        edit = self._current.edit
        self.fields = {
            "site": TextField(
                "Site", "Latitude and longitude: 37.06, -120.85 or 37-03-36 N 120-51-00 W.", self._enter_site
            ),
            "channel": self._field(
                "Channel", "A channel (202) or a frequency (88.3).", "channel", parse_channel
            ),
            "erp": self._field("ERP", "Effective radiated power: 6 kW or 250 W.", "erp_kw", parse_erp_kw),
            "height": self._field(
                "Height", "Of the radiation center: 100 m or 328 ft.", "height_m", self._parse_height
            ),
        }
        self.fields["height"].setMinimumWidth(self.fontMetrics().horizontalAdvance("0000.0 m") + 14)
        self.fields["site"].setPlaceholderText("Click the map, or type coordinates")
        self.datum = choice({"NAD83": "NAD83", "NAD27": "NAD27"}, self._pick_datum)
        set_tip(self.datum, "The datum of the coordinates that you type.")
        self.height_kind = choice(_HEIGHTS, lambda kind: edit(height_kind=kind))
        set_tip(self.height_kind, "What the height is measured from. HAAT is height above average terrain.")
        self.station_class = choice(
            {"": "auto", **{name: name for name in CLASSES}}, lambda name: edit(station_class=name)
        )
        set_tip(self.station_class, "Auto takes the class from ERP and HAAT. Class D may use any channel.")
        self.problem = label(tone="fail")
        self.existing = label(bold=True)
        self.as_licensed = link(
            "Undo changes", self._undo_changes, "Go back to the station as its record has it."
        )
        self.as_new = link(
            "New station", self._detach, "Study these values as a new station, which must protect this one."
        )
        self._existing_row = boxed(row((self.existing, 1), self.as_licensed, self.as_new, gap=2 * GAP))
        self.setLayout(column(self._existing_row, self._grid(), self.problem, gap=4))
        for field in self.fields.values():
            field.typing.connect(self.typing)
        self._current.draft_changed.connect(self._show_draft)
        self._current.changed.connect(self._show_problem)
        self._show_draft()
        self._show_problem()

    def commit(self) -> None:
        """Takes what is typed but not yet entered, as before a click that moves no focus."""
        for field in self.fields.values():
            field.commit()

    def _grid(self) -> QGridLayout:
        grid, fields = QGridLayout(), self.fields
        grid.setHorizontalSpacing(GAP)
        grid.setVerticalSpacing(4)
        lines = {
            "Site": row((fields["site"], 1), self.datum),
            "Channel": row((fields["channel"], 3), label("ERP", wrap=False), (fields["erp"], 2)),
            "Height": row(
                (fields["height"], 1), self.height_kind, label("Class", wrap=False), self.station_class
            ),
        }
        for number, (title, line) in enumerate(lines.items()):
            grid.addWidget(label(title, wrap=False), number, 0)
            grid.addLayout(line, number, 1)
        return grid

    def _field(self, name: str, tip: str, value_name: str, parse: Callable[[str], Any]) -> TextField:
        def enter(text: str) -> None:
            try:
                self._current.edit(**{value_name: parse(text)})
            except InputError as error:
                self._current.mistype(name.lower(), str(error))

        return TextField(name, tip, enter)

    def _parse_height(self, text: str) -> float:
        height_m = parse_height_m(text)
        self._typed_in_feet_m = height_m if any(mark in text.lower() for mark in "f'′’") else None
        return height_m

    def _enter_site(self, text: str) -> None:
        if not text.strip():
            self._current.edit(site=None)
            return
        try:
            site = parse_coordinates(text, self.datum.currentData())
        except InputError as error:
            if self._find(text):
                self._current.edit(site=self._current.draft.site)
            else:
                self._current.mistype("site", str(error))
            return
        self._as_nad27 = {site: text} if self.datum.currentData() == "NAD27" else {}
        self._context.picker.go_to_site(site)

    def _pick_datum(self, datum: str) -> None:
        """The text and the datum beside it always name the site, in whichever order they were given."""
        if datum == "NAD27" or self._as_nad27 or "site" in self._current.typos:
            self._enter_site(self.fields["site"].text())

    def _undo_changes(self) -> None:
        if self._current.draft.existing is not None:
            self._current.start(Draft.of_station(self._current.draft.existing))

    def _detach(self) -> None:
        self._current.start(replace(self._current.draft, existing=None))

    def _show_draft(self) -> None:
        draft = self._current.draft
        for name, text in self._texts(draft).items():
            if name not in self._current.typos:
                self.fields[name].show_value(text)
        if draft.site is not None and draft.site not in self._as_nad27 and "site" not in self._current.typos:
            self._as_nad27 = {}
            select(self.datum, "NAD83")
        select(self.height_kind, draft.height_kind)
        select(self.station_class, draft.station_class)
        self._existing_row.setVisible(draft.existing is not None)
        if draft.existing is not None:
            unchanged = "as licensed" if draft.existing.status == "LIC" else "as filed"
            self.existing.setText(
                f"{draft.existing.name}, {unchanged if draft.is_as_licensed else 'changed'}"
            )
            self.as_licensed.setVisible(not draft.is_as_licensed)

    def _texts(self, draft: Draft) -> dict[str, str]:
        texts = dict.fromkeys(self.fields, "")
        texts["channel"] = f"{draft.channel} ({frequency_mhz(draft.channel)} MHz)"
        if draft.site is not None:
            texts["site"] = self._as_nad27.get(draft.site, format_coordinates(*draft.site))
        if draft.erp_kw is not None:
            texts["erp"] = f"{draft.erp_kw * 1000:g} W" if 0 < draft.erp_kw < 1 else f"{draft.erp_kw:g} kW"
        if draft.height_m is not None:
            in_feet = draft.height_m == self._typed_in_feet_m
            texts["height"] = f"{draft.height_m / FOOT_M:g} ft" if in_feet else f"{draft.height_m:g} m"
        return texts

    def _show_problem(self) -> None:
        current = self._current
        if current.is_dragging:
            self._show_draft()
        problems = dict(current.typos)
        if isinstance(current.error, InputError) and current.error.field in _PLACES:
            problems[_PLACES[current.error.field]] = str(current.error)
        for name, field in self.fields.items():
            field.mark(name in problems)
        show_text(self.problem, "\n".join(text for name, text in problems.items() if name in self.fields))


def is_shown_at_field(error: object) -> bool:
    """Whether the form shows this error, beside the field at fault."""
    return isinstance(error, InputError) and error.field in _PLACES
