"""Delimited text as spreadsheets save it: any common separator, a title above the header, empty rows."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Callable, Iterator, Sequence
from itertools import islice

from ...errors import FileError
from .numerals import tidy
from .xlsx import Row

SEPARATORS = ("\t", ";", ",", "|")
_TITLE_ROWS = 50
_SNIFFED_CHARACTERS = 100_000
_WORD = re.compile(r"[a-z]+\d*|\d+|%")


def header_words(cell: str) -> list[str]:
    """A heading's words in lower case: "ERP (kW)", "erp_kw" and "ErpKw" all give erp, kw."""
    text = re.sub(r"(?i)kw|mhz|dB[dik]?\b", lambda unit: f" {unit[0].lower()} ", tidy(cell[:200]))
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
    scores = [score(cells) for _, cells in rows[:_TITLE_ROWS]] or [0]
    return max(scores), scores.index(max(scores))


def rows_from_header(text: str, name: str, score: Callable[[list[str]], int]) -> Iterator[Row]:
    """The header and the rows below it, split by the separator that gives the best header."""
    best = (0, 0, ",")
    for separator in SEPARATORS:
        head: list[Row] = []
        try:
            head.extend(islice(split_rows(text[:_SNIFFED_CHARACTERS], separator, name), _TITLE_ROWS))
        except FileError:
            head = head or [(1, [])]  # the wrong separator, or a fault that the full reading will name
        points, index = find_header(head, score)
        if points > best[0]:
            best = (points, index, separator)
    return islice(split_rows(text, best[2], name), best[1], None)
