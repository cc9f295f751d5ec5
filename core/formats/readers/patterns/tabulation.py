"""A pattern as a table of angles and values, saved or pasted, in any of the usual layouts."""

from __future__ import annotations

import re
from collections.abc import Sequence
from contextlib import suppress
from itertools import dropwhile, zip_longest
from typing import NamedTuple

from ....errors import FileError, InputError
from ....pattern import Pattern
from ...text.delimited import header_words, split_rows
from ...text.numerals import decimal_mark, parse_number, quoted, tidy
from ...text.xlsx import Row
from .notes import is_plain, refuse_other_bearings, refuse_other_peak, scale_with_notes
from .values import LineError, Point, Scale, relative_fields, scale_of, scaled_pattern

OWN_HEADER = ["azimuth_deg", "relative_field"]
_UNIT = r"°(?: ?T)?|deg|db[dikwm]?|%|k?w"
_NUMBER = re.compile(
    r"(?P<digits>[-+]?(?:\d{1,20}[.,]?\d{0,30}|[.,]\d{1,30}|\d{1,3}(?:,\d{3}\.|\.\d{3},)\d{1,9})"
    rf"(?:e(?:-\d{{1,3}}|\+?\d{{1,2}}))?) ?(?P<unit>{_UNIT})?",
    re.IGNORECASE,
)
_SPLAT_COMMENT = re.compile(r"^([\d. \t]{1,40}); [A-Za-z][^;\n]*$", re.MULTILINE)
_MORE_AZIMUTHS = re.compile(
    r"\W*(additional|add'?l|extra|special)\W+(azimuth|bearing|radial)s?[:\s]*", re.IGNORECASE
)
_MISTYPED_NUMBER = re.compile(r"[-+.,\dOoIl]{1,6}|[-+]?\d\S*")
_AZIMUTH_NAMES = {"azimuth", "az", "azi", "azim", "bearing", "angle", "radial", "depression"}
_AZIMUTH_WORDS = {*_AZIMUTH_NAMES, "deg", "degree", "degrees"}
_POLARIZATION_WORDS = {"h", "v", "hpol", "vpol", "pol", "horizontal", "vertical", "horiz", "vert"}
_EVEN_COUNTS = (36, 72, 360)
# Radio Mobile's files hold 360 azimuths, and then the vertical plane.
_RADIO_MOBILE_COUNTS = (540, 541, 720)
# Two columns for one pattern may differ by their rounding. This is a share of the peak power.
_SAME_POWER = 0.15
_SAME_FIELD = 0.011


class WrittenPoint(NamedTuple):
    """An angle and its value as they are written, with their line."""

    line: int
    angle: str
    value: str


class Tabulation(NamedTuple):
    """A table taken apart: its headings joined into one row, its rows of numbers, and all its other rows."""

    header: list[str]
    body: list[Row]
    notes: list[Row]


def is_number(cell: str) -> bool:
    """Whether a cell is a number, with or without a unit."""
    return _NUMBER.fullmatch(tidy(cell)) is not None


def table_cells(text: str) -> list[Row]:
    """Rows split by whichever separator leaves the most rows of numbers."""
    text = _SPLAT_COMMENT.sub(r"\1", text)
    lines = [(at, line.strip()) for at, line in enumerate(text.split("\n"), 1) if line.strip()]
    aligned = [(at, re.split(r"\s{2,}", line)) for at, line in lines]
    spaced = [(at, re.sub(rf"(?i)(?<=\d) (?=({_UNIT})(?!\w))", "", line).split()) for at, line in lines]
    readings = []
    for separator in ("\t", ";", "|", ","):
        with suppress(FileError):  # a quotation mark that only this separator trips on
            readings.append(list(split_rows(text, separator, "")) if separator in text else [])
    best = max([*readings, aligned, spaced], key=_count_pairs)
    return best if _count_pairs(best) else spaced


def pattern_from_cells(rows: list[Row]) -> Pattern:
    """The horizontal pattern in rows of cells."""
    table = tabulation(rows)
    header_line = table.body[0][0] - 1
    words = [
        *table.notes,
        *((header_line, [heading]) for heading in table.header),
        *((line, aside) for line, cells in table.body if (aside := list(dropwhile(_is_bare, cells)))),
    ]
    refuse_other_bearings(words)
    if table.header and re.match(r"(?i)elev|depression", table.header[0]):
        raise LineError(
            header_line, f"{quoted(table.header[0])} heads an elevation pattern: give one by azimuth."
        )
    pattern = _horizontal_pattern(table)
    refuse_other_peak(pattern, words)
    return pattern


def _horizontal_pattern(table: Tabulation) -> Pattern:
    if all(len(_filled(cells)) == 1 for _, cells in table.body):
        return scaled_pattern(*_evenly_spaced(table))
    rotation_deg = 0.0
    if not table.header and len(_filled(table.body[0][1])) == 1:  # SPLAT! puts a clockwise rotation first
        rotation_deg, table = _rotation(table.body), table._replace(body=table.body[1:])
    pattern = scaled_pattern(*table_points(table), may_be_weak=table.header == OWN_HEADER)
    turned_deg = [(azimuth_deg + rotation_deg) % 360 for azimuth_deg in pattern.azimuths_deg]
    return Pattern.from_points(zip(turned_deg, pattern.relative_fields))


def tabulation(rows: list[Row]) -> Tabulation:
    """Tells the headings and the notes from the numbers."""
    comments = [row for row in rows if row[1][0].startswith(("#", "//")) and not _is_header(row[1])]
    skipped = {line for line, _ in comments}
    rows = _upright(_without_subtitles([row for row in rows if row[0] not in skipped]))
    numbered = [at for at, (_, cells) in enumerate(rows) if _starts_data(cells)]
    first = next((at for at in numbered if not _is_title(rows[at][1])), None)
    if first is None:
        raise InputError("No pattern was found. Give two columns: an angle, and relative field or dB.")
    end = numbered[-1] + 1
    header, headings, titles = _headings(rows[:first])
    body = [row for row in rows[first:end] if _filled(row[1]) not in headings]
    return Tabulation(header, body, [*comments, *titles, *rows[end:]])


def table_points(table: Tabulation) -> tuple[list[Point], Scale | None]:
    """The angles with their values, and the values' scale if anything names it."""
    header, body = table.header, table.body
    is_lined_up = len(_filled(header)) > 2 and all(len(cells) == len(header) for _, cells in body)
    if header and (is_lined_up or any(len(_filled(cells)) > 2 for _, cells in body)):
        entries, heading = _from_headed_columns(header, body)
    else:
        # Headings split at blanks do not line up with their columns, but two columns need no lining up.
        named = _filled(header)
        is_flipped = len(named) == 2 and not _is_azimuth(named[0]) and _is_azimuth(named[1])
        entries = _side_by_side(
            [(line, _filled(cells)[::-1] if is_flipped else _filled(cells)) for line, cells in body]
        )
        heading = " ".join(cell for cell in named if _names_a_scale(cell) or not _is_azimuth(cell))
    return _points(entries, heading, table.notes)


def _points(
    entries: Sequence[WrittenPoint], heading: str, notes: Sequence[Row]
) -> tuple[list[Point], Scale | None]:
    matches = [_match(entry.line, entry.value) for entry in entries]
    units = [(match["unit"] or "").lower() for match in matches]
    named = set(units) - {""}
    if len(named) > 1 and named != {"w", "kw"}:
        raise InputError(f"The values are in more than one unit ({', '.join(sorted(named))}): use one.")
    if named & {"%", "w", "kw"} and "" in units:
        line = entries[units.index("")].line
        raise LineError(line, "the value has no unit, though others have: give all or none.")
    digits = [match["digits"] for match in matches]
    scale = scale_of(" ".join([heading, *named]))
    scale = scale_with_notes(scale, notes, has_negatives=any(text.startswith("-") for text in digits))
    # Field is known by its range, but any numbers at all would pass for power.
    in_parentheses = " ".join(re.findall(r"[(\[]([^)\]]*)", heading))
    if scale in (None, Scale.POWER) and not is_plain(in_parentheses):
        raise InputError(
            f'The unit in {quoted(heading)} is not known: use "relative field", "dB" or "ERP kW".'
        )
    values = _powers(digits) if scale is Scale.POWER else list(map(_decimal, digits))
    return [
        Point(entry.line, _number(entry.line, entry.angle), value * 1000 if unit == "kw" else value)
        for entry, value, unit in zip(entries, values, units)
    ], scale


def _powers(digits: Sequence[str]) -> list[float]:
    """Only watts reach a thousand, so only here can 3,000 be either. The wrong reading spreads the values widely."""
    mark = decimal_mark(digits)
    readings = [[parse_number(text, each) for text in digits] for each in ([mark] if mark else ".,")]
    spreads = [max(values) / min(filter(None, values), default=1) for values in readings]
    if min(spreads) * 1.001 < max(spreads) < min(spreads) * 10:
        raise InputError(
            "The values could have grouped thousands or three decimals: write them without grouping."
        )
    return readings[spreads.index(min(spreads))]


def _headings(titles: list[Row]) -> tuple[list[str], list[list[str]], list[Row]]:
    """The header, joined from up to three rows; those rows' cells, which a later page may repeat; and the rest."""
    last = next((at for at in reversed(range(len(titles))) if _is_header(titles[at][1])), None)
    if last is None:
        return [], [], titles
    first = last
    while first > max(last - 2, 0) and _tops(titles[first - 1][1], titles[first][1]):
        first -= 1
    while last + 1 < len(titles) and is_plain(" ".join(titles[last + 1][1])):
        last += 1
    rows = [cells for _, cells in titles[first : last + 1]]
    header = [" ".join(_filled(list(column))) for column in zip_longest(*rows, fillvalue="")]
    return header, [_filled(cells) for cells in rows], [*titles[:first], *titles[last + 1 :]]


def _tops(upper: list[str], lower: list[str]) -> bool:
    """Whether a row is the upper half of the headings in the row below it."""
    if len(upper) < 2 or any(map(is_number, upper)):
        return False
    lacks_names = not _AZIMUTH_NAMES & set(header_words(" ".join(lower)))
    return not upper[0] or (lacks_names and _is_azimuth(" ".join(upper)) and _is_header(upper))


def _from_headed_columns(header: list[str], body: list[Row]) -> tuple[list[WrittenPoint], str]:
    """The entries of the best column of values, in each block of a table that may have several side by side."""
    rows = [(line, cells + [""] * (len(header) - len(cells))) for line, cells in body]
    filled = [at for at, heading in enumerate(header) if any(cells[at] for _, cells in rows)]
    starts = [at for at in filled if _is_azimuth(header[at])]
    starts = starts or [at for at in filled if "elevation" in header_words(header[at])]
    scales = {at: scale_of(header[at]) for at in filled if at not in starts and header[at]}
    best = next((scale for scale in Scale if scale in scales.values()), None)
    columns = [at for at, scale in scales.items() if scale is best]
    if len(starts) == 1 and best is Scale.FIELD:
        columns = columns[:1]  # the others must agree with it
    is_split_at_blanks = len(header) > max(len(cells) for _, cells in body) and " " not in "".join(header)
    is_too_wide = any(any(cells[len(header) :]) for _, cells in rows)
    is_out_of_line = is_too_wide or is_split_at_blanks or any(scale_of(header[at]) for at in starts)
    if not starts or len(columns) != len(starts) or is_out_of_line:
        raise InputError(
            f"The columns {quoted(', '.join(header))} do not tell which values to use: keep two."
        )
    if len(starts) == 1:
        _refuse_rivals(header, rows, starts[0], columns[0])
    entries = [
        WrittenPoint(line, cells[angle_at], cells[value_at])
        for line, cells in rows
        for angle_at, value_at in zip(starts, columns)
        if cells[angle_at] or cells[value_at] or angle_at == starts[0]
    ]
    return entries, header[columns[0]]


def _refuse_rivals(header: list[str], rows: list[Row], angle_at: int, value_at: int) -> None:
    """Another column may give the same pattern in another unit, or something else, but not another pattern."""

    def fields(at: int) -> list[float]:
        entries = [WrittenPoint(line, cells[angle_at], cells[at]) for line, cells in rows]
        return [point.value for point in relative_fields(*_points(entries, header[at], ()))]

    for at, heading in enumerate(header):
        if at in (angle_at, value_at):
            continue
        if _turns_the_table(heading, [(cells[angle_at], cells[at]) for _, cells in rows]):
            raise InputError(f"The table may or may not include its {quoted(heading)}: remove that column.")
        try:
            own, other = fields(value_at), fields(at)
        except InputError:
            continue
        if _is_another_pattern(own, other, heading):
            raise InputError(
                f"The columns {quoted(header[value_at])} and {quoted(heading)} give different patterns: keep one."
            )


def _turns_the_table(heading: str, angles_and_cells: list[tuple[str, str]]) -> bool:
    """Whether a column gives a rotation, or the same azimuths after one."""
    if set(header_words(heading)) & {"rotation", "rot", "orientation", "offset", "skew"}:
        return any(re.search("[1-9]", cell) for _, cell in angles_and_cells)
    if not all(is_number(angle) and is_number(cell) for angle, cell in angles_and_cells):
        return False
    turns_deg = {round(_number(0, cell) - _number(0, angle), 3) % 360 for angle, cell in angles_and_cells}
    return len(turns_deg) == 1 and turns_deg != {0}


def _is_another_pattern(own: list[float], other: list[float], heading: str) -> bool:
    scale, is_polarized = scale_of(heading), bool(set(header_words(heading)) & _POLARIZATION_WORDS)
    if min(other) == max(other) and not is_polarized:  # such as the greatest ERP, on every row
        return False
    slack = {None: _SAME_FIELD, Scale.FIELD: _SAME_FIELD, Scale.DB: _SAME_POWER}.get(scale)
    if slack and any(b > a + slack for a, b in zip(own, other)):
        return True
    own_peak, other_peak = max(own) or 1, max(other) or 1
    differs = any(abs((a / own_peak) ** 2 - (b / other_peak) ** 2) > _SAME_POWER for a, b in zip(own, other))
    return differs and (is_polarized or scale is not None)


def _side_by_side(rows: list[Row]) -> list[WrittenPoint]:
    """Pairs across each row, as printed tabulations have them."""
    entries = []
    for line, cells in rows:
        if len(cells) % 2:
            advice = " More columns need headings." if len(cells) > 2 else ""
            raise LineError(line, f"{quoted(' '.join(cells))} is not an angle and a value.{advice}")
        entries += [WrittenPoint(line, angle, value) for angle, value in zip(cells[::2], cells[1::2])]
    angles = [_number(entry.line, entry.angle) for entry in entries]
    if len(entries) > len(rows) and (len(set(angles)) < len(angles) or any(a % 1 or a < 0 for a in angles)):
        raise InputError(
            "The table has more than two columns and no headings: keep the angles and one value."
        )
    return entries


def _evenly_spaced(table: Tabulation) -> tuple[list[Point], Scale | None]:
    """One column of values, from north."""
    is_radio_mobile = len(table.body) in _RADIO_MOBILE_COUNTS and not table.header
    body = table.body[:360] if is_radio_mobile else table.body
    if len(body) not in _EVEN_COUNTS:
        raise InputError(
            f"{len(body)} values have no azimuths. One column must hold 36, 72 or 360, from north."
        )
    entries = [
        WrittenPoint(line, str(at * 360 / len(body)), _filled(cells)[0])
        for at, (line, cells) in enumerate(body)
    ]
    points, scale = _points(entries, " ".join(table.header), table.notes)
    if all(point.value == point.angle_deg for point in points):
        raise InputError("There are only azimuths: give the relative field or dB beside each.")
    if is_radio_mobile and any(point.value > 0 for point in points):
        raise InputError(
            f"{len(table.body)} values have no azimuths, and are not the dB of a Radio Mobile file."
        )
    is_all_zero = len(body) == 360 and not any(point.value for point in points)
    return points, scale or (Scale.DB if is_all_zero else None)


def _rotation(body: list[Row]) -> float:
    line, cells = body[0]
    rotation_deg = _number(line, _filled(cells)[0])
    if len(cells) > 1 and len(body) < 360:
        raise LineError(line, "a cell is empty.")
    if rotation_deg == len(body) - 1 and rotation_deg % 360:
        raise LineError(line, f"{rotation_deg:g} could be a rotation or the number of rows: remove it.")
    return rotation_deg


def _without_subtitles(rows: list[Row]) -> list[Row]:
    """Drops the words "Additional azimuths" of the FCC's forms, and keeps any numbers that follow them."""
    kept = []
    for line, cells in rows:
        text = " ".join(_filled(cells))
        subtitle = _MORE_AZIMUTHS.match(text)
        if subtitle is None:
            kept.append((line, cells))
        elif re.search(r"\d", text):
            kept.append((line, re.split(r"[\s=]+", text[subtitle.end() :])))
    return kept


def _upright(rows: list[Row]) -> list[Row]:
    """A table pasted as a row of azimuths above a row of values, turned into columns."""
    wide = [row for row in rows if sum(map(is_number, row[1])) > 1]
    if len(wide) != 2:
        return rows
    (first_line, angles), (line, values) = ((line, _filled(cells)) for line, cells in wide)
    numbers = [_number(first_line, cell) for cell in angles if is_number(cell)]
    if len(angles) != len(values) or len(angles) < 4 or numbers != sorted(numbers):
        return rows
    above, below = [row for row in rows if row[0] < first_line], [row for row in rows if row[0] > line]
    return [*above, *((line, list(pair)) for pair in zip(angles, values)), *below]


def _count_pairs(rows: list[Row]) -> int:
    """A long row may begin with its heading."""
    starts = (cells[1:3] if len(cells) > 8 else cells[:2] for cells in (_filled(row) for _, row in rows))
    return sum(len(start) == 2 and all(map(is_number, start)) for start in starts)


def _is_bare(cell: str) -> bool:
    return not cell or is_number(cell)


def _is_azimuth(heading: str) -> bool:
    return bool(_AZIMUTH_WORDS & set(header_words(heading)))


def _is_header(cells: list[str]) -> bool:
    """A line such as "ERP, 3 kW" is a note."""
    if len(_filled(cells)) < 2 or any(map(is_number, cells)):
        return False
    return any(_is_azimuth(cell) or _names_a_scale(cell) for cell in cells)


def _names_a_scale(cell: str) -> bool:
    try:
        return scale_of(cell) is not None
    except InputError:
        return True


def _is_title(cells: list[str]) -> bool:
    """Words that start with a number, such as "4 bay antenna"."""
    filled = _filled(cells)
    return len(filled) > 2 and not any(map(is_number, filled[1:3]))


def _starts_data(cells: list[str]) -> bool:
    """A slip in the first or last azimuth must not turn its row into a title or a footnote."""
    first, *rest = _filled(cells)
    return is_number(first) or bool(_MISTYPED_NUMBER.fullmatch(first) and rest and is_number(rest[0]))


def _filled(cells: list[str]) -> list[str]:
    return [cell for cell in cells if cell]


def _match(line: int, cell: str) -> re.Match[str]:
    match = _NUMBER.fullmatch(tidy(cell))
    if match is None:
        raise LineError(line, f"{quoted(cell)} is not a number." if cell else "a cell is empty.")
    return match


def _number(line: int, cell: str) -> float:
    return _decimal(_match(line, cell)["digits"])


def _decimal(digits: str) -> float:
    """For a number under a thousand, in which a comma can only be the decimal mark."""
    return parse_number(digits, "," if "," in digits else ".")
