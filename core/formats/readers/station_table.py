"""Station tables: CSV, XLSX, or the attributes of a point layer.

A table is notes, one or more rows of headings, and records. A further row of headings starts a further table.
"""

from __future__ import annotations

import math
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import islice, zip_longest
from pathlib import Path
from typing import Any

from ...base.wording import listed
from ...errors import FileError, InputError
from ...progress import SILENT, Progress
from ...station_set import StationSet
from ..text.data_date import date_in_name
from ..text.delimited import TITLE_ROWS, find_header, table_rows
from ..text.limits import STATION_ROWS, check_rows
from ..text.numerals import quoted
from ..text.xlsx import Row, number_text, workbook_sheets
from .records import Records
from .table.checks import check_heights, check_layout
from .table.columns import TableLayout, column_label, same_unit, table_layout
from .table.headings import HEIGHTS, MEASURES, header_score, read_heading
from .table.notes import REMEDIES, read_remark
from .table.rows import RowReader

# A row that names this many fields is a header, and a sheet that has one is read, so that its fault is named.
_HEADER_FIELDS = 4
_NUMBER = re.compile(r"[-+]?\d[-\d.,]*")
_NOTE_START = re.compile(r"[#*]|//|(notes?|sources?|total)\b", re.IGNORECASE)
_TOTAL = re.compile(r"((grand |sub)?totals?|sum|count|average|mean):?", re.IGNORECASE)
_LEAST_WORDS_IN_A_NOTE = 4
_CALL_SIGN = re.compile(
    r"([KWC][A-Z]{2,3}|X[A-Z]{2,5}|[KW]\d{3}[A-Z]{2}|NEW|B[A-Z]+-\d+\w*)\b|(?i:[kw][a-z]{2,3}(-\w+)?$)"
)
# A record that was not split into cells still has its coordinates.
_COORDINATE = re.compile(r"\d\.\d{2,}|\d+[-° :]+\d\d?[-' :]+\d\d?(?![\d/-])|\d{3}[,;|\t]")
_MOST_COLUMNS_LISTED = 40
_ALIKE_ROWS = 20


@dataclass
class _StationTable:
    """A header and the records under it. `notes` stand above or below them, and `asides` between them.

    `cut_line` is that of a last record in the middle of which the file stops.
    """

    header: list[str]
    notes: list[Row] = field(default_factory=list)
    asides: list[Row] = field(default_factory=list)
    rows: list[Row] = field(default_factory=list)
    cut_line: int | None = None


def stations_from_rows(
    header: Sequence[str], rows: Iterable[Sequence[object]], name: str, is_nad83: bool = False
) -> StationSet:
    """The stations in cells that are text, numbers or None. A bad row's line is its place among `rows`, from 1.

    `is_nad83` says that the positions are already in NAD83, whatever the other cells say.
    """
    numbered: list[Row] = [(0, [str(heading) for heading in header])]
    for number, row in enumerate(rows, 1):
        check_rows(name, number, STATION_ROWS)
        numbered.append((number, [_cell_text(cell) for cell in row]))
    return _read(_tables(numbered), name, Path(), SILENT, is_nad83)


def parse_station_table(text: str, name: str, folder: Path, progress: Progress = SILENT) -> StationSet:
    """The stations in delimited text. `folder` is where pattern files are looked for."""
    rows = table_rows(text, name, header_score)
    head = list(islice(rows, TITLE_ROWS))
    # A wrong file is refused by its first rows, before all of it is split.
    is_promising = find_header(head, header_score)[0] > 1
    tables = _tables([*head, *rows] if is_promising else head)
    if not text.endswith("\n") and _ends_short(tables[-1].rows):
        tables[-1].cut_line = tables[-1].rows[-1][0]
    return _read(tables, name, folder, progress)


def parse_station_workbook(data: bytes, name: str, folder: Path, progress: Progress = SILENT) -> StationSet:
    """The stations on every visible sheet that has a station table's header."""
    sheets = {title: _tables(rows) for title, rows in workbook_sheets(data, name, STATION_ROWS) if rows}
    if not sheets:
        raise FileError(f"{name} is empty.")
    scores = {title: header_score(tables[0].header) for title, tables in sheets.items()}
    least = min(_HEADER_FIELDS, max(scores.values()))
    titles = [title for title in sheets if scores[title] >= least]
    titles = [title for title in titles if any(table.rows for table in sheets[title])] or titles[:1]
    sets = []
    for title in titles:
        sheets[title][0].notes.append((0, [title]))
        sets.append(_read(sheets[title], f"{name} [{title}]" if len(titles) > 1 else name, folder, progress))
    return StationSet.merged(sets)


def _cell_text(cell: object) -> str:
    if isinstance(cell, float):
        return "" if math.isnan(cell) else number_text(cell)
    return "" if cell is None else str(cell).strip()


def _tables(rows: Sequence[Row]) -> list[_StationTable]:
    """Sorts the rows into headings, notes and records."""
    start = find_header(rows, header_score)[1]
    tables = [_StationTable(rows[start][1] if rows else [], notes=list(rows[:start]))]
    _add_row_above(tables[0])
    plain_header = rows[start][1] if rows else []
    waiting: list[Row] = []
    for row in rows[start + 1 :]:
        table, cells = tables[-1], row[1]
        numbers = len(list(islice(filter(_NUMBER.fullmatch, cells), 2)))
        if not any(map(str.isalnum, "".join(cells))) or _TOTAL.fullmatch(cells[0]):
            continue
        if not numbers and not table.rows and _continues_header(table.header, cells):
            table.header = _joined_headings(table.header, cells)
        elif cells == plain_header or (not numbers and header_score(cells) >= _HEADER_FIELDS):
            tables.append(_StationTable(cells, notes=[*tables[0].notes, *waiting]))
            waiting = []
        elif numbers < 2 and _is_note(cells):
            waiting.append(row)
        else:
            if waiting:
                (table.asides if table.rows else table.notes).extend(waiting)
                waiting = []
            table.rows.append(row)
    for table in tables:
        table.notes += waiting
    return _without_repeats(tables)


def _without_repeats(tables: list[_StationTable]) -> list[_StationTable]:
    """A header that is printed again on each page starts no new table."""
    kept = tables[:1]
    for table in tables[1:]:
        if (table.header, table.notes) == (kept[-1].header, kept[-1].notes):
            kept[-1].rows += table.rows
            kept[-1].asides += table.asides
        else:
            kept.append(table)
    return kept


def _is_note(cells: list[str]) -> bool:
    """A row that could be a station with its values missing is no note, and becomes a bad row."""
    text = " ".join(filter(None, cells))
    if _NOTE_START.match(text):
        return True
    filled = list(filter(None, cells))
    if len(filled) > 3 or _CALL_SIGN.match(text):
        return False
    if filled == cells[:1] and len(_COORDINATE.findall(text)) < 2:
        return True
    if len(_NUMBER.findall(text)) > 2:
        return False
    remark = read_remark(text)
    return bool(remark.stated or remark.doubts) or len(cells[0].split()) >= _LEAST_WORDS_IN_A_NOTE


def _continues_header(header: list[str], cells: list[str]) -> bool:
    """Whether a row goes on with the headings, as a row of units or of "Deg, Min, Sec" does."""
    meanings = [read_heading(cell) for cell in cells[1:] if cell]
    has_qualifiers = any(each.only_qualifies(measure) for each in meanings for measure in MEASURES)
    is_like_a_station = re.fullmatch(r"[KWCX][A-Z]{2,3}(-\w+)?", cells[0]) or any(
        cell[:1].isdigit() for cell in cells
    )
    adds_fields = header_score(_joined_headings(header, cells)) > header_score(header)
    return not is_like_a_station and (has_qualifiers or adds_fields)


def _add_row_above(table: _StationTable) -> None:
    """Takes in a row of headings that span several columns, or of units, if one stands over the header."""
    if table.notes and not any(map(_NUMBER.fullmatch, table.notes[-1][1])):
        joined = _joined_headings(table.notes[-1][1], table.header)
        changed = [
            (read_heading(old), read_heading(new))
            for old, new in zip(table.header[1:], joined[1:])
            if old != new
        ]
        if any(new.is_name and new.field in MEASURES and new != old for old, new in changed):
            table.header = joined
            table.notes.append((table.notes[-1][0], table.notes.pop()[1][:1]))


def _joined_headings(upper: list[str], lower: list[str]) -> list[str]:
    """Two rows of headings as one. A merged cell has its text in the first of its columns."""
    joined, spanning = [], ""
    for above, below in zip_longest(upper, lower, fillvalue=""):
        spanning = above or spanning
        spanned = read_heading(f"{spanning} {below}")
        both = f"{spanning if below and spanned.is_name else above} {below}".strip()
        first, second = read_heading(above), read_heading(below)
        if read_heading(both).is_name:
            joined.append(both)
        elif first.is_name and first.field not in MEASURES and not second.is_name:
            joined.append(above)
        elif second.is_name and (
            second.field not in MEASURES or not any(map(first.only_qualifies, MEASURES))
        ):
            joined.append(below)
        else:
            joined.append(both)
    return joined


def _read(
    tables: list[_StationTable], name: str, folder: Path, progress: Progress, is_nad83: bool = False
) -> StationSet:
    records = Records(name)
    sentences: list[str] = []
    paths: list[Path] = []
    for table in [table for table in tables if table.rows] or tables[:1]:
        layout = table_layout(table.header, table.rows, name)
        check_layout(layout, name)
        stated, used_notes = _stated_in_notes(table, layout, name)
        check_heights(layout, stated, name)
        reader = RowReader(layout, table.rows, stated, folder)
        for done, (line, cells) in enumerate(table.rows):
            if done % 2000 == 0:
                progress.report(done / len(table.rows))
            if line == table.cut_line:
                records.cut_off(line)
                continue
            values: dict[str, Any] = {}
            try:
                records.add(values, reader.read(cells, values) and not is_nad83)
            except InputError as error:
                records.refuse(line, error, values)
        sentences += [*_column_sentences(layout), *used_notes]
        paths += reader.patterns
    return records.station_set(date_in_name(name), notes=dict.fromkeys(sentences), paths=dict.fromkeys(paths))


def _ends_short(rows: Sequence[Row]) -> bool:
    """Whether a long table, whose rows a program wrote all alike, has fewer cells in its last."""
    widths = {len(cells) for _, cells in rows[:-1]}
    return len(rows) > _ALIKE_ROWS and len(widths) == 1 and len(rows[-1][1]) < min(widths)


def _stated_in_notes(
    table: _StationTable, layout: TableLayout, name: str
) -> tuple[dict[str, str], list[str]]:
    """The units and datum that the notes give, and a sentence for each note used. One left in doubt is refused."""
    stated: dict[str, str] = {}
    sentences = []
    for row in [*table.notes, *table.asides]:
        line, cells = row
        # A label and its value are often in two cells, and a sentence is cut at each comma.
        filled = list(filter(None, cells))
        text = (" " if len(filled) == 2 and " " not in filled[1] else ", ").join(filled)
        remark = read_remark(text)
        doubts = [subject for subject in remark.doubts if layout.leaves_open(subject)]
        for subject, value in remark.stated.items():
            if layout.leaves_open(subject):
                if row in table.asides or stated.setdefault(subject, value) != value:
                    doubts.append(subject)
                sentences.append(f"The note {quoted(text)} was applied.")
            elif _contradicts(layout, subject, value):
                raise FileError(
                    f"{name}, line {line}: the note {quoted(text)} contradicts the headings. Correct one."
                )
        if doubts:
            place = f", line {line}: the note" if line else ": the sheet's name"
            raise FileError(
                f"{name}{place} {quoted(text)} could change what the rows mean. "
                f"Remove it, or {REMEDIES[doubts[0]]}."
            )
    return stated, sentences


def _contradicts(layout: TableLayout, subject: str, value: str) -> bool:
    if subject == "datum":
        marked = {datum for column in layout.of("lat") for datum in column.datums}
        return bool(marked) and all((word == "nad27") != (value == "NAD27") for word in marked)
    columns = [
        column for each in (HEIGHTS if subject in HEIGHTS else [subject]) for column in layout.of(each)
    ]
    return bool(layout.of(subject)) and all(
        column.unit and not same_unit(column.unit, value) for column in columns
    )


def _column_sentences(layout: TableLayout) -> Iterator[str]:
    used = [column_label(layout.header, index) for index in sorted(column.index for column in layout.used)]
    if layout.pattern:
        used.append(f"a pattern at {len(layout.pattern)} azimuths")
    yield f"Columns used: {', '.join(used)}."
    unused = [quoted(layout.header[index]) for index in layout.unused if layout.header[index]]
    if unused:
        yield f"Columns not used: {listed(unused, _MOST_COLUMNS_LISTED)}."
