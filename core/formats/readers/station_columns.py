"""Which column of a station table holds what, and in which unit."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from ...errors import FileError
from ..text.delimited import header_words
from ..text.numerals import quoted
from ..text.typed import HEIGHT_UNITS, POWER_UNITS

# A heading is matched with its blanks, punctuation, unit and polarization removed. The first name is the best.
_NAMES = {
    "call": "call callsign callletters calls station stationcall stationcallsign",
    "channel": "channel ch chan chnl fmchannel channelnumber channelno",
    "frequency": "frequency freq",
    "lat": "lat latitude sitelat sitelatitude y",
    "lon": "lon longitude long lng sitelon sitelongitude x",
    "erp": "erp effectiveradiatedpower maxerp erpmax power",
    "rcamsl": "rcamsl coramsl amsl rcmsl heightamsl antennaamsl antennaheightamsl heightabovesealevel "
    "heightabovemeansealevel radiationcenteramsl radiationcentreamsl",
    "haat": "haat heightaboveaverageterrain antennahaat rchaat",
    "class": "class stationclass fmclass cls",
    "service": "service servicecode servicetype svc",
    "status": "status licensestatus licencestatus fmstatus recordstatus",
    "country": "country countrycode",
    "city": "city community communityoflicense communityoflicence cityoflicense cityoflicence",
    "state": "state st province stateprovince stateabbr",
    "facility_id": "facilityid facid facility idfacility facilitynumber facilityno facilityidnumber fin",
    "file_number": "filenumber fileno filenum file",
    "licensee": "licensee licenseepermittee permittee owner",
    "da": "da directional dand ndda directionalantenna isdirectional antennatype antenna pattern",
    "pattern_file": "patternfile",
    "rotation": "rotation patternrotation rot",
    "datum": "datum",
}
_FIELDS = {name: (field, rank) for field, names in _NAMES.items() for rank, name in enumerate(names.split())}
_UNITS = {"erp": POWER_UNITS, "rcamsl": HEIGHT_UNITS, "haat": HEIGHT_UNITS}
_POLARIZATIONS = ("h", "v", "hor", "ver", "horiz", "vert", "horizontal", "vertical")
_DATUMS = ("nad27", "nad83", "wgs84")
_ANGLE_WORDS = ("deg", "degrees", "dd", "dms", "decimal", "dec", "n", "north", "e", "east", "w", "west")
_QUALIFIERS = {
    **{field: (*units, *_POLARIZATIONS, "in") for field, units in _UNITS.items()},
    **dict.fromkeys(("lat", "lon"), (*_ANGLE_WORDS, *_DATUMS)),
    "frequency": ("mhz", "in"),
    "rotation": ("deg", "degrees"),
}
_REQUIRED = {
    "call": ("call",),
    "channel": ("channel", "frequency"),
    "lat": ("lat",),
    "lon": ("lon",),
    "erp_kw": ("erp",),
    "rcamsl_m or haat_m": ("rcamsl", "haat"),
}


@dataclass(frozen=True)
class StationColumn:
    """A column that holds a station's field. `factor` turns its bare numbers into kW or meters."""

    index: int
    heading: str
    field: str
    rank: int
    factor: float = 1.0
    polarization: str = ""
    nad27: bool = False
    west: bool = False


def header_score(cells: Sequence[str]) -> int:
    """How many of a station's fields these headings name."""
    return len({column.field for column in _recognized(cells)})


def header_with_units(header: Sequence[str], below: Sequence[str]) -> list[str] | None:
    """The header with the units that the row below gives, or None if that is no row of units or contradicts it."""
    units = ["".join(header_words(cell)) for cell in below]
    known = {word for words in _QUALIFIERS.values() for word in words}
    if any(map(str.isdigit, "".join(units))) or not known & set(units):
        return None
    merged = list(header)
    for column in _recognized(header):
        unit = units[column.index] if column.index < len(units) else ""
        if unit and column.field in _UNITS:
            factors = {_UNITS[column.field].get(word) for word in header_words(column.heading)} - {None}
            if unit not in _UNITS[column.field] or factors - {_UNITS[column.field][unit]}:
                return None
            merged[column.index] += f" ({unit})"
    return merged


def station_columns(header: Sequence[str], name: str) -> dict[str, list[StationColumn]]:
    """Each field's column, or its two polarizations. A missing or doubled column is refused."""
    best: dict[tuple[str, str], StationColumn] = {}
    for column in sorted(_recognized(header), key=_preference):
        kept = best.setdefault((column.field, column.polarization), column)
        if kept is not column and _preference(kept) == _preference(column):
            raise FileError(
                f"{name} has two columns for one value, {quoted(kept.heading)} and {quoted(column.heading)}: "
                "remove or rename one."
            )
    columns: dict[str, list[StationColumn]] = {}
    for column in best.values():
        columns.setdefault(column.field, []).append(column)
    missing = [label for label, fields in _REQUIRED.items() if not columns.keys() & set(fields)]
    if len(missing) >= len(_REQUIRED) - 1:
        raise FileError(
            f"{name} is not station data. Give FM Query or TV Query text, the LMS database, or a table with "
            f"the columns {', '.join(_REQUIRED)}."
        )
    if missing:
        raise FileError(
            f"{name} has no column for {', nor for '.join(missing)}. Its header is {quoted(', '.join(header))}."
        )
    if columns["lat"][0].nad27 != columns["lon"][0].nad27:
        raise FileError(f"{name} marks only one of its latitude and longitude columns as NAD27.")
    return columns


def _preference(column: StationColumn) -> tuple[bool, int, bool]:
    return column.nad27, column.rank, column.factor != 1


def _recognized(header: Sequence[str]) -> list[StationColumn]:
    columns = (_column(index, heading) for index, heading in enumerate(header))
    return [column for column in columns if column is not None]


def _column(index: int, heading: str) -> StationColumn | None:
    words = header_words(heading.upper().replace("NAD ", "NAD") if "NAD " in heading.upper() else heading)
    if words == ["mhz"]:
        words = ["frequency"]
    for qualifiers in ((), *_QUALIFIERS.values()):
        field, rank = _FIELDS.get("".join(word for word in words if word not in qualifiers), ("", 0))
        if field and qualifiers in ((), _QUALIFIERS.get(field)):
            extra = [word for word in words if word in qualifiers]
            units = _UNITS.get(field, {})
            return StationColumn(
                index,
                heading,
                field,
                rank,
                factor=next((units[word] for word in extra if word in units), 1.0),
                polarization=next((word[0] for word in extra if word in _POLARIZATIONS), ""),
                nad27="nad27" in extra,
                west=field == "lon" and bool({"w", "west"} & set(extra)),
            )
    return None
