"""Directional antennas (47 CFR 73.510(b), 73.316(b) and (c))."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ..base.wording import listed
from ..cfr.figures import constant
from ..pattern import Pattern
from ..study.context import Case
from ..study.findings import Finding, Verdict

_SLOPE_SPAN_DEG = 10
_SLACK = 1e-9


def steepest_db(pattern: Pattern) -> tuple[float, float]:
    """The greatest change over any ten degrees, and the azimuth where it starts."""
    tabulated_deg = np.array(pattern.azimuths_deg)
    starts_deg = np.concatenate([tabulated_deg, tabulated_deg - _SLOPE_SPAN_DEG])
    first, second = (np.maximum(pattern.field_at(starts_deg + turn), 1e-6) for turn in (0, _SLOPE_SPAN_DEG))
    changes_db = np.abs(20 * np.log10(first / second))
    return float(changes_db.max()), float(starts_deg[changes_db.argmax()] % 360)


def check_antenna(case: Case) -> Iterator[Finding]:
    proposal, pattern, record = case.proposal, case.proposal.pattern, case.baseline
    if proposal.lacks_pattern:
        verdict = Verdict.PASS if case.is_within_authorization else Verdict.REVIEW
        message = "The station is directional but its pattern is not in the data, so it is taken at full ERP all round."
        yield Finding("73.510(b)", "Pattern", verdict, message)
    if pattern is None:
        return
    licensed = record is not None and record.pattern == pattern and case.is_within_authorization
    for rule, topic, otherwise, holds, message in _tests(pattern, proposal.rotation_deg):
        if holds or licensed:
            yield Finding(rule, topic, Verdict.PASS, message + " It is the existing antenna." * (not holds))
        else:
            yield Finding(rule, topic, otherwise, message)


def _tests(pattern: Pattern, rotation_deg: float) -> Iterator[tuple[str, str, Verdict, bool, str]]:
    depth_limit_db, slope_limit_db = constant("directional_max_to_min"), constant("directional_max_slope")
    depth = f"{pattern.depth_db:.2f} dB" if np.isfinite(pattern.depth_db) else "infinite, since it has a null"
    message = f"The pattern's maximum-to-minimum ratio is {depth}; the limit is {depth_limit_db:g} dB."
    yield "73.510(b)", "Pattern depth", Verdict.FAIL, pattern.depth_db <= depth_limit_db + _SLACK, message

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
