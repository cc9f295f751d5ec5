"""Station data of any kind, told by its content."""

from __future__ import annotations

import os
from collections.abc import Iterable
from pathlib import Path

from ..errors import FileError
from ..progress import SILENT, Progress
from ..station_set import StationSet
from .archive import ZIP_MARKS
from .fcc_query import is_fcc_query, parse_fcc_query
from .limits import STATION_FILE_BYTES, STATION_ROWS, check_rows
from .station_table import parse_station_table, parse_station_workbook
from .text_file import decode, is_web_page, read_bytes


def read_stations(paths: Iterable[str | os.PathLike[str]], progress: Progress = SILENT) -> StationSet:
    files = [Path(path) for path in ([paths] if isinstance(paths, (str, os.PathLike)) else paths)]
    return StationSet.merged(
        [_parse(read_bytes(p, STATION_FILE_BYTES), p.name, p.parent, progress) for p in files]
    )


def _parse(data: bytes, name: str, folder: Path, progress: Progress) -> StationSet:
    if data.startswith(ZIP_MARKS):
        return parse_station_workbook(data, name, folder, progress)
    text = decode(data, name)
    check_rows(name, text.count("\n"), STATION_ROWS)
    if is_fcc_query(text):
        return parse_fcc_query(text, name, progress)
    if is_web_page(text):
        raise FileError(
            f"{name} is a web page, not station data. In FM Query, choose the pipe-delimited text output."
        )
    return parse_station_table(text, name, folder, progress)
