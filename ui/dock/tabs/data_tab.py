"""What the study rests on: stations, terrain, population, community and the edition of the rules."""

from __future__ import annotations

import datetime

from qgis.PyQt.QtWidgets import QWidget

from ....core.base.wording import counted
from ....core.station_set import Source, StationSet
from ...state.origins import TERRAIN, Origin
from ...widgets.controls import (
    Action,
    button,
    choice,
    column,
    link,
    menu_link,
    row,
    scrolling,
    select,
)
from ...widgets.text import label, set_tip, show_text
from ..commands.census_commands import CensusCommands
from ..commands.data_commands import DataCommands
from ..commands.station_commands import StationCommands
from ..context import DockContext
from ..dialogs.list_dialog import ListDialog
from .missing_parts import MissingParts

# The FCC publishes every working day, and an application filed since is protected.
_OLD_AFTER_DAYS = 30
_EDITIONS = {"current": "Current", "2010": "As in 2010"}


def age_warning(stations: StationSet, today: datetime.date) -> str:
    """A sentence on the age of the oldest FM records, or nothing while they are recent."""
    dates = [source.date for source in stations.sources if source.fm_count and source.date]
    days = (today - min(dates)).days if dates else 0
    if days <= _OLD_AFTER_DAYS:
        return ""
    age = f"{days} days" if days < 90 else f"{days // 30} months" if days < 730 else f"{days // 365} years"
    return f"The station data is {age} old."


def _source_words(source: Source) -> str:
    records = counted(source.fm_count + source.tv_count, "record")
    held = counted(source.contour_count, "contour") if source.contour_count else records
    return f"{source.name}: {held}, " + (f"as of {source.date}" if source.date else "undated")


class DataTab(QWidget):
    """The Data tab: each kind of data in use, with a menu to choose another."""

    def __init__(
        self, context: DockContext, commands: DataCommands, stations: StationCommands, add_files: Action
    ) -> None:
        super().__init__()
        self._data, self._stations = context.state.data, stations
        self.census = CensusCommands(context, commands.downloads)
        self.missing = MissingParts(commands.downloads, add_files)
        self.sources, self.age = label(selectable=True), label(tone="review")
        self.terrain, self.population, self.community = label(), label(), label()
        self.bad_rows = link(
            "",
            lambda: ListDialog(
                context.window, "Rows that could not be read", self._data.records.bad_rows
            ).show(),
        )
        self.notes = label(tone="quiet", selectable=True)
        self.edits = menu_link("", stations.fill_undo_menu)
        self.edition = choice(_EDITIONS, self._data.set_edition)
        set_tip(self.edition, "In 2010 the Class D second-adjacent contour and the Canadian table differed.")
        self.update_button = button(
            "Get FCC data…", commands.downloads.offer, "Download or update the FCC's files."
        )
        self.menus = {
            "stations": menu_link("Choose", commands.fill_station_menu),
            "terrain": menu_link("Choose", commands.fill_terrain_menu),
            "population": menu_link("Choose", self.census.fill_population_menu),
            "community": menu_link("Choose", self.census.fill_community_menu),
        }
        buttons = row(self.update_button, None, link("Add a station…", stations.add_station))
        bodies = {
            "Stations": column(
                self.sources,
                self.notes,
                self.age,
                row(self.bad_rows, None),
                buttons,
                row(self.edits, None),
                gap=3,
            ),
            "Terrain": self.terrain,
            "Population": self.population,
            "Community of license": self.community,
        }
        parts = [
            column(row(label(title, bold=True, wrap=False), None, menu), body, gap=2)
            for (title, body), menu in zip(bodies.items(), self.menus.values())
        ]
        edition = row(label("Edition of the rules", bold=True, wrap=False), None, self.edition)
        self.setLayout(column(scrolling(self.missing, *parts, edition, None, gap=10)))
        self._data.changed.connect(self._follow)
        self._follow()

    def _follow(self) -> None:
        data, inputs = self._data, self._data.inputs
        lines = [_source_words(source) for source in data.records.sources]
        self.sources.setText(
            "Fictional stations, for the demo only" if data.is_demo else "\n".join(lines) or "None yet"
        )
        notes = [note for source in data.records.sources for note in source.notes]
        show_text(self.notes, "" if data.is_demo else "\n".join(notes))
        warning = age_warning(data.records, datetime.date.today())
        show_text(self.age, warning and f"{warning} Update it before you file.")
        self.bad_rows.setText(f"{counted(len(data.records.bad_rows), 'row')} could not be read…")
        self.bad_rows.setVisible(bool(data.records.bad_rows))
        self.edits.setText(f"{self._stations.summary()} ▾")
        self.edits.setVisible(bool(self._stations.summary()))
        self.terrain.setText(self._terrain_words())
        self.population.setText(
            inputs.population.name if inputs.population else "None, so people are not counted"
        )
        self.community.setText(
            inputs.community.name if inputs.community else "None, so §73.515 is not checked"
        )
        select(self.edition, inputs.edition)

    def _terrain_words(self) -> str:
        data = self._data
        if data.inputs.terrain is None:
            return "None"
        if data.origins[TERRAIN] != Origin():
            return data.inputs.terrain.name
        return {
            True: "Downloaded as needed, from the USGS and Copernicus",
            False: "Only what is already downloaded",
            None: "None yet: you are asked at the first study",
        }[data.settings.terrain_consent]
