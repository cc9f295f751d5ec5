"""Contour protection toward channels 221-223, in place of the full separation (47 CFR 73.215)."""

from __future__ import annotations

from dataclasses import replace

from ...base.channels import LAST_RESERVED_CHANNEL
from ...base.wording import power_text
from ...cfr.classes import class_a_minimum_kw, class_limits, class_maximum
from ...cfr.erp_steps import rounded_down_kw
from ...cfr.kind import Scope
from ...cfr.short_spacing import floor_km, protection_pairings
from ...station import Station
from ...study.context import Context
from ...study.details import Details
from ...study.findings import Finding, Separation, Verdict
from ...study.remedies import estimate_text, remedies_for
from ...study.rule import Rule
from ..overlap import close_call_text
from .margins import Margin, at_class_maximum, margins_worksheet


def protection_floor_km(channel: int, station: Station, own_class: str, other_class: str) -> int | None:
    """The distance from which 73.215 is open toward a neighbor, or None where it never is."""
    if station.country != "US" or station.channel <= LAST_RESERVED_CHANNEL:
        return None
    return floor_km(own_class, other_class, abs(station.channel - channel))


def with_contour_protection(context: Context, finding: Finding) -> Finding:
    """A failed separation becomes `review` where it is above the floor, and the contours may clear.

    A change that keeps a licensed shortfall gets the contours too. It stays `review`, since 73.213 may be its basis.
    """
    if not isinstance(finding, Separation):
        return finding
    keeps_shortfall = finding.existing and finding.verdict is Verdict.REVIEW
    if finding.verdict is not Verdict.FAIL and not keeps_shortfall:
        return finding
    station, channel = finding.station, context.proposal.channel
    least_km = protection_floor_km(channel, station, finding.own_class, finding.other_class)
    if least_km is None:
        return finding
    if finding.required_km + finding.margin_km < least_km:
        return replace(finding, message=f"{finding.message} Even 73.215 needs {least_km} km.")
    region = context.site.region
    erp_kw, haat_m = _class_maximum(finding.other_class, region)
    presumed = context.facility_of(at_class_maximum(station, erp_kw, haat_m))
    pairings = protection_pairings(finding.own_class, finding.other_class, station.channel - channel, region)
    margins = [Margin(context, presumed, pairing) for pairing in pairings]
    verdict, outcome, details = _judged(margins, station)
    if keeps_shortfall and verdict is Verdict.FAIL:
        verdict, details = Verdict.REVIEW, finding.details
    if context.wants_details:
        notes = [
            f"73.215(e) allows as little as {least_km} km.",
            f"{station.name} is presumed to have {power_text(erp_kw)} at {haat_m:g} m HAAT all round, the most for "
            "its class. If it was itself authorized under 73.215, its own facilities count instead (73.215(b)(2)).",
        ]
        if most_kw := _most_kw(context, margins, finding.own_class):
            notes.insert(
                0,
                f"As Class {finding.own_class}, it would clear {station.name} at up to {power_text(most_kw)}.",
            )
        details = replace(
            details,
            drawings=tuple(drawing for each in margins for drawing in each.drawings("class maximum")),
            worksheets=(margins_worksheet("contour_protection", f"73.215 toward {station.name}", margins),),
            notes=tuple(notes),
        )
    return replace(finding, verdict=verdict, message=f"{finding.message} {outcome}", details=details)


def _judged(margins: list[Margin], station: Station) -> tuple[Verdict, str, Details]:
    """The verdict, its sentences, and what would settle it."""
    overlapping = [each for each in margins if each.surely_overlaps]
    tightest = min(overlapping or margins, key=lambda each: each.meeting.clearance_km)
    if overlapping:
        return Verdict.FAIL, f"Contour protection (73.215) is not met: {tightest.text}.", Details()
    if all(each.surely_clears for each in margins):
        text = (
            f"Contour protection is met: {tightest.text}.{close_call_text(tightest.meeting.clearance_km)} "
            "The application must request 73.215 processing."
        )
        return Verdict.REVIEW, text, Details(doubt=f"{station.name}: the application must request 73.215")
    sides = tightest.sides(station)
    text = (
        f"Contour protection may be met: by estimate {tightest.text}, but {estimate_text(*sides)}. "
        "The application would have to request 73.215 processing."
    )
    return Verdict.REVIEW, text, Details(remedies_for(*sides), doubt=f"{station.name}: 73.215 may allow it")


def _most_kw(context: Context, margins: list[Margin], own_class: str) -> float:
    """The greatest ERP of the class at which the contours clear; 0 if that is below every class."""
    site, haat_m = context.site, context.facility.haat_m
    caps = (limit for limit in class_limits(site.zone, site.region) if limit.name == own_class)
    limits_kw = [*(float(limit.cap_kw(haat_m)[0]) for limit in caps), *(each.clear_kw for each in margins)]
    return float(rounded_down_kw(min(limits_kw))) if min(limits_kw) >= class_a_minimum_kw(haat_m)[0] else 0.0


def _class_maximum(name: str, region: str) -> tuple[float, float]:
    """ERP in kW and HAAT in meters. Puerto Rico and the Virgin Islands, which lie in Zone I-A, have their own."""
    own_table = (limit for limit in class_limits("I-A", region) if limit.name == name)
    return next(((limit.max_erp_kw, limit.reference_haat_m) for limit in own_table), class_maximum(name))


RULE = Rule(Scope.FULL_SERVICE, amend=with_contour_protection)
