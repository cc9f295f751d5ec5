"""Figures for the eye. A table's own texts stay plain, since they also go to spreadsheets."""

from __future__ import annotations


def legible(key: object, value: object, text: str) -> str:
    """A cell's text, with commas in a count of people. `key` names its column."""
    return f"{value:,}" if key == "population" and isinstance(value, int) else text
