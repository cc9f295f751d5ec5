"""Channel 200: who may use it and where (47 CFR 73.501(a)), and its test against TV channel 6 (73.525(f))."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ..base.channels import FIRST_CHANNEL
from ..base.wording import gap_text
from ..cfr.figures import constant
from ..cfr.kind import Direction, Pairing, Scope
from ..curves import Curve
from ..geography.borders import COUNTRIES
from ..station import AUTHORIZED_STATUSES, LOW_POWER_TV, TEMPORARY
from ..study.context import Context
from ..study.details import Details
from ..study.findings import DetailedFinding, Finding, Verdict, verdict_of_range
from ..study.limits import Cause, Limit, Places
from ..study.pairs import PLANE_SLACK_KM, ContourPair, contour_pairs
from ..study.remedies import estimate_text, remedies_for
from ..study.rule import Rule
from .class_d import is_existing_class_d

_RULE, _TOPIC, _TV_TOPIC = "73.501(a)", "Channel 200", "TV channel 6"


def _bars(context: Context, places: Places) -> Iterator[Limit]:
    if context.proposal.channel != FIRST_CHANNEL:
        return
    if not is_existing_class_d(context):
        reason = "Channel 200 is only for existing Class D stations that must change frequency."
        yield Limit(Cause(_TOPIC, _RULE, reason), 0.0)
    for country, name in COUNTRIES.items():
        limit_km = constant(f"channel_200_excluded_near_{name.lower()}")
        reason = f"Channel 200 is not available within {limit_km:g} km of {name}."
        yield Limit(
            Cause(_TOPIC, _RULE, reason), np.where(places.border_km[country] <= limit_km, 0.0, np.inf)
        )


def _tv_pairs(context: Context) -> tuple[ContourPair, ...]:
    """The FCC's own programs use the FM F(50,50) table for Figure 9 of 73.699."""
    if context.proposal.channel != FIRST_CHANNEL:
        return ()
    pairing = Pairing(
        Direction.CAUSED,
        own=(constant("tv6_channel_200_fm_f5010_contour"), Curve.F50_10),
        other=(constant("tv6_channel_200_tv_f5050_contour"), Curve.F50_50),
        rule="73.525(f)",
    )
    wanted = []
    for station in context.neighbors.tv:
        is_sure = station.service != LOW_POWER_TV and station.status in AUTHORIZED_STATUSES
        if station.status != TEMPORARY:
            wanted.append((station, pairing, "" if is_sure else "it is a low-power or pending station"))
    return contour_pairs(wanted)


def _check_channel_200(context: Context) -> Iterator[Finding]:
    if context.proposal.channel != FIRST_CHANNEL:
        return
    if not context.authorization.covers:
        bar = next(
            (bar for bar in _bars(context, context.places) if not bar.peak_kw(context.places)[0]), None
        )
        if bar is None:
            message = "The site is far enough from both borders for an existing Class D to use channel 200."
            yield Finding(_RULE, _TOPIC, Verdict.PASS, message)
        else:
            yield Finding(_RULE, _TOPIC, Verdict.FAIL, bar.cause.reason)
    conflicts = [finding for pair in _tv_pairs(context) if (finding := _against_tv(context, pair))]
    yield from conflicts
    if not conflicts and any(source.tv_count for source in context.inputs.stations.sources):
        message = "The proposed 15 dBu contour clears the 40 dBu of every channel 6 station."
        yield Finding("73.525(f)", _TV_TOPIC, Verdict.PASS, message)


def _against_tv(context: Context, pair: ContourPair) -> Finding | None:
    """None where even the greatest contours clear."""
    own = context.facility.range(pair.pairing.own)
    if context.apart_km(pair.station) > own.greatest.reach_km + pair.reach_km + PLANE_SLACK_KM:
        return None
    facility = context.facility_of(pair.station)
    tv = facility.range(pair.pairing.other)
    best_case, worst_case = (
        Verdict.PASS if context.plane.shared_area(*both) is None else Verdict.FAIL
        for both in ((own.least, tv.least), (own.greatest, tv.greatest))
    )
    verdict = verdict_of_range(best_case, worst_case)
    if verdict is Verdict.PASS:
        return None
    clearance_km = context.plane.meet(own.best, tv.best).clearance_km
    facts = (
        f"The proposed {own.best.field_dbu:g} dBu contour {'overlaps' if clearance_km < 0 else 'clears'} the "
        f"{tv.best.field_dbu:g} dBu of {pair.station.name} by {gap_text(abs(clearance_km))}"
    )
    sides = (own, context.facility, None), (tv, facility, pair.station)
    details = Details()
    if context.authorization.covers:
        verdict, message = Verdict.PASS, f"{facts}. Nothing goes beyond the existing authorization."
    elif verdict is Verdict.REVIEW:
        message = f"{facts}. That is an estimate: {estimate_text(*sides)}."
        details = Details(remedies=remedies_for(*sides), doubt=estimate_text(*sides))
    elif pair.doubt:
        verdict, message = Verdict.REVIEW, f"{facts}, but {pair.doubt}."
    else:
        message = f"{facts}. Only its written consent allows that."
    return DetailedFinding(pair.pairing.rule, _TV_TOPIC, verdict, message, details)


RULE = Rule(Scope.NCE, findings=_check_channel_200, limits=_bars, pairs=_tv_pairs)
