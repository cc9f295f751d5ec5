"""Pattern files: tables, EDX .pat, SPLAT! .az, Radio Mobile .ant and MSI/Planet, told by their content."""

from __future__ import annotations

import os
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from itertools import takewhile
from pathlib import Path
from typing import TypeVar

from ..base.files import replacing
from ..errors import FileError, InputError
from ..pattern import ElevationPattern, Pattern
from .readers.patterns.elevation import downward_pattern, elevation_from_cells
from .readers.patterns.notes import refuse_other_bearings
from .readers.patterns.tabulation import OWN_HEADER, is_number, pattern_from_cells, table_cells
from .readers.patterns.values import LineError, Point, Scale, relative_fields, scaled_pattern
from .text.archive import ZIP_MARKS
from .text.limits import PATTERN_FILE_BYTES, check_size
from .text.numerals import parse_number, quoted
from .text.text_file import decode, read_bytes, with_line_feeds
from .text.xlsx import Row, workbook_sheets

T = TypeVar("T")
_MAX_ROWS = 100_000
_EDX_START = re.compile(r"(?:['\"‘’].*['\"‘’]|[^\s,\d][^,]*,)[\s,]*[-+]?[\d.]+[\s,]+(\d)[\s,]*")
_EDX_END = re.compile(r"999(\.0*)?[\s,]*")
# EDX takes the largest value in the file as the full ERP.
_EDX_SCALES = {"1": Scale.FIELD, "2": Scale.GAIN}


def read_pattern(path: str | os.PathLike[str]) -> Pattern:
    """The horizontal pattern in a file. Raises `FileError`, naming the file and the line."""
    return _read(Path(path), parse_pattern, pattern_from_cells)


def parse_pattern(text: str, name: str = "pasted table") -> Pattern:
    """The horizontal pattern in pasted text. Raises `InputError` for the field "pattern"."""
    with _naming(name):
        text = _plain_text(text)
        return _from_msi(_lines(text)) or _from_edx(_lines(text)) or pattern_from_cells(table_cells(text))


def read_elevation_pattern(path: str | os.PathLike[str]) -> ElevationPattern:
    """The elevation pattern in a table or an MSI file. Raises `FileError`, naming the file and the line."""
    return _read(Path(path), parse_elevation_pattern, elevation_from_cells)


def parse_elevation_pattern(text: str, name: str = "pasted table") -> ElevationPattern:
    """The elevation pattern in pasted text. Raises `InputError` for the field "pattern"."""
    with _naming(name):
        text = _plain_text(text)
        # MSI counts down from the horizon in front of the antenna, and on round behind it.
        vertical = _msi_block(_lines(text), "VERTICAL")
        if vertical is not None:
            return downward_pattern(relative_fields(vertical, Scale.ATTENUATION))
        if _msi_block(_lines(text), "HORIZONTAL") is not None:
            raise InputError("It has no VERTICAL block.")
        return elevation_from_cells(table_cells(text))


def write_pattern(pattern: Pattern, path: str | os.PathLike[str]) -> None:
    """Writes a plain pattern file, which reads back exactly."""
    rows = [
        f"{azimuth_deg!r},{field!r}\n".replace(".0,", ",")
        for azimuth_deg, field in zip(map(float, pattern.azimuths_deg), map(float, pattern.relative_fields))
    ]
    with replacing(Path(path)) as scratch:
        scratch.write_bytes("".join([",".join(OWN_HEADER), "\n", *rows]).encode())


def _read(file: Path, from_text: Callable[[str, str], T], from_cells: Callable[[list[Row]], T]) -> T:
    data = read_bytes(file, PATTERN_FILE_BYTES)
    try:
        if data.startswith(ZIP_MARKS):
            return _from_workbook(data, file.name, from_cells)
        return from_text(decode(data, file.name), file.name)
    except InputError as error:
        raise FileError(str(error)) from None


@contextmanager
def _naming(name: str) -> Iterator[None]:
    try:
        yield
    except LineError as error:
        raise InputError(f"{name}, {error}", "pattern") from None
    except (InputError, FileError) as error:
        raise InputError(f"{name}: {error}", "pattern") from None


def _plain_text(text: str) -> str:
    check_size("It", len(text), PATTERN_FILE_BYTES)
    return with_line_feeds(text.replace("\ufeff", ""))


def _lines(text: str) -> list[tuple[int, str]]:
    return [(number, line.strip()) for number, line in enumerate(text.split("\n"), 1) if line.strip()]


def _from_workbook(data: bytes, name: str, from_cells: Callable[[list[Row]], T]) -> T:
    patterns: dict[T, str] = {}
    faults = []
    for title, rows in workbook_sheets(data, name, _MAX_ROWS):
        try:
            with _naming(name):
                patterns[from_cells(rows)] = title
        except InputError as error:
            faults.append((len(rows), str(error)))
    if len(patterns) > 1:
        raise FileError(f"{name} has a pattern on several sheets ({', '.join(patterns.values())}): keep one.")
    if not patterns:
        # The longest sheet is the one most likely to have been meant.
        _, fault = max(faults, default=(0, f"{name} is empty."))
        raise FileError(fault)
    return next(iter(patterns))


def _from_msi(lines: list[tuple[int, str]]) -> Pattern | None:
    points = _msi_block(lines, "HORIZONTAL")
    if points is None:
        return None
    refuse_other_bearings([(number, [line]) for number, line in lines if line[0].isalpha()])
    return scaled_pattern(points, Scale.ATTENUATION)


def _msi_block(lines: list[tuple[int, str]], keyword: str) -> list[Point] | None:
    """The keyword and a count, then angles with their attenuation in dB."""
    for index, (number, line) in enumerate(lines):
        if start := re.fullmatch(rf"{keyword}[\s,;]+(\d{{1,6}})[\s,;]*", line, re.IGNORECASE):
            block = takewhile(lambda row: not row[1][0].isalpha(), lines[index + 1 :])
            points = _pairs([(at, re.split(r"[\s;]+|,\s+", text)) for at, text in block])
            if len(points) != int(start[1]):
                raise LineError(number, f"{start[1]} values are announced, but {len(points)} follow.")
            return points
    return None


def _from_edx(lines: list[tuple[int, str]]) -> Pattern | None:
    """A name, a gain and a key; azimuths with their values; 999; then vertical slices, which are not needed."""
    end = next((at for at, (_, line) in enumerate(lines) if _EDX_END.fullmatch(line)), None)
    for index, (number, line) in enumerate(lines[:end]):
        start = _EDX_START.fullmatch(line[:300])
        if start and (end is not None or line[0] in "'‘"):
            if start[1] not in _EDX_SCALES:
                raise LineError(number, f"the key is {start[1]}, not 1 (relative field) or 2 (dB).")
            if end is None:
                raise InputError("The 999 that ends an EDX pattern is missing: the file is cut short.")
            rows = [(at, re.split(r"[\s,]+", text)) for at, text in lines[index + 1 : end]]
            pattern = scaled_pattern(_pairs(rows), _EDX_SCALES[start[1]], may_be_weak=True)
            peak = max(pattern.relative_fields)
            return Pattern(pattern.azimuths_deg, tuple(field / peak for field in pattern.relative_fields))
    return None


def _pairs(rows: list[Row]) -> list[Point]:
    points = []
    for line, row in rows:
        cells = [cell for cell in row if cell]
        if len(cells) % 2 or not all(map(is_number, cells)):
            raise LineError(line, f"{quoted(' '.join(cells))} is not an angle and a value.")
        numbers = [parse_number(cell.replace(",", ".")) for cell in cells]
        points += [Point(line, *pair) for pair in zip(numbers[::2], numbers[1::2])]
    return points
