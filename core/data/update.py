"""Downloading the national data in one go. A part that fails costs none of the others."""

from __future__ import annotations

import datetime
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from pathlib import Path

from ..database import ImportReport, check_replaceable, stored_sources, update_database
from ..errors import DownloadError, FileError, InputError
from ..formats.readers.parts import Contents
from ..formats.stations import Paths, read_parts
from ..net.reply_checks import ReplyFetcher
from ..progress import SILENT, Progress
from ..station_set import Source
from .census_data import cached_population, download_population
from .fcc_files import coverage_notes, download_fcc_file, stored_source
from .parts import Part
from .update_report import PartOutcome, PartReport, UpdateReport

_DOWNLOADS_SHARE = 0.9


def update_data(
    parts: Iterable[Part],
    database_path: Path,
    cache_dir: Path,
    fetcher: ReplyFetcher,
    progress: Progress = SILENT,
    base_url: str | None = None,
    on_part: Callable[[Part], object] | None = None,
) -> UpdateReport:
    """Download the FCC's parts into the station database, and the census into the cache.

    `base_url` is a mirror to ask instead. `on_part` hears of each part as it starts. A failed download is in the
    report. Only canceling, or a database that cannot be written, raises an error, and leaves the database as it was.
    """
    database_path = Path(database_path)
    check_replaceable(database_path)
    before = stored_sources(database_path)
    reports: list[PartReport] = []
    downloads: list[Contents] = []
    skipped: Counter[str] = Counter()
    population = None
    for part, step in _steps(parts, progress.part(0, _DOWNLOADS_SHARE)):
        step.report(0)
        if on_part is not None:
            on_part(part)
        report = PartReport(part, PartOutcome.FETCHED, part.remote(base_url).url, date=datetime.date.today())
        try:
            if part is not Part.CENSUS:
                contents, passed_over = download_fcc_file(part, database_path, fetcher, step, base_url)
                downloads.append(contents)
                skipped += passed_over
            elif (population := cached_population(cache_dir)) is not None:
                # The census of a year never changes.
                report = replace(report, outcome=PartOutcome.KEPT, date=None)
            else:
                population = download_population(fetcher, cache_dir, step, base_url)
        except (DownloadError, FileError) as error:
            report = _failed(report, error, stored_source(part, before))
        reports.append(report)
    imported = None
    if downloads:
        imported = update_database(database_path, downloads, skipped, progress.part(_DOWNLOADS_SHARE, 1))
        imported = replace(imported, notes=(*imported.notes, *coverage_notes(downloads)))
    else:
        progress.report(1)
    return UpdateReport(tuple(reports), imported, population)


def add_files(paths: Paths, database_path: Path, progress: Progress = SILENT) -> ImportReport:
    """Put files that the user downloaded in the database. Each replaces only the data of its own kind."""
    check_replaceable(Path(database_path))
    contents, skipped = read_parts(paths, progress.part(0, 0.85))
    if not contents:
        raise InputError("Give the station data to import.")
    return update_database(Path(database_path), contents, skipped, progress.part(0.85, 1))


def _steps(parts: Iterable[Part], progress: Progress) -> Iterator[tuple[Part, Progress]]:
    """Each part with its stretch of the progress bar, by its size."""
    ordered = list(dict.fromkeys(parts))
    total_bytes, done_bytes = sum(part.usual_bytes for part in ordered), 0
    for part in ordered:
        yield part, progress.part(done_bytes / total_bytes, (done_bytes + part.usual_bytes) / total_bytes)
        done_bytes += part.usual_bytes


def _failed(report: PartReport, error: DownloadError | FileError, older: Source | None) -> PartReport:
    return replace(
        report,
        outcome=PartOutcome.MISSING if older is None else PartOutcome.KEPT,
        date=None if older is None else older.date,
        problem=str(error),
        status=error.status if isinstance(error, DownloadError) else None,
    )
