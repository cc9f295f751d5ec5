"""The Census Bureau's population points and place boundaries, fetched on request and kept in the cache."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path

from ..base.files import replacing
from ..census import Community, Population
from ..errors import FileError
from ..formats.readers.places_file import read_places
from ..formats.readers.population_file import read_population
from ..formats.text.limits import PLACES_BYTES, POPULATION_FILE_BYTES
from ..geography.states import state_fips
from ..net.fetcher import Fetcher
from ..progress import SILENT, Progress
from .downloads import downloaded, rehosted

POPULATION_URL = "https://www2.census.gov/geo/docs/reference/cenpop2020/blkgrp/CenPop2020_Mean_BG.txt"
PLACES_URL = "https://www2.census.gov/geo/tiger/TIGER2024/PLACE/tl_2024_{fips}_place.zip"
_POPULATION_NAME = "2020 Census block groups"
_PLACES_NAME = "Census TIGER/Line 2024 places"


def fetch_population(
    fetcher: Fetcher, cache_dir: Path, progress: Progress = SILENT, base_url: str | None = None
) -> Population:
    """The centers of all block groups, from the cache if they are there."""
    population = cached_population(cache_dir)
    if population is None:
        url = rehosted(POPULATION_URL, base_url)
        with replacing(_cached(POPULATION_URL, cache_dir)) as path:  # noqa: SIM117
            with downloaded(fetcher, url, path, POPULATION_FILE_BYTES, progress.part(0, 0.9), _advice(url)):
                population = _population(path)
    progress.report(1)
    return population


def cached_population(cache_dir: Path) -> Population | None:
    """The block groups in the cache. None until they have been fetched, or if the copy is damaged."""
    try:
        return _population(_cached(POPULATION_URL, cache_dir))
    except FileError:
        return None


def fetch_places(
    state: str, fetcher: Fetcher, cache_dir: Path, progress: Progress = SILENT, base_url: str | None = None
) -> list[Community]:
    """The places of a state, given by its postal code, from the cache if they are there."""
    places = cached_places(state, cache_dir)
    if places is None:
        url = rehosted(_places_url(state), base_url)
        with replacing(_cached(url, cache_dir)) as path:  # noqa: SIM117
            with downloaded(fetcher, url, path, PLACES_BYTES, progress.part(0, 0.9), _advice(url)):
                places = _places(path)
    progress.report(1)
    return places


def cached_places(state: str, cache_dir: Path) -> list[Community] | None:
    """A state's places in the cache. None until they have been fetched, or if the copy is damaged."""
    try:
        return _places(_cached(_places_url(state), cache_dir))
    except FileError:
        return None


def _population(path: Path) -> Population:
    return replace(read_population(path), name=_POPULATION_NAME)


def _places(path: Path) -> list[Community]:
    return [replace(place, source=_PLACES_NAME) for place in read_places(path)]


def _places_url(state: str) -> str:
    return PLACES_URL.format(fips=state_fips(state))


def _cached(url: str, cache_dir: Path) -> Path:
    return Path(cache_dir) / "census" / url.rpartition("/")[2]


def _advice(url: str) -> str:
    return f"You can download {url} in a browser and open that file."
