"""Where stations, terrain and population come from, and the work that loads each."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from qgis.core import QgsProject

from ...core.data.census_data import cached_population
from ...core.data.demo import DEMO_STATIONS, DEMO_TERRAIN, demo_inputs
from ...core.errors import FileError
from ...core.formats.readers.population_file import read_population
from ...core.formats.stations import read_stations
from ...core.progress import Progress
from ...core.station_set import StationSet
from ...core.terrain.sources import open_terrain
from ..support.layer_inputs import population_from_layer, stations_from_layer, terrain_path
from ..support.network import QgisFetcher
from ..support.settings import Settings
from ..support.tasks import Work
from .layer_copy import LayerCopy

STATIONS, TERRAIN, POPULATION = KINDS = ("stations", "terrain", "population")


@dataclass(frozen=True)
class Origin:
    """Files, or a layer of the project and perhaps a field of it. With neither, what has been downloaded."""

    paths: tuple[Path, ...] = ()
    layer_id: str = ""
    field: str = ""

    @property
    def layer(self) -> Any:
        """The layer, or None if there is none or it has left the project."""
        return QgsProject.instance().mapLayer(self.layer_id) if self.layer_id else None

    @property
    def stamp(self) -> tuple[int, ...] | None:
        """Changes when a file does. None while one is missing."""
        try:
            return tuple(path.stat().st_mtime_ns for path in self.paths)
        except OSError:
            return None

    @property
    def exists(self) -> bool:
        """Whether the files or the layer can still be found."""
        return self.stamp is not None and (not self.layer_id or self.layer is not None)


DEMO = {STATIONS: Origin((DEMO_STATIONS,)), TERRAIN: Origin((DEMO_TERRAIN,))}


def loader(kind: str, origin: Origin) -> Work:
    """Takes what it needs from QGIS now, and gives the work for another thread."""
    if origin.layer_id and origin.layer is None:
        raise FileError(f"The layer that held the {kind} is no longer in the project.")
    return {STATIONS: _stations, TERRAIN: _terrain, POPULATION: _population}[kind](origin)


def _stations(origin: Origin) -> Work:
    copy = LayerCopy(origin.layer) if origin.layer_id else None

    def work(progress: Progress) -> StationSet:
        if copy is not None:
            stations = stations_from_layer(copy, copy.name, progress)
        elif origin == DEMO[STATIONS]:
            stations = demo_inputs().stations
        else:
            stations = read_stations(origin.paths, progress) if origin.paths else StationSet()
        stations.near(0, 0, 0, ())  # builds the index here, not under the first move of the pointer
        return stations

    return work


def _terrain(origin: Origin) -> Work:
    settings = Settings()
    cache_dir, mirrors = settings.cache_dir, settings.terrain_mirrors
    paths = (terrain_path(origin.layer, cache_dir),) if origin.layer_id else origin.paths
    fetcher = QgisFetcher() if settings.terrain_consent and not paths else None
    return lambda _: open_terrain(paths, fetcher, cache_dir, base_urls=mirrors)


def _population(origin: Origin) -> Work:
    if origin.layer_id:
        copy = LayerCopy(origin.layer)
        return lambda progress: population_from_layer(copy, origin.field, copy.name, progress)
    cache_dir = Settings().cache_dir
    return lambda _: read_population(origin.paths[0]) if origin.paths else cached_population(cache_dir)
