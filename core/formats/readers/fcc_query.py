"""The text output of the FCC's FM Query and TV Query.

Fields are counted from the empty piece before a line's first pipe. The oldest layout (CDBS) is in NAD27. The
later ones are in NAD83, and differ only in the LMS identifiers at the end: one in 2023, and two since.
"""

from __future__ import annotations

import datetime
import re
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from functools import lru_cache
from itertools import accumulate
from typing import Any

from ...base.channels import TV_CHANNEL, frequency_mhz
from ...base.wording import counted
from ...errors import InputError
from ...progress import SILENT, Progress
from ...station import ALLOTMENT_SERVICES, TEMPORARY
from ...station_set import Source, SourceKind, StationSet
from ..text.data_date import date_in_name, newest_date
from ..text.numerals import quoted
from .records import (
    Records,
    application_id,
    check_channel,
    facility_id,
    is_temporary,
    larger,
    position_of,
    tv_service,
)

_CALL, _FREQUENCY, _SERVICE, _CHANNEL, _ANTENNA = range(1, 6)
_CLASS = 7
_STATUS, _CITY, _STATE, _COUNTRY, _FILE_NUMBER, _ERP_H, _ERP_V, _HAAT_H, _HAAT_V, _FACILITY = range(9, 19)
_POSITION, _LICENSEE = slice(19, 27), 27
_DISTANCE, _RCAMSL_H, _RCAMSL_V, _ROTATION, _APPLICATION = 28, 31, 32, 34, 37
_OLD_FM_PIECES, _OLD_TV_PIECES, _LMS_EXTRA_PIECES = 39, 40, 2
_MOST_PIECES = 45
_OTHER_TV_CHANNELS = frozenset(str(channel) for channel in range(84) if channel != TV_CHANNEL)

_WIDTHS = (0, 12, 10, 3, 4, 4, 20, 3, 3, 7, 25, 3, 3, 20, 10, 10, 8, 8, 11, 2, 3, 3, 6, 2, 4, 3, 6, 76)
_WIDTHS_AFTER_LICENSEE = (11, 11, 11, 8, 8, 10, 8, 8, 8, 10, 35, 35)
_STARTS = (0, *accumulate(width + 1 for width in (*_WIDTHS, *_WIDTHS_AFTER_LICENSEE)))
_FIXED_ANCHOR = re.compile(r"(?<= )\d[\d. ]{5}MHz  F[A-Z]  \d{3} ")
_PIPE_ANCHOR = re.compile(r"(?=\|[^|]{1,20}\|[\d. ]{4,7}MHz *(?:\||$))")
_PIPE_START = re.compile(r"\|[^|\n]{0,20}\|[^|\n]{0,20}\| *\w+ *\| *\d+ *\|[^\n]{0,400}?\| *[NS] *\| *\d")
_TV_SCREEN = re.compile(
    r"(?P<call>\S+) +\S*KML\S* +(?P<channel>\d+) +(?:[\d.]+ +)?(?P<service>[A-Z]{2,3}) +(?P<status>CP MOD|\S+)"
    r" +(?:[YN]  +)?(?P<city>\S.{0,40}?) +(?P<state>[A-Z]{2}) (?P<country>[A-Z]{2}) +(?P<file>\S+(?: +-\S+)?)"
    r" +(?P<facility>\d+) +(?P<erp>\S+) kW +(?P<antenna>DA|ND)? *(?P<haat>\S+) m +(?P<rcamsl>\S+) m +\S+ m"
    r" +(?P<position>[NS] +\d+ +\d+ +[\d.]+ +[EW] +\d+ +\d+ +[\d.]+) *(?:\d{7} +)?(?P<licensee>.*)"
)
_TV_SCREEN_START = re.compile(r"KML\S{0,20} +\d+ [^\n]{0,200} kW ")
_CUT_RECORD = re.compile(r"(?i)MHz[ |]+F[A-Z][ |]|kW[ |]+\S+ +kW| km +\S+ mi |KML\S* +\d")
_NOT_PROSE = re.compile(
    r"\||MHz|kW|KML|^(?!.*[a-z]{4}).*\d\d\.\d"
    r"|(?i:error|time[d ]*out|unavailable|fail|truncat|too many)"
)
_STATED_COUNT = re.compile(
    r"(?i)(?<![\d,])(\d[\d,]{0,8})"
    r" +(?:(?:FM|TV) +)?records? +(?:found|retrieved|returned|within)"
)
_TAG = re.compile(r"</?[A-Za-z!][^<>|]*>")
_FILING_DAY = re.compile(r"-((?:19|20)\d{6})")
_SNIFFED_CHARACTERS = 50_000


class _CutShort(InputError):
    """A record that lacks some of its fields."""


def is_fcc_query(text: str) -> bool:
    """Whether the text begins like the output of FM Query or TV Query."""
    head = text[:_SNIFFED_CHARACTERS]
    return any(form.search(head) for form in (_PIPE_START, _FIXED_ANCHOR, _TV_SCREEN_START))


def parse_fcc_query(text: str, name: str, skipped: Counter[str], progress: Progress = SILENT) -> StationSet:
    """FM records, and TV records on channel 6, in any mixture of the layouts."""
    records = Records(name)
    lines = text.split("\n")
    last_line = text.rstrip().count("\n") + 1
    seen, counted_before, nad83_seen = 0, 0, False
    for number, line in enumerate(lines, 1):
        if number % 2000 == 0:
            progress.report(number / len(lines))
        for fields in _split(line):
            if _is_no_record(fields, started=seen > 0):
                if seen and (stated := _STATED_COUNT.search(fields[0])):
                    _check_count(int(stated[1].replace(",", "")), seen - counted_before, number, records)
                    counted_before = seen
                continue
            seen += 1
            if _is_other_tv(fields):
                skipped["not FM or TV channel 6"] += 1
                continue
            values: dict[str, Any] = {}
            try:
                nad83_seen |= _read(fields, values, records)
            except InputError as error:
                if number == last_line and isinstance(error, _CutShort) and records:
                    records.cut_off(number)
                else:
                    records.refuse(number, error, values)
    date = _date(name, "" if nad83_seen else text)
    if seen and not records and not records.bad_rows:
        note = f"{name} lists no station on TV channel 6."
        return StationSet(sources=(Source(name, date, notes=(note,), origin=SourceKind.TV_QUERY),))
    return records.station_set(
        date, origin=SourceKind.TV_QUERY if records.are_all_tv else SourceKind.FM_QUERY
    )


def _check_count(stated: int, found: int, line: int, records: Records) -> None:
    """A page's footer counts its records, which shows whether some were lost."""
    if stated > found:
        reason = f"The page says that it lists {counted(stated, 'record')}, but it holds {found:,}."
        records.refuse(line, reason, {"channel": TV_CHANNEL} if records.are_all_tv else {})


def _date(name: str, old_layout_text: str) -> datetime.date | None:
    """File numbers held their day of filing until LMS, so the newest one dates an older file."""
    named, filed = date_in_name(name), newest_date(_FILING_DAY.findall(old_layout_text))
    return max(filter(None, (named, filed)), default=None)


def _split(line: str) -> Iterator[list[str]]:
    """The fields of each record on a line. Line ends can be lost, as in a copy from a browser.

    A line that is no record gives one field.
    """
    if "<" in line:
        line = _TAG.sub("", line)
    if line.count("|") > _CHANNEL:
        for record in _PIPE_ANCHOR.split(line) if line.count("MHz") > 1 else [line]:
            # A spreadsheet quotes a line that holds a comma, and pads the others.
            record = record.strip('",; \t')
            if record.endswith("||") and record.rstrip("|").endswith(" "):
                record = record.rstrip("|") + "|"  # the FCC pads every field, so these were added
            fields = list(map(str.strip, record.split("|")))
            if any(fields):
                yield fields
    elif anchors := list(_FIXED_ANCHOR.finditer(line)):
        starts = [anchor.start() - _STARTS[_FREQUENCY] for anchor in anchors]
        if line[: max(starts[0], 0)].strip(' "'):
            yield [line[: starts[0]]]
        for start, end in zip(starts, [*starts[1:], len(line)]):
            yield _fixed_fields(line[max(start, 0) : end].rjust(end - start).rstrip('",; \t'))
    elif screen := _TV_SCREEN.match(line.strip()[:400]):
        yield _screen_fields(screen)
    elif line.strip('",;| \t'):
        yield [line.strip()]


def _fixed_fields(record: str) -> list[str]:
    fields = [""]
    for start, end in zip(_STARTS[1:], _STARTS[2:]):
        # A field that runs into its separator has pushed the rest out of their columns.
        if start >= len(record) or record[end - 1 : end].strip():
            return fields if len(fields) != _OLD_FM_PIECES - 1 else [*fields, ""]
        fields.append(record[start:end].strip())
    return [*fields, ""]


def _screen_fields(match: re.Match[str]) -> list[str]:
    """A row of TV Query's on-screen table, as the fields of its pipe-delimited form."""
    fields = [""] * (_OLD_TV_PIECES + _LMS_EXTRA_PIECES)
    fields[_CALL], fields[_CHANNEL], fields[_SERVICE] = match.group("call", "channel", "service")
    fields[_STATUS : _ERP_H + 1] = match.group("status", "city", "state", "country", "file", "erp")
    fields[_HAAT_H], fields[_RCAMSL_H], fields[_FACILITY] = match.group("haat", "rcamsl", "facility")
    fields[_ANTENNA], fields[_LICENSEE] = match["antenna"] or "", match["licensee"]
    fields[_POSITION] = match["position"].split()
    return fields


def _is_no_record(fields: list[str], started: bool) -> bool:
    """Whether a line is a title, a heading or a footer, and neither a piece of a record nor the server's error."""
    if len(fields) > _CHANNEL and fields[_CHANNEL].isdecimal():
        return False
    if len(fields) > _CHANNEL and fields[_CHANNEL].lower() == "channel":
        return True
    return not (_NOT_PROSE if started else _CUT_RECORD).search("|".join(fields))


def _is_other_tv(fields: list[str]) -> bool:
    is_one_record = _CHANNEL < len(fields) <= _OLD_TV_PIECES + _LMS_EXTRA_PIECES
    return is_one_record and fields[_CHANNEL] in _OTHER_TV_CHANNELS and "MHz" not in fields[_FREQUENCY]


def _read(fields: list[str], values: dict[str, Any], records: Records) -> bool:
    """Fills `values` as far as the line allows, adds the record, and tells whether it was in NAD83."""
    if len(fields) <= _CHANNEL or not (fields[_CHANNEL].isdecimal() and len(fields[_CHANNEL]) <= 3):
        raise InputError(f"{quoted('|'.join(fields))} is not an FM Query or TV Query record.")
    if len(fields) > _MOST_PIECES:
        raise InputError("The line holds several records run together.")
    channel = int(fields[_CHANNEL])
    is_tv = channel == TV_CHANNEL and "MHz" not in fields[_FREQUENCY]
    values["call"] = fields[_CALL]
    if not is_tv and _number(fields[_FREQUENCY], "frequency") not in (None, frequency_mhz(channel)):
        raise InputError(f"Channel {channel} is not {quoted(fields[_FREQUENCY])}.")
    values["channel"] = check_channel(channel)
    old_pieces = _OLD_TV_PIECES if is_tv else _OLD_FM_PIECES
    if not _is_whole(fields, old_pieces):
        if len(fields) > _LICENSEE:
            with suppress(InputError):
                values["lat"], values["lon"] = position_of(fields[_POSITION])
        if len(fields) > old_pieces + _LMS_EXTRA_PIECES:
            raise InputError("The line has more fields than the FCC writes. Was a column or a pipe added?")
        raise _CutShort("The line is cut short, or its fields are out of place.")
    values["service"] = tv_service(fields[_SERVICE].upper()) if is_tv else fields[_SERVICE].upper()
    if _is_scrambled(fields):
        values["call"] = ""  # hundreds share the one reason, and are reported together
        values["facility_id"] = facility_id(_number(fields[_FACILITY], "facility ID"))
        values["lat"], values["lon"] = _scrambled_position(fields)
        raise InputError("The FCC's file scrambles this allotment's coordinates.")
    values["lat"], values["lon"] = position_of(fields[_POSITION])
    values.update(_identity(fields), **(_tv_facility(fields) if is_tv else _fm_facility(fields)))
    is_nad83 = len(fields) > old_pieces
    if is_nad83:
        values["lms_application_id"] = _word(fields[old_pieces - 1]).lower()
        # A spreadsheet drops the zeros that an LMS file number begins with.
        if values["file_number"].isdecimal() and values["country"] == "US":
            values["file_number"] = values["file_number"].zfill(10)
    records.add(values, nad27=not is_nad83)
    return is_nad83


def _is_whole(fields: list[str], old_pieces: int) -> bool:
    extra = len(fields) - old_pieces
    if fields[0] or fields[-1] or extra not in range(_LMS_EXTRA_PIECES + 1):
        return False
    # A pipe too many or too few would pass for another layout, but it moves the fields that carry units.
    has_units = fields[_DISTANCE].endswith("km") and fields[_RCAMSL_H].endswith("m")
    return has_units or (not fields[_DISTANCE] and not fields[_APPLICATION])


def _is_scrambled(fields: list[str]) -> bool:
    *_, last = fields[_POSITION]
    return last in ("N", "S") and fields[_SERVICE].upper() in ALLOTMENT_SERVICES


def _scrambled_position(fields: list[str]) -> tuple[float, float]:
    """The middle of the minute in which an allotment of the 2023 layout lies. Its seconds are garbled."""
    _, lat_min, lon_deg, east, _, lon_min, lat_deg, north = fields[_POSITION]
    return position_of([north, lat_deg, lat_min, "30", east, lon_deg, lon_min, "30"])


def _identity(fields: list[str]) -> dict[str, Any]:
    file_number = " ".join(fields[_FILE_NUMBER].split()) if fields[_FILE_NUMBER].strip("- ") else ""
    if not (len(fields[_COUNTRY]) == 2 and fields[_COUNTRY].isalpha()):
        raise InputError(f"{quoted(fields[_COUNTRY])} is not a country code.")
    return {
        # The older layout lists temporary authority as an application.
        "status": TEMPORARY if is_temporary(file_number) else fields[_STATUS].upper(),
        "country": fields[_COUNTRY].upper(),
        "city": _word(fields[_CITY]),
        "state": _word(fields[_STATE]),
        "facility_id": facility_id(_number(fields[_FACILITY], "facility ID")),
        "file_number": file_number,
        "licensee": _word(fields[_LICENSEE]),
        "directional": fields[_ANTENNA].upper().startswith("D"),
        "rotation_deg": _number(fields[_ROTATION], "rotation") or 0.0,
    }


def _fm_facility(fields: list[str]) -> dict[str, Any]:
    horizontal_kw, vertical_kw = _number(fields[_ERP_H], "ERP"), _number(fields[_ERP_V], "ERP")
    return {
        "application_id": application_id(fields[_APPLICATION]),
        "station_class": _word(fields[_CLASS]).upper(),
        "erp_kw": larger(horizontal_kw, vertical_kw),
        "horizontal_erp_kw": horizontal_kw or None,
        "vertical_erp_kw": vertical_kw or None,
        "haat_m": larger(_number(fields[_HAAT_H], "HAAT"), _number(fields[_HAAT_V], "HAAT")),
        "rcamsl_m": larger(_number(fields[_RCAMSL_H], "RCAMSL"), _number(fields[_RCAMSL_V], "RCAMSL")),
    }


def _tv_facility(fields: list[str]) -> dict[str, Any]:
    return {
        "erp_kw": larger(_number(fields[_ERP_H], "ERP")),
        "haat_m": larger(_number(fields[_HAAT_H], "HAAT")),
        "rcamsl_m": larger(_number(fields[_RCAMSL_H], "RCAMSL")),
    }


def _word(field: str) -> str:
    return "" if field == "-" else field


@lru_cache(maxsize=4096)  # most fields repeat from one record to the next
def _number(field: str, label: str) -> float | None:
    digits = field.rstrip("kWmMHz ")
    if digits in ("", "-", "-."):
        return None
    try:
        if digits[-1] in "0123456789.":  # float() would also take "nan" and "inf"
            return float(digits)
    except ValueError:
        pass
    raise InputError(f"The {label}, {quoted(field)}, is not a number.")
