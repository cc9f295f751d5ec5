"""The words around a pattern's numbers: titles, headings and footnotes that change what the numbers mean."""

from __future__ import annotations

import re
from collections.abc import Sequence

from ....pattern import Pattern
from ...text.delimited import header_words
from ...text.numerals import quoted
from ...text.xlsx import Row
from .values import UNIT_WORDS, LineError, Scale, scale_of

_TURN = (
    r"rotat\w*|\brot\b|orient\w*|offset|skew\w*|\bturn(?:ed)?\b|\baim\w*|point(?:s|ed|ing) |boresight"
    r"|facing|\bboom\b|antenna direction|(?:mounted|installed) (?:at|to\w*)|\b(?:add|subtract)\b"
    r"|\b(?:0|zero) ?(?:°|deg\w*)? ?(?:=|is\b)"
)
_ANGLE = r"(?<![\w.])N?(\d{1,3}(?:[.,]\d+)?)(?!\.?\d| ?(?:kw|w|m|km|ft|feet|meters|bay|db|mhz)\b)"
# Every point of the compass but north, which is no turn.
COMPASS_POINT = r"(?:[NS]?[NSEW]?[EW]|S|(?:north|south)?[- ]?(?:east|west)|south)"
_ROTATIONS = [
    re.compile(pattern, re.IGNORECASE)
    for pattern in (
        rf"(?:{_TURN})(?:(?!none|\bno\b)\D){{0,40}}{_ANGLE}",
        rf"{_ANGLE} ?(?:°|deg\w*)\D{{0,20}}(?:{_TURN})",
        rf"^\W*(?:\w+ )?(?<!mum )(?<!null )(?<!peak )(?<!min )(?<!max )(?:azimuth|bearing|heading|direction)\b"
        rf"\D{{0,12}}{_ANGLE}\D{{0,20}}$",
        rf"(?:{_TURN})[\s:=]*(?:to(?:wards?)? )?(?:the |due )?\b({COMPASS_POINT})\b(?!/)",
    )
]
_PEAK_BEARING = re.compile(
    rf"(?:(?:main|major) (?:lobe|beam)\D{{0,12}}|(?:peak|max\w*) (?:at|toward)\D{{0,3}}){_ANGLE}",
    re.IGNORECASE,
)
_NEAR_PEAK = 0.95
_OTHER_ANGLES = re.compile(
    r"(counter|anti)[- ]?clockwise|\bccw\b|\bmagnetic\b(?! (decl|var))|\bfrom (the )?(east|south|west)\b|\bradians\b"
    r"|\(mag\.?\)|° ?M\b|\brel(ative|\.)? (az|bearing|angle)|\bunrotated"
    r"|\b0 ?(°|deg\w*) is the (boom|boresight|main)|(before|prior to) rotation"
    r"|\b(az\w*|angles?|bearings?)\b.{0,8}\b(rel\w*\.? to|from|off) (the )?(boom|boresight|main|antenna|tower)",
    re.IGNORECASE,
)
_PLAIN_WORDS = {
    *UNIT_WORDS,
    *("all", "value", "values", "are", "is", "in", "of", "the", "to", "as", "unit", "units", "note", "given"),
    *("true", "max", "maximum", "peak", "pattern", "data", "scale", "linear", "deg", "degrees"),
    *("h", "v", "pol", "hpol", "vpol", "horizontal", "vertical", "e", "p"),
}
# A title such as "Horizontal ERP pattern" stands over tables of relative field too, so it states no unit.
_CAPTION_WORDS = {"erp", "pattern", "data", "max", "maximum", "horizontal", "vertical", "h", "v", "pol"}
_POWER_PHRASE = re.compile(
    r"squared|\bin (k?w|watts|kilowatts)\b|(?<!high.)(?<!low.)(?<!full.)\b(erp|power)\b(?!\D{0,12}\d)|^tabulated erp",
    re.IGNORECASE,
)


def refuse_other_bearings(notes: Sequence[Row]) -> None:
    """Refuses words which say that the azimuths are not, or may not be, clockwise from true north."""
    for line, cells in notes:
        text = " ".join(cells)[:500]
        if other := _OTHER_ANGLES.search(text):
            raise LineError(
                line, f"it says {quoted(other[0])}, but azimuths must be degrees clockwise from true north."
            )
        if rotation := rotation_in(text):
            raise LineError(
                line,
                f"the table may or may not include this rotation of {rotation}. Remove the line, "
                "and set the rotation separately if it still applies.",
            )


def rotation_in(text: str) -> str:
    """The turn that a note speaks of, such as "120°" or "SW", or "" if it speaks of none."""
    match = next(filter(None, (pattern.search(text) for pattern in _ROTATIONS)), None)
    if match is None or not match[1][0].isdigit():
        return match[1] if match else ""
    return f"{match[1]}°" if float(match[1].replace(",", ".")) % 360 else ""


def peak_bearing_in(text: str) -> float | None:
    """Where a note says that the main lobe points."""
    match = _PEAK_BEARING.search(text)
    return float(match[1].replace(",", ".")) if match else None


def refuse_other_peak(pattern: Pattern, notes: Sequence[Row]) -> None:
    """A main lobe that is not where a note puts it shows that the table is still to be rotated."""
    for line, cells in notes:
        bearing_deg = peak_bearing_in(" ".join(cells)[:500])
        if bearing_deg and pattern.field_at(bearing_deg) < _NEAR_PEAK * max(pattern.relative_fields):
            raise LineError(
                line,
                f"it puts the main lobe at {bearing_deg:g}°, but the table does not. Remove the line, "
                "and set the rotation separately if it applies.",
            )


def is_plain(text: str) -> bool:
    """Whether words do nothing but name a unit, as "Values in dB" and "(ratio)" do."""
    return set(header_words(text)) <= _PLAIN_WORDS


def scale_with_notes(scale: Scale | None, notes: Sequence[Row], has_negatives: bool) -> Scale | None:
    """The headings' scale, or else the one that a note states. Field and power look alike, so no doubt is let by."""
    is_open = not (scale or has_negatives or any("field" in " ".join(cells).lower() for _, cells in notes))
    for line, cells in notes:
        text = " ".join(cells)[:500]
        # "ERP: 3 kW" is a figure, not a unit, and so is no plain statement.
        stated = scale_of(text) if is_plain(text) else None
        if set(header_words(text)) <= _CAPTION_WORDS:
            stated = None
        is_power = stated is Scale.POWER or (stated is None and is_open and _POWER_PHRASE.search(text))
        if is_power and (scale in (Scale.FIELD, Scale.PERCENT) or stated is None):
            raise LineError(
                line,
                f"{quoted(text)} leaves it open whether the values are field or power. "
                'Remove the line, and head the column "relative field" or "relative power".',
            )
        # "Relative field" is also the title of tables in dB, so it is left for the values to confirm.
        if scale in (None, Scale.BARE_GAIN) and stated is not Scale.FIELD:
            scale = stated or scale
    return scale
