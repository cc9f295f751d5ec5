"""What the translator's rules share in making a finding."""

from __future__ import annotations

from dataclasses import replace

from ...study.context import Context
from ...study.findings import DetailedFinding, Verdict
from ...study.remedies import Side, estimate_text, remedies_for, settling_text


def unless_authorized(context: Context, finding: DetailedFinding) -> DetailedFinding:
    """The finding, or a pass where the proposal asks for nothing that has not been granted."""
    if finding.verdict is Verdict.PASS or not context.authorization.covers:
        return finding
    return replace(
        finding,
        verdict=Verdict.PASS,
        message=f"{finding.message} Nothing goes beyond the authorization.",
        details=replace(finding.details, remedies=(), doubt=""),
    )


def for_want_of_data(context: Context, finding: DetailedFinding, *sides: Side) -> DetailedFinding:
    """`with_its_gaps`, for a finding that an authorization would excuse whatever the data lacks."""
    return finding if context.authorization.covers else with_its_gaps(finding, *sides)


def with_its_gaps(finding: DetailedFinding, *sides: Side) -> DetailedFinding:
    """A finding that needs review, with what these contours lack and what would settle it."""
    lacks = estimate_text(*sides)
    if finding.verdict is not Verdict.REVIEW or not lacks:
        return finding
    details = replace(finding.details, remedies=remedies_for(*sides), doubt=lacks)
    message = f"{finding.message} That is an estimate: {lacks}. {settling_text(*sides)}"
    return replace(finding, message=message, details=details)


def met_or_failed(is_met: object) -> Verdict:
    """A pass if a test is met, and otherwise a failure."""
    return Verdict.PASS if is_met else Verdict.FAIL
