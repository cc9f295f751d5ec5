"""The cells of an Excel workbook, as text. QGIS ships no library that reads them without GDAL."""

from __future__ import annotations

import io
import posixpath
import re
import unicodedata
from collections.abc import Callable, Iterator
from xml.parsers import expat

from ...errors import FileError
from .archive import Archive
from .limits import WORKBOOK_BYTES, check_rows
from .text_file import reading

Row = tuple[int, list[str]]
_WORKBOOK = "xl/workbook.xml"
_MAX_COLUMNS = 1024
_PERCENT_FORMAT_IDS = ("9", "10")
_SHOWN_UNIT = re.compile(
    r'(?:[#0,.]+|General)[\\ ]*(?:(?P<percent>%)|["\\] ?(?P<word>ft|feet|m|k?W|watts|dB[dikW]?)"?)',
    re.IGNORECASE,
)
_CELL = re.compile(r"[A-Z]{1,3}")


def is_workbook(archive: Archive) -> bool:
    """Whether a ZIP file is an .xlsx workbook."""
    return _WORKBOOK in archive.namelist()


def workbook_sheets(data: bytes, name: str, max_rows: int) -> Iterator[tuple[str, list[Row]]]:
    """Each visible sheet's title, and its rows that hold anything, with their numbers."""
    with Archive(io.BytesIO(data), name) as archive:
        if not is_workbook(archive):
            raise FileError(f"{name} is a ZIP file but not an .xlsx workbook: unpack it, or save it as CSV.")
        try:
            strings, units = _shared_strings(archive), _shown_units(archive)
            for title, part in _sheet_parts(archive):
                yield title, _WorksheetReader(archive, part, strings, units, max_rows).rows
        except (expat.ExpatError, LookupError, ValueError) as error:
            raise FileError(
                f"{name} is a damaged workbook: open it in a spreadsheet and save it again."
            ) from error


def _parse(
    archive: Archive,
    part: str,
    on_start: Callable[[str, dict[str, str]], None],
    on_end: Callable[[str, str], None] = lambda tag, text: None,
) -> None:
    """Calls back with each element's name, less its prefix, and at its end with its text."""
    pieces: list[str] = []

    def start(tag: str, attributes: dict[str, str]) -> None:
        pieces.clear()
        on_start(tag.rpartition(":")[2], attributes)

    def refuse_entities(*_: object) -> None:
        raise ValueError("a workbook has no document type")

    parser = expat.ParserCreate()
    parser.buffer_text = True
    parser.StartDoctypeDeclHandler = refuse_entities
    parser.StartElementHandler = start
    parser.CharacterDataHandler = pieces.append
    parser.EndElementHandler = lambda tag: on_end(tag.rpartition(":")[2], "".join(pieces))
    with archive.stream(archive.getinfo(part), WORKBOOK_BYTES) as file, reading(archive.label):
        while chunk := file.read(1 << 20):
            parser.Parse(chunk, False)
        parser.Parse(b"", True)


def _elements(archive: Archive, part: str, wanted: str) -> list[dict[str, str]]:
    found: list[dict[str, str]] = []

    def keep(tag: str, attributes: dict[str, str]) -> None:
        if tag == wanted:
            found.append({key.rpartition(":")[2]: value for key, value in attributes.items()})

    _parse(archive, part, keep)
    return found


def _sheet_parts(archive: Archive) -> list[tuple[str, str]]:
    links = _elements(archive, "xl/_rels/workbook.xml.rels", "Relationship")
    parts = {link["Id"]: posixpath.normpath(posixpath.join("/xl", link["Target"]))[1:] for link in links}
    sheets = _elements(archive, _WORKBOOK, "sheet")
    return [
        (sheet["name"], parts[sheet["id"]]) for sheet in sheets if sheet.get("state", "visible") == "visible"
    ]


def _shared_strings(archive: Archive) -> list[str]:
    strings: list[str] = []
    runs: list[str] = []

    def end(tag: str, text: str) -> None:
        if tag == "t":
            runs.append(text)
        elif tag == "rPh" and runs:  # a pronunciation, not part of the text
            runs.pop()
        elif tag == "si":
            strings.append("".join(runs))
            runs.clear()

    if "xl/sharedStrings.xml" in archive.namelist():
        _parse(archive, "xl/sharedStrings.xml", lambda tag, attributes: None, end)
    return strings


def _shown_units(archive: Archive) -> list[str]:
    """For each cell style, the unit that its format shows after a number, as in 328 ft. Excel stores only the 328."""
    formats = dict.fromkeys(_PERCENT_FORMAT_IDS, "0%")
    format_ids: list[str] = []
    sections: list[str] = []

    def start(tag: str, attributes: dict[str, str]) -> None:
        if tag == "numFmt":
            formats[attributes["numFmtId"]] = attributes["formatCode"]
        elif tag in ("cellXfs", "cellStyleXfs"):
            sections.append(tag)
        elif tag == "xf" and sections[-1] == "cellXfs":
            format_ids.append(attributes.get("numFmtId", ""))

    if "xl/styles.xml" in archive.namelist():
        _parse(archive, "xl/styles.xml", start)
    matches = (_SHOWN_UNIT.fullmatch(formats.get(each, "").partition(";")[0]) for each in format_ids)
    return [match["percent"] or f" {match['word']}" if match else "" for match in matches]


class _WorksheetReader:
    def __init__(
        self, archive: Archive, part: str, strings: list[str], units: list[str], max_rows: int
    ) -> None:
        self.rows: list[Row] = []
        self._name, self._strings, self._max_rows = archive.label, strings, max_rows
        self._units, self._unit = dict(enumerate(units)), ""
        self._number, self._column = 0, -1
        self._cells: list[str] = []
        self._kind, self._text = "", ""
        _parse(archive, part, self._start, self._end)

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        if tag == "c":
            letters = _CELL.match(attributes.get("r", ""))
            self._column = _column_index(letters[0]) if letters else self._column + 1
            self._kind, self._text = attributes.get("t", "n"), ""
            self._unit = self._units.get(int(attributes.get("s", 0)), "")
        elif tag == "row":
            self._number, self._column, self._cells = int(attributes.get("r", self._number + 1)), -1, []

    def _end(self, tag: str, text: str) -> None:
        if tag == "v" and (text or self._kind != "n"):
            self._text = self._strings[int(text)] if self._kind == "s" else text
        elif tag == "t":
            self._text += text
        elif tag == "f":
            self._text = f"={text}"  # stays only if no result was saved, and then is no number
        elif tag == "c" and self._text.strip() and self._column < _MAX_COLUMNS:
            self._cells += [""] * (self._column + 1 - len(self._cells))
            self._cells[self._column] = self._value()
        elif tag == "row" and self._cells:
            self.rows.append((self._number, self._cells))
            check_rows(self._name, len(self.rows), self._max_rows)

    def _value(self) -> str:
        if self._kind == "n" and not self._text.startswith("="):
            return number_text(float(self._text) * (100 if self._unit == "%" else 1)) + self._unit
        return unicodedata.normalize("NFC", self._text.strip())


def number_text(value: float) -> str:
    """A stored number as text that no table takes for grouped thousands."""
    text = f"{value:.15g}"
    return f"{text}0" if len(text.partition(".")[2]) == 3 and "e" not in text else text


def _column_index(letters: str) -> int:
    """A is 0, Z is 25 and AA is 26."""
    index = 0
    for letter in letters:
        index = index * 26 + ord(letter) - ord("A") + 1
    return index - 1
