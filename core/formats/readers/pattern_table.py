"""A pattern as a table of azimuths and values, saved or pasted."""

from __future__ import annotations

import enum
import re
from typing import NamedTuple

from ...errors import FileError, InputError
from ...pattern import Pattern
from ..text.delimited import header_words, split_rows
from ..text.numerals import quoted, tidy
from ..text.xlsx import Row

_NUMBER = re.compile(
    r"([-+]?(?:\d{1,20}[.,]?\d{0,30}|[.,]\d{1,30})(?:e(?:-\d{1,3}|\+?\d{1,2}))?) ?(°|deg|db|%)?", re.I
)
_ROTATION = re.compile(r"\brotat\w*\W{1,4}(?:by )?(\d+(?:[.,]\d+)?)", re.IGNORECASE)
_SPLAT_COMMENT = re.compile(r"^([\d. \t]{1,40}); [A-Za-z][^;\n]*$", re.MULTILINE)
_MISTYPED_NUMBER = re.compile(r"[-+.,\dOoIl]{1,6}|[-+]?\d\S*")
_AZIMUTH_WORDS = {"azimuth", "az", "azi", "azim", "bearing", "angle", "deg", "degree", "degrees", "radial"}
_EVEN_COUNTS = (36, 72, 360)


class Scale(enum.Enum):
    """What a column's values are, with the words that say so. A table's first kind here is the one read."""

    FIELD = ("field", "fv", "rf", "voltage", "emax")
    PERCENT = ("%", "percent")
    ATTENUATION = ("attenuation", "atten", "loss", "suppression", "down")
    DB = ("db", "decibel", "decibels")
    GAIN = ("dbd", "dbi", "dbk")
    POWER = ("power", "erp", "kw", "watts")


class Point(NamedTuple):
    """One row of a pattern: its line in the file, its azimuth, and its value in the table's own unit."""

    line: int
    azimuth_deg: float
    value: float


def is_number(cell: str) -> bool:
    """Whether a cell is a number, with or without a unit."""
    return _NUMBER.fullmatch(tidy(cell)) is not None


def table_cells(text: str) -> list[Row]:
    """Rows split by whichever separator leaves the most rows of numbers."""
    text = _SPLAT_COMMENT.sub(r"\1", text)
    lines = list(enumerate(text.split("\n"), 1))
    aligned = [(at, re.split(r"\s{2,}", line.strip())) for at, line in lines if line.strip()]
    spaced = [(at, re.sub(r"(?i)(?<=\d) (?=db\b|deg\b|[%°])", "", line).split()) for at, line in lines]
    readings = []
    for separator in ("\t", ";", "|", ","):
        try:
            readings.append(list(split_rows(text, separator, "")) if separator in text else [])
        except FileError:
            continue  # a quotation mark that only this separator trips on
    readings += [aligned, [row for row in spaced if row[1]]]
    best = max(
        readings, key=lambda rows: sum(_is_data(cells) and len(_filled(cells)) > 1 for _, cells in rows)
    )
    return best if any(_is_data(cells) and len(_filled(cells)) > 1 for _, cells in best) else readings[-1]


def pattern_from_cells(rows: list[Row]) -> Pattern:
    """The pattern in rows of cells, whichever way they are laid out."""
    rows = _upright([row for row in rows if not row[1][0].startswith(("#", "//")) or _is_header(row[1])])
    first = next((at for at, (_, cells) in enumerate(rows) if _starts_data(cells)), None)
    while first is not None and first < len(rows) and _is_title(rows[first][1]):
        first += 1
    if first is None or first == len(rows):
        raise InputError("No pattern was found. Give two columns: azimuth, and relative field or dB.")
    titles, body = rows[:first], rows[first:]
    body = body[: 1 + max(at for at, (_, cells) in enumerate(body) if _starts_data(cells))]
    _refuse_rotation_note(rows)
    header = next((cells for _, cells in reversed(titles) if _is_header(cells)), [])
    if all(len(_filled(cells)) == 1 for _, cells in body):
        return scaled_pattern(_evenly_spaced(body), _scale(" ".join(titles[-1][1] if titles else [])))
    rotation_deg = 0.0
    if not header and len(_filled(body[0][1])) == 1:  # SPLAT! puts a clockwise rotation on the first line
        rotation_deg, body = _rotation(body), body[1:]
    points, scale = _points(header, body)
    if not header or scale is None:
        units = {tidy(cell)[-1].lower() for _, cells in body for cell in _filled(cells)}
        scale = scale or (Scale.PERCENT if "%" in units else Scale.DB if "b" in units else None)
    if header != ["azimuth_deg", "relative_field"] or len(points) > 12:
        _refuse_cut_table(points)
    if rotation_deg:
        _check_azimuths(points)
        points = [point._replace(azimuth_deg=(point.azimuth_deg + rotation_deg) % 360) for point in points]
    return scaled_pattern(points, scale)


def scaled_pattern(points: list[Point], scale: Scale | None) -> Pattern:
    """With no scale given, values from 0 to 1 are relative field, and values of 0 and below are dB."""
    _check_azimuths(points)
    values = [point.value for point in points] or [0.0]
    low, high = min(values), max(values)
    if scale is None:
        scale = Scale.DB if low < 0 and high <= 0 else Scale.FIELD
        odd = next((point for point in points if not 0 <= point.value <= 1), None)
        if scale is Scale.FIELD and odd:
            raise InputError(
                f"line {odd.line}: {odd.value:g} is not a relative field from 0 to 1. If the values are something "
                'else, head their column "dB", "attenuation dB", "percent" or "ERP kW".'
            )
    if scale is Scale.DB and low >= 0 and high > 0:
        raise InputError(
            'No dB value is negative, so they could be gain or loss: head the column "attenuation dB" or "dBd".'
        )
    if scale is Scale.ATTENUATION and high <= 0:
        scale = Scale.DB
    fields: dict[float, tuple[int, float]] = {}
    for line, azimuth_deg, value in points:
        field = _relative_field(value, scale, high)
        if not 0 <= field <= 1:
            raise InputError(
                f"line {line}: {value:g} at {azimuth_deg:g}° is not a relative field from 0 to 1."
            )
        other_line, other = fields.setdefault(azimuth_deg % 360, (line, field))
        if other != field:
            raise InputError(f"line {line}: azimuth {azimuth_deg:g}° has another value on line {other_line}.")
    return Pattern.from_points((azimuth_deg, field) for azimuth_deg, (_, field) in fields.items())


def _relative_field(value: float, scale: Scale, highest: float) -> float:
    if scale is Scale.FIELD:
        return value
    if scale is Scale.PERCENT:
        return round(value / 100, 12)
    if scale is Scale.POWER:
        return float((value / highest) ** 0.5) if value > 0 else value
    peak_db = highest if scale is Scale.GAIN else max(highest, 0)
    level_db = -value if scale is Scale.ATTENUATION else value - peak_db
    return float(10 ** (min(level_db, 1) / 20))


def _rotation(body: list[Row]) -> float:
    line, cells = body[0]
    rotation_deg = _number(line, _filled(cells)[0])
    if len(cells) > 1 and len(body) < 360:
        raise InputError(f"line {line}: a cell is empty.")
    if rotation_deg == len(body) - 1 and rotation_deg % 360:
        raise InputError(
            f"line {line}: {rotation_deg:g} could be a rotation or the number of rows: remove it."
        )
    return rotation_deg


def _points(header: list[str], body: list[Row]) -> tuple[list[Point], Scale | None]:
    widths = {len(_filled(cells)) for _, cells in body}
    if max(widths) <= 2 or not header:
        # Headings split at blanks do not line up with their columns, but two columns need no lining up.
        flipped = (
            len(_filled(header)) == 2 and not _is_azimuth(_filled(header)[0]) and _is_azimuth(header[-1])
        )
        rows = [(line, _filled(cells)[:: -1 if flipped else 1]) for line, cells in body]
        return _side_by_side(rows), _scale(" ".join(header))
    starts = [at for at, heading in enumerate(header) if _is_azimuth(heading)]
    scales = [None if at in starts else _scale(heading) for at, heading in enumerate(header)]
    scale = next((kind for kind in Scale if kind in scales), None)
    columns = [at for at, kind in enumerate(scales) if kind is scale and at not in starts and header[at]]
    if len(columns) != len(starts) or max(widths) > len(header) or _split_heading(header, body):
        raise InputError(
            f"The columns {quoted(', '.join(header))} do not tell which values to use: keep two."
        )
    points = []
    for line, cells in body:
        padded = cells + [""] * len(header)
        for block, (at, value_at) in enumerate(zip(starts, columns)):
            if padded[at] or padded[value_at] or not block:
                points.append(Point(line, _number(line, padded[at]), _number(line, padded[value_at])))
    return points, scale


def _split_heading(header: list[str], body: list[Row]) -> bool:
    return len(header) > max(len(cells) for _, cells in body) and all(
        " " not in heading for heading in header
    )


def _side_by_side(rows: list[Row]) -> list[Point]:
    """Pairs across each row, as printed tabulations have them."""
    points = []
    for line, cells in rows:
        if len(cells) % 2:
            advice = " More columns need headings." if len(cells) > 2 else ""
            raise InputError(f"line {line}: {quoted(' '.join(cells))} is not an azimuth and a value.{advice}")
        numbers = [_number(line, cell) for cell in cells]
        points += [Point(line, *pair) for pair in zip(numbers[::2], numbers[1::2])]
    azimuths = [point.azimuth_deg for point in points]
    if len(points) > len(rows) and (
        len(set(azimuths)) < len(points) or any(a % 1 or a < 0 for a in azimuths)
    ):
        raise InputError(
            "The table has more than two columns and no headings: keep the azimuths and one value."
        )
    return points


def _evenly_spaced(body: list[Row]) -> list[Point]:
    if len(body) not in _EVEN_COUNTS:
        raise InputError(
            f"{len(body)} values have no azimuths. One column must hold 36, 72 or 360, from north."
        )
    points = [
        Point(line, at * 360 / len(body), _number(line, _filled(cells)[0]))
        for at, (line, cells) in enumerate(body)
    ]
    if all(point.value == point.azimuth_deg for point in points):
        raise InputError("There are only azimuths: give the relative field or dB beside each.")
    return points


def _upright(rows: list[Row]) -> list[Row]:
    """A table pasted as a row of azimuths above a row of values, turned into columns."""
    wide = [(line, _filled(cells)) for line, cells in rows if sum(map(is_number, cells)) > 1]
    if len(wide) != 2 or len(wide[0][1]) != len(wide[1][1]) or len(wide[0][1]) < 4:
        return rows
    azimuths = [_number(0, cell) for cell in wide[0][1] if is_number(cell)]
    if azimuths != sorted(azimuths):
        return rows
    return [(wide[1][0], list(pair)) for pair in zip(wide[0][1], wide[1][1])]


def _check_azimuths(points: list[Point]) -> None:
    for line, azimuth_deg, _ in points:
        if not -360 <= azimuth_deg <= 360:
            raise InputError(f"line {line}: azimuth {azimuth_deg:g} is not between -360 and 360 degrees.")


def _refuse_cut_table(points: list[Point]) -> None:
    """Even steps that stop well short of north again mean lost rows, which interpolation would hide."""
    azimuths = sorted({point.azimuth_deg for point in points})
    steps = [after - before for before, after in zip(azimuths, azimuths[1:])]
    if len(steps) > 3 and 360 - (azimuths[-1] - azimuths[0]) > max(45, 3 * max(steps)):
        raise InputError(
            f"The azimuths run only from {azimuths[0]:g}° to {azimuths[-1]:g}°: give the whole circle."
        )


def _refuse_rotation_note(rows: list[Row]) -> None:
    for line, cells in rows:
        note = _ROTATION.search(" ".join(cells))
        if note and _number(line, note[1]) % 360:
            raise InputError(
                f"line {line}: the table may or may not include this rotation of {note[1]}°. Remove the line, "
                "and set the rotation separately if it still applies."
            )


def _scale(heading: str) -> Scale | None:
    words = set(header_words(heading))
    order = (Scale.ATTENUATION, Scale.GAIN, Scale.DB, Scale.PERCENT, Scale.FIELD, Scale.POWER)
    found = [scale for scale in order if words & set(scale.value)]
    if found[:2] == [Scale.PERCENT, Scale.POWER]:
        return Scale.POWER
    return found[0] if found else None


def _is_azimuth(heading: str) -> bool:
    return bool(_AZIMUTH_WORDS & set(header_words(heading)))


def _is_header(cells: list[str]) -> bool:
    return len(_filled(cells)) > 1 and any(_is_azimuth(cell) or _scale(cell) for cell in cells)


def _is_title(cells: list[str]) -> bool:
    """Words that start with a number, such as "4 bay antenna", or any other line of words."""
    filled = _filled(cells)
    return not _starts_data(cells) or (len(filled) > 2 and not any(map(is_number, filled[1:3])))


def _starts_data(cells: list[str]) -> bool:
    """A slip in the first or last azimuth must not turn its row into a title or a footnote."""
    first, *rest = _filled(cells)
    return is_number(first) or bool(_MISTYPED_NUMBER.fullmatch(first) and rest and is_number(rest[0]))


def _is_data(cells: list[str]) -> bool:
    return all(map(is_number, _filled(cells)[:2]))


def _filled(cells: list[str]) -> list[str]:
    return [cell for cell in cells if cell]


def _number(line: int, cell: str) -> float:
    """No value in a pattern reaches a thousand, so a comma is always a decimal mark."""
    match = _NUMBER.fullmatch(tidy(cell))
    if match is None:
        raise InputError(
            f"line {line}: {quoted(cell)} is not a number." if cell else f"line {line}: a cell is empty."
        )
    return float(match[1].replace(",", "."))
