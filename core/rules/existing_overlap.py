"""A change to a station that already has overlap (47 CFR 73.509(d))."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass, replace

from shapely.geometry import Point, Polygon

from ..base.wording import area_text, listed
from ..contours.facility_builder import NO_PATTERN
from ..geography import land
from ..geography.geodesy import earth_centered_km
from ..geography.geometry import Geometry, mapped
from ..station import Station
from ..study.context import Case
from ..study.findings import Direction, Overlap, OverlapChange, Verdict
from ..study.pairs import Pairing

RULE = "73.509(d)"
# Rounding in the polygons, not an allowance.
SAME_AREA_KM2 = 1e-4
_SAME_KM = 0.005


@dataclass(frozen=True)
class _Pair:
    """Overlap before and after, in the plane. What 73.509(e) excuses counts as none."""

    overlap: Overlap
    before: Geometry
    after: Geometry

    @property
    def growth_km2(self) -> float:
        return float(self.after.area - self.before.area)


def allow_existing(case: Case, found: list[tuple[Overlap, Pairing]]) -> list[Overlap]:
    by_station: dict[Station, list[_Pair]] = defaultdict(list)
    for overlap, pairing in found:
        by_station[overlap.station].append(_pair(case, overlap, pairing))
    grown: set[Station] = set()
    new: set[Station] = set()
    for station, pairs in by_station.items():
        if not case.is_within_authorization and sum(pair.growth_km2 for pair in pairs) > SAME_AREA_KM2:
            (grown if any(pair.before.area for pair in pairs) else new).add(station)
    return [
        _judge(case, pair, station in grown | new, grown - {station}, new - {station})
        for station, pairs in by_station.items()
        for pair in pairs
    ]


def licensed_overlap(case: Case, overlap_with: Station, pairing: Pairing) -> Geometry:
    """The authorized facility's overlap with a station, in the proposal's plane; empty if all over water."""
    if case.licensed is None:
        return Polygon()
    other = case.facility_of(overlap_with).contour(*pairing.other)
    shared = case.sheet.shared_area(case.licensed.contour(*pairing.own), other)
    if shared is None:
        return Polygon()
    return shared if land.may_hold_land(mapped(shared, case.site.plane.to_lonlat)) else Polygon()


def _pair(case: Case, overlap: Overlap, pairing: Pairing) -> _Pair:
    excused = overlap.wkb is None or (overlap.rule == "73.509(e)" and overlap.verdict is Verdict.PASS)
    after = None if excused else case.sheet.shared_area(overlap.own_contour, overlap.other_contour)
    return _Pair(
        overlap, licensed_overlap(case, overlap.station, pairing), Polygon() if after is None else after
    )


def _judge(
    case: Case, pair: _Pair, grows: bool, others_grown: set[Station], others_new: set[Station]
) -> Overlap:
    overlap = pair.overlap
    if pair.before.is_empty and pair.after.is_empty:
        if case.is_within_authorization and overlap.verdict is not Verdict.PASS:
            message = (
                f"{overlap.facts}. The figure is an estimate, but nothing goes beyond the authorization."
            )
            return replace(overlap, verdict=Verdict.PASS, message=message)
        return overlap
    closer_km = 0.0 if case.is_as_authorized else _closer_km(case, pair)
    is_new = grows and pair.before.is_empty and not pair.after.is_empty
    conditions = (not grows, not others_grown, closer_km <= _SAME_KM, not (others_new or is_new))
    overlap = replace(overlap, change=_change(case, pair, closer_km, conditions))
    facts, before = overlap.facts, area_text(pair.before.area)
    if pair.after.is_empty:
        return replace(overlap, message=f"{overlap.message} The licensed overlap of {before} is gone.")
    if case.is_within_authorization:
        what = (
            "It is an existing overlap" if case.is_as_authorized else f"It lies within the existing {before}"
        )
        estimate = f" (an estimate: {overlap.estimate})" if overlap.estimate else ""
        return replace(
            overlap, rule=RULE, verdict=Verdict.PASS, existing=True, message=f"{facts}. {what}{estimate}."
        )
    history = "This overlap is new" if pair.before.is_empty else f"It was {before} as licensed"
    old_estimate = "" if case.licensed is None else case.licensed.estimate
    if grows:
        if old_estimate and overlap.verdict is Verdict.FAIL and old_estimate != NO_PATTERN:
            overlap = replace(overlap, verdict=Verdict.REVIEW)
            history += f", but the licensed contour is an estimate ({old_estimate})"
        if pair.growth_km2 <= SAME_AREA_KM2:
            history += ", but the total with this station grows"
        rule = overlap.rule if overlap.rule == "73.509(e)" else RULE
        return replace(overlap, rule=rule, message=f"{overlap.message} {history}.")
    doubts = [
        (pair.growth_km2 > SAME_AREA_KM2, "it grows, though the total with this station does not"),
        (closer_km > _SAME_KM, f"it moves {closer_km:.2f} km closer to the station that receives it"),
        (
            bool(others_grown | others_new),
            f"overlap grows with {listed(sorted(s.name for s in others_grown | others_new))}",
        ),
        (
            bool(overlap.estimate or old_estimate),
            f"the areas are estimates ({overlap.estimate or old_estimate})",
        ),
    ]
    reasons = [words for holds, words in doubts if holds]
    message = f"{facts}. {history}" + (
        f", but {listed(reasons)}." if reasons else ", and the four conditions hold."
    )
    verdict = Verdict.REVIEW if reasons else Verdict.PASS
    return replace(overlap, rule=RULE, verdict=verdict, existing=not pair.before.is_empty, message=message)


def _closer_km(case: Case, pair: _Pair) -> float:
    """How much nearer the overlap's edge comes to the transmitter whose service it lies in."""
    if pair.before.is_empty or pair.after.is_empty or case.licensed is None:
        return 0.0
    caused = pair.overlap.direction is Direction.CAUSED
    old, new = (pair.overlap.station,) * 2 if caused else (case.licensed, case.facility)
    return _gap_km(case, old.lat, old.lon, pair.before) - _gap_km(case, new.lat, new.lon, pair.after)


def _gap_km(case: Case, lat: float, lon: float, area: Geometry) -> float:
    return float(area.distance(Point(case.site.plane.points_km(earth_centered_km([lat], [lon]))[0])))


def _change(
    case: Case, pair: _Pair, closer_km: float, conditions: tuple[bool, bool, bool, bool]
) -> OverlapChange:
    if case.is_as_authorized:
        return OverlapChange(pair.before.area, 0.0, 0.0, None, None, 0.0, conditions)
    parts = pair.after.difference(pair.before), pair.before.difference(pair.after)
    gained, lost = (
        mapped(part, case.site.plane.to_lonlat).wkb if part.area > SAME_AREA_KM2 else None for part in parts
    )
    return OverlapChange(pair.before.area, parts[0].area, parts[1].area, gained, lost, closer_km, conditions)
