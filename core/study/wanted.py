"""Which records a study would have to consider, and how far away they can matter."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cache
from operator import itemgetter

from .. import curves
from ..base.channels import MAX_ADJACENT_OFFSET, related_channels
from ..cfr.kind import Kind, Method
from ..cfr.separation_tables import OwnClass, longest_km, requirement
from ..cfr.treaty_contours import treaty_contour
from ..contours.facility import Facility
from ..curves import Curve, Level
from ..geography.borders import COUNTRIES
from ..station import Station

# The strongest record of each service. Class C is limited to 600 m on average, but on a mountain a radial is higher.
_GREATEST_ERP_KW = {"FM": 100.0, "FB": 20.0, "FX": 0.25, "FL": 0.1, "FA": 100.0, "FR": 100.0, "FS": 100.0}
_GREATEST_HAAT_M = 1000.0
# A commercial Class B is protected farther out than the other classes.
_CLASSES = ("C", "B")
# Distances are rounded, and the treaties measure them in their own way.
_SEPARATION_SLACK_KM = 2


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
def wanted_records(kind: Kind, own: OwnClass, channel: int, edition: str) -> tuple[Wanted, ...]:
    """Found by asking the kind of station how it would treat every sort of neighbor."""
    sorts = (
        _wanted(kind, own, channel, edition, Station("", other, 0.0, 0.0, service=service, country=country))
        for other in related_channels(channel, with_if=kind.keeps_if_spacing)
        for service in _GREATEST_ERP_KW
        for country in ("US", *COUNTRIES)
    )
    return tuple(each for each in sorts if each.separation_km or each.contours)


def _wanted(kind: Kind, own: OwnClass, channel: int, edition: str, sort: Station) -> Wanted:
    offset = abs(sort.channel - channel)
    separation_km, contours_km = 0, list[tuple[Level, float]]()
    for neighbor in (replace(sort, station_class=name) for name in _CLASSES):
        method = kind.treatment(neighbor, channel).method
        if method is Method.CONTOURS:
            pairings = kind.pairings(neighbor, channel, edition)
            contours_km += [(each.own, _farthest_km(sort.service, each.other)) for each in pairings]
        elif method is Method.SEPARATION:
            if required := requirement(own, channel, neighbor, edition):
                separation_km = max(separation_km, required.km + _SEPARATION_SLACK_KM)
            elif offset > MAX_ADJACENT_OFFSET:
                separation_km = longest_km(sort.country, offset, edition)
            else:
                # A class with no row in the table must keep out of a foreign station's treaty contour.
                treaty = treaty_contour(neighbor, offset)
                contours_km.append(((treaty.interfering_dbu, Curve.F50_10), treaty.radius_km))
    # Sorted, each of the proposal's contours keeps the farthest that it must clear.
    reaches_km = dict(sorted(contours_km, key=itemgetter(1)))
    return Wanted(sort.channel, sort.service, sort.country, separation_km, tuple(reaches_km.items()))


@cache
def _farthest_km(service: str, level: Level) -> float:
    return float(curves.distance_km(_GREATEST_ERP_KW[service], _GREATEST_HAAT_M, *level))
