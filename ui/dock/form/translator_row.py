"""What only a translator has: its primary station, whether it is a fill-in, and an elevation pattern."""

from __future__ import annotations

from functools import partial

from qgis.PyQt.QtWidgets import QApplication, QCheckBox, QMenu, QWidget

from ....core.errors import InputError
from ....core.formats.pattern_file import parse_elevation_pattern, read_elevation_pattern
from ....core.pattern import ElevationPattern
from ...widgets.controls import add_item, menu_link, row
from ...widgets.field import TextField
from ...widgets.text import set_tip
from ..commands.file_commands import read_file
from ..context import DockContext
from ..dialogs.file_dialogs import PATTERN_FILES


class TranslatorRow(QWidget):
    """The form's last line, which it shows only for a translator."""

    def __init__(self, context: DockContext) -> None:
        super().__init__()
        self._context, self._current = context, context.state.current
        tip = "The station that it rebroadcasts: a call sign, facility ID or file number."
        self.primary = TextField("Primary station", tip, self._enter_primary)
        self.primary.setPlaceholderText("Call sign")
        self.fill_in = QCheckBox("Fill-in")
        set_tip(
            self.fill_in, "A fill-in may have 250 W, if its contour lies inside its primary's (§74.1235)."
        )
        self.fill_in.clicked.connect(lambda checked: self._current.edit(fill_in=checked))
        self.elevation = menu_link("", self._fill_elevation_menu)
        set_tip(
            self.elevation,
            "With the antenna's elevation pattern, the ratio showing says whether its zone reaches the ground.",
        )
        self.setLayout(row((self.primary, 1), self.fill_in, self.elevation))
        self._current.draft_changed.connect(self._follow)
        self._follow()

    def _enter_primary(self, text: str) -> None:
        try:
            self._current.edit(primary=self._context.state.data.stations.find(text) if text.strip() else None)
        except InputError as error:
            self._current.mistype("primary", str(error))

    def _fill_elevation_menu(self, menu: QMenu) -> None:
        add_item(
            menu,
            "Open a file…",
            partial(
                read_file,
                self._context,
                "Open elevation pattern",
                PATTERN_FILES,
                read_elevation_pattern,
                self._use,
            ),
        )
        add_item(menu, "Paste from a spreadsheet", self._paste)
        add_item(menu, "None", partial(self._use, None), self._current.draft.elevation_pattern is not None)

    def _paste(self) -> None:
        try:
            self._use(parse_elevation_pattern(QApplication.clipboard().text()))
        except InputError as error:
            self._context.messages.error(error)

    def _use(self, pattern: ElevationPattern | None) -> None:
        self._current.edit(elevation_pattern=pattern)

    def _follow(self) -> None:
        draft = self._current.draft
        if "primary" not in self._current.typos:
            self.primary.show_value(draft.primary.name if draft.primary else "")
        self.fill_in.setChecked(draft.fill_in)
        self.elevation.setText("Elevation pattern ✓ ▾" if draft.elevation_pattern else "Elevation pattern ▾")
