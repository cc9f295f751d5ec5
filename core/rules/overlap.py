"""Prohibited overlap, caused and received (47 CFR 73.509(a)-(c), (e))."""

from __future__ import annotations

from dataclasses import replace

from ..base.wording import area_text
from ..contours.clearance import Meeting
from ..contours.facility import Facility
from ..geography import land
from ..geography.geodesy import bearing_and_distance, fcc_distance_km
from ..geography.geometry import mapped
from ..station import FM_SERVICES, Station
from ..study.context import Case
from ..study.findings import Overlap, Verdict
from ..study.holdings import contour_holdings, overlap_holdings
from ..study.neighbors import REPORTED_KM, SECONDARY_SERVICES
from ..study.over_water import Surface, surface_under
from ..study.pairs import Pairing, pairs_with_reach
from .existing_overlap import allow_existing

# The plane stretches a far contour sideways by less than this.
PLANE_SLACK_KM = 0.1


def find_overlaps(case: Case, reported_km: float = REPORTED_KM) -> list[Overlap]:
    """Every pair that is not a pass or has less than `reported_km` of clearance, worst first."""
    own, proposal = case.facility, case.proposal
    pairs = pairs_with_reach(
        case.neighbors.by_contour, proposal.channel, proposal.is_class_d, case.inputs.edition
    )
    found = []
    for done, (station, pairing, reach_km) in enumerate(pairs):
        case.progress.report(done / len(pairs))
        apart_km = bearing_and_distance(own.lat, own.lon, station.lat, station.lon)[1] - PLANE_SLACK_KM
        # A change may give up overlap that only the licensed contour has.
        lost_km = -1e9
        if case.licensed is not None:
            lost_km = bearing_and_distance(own.lat, own.lon, case.licensed.lat, case.licensed.lon)[1]
            lost_km += case.licensed.contour(*pairing.own).reach_km
        near_km = max(own.contour(*pairing.own).reach_km + reported_km, lost_km)
        worst_km = own.largest_contour(*pairing.own).reach_km
        if apart_km > max(near_km, worst_km) + reach_km:
            continue
        other = case.facility_of(station)
        could_touch = apart_km <= worst_km + other.largest_contour(*pairing.other).reach_km
        if could_touch or apart_km <= near_km + other.contour(*pairing.other).reach_km:
            found.append((_judge(case, station, other, pairing, could_touch), pairing))
    overlaps = [overlap for overlap, _ in found] if case.licensed is None else allow_existing(case, found)
    kept = (o for o in overlaps if o.verdict is not Verdict.PASS or o.clearance_km < reported_km or o.change)
    return sorted(kept, key=lambda o: (-o.verdict.severity, o.clearance_km, o.station.key, o.direction.value))


def estimate_of(own: Facility, other: Facility) -> str:
    """What a pair of contours lacks, or an empty string."""
    if own.estimate and own.estimate == other.estimate:
        return f"{own.spoken_name} and {other.name} have {own.estimate}"
    return "; ".join(
        f"{facility.spoken_name} has {facility.estimate}" for facility in (own, other) if facility.estimate
    )


def doubt_about(station: Station) -> str:
    """Why overlap with this station may not bar an application, or an empty string."""
    if station.service in SECONDARY_SERVICES:
        return f"it is a secondary station ({FM_SERVICES[station.service]})"
    return "it is a Class D station, which may not need protecting" if station.station_class == "D" else ""


def _judge(case: Case, station: Station, other: Facility, pairing: Pairing, could_touch: bool) -> Overlap:
    own, plane = case.facility, case.site.plane
    own_contour, other_contour = own.contour(*pairing.own), other.contour(*pairing.other)
    meeting = case.sheet.meet(own_contour, other_contour)
    overlap = Overlap(
        pairing.rule,
        f"Overlap {pairing.direction.value}",
        Verdict.PASS,
        "",
        station,
        pairing.direction,
        float(fcc_distance_km(own.lat, own.lon, station.lat, station.lon)),
        bearing_and_distance(own.lat, own.lon, station.lat, station.lon)[0],
        own_contour,
        other_contour,
        other,
        meeting.clearance_km,
        estimate=estimate_of(own, other),
    )
    if meeting.shared is not None:
        overlap = _judge_shared(case, overlap, meeting)
    else:
        overlap = replace(overlap, message=f"{overlap.facts}.")
    if overlap.verdict is Verdict.PASS and could_touch and not (own.is_bounded and other.is_bounded):
        largest = own.largest_contour(*pairing.own), other.largest_contour(*pairing.other)
        worst = case.sheet.shared_area(*largest)
        if worst is not None and land.may_hold_land(mapped(worst, plane.to_lonlat)):
            doubt = f" That is an estimate, and the true contours could overlap on land: {overlap.estimate}."
            return replace(overlap, verdict=Verdict.REVIEW, message=overlap.message + doubt)
    return overlap


def _judge_shared(case: Case, overlap: Overlap, meeting: Meeting) -> Overlap:
    population, plane = case.inputs.population, case.site.plane
    if meeting.enclosed is not None:
        held = contour_holdings(meeting.enclosed, population)
    else:
        held = overlap_holdings(
            mapped(meeting.shared, plane.to_lonlat), overlap.protected_contour, population
        )
    overlap = replace(
        overlap,
        area_km2=meeting.area_km2,
        wkb=held.wkb,
        land_area_km2=min(held.land_area_km2, meeting.area_km2),
        population=held.population,
    )
    facts = overlap.facts
    surface = surface_under(meeting.shared, held, plane)
    if surface is Surface.WATER:
        return replace(overlap, rule="73.509(e)", message=f"{facts}, entirely over water (0 km² of land).")
    verdict, rule = Verdict.REVIEW, overlap.rule
    if surface is Surface.UNSURE:
        rule = "73.509(e)"
        message = (
            f"{facts}. It may lie entirely over water ({area_text(overlap.land_area_km2)} of land), but it is within "
            "the shoreline data's error of land: check a large-scale map."
        )
    elif overlap.estimate:
        message = f"{facts}. That is an estimate: {overlap.estimate}."
    elif doubt_about(overlap.station):
        message = f"{facts}, but {doubt_about(overlap.station)}."
    else:
        verdict, message = Verdict.FAIL, f"{facts}."
    return replace(overlap, rule=rule, verdict=verdict, message=message)
