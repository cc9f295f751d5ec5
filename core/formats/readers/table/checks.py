"""Refuses a station table whose columns could be misread.

An unused column is harmless unless its heading or its place says that it could change a station's numbers, and its
cells look the part. Then it stops the reading, since it is not clear how to use it.
"""

from __future__ import annotations

import re
from collections.abc import Collection
from contextlib import suppress

from ....errors import FileError, InputError
from ...text.numerals import quoted
from ...text.typed import POWER_UNITS, parse_channel
from ..patterns.notes import COMPASS_POINT
from .columns import (
    MINUTES,
    SECONDS,
    UNIT,
    TableLayout,
    are_numbers,
    column_label,
    is_datum_of_a_group,
    same_unit,
)
from .headings import AXES, HEIGHTS, MEASURES, HeadingWords, heading_words, read_heading

_REQUIRED = {
    "call": ("call",),
    "channel": ("channel", "frequency"),
    "lat": ("lat",),
    "lon": ("lon",),
    "erp_kw": ("erp",),
    "rcamsl_m or haat_m": ("rcamsl", "haat"),
}
# Headings over a column of yes and no, by what a yes would change.
_FLAGS = {
    "service": "translator booster lpfm auxiliary allotment",
    "country": "canada canadian mexico mexican foreign",
    "status": "cp permit application pending",
    "units": "feet ft watts imperial metric db dbk",
    "da": "omni nd nondirectional",
    "direction of rotation": "ccw counterclockwise anticlockwise",
}
_FLAG_FILLERS = {"is", "in", "fm", "height", "power", "erp"}
_YES, _NO = ("Y", "YES", "X", "T", "TRUE", "1"), ("N", "NO", "F", "FALSE", "0")
# Under these it is a no that changes something.
_USUAL_FLAGS = {"metric", "omni", "nd", "nondirectional"}
# Numbers under one of these words may be a greater ERP, unless the heading also has one of the next.
_OF_POWER = {"v", "circular", "elliptical", "pol", "polarization", "polarisation", "power", *POWER_UNITS}
_NOT_RADIATED = {
    *("transmitter", "tx", "xmtr", "generator", "ac", "bill", "cost", "gain", "class", "rating", "rated"),
    *("datum", "beamwidth", "spacing", "aperture", "ft", "m", "deg", "loss", "reflected", "rank", "id"),
}
_OF_GAIN = {"gain", "dbd", "dbi", "multiplier", "efficiency"}
_OF_BEARINGS = {"bearing", "azimuth", "az", "azi", "hemisphere"}
_COMPASS_POINT = re.compile(rf"N|north|{COMPASS_POINT}", re.IGNORECASE)
_PLAIN_HEADINGS = {
    "service": "Service",
    "country": "Country",
    "status": "Status",
    "datum": "Datum",
    "position": "Lat Min",
    "rotation": "Rotation",
    "pattern": "DA",
    "ERP": "ERP V (kW)",
    "height": "HAAT V (m)",
}


def check_layout(layout: TableLayout, name: str) -> None:
    """Raises `FileError` for a column that is missing, or that could change what the others mean."""
    missing = [label for label, fields in _REQUIRED.items() if not any(map(layout.of, fields))]
    if len(missing) >= len(_REQUIRED) - 1:
        raise FileError(
            f"{name} is not station data. Give FM Query or TV Query text, the LMS database, or a table with "
            f"the columns {', '.join(_REQUIRED)}."
        )
    # A column that was not understood says more than the field that is missing because of it.
    _refuse_doubtful(layout, name)
    if missing:
        header = quoted(", ".join(layout.header))
        raise FileError(f"{name} has no column for {', nor for '.join(missing)}. Its header is {header}.")
    _refuse_stray_feet(layout, name)
    _check_position(layout, name)


def _refuse_stray_feet(layout: TableLayout, name: str) -> None:
    """One column of units, after a height that is not used, need not apply to those that are."""
    in_feet = [
        c
        for c in layout.used
        if c.part == UNIT and any(same_unit(u.lower(), "ft") for u in layout.cells(c.index))
    ]
    if len(in_feet) == 1 and in_feet[0].field not in HEIGHTS and in_feet[0].index - 1 in layout.unused:
        before = in_feet[0].index - 1
        is_open = any(not column.unit for field in HEIGHTS for column in layout.of(field))
        if is_open and layout.cells(before) and are_numbers(layout.cells(before)):
            raise FileError(
                f"{name}: the column {quoted(in_feet[0].heading)} may give the unit of every height, or only of "
                f'{column_label(layout.header, before)}. Put the unit in each heading, as in "HAAT (ft)".'
            )


def check_heights(layout: TableLayout, stated: Collection[str], name: str) -> None:
    """Refuses a height whose unit, or whose being the antenna's, is put in doubt by another height beside it.

    `stated` holds the fields whose unit a note gives.
    """
    heights = [column for field in HEIGHTS for column in layout.of(field)]
    above_ground = [
        layout.header[at]
        for at in layout.unused
        if re.search(r"(?i)agl|above ground|(tower|antenna) h(eigh)?t", layout.header[at])
        and layout.cells(at)
    ]
    of_antennas = [
        *(c.heading for c in heights),
        *(text for text in above_ground if "tower" not in text.lower()),
    ]
    in_feet = [text for text in of_antennas if {"ft", "feet"} & set(heading_words(text))]
    for column in heights:
        has_unit = column.unit or any(c.part == UNIT and c.field != "erp" for c in layout.used)
        is_bare = column.field not in stated and any(
            cell[-1].isdigit() for cell in layout.cells(column.index)
        )
        if in_feet and is_bare and not has_unit and not any(c.unit for c in layout.of(column.field)):
            raise FileError(
                f"{name}: {quoted(in_feet[0])} is in feet, and {quoted(column.heading)} names no unit. "
                'Put the unit in each heading, as in "HAAT (ft)".'
            )
    if above_ground and not layout.of("haat") and not re.search(r"(?i)rc|cor|ant|rad", heights[0].heading):
        raise FileError(
            f"{name}: beside {quoted(above_ground[0])}, {quoted(heights[0].heading)} could be the height of the "
            'ground. Head the antenna\'s height above sea level "RCAMSL".'
        )


def _refuse_doubtful(layout: TableLayout, name: str) -> None:
    for index in layout.unused:
        subject = _subject_in_doubt(layout, index)
        if subject:
            example = f', such as "{_PLAIN_HEADINGS[subject]}"' if subject in _PLAIN_HEADINGS else ""
            raise FileError(
                f"{name}: the column {column_label(layout.header, index)} could change each station's {subject}, "
                f"and it is not clear how. Give it a plain heading{example}, or remove it."
            )


def _is_spelled_out_too(layout: TableLayout, index: int) -> bool:
    """Whether a column is one of "degrees, minutes, seconds" in a table that has decimal coordinates as well."""
    run = [read_heading(text).words for text in layout.header[max(index - 2, 0) : index + 1]]
    lats = layout.cells(layout.of("lat")[0].index) if layout.of("lat") else ()
    is_decimal = 2 * sum(map(_is_whole, lats)) < len(lats)
    return is_decimal and {"deg"} in run and run[-1] in ({"deg"}, {"min"}, {"sec"})


def _subject_in_doubt(layout: TableLayout, index: int) -> str:
    """What an unused column could change, or "" if it is harmless."""
    meaning, cells = read_heading(layout.header[index]), layout.cells(index)
    if not cells or meaning.is_name or meaning.is_about_something_else or _is_spelled_out_too(layout, index):
        return ""
    if meaning.field == "datum" and not layout.of("datum"):
        return "" if is_datum_of_a_group(layout.header[index], layout.header) else "datum"
    if subject := _flagged(layout, meaning.words, cells):
        return subject
    if _may_be_rotation(layout, meaning, cells):
        return "rotation"
    if not are_numbers(cells):
        return ""
    if meaning.field in AXES:
        is_a_pair = "lat" in meaning.words and meaning.words & {"lon", "long"}
        return "" if is_a_pair else "position"
    if meaning.field == "channel":
        return "channel" if any(map(_is_channel, cells)) else ""
    if meaning.field in HEIGHTS or ("v" in meaning.words and meaning.words & {"height", "ht", "rc", "cor"}):
        return "height"
    if meaning.words in ({"h"}, {"v"}):
        return "ERP or height"
    if meaning.field == "erp" or (meaning.words & _OF_POWER and not meaning.words & _NOT_RADIATED):
        return "ERP"
    # Beside a gain, a mere "Power" may be the transmitter's.
    if meaning.words & _OF_GAIN and layout.of("erp") and layout.of("erp")[0].is_vague:
        return "ERP"
    if meaning.words & {"min", "sec"} and meaning.only_qualifies("lat"):
        return "position"
    left = next((column for column in layout.used if column.index == index - 1), None)
    follows_whole_degrees = (
        left is not None and left.field in AXES and all(map(_is_whole, layout.cells(left.index)))
    )
    if follows_whole_degrees and all(re.fullmatch(r"[0-5]?\d([.,]\d*)?['′]?", cell) for cell in cells):
        return "position"
    return "numbers" if not meaning.words and left is not None and left.field in MEASURES else ""


def _flagged(layout: TableLayout, words: frozenset[str], cells: Collection[str]) -> str:
    """What a column of yes and no would change."""
    unusual = _NO if words & _USUAL_FLAGS else _YES
    for subject, flags in _FLAGS.items():
        is_flag = words - _FLAG_FILLERS and words - _FLAG_FILLERS <= set(flags.split())
        if is_flag and not layout.of(subject) and any(cell.upper() in unusual for cell in cells):
            return "pattern" if subject == "da" else subject
    return ""


def _may_be_rotation(layout: TableLayout, meaning: HeadingWords, cells: Collection[str]) -> bool:
    if not (layout.pattern or layout.of("pattern_file")) or layout.of("rotation"):
        return False
    # A bearing that goes with a distance is that of the station from the site under study.
    has_distances = any(read_heading(text).words & {"distance", "dist"} for text in layout.header)
    if has_distances and not meaning.words & {"antenna", "ant", "pattern"} and meaning.words & _OF_BEARINGS:
        return False
    is_an_angle = meaning.field == "rotation" or meaning.words & {"hemisphere", "deg", "beam"}
    is_horizontal = not meaning.words & {"max", "min", "width", "beamwidth", "v"}  # a tilt is spelled max
    return bool(is_an_angle and is_horizontal) and (
        are_numbers(cells) or all(map(_COMPASS_POINT.fullmatch, cells))
    )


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


def _is_whole(cell: str) -> bool:
    return re.fullmatch(r"[-+]?\d+(\.0*)?°?", cell) is not None


def _is_channel(cell: str) -> bool:
    with suppress(InputError):
        return bool(parse_channel(cell))
    return False
