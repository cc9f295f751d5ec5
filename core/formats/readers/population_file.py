"""Population points as a table: the Census Bureau's centers of population, or the user's own."""

from __future__ import annotations

import os
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from ...census import Population
from ...errors import FileError, InputError
from ..text.archive import ZIP_MARKS
from ..text.delimited import find_header, header_words, rows_from_header
from ..text.limits import POPULATION_FILE_BYTES, POPULATION_ROWS, check_rows
from ..text.numerals import parse_number, quoted
from ..text.text_file import decode, read_bytes
from ..text.typed import parse_latitude, parse_longitude
from ..text.xlsx import Row, workbook_sheets
from .records import check_position

# The first name that a table has is the one read.
_NAMES = {
    "latitude": ("latitude", "lat", "intptlat20", "intptlat", "centlat", "y"),
    "longitude": ("longitude", "lon", "long", "lng", "intptlon20", "intptlon", "intptlong", "centlon", "x"),
    "population": ("population", "pop", "pop20", "pop100", "pop2020", "people", "persons", "totalpopulation"),
}


def read_population(path: str | os.PathLike[str]) -> Population:
    """The points of a CSV file or workbook. A bad row raises `FileError`: a short count would look as good as any."""
    file = Path(path)
    rows = _rows(read_bytes(file, POPULATION_FILE_BYTES), file.name)
    header = next(rows, (0, []))[1]
    columns = _columns(header)
    missing = [label for label in _NAMES if label not in columns]
    if missing:
        raise FileError(
            f"{file.name} has no column for {' or '.join(missing)}. Its header is {quoted(', '.join(header))}."
        )
    points = []
    for line, cells in rows:
        try:
            if any(cells[len(header) :]):
                raise InputError("The row has more cells than the header.")
            points.append(_point(*(cells[at] if at < len(cells) else "" for at in columns.values())))
        except InputError as error:
            raise FileError(f"{file.name}, line {line}: {error}") from None
    if not points:
        raise FileError(f"{file.name} has a header but no rows.")
    lats, lons, people = np.array(points).T
    return Population(file.name, lats.copy(), lons.copy(), people.astype(np.int64))


def _rows(data: bytes, name: str) -> Iterator[Row]:
    if data.startswith(ZIP_MARKS):
        sheets = [
            (find_header(rows, _score), rows) for _, rows in workbook_sheets(data, name, POPULATION_ROWS)
        ]
        if sum(score == len(_NAMES) for (score, _), _ in sheets) > 1:
            raise FileError(f"{name} has population on several sheets: put it on one.")
        (_, at), rows = max(sheets, default=((0, 0), []))
        return iter(rows[at:])
    text = decode(data, name)
    check_rows(name, text.count("\n"), POPULATION_ROWS)
    return rows_from_header(text, name, _score)


def _columns(header: list[str]) -> dict[str, int]:
    headings = ["".join(header_words(heading)) for heading in header]
    found = {
        label: [headings.index(name) for name in names if name in headings] for label, names in _NAMES.items()
    }
    return {label: places[0] for label, places in found.items() if places}


def _score(header: list[str]) -> int:
    return len(_columns(header))


def _point(lat_text: str, lon_text: str, people_text: str) -> tuple[float, float, int]:
    try:
        lat, lon = float(lat_text), float(lon_text)
    except ValueError:
        lat, lon = parse_latitude(lat_text), parse_longitude(lon_text)
    return (*check_position(lat, lon), _count(people_text))


def _count(text: str) -> int:
    if text.isdecimal() and len(text) < 10:
        return int(text)
    if not text:
        raise InputError("The population is missing.")
    # People come whole, so 1,234 and 1.234 are both grouped thousands.
    count = parse_number(text, "," if text[-4:-3] == "." else ".")
    if count % 1 or not 0 <= count < 1e9:
        raise InputError(f"{quoted(text)} is not a number of people.")
    return int(count)
