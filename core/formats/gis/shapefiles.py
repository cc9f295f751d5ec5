"""Layers as a set of Shapefiles, replaced all together or not at all."""

from __future__ import annotations

import os
import shutil
import tempfile
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from ...errors import FileError
from .feature_model import SIGNATURE_FIELD, Feature, FeatureTable, Value
from .layer_writer import SHAPEFILE, write_layer

_TEXT_BYTES = 254
_MOST_TEXT_PARTS = 9
_DBF_HEADER_BYTES = 32 * 256
# A Shapefile's parts, and the indexes and notes that programs leave beside it. A style (.qml) stays valid.
_PARTS = (
    *(".shp", ".shx", ".dbf", ".prj", ".cpg", ".qpj", ".qix", ".sbn", ".sbx", ".fbn", ".fbx"),
    *(".ain", ".aih", ".ixs", ".mxs", ".idm", ".ind", ".shp.xml", ".shp.aux.xml"),
)


def write_shapefiles(tables: Sequence[FeatureTable], path: Path) -> list[Path]:
    """The first layer goes to `path`, and each other beside it as NAME_LAYER.shp."""
    paths = [path, *(path.with_name(f"{path.stem}_{table.name}.shp") for table in tables[1:])]
    path.parent.mkdir(parents=True, exist_ok=True)
    for each in paths[1:]:
        _require_ours(each)
    old = [part for each in paths for part in _parts(each)]
    scratch = Path(tempfile.mkdtemp(prefix=".nce-export-", dir=path.parent))
    try:
        for table, each in zip(tables, paths):
            write_layer(_with_short_texts(table), scratch / f"{each.stem}.shp", SHAPEFILE)
        (scratch / f"{path.stem}.shp").rename(scratch / path.name)
        _swap(old, sorted(scratch.iterdir()), path.parent)
    finally:
        shutil.rmtree(scratch, ignore_errors=True)
    return paths


def _parts(path: Path) -> list[Path]:
    """The files there now that belong to this Shapefile."""
    found = [
        each
        for each in sorted(path.parent.iterdir())
        if each.name[len(path.stem) :].lower() in _PARTS
        and each.name[: len(path.stem)].lower() == path.stem.lower()
        and _is_same_name(each, path.stem)
    ]
    for part in found:
        if part.is_dir():
            raise FileError(f"{part} is a folder: give another file name.")
    return found


def _is_same_name(part: Path, stem: str) -> bool:
    """Letter case tells files apart on some disks and not on others."""
    spelled = part.with_name(stem + part.name[len(stem) :])
    return spelled.name == part.name or (spelled.exists() and spelled.samefile(part))


def _require_ours(path: Path) -> None:
    """The user agreed to replace the file that they named, not one that merely has a companion's name."""
    for part in _parts(path):
        if part.suffix.lower() == ".dbf":
            with part.open("rb") as file:
                header = file.read(_DBF_HEADER_BYTES)
            if header and SIGNATURE_FIELD.encode() + b"\0" not in header.lower():
                raise FileError(
                    f"The export would replace {path}, which it did not make: give another file name."
                )


def _swap(old: Sequence[Path], new: Sequence[Path], folder: Path) -> None:
    """If even undoing fails, the old files stay in their holding folder rather than being deleted."""
    held = Path(tempfile.mkdtemp(prefix="nce-export-old-", dir=folder))
    moves = [*((part, held / part.name) for part in old), *((part, folder / part.name) for part in new)]
    done = []
    try:
        for source, target in moves:
            os.replace(source, target)
            done.append((source, target))
    except BaseException:
        try:
            for source, target in reversed(done):
                os.replace(target, source)
        except OSError as error:
            raise FileError(f"The export failed part way. The earlier files are in {held}.") from error
        held.rmdir()
        raise
    shutil.rmtree(held, ignore_errors=True)


def _with_short_texts(table: FeatureTable) -> FeatureTable:
    """Text too long for one field runs on in the next, so `message` is followed by `message_2`."""
    fields, columns = [], []
    for index, field in enumerate(table.fields):
        cells = [_pieces(feature.values[index]) for feature in table.features]
        for part in range(max(map(len, cells), default=1)):
            fields.append(replace(field, name=f"{field.name[:8]}_{part + 1}") if part else field)
            columns.append([pieces[part] if part < len(pieces) else "" for pieces in cells])
    features = (Feature(feature.wkb, values) for feature, values in zip(table.features, zip(*columns)))
    return replace(table, fields=tuple(fields), features=tuple(features))


def _pieces(value: Value) -> list[Value]:
    if not isinstance(value, str):
        return [value]
    pieces: list[Value] = []
    while len(value.encode()) > _TEXT_BYTES:
        head = value.encode()[: _TEXT_BYTES - len("…".encode())].decode(errors="ignore")
        if len(pieces) == _MOST_TEXT_PARTS - 1:
            return [*pieces, f"{head}…"]
        head = head.rpartition(" ")[0] or head
        pieces.append(head)
        value = value[len(head) :].lstrip(" ")
    return [*pieces, value]
