"""Numbers as people write them: decimal points or commas, grouped thousands, units."""

from __future__ import annotations

import math
import re
import unicodedata
from collections.abc import Iterable, Mapping

from ...errors import InputError

_DASHES = str.maketrans(dict.fromkeys("−–—‐‑‒", "-"))
_PLAIN = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?")
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}(?P<group>[,. '’])\d{3}((?P=group)\d{3})*(?P<rest>[.,]\d*)?")
_DOUBTFUL = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
_DECIMAL = re.compile(r"[+-]?\d*([.,])\d+")
_WITH_UNIT = re.compile(r"(.*[\d.,])\s*([^\d.,]*?)\.?")
_LONGEST = 60


def tidy(text: str) -> str:
    """The text trimmed, with plain digits, blanks and hyphens."""
    return (text if text.isascii() else unicodedata.normalize("NFKC", text).translate(_DASHES)).strip()


def quoted(text: str) -> str:
    """A value for a message, cut to a readable length."""
    text = " ".join(text.split())
    return f'"{text}"' if len(text) <= _LONGEST else f'"{text[:_LONGEST]}…"'


def decimal_mark(cells: Iterable[str]) -> str:
    """The one mark that these numbers show to be the decimal one, or "" if they show none or both."""
    marks = set()
    for cell in cells:
        match = _DECIMAL.fullmatch(cell)
        if match and not _DOUBTFUL.fullmatch(cell):
            marks.add(match[1])
    return marks.pop() if len(marks) == 1 else ""


def parse_number(text: str, mark: str = "") -> float:
    """A number. Unless `mark` gives the decimal mark, 1.234 is a decimal and 1,234 is refused."""
    digits = tidy(text)
    if len(digits) > _LONGEST:
        raise InputError(f"{quoted(text)} is not a number.")
    grouped = _GROUPED.fullmatch(digits)
    if grouped and _DOUBTFUL.fullmatch(digits):
        if not mark and "," in digits:
            whole, decimal = digits.replace(",", ""), digits.replace(",", ".")
            raise InputError(f"{quoted(text)} could be {whole} or {decimal}: write one of those.")
        if grouped["group"] != (mark or "."):
            digits = digits.replace(grouped["group"], "")
    elif grouped and (grouped["rest"] or " ")[0] != grouped["group"].strip():
        digits = digits.replace(grouped["group"], "")
    digits = digits.replace(",", ".")
    if not _PLAIN.fullmatch(digits) or not math.isfinite(float(digits)):
        raise InputError(f"{quoted(text)} is not a number.")
    return float(digits)


def parse_quantity(text: str, units: Mapping[str, float], default: float = 1.0, mark: str = "") -> float:
    """A number times the factor of its unit, which is one of `units` in lower case, or else `default`."""
    match = _WITH_UNIT.fullmatch(tidy(text)[: 2 * _LONGEST])
    if match is None:
        raise InputError(f"{quoted(text)} is not a number.")
    unit = match[2].strip().lower()
    if unit and unit not in units:
        raise InputError(f"{quoted(text)} has a unit that is not known here.")
    factor = units.get(unit, default)
    value = parse_number(match[1], mark)
    return value if factor == 1 else round(value * factor, 12)
