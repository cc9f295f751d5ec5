"""Says when low-power FM is protected beyond its record (note to 47 CFR 74.1204(a)(4))."""

from __future__ import annotations

from dataclasses import replace

from ...base.wording import power_text
from ...cfr.kind import Scope
from ...station import LICENSED
from ...study.context import Context
from ...study.findings import Finding, Overlap
from ...study.rule import Rule


def _with_presumed_power(context: Context, finding: Finding) -> Finding:
    if (
        not isinstance(finding, Overlap)
        or finding.station.service != "FL"
        or finding.station.status == LICENSED
    ):
        return finding
    presumed = f"Until it is licensed, {finding.station.name} is taken at the most that it may have"
    return replace(
        finding, message=f"{finding.message} {presumed}, {power_text(finding.other_facility.erp_kw)}."
    )


RULE = Rule(Scope.TRANSLATOR, amend=_with_presumed_power)
