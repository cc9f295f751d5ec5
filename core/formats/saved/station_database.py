"""The station database: one SQLite file, written once and then only read."""

from __future__ import annotations

import json
import sqlite3
import struct
from collections.abc import Iterator
from contextlib import closing
from dataclasses import astuple
from pathlib import Path
from typing import Any

from ...errors import FileError
from ...pattern import Pattern
from ...progress import SILENT, Progress
from ...station import Station
from ...station_set import Source, StationSet
from ..text.limits import STATION_FILE_BYTES, check_size
from ..text.text_file import first_bytes, reading
from .source_json import bad_row_from_json, source_from_json, source_to_json
from .station_json import checked_fields, pattern_from_json, pattern_to_json

FORMAT = 1
SQLITE_MARK = b"SQLite format 3\0"
HEADER_BYTES = 100
_APPLICATION_ID = int.from_bytes(b"NCEC", "big")
_SCHEMA = """
PRAGMA application_id = 1313031491;
PRAGMA user_version = 1;
PRAGMA journal_mode = OFF;
PRAGMA synchronous = FULL;
CREATE TABLE sources (
    name TEXT NOT NULL, date TEXT, fm_count INTEGER NOT NULL, tv_count INTEGER NOT NULL, span TEXT NOT NULL
);
CREATE TABLE patterns (id INTEGER PRIMARY KEY, points TEXT NOT NULL);
CREATE TABLE stations (
    call TEXT NOT NULL, channel INTEGER NOT NULL, lat REAL NOT NULL, lon REAL NOT NULL,
    erp_kw REAL, rcamsl_m REAL, haat_m REAL, station_class TEXT NOT NULL, service TEXT NOT NULL,
    status TEXT NOT NULL, country TEXT NOT NULL, city TEXT NOT NULL, state TEXT NOT NULL, facility_id INTEGER,
    file_number TEXT NOT NULL, licensee TEXT NOT NULL, directional INTEGER NOT NULL,
    pattern_id INTEGER REFERENCES patterns, rotation_deg REAL NOT NULL
);
CREATE TABLE bad_rows (
    source TEXT NOT NULL, line INTEGER NOT NULL, reason TEXT NOT NULL, channel INTEGER, lat REAL, lon REAL
);
"""
_INSERT_STATION = """
INSERT INTO stations VALUES (
    :call, :channel, :lat, :lon, :erp_kw, :rcamsl_m, :haat_m, :station_class, :service, :status, :country,
    :city, :state, :facility_id, :file_number, :licensee, :directional, :pattern_id, :rotation_deg
)
"""
_BATCH = 5000


def stored_format(path: Path) -> int | None:
    """The format version in a station database's header, or None for any other file."""
    head = first_bytes(path, HEADER_BYTES)
    if len(head) < HEADER_BYTES or not head.startswith(SQLITE_MARK):
        return None
    version, application_id = struct.unpack_from(">i4xi", head, 60)
    return int(version) if application_id == _APPLICATION_ID else None


def write_database(records: StationSet, path: Path, progress: Progress = SILENT) -> None:
    """Into a new file, which is on the disk when this returns. Raises `sqlite3.Error`."""
    patterns: dict[Pattern, int] = {}
    with closing(sqlite3.connect(path)) as database:
        database.executescript(_SCHEMA)
        for start in range(0, len(records), _BATCH):
            progress.report(start / len(records))
            rows = (
                {**vars(s), "pattern_id": s.pattern and patterns.setdefault(s.pattern, len(patterns) + 1)}
                for s in records.stations[start : start + _BATCH]
            )
            database.executemany(_INSERT_STATION, rows)
        points = ((number, json.dumps(pattern_to_json(pattern))) for pattern, number in patterns.items())
        database.executemany("INSERT INTO patterns VALUES (?, ?)", points)
        database.executemany("INSERT INTO sources VALUES (?, ?, ?, ?, ?)", map(_source_row, records.sources))
        database.executemany("INSERT INTO bad_rows VALUES (?, ?, ?, ?, ?, ?)", map(astuple, records.bad_rows))
        database.commit()


def read_database(path: Path, progress: Progress = SILENT) -> StationSet:
    """The stations of a database. Raises `FileError` if it is damaged or too new."""
    version = stored_format(path)
    damaged = FileError(f"The station database {path.name} is damaged: import the station data again.")
    if len(first_bytes(path, HEADER_BYTES)) < HEADER_BYTES:
        raise damaged
    if version is None:
        raise FileError(
            f"{path.name} is a database, but not a station database. In QGIS, add it as a point layer."
        )
    if version > FORMAT:
        raise FileError(
            f"{path.name} was made by a newer NCE Contours (format {version}; this one reads {FORMAT}). "
            "Update the plugin."
        )
    with reading(path):
        check_size(path.name, path.stat().st_size, STATION_FILE_BYTES)
    try:
        with closing(sqlite3.connect(path)) as database:
            return _read(database, progress)
    except (sqlite3.Error, FileError, LookupError, TypeError, ValueError) as error:
        raise damaged from error


def _read(database: sqlite3.Connection, progress: Progress) -> StationSet:
    database.execute("PRAGMA query_only = ON")
    kinds = {kind for (kind,) in database.execute("SELECT type FROM sqlite_master")}
    if "view" in kinds or database.execute("PRAGMA quick_check(1)").fetchone() != ("ok",):
        raise ValueError("not as it was written")
    described = _rows(database, "SELECT * FROM sources ORDER BY rowid")
    sources = tuple(source_from_json({**row, **json.loads(row["span"])}) for row in described)
    expected = sum(source.fm_count + source.tv_count for source in sources)
    rows = database.execute("SELECT id, points FROM patterns")
    patterns = {None: None, **{number: pattern_from_json(json.loads(points)) for number, points in rows}}
    stations: list[Station] = []
    for values in _rows(database, "SELECT * FROM stations ORDER BY rowid"):
        if len(stations) % _BATCH == 0:
            progress.report(len(stations) / max(expected, 1))
        values["directional"] = bool(values["directional"])
        stations.append(Station(**checked_fields(values), pattern=patterns[values["pattern_id"]]))
    if len(stations) != expected or not stations:
        raise ValueError("stations are missing")
    bad_rows = tuple(map(bad_row_from_json, _rows(database, "SELECT * FROM bad_rows ORDER BY rowid")))
    return StationSet(tuple(stations), sources, bad_rows)


def _rows(database: sqlite3.Connection, query: str) -> Iterator[dict[str, Any]]:
    cursor = database.execute(query)
    columns = [name for name, *_ in cursor.description]
    return (dict(zip(columns, row)) for row in cursor)


def _source_row(source: Source) -> tuple[Any, ...]:
    span = source_to_json(source)
    return (*(span.pop(column) for column in ("name", "date", "fm_count", "tv_count")), json.dumps(span))
