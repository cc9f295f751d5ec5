"""Terrain that fetches itself: USGS 3DEP, then Copernicus for foreign land and gaps."""

from __future__ import annotations

import math
from collections.abc import Mapping

from ...net.fetcher import Fetcher
from ..bounds import Bounds
from ..disk_cache import DiskCache
from .remote_tile import MARGIN_DEG, RemoteTile
from .services import Connection, services


class Downloads:
    """A `TileSource` of the services' tiles. With no fetcher, it has only what the cache already holds."""

    is_trusted = True

    def __init__(self, fetcher: Fetcher | None, disk: DiskCache, base_urls: Mapping[str, str]) -> None:
        self._connections = [Connection(service, fetcher) for service in services(base_urls)]
        self._disk = disk
        self._tiles: dict[tuple[str, int, int], RemoteTile] = {}
        self.name = " and ".join(connection.service.name for connection in self._connections)

    def tiles(self, bounds: Bounds) -> list[RemoteTile]:
        """Every service's one-degree tiles in the box, best first."""
        south, west, north, east = map(math.floor, bounds.grown(MARGIN_DEG, MARGIN_DEG))
        return [
            self._tile(connection, lat, (lon + 180) % 360 - 180)
            for connection in self._connections
            for lat in range(max(south, -90), min(north, 89) + 1)
            for lon in range(west, min(east, west + 359) + 1)
        ]

    def refresh(self, bounds: Bounds) -> str:
        """An identity for the data, which is the same everywhere."""
        # A mirror holds the same data, and the cache must answer offline, so no address is part of this.
        return self.name

    def offline(self) -> Downloads:
        """The same cache and addresses, with no fetcher."""
        return Downloads(
            None, self._disk, {each.service.key: each.service.base_url for each in self._connections}
        )

    def _tile(self, connection: Connection, south: int, west: int) -> RemoteTile:
        key = connection.service.key, south, west
        return self._tiles.setdefault(key, RemoteTile(connection, self._disk, south, west))
