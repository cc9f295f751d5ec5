"""A table as a CSV file or clipboard text that a spreadsheet reads safely."""

from __future__ import annotations

import csv
import math
import os
from collections.abc import Iterator
from pathlib import Path

from ..base.files import replacing
from .report.table_model import Cell, Table

# A spreadsheet takes these as the start of a formula, the full-width forms in some locales.
_FORMULA_STARTS = tuple("=+-@＝＋－＠")


def write_table(table: Table, path: str | os.PathLike[str]) -> None:
    """Write a table as CSV, in UTF-8 with the mark that Excel needs. The last columns name the study's inputs."""
    inputs = table.provenance.labeled() if table.provenance else {}
    header, *rows = _lines(table)
    with (
        replacing(Path(path)) as scratch,
        scratch.open("w", encoding="utf-8-sig", errors="replace", newline="") as file,
    ):
        writer = csv.writer(file)
        writer.writerow([*header, *inputs])
        writer.writerows([*row, *map(spreadsheet_text, inputs.values())] for row in rows)


def clipboard_text(table: Table) -> str:
    """A header line and a line a row, with tabs between the cells."""
    return "".join("\t".join(map(_for_pasting, line)) + "\n" for line in _lines(table))


def _lines(table: Table) -> Iterator[list[str]]:
    yield [spreadsheet_text(column.title) for column in table.columns]
    for row in table.rows:
        yield [
            text if _is_number(cell) else spreadsheet_text(text) for cell, text in zip(row.cells, row.texts)
        ]


def _is_number(cell: Cell) -> bool:
    return cell is not None and not isinstance(cell, str) and math.isfinite(cell)


def spreadsheet_text(text: str) -> str:
    """On one line, with an apostrophe in front if it could be taken for a formula."""
    text = " ".join(text.replace("\0", " ").split())
    return f"'{text}" if text.startswith(_FORMULA_STARTS) else text


def _for_pasting(text: str) -> str:
    # Unquoted, a leading quote would be stripped on pasting and could uncover a formula.
    return '"' + text.replace('"', '""') + '"' if text.startswith('"') else text
