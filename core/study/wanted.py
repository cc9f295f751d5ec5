"""Which records a study would have to consider, and how far away they can matter."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cache

from .. import curves
from ..base.channels import related_channels
from ..cfr.kind import Kind, Method
from ..cfr.separation_tables import longest_km
from ..contours.facility import Facility
from ..curves import Level
from ..geography.borders import COUNTRIES
from ..station import Station

# The strongest record of each service. Class C is limited to 600 m on average, but on a mountain a radial is higher.
_GREATEST_ERP_KW = {"FM": 100.0, "FB": 20.0, "FX": 0.25, "FL": 0.1, "FA": 100.0, "FR": 100.0, "FS": 100.0}
_GREATEST_HAAT_M = 1000.0
# A commercial Class B is protected farther out than the other classes.
_CLASSES = ("C", "B")


@dataclass(frozen=True)
class Wanted:
    """The records of one channel, service and country, which a proposal must respect.

    `separation_km` is the longest separation that one can need. `contours` pairs each of the proposal's contours
    with the farthest reach, in km, of the one that it must clear.
    """

    channel: int
    service: str
    country: str
    separation_km: float
    contours: tuple[tuple[Level, float], ...]

    def reach_km(self, facility: Facility) -> float:
        """How far from this transmitter such a record can be and still conflict with it, in either direction."""
        sums_km = (facility.largest_contour(*own).reach_km + other_km for own, other_km in self.contours)
        return max([self.separation_km, *sums_km])


@cache
def wanted_records(kind: Kind, channel: int, edition: str) -> tuple[Wanted, ...]:
    """Found by asking the kind of station how it would treat every sort of neighbor."""
    sorts = (
        _wanted(kind, channel, edition, Station("", other, 0.0, 0.0, service=service, country=country))
        for other in related_channels(channel, with_if=kind.keeps_if_spacing)
        for service in _GREATEST_ERP_KW
        for country in ("US", *COUNTRIES)
    )
    return tuple(each for each in sorts if each.separation_km or each.contours)


def _wanted(kind: Kind, channel: int, edition: str, sort: Station) -> Wanted:
    separation_km, reaches_km = 0, dict[Level, float]()
    for neighbor in (replace(sort, station_class=name) for name in _CLASSES):
        method = kind.treatment(neighbor, channel).method
        if method is Method.SEPARATION:
            separation_km = longest_km(sort.country, abs(sort.channel - channel), edition)
        for pairing in kind.pairings(neighbor, channel, edition) if method is Method.CONTOURS else ():
            other_km = _farthest_km(sort.service, pairing.other)
            reaches_km[pairing.own] = max(other_km, reaches_km.get(pairing.own, 0.0))
    return Wanted(sort.channel, sort.service, sort.country, separation_km, tuple(reaches_km.items()))


@cache
def _farthest_km(service: str, level: Level) -> float:
    return float(curves.distance_km(_GREATEST_ERP_KW[service], _GREATEST_HAAT_M, *level))
