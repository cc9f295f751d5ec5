"""Each filing's sites, antennas, power and patterns."""

from __future__ import annotations

import math
from array import array
from collections.abc import Container, Iterable, Iterator, Sequence
from dataclasses import dataclass, field

from ....errors import InputError
from ....pattern import Pattern
from ...text.numerals import quoted
from ..patterns.values import check_neighbors_pattern, refuse_holes
from ..records import larger, position_of
from .tables import CATALOG, Tables

_ANGLES = [f"{axis}_{part}" for axis in ("lat", "long") for part in ("dir", "deg", "mm", "ss")]
_BLANK_ANGLES = {"lat_dir": "N", "long_dir": "W"}
_HEIGHTS = {
    kind: [f"aant_horiz_rc_{kind}", f"aant_vert_rc_{kind}", f"aant_rc_{kind}"] for kind in ("amsl", "haat")
}
# A tilted beam has more power than reaches the horizon, and its greatest counts (73.509(c)(3)).
_POWERS = [f"aafq_{kind}_erp_kw" for kind in ("horiz", "vert", "horiz_max", "vert_max", "max")]
_TV_POWER = "aafq_power_erp_kw"
COLUMNS = {
    "app_location": "aloc_aapp_application_id aloc_loc_record_id aloc_active_ind aloc_dts_reference_location_ind "
    + " ".join(f"{prefix}_{angle}" for prefix in ("aloc", "allot") for angle in _ANGLES),
    "app_antenna": "aant_aloc_loc_record_id aant_antenna_record_id aant_active_ind aant_antenna_type_code "
    "aant_antenna_id aant_rotation_deg " + " ".join(_HEIGHTS["amsl"] + _HEIGHTS["haat"]),
    "app_antenna_frequency": "aafq_aant_antenna_record_id aafq_active_ind " + " ".join([*_POWERS, _TV_POWER]),
    "app_antenna_field_value": "aafv_aant_antenna_record_id aafv_azimuth aafv_field_value",
    "lkp_antenna": "rant_antenna_id rant_antenna_record_id",
    "lkp_antenna_field_value": "rafv_antenna_record_id rafv_azimuth rafv_field_value",
}


@dataclass
class Transmitter:
    """One antenna at one site. `fault` says why it cannot be used. Two that radiate alike are equal."""

    line: int = field(compare=False)
    position: tuple[float, float] | None = None
    fault: str = ""
    erp_kw: float | None = None
    horizontal_erp_kw: float | None = field(default=None, compare=False)
    vertical_erp_kw: float | None = field(default=None, compare=False)
    rcamsl_m: float | None = None
    haat_m: float | None = None
    directional: bool = False
    rotation_deg: float = 0.0
    catalog_id: str = field(default="", compare=False)
    pattern: Pattern | None = field(default=None, repr=False)


def read_transmitters(tables: Tables, filing_ids: Container[str]) -> dict[str, list[Transmitter]]:
    """The transmitters of each of these filings that has a site, by the ID of its version."""
    by_filing: dict[str, list[Transmitter]] = {}
    sites: dict[str, tuple[str, Transmitter]] = {}
    for line, row in _live(tables, "app_location", "aloc_active_ind", filing_ids):
        # The reference point of a distributed TV system is no transmitter.
        if row["aloc_dts_reference_location_ind"] != "Y" and (site := _site(line, row)):
            _, first = sites.setdefault(row["aloc_loc_record_id"], (row["aloc_aapp_application_id"], site))
            _check_repeat(first, site, "app_location")
    antennas: dict[str, Transmitter] = {}
    for _, row in _live(tables, "app_antenna", "aant_active_ind", sites):
        filing_id, site = sites[row["aant_aloc_loc_record_id"]]
        antenna = _antenna(site, row)
        first = antennas.setdefault(row["aant_antenna_record_id"], antenna)
        if first is antenna:
            by_filing.setdefault(filing_id, []).append(antenna)
        _check_repeat(first, antenna, "app_antenna")
    equipped = set(by_filing)
    for filing_id, site in sites.values():
        if filing_id not in equipped:
            by_filing.setdefault(filing_id, []).append(site)
    for _, row in _live(tables, "app_antenna_frequency", "aafq_active_ind", antennas):
        antenna = antennas[row["aafq_aant_antenna_record_id"]]
        tv_kw, *powers_kw = _numbers(row, [_TV_POWER, *_POWERS], antenna)
        antenna.erp_kw = larger(antenna.erp_kw, larger(*powers_kw) or tv_kw)
        antenna.horizontal_erp_kw = larger(antenna.horizontal_erp_kw, powers_kw[0])
        antenna.vertical_erp_kw = larger(antenna.vertical_erp_kw, powers_kw[1])
    _attach_patterns(tables, {key: antenna for key, antenna in antennas.items() if antenna.directional})
    return {filing_id: _distinct(transmitters) for filing_id, transmitters in by_filing.items()}


def filings_with_a_site(tables: Tables) -> set[str]:
    """The ID of every version for which app_location gives coordinates."""
    key, *degrees = columns = ["aloc_aapp_application_id", "aloc_lat_deg", "aloc_long_deg", "allot_lat_deg"]
    return {row[key] for _, row in tables.records("app_location", columns) if any(map(row.get, degrees))}


def _check_repeat(first: Transmitter, again: Transmitter, table: str) -> None:
    """The tables sometimes repeat a row, which does no harm unless the two disagree."""
    if first != again and not first.fault:
        first.fault = f"{table} has it twice, with different values."


def _distinct(transmitters: list[Transmitter]) -> list[Transmitter]:
    return [each for at, each in enumerate(transmitters) if each not in transmitters[:at]]


def _live(
    tables: Tables, table: str, flag: str, wanted: Container[str]
) -> Iterator[tuple[int, dict[str, str]]]:
    """The active records under each key, or the inactive ones where it has no other."""
    columns = COLUMNS[table].split()
    active, inactive = set(), []
    for line, row in tables.records(table, columns, wanted):
        if row[flag] == "N":
            inactive.append((line, row))
        else:
            active.add(row[columns[0]])
            yield line, row
    yield from ((line, row) for line, row in inactive if row[columns[0]] not in active)


def _site(line: int, row: dict[str, str]) -> Transmitter | None:
    """An allotment has only the second set of coordinates."""
    prefix = next((p for p in ("aloc", "allot") if row[f"{p}_lat_deg"] or row[f"{p}_long_deg"]), None)
    if prefix is None:
        return None
    angles = [row[f"{prefix}_{angle}"].upper() or _BLANK_ANGLES.get(angle, "") for angle in _ANGLES]
    try:
        return Transmitter(line, position_of(angles))
    except InputError as error:
        return Transmitter(line, fault=f"In app_location, {error}")


def _antenna(site: Transmitter, row: dict[str, str]) -> Transmitter:
    antenna = Transmitter(site.line, site.position, site.fault, catalog_id=row["aant_antenna_id"])
    kind = row["aant_antenna_type_code"].upper()
    # DRL, DOTS and DIR are directional and NDIR is not. Other codes go by their first letter.
    antenna.directional = bool(kind) and not kind.startswith(("N", "O"))
    antenna.rcamsl_m = larger(*_numbers(row, _HEIGHTS["amsl"], antenna))
    antenna.haat_m = larger(*_numbers(row, _HEIGHTS["haat"], antenna))
    if antenna.directional:
        antenna.rotation_deg = _numbers(row, ["aant_rotation_deg"], antenna)[0] or 0.0
    return antenna


def _numbers(row: dict[str, str], columns: Iterable[str], owner: Transmitter) -> list[float | None]:
    numbers: list[float | None] = []
    for column in columns:
        number = _number(row[column])
        if number is not None and not math.isfinite(number):
            number, owner.fault = None, f"{column} is {quoted(row[column])}, not a number."
        numbers.append(number)
    return numbers


def _number(text: str) -> float | None:
    try:
        return None if text in ("", "null") else float(text)
    except ValueError:
        return math.nan


def _attach_patterns(tables: Tables, antennas: dict[str, Transmitter]) -> None:
    own = _patterns(tables, "app_antenna_field_value", antennas)
    for key, pattern in own.items():
        antennas[key].pattern = pattern
    waiting = [antenna for key, antenna in antennas.items() if key not in own and antenna.catalog_id]
    if waiting and all(table in tables for table in CATALOG):
        rows = tables.records("lkp_antenna", COLUMNS["lkp_antenna"].split(), {a.catalog_id for a in waiting})
        records = {row["rant_antenna_id"]: row["rant_antenna_record_id"] for _, row in rows}
        listed = _patterns(tables, "lkp_antenna_field_value", set(records.values()))
        for antenna in waiting:
            antenna.pattern = listed.get(records.get(antenna.catalog_id, ""))


def _patterns(tables: Tables, table: str, wanted: Container[str]) -> dict[str, Pattern | None]:
    """By antenna record: its pattern, or None where its rows do not make one."""
    key, azimuth, value = COLUMNS[table].split()
    flag = key.partition("_")[0] + "_active_ind"
    numbers: dict[str, array[float]] = {}

    def spoil(_: int, fields: list[str]) -> None:
        for each in fields:
            if each in wanted:
                numbers.setdefault(each, array("d")).extend((math.nan, math.nan))

    for _, row in tables.records(table, (key, azimuth, value, flag), wanted, spoil):
        azimuth_deg, relative_field = _number(row[azimuth]), _number(row[value])
        if row[flag] != "N" and azimuth_deg is not None and relative_field is not None:
            numbers.setdefault(row[key], array("d")).extend((azimuth_deg, relative_field))
    # A permit, its license and their amendments repeat one pattern.
    made: dict[bytes, Pattern | None] = {}
    for points in numbers.values():
        if points.tobytes() not in made:
            made[points.tobytes()] = _pattern(points)
    return {record: made[points.tobytes()] for record, points in numbers.items()}


def _pattern(numbers: Sequence[float]) -> Pattern | None:
    # A row of two zeros beside a real value for north is an unused row.
    points = list(zip(numbers[::2], numbers[1::2]))
    if any(azimuth_deg == 0 and value for azimuth_deg, value in points):
        points = [point for point in points if point != (0, 0)]
    try:
        pattern = Pattern.from_points(points)
        refuse_holes(pattern.azimuths_deg)
        check_neighbors_pattern(pattern)
    except InputError:
        return None
    return pattern
