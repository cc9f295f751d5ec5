"""One row of a station table as the fields of a `Station`."""

from __future__ import annotations

import math
import os
import re
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from functools import cache, partial
from pathlib import Path
from typing import Any, TypeVar

from ....base.channels import TV_CHANNEL, frequency_mhz
from ....errors import FileError, InputError
from ....geography import land
from ....pattern import Pattern
from ....station import LICENSED, TEMPORARY
from ...pattern_file import read_pattern
from ...text.coordinates import parse_angle
from ...text.numerals import decimal_mark, parse_number, parse_quantity, quoted
from ...text.typed import HEIGHT_UNITS, POWER_UNITS, parse_channel
from ...text.xlsx import Row
from ..patterns.values import Point, check_neighbors_pattern, scaled_pattern
from ..records import check_position, facility_id, is_temporary, larger
from . import codes
from .columns import HEMISPHERE, UNIT, StationColumn, TableLayout, column_label, same_unit
from .headings import AXES, DECIBEL_POWERS, HEIGHTS, MEASURES, UNITS, read_heading
from .notes import REMEDIES, greatest_power_kw, may_state_something, read_remark

T = TypeVar("T")
_PLAIN_DECIMAL = re.compile(r"[-+]?\d+(\.\d*)?([eE][-+]?\d{1,2})?")
_THOUSANDS_OR_NOT = re.compile(r"[1-9]\.\d{3}")
_ANGLE_UNIT = re.compile(r"""\s*([°'′"″]|deg|min|sec)$""", re.IGNORECASE)
_AXIS_NAMES = {"lat": "latitude", "lon": "longitude"}
# A remark in a row often speaks of another station or of the tower, so it cannot put everything in doubt.
_ROW_SUBJECTS = ("datum", "rotation", "position", "radiation", "reference", *UNITS)
_OF_THE_TOWER = re.compile(
    r"tower|mast|structure|line|cable|coax|agl|ground|transmitter|generator", re.IGNORECASE
)
_OF_NAMES = (
    *("name", "site", "location", "address", "street", "town", "county", "market", "slogan", "brand"),
    *("equipment", "make", "model", "class"),
)
_HORIZONTAL, _VERTICAL = frozenset("h"), frozenset("v")
_SYSTEMS = {"imperial": "ft", "english": "ft", "metric": "m"}
_PROVINCES = ("AB", "BC", "MB", "NB", "NL", "NS", "NT", "NU", "ON", "PE", "QC", "SK", "YT")
_SOUTH_OF_CANADA_DEG = 41
# Two columns for one value may differ by their rounding, and two positions by their datum as well.
_SAME_ANGLE_DEG = 0.01
_SAME_SHARE = 0.05
_SAME_AMOUNT = {"erp": 0.05, "rcamsl": 1.0, "haat": 1.0}


class RowReader:
    """Reads the rows of one table. `stated` holds the units and the datum that the table's notes give, by field.

    `patterns` has the pattern files that any row names, even a bad one. Each is read once from `folder`.
    """

    def __init__(
        self, layout: TableLayout, rows: Sequence[Row], stated: Mapping[str, str], folder: Path
    ) -> None:
        self._layout, self._stated, self._folder = layout, stated, folder
        named = sorted(text for column in layout.of("pattern_file") for text in layout.cells(column.index))
        self.patterns: dict[Path, Pattern | None] = dict.fromkeys(
            filter(os.path.isfile, map(self._path, named))
        )
        self._columns, self._parts, self._parse_channel = (
            cache(layout.of),
            cache(layout.parts_of),
            cache(parse_channel),
        )
        numeric = [column.index for column in layout.used if column.field in ("frequency", *MEASURES)]
        self._mark = decimal_mark(cells[at] for _, cells in rows for at in numeric if at < len(cells))
        self._erp_varieties = {column.variety for column in layout.of("erp")}
        self._unit_columns = sorted((c for c in layout.used if c.part == UNIT), key=lambda c: c.index)
        self._remarks = [
            at
            for at in layout.unused
            if _may_hold_remarks(layout.header[at]) and any(map(may_state_something, layout.cells(at)))
        ]
        # Most tables have plain decimal degrees, which need no parsing.
        self._decimal_columns = {
            column.index
            for axis in AXES
            for column in layout.of(axis)
            if not (
                layout.parts_of(column)
                or layout.of(axis, HEMISPHERE)
                or column.words & {"w", "s", "south", "dms"}
            )
        }
        self._cells: Sequence[str] = ()
        self._remarked: dict[str, str] = {}

    def read(self, cells: Sequence[str], values: dict[str, Any]) -> bool:
        """Fills `values`, and says whether the position is NAD27. After `InputError`, they hold what is known."""
        self._cells = cells
        values["call"] = self._text("call").upper()[:40]
        if any(cells[len(self._layout.header) :]):
            raise InputError(
                "The row has more cells than the header. Is a comma in a name or a number unquoted?"
            )
        with suppress(InputError):  # known even if the channel is not
            values["lat"], values["lon"] = self._position()
        values["channel"] = self._channel()
        if "lon" not in values:
            self._position()
        self._remarked = self._read_remarks()
        powers_kw = self._varieties("erp")
        erp_kw = larger(*powers_kw.values())
        self._refuse_greater_power(erp_kw)
        is_tv = values["channel"] == TV_CHANNEL
        services, usual_service = (codes.TV_SERVICES, "TV") if is_tv else (codes.SERVICES, "FM")
        file_number, state = self._text("file_number"), self._text("state").upper()
        status = self._code("status", codes.STATUSES) or LICENSED
        pattern = self._value("pattern_file", self._pattern_file) or self._pattern_in_row()
        if pattern is not None:
            check_neighbors_pattern(pattern)
        values.update(
            erp_kw=erp_kw,
            **self._polarizations(powers_kw),
            rcamsl_m=larger(*self._varieties("rcamsl").values()),
            haat_m=larger(*self._varieties("haat").values()),
            station_class="" if is_tv else self._code("class", codes.CLASSES),
            service=self._code("service", services) or usual_service,
            status=TEMPORARY if is_temporary(file_number) else status,
            country=self._country(values) or _likely_country(values, state),
            city=self._text("city"),
            state=state,
            facility_id=self._value("facility_id", lambda text: facility_id(parse_number(text, self._mark))),
            file_number=file_number,
            licensee=self._text("licensee"),
            directional=bool(self._value("da", self._is_directional)) or pattern is not None,
            pattern=pattern,
            rotation_deg=self._value("rotation", lambda text: parse_number(text.rstrip("°"), self._mark))
            or 0.0,
            **self._application_ids(),
        )
        return self._is_nad27()

    def _channel(self) -> int:
        channel = self._value(
            "channel", lambda text: TV_CHANNEL if text in ("6", "6.0") else self._parse_channel(text)
        )
        tuned = None if channel == TV_CHANNEL else self._value("frequency", self._parse_channel)
        if channel and tuned and channel != tuned:
            raise InputError(
                f"Channel {channel} is {frequency_mhz(channel)} MHz, not {frequency_mhz(tuned)}."
            )
        found = channel or tuned
        if found is None:
            raise InputError("The channel is missing.")
        return found

    def _position(self) -> tuple[float, float]:
        return check_position(self._coordinate("lat"), self._coordinate("lon"))

    def _coordinate(self, axis: str) -> float:
        best, *others = self._columns(axis)
        angle_deg = self._parsed(best, partial(self._angle, best))
        if angle_deg is None:
            raise InputError(f"The {_AXIS_NAMES[axis]} is missing.")
        for other in others:
            other_deg = self._parsed(other, partial(self._angle, other))
            if other_deg is not None and abs(abs(other_deg) - abs(angle_deg)) > _SAME_ANGLE_DEG:
                raise _disagreement(best, other)
        return angle_deg

    def _angle(self, column: StationColumn, text: str) -> float:
        if column.index in self._decimal_columns and _PLAIN_DECIMAL.fullmatch(text):
            return float(text)
        letter = "".join(
            self._cell(each.index)[:1].upper() for each in self._columns(column.field, HEMISPHERE)
        )
        if not letter and not re.search("[NSEW]", text.upper()):
            is_south = column.words & {"s", "south"} and "dms" not in column.words
            letter = "W" if "w" in column.words else "S" if is_south else ""
        parts = [self._cell(part.index) for part in self._parts(column)]
        if parts and (any(parts) or text.lstrip("+-").isdigit()):
            if not parts[0]:
                raise InputError("The minutes are missing.")
            # The FCC leaves the seconds blank where they are zero.
            numbers = [parse_number(_ANGLE_UNIT.sub("", part) or "0", self._mark) for part in (text, *parts)]
            text = " ".join(f"{number:.9f}".rstrip("0").rstrip(".") for number in numbers)
        elif "dms" in column.words and re.fullmatch(r"-?\d{6,7}(\.\d*)?", text):
            letter = letter or ("W" if column.field == "lon" else "N")
        elif "dms" in column.words and re.fullmatch(r"-?\d+[.,]\d+", text):
            raise InputError(
                f"{quoted(text)} could be decimal degrees, or minutes and seconds as its heading says."
            )
        return parse_angle(f"{text} {letter}".strip(), _AXIS_NAMES[column.field])

    def _is_nad27(self) -> bool:
        heading = self._columns("lat")[0].datums
        said = (self._code("datum", codes.DATUMS), self._remarked.get("datum"), *map(str.upper, heading))
        readings = {datum == "NAD27" for datum in said if datum}
        if len(readings) > 1:
            raise InputError("Its datum is given both as NAD27 and as NAD83.")
        return readings.pop() if readings else self._stated.get("datum") == "NAD27"

    def _polarizations(self, powers_kw: Mapping[frozenset[str], float]) -> dict[str, float | None]:
        """Known only from a column for each. Beside a vertical ERP, a plain one is the horizontal."""
        horizontal = next((each for each in (_HORIZONTAL, frozenset()) if each in self._erp_varieties), None)
        if horizontal is None or _VERTICAL not in self._erp_varieties:
            return {}
        # A blank beside a plain ERP may only mean that the two are the same.
        if not horizontal and _VERTICAL not in powers_kw:
            return {}
        return {"horizontal_erp_kw": powers_kw.get(horizontal), "vertical_erp_kw": powers_kw.get(_VERTICAL)}

    def _varieties(self, field: str) -> dict[frozenset[str], float]:
        """ERP in kW or a height in meters, by `StationColumn.variety`. Each may be given in several units."""
        found: dict[frozenset[str], tuple[StationColumn, float]] = {}
        for column in self._columns(field):
            amount = self._parsed(column, partial(self._amount, column))
            if amount:
                first, kept = found.setdefault(column.variety, (column, amount))
                if not math.isclose(kept, amount, rel_tol=_SAME_SHARE, abs_tol=_SAME_AMOUNT[field]):
                    raise _disagreement(first, column)
        return {variety: amount for variety, (_, amount) in found.items()}

    def _amount(self, column: StationColumn, text: str) -> float:
        unit = self._unit(column)
        if unit in ("", "kw", "m") and self._mark == "." and _PLAIN_DECIMAL.fullmatch(text):
            return float(text)
        if unit in DECIBEL_POWERS:
            level_dbk = parse_quantity(text, {unit: 1.0}, mark=self._mark) + DECIBEL_POWERS[unit]
            return float(10 ** (min(level_dbk, 100) / 10))
        factors = POWER_UNITS if column.field == "erp" else HEIGHT_UNITS
        factor = factors.get(unit, 1.0)
        # Kilowatts often have three decimals. Meters and watts more often have thousands.
        if not self._mark and (column.field in HEIGHTS or factor < 1) and _THOUSANDS_OR_NOT.fullmatch(text):
            raise InputError(
                f"{quoted(text)} could be {text.replace('.', '')} or {float(text):g}: write one of those."
            )
        return parse_quantity(text, factors, default=factor, mark=self._mark)

    def _unit(self, column: StationColumn) -> str:
        """The unit of a bare number: by its heading, or else its row, or else the table's notes."""
        in_row = self._unit_in_row(column) if self._unit_columns else ""
        in_row = in_row or self._remarked.get(column.field, "")
        if column.unit and in_row and not same_unit(column.unit, in_row):
            kindred = HEIGHTS if column.field in HEIGHTS else (column.field,)
            if all(other.unit for field in kindred for other in self._columns(field)):
                raise InputError(f"Its heading says {column.unit}, but the row says {in_row}.")
        return column.unit or in_row or self._stated.get(column.field, "")

    def _unit_in_row(self, column: StationColumn) -> str:
        """From the nearest column of units that could serve this one, looking to the right first."""
        served = (column.field, "", "height" if column.field in HEIGHTS else "")
        for each in sorted(self._unit_columns, key=lambda each: each.index < column.index):
            word = self._cell(each.index).lower().rstrip(".")
            unit = _SYSTEMS.get(word, word)
            if each.field not in served or not unit or (each.variety and each.variety != column.variety):
                continue
            if unit in UNITS[column.field]:
                return unit
            if each.field or not any(unit in units for units in UNITS.values()):
                raise InputError(f"Its unit, {quoted(self._cell(each.index))}, is not known.")
        return ""

    def _read_remarks(self) -> dict[str, str]:
        """What the row's unused cells state, such as a note that reads "NAD27"."""
        stated: dict[str, str] = {}
        for index in self._remarks:
            text = self._cell(index)
            if may_state_something(text):
                remark = read_remark(text)
                stated.update(remark.stated)
                for subject in filter(_ROW_SUBJECTS.__contains__, remark.doubts):
                    if self._is_open(subject) and not (subject in UNITS and _OF_THE_TOWER.search(text)):
                        raise self._doubt(index, REMEDIES[subject])
        return stated

    def _is_open(self, subject: str) -> bool:
        if subject == "datum":
            return not (self._text("datum") or self._columns("lat")[0].datums)
        return self._layout.leaves_open(subject)

    def _refuse_greater_power(self, erp_kw: float | None) -> None:
        """A remark such as "6 kW vertical" or "CP for 6 kW" tells of more than the row would protect."""
        for index in self._remarks:
            others = set(re.findall(r"\b[KW][A-Z]{3}\b", self._cell(index))) - {
                self._text("call")[:4].upper()
            }
            is_the_stations = not (others or _OF_THE_TOWER.search(self._layout.header[index]))
            if (
                erp_kw
                and is_the_stations
                and greatest_power_kw(self._cell(index)) > erp_kw * (1 + _SAME_SHARE)
            ):
                raise self._doubt(index, "give that greater ERP a column or a row of its own")

    def _doubt(self, index: int, remedy: str) -> InputError:
        return InputError(
            f"Column {column_label(self._layout.header, index)}: {quoted(self._cell(index))} could change what the "
            f"row means. Remove it, or {remedy}."
        )

    def _country(self, values: Mapping[str, Any]) -> str | None:
        """A state's code taken for a country's, as under "State/Country", would cost a station its protection."""
        country = self._value("country", codes.parse_country)
        if country in (None, "US") or not values["call"].startswith(("K", "W")):
            return country
        may_be_a_state = country not in ("CA", "MX") or "state" in self._columns("country")[0].words
        if may_be_a_state and not _is_abroad(values):
            raise InputError(f"Its call sign and site are in the US, but its country is {country}.")
        return country

    def _is_directional(self, text: str) -> bool:
        """Under a heading like "Antenna" may stand a model's name, which counts if it says DA."""
        word = codes.spelling(text)
        if self._columns("da")[0].is_vague and word not in codes.ANTENNAS:
            return re.search(r"(?<!NON )\b(DA|DIRECTIONAL)\b", word) is not None
        return codes.parse_code(text, codes.ANTENNAS) == "DA"

    def _pattern_file(self, text: str) -> Pattern | None:
        if codes.ANTENNAS.get(codes.spelling(text)) == "ND":
            return None
        path = self._path(text)
        if path not in self.patterns:
            raise InputError(f"{path} does not exist.")
        if self.patterns[path] is None:
            self.patterns[path] = read_pattern(path)
        return self.patterns[path]

    def _path(self, text: str) -> Path:
        return self._folder / text.replace("\\", "/")

    def _pattern_in_row(self) -> Pattern | None:
        points = [
            Point(0, azimuth_deg, parse_number(self._cell(index), self._mark))
            for index, azimuth_deg in self._layout.pattern.items()
            if self._cell(index)
        ]
        return scaled_pattern(points, None) if points else None

    def _application_ids(self) -> dict[str, Any]:
        """CDBS numbered its applications. LMS names them with 32 letters and digits, often under the same heading."""
        text = self._text("application_id").removesuffix(".0")
        is_number = text.isdecimal() and len(text) < 10
        return {
            "application_id": (int(text) or None) if is_number else None,
            "lms_application_id": self._text("lms_application_id") or (text if len(text) == 32 else ""),
        }

    def _code(self, field: str, known: Mapping[str, str]) -> str:
        return self._value(field, partial(codes.parse_code, codes=known)) or ""

    def _text(self, field: str) -> str:
        return self._value(field, lambda text: " ".join(text.split())) or ""

    def _value(self, field: str, parse: Callable[[str], T]) -> T | None:
        columns = self._columns(field)
        return self._parsed(columns[0], parse) if columns else None

    def _parsed(self, column: StationColumn, parse: Callable[[str], T]) -> T | None:
        text = self._cell(column.index)
        try:
            return parse(text) if text else None
        except FileError as error:
            raise FileError(f"The pattern of {self._text('call')}: {error}") from None
        except InputError as error:
            raise InputError(f"Column {quoted(column.heading)}: {error}") from None

    def _cell(self, index: int) -> str:
        text = self._cells[index] if index < len(self._cells) else ""
        return "" if text.upper() in codes.ABSENT else text


def _may_hold_remarks(heading: str) -> bool:
    """Not so a column of names, where Imperial is a county, or one of units or datums that was passed over."""
    meaning = read_heading(heading)
    if meaning.words & {"source", "note", "notes", "comment", "comments", "remark", "remarks"}:
        return True
    return not (meaning.words & {"unit", "datum", *_OF_NAMES} or meaning.is_about_something_else)


def _likely_country(values: Mapping[str, Any], state: str) -> str:
    """With no country given: by the province, or else by the site, unless the call sign is a US one."""
    is_north = values["lat"] > _SOUTH_OF_CANADA_DEG
    if is_north and state in _PROVINCES:
        return "CA"
    if values["call"].startswith(("K", "W")) or not _is_abroad(values):
        return "US"
    return "CA" if is_north else "MX"


def _is_abroad(values: Mapping[str, Any]) -> bool:
    return bool(land.kind_at(values["lat"], values["lon"])[0] == land.FOREIGN)


def _disagreement(one: StationColumn, other: StationColumn) -> InputError:
    return InputError(f"The columns {quoted(one.heading)} and {quoted(other.heading)} disagree.")
