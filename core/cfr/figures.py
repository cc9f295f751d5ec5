"""The rules' tables and single figures, from resources/rules."""

from __future__ import annotations

import csv
from functools import cache

from ..base.resources import RESOURCES
from ..curves import Curve, Level

# Every station in the reserved band is protected to this F(50,50) contour (73.509(a)).
PROTECTED_DBU = 60.0
PROTECTED_LEVEL: Level = (PROTECTED_DBU, Curve.F50_50)


@cache
def rows(table: str, edition: str = "current") -> tuple[dict[str, str], ...]:
    """The rows of a table that belong to an edition of the rules. A table that names none has one for both."""
    with (RESOURCES / "rules" / f"{table}.csv").open(encoding="utf-8", newline="") as file:
        return tuple(row for row in csv.DictReader(file) if row.get("edition", "both") in (edition, "both"))


@cache
def constant(name: str) -> float:
    """A figure that both editions share, in the unit that constants.csv gives."""
    return next(float(row["value"]) for row in rows("constants") if row["name"] == name)


@cache
def by_channel(table: str, column: str) -> dict[int, float]:
    """One column of a table, by FM channel."""
    return {int(row["fm_channel"]): float(row[column]) for row in rows(table)}
