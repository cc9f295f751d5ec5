"""Which records a proposal must protect, by which test, and why the others are left out."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..base.channels import MAX_ADJACENT_OFFSET
from ..cfr.kind import Method, Treatment
from ..geography.borders import COUNTRIES
from ..geography.geodesy import fcc_distance_km
from ..inputs import Inputs
from ..proposal import Proposal
from ..station import ALLOTMENT_SERVICES, AUTHORIZED_STATUSES, TEMPORARY, Station
from .findings import LeftOut
from .pairs import ContourPair, contour_pairs
from .site import Site

# The curves end at 300 and 500 km, but 1,000 kW at 1,600 m puts 60 dBu at 150 km and 40 dBu at 320 km.
SEARCH_RADIUS_KM = 550.0
REPORTED_KM = 50.0
_LEFT_OUT_RADIUS_KM = 150.0


@dataclass(frozen=True)
class Neighbors:
    """The `records` within reach on related channels, sorted by what becomes of them.

    `pairs` are the contours of those that are protected by contour. `excluded` are those that the user left out.
    """

    records: tuple[Station, ...]
    pairs: tuple[ContourPair, ...]
    by_separation: tuple[Station, ...]
    tv: tuple[Station, ...]
    left_out: tuple[LeftOut, ...]
    excluded: tuple[Station, ...]


def sort_neighbors(
    records: list[Station], proposal: Proposal, inputs: Inputs, site: Site | None
) -> Neighbors:
    """Without a `site`, foreign stations are kept whatever the distance to their border."""
    kind = proposal.station_kind
    built = {
        station.facility_id
        for station in records
        if station.facility_id and (station.service, station.country) == ("FM", "US")
        if station.status in AUTHORIZED_STATUSES
    }
    distances_km = fcc_distance_km(proposal.lat, proposal.lon, *positions(records)).tolist()
    by_contour, by_separation, tv, left_out, by_user = [], [], [], [], []
    for station, distance_km in zip(records, distances_km):
        treatment = None if station.is_tv else _treatment(station, proposal, built, site)
        if treatment is not None and treatment.method is Method.NOT_PROTECTED:
            if distance_km <= _LEFT_OUT_RADIUS_KM:
                left_out.append(LeftOut(station, distance_km, treatment.reason))
        elif inputs.excluded and station.key in inputs.excluded:
            by_user.append(station)
            left_out.append(LeftOut(station, distance_km, "You left it out."))
        elif treatment is None:
            tv.append(station)
        elif treatment.method is Method.CONTOURS:
            pairings = kind.pairings(station, proposal.channel, inputs.edition)
            by_contour += [(treatment.stand_in or station, pairing, treatment.doubt) for pairing in pairings]
        else:
            by_separation.append(station)
    return Neighbors(
        records=tuple(records),
        pairs=contour_pairs(by_contour),
        by_separation=tuple(by_separation),
        tv=tuple(tv),
        left_out=tuple(sorted(left_out, key=lambda entry: entry.distance_km)),
        excluded=tuple(by_user),
    )


def positions(stations: Sequence[Station]) -> tuple[np.ndarray, np.ndarray]:
    """Latitudes and longitudes."""
    return np.array([s.lat for s in stations], dtype=float), np.array([s.lon for s in stations], dtype=float)


def is_same_facility(station: Station, other: Station) -> bool:
    """Whether two records belong to one station, such as its license and its permit."""
    if station.country != other.country:
        return False
    if station.facility_id and other.facility_id:
        return station.facility_id == other.facility_id
    named = station.call not in ("", "-", "NEW")
    return station.call == other.call and (named or station.key == other.key)


def is_adjacent_primary(station: Station, proposal: Proposal) -> bool:
    """Whether a record is that of a fill-in's own primary station, one to three channels away."""
    return (
        proposal.fill_in
        and proposal.primary is not None
        and is_same_facility(station, proposal.primary)
        and 1 <= abs(station.channel - proposal.channel) <= MAX_ADJACENT_OFFSET
    )


def _treatment(station: Station, proposal: Proposal, built: set[int], site: Site | None) -> Treatment:
    """The kind of station decides, but for the records that no kind protects."""
    if proposal.existing is not None and is_same_facility(station, proposal.existing):
        return Treatment(Method.NOT_PROTECTED, "It is the proposal's own facility.")
    if station.status == TEMPORARY:
        return Treatment(Method.NOT_PROTECTED, "Temporary authority is not protected.")
    if is_adjacent_primary(station, proposal):
        return Treatment(Method.NOT_PROTECTED, "It is the fill-in's own primary station (74.1204(e)).")
    treatment = proposal.station_kind.treatment(station, proposal.channel)
    if treatment.method is Method.NOT_PROTECTED:
        return treatment
    if site is not None and station.country in COUNTRIES and not site.borders[station.country].in_zone:
        reason = f"The site is outside the border zone with {COUNTRIES[station.country]}."
        return Treatment(Method.NOT_PROTECTED, reason)
    is_in_use = station.country == "US" and station.status == "USE" and station.facility_id in built
    if is_in_use and station.service in ALLOTMENT_SERVICES:
        reason = "The allotment is in use, and its station's own site counts (73.208)."
        return Treatment(Method.NOT_PROTECTED, reason)
    return treatment
