"""What a Class D station may apply for (47 CFR 73.506(a), 73.512, 73.504(b))."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ..base.channels import LAST_RESERVED_CHANNEL
from ..base.wording import power_text
from ..cfr.classes import class_a_minimum_kw
from ..cfr.figures import constant
from ..cfr.kind import Scope
from ..cfr.kinds import CLASS_D, is_record_of
from ..study.context import Context
from ..study.findings import Finding, Verdict
from ..study.limits import Cause, Caution, Limit, Places
from ..study.rule import Rule
from .minor_change import is_minor, minor_at

_JUST_UNDER = 1 - 1e-6
_NEAR_MEXICO = Cause(
    "Minimum near Mexico",
    "73.504(b)",
    "In the Mexican border zone an applicant must propose at least Class A minimum facilities.",
)


def is_existing_class_d(context: Context) -> bool:
    """Whether the proposal changes a Class D station, and stays one."""
    record = context.proposal.existing
    return record is not None and is_record_of(record, CLASS_D) and context.proposal.station_kind is CLASS_D


def _most_kw(context: Context, places: Places) -> np.ndarray:
    """The rule limits transmitter output, not ERP. But new facilities that reach the Class A minimum are Class A."""
    most_kw = class_a_minimum_kw(places.haats_m) * _JUST_UNDER
    if context.proposal.existing is not None and is_existing_class_d(context):
        recorded = context.facility_of(context.proposal.existing)
        return np.maximum(most_kw, context.authorization.recorded_reach_kw(recorded, places.haats_m))
    return most_kw


def _check_class_d(context: Context) -> Iterator[Finding]:
    proposal, is_covered = context.proposal, context.authorization.covers
    output = f"Class D is limited to {constant('class_d_max_transmitter_output'):g} W of transmitter output"
    if proposal.erp_kw > _most_kw(context, context.places)[0] and not is_covered:
        message = (
            f"{power_text(proposal.erp_kw)} at {context.facility.haat_m:.0f} m HAAT reaches the Class A minimum, and "
            f"a Class A station must not receive overlap either. {output}: ask for less, or study it as Class A."
        )
        yield Finding("73.506(a)", "Class", Verdict.REVIEW, message)
    else:
        yield Finding(
            "73.506(a)", "Class", Verdict.PASS, f"{output}; choose the antenna to give this ERP within it."
        )
    if not is_existing_class_d(context) and context.site.state != "AK":
        message = (
            "Outside Alaska, only an existing Class D station may apply as Class D. Choose its record, "
            "if it has one."
        )
        yield Finding("73.512(c)", "Class D", Verdict.REVIEW, message)
    elif (
        _keeps_frequency(context)
        and context.site.state != "AK"
        and not is_covered
        and is_minor(context) is False
    ):
        message = (
            "Outside Alaska, a Class D station may apply for a major change only to change its frequency."
        )
        yield Finding("73.512(c)", "Class D", Verdict.REVIEW, message)
    for border in context.site.borders.values():
        if border.in_zone and not is_covered:
            message = f"The terms for Class D of the agreement with {border.name} are not checked here."
            yield Finding("73.207(b)", "Class D near a border", Verdict.REVIEW, message)
    if context.site.borders["MX"].in_zone:
        yield Finding(_NEAR_MEXICO.rule, _NEAR_MEXICO.name, *_near_mexico(context))


def _keeps_frequency(context: Context) -> bool:
    record = context.proposal.existing
    return record is not None and record.channel == context.proposal.channel


def _near_mexico(context: Context) -> tuple[Verdict, str]:
    record, channel = context.proposal.existing, context.proposal.channel
    if context.authorization.covers:
        return (
            Verdict.PASS,
            "The facilities are below the Class A minimum of the Mexican border zone, but they exist.",
        )
    if record is None or not is_existing_class_d(context):
        return Verdict.FAIL, _NEAR_MEXICO.reason
    if channel != record.channel and channel <= LAST_RESERVED_CHANNEL:
        return (
            Verdict.PASS,
            "An existing Class D in the Mexican border zone may change frequency within 200-220.",
        )
    return (
        Verdict.REVIEW,
        "In the Mexican border zone, Class D is excused only for a change of frequency within 200-220.",
    )


def _limits(context: Context, places: Places) -> Iterator[Limit]:
    if not is_existing_class_d(context):
        yield Limit(_NEAR_MEXICO, np.where(places.in_border_zone["MX"], 0.0, np.inf))
    yield Limit(
        Cause("Class D limit", "73.506(a)", "More would reach the Class A minimum."),
        _most_kw(context, places),
    )


def _cautions(context: Context, places: Places, erps_kw: np.ndarray) -> Iterator[Caution]:
    in_a_zone = np.any(list(places.in_border_zone.values()), axis=0)
    yield Caution("a treaty's terms for Class D apply, and are not checked", in_a_zone)
    if not is_existing_class_d(context):
        yield Caution("only an existing Class D station may apply as Class D", places.states != "AK")
    elif _keeps_frequency(context) and (minor := minor_at(context, places, erps_kw)) is not None:
        yield Caution("a Class D station may not apply for a major change", ~minor & (places.states != "AK"))


RULE = Rule(Scope.CLASS_D, findings=_check_class_d, limits=_limits, cautions=_cautions)
