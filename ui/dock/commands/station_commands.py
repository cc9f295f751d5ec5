"""The user's edits to the station data: adding a station, attaching a pattern, leaving one out."""

from __future__ import annotations

from dataclasses import replace
from functools import partial

from qgis.PyQt.QtWidgets import QInputDialog, QMenu

from ....core.base.wording import counted
from ....core.formats.pattern_file import read_pattern
from ....core.formats.saved.edits import StationEdits
from ....core.pattern import Pattern
from ....core.station import Station
from ...widgets.controls import add_item
from ..context import DockContext
from ..dialogs.file_dialogs import PATTERN_FILES
from ..dialogs.record_dialog import RecordDialog
from ..dialogs.station_dialog import StationDialog
from .file_commands import read_file


class StationCommands:
    """What the dock's buttons and menus do to the station data."""

    def __init__(self, context: DockContext) -> None:
        self._context, self._data = context, context.state.data

    def summary(self) -> str:
        """The user's edits as a phrase, or nothing where there are none."""
        edits = self._data.edits
        parts = (
            (edits.excluded, f"{len(edits.excluded)} left out"),
            (edits.added, f"{len(edits.added)} added"),
            (edits.patterns, f"{counted(len(edits.patterns), 'pattern')} attached"),
        )
        return f"Your edits: {', '.join(words for some, words in parts if some)}" if edits else ""

    def is_left_out(self, station: Station) -> bool:
        """Whether the user, and not a rule, left this record out."""
        return station.key in self._data.edits.excluded

    def leave_out(self, station: Station) -> None:
        """Studies as if this record were not there."""
        self._data.set_edits(self._data.edits.with_excluded(station.key))

    def put_back(self, station: Station) -> None:
        """Undoes `leave_out`."""
        self._data.set_edits(self._data.edits.with_excluded(station.key, False))

    def add_station(self) -> None:
        """Asks for a station that the data lacks."""

        def add(station: Station) -> None:
            self._data.set_edits(self._data.edits.with_station(station))
            self._context.view.prepare()

        StationDialog(self._context.window, add).open()

    def correct(self, record: Station) -> None:
        """Asks for the figures that a record lacks, and puts a record that has them in its place."""

        def change(corrected: Station) -> None:
            edits = self._data.edits
            if record not in edits.added:
                # A file number of its own gives it a key of its own, so that it is not left out with the old one.
                corrected = replace(corrected, file_number=f"{record.file_number} corrected".strip())
                edits = edits.with_excluded(record.key)
            self._data.set_edits(edits.with_station(corrected))

        RecordDialog(self._context.window, record, change).open()

    def attach_pattern(self, station: Station) -> None:
        """Asks for a file with the pattern that this station has, and for its rotation."""
        window = self._context.window

        def attach(pattern: Pattern) -> None:
            question = "Degrees clockwise to turn the pattern.\nLeave 0 if its azimuths are from true north."
            if station.rotation_deg:
                question += f"\nThe record gives a rotation of {station.rotation_deg:g}°."
            rotation_deg, agreed = QInputDialog.getDouble(window, "Attach pattern", question, 0, -360, 360, 1)
            if agreed:
                self._data.set_edits(self._data.edits.with_pattern(station.key, pattern, rotation_deg))

        read_file(self._context, f"Pattern of {station.name}", PATTERN_FILES, read_pattern, attach)

    def fill_undo_menu(self, menu: QMenu) -> None:
        """An item to undo each edit."""
        data, edits = self._data, self._data.edits
        wanted = {*edits.excluded, *edits.patterns}
        names = {station.key: station.name for station in data.stations.stations if station.key in wanted}
        absent = "a record that is not in this data"
        for key in sorted(edits.excluded):
            add_item(
                menu,
                f"Put back {names.get(key, absent)}",
                partial(data.set_edits, edits.with_excluded(key, False)),
            )
        for key in edits.patterns:
            words = f"Detach the pattern of {names.get(key, absent)}"
            add_item(menu, words, partial(data.set_edits, edits.with_pattern(key, None)))
        for station in edits.added:
            add_item(menu, f"Remove {station.name}", partial(data.set_edits, edits.without(station.key)))
        menu.addSeparator()
        add_item(menu, "Undo them all", lambda: data.set_edits(StationEdits()))
