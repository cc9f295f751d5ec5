"""A translator's protection of TV channel 6 (47 CFR 74.1205)."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ...base.wording import gap_text, listed
from ...cfr.figures import rows
from ...cfr.kind import Direction, Pairing, Scope
from ...cfr.separation_tables import rounded_km
from ...cfr.translators import figure
from ...curves import Curve
from ...station import AUTHORIZED_STATUSES, LOW_POWER_TV, Station
from ...study.context import Context
from ...study.details import Details, Role
from ...study.drawings import contour_drawing
from ...study.findings import DetailedFinding, Finding, Verdict, verdict_of_range
from ...study.limits import Cause, Limit, Places
from ...study.pairs import PLANE_SLACK_KM
from ...study.remedies import estimate_text
from ...study.rule import Result, Rule
from ..overlap import close_call_text
from ..tv6.affected import TOPIC, affected_stations, could_reach, data_findings, none_affected, record_count
from ..tv6.report import ANALOG_NOTE
from .judging import for_want_of_data, met_or_failed, unless_authorized
from .reach import Keep, farthest_km, reaching_kw, room_km


def _row(context: Context) -> dict[str, str]:
    return next(row for row in rows("tv6_translator") if int(row["channel"]) == context.proposal.channel)


def _pairing(context: Context) -> Pairing:
    row = _row(context)
    own = (float(row["interfering_f5010_dbu"]), Curve.F50_10)
    return Pairing(Direction.CAUSED, own, (float(row["tv_protected_f5050_dbu"]), Curve.F50_50), "74.1205(c)")


def _limit_km(context: Context) -> float:
    return float(_row(context)["affected_within_km"])


def _is_collocated(distances_km: np.ndarray) -> np.ndarray:
    return np.asarray(distances_km <= figure("translator_tv6_collocated_within"))


def _doubt(station: Station) -> str:
    if station.service == LOW_POWER_TV:
        return "it is a low-power station, and the rule names only TV broadcast stations"
    if station.country != "US":
        return "it is a foreign station, which the rule does not name"
    return "" if station.status in AUTHORIZED_STATUSES else "it is not yet authorized"


def _limits(context: Context, places: Places) -> Iterator[Limit]:
    """Not contour pairs, since whether a station must be cleared at all depends on the place."""
    pairing = _pairing(context)
    limit_km, reach_km = _limit_km(context), farthest_km(places, pairing.own) + context.inputs.margin_km
    for station, distances_km in affected_stations(context, places, limit_km):
        must_clear = (rounded_km(distances_km) <= limit_km) & ~_is_collocated(distances_km)
        must_clear &= could_reach(station, distances_km - reach_km)
        if not must_clear.any():
            continue
        facility = context.facility_of(station)
        tv = facility.range(pairing.other)
        whose = f"the {pairing.other[0]:g} dBu of TV station {station.name}"
        doubts = (
            estimate_text((tv, facility, station)),
            _doubt(station) and f"{station.name}: {_doubt(station)}",
        )
        cause = Cause(
            name=station.name,
            rule=pairing.rule,
            reason=f"More power would put the {pairing.own[0]:g} dBu contour into {whose}.",
            station=station,
            doubt="; ".join(filter(None, doubts)),
            reason_if_none_fits=f"No power clears {whose}, so it needs that station's written agreement.",
        )
        rooms_km = room_km(
            tv.cautious, Keep.OUTSIDE, places, must_clear, pairing.own, context.inputs.margin_km
        )
        most_kw = np.where(rooms_km.any(axis=1), np.inf, 0.0)
        yield Limit(cause, most_kw=most_kw, toward_kw=reaching_kw(rooms_km, places, pairing.own))


def _check_tv(context: Context) -> Iterator[Result]:
    yield from data_findings(context, "74.1205")
    if not record_count(context):
        return
    affected = affected_stations(context, context.places, _limit_km(context))
    if not affected:
        yield none_affected(context, "74.1205(a)", _limit_km(context))
        return
    pairing, far = _pairing(context), []
    of_interest_km = context.facility.range(pairing.own).greatest.reach_km + context.reported_km
    for station, distances_km in affected:
        if _is_collocated(distances_km)[0]:
            message = f"{station.name} is collocated. Certify that the antenna is coordinated with it."
            yield Finding("74.1205(b)", TOPIC, Verdict.PASS, message)
        elif _could_serve(context, station, distances_km[0] - of_interest_km):
            yield unless_authorized(context, _against(context, station))
        else:
            far.append(f"{station.name} ({distances_km[0]:.0f} km away)")
    if far:
        names = listed(list(dict.fromkeys(far)))
        message = (
            f"The proposed {pairing.own[0]:g} dBu contour clears the {pairing.other[0]:g} dBu of {names}."
        )
        yield Finding(pairing.rule, TOPIC, Verdict.PASS, message)


def _could_serve(context: Context, station: Station, distance_km: float) -> bool:
    """Whether a TV station's protected contour could reach this far. Its terrain is read only if that matters."""
    if not could_reach(station, distance_km):
        return False
    return bool(
        distance_km
        <= context.facility_of(station).range(_pairing(context).other).greatest.reach_km + PLANE_SLACK_KM
    )


def _against(context: Context, station: Station) -> DetailedFinding:
    pairing, facility = _pairing(context), context.facility_of(station)
    own, tv = context.facility.range(pairing.own), facility.range(pairing.other)
    clearance_km = context.plane.meet(own.best, tv.best).clearance_km
    verdict = verdict_of_range(
        met_or_failed(context.plane.shared_area(own.least, tv.least) is None),
        met_or_failed(context.plane.shared_area(own.greatest, tv.greatest) is None),
    )
    facts = (
        f"The proposed {pairing.own[0]:g} dBu contour {'overlaps' if clearance_km < 0 else 'clears'} the "
        f"{pairing.other[0]:g} dBu of TV station {station.name} by {gap_text(abs(clearance_km))}"
    )
    details = Details(notes=() if verdict is Verdict.PASS else (ANALOG_NOTE,))
    if context.wants_details and (verdict is not Verdict.PASS or clearance_km < context.reported_km):
        drawings = contour_drawing(Role.PROTECTED, tv.best), contour_drawing(Role.INTERFERING, own.best)
        details = replace(details, drawings=drawings)
    close_call = close_call_text(clearance_km) if verdict is Verdict.PASS else ""
    finding = DetailedFinding(pairing.rule, TOPIC, verdict, f"{facts}.{close_call}", details)
    if verdict is not Verdict.FAIL:
        if verdict is Verdict.REVIEW and _doubt(station):
            finding = replace(finding, message=f"{facts}, but {_doubt(station)}.")
        return for_want_of_data(context, finding, (own, context.facility, None), (tv, facility, station))
    doubt, grant = _doubt(station), context.authorization.baseline
    if grant and context.plane.shared_area(grant.facility.contour(*pairing.own), tv.best) is not None:
        doubt = doubt or "the licensed facilities overlap it too, so it may already have agreed"
    if not doubt:
        return replace(finding, message=f"{facts}. Only its written agreement allows that.")
    details = replace(details, doubt=f"{station.name}: {doubt}")
    return replace(finding, verdict=Verdict.REVIEW, message=f"{facts}, but {doubt}.", details=details)


RULE = Rule(Scope.TRANSLATOR, findings=_check_tv, limits=_limits)
