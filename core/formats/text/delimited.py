"""Delimited text as spreadsheets save it: any common separator, a title above the header, empty rows."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from itertools import islice

from ...errors import FileError
from .numerals import tidy
from .xlsx import Row

SEPARATORS = ("\t", ";", ",", "|")
TITLE_ROWS = 50
_SNIFFED_CHARACTERS = 100_000
_WORD = re.compile(r"[a-z]+\d*|\d+|%")


def header_words(cell: str) -> list[str]:
    """A heading's words in lower case: "ERP (kW)", "erp_kw" and "ErpKw" all give erp, kw."""
    text = re.sub(
        r"(?i)dBkW\b|kw|mhz|dB(?:[dikwm]|[uμ]V?)?\b",
        lambda unit: f" {unit[0].lower().replace('μ', 'u')} ",
        tidy(cell[:200]),
    )
    return _WORD.findall(re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", text).lower())


def split_rows(text: str, separator: str, name: str) -> Iterator[Row]:
    """The rows that hold anything, each with the line on which it starts."""
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
    line = 1
    try:
        for row in reader:
            cells = [cell.strip() for cell in row]
            # An unclosed quote would swallow the rows below it without a sign.
            if reader.line_num > line and any(_holds_rows(cell, separator, len(row)) for cell in row):
                raise csv.Error
            if any(cells):
                yield line, cells
            line = reader.line_num + 1
    except csv.Error:
        raise FileError(
            f"{name}, line {line}: a quotation mark is not closed, or a cell is too long."
        ) from None


def _holds_rows(cell: str, separator: str, columns: int) -> bool:
    return any(part.count(separator) >= max(columns - 1, 1) for part in cell.split("\n")[1:])


def find_header(rows: Sequence[Row], score: Callable[[list[str]], int]) -> tuple[int, int]:
    """The best score among the first rows, and the index of the first row that has it."""
    scores = [score(cells) for _, cells in rows[:TITLE_ROWS]] or [0]
    return max(scores), scores.index(max(scores))


def table_rows(text: str, name: str, score: Callable[[list[str]], int]) -> Iterator[Row]:
    """Every row, split by the separator that gives the best header."""
    return split_rows(text, max(SEPARATORS, key=lambda each: _header_score(text, each, score)), name)


def _header_score(text: str, separator: str, score: Callable[[list[str]], int]) -> int:
    head: list[Row] = []
    with suppress(FileError):  # the wrong separator, or a fault that the full reading will name
        head.extend(islice(split_rows(text[:_SNIFFED_CHARACTERS], separator, ""), TITLE_ROWS))
    return find_header(head, score)[0]
