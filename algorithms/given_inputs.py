"""The stations, terrain and census data that an algorithm's parameters name, or else the dock's."""

from __future__ import annotations

from pathlib import Path

from ..core.base.wording import counted, listed
from ..core.census import Community, Population
from ..core.data.census_data import cached_population
from ..core.errors import FileError, InputError, NceError
from ..core.formats.readers.population_file import read_population
from ..core.formats.saved.edits import StationEdits
from ..core.formats.stations import read_stations
from ..core.inputs import Inputs
from ..core.progress import Progress
from ..core.station_set import StationSet
from ..core.terrain.model import Terrain
from ..core.terrain.sources import open_terrain
from ..ui.support.layer_inputs import (
    communities_from_layer,
    population_from_layer,
    stations_from_layer,
    terrain_path,
)
from ..ui.support.network import QgisFetcher
from ..ui.support.settings import Settings
from .algorithm_run import AlgorithmRun
from .overwrite_guard import protect_inputs
from .parameters import DOWNLOAD_CHOICES, EDITION_CHOICES

_BAD_ROWS_LOGGED = 20


def given_inputs(run: AlgorithmRun, progress: Progress) -> Inputs:
    """Everything that a study needs besides the proposal. The log names each part."""
    stations, edits = _stations(run, progress.part(0, 0.8)), given_edits(run)
    if edits:
        run.say(f"The dock's edits are used: {_edits_text(edits)}.")
    elif isinstance(run.algorithm.edits_in_dock, NceError):
        run.warn(f"The dock's edits are not used. {run.algorithm.edits_in_dock}")
    elif run.algorithm.edits_in_dock:
        run.warn(
            f"The dock's edits are not used ({_edits_text(run.algorithm.edits_in_dock)}), so its verdict may differ. "
            "Turn on USE_EDITS to use them."
        )
    return Inputs(
        stations=edits.apply(stations),
        terrain=given_terrain(run),
        edition=run.choice("EDITION", EDITION_CHOICES),
        population=_population(run, progress.part(0.8, 0.9)),
        community=_community(run, progress.part(0.9, 1)),
        excluded=edits.excluded,
        margin_km=run.number("MARGIN") or 0.0,
    )


def given_edits(run: AlgorithmRun) -> StationEdits:
    """The dock's added stations, attached patterns and left-out records if USE_EDITS is on, or else none."""
    edits = run.algorithm.edits_in_dock if run.is_on("USE_EDITS") else None
    if isinstance(edits, NceError):
        raise edits
    return edits or StationEdits()


def _edits_text(edits: StationEdits) -> str:
    kinds = {
        "added station": edits.added,
        "attached pattern": edits.patterns,
        "left-out record": edits.excluded,
    }
    return listed([counted(len(items), noun) for noun, items in kinds.items() if items])


def given_terrain(run: AlgorithmRun) -> Terrain:
    """The rasters given, or else the dock's, or else downloaded terrain where that is allowed."""
    settings = Settings()
    paths = [*_raster_paths(run), *filter(None, [run.path("TERRAIN_FOLDER")])]
    download = run.choice("DOWNLOAD", list(DOWNLOAD_CHOICES))
    if not paths and download is not True:
        paths = list(settings.terrain_paths)
    if paths:
        protect_inputs(run, paths)
        run.say(f"Terrain: {', '.join(map(str, paths))}")
        return open_terrain(paths, cache_dir=settings.cache_dir)
    if settings.terrain_consent if download is None else download:
        run.say("Terrain: downloaded as needed")
        return open_terrain(
            fetcher=QgisFetcher(), cache_dir=settings.cache_dir, base_urls=settings.terrain_mirrors
        )
    run.warn("No terrain was given and none may be downloaded, so only what was downloaded before is used.")
    return open_terrain(cache_dir=settings.cache_dir)


def _raster_paths(run: AlgorithmRun) -> list[Path]:
    if not run.is_given("TERRAIN"):
        return []
    given = run.parameters["TERRAIN"]
    layers = run.read("LayerList", "TERRAIN")
    # QGIS drops in silence the layers that it cannot open.
    if len(layers) < (len(given) if isinstance(given, list) else 1):
        raise FileError(f"TERRAIN: not all of these could be opened as rasters: {given}.")
    return [terrain_path(layer, Settings().cache_dir) for layer in layers]


def _stations(run: AlgorithmRun, progress: Progress) -> StationSet:
    paths, source = run.paths("STATIONS"), run.source("STATION_LAYER")
    if not paths and source is None:
        paths = list(Settings().station_paths)
        if not paths:
            raise InputError("Give station data (STATIONS), or choose some in the NCE Contours dock.")
    sets = [read_stations(paths, progress)] if paths else []
    if source is not None:
        sets.append(stations_from_layer(source, source.sourceName(), progress.part(1, 1)))
    stations = StationSet.merged(sets)
    protect_inputs(run, [*paths, *stations.paths])
    run.say(f"Station data: {len(stations):,} records from {'; '.join(map(str, stations.sources))}")
    for each in stations.sources:
        for note in each.notes:
            run.say(note)
    for row in stations.bad_rows[:_BAD_ROWS_LOGGED]:
        run.warn(f"Not read: {row}")
    if len(stations.bad_rows) > _BAD_ROWS_LOGGED:
        run.warn(f"In all, {len(stations.bad_rows):,} rows were not read.")
    return stations


def _population(run: AlgorithmRun, progress: Progress) -> Population | None:
    source = run.source("POPULATION")
    if source is None:
        settings = Settings()
        paths = settings.population_paths
        protect_inputs(run, paths)
        population = read_population(paths[0]) if paths else cached_population(settings.cache_dir)
    elif run.text("POPULATION_FIELD"):
        population = population_from_layer(
            source, run.text("POPULATION_FIELD"), source.sourceName(), progress
        )
    else:
        raise InputError("Say which field of the population layer counts the people (POPULATION_FIELD).")
    if population is not None:
        run.say(f"Population: {population.name}")
    return population


def _community(run: AlgorithmRun, progress: Progress) -> Community | None:
    source, field, wanted = run.source("COMMUNITY"), run.text("COMMUNITY_FIELD"), run.text("COMMUNITY_NAME")
    if source is None:
        if wanted:
            raise InputError(f"Give the layer that holds the boundary of {wanted} (COMMUNITY).")
        return None
    layer = source.sourceName()
    if not field and source.fields().lookupField("name") >= 0:
        field = "name"
    places = communities_from_layer(source, field, layer, progress)
    if wanted and field:
        places = [place for place in places if place.name.casefold() == wanted.casefold()]
        if not places:
            raise InputError(f"{layer} has no place whose {field} is {wanted!r}.")
    if len(places) > 1:
        advice = (
            "select one" if wanted and field else "give COMMUNITY_FIELD and COMMUNITY_NAME, or select one"
        )
        raise InputError(f"{len(places):,} places in {layer} could be the community of license: {advice}.")
    return places[0] if field else Community(wanted or layer, places[0].wkb, layer)
