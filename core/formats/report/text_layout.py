"""Paragraphs, lists and tables for a terminal."""

from __future__ import annotations

import re
import textwrap
from collections.abc import Iterable, Mapping, Sequence

_WIDTH = 100
# A figure stays with the word after it, which is its unit, and a few words stay with what they name.
_UNBROKEN_SPACE = re.compile(r"(?<=\d) |(?<=\bClass) |(?<=\b[Cc]hannel) |(?<=\bTV) |(?<=\bZone) ")
_NO_BREAK = "\N{NO-BREAK SPACE}"


class _Starred(str):
    """A figure that rests on an estimate, and so needs its table's footnote."""


def starred(figure: str, estimate: str) -> str:
    """A table's cell, marked if there is an estimate behind it."""
    return _Starred(f"{figure}*") if estimate else f"{figure} "


def sections(*texts: str) -> str:
    """The texts that are not empty, with a blank line between them."""
    text = "\n\n".join(filter(None, texts))
    # A station's name must not carry escape codes to the terminal.
    return "".join(letter if letter.isprintable() or letter == "\n" else " " for letter in text)


def lines(*texts: str) -> str:
    """The texts that are not empty, one under another."""
    return "\n".join(filter(None, texts))


def wrapped(text: str, depth: int = 0) -> str:
    """A paragraph, indented by `depth` steps, with its later lines one step further in."""
    indent = "  " * depth
    wrapper = textwrap.TextWrapper(
        _WIDTH, indent, subsequent_indent=f"{indent}  ", break_on_hyphens=False, break_long_words=False
    )
    return wrapper.fill(_UNBROKEN_SPACE.sub(_NO_BREAK, text)).replace(_NO_BREAK, " ")


def titled(title: str, blocks: Iterable[str]) -> str:
    """Blocks of lines under a title, or nothing if there are none."""
    body = lines(*blocks)
    return f"{title}\n{body}" if body else ""


def paragraphs(title: str, entries: Iterable[str]) -> str:
    """Paragraphs under a title, or nothing if there are none."""
    return titled(title, (wrapped(entry, depth=1) for entry in entries))


def table(title: str, rows: Sequence[Mapping[str, object]], notes: Iterable[str] = ()) -> str:
    """A table whose headings are the rows' keys."""
    if not rows:
        return ""
    if any(isinstance(cell, _Starred) for row in rows for cell in row.values()):
        notes = ["* rests on an estimate, or is otherwise in doubt", *notes]
    return grid(title, list(rows[0]), [list(map(str, row.values())) for row in rows], notes)


def grid(
    title: str, headings: Sequence[str], rows: Sequence[Sequence[str]], notes: Iterable[str] = ()
) -> str:
    """Words are set flush left and figures flush right. A column that is empty throughout is left out."""
    columns = []
    for heading, *cells in zip(headings, *rows):
        if any(cells):
            justify = str.ljust if any(cell[:1].isalpha() for cell in cells) else str.rjust
            width = max(map(len, [heading, *cells]))
            columns.append([justify(cell, width) for cell in (heading, *cells)])
    body = [("  " + "  ".join(cells)).rstrip() for cells in zip(*columns)]
    return titled(title, [*body, *(wrapped(note, depth=1) for note in notes)] if body else [])
