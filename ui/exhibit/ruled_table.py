"""Tables that run over as many pages as they need, under a repeated header.

Each page's part is a layout table of its own, wrapped and measured here, because QGIS silently drops the rows
that a frame cannot hold and clips the words that a column cannot.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from qgis.core import (
    QgsLayoutFrame,
    QgsLayoutItemManualTable,
    QgsLayoutTable,
    QgsLayoutTableColumn,
    QgsTableCell,
)
from qgis.PyQt.QtCore import QRectF, Qt
from qgis.PyQt.QtGui import QColor

from ...core.study.findings import Verdict
from .document import LEFT, WIDTH, Document
from .steps import Steps
from .typography import NOTE, RULE, SHADE, VERDICT_INKS, VERDICT_TINTS, TextStyle

_POINTS = (8.0, 7.5, 7.0, 6.5, 6.0)
_PADDING = 1.15
_GAP_AFTER = 2.0
_GRID = 0.12
# A longer word is cut rather than allowed to squeeze the other columns.
_WIDEST_WORD = 32.0
_FAIR_PROSE = 45.0
_SMALLEST_FOR_PROSE = 7.0
_MOST_LINES = 30
_FEWEST_ROWS = 3
# QGIS draws a table at one go, so a larger one is made of several that touch.
_MOST_CELLS = 270


class Entry(NamedTuple):
    """What one cell of a table prints. A `verdict` tints the cell; the words always say it too."""

    text: str
    bold: bool = False
    verdict: Verdict | None = None
    shaded: bool = False


@dataclass(frozen=True)
class RuledTable:
    """A table ready to print. `numeric` indexes the columns set flush right. An empty `header` is left out."""

    title: str
    header: Sequence[str]
    rows: Sequence[list[Entry]]
    numeric: frozenset[int] = frozenset()


def add_table(document: Document, table: RuledTable) -> Steps[None]:
    """Prints a table across the page, going on to new pages as needed."""
    if not table.rows:
        return
    yield None
    style, widths, header, rows = _set_out(table)
    document.need(_height([*header, *rows[:1]], style) + _FEWEST_ROWS * style.line_mm)
    while rows:
        count = _rows_fitting(rows, style, document.room - _height(header, style))
        if count < len(rows):
            count = max(min(count, len(rows) - 2), 1)
        on_page = [*header, *rows[:count]]
        parts = math.ceil(len(on_page) * len(widths) / _MOST_CELLS)
        length = math.ceil(len(on_page) / parts)
        for start in range(0, len(on_page), length):
            yield None
            _add_part(document, table, on_page[start : start + length], style, widths)
        rows = rows[count:]
        yield None
        if rows:
            document.new_page()
            document.paragraph(f"{table.title}, continued", NOTE, after=0.8)
    document.y += _GAP_AFTER + 3 * _GRID


def table_height(table: RuledTable) -> float:
    """A table's height in millimeters, on a page tall enough to hold it all."""
    style, _, header, rows = _set_out(table)
    return _height([*header, *rows], style) + _GAP_AFTER


def _set_out(table: RuledTable) -> tuple[TextStyle, list[float], list[list[Entry]], list[list[Entry]]]:
    """The type, the columns' widths, and the wrapped rows of the header and of the body."""
    style, widths = _fit_columns(table)
    header = _wrapped([Entry(text, bold=True, shaded=True) for text in table.header], style, widths)
    rows = [part for row in table.rows for part in _split_tall(_wrapped(row, style, widths))]
    return style, widths, [header] if header else [], rows


def _fit_columns(table: RuledTable) -> tuple[TextStyle, list[float]]:
    """The largest type in which no figure wraps, and each column's width for text."""
    count = len(table.rows[0])
    room = WIDTH - count * (2 * _PADDING + _GRID) - _GRID
    for points in _POINTS:
        least, most = zip(*(_column_range(table, index, TextStyle(points)) for index in range(count)))
        # Prose gets a fair column before the type may stay large.
        fair = sum(max(low, min(high, _FAIR_PROSE)) for low, high in zip(least, most))
        if (fair if points > _SMALLEST_FOR_PROSE else sum(least)) <= room:
            break
    if sum(most) <= room:
        widths = [each + (room - sum(most)) / count for each in most]
    elif sum(least) <= room:
        widths = _share(least, most, room)
    else:
        widths = [each * room / sum(least) for each in least]
    return TextStyle(points), widths


def _share(least: Sequence[float], most: Sequence[float], room: float) -> list[float]:
    """Widen all columns alike, each until it needs no more, so that short text stays whole and prose wraps."""
    widths = list(least)
    waiting = sorted(range(len(widths)), key=lambda index: most[index] - least[index])
    for position, index in enumerate(waiting):
        widths[index] += min(most[index] - least[index], (room - sum(widths)) / (len(waiting) - position))
    return widths


def _column_range(table: RuledTable, index: int, style: TextStyle) -> tuple[float, float]:
    """A column's width with every word on its own line, and with no cell wrapped and its heading on two lines."""
    bold = replace(style, bold=True)
    cells = {(row[index].text, bold if row[index].bold else style) for row in table.rows}
    words = {(word, each) for text, each in cells for word in text.split(" ")}
    heading = (table.header[index] if table.header else "").split(" ")
    words |= {(word, bold) for word in heading}
    halves = (f"{' '.join(heading[:cut])}\n{' '.join(heading[cut:])}" for cut in range(len(heading)))
    cells.add((min(halves, key=bold.width_mm), bold))
    least = min(max(each.width_mm(word) for word, each in words), _WIDEST_WORD) + 0.01
    return least, max(least, *(each.width_mm(text) + 0.01 for text, each in cells))


def _wrapped(row: Sequence[Entry], style: TextStyle, widths: Sequence[float]) -> list[Entry]:
    bold = replace(style, bold=True)
    return [
        cell._replace(text="\n".join((bold if cell.bold else style).wrap(cell.text, width)))
        for cell, width in zip(row, widths)
    ]


def _split_tall(row: list[Entry]) -> list[list[Entry]]:
    columns = [cell.text.split("\n") for cell in row]
    return [
        [
            cell._replace(text="\n".join(lines[start : start + _MOST_LINES]))
            for cell, lines in zip(row, columns)
        ]
        for start in range(0, max(map(len, columns)), _MOST_LINES)
    ]


def _text_height(row: Sequence[Entry], style: TextStyle) -> float:
    """QGIS pads a cell alike on all sides. The last line's leading is left to lie in that padding."""
    return max(cell.text.count("\n") for cell in row) * style.line_mm + 0.24 * style.points


def _height(rows: Sequence[Sequence[Entry]], style: TextStyle) -> float:
    return sum(_text_height(row, style) + 2 * _PADDING + _GRID for row in rows) + 3 * _GRID


def _rows_fitting(rows: Sequence[Sequence[Entry]], style: TextStyle, room: float) -> int:
    for count, row in enumerate(rows):
        room -= _text_height(row, style) + 2 * _PADDING + _GRID
        if room < 0:
            return count
    return len(rows)


def _add_part(
    document: Document, table: RuledTable, rows: list[list[Entry]], style: TextStyle, widths: list[float]
) -> None:
    item = QgsLayoutItemManualTable.create(document.layout)
    document.layout.addMultiFrame(item)
    item.setContentTextFormat(style.text_format())
    item.setCellMargin(_PADDING)
    item.setGridStrokeWidth(_GRID)
    item.setGridColor(QColor(RULE))
    item.setIncludeTableHeader(False)
    item.setHeaderMode(QgsLayoutTable.HeaderMode.NoHeaders)
    item.setHeaders([QgsLayoutTableColumn() for _ in widths])
    item.setColumnWidths(list(widths))
    item.setRowHeights([_text_height(row, style) for row in rows])
    item.setTableContents(
        [[_table_cell(cell, style, index in table.numeric) for index, cell in enumerate(row)] for row in rows]
    )
    frame = QgsLayoutFrame(document.layout, item)
    frame.setId(table.title)
    item.addFrame(frame, False)
    height = _height(rows, style) - 3 * _GRID
    document.place(frame, QRectF(LEFT, document.y, WIDTH + _GRID, height + _GRID + 0.01))
    document.y += height


def _table_cell(cell: Entry, style: TextStyle, is_numeric: bool) -> QgsTableCell:
    made = QgsTableCell(cell.text)
    made.setHorizontalAlignment(Qt.AlignmentFlag.AlignRight if is_numeric else Qt.AlignmentFlag.AlignLeft)
    made.setVerticalAlignment(Qt.AlignmentFlag.AlignVCenter)
    if cell.verdict is not None:
        style = replace(style, color=VERDICT_INKS[cell.verdict])
        made.setBackgroundColor(QColor(VERDICT_TINTS[cell.verdict]))
    elif cell.shaded:
        made.setBackgroundColor(QColor(SHADE))
    if cell.bold or cell.verdict is not None:
        made.setTextFormat(replace(style, bold=cell.bold).text_format())
    return made
