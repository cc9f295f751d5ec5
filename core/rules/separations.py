"""Separations from channels 221-223, IF channels and foreign stations (47 CFR 73.507, 73.504(a), 73.207)."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from ..base.channels import IF_OFFSETS, relation
from ..cfr.classes import THREE_KW_CLASS_A, ClassLimit, class_a_minimum_kw, class_limits
from ..cfr.kind import Scope
from ..cfr.separation_tables import OwnClass, Requirement, longest_km, requirement, rounded_km
from ..geography.borders import COUNTRIES
from ..geography.geodesy import bearing_and_distance, fcc_distance_km
from ..geography.zones import ZONE_II, zone_at
from ..station import Station
from ..study.context import Context
from ..study.details import Details
from ..study.findings import Separation, Verdict
from ..study.limits import Cause, Caution, Limit, Places
from ..study.neighbors import positions
from ..study.rule import Rule
from .short_spacing.contour_protection import protection_floor_km
from .short_spacing.treaties import TREATY_DOUBT_KM, is_only_proposed, with_treaty_contours


@dataclass(frozen=True)
class Spacing:
    """What one class of proposal owes one neighbor, in whole km.

    Nearer than `allowed_km` is a shortfall that the license does not already have, and `doubt` says why that
    might not bar an application. From `sure_km` on it is a pass, and `unsure` says why it is not one before.
    """

    rule: str
    required: Requirement
    allowed_km: int
    sure_km: int
    doubt: str
    unsure: str


def spacing_of(context: Context, own: OwnClass, station: Station) -> Spacing | None:
    """None where the table has no row for the two."""
    channel, edition = context.proposal.channel, context.inputs.edition
    required = requirement(own, channel, station, edition)
    if required is None:
        return None
    sure_km, unsure = required.km, ""
    if station.country != "US":
        sure_km += TREATY_DOUBT_KM
        unsure = "the treaty's own distance method, which is not checked here, may put it short"
    if required.guess:
        in_zone_two = station.country != "US" or zone_at(station.lat, station.lon) == ZONE_II
        greatest = requirement(
            own, channel, replace(station, station_class="C" if in_zone_two else "B"), edition
        )
        if greatest is not None and greatest.km > sure_km:
            sure_km, unsure = (
                greatest.km,
                f"{required.guess}; Class {greatest.other_class} needs {greatest.km} km",
            )
    return Spacing(
        rule=_rule_for(station, channel),
        required=required,
        allowed_km=required.km - context.authorization.shortfall_km(station, edition),
        sure_km=sure_km,
        doubt=required.guess or _shortfall_doubt(station, channel),
        unsure=unsure,
    )


def _rule_for(station: Station, channel: int) -> str:
    is_if = abs(station.channel - channel) in IF_OFFSETS
    if station.country == "MX":
        return "73.507(c)(2)" if is_if else "73.504(a)"
    if station.country == "CA":
        return "73.207(b)(2)"
    return "73.507(c)(1)" if is_if else "73.507(a)"


def _shortfall_doubt(station: Station, channel: int) -> str:
    if station.country == "MX" and abs(station.channel - channel) in IF_OFFSETS:
        return ""
    if station.country in COUNTRIES:
        return "the treaty's contour alternative may still allow it"
    if station.country != "US":
        return "no table covers this country, so the domestic one is used"
    return "it is only a rulemaking proposal" if is_only_proposed(station) else ""


def find_separations(context: Context) -> list[Separation]:
    """Every separation that is not a pass or has less than the reported margin, worst first."""
    own = OwnClass.of(context.station_class, context.proposal.erp_kw, context.facility.haat_m)
    found = []
    for station, _ in _within_reach(context, context.places, spare_km=context.reported_km):
        spacing = spacing_of(context, own, station)
        if spacing is not None:
            found.append(judge_separation(context, station, spacing))
    kept = (
        each for each in found if each.verdict is not Verdict.PASS or each.margin_km < context.reported_km
    )
    return sorted(kept, key=lambda each: (-each.verdict.severity, each.margin_km, each.station.key))


def judge_separation(context: Context, station: Station, spacing: Spacing) -> Separation:
    """The proposal's distance from one neighbor, against its spacing."""
    site, required = context.site, spacing.required
    distance_km = float(fcc_distance_km(site.lat, site.lon, station.lat, station.lon))
    whole_km = int(rounded_km(distance_km))
    is_short = whole_km < required.km
    verdict, why, doubt = Verdict.REVIEW, "", ""
    if context.authorization.covers or whole_km >= spacing.sure_km:
        verdict = Verdict.PASS
        why = " It is an existing shortfall, and nothing goes beyond the authorization." if is_short else ""
    elif not is_short:
        why, doubt = f" But {spacing.unsure}.", spacing.unsure
    elif whole_km >= spacing.allowed_km:
        doubt = "a change that keeps a shortfall needs a showing"
        why = f" As licensed it was {required.km - spacing.allowed_km} km short; {doubt}."
    elif spacing.doubt:
        why, doubt = f" But {spacing.doubt}.", spacing.doubt
    else:
        verdict = Verdict.FAIL
    separation = Separation(
        rule=spacing.rule,
        topic="Separation",
        verdict=verdict,
        message="",
        station=station,
        distance_km=distance_km,
        bearing_deg=bearing_and_distance(site.lat, site.lon, station.lat, station.lon)[0],
        required_km=required.km,
        margin_km=whole_km - required.km,
        own_class=required.own_class,
        other_class=required.other_class,
        existing=is_short and (context.authorization.covers or whole_km >= spacing.allowed_km),
        relation=relation(context.proposal.channel, station.channel),
        details=Details(doubt=f"{station.name}: {doubt}" if doubt else ""),
    )
    return replace(separation, message=f"{separation.facts}.{why}")


def _within_reach(context: Context, places: Places, spare_km: float) -> Iterator[tuple[Station, np.ndarray]]:
    """Each neighbor that some class could be too near, with its whole km from each place; nearest first."""
    stations = context.neighbors.by_separation
    lats, lons = positions(stations)
    distances_km = rounded_km(fcc_distance_km(places.lats, places.lons, lats[:, None], lons[:, None]))
    nearest_km = distances_km.min(axis=1).tolist()
    for row in np.argsort(nearest_km, kind="stable").tolist():
        station = stations[row]
        offset = abs(station.channel - context.proposal.channel)
        if nearest_km[row] <= longest_km(station.country, offset, context.inputs.edition) + spare_km:
            # A foreign station is owed nothing by a place outside its country's border zone.
            yield (
                station,
                np.where(places.in_border_zone.get(station.country, True), distances_km[row], np.inf),
            )


def _class_steps(zone: str, region: str, declared: str) -> list[tuple[OwnClass, ClassLimit]]:
    """The classes that rising power passes through. The border tables split Class A in two."""
    limits = [limit for limit in class_limits(zone, region) if declared in ("", limit.name)]
    steps = [(OwnClass(limit.name), limit) for limit in limits]
    return (
        [(OwnClass("A", above_three_kw=False), THREE_KW_CLASS_A), *steps] if declared in ("", "A") else steps
    )


def _first_too_near(
    context: Context, places: Places, needed_km: Callable[[Spacing], int]
) -> Iterator[tuple[Station, Spacing, np.ndarray]]:
    """Each neighbor and class that is the first to be too near somewhere, with the ERP below that class there."""
    near = list(_within_reach(context, places, spare_km=0))
    for zone, region, is_open in places.by_class_table() if near else ():
        below_kw = np.zeros(len(places))
        for own, limit in _class_steps(zone, region, context.proposal.station_class):
            closed = np.zeros(len(places), bool)
            for station, whole_km in near:
                spacing = spacing_of(context, own, station)
                if spacing is not None and (too_near := is_open & (whole_km < needed_km(spacing))).any():
                    yield station, spacing, np.where(too_near, below_kw, np.inf)
                    closed |= too_near
            is_open = is_open & ~closed
            if not is_open.any():
                break
            below_kw = np.maximum(below_kw, limit.cap_kw(places.haats_m))


def _limits(context: Context, places: Places) -> list[Limit]:
    limits = []
    for station, spacing, most_kw in _first_too_near(context, places, lambda spacing: spacing.allowed_km):
        required = spacing.required
        reason = f"As Class {required.own_class} it would have to be {required.km} km from {station.name}."
        doubt = f"{station.name}: {spacing.doubt}" if spacing.doubt else ""
        if places is context.places and not most_kw[0] and _is_barred_by_treaty(context, station, spacing):
            doubt = ""
        cause = Cause(station.name, spacing.rule, reason, station, doubt)
        # The searches stop at the table's distance, but say where contour protection could take them past it.
        is_open = _is_above_floor(context, places, station, required) & (not doubt)
        limits.append(Limit(cause, np.where(is_open, np.inf, most_kw)))
        if is_open.any():
            cause = replace(cause, doubt=f"whether 73.215 would allow more toward {station.name}")
            limits.append(Limit(cause, np.where(is_open, most_kw, np.inf)))
    # Of two equal limits, name the one that is sure to bind.
    return sorted(limits, key=lambda limit: bool(limit.cause.doubt))


def _is_barred_by_treaty(context: Context, station: Station, spacing: Spacing) -> bool:
    """Whether even the least lawful power fails toward a foreign station."""
    if station.country not in COUNTRIES:
        return False
    weakest = context.trial(erp_kw=float(class_a_minimum_kw(context.facility.haat_m)[0]))
    return with_treaty_contours(weakest, judge_separation(weakest, station, spacing)).verdict is Verdict.FAIL


def _is_above_floor(context: Context, places: Places, station: Station, required: Requirement) -> np.ndarray:
    """Whether each place is far enough from a neighbor for 73.215."""
    least_km = protection_floor_km(
        context.proposal.channel, station, required.own_class, required.other_class
    )
    if least_km is None:
        return np.zeros(len(places), bool)
    return rounded_km(fcc_distance_km(places.lats, places.lons, station.lat, station.lon)) >= least_km


def _cautions(context: Context, places: Places, erps_kw: np.ndarray) -> Iterator[Caution]:
    for _, _, most_kw in _first_too_near(context, places, lambda spacing: spacing.sure_km):
        yield Caution("a separation needs review", erps_kw > most_kw)


RULE = Rule(Scope.FULL_SERVICE, findings=find_separations, limits=_limits, cautions=_cautions)
