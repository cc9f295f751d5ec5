"""Which column of a station table holds what.

A column is known by its heading, by the column to its left, or by its cells. `checks` judges the rest.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, replace
from functools import cache, cached_property, partial

from ....errors import FileError
from ...text.numerals import quoted
from ...text.typed import HEIGHT_UNITS, POWER_UNITS
from ...text.xlsx import Row
from . import codes
from .headings import AXES, HEIGHTS, MEASURES, UNITS, HeadingWords, heading_words, read_heading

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
    "country": r"US|USA|UNITED STATES|MX|M[EÉ]X.*|CANAD.*",
    "service": r"F[XLBSA]|LPFM|.*TRANSLATOR|.*BOOSTER|AUX.*|ALLOTMENT|LPTV",
    "status": r"LIC|LICENSED|CP|APP|STA|CONSTRUCTION PERMIT",
    "da": r"DA|DIRECTIONAL",
}
# A heading of these words alone is about the record itself.
_OF_A_RECORD = {
    *("service", "serv", "svc", "status", "type", "kind", "category", "code", "auth", "authorization"),
    *("station", "facility", "fac", "record", "license", "lic", "cp", "current", "fm", "fcc", "lms", "asd"),
}
_HEMISPHERES = {"lat": {"N", "S", "NORTH", "SOUTH"}, "lon": {"E", "W", "EAST", "WEST"}}
_SAME_UNIT = {**POWER_UNITS, **HEIGHT_UNITS}
_STARTS_AS_NUMBER = re.compile(r"(?!\d+([-/])\d+\1\d{4}|\d{4}-\d\d-)[NSEWHV]?\s*[-+−]?[.,]?\d")
_DECIMAL_DEGREES = re.compile(r"[-+]?\d\d?[.,]\d+")
_PATTERN_AZIMUTH = re.compile(
    r"(?:az|azimuth|deg|fv|rf|field)?[ _]?(\d{1,3})(?:\.0)? ?(?:°|deg)?", re.IGNORECASE
)
_LEAST_PATTERN_COLUMNS = 8
_MOST_SPELLINGS = 100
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

    @cached_property
    def unit(self) -> str:
        """The unit that its heading names, or ""."""
        return min(self.words.intersection(UNITS.get(self.field, ())), default="")

    @cached_property
    def datums(self) -> frozenset[str]:
        """The datums that its heading names."""
        return self.words & {"nad27", "nad83", "wgs84"}

    @cached_property
    def variety(self) -> frozenset[str]:
        """Which of a field's several values it holds: horizontal, vertical, or the greatest of a tilted beam."""
        return self.words & {"h", "v", "max"}


@dataclass(frozen=True)
class TableLayout:
    """The columns of one table: those `used`, the best first; those of a pattern, by azimuth; and the rest.

    `cells` gives the distinct values in a column.
    """

    header: Sequence[str]
    used: Sequence[StationColumn]
    pattern: dict[int, float]
    unused: Sequence[int]
    cells: Callable[[int], Collection[str]]

    def of(self, field: str, part: str = VALUE) -> list[StationColumn]:
        """The columns that play this part for a field, the best first."""
        return [column for column in self.used if (column.field, column.part) == (field, part)]

    def leaves_open(self, subject: str) -> bool:
        """Whether the columns leave a subject of `notes.Remark` for a note to settle."""
        if subject in UNITS:
            return any(not column.unit for column in self.of(subject))
        if subject in ("radiation", "reference"):
            return True
        lat = self.of("lat")[0]
        if subject == "position":
            return not self.parts_of(lat) and any(map(_DECIMAL_DEGREES.fullmatch, self.cells(lat.index)))
        if subject == "vertical":
            return not any("v" in column.variety for column in self.of("erp"))
        if subject == "rotation" and not (self.pattern or self.of("pattern_file")):
            return False
        return not (self.of(subject) or (subject == "datum" and lat.datums))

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
    """Finds the part that each column plays. Raises `FileError` for two columns that play the same."""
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
        if column is not None and not (column.is_vague and is_datum_of_a_group(heading, header)):
            found.append(column)
    used = _chosen(found, name)
    unused = sorted(set(range(len(header))) - {column.index for column in used} - set(pattern))
    return TableLayout(header, used, pattern, unused, cells)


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
    # After a height that is not marked horizontal, a mere "Vertical" could as well be the ERP's.
    is_adrift = meaning.words == {"deg"} or (
        meaning.words == {"v"} and left is not None and left.field in HEIGHTS and not left.variety
    )
    if beside and meaning.only_qualifies(beside) and not is_adrift and are_numbers(cells()):
        return _with_part(replace(column, field=beside, rank=_RANK_OF_A_GUESS), cells, left)
    if meaning.only_qualifies("erp") and meaning.words.intersection(POWER_UNITS) and are_numbers(cells()):
        return replace(column, field="erp", rank=_RANK_OF_A_GUESS, is_vague=True)
    field = _field_by_cells(meaning, cells())
    return (
        replace(column, field=field, rank=_RANK_OF_A_GUESS + meaning.rank, is_vague=True) if field else None
    )


def is_datum_of_a_group(heading: str, header: Sequence[str]) -> bool:
    """Whether a datum belongs to a set of columns about something else, like survey_date, survey_by, survey_datum."""
    if read_heading(heading).field != "datum":
        return False
    first = heading_words(heading)[:1]
    group = [read_heading(text) for text in header if heading_words(text)[:1] == first]
    is_of_the_site = read_heading(" ".join([*first, "lat"])).is_name
    return len(group) > 2 and not is_of_the_site and not any(each.field in AXES for each in group)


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
    if len(cells) > _MOST_SPELLINGS and meaning.field != "da":
        return ""
    spellings = set(map(codes.spelling, cells))
    is_about_antennas = meaning.is_name or meaning.words & {"da", "directional", "hemisphere", "pattern"}
    antennas = (word in codes.ANTENNAS or re.search(rf"\b({_TELLING['da']})\b", word) for word in spellings)
    if meaning.field == "da" and is_about_antennas and any(antennas):
        return "da"
    # FL is also Florida, and a translator or an STA may be something that the station has. Taken for what it is,
    # each would cost it its protection.
    is_own = bool(meaning.words) and meaning.words <= _OF_A_RECORD
    is_trusted = {
        "service": is_own or "FM" in spellings,
        "status": is_own or "STA" not in spellings or not spellings.isdisjoint(("LIC", "LICENSED")),
    }
    named = meaning.field
    if (
        named in ("service", "status", "class")
        and is_trusted.get(named, True)
        and spellings <= _CODES[named].keys()
    ):
        return named
    for field, telling in _TELLING.items():
        known = spellings & _CODES[field].keys()
        is_telling = len(known) * 2 >= len(spellings) and any(re.fullmatch(telling, word) for word in known)
        if is_telling and is_trusted.get(field, True):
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


def are_numbers(cells: Collection[str]) -> bool:
    """Whether most of a column's cells start as numbers do."""
    return 2 * sum(_STARTS_AS_NUMBER.match(cell) is not None for cell in cells) >= len(cells)
