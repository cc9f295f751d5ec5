"""From 100 W, a translator keeps Class A's distance from stations 53 or 54 channels away (47 CFR 74.1204(g))."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ...base.channels import IF_OFFSETS
from ...base.wording import power_text
from ...cfr.kind import Scope
from ...cfr.separation_tables import OwnClass, Requirement, requirement, rounded_km
from ...cfr.translators import figure
from ...geography.geodesy import bearing_and_distance, fcc_distance_km
from ...station import Station
from ...study.context import Context
from ...study.details import Details
from ...study.findings import Separation, Verdict
from ...study.limits import Cause, Caution, Limit, Places
from ...study.neighbors import positions
from ...study.rule import Rule

_RULE = "74.1204(g)"
_CLASS_A = OwnClass("A", above_three_kw=False)
_EXEMPT_BELOW_KW = figure("translator_if_exempt_below")
_JUST_UNDER = 1 - 1e-6
# No class needs as much as this from a Class A.
_FARTHEST_KM = 40.0


def _near(
    context: Context, places: Places, spare_km: float
) -> Iterator[tuple[Station, Requirement, np.ndarray]]:
    """Each IF neighbor that is near some place, with what it is owed and its distance from every place."""
    channel = context.proposal.channel
    stations = [each for each in context.neighbors.by_separation if abs(each.channel - channel) in IF_OFFSETS]
    lats, lons = positions(stations)
    distances_km = fcc_distance_km(places.lats, places.lons, lats[:, None], lons[:, None])
    for row in np.flatnonzero(distances_km.min(axis=1) <= _FARTHEST_KM + spare_km):
        required = requirement(_CLASS_A, channel, stations[row], context.inputs.edition)
        if required is not None:
            yield stations[row], required, distances_km[row]


def _sure_km(context: Context, station: Station, required: Requirement) -> int:
    """The distance that is enough even if the station's class was guessed too low."""
    if not required.guess:
        return required.km
    greatest = requirement(
        _CLASS_A, context.proposal.channel, replace(station, station_class="C"), context.inputs.edition
    )
    return max(required.km, greatest.km if greatest else 0)


def _find_separations(context: Context) -> list[Separation]:
    if context.proposal.erp_kw < _EXEMPT_BELOW_KW:
        return []
    found = (
        _judged(context, station, required, float(distances_km[0]))
        for station, required, distances_km in _near(context, context.places, context.reported_km)
    )
    kept = [
        each for each in found if each.verdict is not Verdict.PASS or each.margin_km < context.reported_km
    ]
    return sorted(kept, key=lambda each: (-each.verdict.severity, each.margin_km, each.station.key))


def _judged(context: Context, station: Station, required: Requirement, distance_km: float) -> Separation:
    whole_km, is_covered = int(rounded_km(distance_km)), context.authorization.covers
    is_short = whole_km < required.km
    verdict, why, doubt = Verdict.FAIL, f" Below {power_text(_EXEMPT_BELOW_KW)} no IF spacing applies.", ""
    if is_covered or whole_km >= _sure_km(context, station, required):
        verdict, why = Verdict.PASS, " Nothing goes beyond the authorization." if is_short else ""
    elif required.guess:
        verdict, why, doubt = (
            Verdict.REVIEW,
            f" But {required.guess}.{why}",
            f"{station.name}: {required.guess}",
        )
    separation = Separation(
        rule=_RULE,
        topic="Separation",
        verdict=verdict,
        message="",
        station=station,
        distance_km=distance_km,
        bearing_deg=bearing_and_distance(context.site.lat, context.site.lon, station.lat, station.lon)[0],
        required_km=required.km,
        margin_km=whole_km - required.km,
        own_class=required.own_class,
        other_class=required.other_class,
        existing=is_short and is_covered,
        relation="IF",
        details=Details(doubt=doubt),
    )
    return replace(separation, message=f"{separation.facts}.{why}")


def _limits(context: Context, places: Places) -> Iterator[Limit]:
    for station, required, distances_km in _near(context, places, spare_km=0):
        reason = (
            f"From {power_text(_EXEMPT_BELOW_KW)} it would have to be {required.km} km from {station.name}."
        )
        doubt = f"{station.name}: {required.guess}" if required.guess else ""
        most_kw = np.where(rounded_km(distances_km) < required.km, _EXEMPT_BELOW_KW * _JUST_UNDER, np.inf)
        yield Limit(Cause(station.name, _RULE, reason, station, doubt), most_kw)


def _cautions(context: Context, places: Places, erps_kw: np.ndarray) -> Iterator[Caution]:
    for station, required, distances_km in _near(context, places, spare_km=0):
        is_unsure = rounded_km(distances_km) < _sure_km(context, station, required)
        yield Caution("a separation needs review", is_unsure & (erps_kw >= _EXEMPT_BELOW_KW))


RULE = Rule(Scope.TRANSLATOR, findings=_find_separations, limits=_limits, cautions=_cautions)
