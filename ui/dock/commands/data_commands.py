"""Choosing station data and terrain."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from qgis.core import QgsProject, QgsRasterLayer, QgsVectorLayer
from qgis.PyQt.QtGui import QCursor
from qgis.PyQt.QtWidgets import QMenu

from ....core.data.fcc_update import update_from_fcc
from ....core.database import ImportReport, import_stations
from ....core.errors import DownloadError, NceError
from ...map.layer_group import KIND_PROPERTY
from ...state.origins import STATIONS, TERRAIN, Origin
from ...support.compat import POINT_GEOMETRY
from ...support.network import QgisFetcher
from ...support.tasks import Work
from ...widgets.controls import add_item, passing_menu
from ..context import DockContext
from ..dialogs import file_dialogs
from ..dialogs.list_dialog import ListDialog

_STATION_FILES = "Station data (*.txt *.csv *.tsv *.xlsx *.zip *.gz *.dat *.sqlite)"
_TERRAIN_FILES = "Terrain (*.tif *.tiff *.hgt *.zip *.vrt *.img *.dem *.bil *.flt *.asc *.dt1 *.dt2)"
_UPDATES = {
    "lms": "LMS database (large, with antenna patterns)",
    "fmq": "FM Query (small, no antenna patterns)",
}


def users_layers(kind: Any, *geometries: Any) -> list[Any]:
    """The project's layers of a kind, but for the plugin's own."""
    layers = (each for each in QgsProject.instance().mapLayers().values() if isinstance(each, kind))
    theirs = (each for each in layers if not each.customProperty(KIND_PROPERTY))
    return sorted(
        (e for e in theirs if not geometries or e.geometryType() in geometries), key=lambda e: e.name()
    )


def add_layer_menu(menu: QMenu, title: str, layers: list[Any], pick: Callable[[Any], object]) -> None:
    """Adds a submenu of layers, or of anything else with a `name()`."""
    submenu = menu.addMenu(title)
    for layer in layers:
        add_item(submenu, layer.name(), partial(pick, layer))
    if not layers:
        submenu.addAction("The project has none").setEnabled(False)


class DataCommands:
    """The Data tab's menus for stations and terrain."""

    def __init__(self, context: DockContext) -> None:
        self._context, self._data = context, context.state.data

    def start_demo(self, site: str | None = None) -> None:
        """Shows one of `DEMO_SITES`, or the first."""
        self._context.picker.activate()
        self._context.view.zoom_when_studied()
        self._context.state.start_demo(site)

    def open_station_files(self, adding: bool = False) -> None:
        """Asks for station files to use in place of those in use or, with `adding`, beside them."""
        paths = file_dialogs.open_files(self._context.window, "Open station data", _STATION_FILES)
        kept = self._data.origins[STATIONS].paths if adding else ()
        if paths:
            self._data.choose(STATIONS, Origin(tuple(dict.fromkeys((*kept, *paths)))))

    def import_files(self, folder: bool = False) -> None:
        """Asks for files, or a folder, whose records replace the station database."""
        window, database = self._context.window, self._data.settings.database_path
        if folder:
            paths = file_dialogs.open_folder(window, "Import a folder of LMS tables")
        else:
            paths = file_dialogs.open_files(window, "Import station data", _STATION_FILES)
        if paths:
            self._data.other_inputs.update(paths)
            self._replace_database(
                "Importing stations", lambda progress: import_stations(paths, database, progress)
            )

    def update(self, kind: str) -> None:
        settings = self._data.settings
        database, base_url, fetcher = settings.database_path, settings.mirror_url, QgisFetcher()
        self._replace_database(
            "Updating from the FCC",
            lambda progress: update_from_fcc(kind, database, fetcher, progress, base_url),
        )

    def offer_update(self) -> None:
        menu = passing_menu(self._context.window)
        self.fill_update_menu(menu)
        menu.popup(QCursor.pos())

    def fill_update_menu(self, menu: QMenu) -> None:
        for kind, words in _UPDATES.items():
            add_item(menu, words, partial(self.update, kind), not self._context.state.tasks.is_busy("import"))

    def fill_station_menu(self, menu: QMenu) -> None:
        """Each place that stations can come from."""
        data, database = self._data, self._data.settings.database_path
        has_files = bool(data.origins[STATIONS].paths) and not data.is_demo
        add_item(menu, "Open files…", self.open_station_files)
        add_item(menu, "Add files to these, such as TV 6…", lambda: self.open_station_files(True), has_files)
        points = users_layers(QgsVectorLayer, POINT_GEOMETRY)
        add_layer_menu(
            menu, "Point layer", points, lambda layer: data.choose(STATIONS, Origin(layer_id=layer.id()))
        )
        menu.addSeparator()
        add_item(menu, "Import files into the database…", self.import_files)
        add_item(menu, "Import a folder of LMS tables…", lambda: self.import_files(folder=True))
        add_item(
            menu, "Use the database", lambda: data.choose(STATIONS, Origin((database,))), database.exists()
        )

    def open_terrain_files(self) -> None:
        """Asks for elevation files, and uses them."""
        self._use_terrain(file_dialogs.open_files(self._context.window, "Open terrain", _TERRAIN_FILES))

    def fill_terrain_menu(self, menu: QMenu) -> None:
        """Each place that terrain can come from."""
        data = self._data
        consent = data.settings.terrain_consent if data.origins[TERRAIN] == Origin() else None
        add_item(menu, "Download as needed", lambda: data.allow_downloads(True), checked=consent is True)
        add_item(
            menu,
            "Only what is already downloaded",
            lambda: data.allow_downloads(False),
            checked=consent is False,
        )
        menu.addSeparator()
        add_item(menu, "Files…", self.open_terrain_files)
        add_item(
            menu,
            "Folder…",
            lambda: self._use_terrain(file_dialogs.open_folder(self._context.window, "Terrain")),
        )
        rasters = users_layers(QgsRasterLayer)
        add_layer_menu(
            menu, "Raster layer", rasters, lambda layer: data.choose(TERRAIN, Origin(layer_id=layer.id()))
        )

    def _use_terrain(self, paths: tuple[Path, ...]) -> None:
        if paths:
            self._data.choose(TERRAIN, Origin(paths))

    def _replace_database(self, title: str, work: Work) -> None:
        def done(report: ImportReport) -> None:
            database, paths = self._data.settings.database_path, self._data.origins[STATIONS].paths
            self._data.choose(STATIONS, Origin(paths if database in paths else (database,)))
            lines, window = str(report).splitlines(), self._context.window
            lacking, bad = len(report.without_pattern), len(report.stations.bad_rows)
            summary = [lines[0], *report.notes]
            summary += [f"Directional, but without a pattern: {lacking:,}."] if lacking else []
            summary += [f"Could not be read: {bad:,}."] if bad else []
            whole = {"Whole report…": lambda: ListDialog(window, "Import report", lines).show()}
            self._context.messages.news(" ".join(summary), whole, stay=True)

        self._context.messages.clear()
        self._context.state.tasks.run("import", title, work, done, self._import_failed)

    def _import_failed(self, error: NceError) -> None:
        if isinstance(error, DownloadError):
            self._context.messages.error(error, {"Open a downloaded file…": self.import_files})
        else:
            self._context.state.tasks.report(error)
