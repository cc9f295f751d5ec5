"""The greatest ERP that clears at the proposal's site, height, channel and pattern."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

import numpy as np

from ..base.wording import power_text
from ..rules.registry import findings_of, pairs_of, stepped_down_kw
from ..study.context import Context
from ..study.findings import Finding, Verdict, worst
from ..study.limits import Cause
from ..study.pairs import ContourPair
from ..study.study import MaxPower
from .ceiling import Ceiling
from .overlap_limit import overlap_cause, overlap_limits, pair_limits_dbk

# More than any class allows, so that every radial with land beyond it counts toward the HAAT.
_STRONGEST_KW = 100.0


@dataclass(frozen=True, eq=False)
class Strongest:
    """A maximum power, with the proposal at that power and its verdict there. `context` is None where nothing fits."""

    max_power: MaxPower
    context: Context | None
    verdict: Verdict


@dataclass(frozen=True)
class _Bound:
    """The ERP that the rules' limits allow, before and after stepping down. `erp_kw` is 0 where nothing fits."""

    limit_kw: float
    erp_kw: float
    cause: Cause
    ceiling_kw: float
    ceiling_cause: Cause


def strongest(context: Context) -> Strongest:
    """Solves the rules' limits for the ERP, then studies that ERP in full to learn what is still in doubt."""
    bound = _bound_by_a_shore(context) if context.site_terrain.shoreward else _bound(context)
    limit_kw, erp_kw, cause = bound.limit_kw, bound.erp_kw, bound.cause
    reason = cause.reason if erp_kw else cause.reason_if_none_fits or cause.reason
    if (authorized_kw := _authorized_kw(context)) > erp_kw:
        limit_kw, erp_kw = max(limit_kw, context.authorization.covered_kw), authorized_kw
        cause = bound.ceiling_cause if bound.ceiling_kw <= authorized_kw else cause
        reason = f"That is what is authorized now. {cause.reason}"
    nothing = MaxPower(0.0, limit_kw, "", cause.name, cause.rule, reason, cause.station)
    facility = context.facility
    own_estimate = f"{facility.spoken_name} has {facility.estimate}" if facility.estimate else ""
    if not erp_kw:  # more records could not make room, so only the cause can be in doubt
        return Strongest(nothing.doubting(cause.doubt, own_estimate), None, Verdict.FAIL)
    trial = context.trial(erp_kw=erp_kw)
    judged = findings_of(trial)
    counted_bounds = tuple(bounds for finding in judged for bounds in finding.details.counted_bounds)
    nothing = replace(nothing, counted_bounds=counted_bounds)
    findings = [finding for finding in judged if finding.verdict is not Verdict.PASS]
    verdict = worst(finding.verdict for finding in findings)
    if verdict is Verdict.FAIL:  # by a rule that asks for more power than fits, such as community coverage
        broken = findings[0]
        reason = f"At {power_text(erp_kw)}, the most that clears, another rule is broken. {broken.message}"
        return Strongest(
            replace(nothing, limited_by=broken.topic, rule=broken.rule, reason=reason, station=None),
            None,
            verdict,
        )
    most = replace(nothing, erp_kw=erp_kw, station_class=trial.station_class)
    return Strongest(most.doubting(cause.doubt, own_estimate, *map(doubt_of, findings)), trial, verdict)


def doubt_of(finding: Finding) -> str:
    """A finding that needs review, as a short phrase."""
    return finding.details.doubt or f"review is needed for {finding.rule} ({finding.topic})"


def step_down_kw(context: Context, erp_kw: float) -> float:
    """The greatest ERP, up to this one, that could be authorized at the proposal's height."""
    return float(stepped_down_kw(context, context.places, np.array([erp_kw]))[0])


def _authorized_kw(context: Context) -> float:
    """What is covered. A record's own ERP may be kept even if it is on no step."""
    covered_kw = context.authorization.covered_kw
    if not covered_kw or any(grant.record.erp_kw == covered_kw for grant in context.grants):
        return covered_kw
    return step_down_kw(context, covered_kw)


def _bound_by_a_shore(context: Context) -> _Bound:
    """By a shore the HAAT depends on how far the 34 dBu contour reaches, so work down until it stops changing."""
    context = context.trial(erp_kw=_STRONGEST_KW)
    bound = _bound(context)
    while bound.erp_kw:
        trial = context.trial(erp_kw=bound.erp_kw)
        if (trial.facility.haat_m, trial.facility.rcamsl_m) == (
            context.facility.haat_m,
            context.facility.rcamsl_m,
        ):
            break
        context, bound = trial, _bound(trial, at_most=bound)
    return bound


def _bound(context: Context, at_most: _Bound | None = None) -> _Bound:
    ceiling = Ceiling.at(context, context.places)
    least_kw, ceiling_kw, ceiling_cause = (
        float(ceiling.least_kw[0]),
        float(ceiling.most_kw[0]),
        ceiling.causes[0],
    )
    limit_kw, cause = _clear_limit(context, ceiling_kw, ceiling_cause)
    if limit_kw < least_kw and cause.doubt:
        # Where nothing fits anyway, name a station that is certain to prevent it.
        certain = _clear_limit(context, least_kw, cause, only_certain=True)[1]
        cause = cause if certain.doubt else certain
    if at_most is not None and at_most.limit_kw < limit_kw:
        limit_kw, cause = at_most.limit_kw, at_most.cause
    erp_kw = step_down_kw(context, limit_kw) if limit_kw >= least_kw else 0.0
    return _Bound(limit_kw, erp_kw if erp_kw >= least_kw else 0.0, cause, ceiling_kw, ceiling_cause)


def _clear_limit(
    context: Context, ceiling_kw: float, cause: Cause, only_certain: bool = False
) -> tuple[float, Cause]:
    """The limit that overlap sets under a ceiling, in kW, and its cause."""
    if not ceiling_kw:
        return 0.0, cause
    pairs = pairs_of(context)

    def solve(pair: ContourPair, sites: np.ndarray, limits_dbk: np.ndarray) -> np.ndarray:
        return pair_limits_dbk(context, [pair])

    found = overlap_limits(
        context, context.places.emitters, pairs, np.array([10 * math.log10(ceiling_kw)]), solve, only_certain
    )
    if found.binding[0] < 0:
        return ceiling_kw, cause
    limit_kw = float(10 ** (found.limits_dbk[0] / 10))
    return limit_kw, overlap_cause(context, pairs[found.binding[0]], is_inside=not limit_kw)
