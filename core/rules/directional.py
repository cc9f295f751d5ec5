"""Directional antennas (47 CFR 73.510(b), 73.316(b) and (c))."""

from __future__ import annotations

from collections.abc import Callable, Iterator

import numpy as np

from ..base.wording import listed
from ..cfr.figures import constant
from ..cfr.kind import Scope
from ..pattern import Pattern
from ..study.context import Context
from ..study.details import Details, Need, Remedy
from ..study.findings import DetailedFinding, Finding, Verdict
from ..study.limits import Cause, Limit, Places
from ..study.rule import Rule

_SLOPE_SPAN_DEG = 10
_SLACK = 1e-9
# A test's citation and topic, its verdict if it does not hold, whether it holds, and its message.
_Test = tuple[str, str, Verdict, bool, str]


def steepest_db(pattern: Pattern) -> tuple[float, float]:
    """The greatest change over any ten degrees, and the azimuth where it starts."""
    tabulated_deg = np.array(pattern.azimuths_deg)
    starts_deg = np.concatenate([tabulated_deg, tabulated_deg - _SLOPE_SPAN_DEG])
    first, second = (np.maximum(pattern.field_at(starts_deg + turn), 1e-6) for turn in (0, _SLOPE_SPAN_DEG))
    changes_db = np.abs(20 * np.log10(first / second))
    return float(changes_db.max()), float(starts_deg[changes_db.argmax()] % 360)


def _check_antenna(context: Context) -> Iterator[Finding]:
    if context.proposal.lacks_pattern:
        yield _unfiled_antenna(context)
    yield from _findings(context, _shape_tests)


def _check_table(context: Context) -> Iterator[Finding]:
    return _findings(context, _table_tests)


def _findings(context: Context, tests: Callable[[Pattern, float], Iterator[_Test]]) -> Iterator[Finding]:
    proposal = context.proposal
    if proposal.pattern is None:
        return
    for rule, topic, otherwise, holds, message in tests(proposal.pattern, proposal.rotation_deg):
        if holds:
            yield Finding(rule, topic, Verdict.PASS, message)
        elif context.authorization.keeps_antenna():
            yield Finding(rule, topic, Verdict.PASS, f"{message} It is the existing antenna.")
        else:
            yield Finding(rule, topic, otherwise, message)


def _unfiled_antenna(context: Context) -> Finding:
    """A change may keep its pattern only if that is within the limit, which the published contour can show."""
    facility = context.facility
    is_solved = facility.published is not None and facility.published.fits
    how = "solved from the FCC's contour" if is_solved else "taken at full ERP all round"
    message = f"The station is directional but its pattern is not in the data, so it is {how}."
    if context.authorization.covers:
        return Finding("73.510(b)", "Pattern", Verdict.PASS, message)
    depth_db = -20 * np.log10(facility.least_fields.min())
    if is_solved and depth_db <= constant("directional_max_to_min"):
        return Finding(
            "73.510(b)", "Pattern", Verdict.PASS, f"{message} It is at most {depth_db:.1f} dB deep."
        )
    remedies = (Remedy(Need.PATTERN),) if is_solved else (Remedy(Need.CONTOURS), Remedy(Need.PATTERN))
    details = Details(remedies=remedies, doubt="the station's own pattern is not known")
    message += " Load the pattern to check its depth."
    return DetailedFinding("73.510(b)", "Pattern", Verdict.REVIEW, message, details)


def _is_shallow_enough(pattern: Pattern) -> bool:
    return pattern.depth_db <= constant("directional_max_to_min") + _SLACK


def _limits(context: Context, places: Places) -> Iterator[Limit]:
    if context.proposal.pattern is not None and not _is_shallow_enough(context.proposal.pattern):
        reason = f"The pattern is more than {constant('directional_max_to_min'):g} dB deep."
        yield Limit(Cause("Pattern depth", "73.510(b)", reason), 0.0)


def _shape_tests(pattern: Pattern, rotation_deg: float) -> Iterator[_Test]:
    depth_limit_db, slope_limit_db = constant("directional_max_to_min"), constant("directional_max_slope")
    depth = f"{pattern.depth_db:.2f} dB" if np.isfinite(pattern.depth_db) else "infinite, since it has a null"
    message = f"The pattern's maximum-to-minimum ratio is {depth}; the limit is {depth_limit_db:g} dB."
    yield "73.510(b)", "Pattern depth", Verdict.FAIL, _is_shallow_enough(pattern), message

    slope_db, azimuth_deg = steepest_db(pattern)
    gentle = slope_db <= slope_limit_db + _SLACK
    message = (
        f"The pattern changes by up to {slope_db:.2f} dB in 10°, from "
        f"{(azimuth_deg + rotation_deg) % 360:g}° true."
    )
    if not gentle:
        message += (
            f" The {slope_limit_db:g} dB limit names only short-spaced stations, but staff may apply it."
        )
    yield "73.316(b)(2)", "Pattern slope", Verdict.REVIEW, gentle, message


def _table_tests(pattern: Pattern, rotation_deg: float) -> Iterator[_Test]:
    faults = _tabulation_faults(pattern, rotation_deg)
    message = (
        f"The pattern must be tabulated again for filing: {listed(faults)}."
        if faults
        else "The pattern is tabulated as required."
    )
    yield "73.316(c)(1)", "Pattern table", Verdict.REVIEW, not faults, message


def _tabulation_faults(pattern: Pattern, rotation_deg: float) -> list[str]:
    peak, step_limit_deg = max(pattern.relative_fields), constant("directional_max_tabulation_step")
    step_deg = float(np.diff([*pattern.azimuths_deg, pattern.azimuths_deg[0] + 360]).max())
    faults = [
        (peak < 1 - _SLACK, f"its maximum is {peak:g}, not 1.0"),
        (step_deg > step_limit_deg + _SLACK, f"it has a gap of {step_deg:g}°, more than {step_limit_deg:g}°"),
        (
            bool(rotation_deg % 360) and float(pattern.field_at(0)) < peak - _SLACK,
            "its 0° is neither the direction of maximum nor true north",
        ),
    ]
    return [words for holds, words in faults if holds]


RULE = Rule(Scope.NCE, findings=_check_antenna, limits=_limits)
# 74.1235(i) holds a translator to the table, but not to the limits on depth and slope.
TABLE_RULE = Rule(Scope.EVERY_STATION, findings=_check_table)
