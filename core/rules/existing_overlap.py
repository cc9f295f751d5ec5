"""A change to a station that already has overlap (47 CFR 73.509(d))."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
from shapely.geometry import Point, Polygon

from ..base.wording import area_text, listed
from ..cfr.kind import Direction
from ..contours.contour import Contour
from ..geography.geodesy import earth_centered_km
from ..geography.geometry import Geometry, mapped
from ..station import Station
from ..study.authorization import Grant
from ..study.context import Context
from ..study.details import Details
from ..study.findings import Overlap, OverlapChange, Verdict
from ..study.licensed_overlap import SAME_AREA_KM2, licensed_overlap
from ..study.limits import Caution, Places
from ..study.remedies import Side, estimate_text, remedies_for, settling_text

_SAME_KM = 0.005


@dataclass(frozen=True)
class _Change:
    """One overlap before and after, in the plane. What the water exception excuses counts as none.

    The data allows its area to grow by anything from `least_growth_km2` to `most_growth_km2`.
    """

    overlap: Overlap
    before: Geometry
    after: Geometry
    least_growth_km2: float
    most_growth_km2: float


def allow_existing(context: Context, overlaps: list[Overlap]) -> list[Overlap]:
    """The overlaps, judged again with what is already licensed."""
    grant = context.authorization.reference
    if grant is None:
        return overlaps
    by_station: dict[Station, list[_Change]] = defaultdict(list)
    for overlap in overlaps:
        by_station[overlap.station].append(_change(context, grant, overlap))
    growing = {station for station, changes in by_station.items() if _grows(context, changes, surely=False)}
    new = {station for station in growing if all(change.before.is_empty for change in by_station[station])}
    return [
        _judge(context, grant, change, changes, growing - new - {station}, new - {station})
        for station, changes in by_station.items()
        for change in changes
    ]


def licensed_overlap_cautions(context: Context, places: Places, erps_kw: np.ndarray) -> Iterator[Caution]:
    """A move that keeps some of a licensed overlap may bring it closer to the station that receives it."""
    grant = context.authorization.baseline
    if grant is None:
        return
    for pair in context.neighbors.pairs:
        licensed = grant.facility.range(pair.pairing.own).greatest
        apart_km = context.apart_km(pair.station) - context.apart_km(grant.record)
        if apart_km <= licensed.reach_km + pair.reach_km:
            other = context.facility_of(pair.station).range(pair.pairing.other).greatest
            if not licensed_overlap(context, licensed, other).is_empty:
                yield Caution(
                    f"what is left of a licensed overlap needs a study ({pair.pairing.change_rule})",
                    erps_kw > 0,
                )
                return


def _grows(context: Context, changes: list[_Change], surely: bool) -> bool:
    """Whether the total area of overlap with one station must grow, or may."""
    total_km2 = sum(change.least_growth_km2 if surely else change.most_growth_km2 for change in changes)
    return total_km2 > SAME_AREA_KM2 and not context.authorization.covers


def _change(context: Context, grant: Grant, overlap: Overlap) -> _Change:
    own, other, old = overlap.own_range, overlap.other_range, grant.facility.range(overlap.pairing.own)
    before = licensed_overlap(context, old.best, other.best)
    shared = None if overlap.is_over_water else context.plane.shared_area(own.best, other.best)
    after = Polygon() if shared is None else shared
    least_km2 = most_km2 = float(after.area - before.area)
    if not ((own.is_exact and other.is_exact and old.is_exact) or context.authorization.covers):
        least_km2 = _growth_km2(
            context, own.least, old.greatest, gained_in=other.least, lost_in=other.greatest
        )
        most_km2 = _growth_km2(
            context, own.greatest, old.least, gained_in=other.greatest, lost_in=other.least
        )
        if context.authorization.shares_pattern_with(grant) and context.proposal.is_at(grant.record):
            # The same antenna is at the same extreme of its range before the change and after.
            extremes = (own.least, old.least), (own.greatest, old.greatest)
            least_km2 = min(
                _growth_km2(context, *both, gained_in=other.least, lost_in=other.greatest)
                for both in extremes
            )
            is_no_lower = (context.facility.haats_m >= grant.facility.haats_m).all()
            if is_no_lower and context.proposal.erp_kw >= grant.facility.erp_kw:  # so nothing can be given up
                least_km2 = max(least_km2, 0.0)
        if overlap.verdict is Verdict.PASS:
            least_km2, most_km2 = min(least_km2, 0.0), min(most_km2, 0.0)
    return _Change(overlap, before, after, least_km2, most_km2)


def _growth_km2(context: Context, new: Contour, old: Contour, gained_in: Contour, lost_in: Contour) -> float:
    """What a new contour gains inside one of the neighbor's contours, less what it gives up inside another."""
    shared, before = context.plane.shared_area(new, gained_in), licensed_overlap(context, old, lost_in)
    gained_km2 = 0.0 if shared is None else shared.difference(licensed_overlap(context, old, gained_in)).area
    lost_km2 = 0.0 if before.is_empty else before.difference(context.plane.shape(new)).area
    return float(gained_km2 - lost_km2)


def _judge(
    context: Context,
    grant: Grant,
    change: _Change,
    with_station: list[_Change],
    others_grown: set[Station],
    others_new: set[Station],
) -> Overlap:
    overlap, authorization = change.overlap, context.authorization
    may_grow = _grows(context, with_station, surely=False)
    if change.before.is_empty and change.after.is_empty:
        if overlap.verdict is Verdict.PASS or not authorization.covers:
            return overlap
        message = f"{overlap.facts}. The figure is an estimate, but nothing goes beyond the authorization."
        return replace(overlap, verdict=Verdict.PASS, message=message, details=Details())
    closer_km = 0.0 if authorization.is_unchanged else _closer_km(context, grant, change)
    is_new = may_grow and change.before.is_empty
    conditions = (not may_grow, not others_grown, closer_km <= _SAME_KM, not (others_new or is_new))
    overlap = replace(overlap, change=_areas(context, change, closer_km, conditions))
    before = area_text(change.before.area)
    if change.after.is_empty and overlap.verdict is Verdict.PASS:
        return replace(overlap, message=f"{overlap.message} The licensed overlap of {before} is gone.")
    rule, details = overlap.pairing.change_rule, Details(notes=overlap.details.notes)
    if authorization.covers:
        what = (
            "It is an existing overlap"
            if authorization.is_unchanged
            else f"It lies within the existing {before}"
        )
        estimate = f" (an estimate: {overlap.estimate})" if overlap.estimate else ""
        message = f"{overlap.facts}. {what}{estimate}."
        return replace(
            overlap, rule=rule, verdict=Verdict.PASS, existing=True, message=message, details=details
        )

    history = "This overlap is new" if change.before.is_empty else f"It was {before} as licensed"
    if _grows(context, with_station, surely=True):
        if change.least_growth_km2 <= SAME_AREA_KM2:
            history += ", and the total with this station grows"
        is_near_shore = overlap.rule == overlap.pairing.water_rule
        return replace(
            overlap, rule=overlap.rule if is_near_shore else rule, message=f"{overlap.message} {history}."
        )
    reasons, advice = [], ""
    if may_grow:
        sides = _sides(context, grant, overlap)
        reasons.append(
            "it is only an estimate" if change.before.is_empty else "whether it grows is not known"
        )
        advice = f" That is because {estimate_text(*sides)}. {settling_text(*sides)}"
        details = replace(details, remedies=remedies_for(*sides))
    elif change.most_growth_km2 > SAME_AREA_KM2:
        reasons.append("it grows, though the total with this station does not")
    if closer_km > _SAME_KM:
        reasons.append(f"it moves {closer_km:.2f} km closer to the station that receives it")
    if others := others_grown | others_new:
        reasons.append(f"overlap may grow with {listed(sorted({station.name for station in others}))}")
    outcome = f"but {listed(reasons)}" if reasons else f"and the four conditions of {rule} hold"
    return replace(
        overlap,
        rule=rule,
        verdict=Verdict.REVIEW if reasons else Verdict.PASS,
        existing=not change.before.is_empty,
        message=f"{overlap.facts}. {history}, {outcome}.{advice}",
        details=replace(details, doubt=f"a change in licensed overlap needs review ({rule})"),
    )


def _sides(context: Context, grant: Grant, overlap: Overlap) -> tuple[Side, ...]:
    """The contours whose ranges leave the growth in doubt. The proposal's gaps are mostly its license's too."""
    licensed = grant.facility.range(overlap.pairing.own), grant.facility, grant.record
    own = overlap.own_range, context.facility, None
    return licensed if overlap.own_range.is_exact else own, (
        overlap.other_range,
        overlap.other_facility,
        overlap.station,
    )


def _closer_km(context: Context, grant: Grant, change: _Change) -> float:
    """How much nearer the overlap's edge comes to the transmitter whose service it lies in."""
    if change.before.is_empty or change.after.is_empty:
        return 0.0
    station = change.overlap.station
    if change.overlap.direction is Direction.CAUSED:
        receiver_before = receiver_after = station.lat, station.lon
    else:
        receiver_before, receiver_after = (
            (grant.record.lat, grant.record.lon),
            (context.site.lat, context.site.lon),
        )
    return _gap_km(context, *receiver_before, change.before) - _gap_km(context, *receiver_after, change.after)


def _gap_km(context: Context, lat: float, lon: float, area: Geometry) -> float:
    return float(area.distance(Point(context.site.plane.points_km(earth_centered_km([lat], [lon]))[0])))


def _areas(
    context: Context, change: _Change, closer_km: float, conditions: tuple[bool, bool, bool, bool]
) -> OverlapChange:
    if context.is_sketch:
        return OverlapChange(change.before.area, math.nan, math.nan, None, None, closer_km, conditions)
    gained = lost = Polygon()
    if not context.authorization.is_unchanged:
        gained, lost = change.after.difference(change.before), change.before.difference(change.after)
    gained_wkb, lost_wkb = (
        mapped(part, context.site.plane.to_lonlat).wkb if part.area > SAME_AREA_KM2 else None
        for part in (gained, lost)
    )
    return OverlapChange(
        area_before_km2=change.before.area,
        gained_km2=gained.area,
        lost_km2=lost.area,
        gained_wkb=gained_wkb,
        lost_wkb=lost_wkb,
        closer_km=closer_km,
        conditions=conditions,
    )
