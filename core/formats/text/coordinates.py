"""Latitudes and longitudes in the forms that are typed, pasted and printed."""

from __future__ import annotations

import re

from ...errors import InputError
from .numerals import quoted, tidy

_HEMISPHERES = {"latitude": "NS", "longitude": "EW"}
_LIMITS_DEG = {"latitude": 90, "longitude": 180}
_EXAMPLES = {"latitude": "37.06 or 37-03-36.0 N", "longitude": "-120.85 or 120-51-00.0 W"}
_LONGEST = 120
_SUBSTITUTIONS = tuple(
    (re.compile(pattern), replacement)
    for pattern, replacement in (
        (r"\b(LATITUDE|LONGITUDE|LAT|LONG|LON|LNG)\b\.?\s*[:=]?", " "),
        (r"(N)ORTH|(S)OUTH|(E)AST|(W)EST", r"\1\2\3\4"),
        (r"(?<=[NS])L\b|(?<=[EW])L\b", ""),
        (r"(\d) ?D ?(\d+) ?M ?([\d.,]+) ?S", r"\1 \2 \3 "),
        (r"DEG(REES?)?|MIN(UTES?)?|SEC(ONDS?)?|(?<=\d)D|[°*'\"′’‘”“`:()\[\]]", " "),
        (r"(?<![\d.])(\d+)-(?=\d)", r"\1 "),
        (r"(?<=\d)-(?=[NSEW])", " "),
        (r"([-+]) +(?=\d)", r"\1"),
    )
)
_TOKEN = re.compile(r"[-+]?(?:\d+\.?\d*|\.\d+)|\S")
_ANGLE = re.compile(
    r"(?:(?P<before>[NSEW]) )?(?P<sign>[-+]?)(?P<digits>(?:\d+ ){0,2}(?:\d+\.?\d*|\.\d+))(?: (?P<after>[NSEW]))?"
)
_PACKED = re.compile(r"(\d{2,3})(\d\d)(\d\d(?:\.\d*)?)")
_DECIMAL_COMMA = re.compile(r"(?<=\d),(?=\d)")
_SEPARATORS = (",", ";", "/")


def parse_angle(text: str, axis: str) -> float:
    """A "latitude" or "longitude" in degrees. A longitude with minutes and no sign or letter is west."""
    return _angle(_tokens(_DECIMAL_COMMA.sub(".", text)), axis, text)


def parse_pair(text: str) -> tuple[float, float]:
    """Latitude then longitude, or either way round where letters tell which is which."""
    readings: set[tuple[float, float]] = set()
    faults = []
    for spelling in dict.fromkeys((text, text if "." in text else _DECIMAL_COMMA.sub(".", text))):
        for first, second in _halves(_tokens(spelling)):
            if {"E", "W"} & set(first) and {"N", "S"} & set(second):
                first, second = second, first
            try:
                readings.add((_angle(first, "latitude", ""), _angle(second, "longitude", "")))
            except InputError as error:
                faults.append(error)
    if len(readings) == 1:
        return readings.pop()
    if faults and not readings:
        raise faults[0]
    problem = "can be read in two ways" if readings else "is not a latitude and longitude"
    raise InputError(f"{quoted(text)} {problem}. Write 37.06, -120.85 or 37-03-36 N 120-51-00 W.", "site")


def _tokens(text: str) -> list[str]:
    if len(text) > _LONGEST:
        return []
    text = tidy(re.sub("[º˚´]", " ", text)).upper()
    for pattern, replacement in _SUBSTITUTIONS:
        text = pattern.sub(replacement, text)
    return _TOKEN.findall(text)


def _halves(tokens: list[str]) -> list[tuple[list[str], list[str]]]:
    """The ways to cut the tokens into two angles."""
    while tokens and tokens[-1] in _SEPARATORS:
        tokens = tokens[:-1]
    marks = [index for index, token in enumerate(tokens) if token in _SEPARATORS]
    cuts = [(tokens[:at], tokens[at + 1 :]) for at in marks]
    cuts = cuts or [(tokens[:at], tokens[at:]) for at in range(1, len(tokens))]
    cuts = [cut for cut in cuts if all(_ANGLE.fullmatch(" ".join(half)) for half in cut)]
    # Both halves are written alike, unless a separator, a sign or a letter leaves only one cut.
    alike = [cut for cut in cuts if _shape(cut[0]) == _shape(cut[1])]
    if alike or (len(cuts) == 1 and (marks or not all(token[0].isdigit() for token in tokens))):
        return alike or cuts
    return [cut for cut in cuts if all(sum(token.isalpha() for token in half) == 1 for half in cut)]


def _shape(tokens: list[str]) -> list[bool]:
    return [token.isalpha() for token in tokens]


def _angle(tokens: list[str], axis: str, text: str) -> float:
    shown = quoted(text or " ".join(tokens))
    match = _ANGLE.fullmatch(" ".join(tokens))
    if match is None or (match["before"] and match["after"]):
        raise InputError(f"{shown} is not a {axis}. Write {_EXAMPLES[axis]}.", "site")
    letter, sign, packed = (
        match["before"] or match["after"],
        match["sign"],
        _PACKED.fullmatch(match["digits"]),
    )
    parts = [float(part) for part in (packed.groups() if packed and letter else match["digits"].split())]
    if letter and letter not in _HEMISPHERES[axis]:
        raise InputError(f"A {axis} is {' or '.join(_HEMISPHERES[axis])}, and {shown} is {letter}.", "site")
    if sign == "-" and letter in ("N", "E"):
        raise InputError(f"{shown} has both a minus sign and {letter}: keep one.", "site")
    if any(part >= 60 for part in parts[1:]):
        raise InputError(f"Minutes and seconds must be under 60 in {shown}.", "site")
    degrees = (
        parts[0] if len(parts) == 1 else round(sum(part / 60**place for place, part in enumerate(parts)), 12)
    )
    if degrees > _LIMITS_DEG[axis]:
        hint = " Latitude comes first." if axis == "latitude" and degrees <= 180 else ""
        raise InputError(f"{shown} is not a {axis}: it is over {_LIMITS_DEG[axis]}°.{hint}", "site")
    west_by_custom = axis == "longitude" and len(parts) > 1 and not letter and not sign
    return -degrees if sign == "-" or letter in ("S", "W") or west_by_custom else degrees
