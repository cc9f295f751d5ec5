"""A translator's protection of TV channel 6 (47 CFR 74.1205)."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ...base.channels import TV_CHANNEL
from ...base.wording import counted, gap_text
from ...cfr.figures import rows
from ...cfr.kind import Direction, Pairing, Scope
from ...cfr.separation_tables import rounded_km
from ...cfr.translators import figure
from ...curves import Curve
from ...geography.geodesy import fcc_distance_km
from ...station import AUTHORIZED_STATUSES, LOW_POWER_TV, Station
from ...study.context import Context
from ...study.details import Details, Role
from ...study.drawings import contour_drawing
from ...study.findings import DetailedFinding, Finding, NotChecked, Verdict, verdict_of_range
from ...study.limits import Cause, Limit, Places
from ...study.remedies import estimate_text
from ...study.rule import Result, Rule
from ..tv6.affected import protected_stations
from ..tv6.report import ANALOG_NOTE, TOPIC
from .judging import for_want_of_data, met_or_failed, unless_authorized
from .reach import Keep, reaching_kw, room_km


def _row(context: Context) -> dict[str, str]:
    return next(row for row in rows("tv6_translator") if int(row["channel"]) == context.proposal.channel)


def _pairing(context: Context) -> Pairing:
    row = _row(context)
    own = (float(row["interfering_f5010_dbu"]), Curve.F50_10)
    return Pairing(Direction.CAUSED, own, (float(row["tv_protected_f5050_dbu"]), Curve.F50_50), "74.1205(c)")


def _affected(context: Context, places: Places) -> Iterator[tuple[Station, np.ndarray]]:
    """Each TV station that some place affects, with a mask of the places that must clear it: all but the collocated."""
    within_km = float(_row(context)["affected_within_km"])
    for station in protected_stations(context):
        distances_km = fcc_distance_km(places.lats, places.lons, station.lat, station.lon)
        is_affected = rounded_km(distances_km) <= within_km
        if is_affected.any():
            yield station, is_affected & (distances_km > figure("translator_tv6_collocated_within"))


def _doubt(station: Station) -> str:
    if station.service == LOW_POWER_TV:
        return "it is a low-power station, and the rule names only TV broadcast stations"
    if station.country != "US":
        return "it is a foreign station, which the rule does not name"
    return "" if station.status in AUTHORIZED_STATUSES else "it is not yet authorized"


def _limits(context: Context, places: Places) -> Iterator[Limit]:
    """Not contour pairs, since whether a station must be cleared at all depends on the place."""
    pairing = _pairing(context)
    for station, must_clear in _affected(context, places):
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
    stations = context.inputs.stations
    count = sum(source.tv_count for source in stations.sources)
    if not count:
        yield NotChecked(
            "74.1205", TOPIC, "The station data has no TV channel 6 records, so they were not checked."
        )
        return
    if unread := [row for row in stations.bad_rows if row.channel == TV_CHANNEL]:
        yield Finding("74.1205", TOPIC, Verdict.REVIEW, f"A channel 6 record could not be read: {unread[0]}")
    affected = list(_affected(context, context.places))
    if not affected:
        within = f"none is within {_row(context)['affected_within_km']} km"
        message = f"Of {counted(count, 'channel 6 record')} in the data, {within}."
        yield Finding("74.1205(a)", TOPIC, Verdict.PASS, message)
    for station, must_clear in affected:
        if must_clear[0]:
            yield unless_authorized(context, _against(context, station))
        else:
            message = f"{station.name} is collocated. Certify that the antenna is coordinated with it."
            yield Finding("74.1205(b)", TOPIC, Verdict.PASS, message)


def _against(context: Context, station: Station) -> DetailedFinding:
    pairing, facility = _pairing(context), context.facility_of(station)
    own, tv = context.facility.range(pairing.own), facility.range(pairing.other)
    verdict = verdict_of_range(
        met_or_failed(context.plane.shared_area(own.least, tv.least) is None),
        met_or_failed(context.plane.shared_area(own.greatest, tv.greatest) is None),
    )
    clearance_km = context.plane.meet(own.best, tv.best).clearance_km
    facts = (
        f"The proposed {pairing.own[0]:g} dBu contour {'overlaps' if clearance_km < 0 else 'clears'} the "
        f"{pairing.other[0]:g} dBu of TV station {station.name} by {gap_text(abs(clearance_km))}"
    )
    drawings = contour_drawing(Role.PROTECTED, tv.best), contour_drawing(Role.INTERFERING, own.best)
    is_near = verdict is not Verdict.PASS or clearance_km < context.reported_km
    details = Details(drawings=drawings if is_near else (), notes=(ANALOG_NOTE,))
    finding = DetailedFinding(pairing.rule, TOPIC, verdict, f"{facts}.", details)
    if verdict is not Verdict.FAIL:
        return for_want_of_data(context, finding, (own, context.facility, None), (tv, facility, station))
    doubt, grant = _doubt(station), context.authorization.baseline
    if grant and context.plane.shared_area(grant.facility.contour(*pairing.own), tv.best) is not None:
        doubt = doubt or "the licensed facilities overlap it too, so it may already have agreed"
    if not doubt:
        return replace(finding, message=f"{facts}. Only its written agreement allows that.")
    details = replace(details, doubt=f"{station.name}: {doubt}")
    return replace(finding, verdict=Verdict.REVIEW, message=f"{facts}, but {doubt}.", details=details)


RULE = Rule(Scope.TRANSLATOR, findings=_check_tv, limits=_limits)
