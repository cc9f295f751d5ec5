"""A translator's greatest ERP: 250 W for a fill-in, and otherwise by twelve radials (47 CFR 74.1235(a), (b))."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from functools import cache

import numpy as np

from ...base.wording import power_text
from ...cfr.figures import PROTECTED_LEVEL, rows
from ...cfr.kind import Scope
from ...cfr.translators import figure
from ...geography.mississippi import sides_of_mississippi
from ...study.context import Context
from ...study.details import Details, Heading, Worksheet
from ...study.findings import DetailedFinding, Finding, Verdict, verdict_of_range
from ...study.limits import Cause, Limit, Places
from ...study.rule import Rule
from ...terrain.model import AZIMUTHS_DEG
from .. import erp_rounding
from .judging import for_want_of_data, met_or_failed, unless_authorized

_TOPIC = "Translator power"
_STEP_DEG = int(figure("translator_merp_radial_step"))
_RADIALS_DEG = np.arange(0, 360, _STEP_DEG)
# The closest radial to each degree, found twice: a degree midway between two radials is held to both.
_CLOSEST = [
    ((AZIMUTHS_DEG + nudge) / _STEP_DEG).round().astype(int) % len(_RADIALS_DEG) for nudge in (-0.1, 0.1)
]
# For each radial, the degrees that are held to its maximum.
_SECTORS = np.any([closest == np.arange(len(_RADIALS_DEG))[:, None] for closest in _CLOSEST], axis=0)
_SAME = 1 + 1e-9
_ZONE_I_A = "I-A"
_SIDE_IN_DOUBT = "the site's side of the Mississippi is in doubt, so the stricter table is used"
_HEADINGS = (
    Heading("bearing_deg", "Bearing (°)"),
    Heading("haat_m", "HAAT (m)"),
    Heading("max_erp_w", "Maximum ERP (W)", 1),
    Heading("erp_w", "Proposed ERP (W)", 1),
)


def _radial_maximums_kw(haats_m: np.ndarray, is_strict: np.ndarray) -> np.ndarray:
    """The maximum ERP on the twelve radials, from their HAATs at each place. `is_strict` picks each one's table."""
    whole_m = np.floor(haats_m + 0.5)
    strict_kw, lenient_kw = (
        erps_kw[np.searchsorted(tops_m, whole_m)]
        for tops_m, erps_kw in map(_table, ("east_of_mississippi_or_zone_ia", "elsewhere"))
    )
    return np.where(is_strict[:, None], strict_kw, lenient_kw)


@cache
def _table(region: str) -> tuple[np.ndarray, np.ndarray]:
    """The greatest HAAT of each row, and its ERP in kW."""
    chosen = [row for row in rows("translator_merp") if row["region"] == region]
    tops_m = [float(row["haat_max_m"] or "inf") for row in chosen]
    return np.array(tops_m), np.array([float(row["merp_w"]) / 1000 for row in chosen])


def _toward_kw(haats_m: np.ndarray, is_strict: np.ndarray) -> np.ndarray:
    maximums_kw = _radial_maximums_kw(haats_m, is_strict)
    return np.asarray(np.minimum(*(maximums_kw[:, closest] for closest in _CLOSEST)))


def _regions(places: Places) -> tuple[np.ndarray, np.ndarray]:
    """Where the stricter table surely applies, and where it may."""
    is_east, is_doubtful = sides_of_mississippi(places.lats, places.lons, places.states)
    return is_east | (places.zones == _ZONE_I_A), is_doubtful


def _limits(context: Context, places: Places) -> Iterator[Limit]:
    most_kw = figure("translator_fill_in_max_erp")
    if context.proposal.fill_in:
        yield Limit(
            Cause("Fill-in limit", "74.1235(a)", "That is the most that a fill-in may have."), most_kw
        )
        return
    yield Limit(
        Cause("Translator limit", "74.1235(b)", "That is the most that a translator may have."), most_kw
    )
    is_strict, is_doubtful = _regions(places)
    haats_m = places.emitters.heights_m(np.arange(len(places))[:, None], _RADIALS_DEG)
    cause = Cause(
        "Radial limit", "74.1235(b)", "That is the most that its height on the twelve radials allows."
    )
    yield Limit(cause, toward_kw=_toward_kw(haats_m, is_strict))
    if is_doubtful.any():
        toward_kw = _toward_kw(haats_m, is_strict | is_doubtful)
        yield Limit(replace(cause, doubt=_SIDE_IN_DOUBT), toward_kw=toward_kw)


def full_erp_kw(context: Context, places: Places) -> np.ndarray:
    """The greatest ERP that this rule alone allows at each place."""
    return np.asarray(np.min([limit.peak_kw(places) for limit in _limits(context, places)], axis=0))


def _check_power(context: Context) -> Iterator[Finding]:
    yield unless_authorized(context, _fill_in(context) if context.proposal.fill_in else _by_radials(context))


def _fill_in(context: Context) -> DetailedFinding:
    erp_kw, most_kw = context.proposal.erp_kw, figure("translator_fill_in_max_erp")
    message = f"A fill-in translator may have {power_text(most_kw)} at any height, and this has {power_text(erp_kw)}."
    return DetailedFinding("74.1235(a)", _TOPIC, met_or_failed(erp_kw <= most_kw), message)


def _by_radials(context: Context) -> DetailedFinding:
    facility = context.facility
    is_strict, is_doubtful = _regions(context.places)
    may_be_strict = is_strict | is_doubtful

    def judged(fields: np.ndarray, haats_m: np.ndarray, table: np.ndarray) -> Verdict:
        fits = facility.erp_kw * fields**2 <= _toward_kw(haats_m[None, _RADIALS_DEG], table)[0] * _SAME
        return met_or_failed(fits.all() and facility.erp_kw <= figure("translator_fill_in_max_erp"))

    verdict = verdict_of_range(
        judged(facility.least_fields, facility.lowest_haats_m, is_strict),
        judged(facility.greatest_fields, facility.highest_haats_m, may_be_strict),
    )
    maximums_kw = _radial_maximums_kw(facility.haats_m[None, _RADIALS_DEG], may_be_strict)[0]
    erps_kw = np.where(_SECTORS, facility.erps_kw, 0.0).max(axis=1)
    details = Details(
        worksheets=(_worksheet(facility.haats_m, maximums_kw, erps_kw),) if context.wants_details else (),
        notes=(f"The proposed ERP is the greatest within {_STEP_DEG / 2:g}° of each radial.",),
        doubt=_SIDE_IN_DOUBT if is_doubtful[0] else "",
    )
    rule = "74.1235(b)(1)" if may_be_strict[0] else "74.1235(b)(2)"
    message = (
        f"{_tightest_radial(context, maximums_kw, erps_kw)} {_which_table(context, is_strict, is_doubtful)}"
    )
    if verdict is Verdict.FAIL and facility.erp_kw <= figure("translator_fill_in_max_erp"):
        message += " Only a fill-in translator may have more."
    finding = DetailedFinding(rule, _TOPIC, verdict, message, details)
    return for_want_of_data(context, finding, (facility.range(PROTECTED_LEVEL), facility, None))


def _worksheet(haats_m: np.ndarray, maximums_kw: np.ndarray, erps_kw: np.ndarray) -> Worksheet:
    whole_m = np.floor(haats_m[_RADIALS_DEG] + 0.5).astype(int)
    columns = (_RADIALS_DEG, whole_m, maximums_kw * 1000, erps_kw * 1000)
    table_rows = tuple(zip(*(column.tolist() for column in columns)))
    return Worksheet("maximum_erp", "Maximum ERP by radial", _HEADINGS, table_rows, ("max_erp_w", "erp_w"))


def _tightest_radial(context: Context, maximums_kw: np.ndarray, erps_kw: np.ndarray) -> str:
    haats_m = context.facility.haats_m[_RADIALS_DEG]
    radial = max(
        range(len(_RADIALS_DEG)), key=lambda each: (erps_kw[each] / maximums_kw[each], haats_m[each])
    )
    if erps_kw[radial] <= maximums_kw[radial] * _SAME and context.proposal.erp_kw > figure(
        "translator_fill_in_max_erp"
    ):
        return f"An ERP of {power_text(context.proposal.erp_kw)} is more than any radial allows."
    return (
        f"The {_RADIALS_DEG[radial]}° radial has a HAAT of {np.floor(haats_m[radial] + 0.5):.0f} m, which allows "
        f"{power_text(maximums_kw[radial])}, and the proposal has {power_text(erps_kw[radial])} that way."
    )


def _which_table(context: Context, is_strict: np.ndarray, is_doubtful: np.ndarray) -> str:
    if context.site.zone == _ZONE_I_A:
        return "The site is in Zone I-A."
    if is_doubtful[0]:
        return "The site's side of the Mississippi is in doubt, so the stricter, eastern table is used."
    return "The site is east of the Mississippi." if is_strict[0] else "The site is west of the Mississippi."


# No rule gives a translator steps of ERP, but every figure of 74.1235 is on those of 73.212.
RULE = Rule(Scope.TRANSLATOR, findings=_check_power, limits=_limits, steps=erp_rounding.steps_kw)
