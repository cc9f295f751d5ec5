"""The list of rules, and the only way in which a study or a search reaches them."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import partial

import numpy as np

from ..base.wording import power_text
from ..cfr.kind import Scope
from ..study.context import Context
from ..study.findings import Finding, Verdict
from ..study.limits import Caution, Limit, Places
from ..study.pairs import ContourPair
from ..study.rule import Result, Rule
from . import (
    border_zones,
    channel_200,
    channel_use,
    class_d,
    community,
    directional,
    erp_rounding,
    minor_change,
    overlap,
    power_and_height,
    published_contours,
    quiet_zones,
    separations,
    station_data,
    terrain_data,
    translator,
    tv_channel_6,
)
from .short_spacing import contour_protection, treaties


def results_of(context: Context, rules: Iterable[Rule] | None = None) -> list[Result]:
    """What the rules that bind the proposal, or these ones, make of it."""
    results: list[Result] = []
    for rule in _binding(context) if rules is None else rules:
        results += _broken_limits(context, rule) if rule.findings is None else rule.findings(context)
    for rule in _binding(context):
        if rule.amend is not None:
            results = [rule.amend(context, each) if isinstance(each, Finding) else each for each in results]
    return results


def findings_of(context: Context, rules: Iterable[Rule] | None = None) -> list[Finding]:
    """The results that have a verdict, worst first."""
    findings = [result for result in results_of(context, rules) if isinstance(result, Finding)]
    return sorted(findings, key=lambda finding: -finding.verdict.severity)


def limits_of(context: Context, places: Places) -> list[Limit]:
    """Every limit on the proposal's ERP at these places, but for those that overlap sets."""
    return [limit for rule in _binding(context) if rule.limits for limit in rule.limits(context, places)]


def pairs_of(context: Context) -> list[ContourPair]:
    """Every pair of contours that may not overlap."""
    return [pair for rule in _binding(context) if rule.pairs for pair in rule.pairs(context)]


def stepped_down_kw(context: Context, places: Places, erps_kw: np.ndarray) -> np.ndarray:
    """The greatest ERP at each place, up to `erps_kw`, that is on a step of every rule."""
    steps = [rule.steps for rule in _binding(context) if rule.steps]
    while True:
        before_kw = erps_kw
        for step in steps:
            erps_kw = step(context, places, erps_kw)
        if not (erps_kw < before_kw).any():
            return erps_kw


def site_limits_of(context: Context, places: Places) -> list[Limit]:
    """The further limits of open sites."""
    return [
        limit for rule in _binding(context) if rule.site_limits for limit in rule.site_limits(context, places)
    ]


def cautions_of(context: Context, places: Places, erps_kw: np.ndarray) -> list[Caution]:
    """Where a study at these places and powers would be `review`."""
    return [
        each
        for rule in _binding(context)
        if rule.cautions
        for each in rule.cautions(context, places, erps_kw)
    ]


def rules_with_pairs(context: Context) -> list[Rule]:
    """The rules that forbid some contours to overlap."""
    return [rule for rule in _binding(context) if rule.pairs]


def rules_without_cautions(context: Context) -> list[Rule]:
    """The rules of which open sites can learn only by a full study of some places."""
    return [rule for rule in _binding(context) if rule.cautions is None]


def _binding(context: Context) -> list[Rule]:
    scopes = context.proposal.station_kind.scopes
    return [rule for rule in RULES if rule.scope in scopes]


def _broken_limits(context: Context, rule: Rule) -> Iterator[Finding]:
    if rule.limits is None or context.authorization.covers:
        return
    erp_kw = context.proposal.erp_kw
    for limit in rule.limits(context, context.places):
        least_kw, most_kw = float(np.max(limit.least_kw)), float(limit.peak_kw(context.places)[0])
        if least_kw <= erp_kw <= most_kw:
            continue
        cause = limit.cause
        if erp_kw < least_kw:
            message = f"The ERP must be at least {power_text(least_kw)}. {cause.reason}"
        else:
            message = (
                f"The ERP may be at most {power_text(most_kw)}. {cause.reason}" if most_kw else cause.reason
            )
        yield Finding(cause.rule, cause.name, Verdict.REVIEW if cause.doubt else Verdict.FAIL, message)


def _trouble(context: Context) -> int:
    """How badly the rules that limit power are broken."""
    limiting = [rule for rule in _binding(context) if rule.limits or rule.pairs]
    return sum(finding.verdict.severity for finding in findings_of(context, limiting))


# Findings of one verdict are listed in this order, and of two equal limits the earlier is named.
RULES = [
    overlap.RULE,
    channel_200.RULE,
    channel_use.RULE,
    power_and_height.RULE,
    class_d.RULE,
    *translator.RULES,
    separations.RULE,
    contour_protection.RULE,
    treaties.RULE,
    Rule(
        Scope.NCE,
        findings=partial(erp_rounding.check_erp_rounding, trouble_of=_trouble),
        steps=erp_rounding.steps_kw,
    ),
    power_and_height.ZONE_RULE,
    Rule(Scope.EVERY_STATION, findings=terrain_data.check_terrain),
    border_zones.RULE,
    directional.RULE,
    directional.TABLE_RULE,
    community.RULE,
    minor_change.RULE,
    tv_channel_6.RULE,
    quiet_zones.RULE,
    Rule(Scope.EVERY_STATION, findings=station_data.check_station_data),
    published_contours.RULE,
]
