"""The station database: one SQLite file, written once and then only read.

It holds each part of the data as it was read, so that one can be replaced and the others kept. The parts are merged
and joined when it is opened. Format 1 has no parts, application IDs or contours.
"""

from __future__ import annotations

import json
import sqlite3
import struct
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from dataclasses import fields, replace
from operator import attrgetter
from pathlib import Path
from typing import Any

from ...errors import FileError
from ...pattern import Pattern
from ...progress import SILENT, Progress
from ...station import Station
from ...station_set import BadRow, Source, SourceKind, StationSet
from ..readers.contour_file import ContourFile, ListedContour
from ..readers.parts import Contents, sources_of
from ..text.limits import STATION_FILE_BYTES, check_size
from ..text.text_file import first_bytes, reading
from .source_json import bad_row_from_json, source_from_json, source_to_json
from .station_json import (
    FORMAT_1_LMS_NAME,
    checked_contour,
    checked_fields,
    from_format_1_lms,
    pattern_from_json,
    pattern_to_json,
)

FORMAT = 2
SQLITE_MARK = b"SQLite format 3\0"
HEADER_BYTES = 100
_APPLICATION_ID = int.from_bytes(b"NCEC", "big")
# A station has a contour of its own only if it was joined to one before it was stored.
_SCHEMA = """
PRAGMA page_size = 16384;
PRAGMA application_id = 1313031491;
PRAGMA user_version = 2;
PRAGMA journal_mode = OFF;
PRAGMA synchronous = FULL;
CREATE TABLE parts (id INTEGER PRIMARY KEY, row_count INTEGER NOT NULL);
CREATE TABLE sources (
    part INTEGER NOT NULL REFERENCES parts, name TEXT NOT NULL, date TEXT, fm_count INTEGER NOT NULL,
    tv_count INTEGER NOT NULL, span TEXT NOT NULL
);
CREATE TABLE patterns (id INTEGER PRIMARY KEY, points TEXT NOT NULL);
CREATE TABLE stations (
    part INTEGER NOT NULL REFERENCES parts,
    call TEXT NOT NULL, channel INTEGER NOT NULL, lat REAL NOT NULL, lon REAL NOT NULL,
    erp_kw REAL, rcamsl_m REAL, haat_m REAL, station_class TEXT NOT NULL, service TEXT NOT NULL,
    status TEXT NOT NULL, country TEXT NOT NULL, city TEXT NOT NULL, state TEXT NOT NULL, facility_id INTEGER,
    file_number TEXT NOT NULL, licensee TEXT NOT NULL, directional INTEGER NOT NULL,
    pattern_id INTEGER REFERENCES patterns, rotation_deg REAL NOT NULL,
    application_id INTEGER, lms_application_id TEXT NOT NULL, contour_lat REAL, contour_lon REAL, contour_km BLOB,
    horizontal_erp_kw REAL, vertical_erp_kw REAL
);
CREATE TABLE contours (
    part INTEGER NOT NULL REFERENCES parts, application_id INTEGER, lms_application_id TEXT NOT NULL,
    service TEXT NOT NULL, file_number TEXT NOT NULL, lat REAL NOT NULL, lon REAL NOT NULL, km BLOB NOT NULL
);
CREATE TABLE bad_rows (
    part INTEGER NOT NULL REFERENCES parts, source TEXT NOT NULL, line INTEGER NOT NULL, reason TEXT NOT NULL,
    channel INTEGER, lat REAL, lon REAL, service TEXT NOT NULL, facility_id INTEGER
);
"""
# Stations are many, so their values are bound by position, which takes half as long as by name.
_INSERT_STATION = """
INSERT INTO stations (
    part, pattern_id, contour_lat, contour_lon, contour_km,
    call, channel, lat, lon, erp_kw, rcamsl_m, haat_m, station_class, service, status, country, city, state,
    facility_id, file_number, licensee, directional, rotation_deg, application_id, lms_application_id,
    horizontal_erp_kw, vertical_erp_kw
) VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)
"""
_plain_values = attrgetter(
    *(each.name for each in fields(Station) if each.name not in ("pattern", "published"))
)
_INSERT_SOURCE = "INSERT INTO sources VALUES (:part, :name, :date, :fm_count, :tv_count, :span)"
_INSERT_CONTOUR = "INSERT INTO contours VALUES (?, ?, ?, ?, ?, ?, ?, ?)"
_INSERT_BAD_ROW = """
INSERT INTO bad_rows VALUES (:part, :source, :line, :reason, :channel, :lat, :lon, :service, :facility_id)
"""
_BATCH = 5000
_FORMAT_1_ORIGINS = {FORMAT_1_LMS_NAME: SourceKind.LMS, "FCC FM Query": SourceKind.FM_QUERY}


def stored_format(path: Path) -> int | None:
    """The format version in a station database's header, or None for any other file."""
    head = first_bytes(path, HEADER_BYTES)
    if len(head) < HEADER_BYTES or not head.startswith(SQLITE_MARK):
        return None
    version, application_id = struct.unpack_from(">i4xi", head, 60)
    return int(version) if application_id == _APPLICATION_ID else None


def write_database(parts: Sequence[Contents], path: Path, progress: Progress = SILENT) -> None:
    """Writes a new file, which is on the disk when this returns. Raises `sqlite3.Error`."""
    patterns: dict[Pattern, int] = {}
    with closing(sqlite3.connect(path)) as database:
        database.executescript(_SCHEMA)
        for number, part in enumerate(parts):
            step = progress.part(number / len(parts), (number + 1) / len(parts))
            database.execute("INSERT INTO parts VALUES (?, ?)", (number, _row_count(part)))
            database.executemany(_INSERT_SOURCE, (_source_row(number, each) for each in sources_of(part)))
            if isinstance(part, ContourFile):
                database.executemany(_INSERT_CONTOUR, (_contour_row(number, each) for each in part.contours))
                continue
            for start in range(0, len(part), _BATCH):
                step.report(start / len(part))
                batch = part.stations[start : start + _BATCH]
                database.executemany(
                    _INSERT_STATION, (_station_row(number, each, patterns) for each in batch)
                )
            database.executemany(_INSERT_BAD_ROW, ({**vars(row), "part": number} for row in part.bad_rows))
        points = ((number, json.dumps(pattern_to_json(pattern))) for pattern, number in patterns.items())
        database.executemany("INSERT INTO patterns VALUES (?, ?)", points)
        database.commit()


def _row_count(part: Contents) -> int:
    return len(part.contours if isinstance(part, ContourFile) else part.stations)


def _source_row(part: int, source: Source) -> dict[str, Any]:
    span = source_to_json(source)
    columns = {column: span.pop(column) for column in ("name", "date", "fm_count", "tv_count")}
    return {"part": part, **columns, "span": json.dumps(span)}


def _contour_row(part: int, listed: ListedContour) -> tuple[Any, ...]:
    *labels, contour = listed
    return (part, *labels, contour.lat, contour.lon, contour.packed_km)


def _station_row(part: int, station: Station, patterns: dict[Pattern, int]) -> tuple[Any, ...]:
    pattern_id = station.pattern and patterns.setdefault(station.pattern, len(patterns) + 1)
    contour = station.published
    contour_values = (None, None, None) if contour is None else (contour.lat, contour.lon, contour.packed_km)
    return (part, pattern_id, *contour_values, *_plain_values(station))


def read_stored_parts(path: Path, progress: Progress = SILENT) -> list[Contents]:
    """All that a database holds. Raises `FileError` if it is damaged or too new."""
    with _opened(path) as database:
        if database.execute("PRAGMA quick_check(1)").fetchone() != ("ok",):
            raise ValueError("not as it was written")
        return _format_1_parts(database, progress) if stored_format(path) == 1 else _parts(database, progress)


def read_stored_sources(path: Path) -> list[Source]:
    """The sources of a database, without reading its records. Raises `FileError` if it is damaged or too new."""
    if stored_format(path) == 1:
        return [source for part in read_stored_parts(path) for source in sources_of(part)]
    with _opened(path) as database:
        return [source for sources in _sources(database).values() for source in sources]


@contextmanager
def _opened(path: Path) -> Iterator[sqlite3.Connection]:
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
            database.execute("PRAGMA query_only = ON")
            if database.execute("SELECT 1 FROM sqlite_master WHERE type = 'view'").fetchone():
                raise ValueError("not as it was written")
            yield database
    except (sqlite3.Error, FileError, LookupError, TypeError, ValueError) as error:
        raise damaged from error


def _parts(database: sqlite3.Connection, progress: Progress) -> list[Contents]:
    row_counts = dict(database.execute("SELECT id, row_count FROM parts ORDER BY id"))
    sources, stations, bad_rows = _sources(database), _stations(database, progress), _bad_rows(database)
    contours = defaultdict(list)
    for number, *labels, lat, lon, packed_km in database.execute("SELECT * FROM contours ORDER BY rowid"):
        contours[number].append(ListedContour._make((*labels, checked_contour(lat, lon, packed_km))))
    parts: list[Contents] = [
        ContourFile(sources[number][0], tuple(contours[number]))
        if number in contours
        else StationSet(tuple(stations[number]), tuple(sources[number]), tuple(bad_rows[number]))
        for number in row_counts
    ]
    if not parts or list(map(_row_count, parts)) != list(row_counts.values()):
        raise ValueError("rows are missing")
    if {*sources, *stations, *contours} != set(row_counts) or not all(sources.values()):
        raise ValueError("a part is missing")
    return parts


def _format_1_parts(database: sqlite3.Connection, progress: Progress) -> list[Contents]:
    """Its stations are in the order of their sources, which count them."""
    (sources,), (stations,) = _sources(database).values(), _stations(database, progress).values()
    if len(stations) != sum(source.fm_count + source.tv_count for source in sources):
        raise ValueError("stations are missing")
    bad_rows = defaultdict(list)
    for row in _bad_rows(database)[0]:
        # The rows of LMS are named for their table, and LMS comes first.
        bad_rows[next((at for at, each in enumerate(sources) if each.name == row.source), 0)].append(row)
    parts: list[Contents] = []
    for at, source in enumerate(sources):
        count = source.fm_count + source.tv_count
        own, stations = tuple(stations[:count]), stations[count:]
        if source.name == FORMAT_1_LMS_NAME:
            own = tuple(map(from_format_1_lms, own))
        parts.append(StationSet(own, (_format_1_source(source, own),), tuple(bad_rows[at])))
    return parts


def _format_1_source(source: Source, stations: Sequence[Station]) -> Source:
    """With its extent, and the likeliest origin, so that an update from the FCC replaces it."""
    spanning = Source.spanning(source.name, source.date, stations)
    origin = SourceKind.TABLE if source.is_own_table else SourceKind.FM_QUERY
    origin = _FORMAT_1_ORIGINS.get(source.name, origin if source.fm_count else SourceKind.TV_QUERY)
    return replace(
        source, origin=origin, extent=source.channels and spanning.extent, tv_extent=spanning.tv_extent
    )


def _sources(database: sqlite3.Connection) -> dict[int, list[Source]]:
    found = defaultdict(list)
    for part, row in _rows(database, "SELECT * FROM sources ORDER BY rowid"):
        found[part].append(source_from_json({**row, **json.loads(row["span"])}))
    return found


def _stations(database: sqlite3.Connection, progress: Progress) -> dict[int, list[Station]]:
    rows = database.execute("SELECT id, points FROM patterns")
    patterns = {None: None, **{number: pattern_from_json(json.loads(points)) for number, points in rows}}
    (total,) = database.execute("SELECT count(*) FROM stations").fetchone()
    found = defaultdict(list)
    for done, (part, row) in enumerate(_rows(database, "SELECT * FROM stations ORDER BY rowid")):
        if done % _BATCH == 0:
            progress.report(done / total)
        row["directional"] = bool(row["directional"])
        packed_km = row.get("contour_km")
        contour = (
            None if packed_km is None else checked_contour(row["contour_lat"], row["contour_lon"], packed_km)
        )
        found[part].append(
            Station(**checked_fields(row), pattern=patterns[row["pattern_id"]], published=contour)
        )
    return found


def _bad_rows(database: sqlite3.Connection) -> dict[int, list[BadRow]]:
    found = defaultdict(list)
    for part, row in _rows(database, "SELECT * FROM bad_rows ORDER BY rowid"):
        found[part].append(bad_row_from_json(row))
    return found


def _rows(database: sqlite3.Connection, query: str) -> Iterator[tuple[int, dict[str, Any]]]:
    """Each row by column name, with the number of its part."""
    cursor = database.execute(query)
    columns = [name for name, *_ in cursor.description]
    for values in cursor:
        row = dict(zip(columns, values))
        yield row.get("part", 0), row
