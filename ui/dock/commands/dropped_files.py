"""Files that are dropped on the dock, each put to the use that its name suggests."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from ....core.data.parts import Part
from ...state.origins import POPULATION, TERRAIN, Origin
from ..context import DockContext
from .download_commands import DownloadCommands

_TERRAIN_SUFFIXES = (".tif", ".tiff", ".hgt", ".vrt", ".img", ".dem", ".bil", ".flt", ".asc", ".dt1", ".dt2")


def local_files(mime_data: Any) -> list[Path]:
    """The files that a drag carries."""
    return [Path(url.toLocalFile()) for url in mime_data.urls() if url.isLocalFile()]


def use_files(
    context: DockContext,
    downloads: DownloadCommands,
    open_study: Callable[[Path], object],
    paths: Sequence[Path],
) -> None:
    """Takes the census, terrain and a saved study by their names. All else is read as station data."""
    by_use: dict[str, list[Path]] = defaultdict(list)
    for path in paths:
        by_use[_use_of(path)].append(path)
    downloads.add(by_use["stations"])
    if by_use[TERRAIN]:
        context.state.data.choose(TERRAIN, Origin(tuple(by_use[TERRAIN])))
    if by_use[POPULATION]:
        context.state.data.choose(POPULATION, Origin(tuple(by_use[POPULATION][:1])))
        downloads.settle([Part.CENSUS])
    if by_use["study"]:
        open_study(by_use["study"][0])


def _use_of(path: Path) -> str:
    name = path.name.lower()
    if name.startswith("cenpop"):
        return POPULATION
    if name.removesuffix(".zip").endswith(_TERRAIN_SUFFIXES):
        return TERRAIN
    return "study" if name.endswith(".json") else "stations"
