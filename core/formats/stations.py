"""Station data of any kind, told by its content."""

from __future__ import annotations

import os
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import accumulate
from pathlib import Path
from typing import Union

from ..errors import FileError
from ..progress import SILENT, Progress
from ..station_set import StationSet
from .readers.contour_file import ContourFile, holds_contours, is_contour_file, read_contours
from .readers.fcc_query import is_fcc_query, parse_fcc_query
from .readers.lms.reader import read_lms
from .readers.lms.tables import is_lms
from .readers.parts import Contents, assemble, sources_of
from .readers.query_spreadsheet import piped_rows, piped_text
from .readers.station_table import parse_station_table, parse_station_workbook
from .saved.station_database import SQLITE_MARK, read_stored_parts
from .text.archive import ZIP_MARKS, Archive, member_name
from .text.limits import STATION_FILE_BYTES, STATION_ROWS, check_rows, check_size
from .text.text_file import decode, first_bytes, is_web_page, read_bytes
from .text.xlsx import is_workbook, workbook_sheets

Paths = Union[str, "os.PathLike[str]", Iterable[Union[str, "os.PathLike[str]"]]]
_CONTOUR_WEIGHT, _LMS_WEIGHT = 5, 20


def read_stations(paths: Paths, progress: Progress = SILENT) -> StationSet:
    """FM Query and TV Query text, the FCC's contour file, tables, station databases and LMS, in any mixture.

    A file that cannot be used raises `FileError`. A row that cannot be read is among the result's `bad_rows`.
    """
    return read_and_count(paths, progress)[0]


def read_and_count(paths: Paths, progress: Progress = SILENT) -> tuple[StationSet, Counter[str]]:
    """The stations, and by reason the number of records that were passed over on purpose."""
    parts, skipped = read_parts(paths, progress)
    check_has_records(parts)
    return assemble(parts), skipped


def read_parts(paths: Paths, progress: Progress = SILENT) -> tuple[list[Contents], Counter[str]]:
    """As `read_and_count`, but with each file's records or contours still apart."""
    files = list(dict.fromkeys(map(Path, [paths] if isinstance(paths, (str, os.PathLike)) else paths)))
    contour_files = [path for path in files if is_contour_file(path)]
    lms = [path for path in files if path not in contour_files and is_lms(path)]
    others = [path for path in files if path not in lms]
    parts: list[Contents] = []
    skipped: Counter[str] = Counter()
    # The progress bar gives each file a stretch in step with the time that its kind takes.
    weights = [_CONTOUR_WEIGHT if path in contour_files else 1 for path in others]
    ends = list(accumulate([0, *weights, _LMS_WEIGHT if lms else 0]))
    *steps, lms_step = (
        progress.part(a / (ends[-1] or 1), b / (ends[-1] or 1)) for a, b in zip(ends, ends[1:])
    )
    for path, step in zip(others, steps):
        found = _read_file(path, path in contour_files, skipped, step)
        if contour_files and path not in contour_files:
            # A contour file takes the place of the contours that a database holds.
            found = [part for part in found if isinstance(part, StationSet)]
        parts += (_read_from(part, path) for part in found)
    if lms:
        records, passed_over = read_lms(lms, lms_step)
        parts.insert(0, records)
        skipped += passed_over
    progress.report(1)
    return parts, skipped


def check_has_records(parts: Sequence[Contents]) -> None:
    """Raises `FileError` if there are only contours, which would otherwise look like an empty band."""
    if parts and all(isinstance(part, ContourFile) for part in parts):
        raise FileError(
            f"{sources_of(parts[0])[0].name} holds contours, but no station records. "
            "Give FM Query's records, or a station database, with it."
        )


def _read_from(part: Contents, path: Path) -> Contents:
    if isinstance(part, ContourFile):
        return replace(part, source=replace(part.source, paths=(path,)))
    return replace(part, sources=tuple(replace(each, paths=(path, *each.paths)) for each in part.sources))


def _read_file(path: Path, has_contours: bool, skipped: Counter[str], progress: Progress) -> list[Contents]:
    if path.is_dir():
        raise FileError(f"The folder {path} holds no LMS tables. Give other station files by their names.")
    head = first_bytes(path)
    if head.startswith(SQLITE_MARK):
        return read_stored_parts(path, progress)
    contours: list[Contents] = [read_contours(path, progress)] if has_contours else []
    if head.startswith(ZIP_MARKS):
        with Archive(path, path.name) as archive:
            if not is_workbook(archive):
                parts = [
                    *_read_zipped(archive, path.parent, skipped, SILENT if contours else progress),
                    *contours,
                ]
                if not parts:
                    raise FileError(
                        f"{path.name} is not an .xlsx workbook, and holds no LMS tables or station files."
                    )
                return parts
    return contours or [
        _parse(read_bytes(path, STATION_FILE_BYTES), path.name, path.parent, skipped, progress)
    ]


def _read_zipped(archive: Archive, folder: Path, skipped: Counter[str], progress: Progress) -> list[Contents]:
    members = [
        member
        for member in archive.members(".txt", ".csv", ".tsv", ".xlsx")
        if not (member_name(member).lower().startswith("readme") or holds_contours(archive, member))
    ]
    check_size(f"{archive.label}, unpacked,", sum(member.file_size for member in members), STATION_FILE_BYTES)
    return [
        _parse(archive.contents(member, STATION_FILE_BYTES), member_name(member), folder, skipped, progress)
        for member in members
    ]


def _parse(data: bytes, name: str, folder: Path, skipped: Counter[str], progress: Progress) -> StationSet:
    if data.startswith(ZIP_MARKS):
        return _parse_workbook(data, name, folder, skipped, progress)
    text = decode(data, name)
    del data
    check_rows(name, text.count("\n"), STATION_ROWS)
    # A spreadsheet's tabs are tried first, because its padded cells can pass for the fixed-width form.
    if query := piped_text(text, name) or (is_fcc_query(text) and text):
        return parse_fcc_query(query, name, skipped, progress)
    if is_web_page(text):
        raise FileError(
            f"{name} is a web page, not station data. In FM Query, choose the pipe-delimited text."
        )
    return parse_station_table(text, name, folder, progress)


def _parse_workbook(
    data: bytes, name: str, folder: Path, skipped: Counter[str], progress: Progress
) -> StationSet:
    """FM Query has no header, so a workbook is tried as that only once it has failed as a table."""
    try:
        return parse_station_workbook(data, name, folder, progress)
    except FileError:
        queries = [
            query for _, rows in workbook_sheets(data, name, STATION_ROWS) if (query := piped_rows(rows))
        ]
        if not queries:
            raise
    return parse_fcc_query("\n".join(queries), name, skipped, progress)
