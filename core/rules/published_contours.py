"""The data checks itself: each station's computed service contour against the one that the FCC publishes."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from .. import curves
from ..base.wording import counted, gap_text
from ..cfr.classes import service_level
from ..cfr.kind import Scope
from ..contours.contour_range import Lack
from ..contours.facility import Facility
from ..contours.published_fit import PublishedFit
from ..station import Station
from ..study.context import Context
from ..study.details import Details, Need, Remedy
from ..study.findings import Agreement, DetailedFinding, Finding, Verdict
from ..study.neighbors import REPORTED_KM
from ..study.pairs import ContourPair
from ..study.rule import Rule

_RULE, _TOPIC = "73.313", "Published contours"


def agreements_of(context: Context) -> tuple[Agreement, ...]:
    """For the proposal's own record and each neighbor nearby that has a published contour, disagreements first."""
    agreements = [_agreement(station, facility, fit) for station, facility, fit in _published_nearby(context)]
    return tuple(
        sorted(agreements, key=lambda each: (each.agrees, context.apart_km(each.station), each.station.key))
    )


def _published_nearby(context: Context) -> Iterator[tuple[Station, Facility, PublishedFit]]:
    stations = [grant.record for grant in context.grants[:1] if grant.record.published is not None]
    if any(pair.station.published is not None for pair in context.neighbors.pairs):
        stations += [pair.station for pair in context.pairs_within(0) if pair.station.published is not None]
    for station in dict.fromkeys(stations):
        facility = context.facility_of(station)
        if facility.published is not None:
            yield station, facility, facility.published


def _agreement(station: Station, facility: Facility, fit: PublishedFit) -> Agreement:
    mean_km = rms_km = None
    if not facility.unknowns and fit.is_at_site:
        differences_km = fit.distances_km - facility.contour(*service_level(station)).distances_km
        mean_km, rms_km = float(differences_km.mean()), float(np.sqrt(np.mean(differences_km**2)))
    return Agreement(
        station, mean_km, rms_km, fit.offset_db, fit.fits, is_used=facility.published_level is not None
    )


def _check_published(context: Context) -> Iterator[Finding]:
    fitting = []
    for station, facility, fit in _published_nearby(context):
        if fit.fits:
            fitting.append(_agreement(station, facility, fit))
        else:
            yield _disagreement(context, station, facility, fit)
    if fitting:
        fit_words = "fit their records" if fitting[1:] else "fits its record"
        message = f"{counted(len(fitting), 'published contour')} nearby {fit_words}."
        if errors_km := [each.rms_km for each in fitting if each.rms_km is not None]:
            message += (
                f" Ours and the FCC's agree to {gap_text(float(np.median(errors_km)))} (median RMS) where ours "
                "can be computed."
            )
        if used := sum(each.is_used for each in fitting):
            message += f" For {counted(used, 'station')}, the FCC's contour makes up for a missing pattern or terrain."
        yield Finding(_RULE, _TOPIC, Verdict.PASS, message)


def _disagreement(context: Context, station: Station, facility: Facility, fit: PublishedFit) -> Finding:
    """A contour that does not fit is never used. It needs review only if believing it would make an overlap."""
    if not fit.is_at_site:
        fault = f"is drawn around a site {gap_text(fit.site_gap_km)} from the record's"
    elif any(unknown.lack is Lack.TERRAIN for unknown in facility.unknowns):
        fault = "could not be matched to its record without terrain"
    else:
        fault = (
            f"is {abs(fit.offset_db):.1f} dB {'stronger' if fit.offset_db > 0 else 'weaker'} than its "
            "record explains"
        )
    message = f"The FCC's published contour of {station.name} {fault}, so it was not used."
    pairs = [pair for pair in context.neighbors.pairs if pair.station == station]
    if context.authorization.covers or not any(
        _would_overlap(context, pair, facility, fit) for pair in pairs
    ):
        return Finding(_RULE, _TOPIC, Verdict.PASS, message)
    details = Details(
        remedies=(Remedy(Need.STATIONS),),
        doubt=f"the FCC's contour of {station.name} does not fit its record",
    )
    message += " If the contour is right and the record is not, they would overlap: check the record."
    return DetailedFinding(_RULE, _TOPIC, Verdict.REVIEW, message, details)


def _would_overlap(context: Context, pair: ContourPair, facility: Facility, fit: PublishedFit) -> bool:
    """Whether a pair that is clear would not be, with the site and the power that the published contour implies."""
    own, other = (
        context.facility.range(pair.pairing.own).greatest,
        facility.range(pair.pairing.other).greatest,
    )
    clearance_km = context.plane.meet(own, other).clearance_km
    if not fit.is_at_site:
        return 0 <= clearance_km < min(fit.site_gap_km, REPORTED_KM)
    implied_km = curves.distance_km(
        facility.erp_kw * 10 ** (fit.gains_db / 10), facility.haats_m, *pair.pairing.other
    )
    if pair.pairing.other == service_level(pair.station):
        implied_km = fit.distances_km
    return (
        clearance_km >= 0
        and context.plane.shared_area(own, replace(other, distances_km=implied_km)) is not None
    )


RULE = Rule(Scope.EVERY_STATION, findings=_check_published)
