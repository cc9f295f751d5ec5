"""The greatest ERP that clears at the proposal's site, height, channel and pattern."""

from __future__ import annotations

import math

import numpy as np

from ..base.channels import FIRST_CHANNEL
from ..cfr.classes import class_a_minimum_kw, class_limits, lawful_kw
from ..cfr.erp_steps import rounded_down_kw
from ..proposal import MIN_ERP_KW
from ..rules.station_data import data_doubts
from ..station import Station
from ..study.context import Case
from ..study.pairs import Pairing
from ..study.study import MaxPower
from .ceiling import Cause, Places, ceilings_kw
from .overlap_limit import (
    MORE,
    doubt_phrase,
    overlap_cause,
    overlap_limits,
    own_emitter,
    pair_limits_dbk,
    pairs_of,
)


def max_power(case: Case) -> MaxPower:
    if not case.ground.shoreward:
        return _max_power(case, None)
    # By a shore, HAAT depends on how far the 34 dBu contour reaches, so work down until it stops changing.
    case = at_power(case, class_limits(case.site.zone, case.site.region)[-1].max_erp_kw)
    found = _max_power(case, None)
    while found.erp_kw:
        trial = at_power(case, found.erp_kw)
        if (trial.facility.haat_m, trial.facility.rcamsl_m) == (case.facility.haat_m, case.facility.rcamsl_m):
            break
        case, found = trial, _max_power(trial, found)
    return found


def at_power(case: Case, erp_kw: float) -> Case:
    return case.changed(case.proposal.changed(erp_kw=erp_kw))


def class_ceiling(case: Case) -> tuple[float, Cause]:
    """What the class limits and separations allow here, in kW."""
    site = case.site
    if case.proposal.channel == FIRST_CHANNEL and not case.proposal.is_class_d:
        return 0.0, Cause("Channel 200", "73.501(a)", "Channel 200 is only for Class D stations.")
    places = Places(
        np.array([site.lat]),
        np.array([site.lon]),
        np.array([case.facility.haat_m]),
        site.zone,
        site.region,
        {},
    )
    ceilings, causes = ceilings_kw(case, places, case.neighbors.by_separation)
    return float(ceilings[0]), causes[0]


def step_down_kw(case: Case, erp_kw: float) -> float:
    """The greatest 73.212 step within `erp_kw` that some class allows at this height."""
    lawful = lawful_kw(rounded_down_kw(erp_kw), case.facility.haat_m, case.site.zone, case.site.region)
    return float(rounded_down_kw(lawful[0]))


def least_erp_kw(case: Case) -> float:
    return MIN_ERP_KW if case.proposal.is_class_d else float(class_a_minimum_kw(case.facility.haat_m)[0])


def _clear_limit(
    case: Case, ceiling_kw: float, cause: Cause, only_certain: bool = False
) -> tuple[float, Cause, str]:
    """The limit in kW under a ceiling, what sets it, and an estimate that could lower it."""
    if not ceiling_kw:
        return 0.0, cause, ""
    pairs = pairs_of(case, case.neighbors.by_contour)

    def solve(station: Station, pairing: Pairing, *_: np.ndarray) -> np.ndarray:
        skipped = only_certain and doubt_phrase(case, station)
        return np.array([np.inf]) if skipped else pair_limits_dbk(case, [(station, pairing)])

    found = overlap_limits(case, own_emitter(case), pairs, np.array([10 * math.log10(ceiling_kw)]), solve)
    doubt = doubt_phrase(case, pairs[found.estimated[0]][0]) if found.estimated[0] >= 0 else ""
    if found.binding[0] < 0:
        return ceiling_kw, cause, doubt
    limit_kw, (station, pairing, _) = float(10 ** (found.limits_dbk[0] / 10)), pairs[found.binding[0]]
    return limit_kw, overlap_cause(case, station, pairing, inside=not limit_kw), doubt


def _max_power(case: Case, ceiling: MaxPower | None) -> MaxPower:
    limit_kw, cause, doubt = _clear_limit(case, *class_ceiling(case))
    if limit_kw < least_erp_kw(case) and cause.doubt:
        # Where nothing fits anyway, name a station that is certain to prevent it.
        certain = _clear_limit(case, least_erp_kw(case), cause, only_certain=True)[1]
        if not certain.doubt:
            cause = certain
    doubts = [
        f"the proposal has {case.facility.estimate}" * bool(case.facility.estimate),
        doubt * (limit_kw >= least_erp_kw(case)),
    ]
    if ceiling is not None and ceiling.limit_kw < limit_kw:
        limit_kw, cause = (
            ceiling.limit_kw,
            Cause(ceiling.limited_by, ceiling.rule, ceiling.reason, ceiling.station),
        )
        doubts += ceiling.estimate.split("; ")
    erp_kw, reason = step_down_kw(case, limit_kw), cause.reason
    if erp_kw < least_erp_kw(case):
        erp_kw = 0.0
        reason = reason.replace(MORE, "Even the least ERP allowed", 1)
    if case.authorized_erp_kw > erp_kw:
        authorized_kw = case.authorized_erp_kw
        whole = case.baseline is not None and authorized_kw == case.baseline.erp_kw
        limit_kw = max(limit_kw, authorized_kw)
        erp_kw = max(erp_kw, authorized_kw if whole else float(rounded_down_kw(authorized_kw)))
        reason = f"That is what is authorized now. {cause.reason}"
    name = ""
    if erp_kw:  # where nothing fits, more records could change nothing
        strongest = at_power(case, erp_kw)
        name = strongest.station_class
        doubts += data_doubts(strongest)
    estimate = "; ".join(dict.fromkeys(filter(None, [cause.doubt, *doubts])))
    return MaxPower(erp_kw, limit_kw, name, cause.name, cause.rule, reason, cause.station, estimate)
