"""A study's tables, cut down and worded for paper."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from ...core.formats.report.table_model import Table
from ...core.study.findings import Verdict
from ..support.figures import legible
from .ruled_table import Entry, RuledTable


def ruled(
    table: Table,
    keys: Sequence[str] | None = None,
    headings: Mapping[str, str] | None = None,
    bold_row: int | None = None,
) -> RuledTable:
    """The columns with these `keys`, or all. A column that is empty throughout is left out."""
    known = [column.key for column in table.columns]
    indexes = [known.index(key) for key in keys or known if key in known]
    indexes = [index for index in indexes if any(row.texts[index] for row in table.rows)]
    columns = [table.columns[index] for index in indexes]
    rows = [
        [_cell(known[index], row.cells[index], row.texts[index], number == bold_row) for index in indexes]
        for number, row in enumerate(table.rows)
    ]
    header = [(headings or {}).get(column.key, column.title) for column in columns]
    return RuledTable(table.title, header, rows, frozenset(i for i, c in enumerate(columns) if c.is_numeric))


def notes_text(table: Table, *more: str) -> str:
    """A table's notes and some more, as one paragraph."""
    return " ".join(sentence(note) for note in (*table.notes, *more) if note)


def sentence(text: str) -> str:
    """A phrase with a capital and a full stop."""
    return text[:1].upper() + text[1:] + ("" if text.endswith(".") else ".")


def unbroken(text: str) -> str:
    """The same words, which will be kept on one line."""
    return text.replace(" ", "\N{NO-BREAK SPACE}")


def verdict_cell(verdict: Verdict, mark: str = "") -> Entry:
    """A verdict as a tinted cell, with any mark such as "existing"."""
    words = ", ".join(filter(None, (verdict.value.capitalize(), mark)))
    return Entry(words, bold=verdict is not Verdict.PASS, verdict=verdict)


def _cell(key: str, value: object, text: str, is_marked: bool) -> Entry:
    if isinstance(value, Verdict):
        return verdict_cell(value)
    if key == "verdict":
        return Entry(text.capitalize(), shaded=True)
    return Entry(
        f"§{text}" if key == "rule" and text else legible(key, value, text), bold=is_marked, shaded=is_marked
    )
