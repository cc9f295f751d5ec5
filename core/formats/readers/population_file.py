"""Population points as a table: the Census Bureau's centers of population, or the user's own."""

from __future__ import annotations

import os
import re
from collections.abc import Iterator
from itertools import chain, islice
from pathlib import Path

import numpy as np

from ...census import Population
from ...errors import FileError, InputError
from ...geography.nadcon import nad27_to_nad83
from ..text.archive import ZIP_MARKS
from ..text.delimited import TITLE_ROWS, find_header, table_rows
from ..text.limits import POPULATION_FILE_BYTES, POPULATION_ROWS, check_rows
from ..text.numerals import parse_number, quoted
from ..text.text_file import decode, read_bytes
from ..text.typed import parse_latitude, parse_longitude
from ..text.xlsx import Row, workbook_sheets
from .records import check_position
from .table.headings import AXES, heading_words, read_heading

# The first name that a table has is the one read.
_NAMES = {
    "latitude": ("latitude", "lat", "intptlat20", "intptlat", "centlat", "y"),
    "longitude": ("longitude", "lon", "long", "lng", "intptlon20", "intptlon", "intptlong", "centlon", "x"),
    "population": ("population", "pop", "pop20", "pop100", "pop2020", "people", "persons"),
}
_FILLERS = ("deg", "dd", "decimal", "n", "nad27", "nad83", "wgs84", "count", "total", "2020")
_NUMBER = re.compile(r"[NSEW]? ?[-+−]?\d[\d.,]*")
_TOTAL = re.compile(r"\b((sub|grand ?)?totals?|sum)\b", re.IGNORECASE)
_MULTIPLIER = re.compile(r"\b(thousands|millions|000'?s)\b|[x×] ?1,?000\b|^\(?1,?000s?\)?$", re.IGNORECASE)


def read_population(path: str | os.PathLike[str]) -> Population:
    """The points of a CSV file or workbook. A bad row raises `FileError`: a short count would look as good as any."""
    file = Path(path)
    titles, header, rows = _table(read_bytes(file, POPULATION_FILE_BYTES), file.name)
    columns = _columns(header)
    missing = [label for label in _NAMES if label not in columns]
    if missing:
        raise FileError(
            f"{file.name} has no column for {' or '.join(missing)}. Its header is {quoted(', '.join(header))}."
        )
    notes = list(titles)
    datum_at = next((at for at, text in enumerate(header) if read_heading(text).field == "datum"), None)
    points: list[tuple[float, float, int]] = []
    datums = set()
    for line, cells in rows:
        texts = [cells[at] if at < len(cells) else "" for at in columns.values()]
        try:
            if _TOTAL.fullmatch(cells[0]):
                continue
            if any(cells[len(header) :]):
                raise InputError("The row has more cells than the header.")
            points.append(_point(*texts))
        except InputError as error:
            if not _holds_no_point(cells, texts, points):
                raise FileError(f"{file.name}, line {line}: {error}") from None
            notes.append(cells)
        if datum_at is not None and datum_at < len(cells):
            datums.add(cells[datum_at])
    if not points:
        raise FileError(f"{file.name} has a header but no rows.")
    _refuse_other_units(notes, header, file.name)
    lats, lons, people = np.array(points).T
    if _is_nad27([header[columns["latitude"]], *chain.from_iterable(notes), *datums], file.name):
        lats, lons = nad27_to_nad83(lats, lons)
    return Population(file.name, lats.copy(), lons.copy(), people.astype(np.int64))


def _is_nad27(texts: list[str], name: str) -> bool:
    named = {word for text in texts for word in heading_words(text)} & {"nad27", "nad83", "wgs84"}
    if "nad27" in named and len(named) > 1:
        raise FileError(f"{name} names both NAD27 and a newer datum: give every point in one.")
    return "nad27" in named


def _table(data: bytes, name: str) -> tuple[list[list[str]], list[str], Iterator[Row]]:
    """The rows above the header, the header, and the rows below it."""
    if data.startswith(ZIP_MARKS):
        sheets = [rows for _, rows in workbook_sheets(data, name, POPULATION_ROWS)]
        scores = [find_header(rows, _score)[0] for rows in sheets]
        if scores.count(len(_NAMES)) > 1:
            raise FileError(f"{name} has population on several sheets: put it on one.")
        rows = iter(sheets[scores.index(max(scores))] if sheets else [])
    else:
        text = decode(data, name)
        check_rows(name, text.count("\n"), POPULATION_ROWS)
        rows = table_rows(text, name, _score)
    head = list(islice(rows, TITLE_ROWS)) or [(0, [])]
    _, at = find_header(head, _score)
    return [cells for _, cells in head[:at]], head[at][1], chain(head[at + 1 :], rows)


def _columns(header: list[str]) -> dict[str, int]:
    headings = ["".join(word for word in heading_words(text) if word not in _FILLERS) for text in header]
    found = {
        label: [headings.index(name) for name in names if name in headings] for label, names in _NAMES.items()
    }
    return {label: places[0] for label, places in found.items() if places}


def _score(header: list[str]) -> int:
    return len(_columns(header))


def _refuse_other_units(notes: list[list[str]], header: list[str], name: str) -> None:
    """Refuses words that would move the points or multiply the people."""
    for heading in header:
        meaning = read_heading(heading)
        is_angle = meaning.field in AXES or meaning.only_qualifies("lat")
        if is_angle and meaning.words & ({"min", "sec", "m"} if meaning.field else {"min", "sec"}):
            raise FileError(
                f"{name}: the column {quoted(heading)} is not read. Give each angle in one column."
            )
    for cell in chain.from_iterable(notes):
        if _MULTIPLIER.search(cell):
            raise FileError(f"{name}: {quoted(cell)} would change the counts. Give whole numbers of people.")


def _holds_no_point(cells: list[str], texts: list[str], points: list[tuple[float, float, int]]) -> bool:
    """Whether a row is a total, a row of units, a repeated header or a note. A row that has lost its place is not."""
    lat_text, lon_text, people_text = texts
    if any(_TOTAL.search(cell) for cell in cells):
        return True
    if _NUMBER.match(lat_text) or _NUMBER.match(lon_text):
        return False
    if not _NUMBER.match(people_text):
        return not any(map(_NUMBER.fullmatch, cells))
    # A sum under the column, with no label.
    is_alone = sum(map(bool, cells)) == 1
    return (
        is_alone
        and len(points) > 1
        and re.sub(r"\D", "", people_text) == str(sum(people for *_, people in points))
    )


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
