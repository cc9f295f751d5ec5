"""What the engineer types. A bad value raises `InputError` with its field."""

from __future__ import annotations

import re
from collections.abc import Mapping

from ...base.channels import FIRST_CHANNEL, LAST_CHANNEL, frequency_mhz
from ...base.units import FOOT_M
from ...errors import InputError
from ...geography.nadcon import nad27_to_nad83
from .coordinates import parse_angle, parse_pair
from .numerals import parse_quantity, quoted, tidy

HEIGHT_UNITS = {
    **dict.fromkeys(("m", "meter", "meters", "metre", "metres"), 1.0),
    **dict.fromkeys(("ft", "feet", "foot", "'", "′", "’"), FOOT_M),
}
POWER_UNITS = {
    **dict.fromkeys(("kw", "kilowatt", "kilowatts"), 1.0),
    **dict.fromkeys(("w", "watt", "watts"), 0.001),
}
_POLARIZATIONS = {"circular": (1.0, 1.0), "horizontal": (1.0, 0.0), "vertical": (0.0, 1.0)}
_DATUM = re.compile(r"\(?\s*\b(NAD|WGS)[ _-]?(?:19)?(\d\d)\b\s*\)?", re.IGNORECASE)
_CHANNEL = re.compile(r"(?:CH(?:ANNEL)?\.? ?)?(\d{1,3}(?:[.,]\d*)?) ?(MHZ)?(?: ?FM)?")
_CHANNEL_WITH_MORE = re.compile(r"(?:CH(?:ANNEL)?\.? ?)?([23]\d\d) ?(?:[A-D][0-3]?|\(([^()]*)\))")


def parse_coordinates(text: str, datum: str = "NAD83") -> tuple[float, float]:
    """NAD83 latitude and longitude. A datum named in the text takes the place of `datum`."""
    if not text.strip():
        raise InputError("Give a latitude and longitude.", "site")
    named = _DATUM.search(text[:200])
    lat, lon = parse_pair(text.replace(named[0], " ") if named else text)
    if is_nad27(named[0] if named else datum):
        lats, lons = nad27_to_nad83(lat, lon)
        return float(lats), float(lons)
    return lat, lon


def is_nad27(datum: str) -> bool:
    """Whether a datum's name is NAD27. One that is not NAD27, NAD83 or WGS84 is refused."""
    match = _DATUM.fullmatch(datum.strip())
    name = f"{match[1].upper()}{match[2]}" if match else ""
    if name not in ("NAD27", "NAD83", "WGS84"):
        raise InputError(f"The datum {quoted(datum)} is not NAD83, NAD27 or WGS84.", "site")
    return name == "NAD27"


def parse_latitude(text: str) -> float:
    """Degrees north, from decimal degrees or degrees, minutes and seconds."""
    return parse_angle(text, "latitude")


def parse_longitude(text: str) -> float:
    """Degrees east. Degrees and minutes with no sign or letter are west."""
    return parse_angle(text, "longitude")


def format_coordinates(lat: float, lon: float) -> str:
    """As on FCC forms, to a tenth of a second: 37-03-36.0 N, 120-51-00.0 W."""
    return f"{_sexagesimal(lat)} {'S' if lat < 0 else 'N'}, {_sexagesimal(lon)} {'W' if lon < 0 else 'E'}"


def parse_height_m(text: str) -> float:
    """A height in meters. A bare number is meters."""
    return _quantity(text, HEIGHT_UNITS, "height", "Give a height such as 100 m or 328 ft.")


def parse_erp_kw(text: str) -> float:
    """A power in kilowatts. A bare number is kilowatts."""
    return _quantity(text, POWER_UNITS, "erp", "Give an ERP such as 6 kW or 250 W.")


def parse_polarization(text: str) -> tuple[float, float]:
    """The horizontal and vertical shares of the ERP, the larger being 1, from a name or a ratio such as 100 W:4 kW."""
    word = tidy(text).lower()
    for name, shares in _POLARIZATIONS.items():
        if word in (name, name[0]):
            return shares
    advice = "Give circular, horizontal, vertical, or the horizontal and vertical ERP, such as 0.1:4."
    powers_kw = (
        [_quantity(part, POWER_UNITS, "erp", advice) for part in word.split(":")] if ":" in word else []
    )
    if len(powers_kw) != 2 or min(powers_kw) < 0 or not max(powers_kw):
        raise InputError(f"{quoted(text)} is not a polarization. {advice}", "erp")
    horizontal_kw, vertical_kw = powers_kw
    return horizontal_kw / max(powers_kw), vertical_kw / max(powers_kw)


def parse_channel(text: str) -> int:
    """An FM channel, from its number (202, 202A) or its frequency (88.3 MHz)."""
    words = " ".join(tidy(text).upper().split())
    longer = _CHANNEL_WITH_MORE.fullmatch(words)
    if longer:
        channel = parse_channel(longer[1])
        if longer[2] and parse_channel(longer[2]) != channel:
            raise InputError(
                f"Channel {channel} is {frequency_mhz(channel)} MHz, not {longer[2]}.", "channel"
            )
        return channel
    match = _CHANNEL.fullmatch(words)
    if match is None:
        start = f"{quoted(text)} is not a channel. " if words else ""
        raise InputError(f"{start}Give a channel such as 202, or a frequency such as 88.3.", "channel")
    value = float(match[1].replace(",", "."))
    if not match[2] and value.is_integer() and FIRST_CHANNEL <= value <= LAST_CHANNEL:
        return int(value)
    steps = (value - frequency_mhz(FIRST_CHANNEL)) / 0.2
    channel = FIRST_CHANNEL + round(steps)
    if not -0.01 < steps < LAST_CHANNEL - FIRST_CHANNEL + 0.01:
        raise InputError(
            f"{quoted(text)} is not an FM channel (200-300) or frequency (87.9-107.9).", "channel"
        )
    if abs(steps - round(steps)) > 0.01:
        below = FIRST_CHANNEL + int(steps)
        choices = f"{frequency_mhz(below)} or {frequency_mhz(below + 1)}"
        raise InputError(f"{value:g} MHz is between channels: use {choices}.", "channel")
    return channel


def _quantity(text: str, units: Mapping[str, float], field: str, advice: str) -> float:
    try:
        return parse_quantity(text, units)
    except InputError as error:
        raise InputError(f"{error} {advice}" if text.strip() else advice, field) from None


def _sexagesimal(angle_deg: float) -> str:
    minutes, tenths = divmod(round(abs(angle_deg) * 36000), 600)
    return f"{minutes // 60}-{minutes % 60:02d}-{tenths / 10:04.1f}"
