"""The short marks that stand beside a verdict in a table."""

from __future__ import annotations

from collections.abc import Iterable

from ...study.findings import CLOSE_KM, Overlap

_MEANINGS = {
    "existing": "An overlap marked existing is one that the station's authorization already has.",
    "over water": "An overlap marked over water lies on no land, and is excused.",
    "close": f"A pass marked close clears by under {CLOSE_KM:g} km, so the FCC's own terrain could turn it.",
}


def overlap_mark(overlap: Overlap) -> str:
    """Why an overlap may pass, or that a pass is a close call. It is empty for any other row."""
    if overlap.existing:
        return "existing"
    if overlap.is_over_water:
        return "over water"
    return "close" if overlap.is_close else ""


def mark_meanings(overlaps: Iterable[Overlap]) -> list[str]:
    """A sentence for each mark that these rows use."""
    used = set(map(overlap_mark, overlaps))
    return [meaning for mark, meaning in _MEANINGS.items() if mark in used]


def change_mark(is_minor: bool | None) -> str:
    """The kind of change under 73.3573, or an empty string for a new station."""
    return {True: "minor", False: "major", None: ""}[is_minor]
