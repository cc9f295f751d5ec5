"""The proposal's antenna: its pattern from a file, the clipboard or the table, or designed to fit."""

from __future__ import annotations

from functools import partial

import numpy as np
from qgis.PyQt.QtWidgets import QApplication, QMenu, QWidget

from ....core.errors import InputError, NceError
from ....core.formats.pattern_file import parse_pattern, read_pattern, write_pattern
from ....core.formats.tables import pattern_table
from ....core.formats.text.numerals import parse_number
from ....core.pattern import Pattern
from ....core.terrain.model import AZIMUTHS_DEG
from ...widgets.controls import add_item, column, menu_button, row, scrolling
from ...widgets.field import TextField
from ...widgets.pattern_editor import PatternEditor
from ...widgets.polar_plot import PolarPlot
from ...widgets.text import label, set_tip, show_text
from ..commands.file_commands import ask_output, read_file, write_file
from ..commands.station_commands import StationCommands
from ..commands.table_commands import add_table_items
from ..context import DockContext
from ..dialogs import file_dialogs
from ..form.polarization_link import polarization_link
from .design_row import DesignRow


class PatternTab(QWidget):
    """The Pattern tab: the designer, a plot and a table that can be edited."""

    def __init__(self, context: DockContext, stations: StationCommands) -> None:
        super().__init__()
        self._context, self._current = context, context.state.current
        self._stations = stations
        self._shown: object = self
        self.plot, self.editor = PolarPlot(), PatternEditor()
        set_tip(self.editor, "Relative field, before rotation. Type over a cell, or paste a whole table.")
        self.rotation = TextField(
            "Rotation", "Degrees clockwise by which the pattern is turned.", self._rotate
        )
        self.rotation.setMaximumWidth(self.rotation.minimumWidth())
        self.summary, self.problem = label(tone="quiet"), label(tone="fail")
        self.design = DesignRow(context)
        self.menu = menu_button("Pattern", self._fill_menu)
        self.polarization = polarization_link(context)
        controls = row(self.menu, (self.summary, 1), label("Rotation", wrap=False), self.rotation)
        body = row((self.plot, 1), self.editor)
        self.setLayout(
            column(
                scrolling(self.design, controls, self.problem, (body, 1), row(self.polarization, None), gap=4)
            )
        )
        self.editor.edited.connect(self._take_table)
        self.editor.paste_asked.connect(self.paste)
        self._current.draft_changed.connect(self._follow)
        context.state.searches.design.changed.connect(self._follow)
        self._follow()

    def open_file(self) -> None:
        """Asks for a pattern file, and uses it."""
        read_file(self._context, "Open pattern", file_dialogs.PATTERN_FILES, read_pattern, self._use)

    def paste(self) -> None:
        """Uses the table on the clipboard as the pattern."""
        try:
            self._use(parse_pattern(QApplication.clipboard().text()))
        except NceError as error:
            show_text(self.problem, f"{error} The pattern is unchanged.")

    def save_file(self) -> None:
        """Saves the pattern in a file that `open_file` reads."""
        pattern = self._current.draft.pattern
        note = "It is saved before rotation." if self._current.draft.rotation_deg else ""
        path = ask_output(self._context, "Save pattern", "pattern", {".csv": "CSV"})
        if path is not None and pattern is not None:
            write_file(self._context, path, lambda _: write_pattern(pattern, path), note)

    def _fill_menu(self, menu: QMenu) -> None:
        has_pattern, study = self._current.draft.pattern is not None, self._current.settled
        add_item(menu, "Open a file…", self.open_file)
        add_item(menu, "Paste from a spreadsheet", self.paste)
        add_item(
            menu, "Non-directional", lambda: self._use(None), has_pattern or "pattern" in self._current.typos
        )
        existing = self._current.draft.existing
        if existing is not None:
            words = f"Attach the pattern that {existing.name} has now…"
            add_item(menu, words, partial(self._stations.attach_pattern, existing))
        menu.addSeparator()
        add_item(menu, "Save as a pattern file…", self.save_file, has_pattern)
        if study is not None:
            add_table_items(menu, self._context, pattern_table(study))

    def _use(self, pattern: Pattern | None) -> None:
        self._current.edit(pattern=pattern, rotation_deg=0.0)

    def _take_table(self) -> None:
        try:
            self._shown = self
            self._current.edit(pattern=self.editor.pattern())
        except InputError as error:
            self._current.mistype("pattern", str(error))

    def _rotate(self, text: str) -> None:
        try:
            degrees = parse_number(text.strip().rstrip("°") or "0")
            if abs(degrees) > 360:
                raise InputError("It is more than one turn.")
            self._current.edit(rotation_deg=degrees)
        except InputError as error:
            self._current.mistype("rotation", f"Rotation: {error}")

    def _follow(self) -> None:
        draft, typos = self._current.draft, self._current.typos
        show_text(self.problem, typos.get("pattern") or typos.get("rotation", ""))
        self.rotation.mark("rotation" in typos)
        if "rotation" not in typos:
            self.rotation.show_value(f"{draft.rotation_deg:g}°")
        if "pattern" not in typos and draft.pattern is not self._shown:
            self._shown = draft.pattern
            self.editor.show_pattern(draft.pattern)
        pattern, design = draft.pattern, self._context.state.searches.design.answer
        fields = (
            pattern.field_at(AZIMUTHS_DEG, draft.rotation_deg) if pattern else np.ones(AZIMUTHS_DEG.shape)
        )
        has_limits = design is not None and draft.erp_kw is not None and draft.erp_kw > 0
        self.plot.show_fields(fields, np.sqrt(design.limits_kw / draft.erp_kw) if has_limits else None)
        shading = " The neighbors forbid what is shaded." if has_limits else ""
        set_tip(self.plot, f"Relative field on true bearings.{shading}")
        if pattern is not None:
            self.summary.setText(
                f"{pattern.depth_db:.1f} dB deep" if min(pattern.relative_fields) else "Has a null"
            )
        else:
            self.summary.setText(
                "Not on record" if draft.existing and draft.existing.lacks_pattern else "Non-directional"
            )
