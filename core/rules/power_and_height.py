"""The class, and the least and greatest facilities (47 CFR 73.506, 73.511, 73.211)."""

from __future__ import annotations

from collections.abc import Iterator

from ..base.wording import power_text
from ..cfr.classes import ClassLimit, class_a_minimum_kw, class_limits, reference_distance_km
from ..cfr.erp_steps import rounded_down_kw
from ..geography.zones import CITY_RADIUS_KM, ZONE_II, is_near_zone_one
from ..study.context import Case
from ..study.findings import Finding, Verdict


def check_zone(case: Case) -> Iterator[Finding]:
    site = case.site
    verdict, message = Verdict.PASS, f"The site is in Zone {site.zone}."
    if site.zone == ZONE_II and is_near_zone_one(site.lat, site.lon):
        message += (
            f" Zone I is within {CITY_RADIUS_KM:g} km, and takes in any city that its line passes through."
        )
        beyond_b = case.proposal.erp_kw > class_limits("I")[-1].cap_kw(case.facility.haat_m)[0]
        if beyond_b and not case.is_within_authorization:
            verdict, message = Verdict.REVIEW, f"{message} These facilities would be too great there."
    yield Finding("73.505", "Zone", verdict, message)


def is_below_class_a(case: Case) -> bool:
    return bool(case.proposal.erp_kw < class_a_minimum_kw(case.facility.haat_m)[0])


def check_class(case: Case) -> Iterator[Finding]:
    proposal, haat_m = case.proposal, case.facility.haat_m
    if proposal.is_class_d:
        return
    limits = {limit.name: limit for limit in class_limits(case.site.zone, case.site.region)}
    name = case.station_class
    facilities = f"{power_text(proposal.erp_kw)} at {haat_m:.0f} m HAAT"
    excess = name not in limits or proposal.erp_kw > limits[name].cap_kw(haat_m)[0]
    beyond = Verdict.REVIEW if case.facility.haat_is_guess else Verdict.FAIL
    if case.is_within_authorization and not (excess and proposal.station_class):
        message = f"{facilities} is within the existing Class {name} authorization."
        if excess or is_below_class_a(case):
            side = "above the class maximum" if excess else "below the Class A minimum"
            message += f" On this terrain that is {side}; existing facilities may continue."
        yield Finding("73.511(c)" if excess else "73.506", "Class", Verdict.PASS, message)
    elif name not in limits:
        message = f"Zone {case.site.zone} has no Class {name}. Its classes are {', '.join(limits)}."
        yield Finding("73.210(a)", "Class", Verdict.FAIL, message)
    elif excess:
        most = power_text(float(rounded_down_kw(limits[name].cap_kw(haat_m)[0])))
        beyond_zone = proposal.erp_kw > list(limits.values())[-1].cap_kw(haat_m)[0]
        greatest = f", the greatest in Zone {case.site.zone}," * (name == list(limits)[-1])
        message = f"{facilities} is more than Class {name}{greatest} allows: at most {most} at this height."
        yield Finding("73.511(b)" if beyond_zone else "73.211(b)", "Class", beyond, message)
    elif is_below_class_a(case):
        message = (
            f"{facilities} is below the Class A minimum: 100 W, or less if the 60 dBu still reaches 6 km."
        )
        yield Finding("73.511(a)", "Class", beyond if case.baseline is None else Verdict.REVIEW, message)
    else:
        yield _within_class(case, facilities, limits[name])


def _within_class(case: Case, facilities: str, limit: ClassLimit) -> Finding:
    erp_kw, haat_m = case.proposal.erp_kw, case.facility.haat_m
    distance_km = reference_distance_km(erp_kw, haat_m)
    if limit.name != case.derived_class:
        message = (
            f"{facilities} is Class {case.derived_class}, below the minimum of the Class {limit.name} given."
        )
        return Finding("73.211(a)", "Class", Verdict.REVIEW, message)
    message = f"{facilities} is Class {limit.name}: its reference distance is {distance_km} km, of {limit.contour_km}."
    return Finding("73.506", "Class", Verdict.PASS, message)
