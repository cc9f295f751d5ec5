"""A table with typed cells, as the dock, CSV files, the clipboard and the exhibit all show it."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Union

from ...study.findings import Finding, Verdict
from .provenance import Provenance

Cell = Union[Verdict, str, int, float, None]


@dataclass(frozen=True)
class Column:
    """One column of a table.

    `decimals` is None for text. A `detail` column may be left out where room is short.
    """

    key: str
    heading: str
    unit: str = ""
    decimals: int | None = None
    detail: bool = False

    @property
    def title(self) -> str:
        """The heading with its unit."""
        return f"{self.heading} ({self.unit})" if self.unit else self.heading

    @property
    def is_numeric(self) -> bool:
        """Whether it holds figures, which are set flush right."""
        return self.decimals is not None

    def text(self, cell: Cell) -> str:
        """A cell as it is shown."""
        if cell is None:
            return ""
        if isinstance(cell, str):
            return cell.value if isinstance(cell, Verdict) else cell
        if math.isinf(cell):
            return "no limit" if cell > 0 else "no power clears"
        return figure(cell, self.decimals or 0, keep_small=self.unit == "kW")


@dataclass(frozen=True)
class Row:
    """One row: its values, their `texts` as shown, and the `subject` that it is about, finding or not."""

    cells: tuple[Cell, ...]
    texts: tuple[str, ...]
    finding: Finding | None = None
    subject: object = None


@dataclass(frozen=True)
class Table:
    """Rows under a title, with `notes`, which are sentences to print below them."""

    title: str
    columns: tuple[Column, ...]
    rows: tuple[Row, ...]
    notes: tuple[str, ...] = ()
    provenance: Provenance | None = None

    def index(self, key: str) -> int:
        """The position of the column that has this key."""
        return [column.key for column in self.columns].index(key)

    def values(self, key: str) -> list[Cell]:
        """One column's cells."""
        index = self.index(key)
        return [row.cells[index] for row in self.rows]


def make_row(columns: Sequence[Column], cells: Iterable[Cell], subject: object = None) -> Row:
    """A row from its cells, in the columns' order. NaN becomes an empty cell."""
    known = tuple(None if isinstance(cell, float) and math.isnan(cell) else cell for cell in cells)
    texts = tuple(column.text(cell) for column, cell in zip(columns, known))
    return Row(known, texts, subject if isinstance(subject, Finding) else None, subject)


def figure(value: float, decimals: int, keep_small: bool = False) -> str:
    """A number in fixed point. With `keep_small`, a tiny one gets the places that two digits need."""
    if keep_small and value:
        decimals = max(decimals, 1 - math.floor(math.log10(abs(value))))
    return f"{value:.{decimals}f}"


def sort_key(cell: Cell) -> tuple[int, float, str]:
    """Orders any cells: verdicts worst first, numbers by size, text by letter, and empty cells last."""
    if isinstance(cell, Verdict):
        return 0, -cell.severity, ""
    if cell is None or cell == "":
        return 3, 0, ""
    return (2, 0, cell.casefold()) if isinstance(cell, str) else (1, cell, "")
