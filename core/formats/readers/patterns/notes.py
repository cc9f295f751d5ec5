"""The words around a pattern's numbers: titles, headings and footnotes that change what the numbers mean."""

from __future__ import annotations

import re
from collections.abc import Sequence

from ...text.delimited import header_words
from ...text.numerals import quoted
from ...text.xlsx import Row
from .values import UNIT_WORDS, LineError, Scale, scale_of

_TURN = (
    r"rotat\w*|\brot\b|orient\w*|offset|skew\w*|\bturn\w*|\baim\w*|point(?:ed|ing)|boresight|facing"
    r"|antenna direction|(?:mounted|installed) (?:at|to\w*)|\b(?:add|subtract)\b|\b0 ?(?:°|deg\w*) ?(?:=|is\b)"
)
_ANGLE = r"(?<![\w.])N?(\d{1,3}(?:[.,]\d+)?)(?![\d.]| ?(?:kw|w|m|km|ft|feet|meters|bay|db|mhz)\b)"
_ROTATIONS = [
    re.compile(pattern, re.IGNORECASE)
    for pattern in (
        rf"(?:{_TURN})(?:(?!none|\bno\b)\D){{0,40}}{_ANGLE}",
        rf"{_ANGLE} ?(?:°|deg\w*)\D{{0,20}}(?:{_TURN})",
        rf"^\W*(?:(?:antenna|pattern|mount\w*) )?(?:azimuth|bearing|heading)\D{{0,12}}{_ANGLE}\D{{0,20}}$",
    )
]
_OTHER_ANGLES = re.compile(
    r"(counter|anti)[- ]?clockwise|\bccw\b|\bmagnetic\b(?! (decl|var))|\bfrom (the )?(east|south|west)\b|\bradians\b"
    r"|\(mag\.?\)|° ?M\b|\brelative (azimuth|bearing|angle)",
    re.IGNORECASE,
)
_PLAIN_WORDS = {
    *UNIT_WORDS,
    *("all", "value", "values", "are", "is", "in", "of", "the", "to", "as", "unit", "units", "note", "given"),
    *("true", "max", "maximum", "peak", "pattern", "data", "scale", "linear", "deg", "degrees"),
    *("h", "v", "pol", "hpol", "vpol", "horizontal", "vertical", "e", "p"),
}
# A title such as "Horizontal ERP pattern" stands over tables of relative field too.
_CAPTION_WORDS = {"erp", "pattern", "data", "max", "maximum", "horizontal", "vertical", "h", "v", "pol"}
_POWER_PHRASE = re.compile(
    r"(relative|normali[sz]ed) power|power (ratio|pattern|gain|values)|squared|\bin (k?w|watts|kilowatts)\b"
    r"|\berp ?/ ?(max )?erp|\berp \(?k?w\b(?!\W*\d)",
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
        match = next(filter(None, (pattern.search(text) for pattern in _ROTATIONS)), None)
        if match and float(match[1].replace(",", ".")) % 360:
            raise LineError(
                line,
                f"the table may or may not include this rotation of {match[1]}°. Remove the line, "
                "and set the rotation separately if it still applies.",
            )


def is_plain(text: str) -> bool:
    """Whether words do nothing but name a unit, as "Values in dB" and "(ratio)" do."""
    return set(header_words(text)) <= _PLAIN_WORDS


def scale_with_notes(scale: Scale | None, notes: Sequence[Row]) -> Scale | None:
    """The headings' scale, or else the one that a note states. Field and power look alike, so no doubt is let by."""
    for line, cells in notes:
        text = " ".join(cells)[:500]
        # "ERP: 3 kW" is a figure, not a unit, and so is no plain statement.
        stated = scale_of(text) if is_plain(text) else None
        is_power = stated is Scale.POWER or (stated is None and _POWER_PHRASE.search(text) and not scale)
        is_caption = stated is Scale.POWER and set(header_words(text)) <= _CAPTION_WORDS
        if is_caption:
            continue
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
