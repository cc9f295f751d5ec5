"""Layers in a GeoPackage, beside any that the user keeps there."""

from __future__ import annotations

import sqlite3
import tempfile
from collections.abc import Sequence
from contextlib import closing
from dataclasses import replace
from itertools import count
from pathlib import Path

from ...base.files import replacing
from ...errors import FileError
from .feature_model import SIGNATURE_FIELD, FeatureTable
from .layer_writer import GEOPACKAGE, write_layer

_WAIT_S = 3.0
_BUSY = (5, 6)  # SQLITE_BUSY and SQLITE_LOCKED


def write_geopackage(tables: Sequence[FeatureTable], path: Path) -> list[Path]:
    """Writes the layers to a new GeoPackage, or in place of an earlier export in an old one."""
    if path.is_file() and path.stat().st_size:
        try:
            _update(tables, path)
        except sqlite3.OperationalError as error:
            raise OSError(str(error)) from error
        except sqlite3.DatabaseError as error:
            raise _not_a_geopackage(path) from error
        return [path]
    with replacing(path) as scratch:
        for table in tables:
            write_layer(table, scratch, GEOPACKAGE)
        # SQLite would apply the journal of a deleted file to the new one.
        for ending in ("-wal", "-shm", "-journal"):
            path.with_name(path.name + ending).unlink(missing_ok=True)
    return [path]


def _update(tables: Sequence[FeatureTable], path: Path) -> None:
    """Works on a copy, then copies it back in one transaction: QGIS may have the file open all the while."""
    with (
        closing(sqlite3.connect(path, timeout=_WAIT_S)) as original,
        tempfile.TemporaryDirectory(prefix=".nce-export-", dir=path.parent) as folder,
    ):
        if not _columns(original, "gpkg_contents"):
            raise _not_a_geopackage(path)
        version = _data_version(original)
        prefix = _free_prefix(original, [table.name for table in tables])
        scratch = Path(folder) / "copy.gpkg"
        with closing(sqlite3.connect(scratch)) as copy:
            original.backup(copy, progress=_give_up_if_busy)
        for table in tables:
            write_layer(replace(table, name=prefix + table.name), scratch, GEOPACKAGE)
        if _data_version(original) != version:
            raise OSError("another program changed it during the export")
        with closing(sqlite3.connect(scratch)) as copy:
            copy.backup(original, progress=_give_up_if_busy)


def _free_prefix(database: sqlite3.Connection, names: Sequence[str]) -> str:
    """That of an earlier export, or else the first that takes no name from a table of the user's."""
    free = []
    for number in count():
        prefix = {0: "", 1: "nce_"}.get(number, f"nce{number}_")
        there = [columns for name in names if (columns := _columns(database, prefix + name))]
        if all(SIGNATURE_FIELD in columns for columns in there):
            if there:
                return prefix
            free.append(prefix)
            if number:
                break
    return free[0]


def _columns(database: sqlite3.Connection, table: str) -> list[str]:
    return [row[0] for row in database.execute("SELECT name FROM pragma_table_info(?)", (table,))]


def _data_version(database: sqlite3.Connection) -> int:
    return int(database.execute("PRAGMA data_version").fetchone()[0])


def _give_up_if_busy(status: int, _remaining: int, _total: int) -> None:
    """Left alone, Python would try again for ever."""
    if status in _BUSY:
        raise OSError("another program is using it")


def _not_a_geopackage(path: Path) -> FileError:
    return FileError(f"{path} exists and is not a readable GeoPackage: give another file name, or delete it.")
