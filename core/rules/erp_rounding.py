"""An ERP between the steps of 47 CFR 73.212, which the FCC would round."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace

from ..base.wording import power_text
from ..cfr.erp_steps import rounded_down_kw, rounded_kw
from ..progress import Progress
from ..study.context import Case
from ..study.findings import Finding, Verdict
from .overlap import find_overlaps
from .power_and_height import check_class
from .separations import find_separations


def check_erp_rounding(case: Case) -> Iterator[Finding]:
    erp_kw = case.proposal.erp_kw
    authorized_kw = float(rounded_kw(erp_kw))
    if math.isclose(authorized_kw, erp_kw) or not authorized_kw or case.is_as_authorized:
        return
    verdict, message = (
        Verdict.PASS,
        f"An ERP of {power_text(erp_kw)} is authorized as {power_text(authorized_kw)}.",
    )
    if authorized_kw > erp_kw and _trouble(
        case.changed(case.proposal.changed(erp_kw=authorized_kw))
    ) > _trouble(case):
        verdict = Verdict.REVIEW
        message += f" That would break a limit: ask for {power_text(float(rounded_down_kw(erp_kw)))}."
    yield Finding("73.212(a)", "ERP rounding", verdict, message)


def _trouble(case: Case) -> int:
    quiet = replace(case, progress=Progress(is_cancelled=case.progress.is_cancelled))
    findings = (*find_overlaps(quiet, 0), *find_separations(quiet, 0), *check_class(quiet))
    return sum(finding.verdict.severity for finding in findings)
