"""Which column of a station table holds what.

Each column is used, or is harmless, or stops the reading. It stops the reading when its heading or its place says that
it could change a station's numbers, its cells look the part, and yet it is not clear how.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Collection, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cache, partial

from ...errors import FileError, InputError
from ..text.numerals import quoted
from ..text.typed import HEIGHT_UNITS, POWER_UNITS, parse_channel
from ..text.xlsx import Row
from . import station_codes as codes
from .station_headings import AXES, HEIGHTS, MEASURES, UNITS, HeadingWords, read_heading

REQUIRED = {
    "call": ("call",),
    "channel": ("channel", "frequency"),
    "lat": ("lat",),
    "lon": ("lon",),
    "erp_kw": ("erp",),
    "rcamsl_m or haat_m": ("rcamsl", "haat"),
}
# The parts that a column can play for its field.
VALUE, MINUTES, SECONDS, HEMISPHERE, UNIT = "value", "minutes", "seconds", "hemisphere", "unit"
_CODES = {
    "datum": codes.DATUMS,
    "country": codes.COUNTRIES,
    "service": {**codes.SERVICES, **codes.TV_SERVICES},
    "status": codes.STATUSES,
    "da": codes.ANTENNAS,
    "class": codes.CLASSES,
}
# Spellings that tell a column's field whatever its heading. The others, such as CA, Y or PENDING, could be anything.
_TELLING = {
    "datum": r"(NAD|WGS|EPSG).*",
    "country": r"US|USA|UNITED STATES|MX|MEXIC.*|CANAD.*",
    "service": r"F[XLBSA]|LPFM|.*TRANSLATOR|.*BOOSTER|AUX.*|ALLOTMENT|LPTV",
    "status": r"LIC|LICENSED|CP|APP|STA|CONSTRUCTION PERMIT",
    "da": r"DA|DIRECTIONAL",
    "class": r"[BC][0-3]",
}
_HEMISPHERES = {"lat": {"N", "S", "NORTH", "SOUTH"}, "lon": {"E", "W", "EAST", "WEST"}}
_SAME_UNIT = {**POWER_UNITS, **HEIGHT_UNITS}
_STARTS_AS_NUMBER = re.compile(r"[NSEW]?\s*[-+−]?[.,]?\d")
_PATTERN_AZIMUTH = re.compile(
    r"(?:az|azimuth|deg|fv|rf|field)?[ _]?(\d{1,3})(?:\.0)? ?(?:°|deg)?", re.IGNORECASE
)
_LEAST_PATTERN_COLUMNS = 8
_RANK_OF_A_GUESS = 100

Cells = Callable[[], Collection[str]]


@dataclass(frozen=True)
class StationColumn:
    """A column that is used: its place, the field that it serves, and the `part` that it plays for that field.

    `words` are its heading's qualifiers. Of two columns for one value, the one of lower `rank` is preferred.
    A column of units that serves no one field has the field "" or, for both heights, "height".
    """

    index: int
    heading: str
    field: str
    part: str = VALUE
    words: frozenset[str] = frozenset()
    rank: int = 0
    is_vague: bool = False

    @property
    def unit(self) -> str:
        """The unit that its heading names, or ""."""
        return min(self.words.intersection(UNITS.get(self.field, ())), default="")

    @property
    def variety(self) -> frozenset[str]:
        """Which of a field's several values it holds: horizontal, vertical, or the greatest of a tilted beam."""
        return self.words & {"h", "v", "max"}


@dataclass(frozen=True)
class TableLayout:
    """The columns of one table: those `used`, the best first; those of a pattern, by azimuth; and the rest."""

    header: Sequence[str]
    used: Sequence[StationColumn]
    pattern: dict[int, float]
    unused: Sequence[int]

    def of(self, field: str, part: str = VALUE) -> list[StationColumn]:
        """The columns that play this part for a field, the best first."""
        return [column for column in self.used if (column.field, column.part) == (field, part)]

    def parts_of(self, degrees: StationColumn) -> list[StationColumn]:
        """The columns of minutes and seconds that go with a column of degrees."""
        wholes = self.of(degrees.field)
        return [
            column
            for column in (*self.of(degrees.field, MINUTES), *self.of(degrees.field, SECONDS))
            if degrees
            is min(wholes, key=lambda whole: (whole.index > column.index, abs(column.index - whole.index)))
        ]


def table_layout(header: Sequence[str], rows: Sequence[Row], name: str) -> TableLayout:
    """Judges every column. Raises `FileError` for one that is missing, doubled, or could change the meaning."""
    pattern = {
        at: float(match[1]) for at, text in enumerate(header) if (match := _PATTERN_AZIMUTH.fullmatch(text))
    }
    if len(pattern) < _LEAST_PATTERN_COLUMNS:
        pattern = {}
    cells = cache(partial(_distinct_cells, rows))
    found: list[StationColumn] = []
    for index, heading in enumerate(header):
        left = found[-1] if found and found[-1].index == index - 1 else None
        column = None if index in pattern else _column(index, heading, partial(cells, index), left)
        if column is not None:
            found.append(column)
    used = _chosen(found, name)
    unused = sorted(set(range(len(header))) - {column.index for column in used} - set(pattern))
    layout = TableLayout(header, used, pattern, unused)
    _require_fields(layout, name, partial(_refuse_doubtful, layout, cells, name))
    _refuse_stray_feet(layout, cells, name)
    _check_position(layout, name)
    return layout


def column_label(header: Sequence[str], index: int) -> str:
    """A column's heading for a message, or its place if it has none."""
    return quoted(header[index]) if header[index].strip() else f"number {index + 1} (no heading)"


def same_unit(one: str, other: str) -> bool:
    """Whether two words, such as ft and feet, name one unit."""
    return _SAME_UNIT.get(one, one) == _SAME_UNIT.get(other, other)


def _distinct_cells(rows: Sequence[Row], index: int) -> Collection[str]:
    distinct = {cells[index] for _, cells in rows if index < len(cells)}
    return [cell for cell in distinct if cell.upper() not in codes.ABSENT]


def _column(index: int, heading: str, cells: Cells, left: StationColumn | None) -> StationColumn | None:
    """What a column is by its heading, or else by the column to its left, or else by its cells."""
    meaning = read_heading(heading)
    column = StationColumn(
        index, heading, meaning.field, VALUE, meaning.words, meaning.rank, meaning.is_vague
    )
    if meaning.is_name and not (meaning.is_vague and meaning.field in ("da", "file_number")):
        return _with_part(column, cells, left)
    if meaning.is_about_something_else or not cells():
        return None
    beside = left.field if left is not None and left.field in MEASURES else ""
    for axis in AXES:
        is_near = (
            meaning.field == axis or meaning.only_qualifies(axis) or (beside == axis and not meaning.field)
        )
        # "Dir" may be any direction, or say that an antenna is directional, unless it is next to its angle.
        is_loose = (
            meaning.words == {"hemisphere"} and beside != axis and heading.strip().lower().startswith("dir")
        )
        if is_near and not is_loose and {cell.upper() for cell in cells()} <= _HEMISPHERES[axis]:
            return replace(column, field=axis, part=HEMISPHERE)
    if units := _unit_column(column, meaning, cells(), beside):
        return units
    if beside and meaning.only_qualifies(beside) and _are_numbers(cells()):
        return _with_part(replace(column, field=beside, rank=_RANK_OF_A_GUESS), cells, left)
    if meaning.only_qualifies("erp") and meaning.words.intersection(POWER_UNITS) and _are_numbers(cells()):
        return replace(column, field="erp", rank=_RANK_OF_A_GUESS, is_vague=True)
    field = _field_by_cells(meaning, cells())
    return (
        replace(column, field=field, rank=_RANK_OF_A_GUESS + meaning.rank, is_vague=True) if field else None
    )


def _with_part(column: StationColumn, cells: Cells, left: StationColumn | None) -> StationColumn:
    words = column.words
    if "unit" in words:
        return replace(column, part=UNIT)
    if column.field not in AXES:
        return column
    if "hemisphere" in words or (
        cells() and {cell.upper() for cell in cells()} <= _HEMISPHERES[column.field]
    ):
        return replace(column, part=HEMISPHERE)
    has_minutes = bool(words & {"min", "m"})
    if has_minutes and words & {"deg", "d", "dd", "ddd"}:
        return replace(column, words=words | {"dms"})
    if has_minutes:
        return replace(column, part=MINUTES)
    # S alone is south, unless it follows the minutes.
    if "sec" in words or (
        "s" in words and (column.field == "lon" or (left is not None and left.part == MINUTES))
    ):
        return replace(column, part=SECONDS)
    return column


def _unit_column(
    column: StationColumn, meaning: HeadingWords, cells: Collection[str], beside: str
) -> StationColumn | None:
    units = {cell.lower().rstrip(".") for cell in cells}
    if beside in UNITS and not meaning.field and units <= set(UNITS[beside]) and "unit" not in meaning.words:
        return replace(column, field=beside, part=UNIT)
    if "unit" not in meaning.words:
        return None
    if meaning.field in UNITS:
        return replace(column, part=UNIT)
    if meaning.words & {"height", "heights", "elevation", "elev", "length", "ht", "altitude"}:
        is_of_another = meaning.words & {"tower", "structure", "ground", "site", "agl", "line", "cable"}
        return None if is_of_another else replace(column, field="height", part=UNIT)
    if any(word.isalpha() for word in meaning.words - {"unit", "of", "measure", "system", "antenna"}):
        return None
    holds_units = units & {*UNITS["erp"], *HEIGHT_UNITS, "imperial", "metric", "english"}
    return replace(column, field="", part=UNIT) if holds_units or beside in UNITS else None


def _field_by_cells(meaning: HeadingWords, cells: Collection[str]) -> str:
    """The field of a column of codes or file names whose heading alone does not settle it."""
    endings = (".pat", ".az", ".msi", ".ant", *((".csv", ".txt", ".xlsx") if meaning.field == "da" else ()))
    if any(cell.lower().endswith(endings) for cell in cells):
        return "pattern_file"
    if meaning.field in ("country", "file_number") or (meaning.field == "datum" and "datum" in meaning.words):
        return meaning.field
    spellings = set(map(codes.spelling, cells))
    is_about_antennas = meaning.is_name or meaning.words & {"da", "directional", "hemisphere", "pattern"}
    if meaning.field == "da" and is_about_antennas:
        if any(word in codes.ANTENNAS or re.search(rf"\b({_TELLING['da']})\b", word) for word in spellings):
            return "da"
    elif meaning.field in ("service", "status", "class") and spellings <= _CODES[meaning.field].keys():
        return meaning.field
    for field, telling in _TELLING.items():
        known = spellings & _CODES[field].keys()
        if len(known) * 2 >= len(spellings) and any(re.fullmatch(telling, word) for word in known):
            return field
    return ""


def _chosen(found: Sequence[StationColumn], name: str) -> list[StationColumn]:
    """Every column of a measure, since each is checked against the others, and the best of each other field."""
    chosen: list[StationColumn] = []
    for column in sorted(found, key=_preference):
        units = column.words.intersection(UNITS.get(column.field, ()))
        if column.part == VALUE and not all(same_unit(unit, column.unit) for unit in units):
            raise FileError(f"{name}: the heading {quoted(column.heading)} names two units. Keep one.")
        rivals = [
            c for c in chosen if (c.field, c.part, c.variety) == (column.field, column.part, column.variety)
        ]
        twin = next((c for c in rivals if (c.rank, c.words) == (column.rank, column.words)), None)
        if twin is not None and column.part == VALUE and not column.is_vague:
            raise FileError(
                f"{name} has two columns for one value, {quoted(twin.heading)} and {quoted(column.heading)}: "
                "remove or rename one."
            )
        if not rivals or column.part == UNIT or (column.field in MEASURES and not column.is_vague):
            chosen.append(column)
    return chosen


def _preference(column: StationColumn) -> tuple[bool, bool, int, bool]:
    return column.is_vague, "nad27" in column.words, column.rank, _SAME_UNIT.get(column.unit, 1) != 1


def _require_fields(layout: TableLayout, name: str, refuse_doubtful: Callable[[], None]) -> None:
    missing = [label for label, fields in REQUIRED.items() if not any(map(layout.of, fields))]
    if len(missing) >= len(REQUIRED) - 1:
        raise FileError(
            f"{name} is not station data. Give FM Query or TV Query text, the LMS database, or a table with "
            f"the columns {', '.join(REQUIRED)}."
        )
    # A column that was not understood says more than the field that is missing because of it.
    refuse_doubtful()
    if missing:
        header = quoted(", ".join(layout.header))
        raise FileError(f"{name} has no column for {', nor for '.join(missing)}. Its header is {header}.")


def _refuse_stray_feet(layout: TableLayout, cells: Callable[[int], Collection[str]], name: str) -> None:
    """One column of units, after a height that is not used, need not apply to those that are."""
    in_feet = [
        c for c in layout.used if c.part == UNIT and any(same_unit(u.lower(), "ft") for u in cells(c.index))
    ]
    if len(in_feet) == 1 and in_feet[0].field not in HEIGHTS and in_feet[0].index - 1 in layout.unused:
        before = in_feet[0].index - 1
        is_open = any(not column.unit for field in HEIGHTS for column in layout.of(field))
        if is_open and cells(before) and _are_numbers(cells(before)):
            raise FileError(
                f"{name}: the column {quoted(in_feet[0].heading)} may give the unit of every height, or only of "
                f'{column_label(layout.header, before)}. Put the unit in each heading, as in "HAAT (ft)".'
            )


def _refuse_doubtful(layout: TableLayout, cells: Callable[[int], Collection[str]], name: str) -> None:
    for index in layout.unused:
        left = next((column for column in layout.used if column.index == index - 1), None)
        whole_left = left is not None and left.field in AXES and all(map(_is_whole, cells(left.index)))
        subject = _subject_in_doubt(
            layout, read_heading(layout.header[index]), cells(index), left, whole_left
        )
        if subject:
            raise FileError(
                f"{name}: the column {column_label(layout.header, index)} could change each station's {subject}, "
                'and it is not clear how. Give it a plain heading, such as "ERP V (kW)" or "Lat Min", or remove it.'
            )


def _subject_in_doubt(
    layout: TableLayout,
    meaning: HeadingWords,
    cells: Collection[str],
    left: StationColumn | None,
    follows_whole_degrees: bool,
) -> str:
    """What an unused column could change, or "" if it is harmless."""
    if not cells or meaning.is_name or meaning.is_about_something_else:
        return ""
    if meaning.field == "datum" and not layout.of("datum"):
        return "datum"
    if not _are_numbers(cells):
        return ""
    if meaning.field in AXES:
        is_a_pair = "lat" in meaning.words and meaning.words & {"lon", "long"}
        return "" if is_a_pair else "position"
    if meaning.field == "channel":
        return "channel" if any(map(_is_channel, cells)) else ""
    if meaning.field == "rotation":
        has_distances = any(read_heading(text).words & {"distance", "dist"} for text in layout.header)
        is_open = (layout.pattern or layout.of("pattern_file")) and not layout.of("rotation")
        return (
            "rotation" if is_open and not (has_distances and meaning.words & {"bearing", "azimuth"}) else ""
        )
    if meaning.field == "erp" or (
        meaning.words & {"h", "v"} and meaning.words & {"pol", "power", *POWER_UNITS}
    ):
        return "ERP"
    if meaning.field in HEIGHTS:
        return "height"
    if meaning.words & {"h", "v"} and meaning.only_qualifies("erp"):
        return "ERP or height"
    if meaning.words & {"min", "sec"} and meaning.only_qualifies("lat"):
        return "position"
    if follows_whole_degrees and all(re.fullmatch(r"[0-5]?\d([.,]\d*)?['′]?", cell) for cell in cells):
        return "position"
    return "numbers" if not meaning.words and left is not None and left.field in MEASURES else ""


def _check_position(layout: TableLayout, name: str) -> None:
    lat, lon = layout.of("lat")[0], layout.of("lon")[0]
    if ("nad27" in lat.words) != ("nad27" in lon.words):
        raise FileError(f"{name} marks only one of its latitude and longitude columns as NAD27.")
    lat_parts, lon_parts = ([part.part for part in layout.parts_of(column)] for column in (lat, lon))
    if lat_parts != lon_parts or lat_parts not in ([], [MINUTES], [MINUTES, SECONDS]):
        headings = ", ".join(
            quoted(part.heading) for column in (lat, lon) for part in layout.parts_of(column)
        )
        raise FileError(
            f"{name}: the minutes and seconds ({headings}) do not pair up for latitude and longitude."
        )


def _are_numbers(cells: Collection[str]) -> bool:
    return 2 * sum(_STARTS_AS_NUMBER.match(cell) is not None for cell in cells) >= len(cells)


def _is_whole(cell: str) -> bool:
    return re.fullmatch(r"[-+]?\d+(\.0*)?°?", cell) is not None


def _is_channel(cell: str) -> bool:
    with suppress(InputError):
        return bool(parse_channel(cell))
    return False
