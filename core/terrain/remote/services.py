"""The public elevation services, and how a failing one is spared further requests."""

from __future__ import annotations

import os
import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace

from ...errors import DownloadError, InputError
from ...net.fetcher import Fetcher
from ...progress import Progress
from ..mosaic import Unavailable

_SHORTEST_PAUSE_S = 5.0
_QUICK_FAILURE_S = 2.0


@dataclass(frozen=True)
class ElevationService:
    """A server of one-degree tiles. `path(south, west)` is the place of one under `base_url`."""

    key: str
    name: str
    base_url: str
    path: Callable[[int, int], str]


def _usgs_path(south: int, west: int) -> str:
    north = south + 1
    cell = f"{'n' if north >= 0 else 's'}{abs(north):02d}{'e' if west >= 0 else 'w'}{abs(west):03d}"
    return f"{cell}/USGS_1_{cell}.tif"


def _copernicus_path(south: int, west: int) -> str:
    cell = f"{'N' if south >= 0 else 'S'}{abs(south):02d}_00_{'E' if west >= 0 else 'W'}{abs(west):03d}_00"
    return f"Copernicus_DSM_COG_10_{cell}_DEM/Copernicus_DSM_COG_10_{cell}_DEM.tif"


_USGS_URL = "https://prd-tnm.s3.amazonaws.com/StagedProducts/Elevation/1/TIFF/current"
_COPERNICUS_URL = "https://copernicus-dem-30m.s3.amazonaws.com"
_SERVICES = (
    ElevationService("3dep", "USGS 3DEP", _USGS_URL, _usgs_path),
    ElevationService("copernicus", "Copernicus GLO-30", _COPERNICUS_URL, _copernicus_path),
)


def services(base_urls: Mapping[str, str]) -> list[ElevationService]:
    """Best first. An address comes from `base_urls`, else from NCE_3DEP_URL or NCE_COPERNICUS_URL."""
    for key in base_urls.keys() - {service.key for service in _SERVICES}:
        raise InputError(f"There is no terrain service called {key!r}: give 3dep or copernicus.")
    found = []
    for service in _SERVICES:
        mirror = base_urls.get(service.key) or os.environ.get(f"NCE_{service.key.upper()}_URL")
        found.append(replace(service, base_url=(mirror or service.base_url).rstrip("/")))
    return found


class NoSuchTile(Unavailable):
    """The service answered that it has no such file."""


class Connection:
    """Requests to one service. After a failure it fails at once for a while, so that a study still ends quickly."""

    def __init__(self, service: ElevationService, fetcher: Fetcher | None) -> None:
        self.service, self._fetcher = service, fetcher
        self._pauses: dict[str, tuple[float, str]] = {}

    @property
    def online(self) -> bool:
        """Whether downloads are allowed."""
        return self._fetcher is not None

    def read(self, url: str, start: int, length: int, progress: Progress, retry: bool = True) -> bytes:
        """A range of a file's bytes. A failure raises `Unavailable`."""
        if self._fetcher is None:
            raise Unavailable("Some of the terrain here is not in the download cache, and downloads are off.")
        started_s = time.monotonic()
        for scope in (self.service.base_url, url):
            until_s, message = self._pauses.get(scope, (0.0, ""))
            if started_s < until_s:
                raise Unavailable(message)
        try:
            return self._fetcher.read_range(url, start, length, progress)
        except DownloadError as error:
            if error.status == 404:
                raise NoSuchTile(self._message(str(error))) from error
            waited_s = time.monotonic() - started_s
            if retry and waited_s < _QUICK_FAILURE_S and (error.status is None or error.status >= 500):
                return self.read(url, start, length, progress, retry=False)
            # With no reply at all, the next file will fare no better.
            scope = self.service.base_url if error.status is None else url
            raise self.pause(scope, str(error), waited_s) from error

    def pause(self, scope: str, reason: str, waited_s: float = 0.0) -> Unavailable:
        """Stops requests for a file or the whole service. The longer a failure took, the longer the pause."""
        message = self._message(reason)
        self._pauses[scope] = time.monotonic() + max(_SHORTEST_PAUSE_S, 4 * waited_s), message
        return Unavailable(message)

    def _message(self, reason: str) -> str:
        return f"{self.service.name} terrain could not be downloaded: {reason}"
