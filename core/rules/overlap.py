"""Prohibited overlap, caused and received (47 CFR 73.509). The kind of station says which contours."""

from __future__ import annotations

from dataclasses import replace

from ..base.wording import area_text, gap_text
from ..cfr.kind import Scope
from ..contours.clearance import Meeting
from ..contours.contour import Contour
from ..contours.contour_range import ContourRange
from ..geography import land
from ..geography.geodesy import bearing_and_distance, fcc_distance_km
from ..geography.geometry import valid
from ..geography.polygon_arrays import from_arrays, wkb_of
from ..study.context import Context
from ..study.details import NO_DETAILS, Details
from ..study.findings import CLOSE_KM, Overlap, Verdict, overlap_facts, verdict_of_range
from ..study.holdings import Holdings, overlap_holdings
from ..study.over_water import Surface, has_inland_corner, surface_under
from ..study.pairs import PLANE_SLACK_KM, ContourPair
from ..study.remedies import Side, estimate_text, least_text, remedies_for, settling_text
from ..study.rule import Rule
from .existing_overlap import allow_existing, licensed_overlap_cautions

_VERDICTS = {Surface.WATER: Verdict.PASS, Surface.UNSURE: Verdict.REVIEW, Surface.LAND: Verdict.FAIL}


def find_overlaps(context: Context) -> list[Overlap]:
    """Every pair that is not a pass or has less than the reported clearance, worst first."""
    near, pairs, wanted = _near_pairs(context), [], []
    for done, pair in enumerate(near):
        context.progress.report(done / len(near))
        own = context.facility.range(pair.pairing.own)
        other = context.facility_of(pair.station).range(pair.pairing.other)
        if context.apart_km(pair.station) <= _of_interest_km(context, pair, own, other):
            pairs.append(pair)
            wanted += [(own.best, other.best), (own.least, other.least), (own.greatest, other.greatest)]
    context.plane.measure(wanted)
    overlaps = [judge_pair(context, pair) for pair in pairs]
    kept = (
        overlap
        for overlap in allow_existing(context, overlaps)
        if overlap.verdict is not Verdict.PASS or overlap.clearance_km < context.reported_km or overlap.change
    )
    return sorted(kept, key=lambda o: (-o.verdict.severity, o.clearance_km, o.station.key, o.direction.value))


def _near_pairs(context: Context) -> list[ContourPair]:
    """The pairs for which the neighbor's terrain is worth reading."""
    grant = context.authorization.reference
    if grant is None:
        return context.pairs_within(context.reported_km)
    near = set(context.pairs_within(context.reported_km))
    return [
        pair
        for pair in context.neighbors.pairs
        if pair in near or context.apart_km(pair.station) <= _licensed_reach_km(context, pair) + pair.reach_km
    ]


def _of_interest_km(context: Context, pair: ContourPair, own: ContourRange, other: ContourRange) -> float:
    """Beyond this distance the neighbor can be neither touched, nor reported, nor have a licensed overlap."""
    near_km = max(own.best.reach_km + context.reported_km, _licensed_reach_km(context, pair))
    return PLANE_SLACK_KM + max(
        near_km + other.best.reach_km, own.greatest.reach_km + other.greatest.reach_km
    )


def _licensed_reach_km(context: Context, pair: ContourPair) -> float:
    """How far from the proposal's site the licensed contour goes. A change may give up overlap out there."""
    grant = context.authorization.reference
    if grant is None:
        return 0.0
    return (
        context.apart_km(grant.record) + grant.facility.contour(*pair.pairing.own).reach_km + PLANE_SLACK_KM
    )


def judge_pair(context: Context, pair: ContourPair) -> Overlap:
    """One pair, as for a new station. It passes if the greatest contours clear, and fails if even the least overlap."""
    station, pairing, site = pair.station, pair.pairing, context.site
    other_facility = context.facility_of(station)
    own, other = context.facility.range(pairing.own), other_facility.range(pairing.other)
    sides = (own, context.facility, None), (other, other_facility, station)
    meeting = context.plane.meet(own.best, other.best)
    held = _holdings(context, own.best, other.best, for_verdict_only=context.is_sketch)
    verdict = _verdict(context, pair, meeting, held)
    is_near_shore = verdict is Verdict.REVIEW
    best_case = worst_case = meeting
    best_verdict = worst_verdict = verdict
    if (own.greatest, other.greatest) != (own.best, other.best):
        worst_case = context.plane.meet(own.greatest, other.greatest)
        if verdict is Verdict.PASS and _may_be_on_land(pair, worst_case):
            worst_verdict = Verdict.REVIEW
    if (own.least, other.least) != (own.best, other.best):
        best_case = context.plane.meet(own.least, other.least)
        if verdict is Verdict.FAIL:
            least_held = _holdings(context, own.least, other.least, for_verdict_only=True)
            best_verdict = _verdict(context, pair, best_case, least_held)
    verdict = verdict_of_range(best_verdict, worst_verdict)
    range_km = (
        min(worst_case.clearance_km, meeting.clearance_km),
        max(best_case.clearance_km, meeting.clearance_km),
    )

    facts = overlap_facts(own.best, other.best, meeting.clearance_km, meeting.area_km2)
    is_over_water = held is not None and verdict is Verdict.PASS
    details = NO_DETAILS
    if is_over_water:
        message = f"{facts}, entirely over water (0 km² of land)."
    elif verdict is Verdict.PASS:
        message = f"{facts}.{_about_a_pass(range_km[0], meeting.clearance_km)}"
    elif is_near_shore and held is not None:
        message = (
            f"{facts}. It may lie entirely over water ({area_text(held.land_area_km2)} of land), but it is within "
            "the shoreline data's error of land: check a large-scale map."
        )
        details = Details(doubt=f"the overlap with {station.name} may not be entirely over water")
    elif verdict is Verdict.REVIEW:
        message = f"{facts}. {_about_a_range(range_km, sides)}"
        # A search says once what the proposal itself lacks, so each pair need name only the neighbor's gaps.
        doubt = estimate_text(sides[1]) or estimate_text(sides[0])
        details = Details(remedies=remedies_for(*sides), doubt=doubt)
    elif pair.doubt:
        verdict, message = Verdict.REVIEW, f"{facts}, but {pair.doubt}."
        details = Details(doubt=f"{station.name}: {pair.doubt}")
    elif best_case is meeting:
        message = f"{facts}."
    else:
        message = (
            f"{facts}. That is an estimate, but they overlap by {gap_text(-range_km[1])} even for "
            f"{least_text(*sides)}."
        )
    if published := [contour.name for contour in (own.best, other.best) if contour.is_published]:
        notes = tuple(
            f"The protected contour of {name} is the one that the FCC publishes." for name in published
        )
        details = replace(details, notes=notes)
    return Overlap(
        rule=pairing.water_rule if is_over_water or is_near_shore else pairing.rule,
        topic=f"Overlap {pairing.direction.value}",
        verdict=verdict,
        message=message,
        station=station,
        pairing=pairing,
        distance_km=float(fcc_distance_km(site.lat, site.lon, station.lat, station.lon)),
        bearing_deg=bearing_and_distance(site.lat, site.lon, station.lat, station.lon)[0],
        own_range=own,
        other_range=other,
        other_facility=other_facility,
        clearance_km=meeting.clearance_km,
        clearance_range_km=range_km,
        area_km2=meeting.area_km2,
        wkb=None if held is None else held.wkb,
        land_area_km2=0.0 if held is None else min(held.land_area_km2, meeting.area_km2),
        population=None if held is None else held.population,
        estimate=estimate_text(*sides),
        is_over_water=is_over_water,
        details=details,
    )


def _holdings(context: Context, own: Contour, other: Contour, for_verdict_only: bool) -> Holdings | None:
    meeting = context.plane.meet(own, other)
    if not meeting.parts:
        return None
    if for_verdict_only and has_inland_corner(meeting):
        return Holdings(wkb_of(meeting.lonlat_parts))
    return overlap_holdings(meeting, own, other, None if for_verdict_only else context.inputs.population)


def _verdict(context: Context, pair: ContourPair, meeting: Meeting, held: Holdings | None) -> Verdict:
    if held is None:
        return Verdict.PASS
    if not pair.pairing.water_rule:
        return Verdict.FAIL
    return _VERDICTS[surface_under(meeting, held, context.site.plane)]


def _may_be_on_land(pair: ContourPair, meeting: Meeting) -> bool:
    if not meeting.parts:
        return False
    return not pair.pairing.water_rule or land.may_hold_land(valid(from_arrays(meeting.lonlat_parts)))


def _about_a_pass(least_km: float, best_km: float) -> str:
    if least_km < 0:
        return " At worst they would overlap only over water."
    words = f" At worst they clear by {gap_text(least_km)}." if least_km < best_km else ""
    return words + close_call_text(least_km)


def close_call_text(clearance_km: float) -> str:
    """A further sentence where two contours only just clear, and otherwise an empty string."""
    if not 0 <= clearance_km < CLOSE_KM:
        return ""
    return f" That is a close call: the FCC's own contours can differ from these by {CLOSE_KM:g} km."


def _about_a_range(range_km: tuple[float, float], sides: tuple[Side, ...]) -> str:
    least_km, greatest_km = range_km
    worst_case = f"overlap by {gap_text(-least_km)}" if least_km < 0 else "overlap"
    best_case = f"clear by {gap_text(greatest_km)}" if greatest_km >= 0 else "overlap only over water"
    return (
        f"That is an estimate: {estimate_text(*sides)}. They could {worst_case}, or {best_case}. "
        f"{settling_text(*sides)}"
    )


RULE = Rule(
    Scope.EVERY_STATION,
    findings=find_overlaps,
    pairs=lambda context: context.neighbors.pairs,
    cautions=licensed_overlap_cautions,
)
