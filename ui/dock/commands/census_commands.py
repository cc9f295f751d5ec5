"""Choosing population data and the community of license."""

from __future__ import annotations

from functools import partial
from typing import Any

from qgis.core import QgsVectorLayer
from qgis.PyQt.QtWidgets import QMenu

from ....core.census import Community
from ....core.data.census_data import fetch_places
from ....core.data.parts import Part
from ....core.errors import NceError
from ....core.formats.readers.places_file import read_places
from ....core.geography.states import states_near
from ....core.progress import Progress
from ...state.layer_copy import LayerCopy
from ...state.origins import POPULATION, Origin
from ...support.compat import POINT_GEOMETRY, POLYGON_GEOMETRY
from ...support.layer_inputs import communities_from_layer
from ...support.network import QgisFetcher
from ...support.tasks import Work
from ...widgets.controls import add_item
from ..context import DockContext
from ..dialogs import file_dialogs
from ..dialogs.community_dialog import CommunityDialog
from .data_commands import add_layer_menu, users_layers
from .download_commands import DownloadCommands

_POPULATION_FILES = "Population (*.csv *.txt *.gz *.zip *.xlsx)"
_PLACE_FILES = "Boundaries (*.geojson *.json *.gz *.zip *.shp *.gpkg *.kml *.kmz *.fgb *.tab)"
_STATES_WITHIN_KM = 60.0
_NAME_FIELDS = ("namelsad", "name", "namelsad20", "name20", "community", "city", "place")


class CensusCommands:
    """The Data tab's menus for population and the community of license."""

    def __init__(self, context: DockContext, downloads: DownloadCommands) -> None:
        self._downloads = downloads
        self._context, self._data, self._tasks = context, context.state.data, context.state.tasks

    def fill_population_menu(self, menu: QMenu) -> None:
        """Each place that population can come from."""
        add_item(menu, "Download the 2020 census…", partial(self._downloads.offer, [Part.CENSUS]))
        add_item(menu, "File…", self._open_population)
        layers = users_layers(QgsVectorLayer, POINT_GEOMETRY, POLYGON_GEOMETRY)
        submenu = menu.addMenu("Layer and field")
        submenu.setEnabled(bool(layers))
        for layer in layers:
            fields = sorted(
                layer.fields(), key=lambda field: ("pop" not in field.name().lower(), not field.isNumeric())
            )
            add_layer_menu(submenu, layer.name(), fields[:40], partial(self._count_field, layer))

    def fill_community_menu(self, menu: QMenu) -> None:
        """Each place that the community's boundary can come from."""
        add_item(menu, "Census place near the site (downloads)…", self.fetch_places)
        add_item(menu, "From a file…", self._open_places)
        add_layer_menu(
            menu, "From a polygon layer", users_layers(QgsVectorLayer, POLYGON_GEOMETRY), self._read_layer
        )
        menu.addSeparator()
        add_item(
            menu, "None", lambda: self._data.set_community(None), self._data.inputs.community is not None
        )

    def fetch_places(self) -> None:
        """Downloads the census places of the states around the site, and asks which is the community."""
        site = self._context.state.current.draft.site
        if site is None:
            self._context.messages.error("Pick a site first: the places offered are those around it.")
            return
        settings = self._data.settings
        cache_dir, base_url, fetcher = settings.cache_dir, settings.mirror_url, QgisFetcher()

        def work(progress: Progress) -> list[Community]:
            states, places = states_near(*site, _STATES_WITHIN_KM), []
            for done, state in enumerate(states):
                part = progress.part(done / len(states), (done + 1) / len(states))
                places += fetch_places(state, fetcher, cache_dir, part, base_url)
            return places

        self._offer("Fetching places", work)

    def _count_field(self, layer: Any, field: Any) -> None:
        self._data.choose(POPULATION, Origin(layer_id=layer.id(), field=field.name()))

    def _open_population(self) -> None:
        path = file_dialogs.open_file(self._context.window, "Open population", _POPULATION_FILES)
        if path is not None:
            self._data.choose(POPULATION, Origin((path,)))

    def _open_places(self) -> None:
        path = file_dialogs.open_file(self._context.window, "Open boundaries", _PLACE_FILES)
        if path is not None:
            self._data.other_inputs.add(path)
            self._offer("Reading places", lambda _: read_places(path))

    def _read_layer(self, layer: Any) -> None:
        try:
            copy = LayerCopy(layer)
        except NceError as error:
            self._tasks.report(error)
            return
        self._data.other_inputs.add(layer.source())
        names = (
            name for name in (*_NAME_FIELDS, layer.displayField()) if layer.fields().lookupField(name) >= 0
        )
        field = next(names, "")
        self._offer(
            "Reading places", lambda progress: communities_from_layer(copy, field, copy.name, progress)
        )

    def _offer(self, title: str, work: Work) -> None:
        def choose(places: list[Community]) -> None:
            if not places:
                raise NceError("There are no places to choose from there.")
            if len(places) == 1:
                self._data.set_community(places[0])
            else:
                site = self._context.state.current.draft.site
                CommunityDialog(self._context.window, places, site, self._data.set_community).open()

        self._tasks.run("places", title, work, choose)
