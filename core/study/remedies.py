"""From what a contour lacks to the data that would settle it."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from ..base.wording import listed
from ..contours.contour_range import ContourRange, Lack, Unknown, unknowns_text
from ..contours.facility import Facility
from ..station import Station
from .details import Need, Remedy

_NEEDS = {
    Lack.TERRAIN: Need.TERRAIN,
    Lack.HEIGHT: Need.RECORD,
    Lack.ERP: Need.RECORD,
    Lack.PATTERN: Need.PATTERN,
}
_WANTED = {
    Lack.TERRAIN: "terrain around {}",
    Lack.HEIGHT: "the height of {}",
    Lack.ERP: "the ERP of {}",
    Lack.PATTERN: "the pattern of {}",
}
# A contour's range, whose facility it is, and that facility's record, which is None for the proposal.
Side = tuple[ContourRange, Facility, "Station | None"]


def estimate_text(*sides: Side) -> str:
    """What some contours lack, such as "KAAA has no terrain", or an empty string."""
    groups = _names_by_phrase(sides, unknowns_text)
    return "; ".join(f"{listed(names)} {'have' if names[1:] else 'has'} {lack}" for lack, names in groups)


def least_text(*sides: Side) -> str:
    """What the least contours assume, such as "KAAA with almost no power"."""
    groups = _names_by_phrase(sides, lambda unknowns: listed([unknown.least for unknown in unknowns]))
    return ", and ".join(f"{listed(names)} with {assumed}" for assumed, names in groups)


def _names_by_phrase(
    sides: Sequence[Side], phrase_of: Callable[[tuple[Unknown, ...]], str]
) -> list[tuple[str, list[str]]]:
    """Each phrase with the facilities of which it is true. A station and its own license are named once."""
    names: dict[str, list[str]] = {}
    for contours, facility, _ in sides:
        if contours.unknowns:
            names.setdefault(phrase_of(contours.unknowns), []).append(facility.spoken_name)
    return [(phrase, list(dict.fromkeys(alike))) for phrase, alike in names.items()]


def remedies_for(*sides: Side) -> tuple[Remedy, ...]:
    """What would narrow these contours' ranges, the easiest first."""
    remedies = []
    for contours, facility, station in sides:
        for unknown in contours.unknowns:
            if unknown.lack is Lack.PATTERN and _could_be_published(facility, station):
                remedies.append(Remedy(Need.CONTOURS))
            remedies.append(Remedy(_NEEDS[unknown.lack], station))
    return tuple(dict.fromkeys(remedies))


def settling_text(*sides: Side) -> str:
    """A sentence that says what would narrow these contours' ranges."""
    wanted = []
    for contours, facility, station in sides:
        for unknown in contours.unknowns:
            words = _WANTED[unknown.lack].format(facility.spoken_name)
            if unknown.lack is Lack.PATTERN and _could_be_published(facility, station):
                words += " (or its contour from the FCC's file)"
            wanted.append(words)
    return f"To settle it, load {listed(list(dict.fromkeys(wanted)))}."


def _could_be_published(facility: Facility, station: Station | None) -> bool:
    return facility.published is None and (station is None or (station.country == "US" and not station.is_tv))
