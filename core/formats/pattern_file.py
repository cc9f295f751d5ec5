"""Antenna pattern files: plain tables, EDX .pat, SPLAT! .az and MSI/Planet, told by their content."""

from __future__ import annotations

import os
import re
from pathlib import Path

from ..base.files import replacing
from ..errors import FileError, InputError
from ..pattern import Pattern
from .readers.pattern_table import Point, Scale, is_number, pattern_from_cells, scaled_pattern, table_cells
from .text.archive import ZIP_MARKS
from .text.limits import PATTERN_FILE_BYTES, check_size
from .text.numerals import parse_number, quoted
from .text.text_file import decode, read_bytes, with_line_feeds
from .text.xlsx import Row, workbook_sheets

_MAX_ROWS = 100_000
_MSI_START = re.compile(r"HORIZONTAL[\s,;]+(\d{1,6})[\s,;]*", re.IGNORECASE)
_EDX_START = re.compile(r"(?:['\"‘’].*['\"‘’]|[^\s,\d][^,]*,)[\s,]*[-+]?[\d.]+[\s,]+(\d)[\s,]*")
_EDX_END = re.compile(r"999(\.0*)?[\s,]*")
# EDX takes the largest value in the file as the full ERP.
_EDX_SCALES = {"1": Scale.FIELD, "2": Scale.GAIN}


def read_pattern(path: str | os.PathLike[str]) -> Pattern:
    """The horizontal pattern in a file. Raises `FileError`, naming the file and the line."""
    file = Path(path)
    data = read_bytes(file, PATTERN_FILE_BYTES)
    try:
        if data.startswith(ZIP_MARKS):
            return _from_workbook(data, file.name)
        return parse_pattern(decode(data, file.name), file.name)
    except InputError as error:
        raise FileError(str(error)) from None


def parse_pattern(text: str, name: str = "pasted table") -> Pattern:
    """The horizontal pattern in pasted text. Raises `InputError` for the field "pattern"."""
    try:
        check_size("It", len(text), PATTERN_FILE_BYTES)
        text = with_line_feeds(text.replace("\ufeff", ""))
        lines = [(number, line.strip()) for number, line in enumerate(text.split("\n"), 1) if line.strip()]
        return _from_msi(lines) or _from_edx(lines) or pattern_from_cells(table_cells(text))
    except (InputError, FileError) as error:
        raise _named(error, name) from None


def write_pattern(pattern: Pattern, path: str | os.PathLike[str]) -> None:
    """Writes a plain pattern file, which reads back exactly."""
    rows = [
        f"{azimuth_deg!r},{field!r}\n".replace(".0,", ",")
        for azimuth_deg, field in zip(map(float, pattern.azimuths_deg), map(float, pattern.relative_fields))
    ]
    with replacing(Path(path)) as scratch:
        scratch.write_bytes("".join(["azimuth_deg,relative_field\n", *rows]).encode())


def _named(error: Exception, name: str) -> InputError:
    return InputError(f"{name}{', ' if str(error).startswith('line ') else ': '}{error}", "pattern")


def _from_workbook(data: bytes, name: str) -> Pattern:
    patterns: dict[Pattern, str] = {}
    faults = []
    for title, rows in workbook_sheets(data, name, _MAX_ROWS):
        try:
            patterns[pattern_from_cells(rows)] = title
        except InputError as error:
            faults.append((len(rows), str(_named(error, name))))
    if len(patterns) > 1:
        raise FileError(f"{name} has a pattern on several sheets ({', '.join(patterns.values())}): keep one.")
    if not patterns:
        raise FileError(max(faults, default=(0, f"{name} is empty."))[1])
    return next(iter(patterns))


def _from_msi(lines: list[tuple[int, str]]) -> Pattern | None:
    """Keyword lines, then HORIZONTAL and a count, then angles with their attenuation in dB."""
    for index, (number, line) in enumerate(lines):
        if start := _MSI_START.fullmatch(line):
            rest = lines[index + 1 :]
            end = next((at for at, (_, text) in enumerate(rest) if text[0].isalpha()), len(rest))
            points = _pairs([(at, re.split(r"[\s;]+|,\s+", text)) for at, text in rest[:end]])
            if len(points) != int(start[1]):
                raise InputError(f"line {number}: {start[1]} values are announced, but {len(points)} follow.")
            return scaled_pattern(points, Scale.ATTENUATION)
    return None


def _from_edx(lines: list[tuple[int, str]]) -> Pattern | None:
    """A name, a gain and a key; azimuths with their values; 999; then vertical slices, which are not needed."""
    end = next((at for at, (_, line) in enumerate(lines) if _EDX_END.fullmatch(line)), None)
    for index, (number, line) in enumerate(lines[:end]):
        start = _EDX_START.fullmatch(line[:300])
        if start and (end is not None or line[0] in "'‘"):
            if start[1] not in _EDX_SCALES:
                raise InputError(f"line {number}: the key is {start[1]}, not 1 (relative field) or 2 (dB).")
            if end is None:
                raise InputError("The 999 that ends an EDX pattern is missing: the file is cut short.")
            rows = [(at, re.split(r"[\s,]+", text)) for at, text in lines[index + 1 : end]]
            pattern = scaled_pattern(_pairs(rows), _EDX_SCALES[start[1]])
            peak = max(pattern.relative_fields)
            return Pattern(pattern.azimuths_deg, tuple(field / peak for field in pattern.relative_fields))
    return None


def _pairs(rows: list[Row]) -> list[Point]:
    points = []
    for line, row in rows:
        cells = [cell for cell in row if cell]
        if len(cells) % 2 or not all(map(is_number, cells)):
            raise InputError(f"line {line}: {quoted(' '.join(cells))} is not an azimuth and a value.")
        numbers = [parse_number(cell.replace(",", ".")) for cell in cells]
        points += [Point(line, *pair) for pair in zip(numbers[::2], numbers[1::2])]
    return points
