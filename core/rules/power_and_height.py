"""The class, and the least and greatest facilities (47 CFR 73.506, 73.511, 73.211, 73.505)."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ..base.wording import power_text
from ..cfr.classes import ClassLimit, class_a_minimum_kw, class_limits, lawful_kw, reference_distance_km
from ..cfr.erp_steps import rounded_down_kw
from ..cfr.kind import Scope
from ..geography.zones import CITY_RADIUS_KM, ZONE_I, ZONE_II, are_near_zone_one
from ..study.context import Context
from ..study.findings import Finding, Verdict
from ..study.limits import Cause, Caution, Limit, Places
from ..study.rule import Rule

_MINIMUM = "the Class A minimum: 100 W, or less if the 60 dBu still reaches 6 km"
_GRANDFATHERED = Cause(
    "Grandfathered authorization",
    "73.211(c)",
    "The station is above its class's maximum, so it may neither raise its ERP nor extend its 60 dBu contour.",
)


def is_below_class_a(context: Context) -> bool:
    """Whether the proposal has less than the least facilities of any full-service class."""
    return bool(context.proposal.erp_kw < class_a_minimum_kw(context.facility.haat_m)[0])


def _check_class(context: Context) -> Iterator[Finding]:
    proposal, haat_m, authorization = context.proposal, context.facility.haat_m, context.authorization
    limits = {limit.name: limit for limit in class_limits(context.site.zone, context.site.region)}
    name = context.station_class
    facilities = f"{power_text(proposal.erp_kw)} at {haat_m:.0f} m HAAT"
    is_excess = name not in limits or proposal.erp_kw > limits[name].cap_kw(haat_m)[0]
    broken = Verdict.REVIEW if context.facility.haat_is_guess else Verdict.FAIL
    if authorization.covers:
        message = f"{facilities} is within the existing Class {name} authorization."
        if is_excess or is_below_class_a(context):
            side = "above the class maximum" if is_excess else "below the Class A minimum"
            message += f" On this terrain that is {side}; existing facilities may continue."
        yield Finding("73.511(c)" if is_excess else "73.506", "Class", Verdict.PASS, message)
    elif is_excess and authorization.allows_excess:
        message = (
            f"{facilities} is above the Class {name} maximum, as the station already is. It may stay so, because "
            "its ERP does not rise and its 60 dBu contour stays inside the authorized one."
        )
        yield Finding("73.211(c)", "Class", Verdict.PASS, message)
    elif name not in limits:
        message = f"Zone {context.site.zone} has no Class {name}. Its classes are {', '.join(limits)}."
        yield Finding("73.210(a)", "Class", Verdict.FAIL, message)
    elif is_excess:
        greatest = list(limits.values())[-1]
        holder = (
            f"Class {name}, the greatest in Zone {context.site.zone},"
            if name == greatest.name
            else f"Class {name}"
        )
        most = power_text(float(rounded_down_kw(limits[name].cap_kw(haat_m)[0])))
        message = f"{facilities} is more than {holder} allows: at most {most} at this height."
        is_beyond_zone = proposal.erp_kw > greatest.cap_kw(haat_m)[0]
        yield Finding("73.511(b)" if is_beyond_zone else "73.211(b)", "Class", broken, message)
    elif is_below_class_a(context):
        verdict = broken if authorization.baseline is None else Verdict.REVIEW
        yield Finding("73.511(a)", "Class", verdict, f"{facilities} is below {_MINIMUM}.")
    else:
        yield _within_class(context, facilities, limits[name])


def _within_class(context: Context, facilities: str, limit: ClassLimit) -> Finding:
    if limit.name != context.derived_class:
        message = f"{facilities} is Class {context.derived_class}, below the minimum of the Class {limit.name} given."
        return Finding("73.211(a)", "Class", Verdict.REVIEW, message)
    distance_km = reference_distance_km(context.proposal.erp_kw, context.facility.haat_m)
    message = (
        f"{facilities} is Class {limit.name}: its reference distance is {distance_km} km, and the class "
        f"allows {limit.contour_km}."
    )
    return Finding("73.506", "Class", Verdict.PASS, message)


def _class_limits(context: Context, places: Places) -> Iterator[Limit]:
    declared = context.proposal.station_class
    excess_kw = context.authorization.excess_allowed_kw(places.emitters)
    for zone, region, here in places.by_class_table():
        limits = [limit for limit in class_limits(zone, region) if declared in ("", limit.name)]
        if limits:
            most_kw = limits[-1].cap_kw(places.haats_m)
            refusal = f"Class {declared} allows no" if declared else f"No class in Zone {zone} allows"
            reason = f"{refusal} more at this height."
            cause = Cause("Class limit", "73.211(b)" if declared else "73.511(b)", reason)
        else:
            most_kw = np.zeros(len(places))
            cause = Cause(f"Zone {zone}", "73.210(a)", f"Zone {zone} has no Class {declared}.")
        yield Limit(cause, np.where(here & (most_kw >= excess_kw), most_kw, np.inf))
        yield Limit(_GRANDFATHERED, np.where(here & (most_kw < excess_kw), excess_kw, np.inf))
    yield Limit(
        Cause("Class minimum", "73.511(a)", f"That is {_MINIMUM}."),
        least_kw=class_a_minimum_kw(places.haats_m),
    )


def _lawful_steps_kw(context: Context, places: Places, erps_kw: np.ndarray) -> np.ndarray:
    erps_kw = erps_kw.copy()
    for zone, region, here in places.by_class_table():
        erps_kw[here] = lawful_kw(erps_kw[here], places.haats_m[here], zone, region)
    return erps_kw


def _class_cautions(context: Context, places: Places, erps_kw: np.ndarray) -> Iterator[Caution]:
    declared = context.proposal.station_class
    for zone, region, here in places.by_class_table():
        limits = class_limits(zone, region)
        for lower, limit in zip(limits, limits[1:]):
            if limit.name == declared:
                is_lower = here & (erps_kw <= lower.cap_kw(places.haats_m))
                yield Caution(f"the power is below the minimum of Class {declared}", is_lower)


def _is_beyond_zone_one(erps_kw: np.ndarray, haats_m: np.ndarray) -> np.ndarray:
    return np.asarray(erps_kw > class_limits(ZONE_I)[-1].cap_kw(haats_m))


def _check_zone(context: Context) -> Iterator[Finding]:
    site = context.site
    verdict, message = Verdict.PASS, f"The site is in Zone {site.zone}."
    if site.zone == ZONE_II and are_near_zone_one(context.places.lats, context.places.lons)[0]:
        message += (
            f" Zone I is within {CITY_RADIUS_KM:g} km, and takes in any city that its line passes through."
        )
        is_beyond = _is_beyond_zone_one(np.array([context.proposal.erp_kw]), context.places.haats_m)[0]
        if is_beyond and not context.authorization.covers:
            verdict, message = Verdict.REVIEW, f"{message} These facilities would be too great there."
    yield Finding("73.505", "Zone", verdict, message)


def _zone_cautions(context: Context, places: Places, erps_kw: np.ndarray) -> Iterator[Caution]:
    where = (places.zones == ZONE_II) & _is_beyond_zone_one(erps_kw, places.haats_m)
    if where.any():
        where[where] = are_near_zone_one(places.lats[where], places.lons[where])
    yield Caution(f"Zone I is within {CITY_RADIUS_KM:g} km, and allows less (73.505)", where)


RULE = Rule(
    Scope.FULL_SERVICE,
    findings=_check_class,
    limits=_class_limits,
    steps=_lawful_steps_kw,
    cautions=_class_cautions,
)
ZONE_RULE = Rule(Scope.NCE, findings=_check_zone, cautions=_zone_cautions)
