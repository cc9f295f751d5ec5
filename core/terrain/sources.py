"""Opening terrain."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from pathlib import Path

from ..base.folders import default_cache_dir
from ..net.fetcher import Fetcher
from .disk_cache import DISK_LIMIT_BYTES, DiskCache
from .local_files import LocalFiles
from .model import Terrain
from .radial_cache import RadialCache
from .remote.downloads import Downloads
from .tiled_terrain import TiledTerrain


def open_terrain(
    paths: Iterable[str | Path] = (),
    fetcher: Fetcher | None = None,
    cache_dir: str | Path | None = None,
    *,
    base_urls: Mapping[str, str] | None = None,
    cache_limit_bytes: int = DISK_LIMIT_BYTES,
) -> Terrain:
    """Terrain from local files, folders and archives, or with no `paths` from the download cache.

    Only the download cache uses `fetcher`, to fill itself; `base_urls` may name a mirror of "3dep" or "copernicus".
    Radial averages of local files are kept on disk only where a `cache_dir` is given.
    """
    local = [paths] if isinstance(paths, (str, Path)) else list(paths)
    if local and cache_dir is None:
        return TiledTerrain(LocalFiles(local), RadialCache(None))
    disk = DiskCache(Path(cache_dir or default_cache_dir()), cache_limit_bytes)
    source = LocalFiles(local) if local else Downloads(fetcher, disk, base_urls or {})
    return TiledTerrain(source, RadialCache(disk))


def without_downloads(terrain: Terrain) -> Terrain:
    """The same terrain, except that it never starts a download: what is not in the cache is missing."""
    if isinstance(terrain, TiledTerrain) and isinstance(terrain.source, Downloads):
        return TiledTerrain(terrain.source.offline(), RadialCache(None))
    return terrain
