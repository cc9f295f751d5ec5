"""The proposal's site, channel, power, kind and height."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from qgis.PyQt.QtCore import pyqtSignal
from qgis.PyQt.QtWidgets import QGridLayout, QWidget

from ....core.base.channels import frequency_mhz
from ....core.errors import InputError
from ....core.formats.text.typed import format_coordinates, parse_channel, parse_coordinates, parse_erp_kw
from ....core.proposal import CLASSES
from ....core.rules.minor_change import change_among
from ...state.draft import Draft
from ...widgets.controls import GAP, boxed, choice, column, link, row, select
from ...widgets.field import TextField
from ...widgets.text import label, set_tip, show_text
from ..context import DockContext
from .height_row import HeightRow
from .translator_row import TranslatorRow

# What the one list offers: each kind of proposal, then the classes that a station can ask for.
_KINDS = {"station": "Station", "translator": "Translator", **{name: f"Class {name}" for name in CLASSES}}
_CHANGES = {True: "minor change", False: "major change", None: "changed"}
_TRANSLATOR_KW = 0.25  # a translator starts at no more than any may have
_PLACES = {
    "site": "site",
    "call": "site",
    "channel": "channel",
    "erp": "erp",
    "height": "height",
    "class": "channel",
    "kind": "channel",
    "primary": "primary",
}


class ProposalForm(QWidget):
    """The form at the top of the dock.

    `find` takes words typed as the site that are no coordinates, and says whether it knew them.
    """

    typing = pyqtSignal(bool)

    def __init__(self, context: DockContext, find: Callable[[str], bool]) -> None:
        super().__init__()
        self._context, self._current, self._find = context, context.state.current, find
        # The site, if it was typed in NAD27, and its text.
        self._as_nad27: dict[tuple[float, float], str] = {}
        site_tip = "Latitude and longitude: 37.06, -120.85 or 37-03-36 N 120-51-00 W."
        self.heights, self.translator = HeightRow(self._current), TranslatorRow(context)
        self._fields = {
            "site": TextField("Site", site_tip, self._enter_site),
            "channel": self._field(
                "Channel", "A channel (202) or a frequency (88.3).", "channel", parse_channel
            ),
            "erp": self._field("ERP", "Effective radiated power: 6 kW or 250 W.", "erp_kw", parse_erp_kw),
            "primary": self.translator.primary,
        }
        self._every_field = [*self._fields.values(), *self.heights.fields.values()]
        self._translator_title = label("Primary", wrap=False)
        self.fields["site"].setPlaceholderText("Click the map, or type coordinates")
        self.datum = choice({"NAD83": "NAD83", "NAD27": "NAD27"}, self._pick_datum)
        set_tip(self.datum, "The datum of the coordinates that you type.")
        self.kind = choice(_KINDS, self._pick_kind)
        self.kind.insertSeparator(self.kind.findData(CLASSES[0]))
        self.kind.setMaxVisibleItems(self.kind.count())
        self.kind.setAccessibleName("Kind of proposal")
        set_tip(
            self.kind,
            "A station takes its class from its ERP and HAAT, unless you pick one. Class D may use any channel.",
        )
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
        for field in self._every_field:
            field.typing.connect(self.typing)
        self._current.draft_changed.connect(self._show_draft)
        self._current.words_changed.connect(self._show_problem)
        self._show_draft()
        self._show_problem()

    @property
    def fields(self) -> dict[str, TextField]:
        """The text fields by name. "height" is whichever of the three heights was given."""
        return {**self._fields, "height": self.heights.given}

    def commit(self) -> None:
        """Takes what is typed but not yet entered, as before a click that moves no focus."""
        for field in self._every_field:
            field.commit()

    def _grid(self) -> QGridLayout:
        grid, fields = QGridLayout(), self.fields
        grid.setHorizontalSpacing(GAP)
        grid.setVerticalSpacing(4)
        power = row((fields["channel"], 3), label("ERP", wrap=False), (fields["erp"], 2), self.kind)
        lines = {
            label("Site", wrap=False): boxed(row((fields["site"], 1), self.datum)),
            label("Channel", wrap=False): boxed(power),
            self.heights.titles["agl_m"]: self.heights,
            self._translator_title: self.translator,
        }
        for number, (title, line) in enumerate(lines.items()):
            grid.addWidget(title, number, 0)
            grid.addWidget(line, number, 1)
        return grid

    def _field(self, name: str, tip: str, value_name: str, parse: Callable[[str], Any]) -> TextField:
        def enter(text: str) -> None:
            try:
                self._current.edit(**{value_name: parse(text)})
            except InputError as error:
                self._current.mistype(name.lower(), str(error))

        return TextField(name, tip, enter)

    def _pick_kind(self, picked: str) -> None:
        if picked == "translator":
            erp_kw = min(self._current.draft.erp_kw or _TRANSLATOR_KW, _TRANSLATOR_KW)
            self._current.edit(kind=picked, station_class="", erp_kw=erp_kw)
        else:
            station_class = picked if picked in CLASSES else ""
            self._current.edit(
                kind="station",
                station_class=station_class,
                primary=None,
                fill_in=False,
                elevation_pattern=None,
            )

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
        is_translator = draft.kind == "translator"
        select(self.kind, draft.kind if is_translator else draft.station_class or draft.kind)
        self._translator_title.setVisible(is_translator)
        self.translator.setVisible(is_translator)
        self.heights.show_heights()
        self._show_existing()

    def _show_existing(self) -> None:
        """The line that names the station being changed, and says whether the change is minor or major."""
        draft, study = self._current.draft, self._current.study
        self._existing_row.setVisible(draft.existing is not None)
        if draft.existing is None:
            return
        change = change_among(study.checks) if study and study.proposal.existing == draft.existing else None
        if draft.is_as_licensed:
            state = "as licensed" if draft.existing.status == "LIC" else "as filed"
        else:
            state = _CHANGES[change.is_minor if change else None]
        self.existing.setText(f"{draft.existing.name}, {state}")
        set_tip(self.existing, change.message if change else "")
        self.as_licensed.setVisible(not draft.is_as_licensed)

    def _texts(self, draft: Draft) -> dict[str, str]:
        texts = {"site": "", "erp": ""}
        texts["channel"] = f"{draft.channel} ({frequency_mhz(draft.channel)} MHz)"
        if draft.site is not None:
            texts["site"] = self._as_nad27.get(draft.site, format_coordinates(*draft.site))
        if draft.erp_kw is not None:
            texts["erp"] = f"{draft.erp_kw * 1000:g} W" if 0 < draft.erp_kw < 1 else f"{draft.erp_kw:g} kW"
        return texts

    def _show_problem(self) -> None:
        current = self._current
        if current.is_dragging:
            self._show_draft()
        else:
            self.heights.show_heights()
            self._show_existing()
        problems = dict(current.typos)
        if isinstance(current.error, InputError) and current.error.field in _PLACES:
            problems[_PLACES[current.error.field]] = str(current.error)
        wrong = [field for name, field in self.fields.items() if name in problems]
        for field in self._every_field:
            field.mark(field in wrong)
        show_text(self.problem, "\n".join(text for name, text in problems.items() if name in self.fields))


def is_shown_at_field(error: object) -> bool:
    """Whether the form shows this error, beside the field at fault."""
    return isinstance(error, InputError) and error.field in _PLACES
