"""Choosing station data and terrain."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from qgis.core import QgsProject, QgsRasterLayer, QgsVectorLayer
from qgis.PyQt.QtWidgets import QMenu

from ...map.layer_group import KIND_PROPERTY
from ...state.origins import STATIONS, TERRAIN, Origin
from ...support.compat import POINT_GEOMETRY
from ...widgets.controls import add_item
from ..context import DockContext
from ..dialogs import file_dialogs
from .download_commands import DownloadCommands

_TERRAIN_FILES = "Terrain (*.tif *.tiff *.hgt *.zip *.vrt *.img *.dem *.bil *.flt *.asc *.dt1 *.dt2)"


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
        self.downloads = DownloadCommands(context)

    def start_demo(self, site: str | None = None) -> None:
        """Shows one of `DEMO_SITES`, or the first."""
        self._context.picker.activate()
        self._context.view.zoom_when_studied()
        self._context.state.start_demo(site)

    def open_station_files(self, adding: bool = False) -> None:
        """Asks for station files to use in place of those in use or, with `adding`, beside them."""
        paths = file_dialogs.open_files(self._context.window, "Open station data", file_dialogs.STATION_FILES)
        kept = self._data.origins[STATIONS].paths if adding else ()
        if paths:
            self._data.choose(STATIONS, Origin(tuple(dict.fromkeys((*kept, *paths)))))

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
        add_item(menu, "Import files into the database…", self.downloads.import_files)
        add_item(menu, "Import a folder of LMS tables…", lambda: self.downloads.import_files(folder=True))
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
