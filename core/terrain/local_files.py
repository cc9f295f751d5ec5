"""The user's own elevation files, folders and archives as one source of tiles."""

from __future__ import annotations

import math
import os
import re
import zipfile
from collections.abc import Iterator, Sequence
from functools import cache, lru_cache
from itertools import takewhile
from pathlib import Path, PurePosixPath

from ..errors import FileError
from .bounds import Bounds
from .dem_file import DemFile, NotTerrain
from .rivals import are_rivals, loser

MAX_FILES = 20_000
_MAX_ENTRIES = 500_000
_MAX_MEMBER_BYTES = 8 << 30
# What is looked for in folders and archives. A file that is named outright may be of any kind that GDAL reads.
_ENDINGS = (
    *(".tif", ".tiff", ".vrt", ".hgt", ".hgt.gz", ".img", ".dem", ".bil", ".flt", ".asc", ".bt"),
    *(".dt0", ".dt1", ".dt2", "w001001.adf"),
)


class LocalFiles:
    """A `TileSource` of files. The finest comes first; among equals, the one given first."""

    is_trusted = False

    def __init__(self, paths: Sequence[str | Path]) -> None:
        files: dict[str, DemFile] = {}
        for path in paths:
            files.update((file.name, file) for file in _open(str(path)))
        self._index(list(files.values()))
        names = list(dict.fromkeys(Path(os.path.abspath(path)).name for path in paths))
        self.name = ", ".join(names) if len(names) <= 3 else f"{names[0]} and {len(names) - 1} more"

    def tiles(self, bounds: Bounds) -> list[DemFile]:
        """The files that reach into the box, best first, less those that another shows not to be the ground."""
        files = self._touching(bounds)
        pairs = [(file, rival) for file in files for rival in self._rivals(file) if rival in files]
        losers = {self._loser(*pair) for pair in pairs}
        return [file for file in files if file not in losers]

    def _later_rivals(self, file: DemFile) -> list[DemFile]:
        later = takewhile(lambda other: other is not file, reversed(self._touching(file.bounds)))
        return [other for other in later if are_rivals(file, other)]

    def _touching(self, bounds: Bounds) -> list[DemFile]:
        south, west, north, east = bounds
        degrees = Bounds(math.floor(south), math.floor(west), math.ceil(north), math.ceil(east))
        return [file for file in self._near(degrees) if file.bounds.meets(bounds)]

    def refresh(self, bounds: Bounds) -> str:
        """A file that has changed since it was opened is opened again."""
        changed = [file for file in self._touching(bounds) if file.has_changed()]
        if changed:
            files = self._files
            self._index(
                [DemFile(file.name, file.origin, file.label) if file in changed else file for file in files]
            )
        return " ".join(file.identity for file in self.tiles(bounds))

    def _index(self, files: list[DemFile]) -> None:
        files.sort(key=lambda file: file.resolution_arcsec)
        self._files = files
        self._near = lru_cache(1024)(lambda box: [file for file in files if file.bounds.meets(box)])
        self._rivals, self._loser = cache(self._later_rivals), cache(loser)


def _open(text: str) -> list[DemFile]:
    path = Path(os.path.abspath(os.path.expanduser(text)))
    if os.path.isdir(path):
        found = [entry for file in _walk(path) for entry in _entries(file)]
    elif os.path.isfile(path):
        found = _entries(path)
    else:
        found = [_layer_source(text)]
    if len(found) > MAX_FILES:
        raise FileError(f"{path} holds more than {MAX_FILES:,} terrain files: choose a smaller folder.")
    files = []
    for entry in found:
        try:
            files.append(DemFile(*entry))
        except NotTerrain:
            if len(found) == 1:
                raise
    if not files:
        raise FileError(f"{path} holds no terrain files (GeoTIFF, .hgt, VRT and the like).")
    return files


def _walk(folder: Path) -> Iterator[Path]:
    def refuse(error: OSError) -> None:
        raise FileError(f"{error.filename} could not be read: {error.strerror}.") from error

    entries = 0
    for parent, folders, names in os.walk(folder, onerror=refuse):
        folders[:] = sorted(name for name in folders if not _is_hidden(name))
        entries += len(folders) + len(names)
        if entries > _MAX_ENTRIES:
            raise FileError(
                f"{folder} holds more than {_MAX_ENTRIES:,} files: choose the terrain's own folder."
            )
        for name in sorted(names):
            if not _is_hidden(name) and name.lower().endswith((*_ENDINGS, ".zip")):
                yield Path(parent, name)


def _is_hidden(name: str) -> bool:
    return name.startswith(".") or name == "__MACOSX"


def _entries(path: Path) -> list[tuple[str, Path, str]]:
    """For each raster in a file: GDAL's name for it, the file, and a label."""
    if path.suffix.lower() == ".gz":
        return [(f"/vsigzip/{path.as_posix()}", path, path.name)]
    if path.suffix.lower() != ".zip":
        return [(str(path), path, path.name)]
    try:
        with zipfile.ZipFile(path) as archive:
            members = archive.infolist()
    except (OSError, zipfile.BadZipFile) as error:
        raise FileError(f"{path} could not be read as a ZIP archive: {error}.") from error
    entries = []
    for member in members:
        inner = PurePosixPath(member.filename)
        if inner.name.lower().endswith(_ENDINGS) and not any(map(_is_hidden, inner.parts)):
            if member.file_size > _MAX_MEMBER_BYTES:
                raise FileError(f"{inner} in {path} is over {_MAX_MEMBER_BYTES >> 30} GB: unpack it first.")
            entries.append((f"/vsizip/{path.as_posix()}/{inner}", path, inner.name))
    return entries


def _layer_source(text: str) -> tuple[str, Path, str]:
    """A QGIS layer's source that lies inside a local file, such as `/vsizip/a.zip/b.tif` or `GPKG:a.gpkg:b`."""
    if match := re.fullmatch(r"/(vsizip|vsigzip|vsitar)/(.+)", text.replace("\\", "/")):
        # A `Path` will have lost the second slash of `/vsizip//home`.
        for inner in (Path(match[2]), Path("/", match[2])):
            for file in (inner, *inner.parents):
                if os.path.isfile(file):
                    return f"/{match[1]}/{inner.absolute().as_posix()}", file.absolute(), inner.name
    elif (match := re.fullmatch(r'\w{2,}:"?(.+?)"?:([^:]+)', text)) and os.path.isfile(match[1]):
        return text, Path(match[1]).absolute(), match[2]
    raise FileError(f"The terrain {text} does not exist as a file or folder on this computer.")
