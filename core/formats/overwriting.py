"""Refuses an output that would replace an input.

Names are never compared. The disk is asked whether two names lead to one file, which sees through relative paths,
links and letter case. Each input and output first stands for all the files that go with it.
"""

from __future__ import annotations

import html
import os
import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import islice
from pathlib import Path
from typing import Union

from ..errors import FileError
from .gis.features import LAYER_NAMES

OptionalPath = Union[str, "os.PathLike[str]", None]

# The files that share a Shapefile's name, and those that describe a raster or another layer of the same name.
_SHAPEFILE_PARTS = (".shp", ".shx", ".dbf", ".prj", ".cpg")
_SIDECARS = (".prj", ".hdr", ".tfw", ".tifw", ".wld", ".blw", ".rrd", ".ige", ".csvt")
_APPENDED_SIDECARS = (".aux.xml", ".ovr", ".msk", "-wal")
# No reader takes these from a folder, so a result that was left in an input folder may be written again.
_NOT_READ_FROM_FOLDERS = (
    *(".json", ".geojson", ".kml", ".gpkg", ".csv", ".pdf", ".png", ".html"),
    *_SHAPEFILE_PARTS,
)
_MOST_FILES_IN_A_FOLDER = 500_000
_VRT_PART = re.compile(r"<(?:SourceFilename|SourceDataset|SrcDataSource)\b[^>]*>([^<]+)<")


def refuse_overwriting(outputs: Iterable[OptionalPath], inputs: Iterable[OptionalPath]) -> None:
    """Raises `FileError` if writing an output would replace something that was read, or another output.

    An input is a file, a folder or the source of a QGIS layer. Give `Source.paths` of the station data too, which
    holds the pattern files that a table names. None, and whatever is not on the disk, is passed over.
    """
    targets = [Path(os.path.expanduser(output)) for output in outputs if output]
    _refuse_repeats(targets)
    at_risk = {_identity(file): target for target in targets for file in _files_written(target)}
    at_risk.pop(None, None)
    if not at_risk:
        return
    seen: set[str] = set()
    for given in filter(None, inputs):
        for file in _files_read(os.fspath(given), seen):
            target = at_risk.get(_identity(file))
            if target is not None:
                raise FileError(f"Writing {target} would replace the input {file}: give another file name.")


def _refuse_repeats(targets: list[Path]) -> None:
    places = [_identity(target) or os.path.normcase(os.path.realpath(target)) for target in targets]
    for target, place in zip(targets, places):
        if places.count(place) > 1:
            raise FileError(f"{target} is named for two outputs: give each its own file name.")


def _identity(path: Path) -> object:
    """What is the same for every name of one file, or None if there is no such file."""
    try:
        status = os.stat(os.path.realpath(path))
    except (OSError, ValueError):
        return None
    # Some network drives number every file 0.
    return (status.st_dev, status.st_ino) if status.st_ino else os.path.normcase(os.path.realpath(path))


def _files_written(target: Path) -> Iterator[Path]:
    yield target
    if target.suffix.lower() == ".shp":
        for stem in (target.stem, *(f"{target.stem}_{layer}" for layer in LAYER_NAMES[1:])):
            yield from _with_endings(target.with_name(stem), _SHAPEFILE_PARTS)


def _files_read(source: str, seen: set[str]) -> Iterator[Path]:
    """Every file behind one input. `seen` stops mosaics that name each other."""
    path = _on_disk(source)
    if path is None or os.path.abspath(path) in seen:
        return
    seen.add(os.path.abspath(path))
    if path.is_dir():
        for file in islice(_files_within(path), _MOST_FILES_IN_A_FOLDER):
            yield from _files_read(str(file), seen)
        return
    yield path
    is_shapefile = path.suffix.lower() in (".shp", ".shx", ".dbf")
    for name in {path, path.resolve()}:
        yield from _with_endings(name.with_suffix(""), _SHAPEFILE_PARTS if is_shapefile else _SIDECARS)
        yield from _with_endings(name, _APPENDED_SIDECARS)
    if path.suffix.lower() == ".vrt":
        with suppress(OSError):
            for part in map(html.unescape, _VRT_PART.findall(path.read_text("utf-8", "replace"))):
                yield from _files_read(part, seen)
                yield from _files_read(str(path.parent / part), seen)


def _files_within(folder: Path) -> Iterator[Path]:
    for parent, _, names in os.walk(folder):
        yield from (Path(parent, name) for name in names if not name.lower().endswith(_NOT_READ_FROM_FOLDERS))


def _with_endings(base: Path, endings: Iterable[str]) -> Iterator[Path]:
    for ending in endings:
        yield Path(f"{base}{ending}")
        yield Path(f"{base}{ending.upper()}")


def _on_disk(source: str) -> Path | None:
    """The file or folder that a path or a layer's source names, such as `a.gpkg|layername=b` or `/vsizip/a.zip/b`."""
    names = [os.path.expanduser(source), source.partition("|")[0]]
    if source.startswith("file:"):
        from urllib.request import url2pathname  # slow to import, and only QGIS has such sources

        names.append(url2pathname(re.sub(r"^file:(//(?=/))?|\?.*", "", source)))
    elif archive := re.fullmatch(r"/vsi(?:zip|gzip|tar)/([^|]+).*", source.replace("\\", "/")):
        for inner in (Path(archive[1]), Path("/", archive[1])):
            names += [str(each) for each in (inner, *inner.parents) if os.path.isfile(each)]
    elif within := re.fullmatch(r'\w{2,}:"?(.+?)"?:[^:]+', source):
        names.append(within[1])
    return next((Path(name) for name in names if os.path.exists(name)), None)
