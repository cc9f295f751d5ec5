"""Opening terrain."""

from __future__ import annotations

from collections.abc import Iterable
from pathlib import Path

from ..fetcher import Fetcher
from .disk_cache import DiskCache
from .local_files import LocalFiles
from .model import Terrain
from .radial_cache import RadialCache
from .tiled_terrain import TiledTerrain


def open_terrain(
    paths: Iterable[str | Path] = (), fetcher: Fetcher | None = None, cache_dir: Path | None = None
) -> Terrain:
    """Terrain from local files, folders and archives."""
    disk = DiskCache(Path(cache_dir)) if cache_dir else None
    return TiledTerrain(LocalFiles(list(paths)), RadialCache(disk))
