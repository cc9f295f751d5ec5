"""FM Query or TV Query text that was opened in a spreadsheet, split at its pipes, and saved again."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from contextlib import suppress
from itertools import islice

from ...errors import FileError
from ..text.delimited import split_rows
from ..text.xlsx import Row

_SEPARATORS = ("\t", ";", ",")
_QUOTED_PIPES = '"|"'
_SNIFFED_CHARACTERS = 50_000
_SNIFFED_ROWS = 50
# The site, the licensee and the distance with its unit: fields 19 to 28 of a record.
_SITE_FIELD = 19
_SITE_TO_DISTANCE = re.compile(r"\|[NS](\|[\d.]+){3}\|[EW](\|[\d.]+){3}\|[^|]*\|[\d. ]+km\|")
# No bare number in a record has three decimals, so such a comma groups thousands.
_THOUSANDS = re.compile(r"-?\d{1,3}([, ]\d{3})+(\.\d+)?")
_ZERO_FRACTION = re.compile(r"^(\d+)\.0+$")
_DECIMAL_COMMA = re.compile(r"^(-?\d*),(\d*(?: *(?:MHz|kW|km|m))?)$")


def piped_text(text: str, name: str) -> str | None:
    """The FCC's own form of text saved with tabs, semicolons or commas, or None if it is not the FCC's."""
    for separator in ("|",) if _QUOTED_PIPES in text[:_SNIFFED_CHARACTERS] else _SEPARATORS:
        head: list[Row] = []
        with suppress(FileError):  # the wrong separator, or a fault that the full reading will name
            head.extend(islice(split_rows(text[:_SNIFFED_CHARACTERS], separator, name), _SNIFFED_ROWS))
        if _shift(head) is not None:
            return piped_rows(list(split_rows(text, separator, name)))
    return None


def piped_rows(rows: Sequence[Row]) -> str | None:
    """The FCC's own form of a sheet's rows, each on its own line number, or None if they are not the FCC's."""
    shift = _shift(rows[:_SNIFFED_ROWS])
    if shift is None:
        return None
    lines: list[str] = []
    for number, cells in rows:
        lines += [""] * (number - 1 - len(lines))
        filled = [cell for cell in cells if cell]
        moved = [""] * shift + cells if shift >= 0 else ["", *cells[1 - shift :]]
        lines.append(filled[0] if len(filled) == 1 else _piped(moved))
    return "\n".join(lines)


def _shift(rows: Iterable[Row]) -> int | None:
    """How many columns the records lie left of their place, as they do once the empty first one is deleted."""
    for _, cells in rows:
        line = _piped(cells)
        if site := _SITE_TO_DISTANCE.search(line):
            return _SITE_FIELD - line.count("|", 0, site.start() + 1)
    return None


def _piped(cells: Sequence[str]) -> str:
    return "|".join(map(_field, cells)).rstrip("|") + "|"


def _field(cell: str) -> str:
    """A cell with its number as the FCC writes it."""
    text = " ".join(cell.replace("|", " ").split())
    if _THOUSANDS.fullmatch(text):
        return re.sub(r"[, ]", "", text)
    return _ZERO_FRACTION.sub(r"\1", _DECIMAL_COMMA.sub(r"\1.\2", text))
