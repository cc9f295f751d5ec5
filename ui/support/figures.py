"""Figures for the eye. A table's own texts stay plain, since they also go to spreadsheets."""

from __future__ import annotations

import re


def legible(key: object, value: object, text: str) -> str:
    """A cell's text, with commas in a count of people. `key` names its column."""
    return f"{value:,}" if key == "population" and isinstance(value, int) else text


def with_units_kept(text: str) -> str:
    """`text` in which no line can break between a figure and its unit."""
    return re.sub(r"(?<=\d) (?=(km²?|m|k?W|dBu?|MHz)\b)", "\N{NO-BREAK SPACE}", text)
