"""An ERP between the steps of 47 CFR 73.212, which the FCC would round."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator

import numpy as np

from ..base.wording import power_text
from ..cfr.erp_steps import rounded_down_kw, rounded_kw
from ..study.context import Context
from ..study.findings import Finding, Verdict
from ..study.limits import Places


def check_erp_rounding(context: Context, trouble_of: Callable[[Context], int]) -> Iterator[Finding]:
    """Notes the ERP that would be authorized. `trouble_of` says how badly a proposal breaks the other rules."""
    erp_kw = context.proposal.erp_kw
    authorized_kw = float(rounded_kw(erp_kw))
    if math.isclose(authorized_kw, erp_kw) or not authorized_kw or context.authorization.is_unchanged:
        return
    verdict = Verdict.PASS
    message = f"An ERP of {power_text(erp_kw)} is authorized as {power_text(authorized_kw)}."
    may_break = authorized_kw > erp_kw and not context.authorization.covers
    if may_break and trouble_of(context.trial(erp_kw=authorized_kw)) > trouble_of(context.trial()):
        verdict = Verdict.REVIEW
        message += f" That would break a limit: ask for {power_text(float(rounded_down_kw(erp_kw)))}."
    yield Finding("73.212(a)", "ERP rounding", verdict, message)


def steps_kw(context: Context, places: Places, erps_kw: np.ndarray) -> np.ndarray:
    """The greatest step that is not above each ERP."""
    return rounded_down_kw(erps_kw)
