"""What a Class D station may apply for (47 CFR 73.506(a), 73.512)."""

from __future__ import annotations

from collections.abc import Iterator

from ..base.wording import power_text
from ..cfr.classes import class_a_minimum_erp_kw
from ..cfr.figures import constant
from ..study.context import Case
from ..study.findings import Finding, Verdict


def check_class_d(case: Case) -> Iterator[Finding]:
    proposal, record = case.proposal, case.proposal.existing
    if not proposal.is_class_d:
        return
    limit = f"Class D is limited to {constant('class_d_max_transmitter_output'):g} W of transmitter output"
    if proposal.erp_kw > class_a_minimum_erp_kw() and not case.is_within_authorization:
        message = f"{limit}. An ERP of {power_text(proposal.erp_kw)} would need an unusual antenna gain."
        yield Finding("73.506(a)", "Class", Verdict.REVIEW, message)
    else:
        yield Finding(
            "73.506(a)", "Class", Verdict.PASS, f"{limit}; choose the antenna to give this ERP within it."
        )
    if (record is None or record.station_class != "D") and case.site.state != "AK":
        message = (
            "Outside Alaska, only an existing Class D station may apply as Class D. "
            "Choose its record, if it has one."
        )
        yield Finding("73.512(c)", "Class D", Verdict.REVIEW, message)
