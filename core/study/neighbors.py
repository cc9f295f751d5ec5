"""Which records a proposal must protect, by which test, and why the others are left out."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..base.channels import IF_OFFSETS, LAST_RESERVED_CHANNEL
from ..geography.borders import COUNTRIES
from ..geography.geodesy import fcc_distance_km
from ..proposal import Proposal
from ..station import AUTHORIZED_STATUSES, FM_SERVICES, TEMPORARY, Station
from .findings import LeftOut
from .site import Site

# The curves end at 300 and 500 km, but 1,000 kW at 1,600 m puts 60 dBu at 150 km and 40 dBu at 320 km.
SEARCH_RADIUS_KM = 550.0
REPORTED_KM = 50.0
SECONDARY_SERVICES = ("FX", "FL", "FB")
ALLOTMENT_SERVICES = ("FA", "FR")
_LEFT_OUT_RADIUS_KM = 150.0


@dataclass(frozen=True)
class Neighbors:
    """`records` are all within reach on related channels; the other fields say what becomes of them."""

    records: tuple[Station, ...]
    by_contour: tuple[Station, ...]
    by_separation: tuple[Station, ...]
    tv: tuple[Station, ...]
    left_out: tuple[LeftOut, ...]
    excluded: tuple[Station, ...]


def sort_neighbors(
    records: list[Station], proposal: Proposal, excluded: frozenset[str], site: Site | None
) -> Neighbors:
    """Without a `site`, foreign stations are kept whatever the distance to their border."""
    built = {
        s.facility_id
        for s in records
        if s.service == "FM" and s.country == "US" and s.status in AUTHORIZED_STATUSES
    }
    distances_km = fcc_distance_km(proposal.lat, proposal.lon, *positions(records)).tolist()
    by_contour, by_separation, tv, left_out, by_user = [], [], [], [], []
    for station, distance_km in zip(records, distances_km):
        reason = _reason_to_leave_out(station, proposal, built, site)
        if not reason and excluded and station.key in excluded:
            by_user.append(station)
            left_out.append(LeftOut(station, distance_km, "You left it out."))
        elif reason:
            if distance_km <= _LEFT_OUT_RADIUS_KM:
                left_out.append(LeftOut(station, distance_km, reason))
        elif station.is_tv:
            tv.append(station)
        elif station.country == "US" and (proposal.is_class_d or station.channel <= LAST_RESERVED_CHANNEL):
            by_contour.append(station)
        else:
            by_separation.append(station)
    left_out.sort(key=lambda entry: entry.distance_km)
    return Neighbors(
        tuple(records), tuple(by_contour), tuple(by_separation), tuple(tv), tuple(left_out), tuple(by_user)
    )


def positions(stations: list[Station] | tuple[Station, ...]) -> tuple[np.ndarray, np.ndarray]:
    """Latitudes and longitudes."""
    return np.array([s.lat for s in stations], dtype=float), np.array([s.lon for s in stations], dtype=float)


def is_same_facility(station: Station, other: Station) -> bool:
    if station.country != other.country:
        return False
    if station.facility_id and other.facility_id:
        return station.facility_id == other.facility_id
    named = station.call not in ("", "-", "NEW")
    return station.call == other.call and (named or station.key == other.key)


def _reason_to_leave_out(
    station: Station, proposal: Proposal, built: set[int | None], site: Site | None
) -> str:
    if station.is_tv:
        return ""
    if proposal.existing is not None and is_same_facility(station, proposal.existing):
        return "It is the proposal's own facility."
    if station.status == TEMPORARY:
        return "Temporary authority is not protected."
    secondary = station.service in SECONDARY_SERVICES
    if station.service == "FS" or (secondary and not (proposal.is_class_d and station.country == "US")):
        return f"Its service, {FM_SERVICES[station.service]}, is not protected."
    if station.country != "US":
        if site is not None and station.country in COUNTRIES and not site.borders[station.country].in_zone:
            return f"The site is outside the border zone with {COUNTRIES[station.country]}."
        no_row = proposal.is_class_d or station.station_class == "D"
        return "The border separation tables have no Class D row." if no_row else ""
    allotment = station.service in ALLOTMENT_SERVICES
    if proposal.is_class_d:
        if abs(station.channel - proposal.channel) in IF_OFFSETS:
            return "The IF separation table has no Class D row."
        return "An allotment has no contour." if allotment else ""
    if station.channel <= LAST_RESERVED_CHANNEL:
        return "A US allotment in the reserved band has no contour to protect." if allotment else ""
    if station.station_class == "D":
        return "The separation table has no Class D row."
    if allotment and station.status == "USE" and station.facility_id and station.facility_id in built:
        return "The allotment is in use, and its station's own site counts (73.208)."
    return ""
