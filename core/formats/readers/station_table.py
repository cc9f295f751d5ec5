"""Station tables: CSV, XLSX, or the attributes of a point layer."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any, TypeVar

from ...base.channels import TV_CHANNEL, frequency_mhz
from ...errors import FileError, InputError, NceError
from ...progress import SILENT, Progress
from ...station import FULL_POWER_TV, LICENSED, TEMPORARY
from ...station_set import StationSet
from ..pattern_file import read_pattern
from ..text.data_date import date_in_name
from ..text.delimited import find_header, rows_from_header
from ..text.limits import STATION_ROWS, check_rows
from ..text.numerals import decimal_mark, parse_number, parse_quantity, quoted, tidy
from ..text.typed import HEIGHT_UNITS, POWER_UNITS, is_nad27, parse_channel, parse_latitude, parse_longitude
from ..text.xlsx import Row, number_text, workbook_sheets
from .records import LOW_POWER_TV_CODES, Records, check_position, facility_id, larger, tv_service
from .station_columns import StationColumn, header_score, header_with_units, station_columns

T = TypeVar("T")
_ABSENT = frozenset(("", "-", "--", "–", "—", "NULL", "NONE", "N/A", "NA", "NAN", "#N/A"))
_PLAIN_DECIMAL = re.compile(r"[-+]?\d+(\.\d*)?([eE][-+]?\d{1,2})?")


def _codes(**spellings: str) -> dict[str, str]:
    return {word: code for code, words in spellings.items() for word in (code, *words.split("|")) if word}


_STATUSES = {
    **{code: code for code in ("MOD", "AMD", "USE", "RSV", "ADD", "DEL", "OPER", "SOPER", "PROPN", "PROPM")},
    **dict.fromkeys(("CP MOD", "CPMOD"), "CP MOD"),
    **_codes(
        LIC="LICENSED|LICENSE|LICENCE|LICENCED|LICEN",
        CP="PERMIT|CONSTRUCTION PERMIT",
        APP="APPLICATION|PENDING",
        STA="TEMPORARY",
        VAC="VACANT",
    ),
}
_SERVICES = _codes(
    FM="FULL SERVICE|FULL POWER|NCE|NCE FM",
    FX="TRANSLATOR|FM TRANSLATOR",
    FL="LPFM|LOW POWER FM",
    FB="BOOSTER|FM BOOSTER",
    FS="AUXILIARY|AUX",
    FA="ALLOTMENT",
    FR="RULEMAKING|RULEMAKING PROPOSAL",
)
_COUNTRIES = _codes(
    US="USA|U S|U S A|UNITED STATES|UNITED STATES OF AMERICA|PR|GU|AS|MP",
    CA="CAN|CANADA",
    MX="MEX|MEXICO|MÉXICO",
)
_ANTENNAS = _codes(
    DA="Y|YES|T|TRUE|1|X|D|DIR|DRL|DIRECTIONAL",
    ND="N|NO|F|FALSE|0|NDA|NON DA|OMNI|OMNIDIRECTIONAL|NON DIRECTIONAL|NONDIRECTIONAL",
)
_CLASSES = {
    code: code for code in ("A", "A1", "AA", "B", "B1", "C", "C0", "C1", "C2", "C3", "D", "L1", "LP1", "LP")
}
_TV_SERVICES = {code: tv_service(code) for code in (FULL_POWER_TV, "DT", "DTV", "DTS", *LOW_POWER_TV_CODES)}


def stations_from_rows(header: Sequence[str], rows: Iterable[Sequence[object]], name: str) -> StationSet:
    """From cells that are text, numbers or None. A bad row's line is its place among `rows`, from 1."""
    numbered: list[Row] = []
    for number, row in enumerate(rows, 1):
        check_rows(name, number, STATION_ROWS)
        numbered.append((number, [_cell_text(cell) for cell in row]))
    return _Table([str(heading) for heading in header], numbered, name, None).read(SILENT)


def parse_station_table(text: str, name: str, folder: Path, progress: Progress = SILENT) -> StationSet:
    """`folder` is where pattern files are looked for."""
    rows = rows_from_header(text, name, header_score)
    header = next(rows, (0, []))[1]
    station_columns(header, name)  # refuses a wrong file before all of it is split
    return _Table(header, list(rows), name, folder).read(progress)


def parse_station_workbook(data: bytes, name: str, folder: Path, progress: Progress = SILENT) -> StationSet:
    """Every visible sheet that has a station table's header."""
    sheets = [
        (*find_header(rows, header_score), title, rows)
        for title, rows in workbook_sheets(data, name, STATION_ROWS)
        if rows
    ]
    if not sheets:
        raise FileError(f"{name} is empty.")
    # A sheet with most of a header is read too, so that its fault is named and its stations are not lost.
    least = min(4, max(sheet[0] for sheet in sheets))
    tables = [sheet[1:] for sheet in sheets if sheet[0] >= least and (least < 4 or sheet[3][sheet[1] + 1 :])]
    if not tables:
        raise FileError(f"{name} holds no FM or TV channel 6 records.")
    return StationSet.merged(
        [
            _Table(rows[at][1], rows[at + 1 :], f"{name} [{title}]" if tables[1:] else name, folder).read(
                progress
            )
            for at, title, rows in tables
        ]
    )


def _cell_text(cell: object) -> str:
    if isinstance(cell, float):
        return "" if math.isnan(cell) else number_text(cell)
    return "" if cell is None else str(cell).strip()


class _Table:
    def __init__(self, header: list[str], rows: list[Row], name: str, folder: Path | None) -> None:
        with_units = header_with_units(header, rows[0][1]) if rows else None
        self._header, self._rows, self._name, self._folder = header, rows[bool(with_units) :], name, folder
        self._columns = station_columns(with_units or header, name)
        self._cells: list[str] = []
        numeric = [
            column.index
            for field in ("frequency", "lat", "lon", "erp", "rcamsl", "haat")
            for column in self._columns.get(field, ())
        ]
        self._mark = decimal_mark(cells[at] for _, cells in rows for at in numeric if at < len(cells))

    def read(self, progress: Progress) -> StationSet:
        records = Records(self._name)
        for done, (line, cells) in enumerate(self._rows):
            if done % 2000 == 0:
                progress.report(done / len(self._rows))
            if cells == self._header or _is_decoration(cells):
                continue
            self._cells = cells
            values: dict[str, Any] = {}
            try:
                self._read_row(values)
                records.add(values, self._columns["lat"][0].nad27 or bool(self._value("datum", is_nad27)))
            except InputError as error:
                records.refuse(line, error, values)
        return records.station_set(date_in_name(self._name))

    def _read_row(self, values: dict[str, Any]) -> None:
        values["call"] = self._text("call").upper()[:40]
        if any(self._cells[len(self._header) :]):
            raise InputError(
                "The row has more cells than the header. Is a comma in a name or a number unquoted?"
            )
        with suppress(InputError):  # known even if the channel is not
            values["lat"], values["lon"] = self._position()
        values["channel"] = self._channel()
        if "lon" not in values:
            self._position()
        is_tv = values["channel"] == TV_CHANNEL
        file_number = self._text("file_number")
        status = self._code("status", _STATUSES) or LICENSED
        pattern = self._value("pattern_file", lambda text: read_pattern((self._folder or Path()) / text))
        values.update(
            erp_kw=self._larger("erp", POWER_UNITS),
            rcamsl_m=self._larger("rcamsl", HEIGHT_UNITS),
            haat_m=self._larger("haat", HEIGHT_UNITS),
            station_class="" if is_tv else self._code("class", _CLASSES),
            service=self._code("service", _TV_SERVICES if is_tv else _SERVICES) or ("TV" if is_tv else "FM"),
            status=TEMPORARY if TEMPORARY in file_number.upper().partition("-")[0] else status,
            country=self._value("country", _country) or "US",
            city=self._text("city"),
            state=self._text("state").upper(),
            facility_id=self._value("facility_id", lambda text: facility_id(parse_number(text, self._mark))),
            file_number=file_number,
            licensee=self._text("licensee"),
            directional=self._code("da", _ANTENNAS) == "DA" or pattern is not None,
            pattern=pattern,
            rotation_deg=self._value("rotation", lambda text: parse_number(text.rstrip("°"), self._mark))
            or 0.0,
        )

    def _channel(self) -> int:
        channel = self._value(
            "channel", lambda text: TV_CHANNEL if text in ("6", "6.0") else parse_channel(text)
        )
        tuned = None if channel == TV_CHANNEL else self._value("frequency", parse_channel)
        if channel and tuned and channel != tuned:
            raise InputError(
                f"Channel {channel} is {frequency_mhz(channel)} MHz, not {frequency_mhz(tuned)}."
            )
        found = channel or tuned
        if found is None:
            raise InputError("The channel is missing.")
        return found

    def _position(self) -> tuple[float, float]:
        lat = self._value("lat", lambda text: _angle(text, parse_latitude))
        lon = self._value("lon", lambda text: _angle(text, parse_longitude))
        if lat is None or lon is None:
            raise InputError(f"The {'latitude' if lat is None else 'longitude'} is missing.")
        west = self._columns["lon"][0].west and "E" not in self._text("lon").upper()
        return check_position(lat, -abs(lon) if west else lon)

    def _larger(self, field: str, units: Mapping[str, float]) -> float | None:
        parse = partial(parse_quantity, units=units, mark=self._mark)
        columns = self._columns.get(field, ())
        return larger(*(self._parsed(column, partial(parse, default=column.factor)) for column in columns))

    def _code(self, field: str, codes: Mapping[str, str]) -> str:
        def look_up(text: str) -> str:
            word = _spelling(text).removeprefix("CLASS ")
            if word not in codes:
                raise InputError(f"{quoted(text)} is not one of {', '.join(dict.fromkeys(codes.values()))}.")
            return codes[word]

        return self._value(field, look_up) or ""

    def _text(self, field: str) -> str:
        return self._value(field, lambda text: " ".join(text.split())) or ""

    def _value(self, field: str, parse: Callable[[str], T]) -> T | None:
        return self._parsed(self._columns[field][0], parse) if field in self._columns else None

    def _parsed(self, column: StationColumn, parse: Callable[[str], T]) -> T | None:
        text = self._cells[column.index] if column.index < len(self._cells) else ""
        if text.upper() in _ABSENT:
            return None
        try:
            return parse(text)
        except NceError as error:
            raise InputError(f"Column {quoted(column.heading)}: {error}") from None


def _is_decoration(cells: list[str]) -> bool:
    """An empty row, a rule or a comment."""
    return not any(map(str.isalnum, "".join(cells))) or (cells[0].startswith("#") and not any(cells[1:]))


def _angle(text: str, parse: Callable[[str], float]) -> float:
    return float(text) if _PLAIN_DECIMAL.fullmatch(text) else parse(text)


def _spelling(text: str) -> str:
    return " ".join(re.sub(r"[-_.]", " ", tidy(text).upper()).split())


def _country(text: str) -> str:
    word = _spelling(text)
    if word not in _COUNTRIES and not (len(word) == 2 and word.isalpha()):
        raise InputError(f"{quoted(text)} is not US, CA, MX or another two-letter country code.")
    return _COUNTRIES.get(word, word)
