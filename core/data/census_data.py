"""The Census Bureau's population points and place boundaries, fetched on request and kept in the cache."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path

from ..census import Community, Population
from ..errors import FileError
from ..formats.readers.places_file import read_places
from ..formats.readers.population_file import read_population
from ..formats.text.limits import PLACES_BYTES
from ..geography.states import state_fips
from ..net.large_download import RemoteFile
from ..net.reply_checks import ReplyFetcher
from ..progress import SILENT, Progress
from .downloads import downloaded, offering_the_link, rehosted
from .parts import Part

POPULATION_URL = Part.CENSUS.remote().url
PLACES_URL = "https://www2.census.gov/geo/tiger/TIGER2024/PLACE/tl_2024_{fips}_place.zip"
_POPULATION_NAME = "2020 Census block groups"
_PLACES_NAME = "Census TIGER/Line 2024 places"


def fetch_population(
    fetcher: ReplyFetcher, cache_dir: Path, progress: Progress = SILENT, base_url: str | None = None
) -> Population:
    """The centers of all block groups, from the cache if they are there."""
    population = cached_population(cache_dir)
    if population is None:
        with offering_the_link():
            population = download_population(fetcher, cache_dir, progress, base_url)
    progress.report(1)
    return population


def download_population(
    fetcher: ReplyFetcher, cache_dir: Path, progress: Progress, base_url: str | None
) -> Population:
    """Download the block groups. The cache takes the file only once it has been read."""
    cached = _cached(POPULATION_URL, cache_dir)
    with downloaded(fetcher, Part.CENSUS.remote(base_url), cached, progress.part(0, 0.9)) as path:
        population = _population(path)
        path.replace(cached)
    return population


def cached_population(cache_dir: Path) -> Population | None:
    """The block groups in the cache. None until they have been fetched, or if the copy is damaged."""
    try:
        return _population(_cached(POPULATION_URL, cache_dir))
    except FileError:
        return None


def fetch_places(
    state: str,
    fetcher: ReplyFetcher,
    cache_dir: Path,
    progress: Progress = SILENT,
    base_url: str | None = None,
) -> list[Community]:
    """The places of a state, given by its postal code, from the cache if they are there."""
    places = cached_places(state, cache_dir)
    if places is None:
        url = rehosted(_places_url(state), base_url)
        cached = _cached(url, cache_dir)
        remote = RemoteFile(url, cached.name, PLACES_BYTES)
        with offering_the_link(), downloaded(fetcher, remote, cached, progress.part(0, 0.9)) as path:
            places = _places(path)
            path.replace(cached)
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
