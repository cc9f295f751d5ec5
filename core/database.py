"""Importing station data into the station database."""

from __future__ import annotations

import shutil
import sqlite3
import time
from collections import Counter
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from .base.files import replacing
from .base.wording import counted, listed
from .errors import FileError, InputError
from .formats.readers.contour_file import ContourFile
from .formats.readers.parts import Contents, assemble, origins_of
from .formats.saved.station_database import (
    FORMAT,
    HEADER_BYTES,
    SQLITE_MARK,
    read_stored_parts,
    read_stored_sources,
    stored_format,
    write_database,
)
from .formats.stations import Paths, check_has_records, read_parts
from .formats.text.text_file import first_bytes
from .progress import SILENT, Progress
from .station import FM_SERVICES, Station
from .station_set import BadRow, Source, StationSet

_SHOWN = 10
_ABANDONED_AFTER_S = 24 * 3600


@dataclass(frozen=True)
class ImportReport:
    """What an import stored. `skipped` counts, by reason, the records passed over on purpose."""

    database_path: Path
    stations: StationSet
    skipped: Mapping[str, int] = field(default_factory=dict)
    notes: tuple[str, ...] = ()

    @property
    def without_pattern(self) -> list[Station]:
        """The directional records whose pattern is not known."""
        return [station for station in self.stations.stations if station.lacks_pattern]

    def __str__(self) -> str:
        records, lacking = self.stations, self.without_pattern
        kinds = Counter("TV channel 6" if s.is_tv else FM_SERVICES[s.service] for s in records.stations)
        lines = [
            f"Imported {counted(len(records), 'record')} from {'; '.join(map(str, records.sources))}.",
            f"By service: {_tally(kinds)}.",
        ]
        unknown = [station for station in lacking if station.published is None]
        if directional := sum(station.directional for station in records.stations):
            lines.append(
                f"Directional: {directional - len(lacking):,} with a pattern, {len(lacking):,} without."
            )
        if len(unknown) < len(lacking):
            lines.append(
                f"Of those without, {len(lacking) - len(unknown):,} have the FCC's published contour."
            )
        if unknown:
            names = list(dict.fromkeys(s.name for s in sorted(unknown, key=lambda s: s.service != "FM")))
            lines.append(
                f"With no pattern or contour, and so up to full ERP all round: {listed(names, _SHOWN)}."
            )
        if self.skipped:
            lines.append("Skipped:")
            lines += [f"  {count:,} {reason}" for reason, count in Counter(self.skipped).most_common()]
        if records.bad_rows:
            lines.append(
                f"{counted(len(records.bad_rows), 'record')} could not be read. "
                "A study that one could affect is marked for review."
            )
            lines += _unread_lines(records.bad_rows)
        return "\n".join([*lines, *self.notes])

    def to_json(self) -> dict[str, Any]:
        """The report as JSON values."""
        records = self.stations
        return {
            "format": 1,
            "database": str(self.database_path),
            "records": len(records),
            "sources": [{"name": s.name, "date": s.date and s.date.isoformat()} for s in records.sources],
            "services": dict(Counter(station.service for station in records.stations)),
            "with_pattern": sum(station.pattern is not None for station in records.stations),
            "with_contour": sum(station.published is not None for station in records.stations),
            "without_pattern": [
                {"call": s.call, "facility_id": s.facility_id, "file_number": s.file_number}
                for s in self.without_pattern
            ],
            "skipped": dict(self.skipped),
            "bad_rows": [{"source": r.source, "line": r.line, "reason": r.reason} for r in records.bad_rows],
            "notes": list(self.notes),
        }


def import_stations(paths: Paths, database_path: Path, progress: Progress = SILENT) -> ImportReport:
    """Replaces the database with these files' stations. If this fails or is killed, the old one stays whole.

    A contour file given alone is added to the records that the database already has.
    """
    database_path = Path(database_path)
    check_replaceable(database_path)
    parts, skipped = read_parts(paths, progress.part(0, 0.85))
    if parts and all(isinstance(part, ContourFile) for part in parts):
        parts = [*_kept_beside(parts, database_path), *parts]
        check_has_records(parts)
    if not any(isinstance(part, StationSet) and part.stations for part in parts):
        raise InputError("Give the station data to import.")
    return _import(parts, database_path, skipped, progress.part(0.85, 1))


def update_database(
    database_path: Path,
    parts: Sequence[Contents],
    skipped: Mapping[str, int] | None = None,
    progress: Progress = SILENT,
) -> ImportReport:
    """Puts each part in the place of what the database holds of its `SourceKind`, and keeps the rest.

    The report is of the whole database. One that is damaged is replaced.
    """
    database_path = Path(database_path)
    check_replaceable(database_path)
    return _import([*_kept_beside(parts, database_path), *parts], database_path, skipped or {}, progress)


def stored_sources(database_path: Path) -> tuple[Source, ...]:
    """What a database holds, told quickly. Empty if there is none, or it cannot be read."""
    try:
        return tuple(read_stored_sources(Path(database_path)))
    except FileError:
        return ()


def _kept_beside(parts: Sequence[Contents], database_path: Path) -> list[Contents]:
    replaced = {origin for part in parts for origin in origins_of(part)}
    try:
        return [part for part in read_stored_parts(database_path) if not origins_of(part) & replaced]
    except FileError:
        return []


def _import(
    parts: Sequence[Contents], path: Path, skipped: Mapping[str, int], progress: Progress
) -> ImportReport:
    records = assemble(parts)
    _store_parts(parts, path, progress)
    notes = tuple(note for source in records.sources for note in source.notes)
    return ImportReport(path, records, dict(skipped), notes)


def check_replaceable(path: Path) -> None:
    """Raises `FileError` unless the path is free or a station database, even one cut off within its header."""
    head = first_bytes(path, HEADER_BYTES) if path.exists() else b""
    if len(head) < HEADER_BYTES and SQLITE_MARK.startswith(head[: len(SQLITE_MARK)]):
        return
    version = stored_format(path)
    if version is None:
        raise FileError(
            f"{path} is not a station database, so it was left alone. Remove it, or give another name."
        )
    if version > FORMAT:
        raise FileError(
            f"{path} was made by a newer NCE Contours, so it was left alone. Update the plugin, or remove it."
        )


def store(records: StationSet, path: Path, progress: Progress) -> None:
    """Replaces the database at `path` with these records, whole or not at all."""
    _store_parts([records], path, progress)


def _store_parts(parts: Sequence[Contents], path: Path, progress: Progress) -> None:
    _remove_abandoned(path)
    with replacing(path) as scratch:
        try:
            write_database(parts, scratch, progress)
        except (sqlite3.Error, UnicodeEncodeError) as error:
            raise FileError(f"{path} could not be written: {error}.") from error
        progress.report(1)


def _remove_abandoned(path: Path) -> None:
    """A killed import leaves its scratch folder behind, and a download's can be large."""
    with suppress(OSError):
        for folder in path.parent.iterdir():
            is_scratch = folder.name.startswith(f".{path.name}-") and folder.is_dir()
            if is_scratch and time.time() - folder.stat().st_mtime > _ABANDONED_AFTER_S:
                shutil.rmtree(folder, ignore_errors=True)


def _unread_lines(rows: Sequence[BadRow]) -> list[str]:
    """The first row of each reason, with how many more have it."""
    by_reason: dict[str, list[BadRow]] = {}
    for row in rows:
        by_reason.setdefault(row.reason, []).append(row)
    groups = list(by_reason.values())
    lines = [
        f"  {first} ({len(rest):,} more alike)" if rest else f"  {first}" for first, *rest in groups[:_SHOWN]
    ]
    unshown = sum(map(len, groups[_SHOWN:]))
    return [*lines, f"  and {unshown:,} more"] if unshown else lines


def _tally(counts: Counter[str]) -> str:
    return ", ".join(f"{count:,} {kind}" for kind, count in counts.most_common())
