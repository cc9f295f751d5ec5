"""Station data of any kind, told by its content."""

from __future__ import annotations

import os
from collections import Counter
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import Union

from ..errors import FileError
from ..progress import SILENT, Progress
from ..station_set import StationSet
from .readers.fcc_query import is_fcc_query, parse_fcc_query
from .readers.lms.reader import read_lms
from .readers.lms.tables import is_lms
from .readers.station_table import parse_station_table, parse_station_workbook
from .saved.station_database import SQLITE_MARK, read_database
from .text.archive import ZIP_MARKS, Archive, member_name
from .text.limits import STATION_FILE_BYTES, STATION_ROWS, check_rows, check_size
from .text.text_file import decode, first_bytes, is_web_page, read_bytes
from .text.xlsx import is_workbook

Paths = Union[str, "os.PathLike[str]", Iterable[Union[str, "os.PathLike[str]"]]]


def read_stations(paths: Paths, progress: Progress = SILENT) -> StationSet:
    """FM Query and TV Query text, tables, station databases and LMS, in any mixture.

    A file that cannot be used raises `FileError`. A row that cannot be read is among the result's `bad_rows`.
    """
    return read_and_count(paths, progress)[0]


def read_and_count(paths: Paths, progress: Progress = SILENT) -> tuple[StationSet, Counter[str]]:
    """The stations, and by reason the number of records that were passed over on purpose."""
    files = list(dict.fromkeys(map(Path, [paths] if isinstance(paths, (str, os.PathLike)) else paths)))
    lms = [path for path in files if is_lms(path)]
    others = [path for path in files if path not in lms]
    skipped: Counter[str] = Counter()
    share = 0.05 if lms else 1.0
    sets = []
    for done, path in enumerate(others):
        step = progress.part(share * done / len(others), share * (done + 1) / len(others))
        sets.append(_read_from(_read_file(path, skipped, step), [path]))
    if lms:
        records, passed_over = read_lms(lms, progress.part(share, 1))
        sets.insert(0, _read_from(records, lms))
        skipped += passed_over
    progress.report(1)
    return StationSet.merged(sets), skipped


def _read_from(records: StationSet, paths: list[Path]) -> StationSet:
    sources = (replace(source, paths=(*paths, *source.paths)) for source in records.sources)
    return replace(records, sources=tuple(sources))


def _read_file(path: Path, skipped: Counter[str], progress: Progress) -> StationSet:
    if path.is_dir():
        raise FileError(f"The folder {path} holds no LMS tables. Give other station files by their names.")
    head = first_bytes(path)
    if head.startswith(SQLITE_MARK):
        return read_database(path, progress)
    if head.startswith(ZIP_MARKS):
        with Archive(path, path.name) as archive:
            if not is_workbook(archive):
                return _read_zipped(archive, path.parent, skipped, progress)
    return _parse(read_bytes(path, STATION_FILE_BYTES), path.name, path.parent, skipped, progress)


def _read_zipped(archive: Archive, folder: Path, skipped: Counter[str], progress: Progress) -> StationSet:
    members = archive.members(".txt", ".csv", ".tsv", ".xlsx")
    if not members:
        raise FileError(
            f"{archive.label} is not an .xlsx workbook, and holds no LMS tables or station files."
        )
    check_size(f"{archive.label}, unpacked,", sum(member.file_size for member in members), STATION_FILE_BYTES)
    return StationSet.merged(
        [
            _parse(
                archive.contents(member, STATION_FILE_BYTES), member_name(member), folder, skipped, progress
            )
            for member in members
        ]
    )


def _parse(data: bytes, name: str, folder: Path, skipped: Counter[str], progress: Progress) -> StationSet:
    if data.startswith(ZIP_MARKS):
        return parse_station_workbook(data, name, folder, progress)
    text = decode(data, name)
    del data
    check_rows(name, text.count("\n"), STATION_ROWS)
    if is_fcc_query(text):
        return parse_fcc_query(text, name, skipped, progress)
    if is_web_page(text):
        raise FileError(
            f"{name} is a web page, not station data. In FM Query, choose the pipe-delimited text."
        )
    return parse_station_table(text, name, folder, progress)
