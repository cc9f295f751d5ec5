"""What all station readers share: the FCC's conventions, the checks on a record, and the rows that fail them."""

from __future__ import annotations

import datetime
import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from ...base.channels import FIRST_CHANNEL, LAST_CHANNEL, TV_CHANNEL
from ...errors import FileError, InputError
from ...geography.nadcon import nad27_to_nad83
from ...station import FM_SERVICES, FULL_POWER_TV, LOW_POWER_TV, Station
from ...station_set import BadRow, SourceKind, StationSet
from ..text.numerals import quoted

LOW_POWER_TV_CODES = frozenset(
    ("LPTV", "TX", "LD", "CA", "DC", "DCA", "ACA", "LPA", "LPD", "LPT", "LPX", "DRT")
)
_TEMPORARY_PREFIX = re.compile(r"(B[A-Z]{0,2})?STA *(-|\d|$)", re.IGNORECASE)
_CHANNELS = frozenset((TV_CHANNEL, *range(FIRST_CHANNEL, LAST_CHANNEL + 1)))
_MAX_ID = 2**31
_MAX_ID_DIGITS = 15
# South, west, north, east: North America with Hawaii, the far Aleutians, the Marianas with Wake, and Samoa.
_REGIONS = ((5, -180, 84, -40), (50, 170, 56, 180), (10, 140, 24, 170), (-16, -174, -10, -168))
_RANGES = {
    "erp_kw": ("ERP", "kW", 0, 1000),
    "rcamsl_m": ("RCAMSL", "m", -100, 7000),
    "haat_m": ("HAAT", "m", -3000, 4000),
}


def larger(*values: float | None) -> float | None:
    """The larger polarization. The FCC writes zero for "absent", so zero never beats a negative height."""
    given = [value for value in values if value]
    return max(given) if given else None


def is_temporary(file_number: str) -> bool:
    """Whether a file number's prefix, such as BSTA or BESTA, is that of temporary authority."""
    return _TEMPORARY_PREFIX.match(file_number) is not None


def tv_service(code: str) -> str:
    """An unknown code counts as full power, which gets the most protection."""
    return LOW_POWER_TV if code in LOW_POWER_TV_CODES else FULL_POWER_TV


def facility_id(number: float | None) -> int | None:
    """Zero and negative numbers are placeholders."""
    if number is not None and (number % 1 or number >= _MAX_ID):
        raise InputError(f"{number:g} is not a facility ID.")
    return int(number) if number and number > 0 else None


def application_id(text: str) -> int | None:
    """None for a placeholder, or for anything that is no ID."""
    number = int(text) if text.isdecimal() and len(text) < _MAX_ID_DIGITS else 0
    return number or None


def position_of(fields: Sequence[str]) -> tuple[float, float]:
    """A checked site from the FCC's eight fields: hemisphere, degrees, minutes and seconds, latitude first."""
    return check_position(_sexagesimal(fields[:4], "NS"), _sexagesimal(fields[4:], "EW"))


def _sexagesimal(fields: Sequence[str], hemispheres: str) -> float:
    hemisphere, degrees, minutes, seconds = fields
    try:
        whole, part, rest = float(degrees), float(minutes), float(seconds or 0)
        valid = 0 <= whole <= 180 and 0 <= part < 60 and 0 <= rest <= 60
    except ValueError:
        valid = False
    if not valid or len(hemisphere) != 1 or hemisphere not in hemispheres:
        axis = "latitude" if hemispheres == "NS" else "longitude"
        shown = f"{degrees} {minutes} {seconds} {hemisphere}"
        raise InputError(f"{quoted(shown)} is not a {axis}." if shown.strip() else f"The {axis} is missing.")
    angle_deg = whole + part / 60 + rest / 3600
    return angle_deg if hemisphere == hemispheres[0] else -angle_deg


def check_channel(channel: float) -> int:
    """The channel as a whole number. Raises `InputError` unless it is FM or TV channel 6."""
    if channel not in _CHANNELS:
        raise InputError(f"Channel {channel:g} is not an FM channel (200-300) or TV channel 6.")
    return int(channel)


def check_position(lat: float, lon: float) -> tuple[float, float]:
    """Refuses a site where the FCC has no records, because a slipped sign would hide the station."""
    if _in_regions(lat, lon):
        return lat, lon
    hint = ""
    if _in_regions(lat, -lon):
        hint = " West longitudes are negative."
    elif _in_regions(lon, lat):
        hint = " Latitude and longitude are swapped."
    raise InputError(f"{lat:g}, {lon:g} is outside North America and the US territories.{hint}")


def check_record(values: dict[str, Any]) -> None:
    """Raises `InputError` unless these `Station` fields can be right."""
    is_tv = check_channel(values["channel"]) == TV_CHANNEL
    check_position(values["lat"], values["lon"])
    for field, (label, unit, low, high) in _RANGES.items():
        value = values.get(field)
        if value is not None and not low <= value <= high:
            raise InputError(f"{label} {value:g} {unit} is outside {low} to {high} {unit}.")
    if not -360 <= values.get("rotation_deg", 0) <= 360:
        raise InputError(f"A rotation of {values['rotation_deg']:g}° is not within one turn.")
    services = (FULL_POWER_TV, LOW_POWER_TV) if is_tv else FM_SERVICES
    if values.get("service", "FM") not in services:
        raise InputError(
            f"Service {quoted(values.get('service', 'FM'))} is not one of {', '.join(services)}."
        )


def _in_regions(lat: float, lon: float) -> bool:
    for south, west, north, east in _REGIONS:  # noqa: SIM110 - `any` takes four times as long, on every row
        if south <= lat <= north and west <= lon <= east:
            return True
    return False


class Records:
    """Gathers one source's rows. A row is a dict of `Station` fields, filled with channel and position first."""

    def __init__(self, name: str) -> None:
        self.name = name
        self.bad_rows: list[BadRow] = []
        self._rows: list[dict[str, Any]] = []
        self._nad27: list[dict[str, Any]] = []

    def __len__(self) -> int:
        return len(self._rows)

    @property
    def are_all_tv(self) -> bool:
        """Whether no FM record has been read."""
        return all(row["channel"] == TV_CHANNEL for row in self._rows)

    def add(self, values: dict[str, Any], nad27: bool = False) -> None:
        """Takes a row, or raises `InputError` if it cannot be right."""
        check_record(values)
        self._rows.append(values)
        if nad27:
            self._nad27.append(values)

    def refuse(self, line: int, reason: object, values: dict[str, Any]) -> None:
        """Notes a row that could not be read, with as much of it as `values` holds."""
        lat, lon = (values["lat"], values["lon"]) if "lon" in values else (None, None)
        words = f"{values['call']}: {reason}" if values.get("call", "").strip("-") else str(reason)
        service = values.get("service", "")
        row = BadRow(self.name, line, words, channel=values.get("channel"), lat=lat, lon=lon)
        if service in FM_SERVICES:
            row = replace(row, service=service, facility_id=values.get("facility_id"))
        self.bad_rows.append(row)

    def cut_off(self, line: int) -> None:
        """Notes that the file ends inside a record. Those lost after it could be anywhere, on any channel."""
        reason = "The file stops in the middle of a record, so any after it are lost."
        self.refuse(line, reason, {"channel": TV_CHANNEL} if self.are_all_tv else {})

    def station_set(
        self,
        date: datetime.date | None = None,
        notes: Iterable[str] = (),
        paths: Iterable[Path] = (),
        origin: SourceKind = SourceKind.TABLE,
    ) -> StationSet:
        """Raises `FileError` if nothing could be read, so that a wrong file never looks like an empty band."""
        if not self._rows and self.bad_rows:
            first = self.bad_rows[0]
            raise FileError(f"No row of {self.name} could be read. Line {first.line}: {first.reason}")
        if not self._rows:
            raise FileError(f"{self.name} holds no FM or TV channel 6 records.")
        lats, lons = nad27_to_nad83([row["lat"] for row in self._nad27], [row["lon"] for row in self._nad27])
        for row, lat, lon in zip(self._nad27, lats.tolist(), lons.tolist()):
            row["lat"], row["lon"] = lat, lon
        self._nad27 = []
        stations = (Station(**row) for row in self._rows)
        return StationSet.of(
            stations, self.name, date, self.bad_rows, notes=notes, paths=paths, origin=origin
        )
