"""Importing station data into the station database."""

from __future__ import annotations

import shutil
import sqlite3
import time
from collections import Counter
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from .base.files import replacing
from .base.wording import counted, listed
from .errors import FileError, InputError
from .formats.saved.station_database import FORMAT, HEADER_BYTES, SQLITE_MARK, stored_format, write_database
from .formats.stations import Paths, read_and_count
from .formats.text.text_file import first_bytes
from .progress import SILENT, Progress
from .station import FM_SERVICES, Station
from .station_set import StationSet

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
        if directional := sum(station.directional for station in records.stations):
            lines.append(
                f"Directional: {directional - len(lacking):,} with a pattern, {len(lacking):,} without."
            )
        if lacking:
            names = list(dict.fromkeys(s.name for s in sorted(lacking, key=lambda s: s.service != "FM")))
            lines.append(f"Without a pattern, and so taken at full ERP all round: {listed(names, _SHOWN)}.")
        if self.skipped:
            lines.append("Skipped:")
            lines += [f"  {count:,} {reason}" for reason, count in Counter(self.skipped).most_common()]
        if records.bad_rows:
            lines.append(
                f"{counted(len(records.bad_rows), 'record')} could not be read. "
                "A study that one could affect is marked for review."
            )
            lines += [f"  {row}" for row in records.bad_rows[:_SHOWN]]
            if records.bad_rows[_SHOWN:]:
                lines.append(f"  and {len(records.bad_rows) - _SHOWN:,} more")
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
            "without_pattern": [
                {"call": s.call, "facility_id": s.facility_id, "file_number": s.file_number}
                for s in self.without_pattern
            ],
            "skipped": dict(self.skipped),
            "bad_rows": [{"source": r.source, "line": r.line, "reason": r.reason} for r in records.bad_rows],
            "notes": list(self.notes),
        }


def import_stations(paths: Paths, database_path: Path, progress: Progress = SILENT) -> ImportReport:
    """Replaces the database with these files' stations. If this fails or is killed, the old one stays whole."""
    check_replaceable(Path(database_path))
    records, skipped = read_and_count(paths, progress.part(0, 0.9))
    if not records.stations:
        raise InputError("Give the station data to import.")
    store(records, Path(database_path), progress.part(0.9, 1))
    return ImportReport(Path(database_path), records, dict(skipped))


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
    _remove_abandoned(path)
    with replacing(path) as scratch:
        try:
            write_database(records, scratch, progress)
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


def _tally(counts: Counter[str]) -> str:
    return ", ".join(f"{count:,} {kind}" for kind, count in counts.most_common())
