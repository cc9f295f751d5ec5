"""The directional pattern and ERP that serve the most while clearing every neighbor."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from .. import curves
from ..base.wording import power_text
from ..census import Population
from ..cfr.figures import PROTECTED_DBU
from ..contours.obstacle import GUARD_DB, free_distances_km
from ..curves import Curve
from ..errors import InputError
from ..geography.geodesy import earth_centered_km
from ..inputs import Inputs
from ..pattern import Pattern
from ..power.barriers import barrier
from ..power.ceiling import Ceiling
from ..power.max_power import doubt_of, step_down_kw, strongest
from ..power.overlap_limit import pair_doubt
from ..power.waiver import waivers_needed, waiving
from ..progress import SILENT, Progress
from ..proposal import Proposal
from ..rules.registry import findings_of, pairs_of
from ..station import Station
from ..study.context import Context
from ..study.findings import Verdict
from ..study.limits import Cause
from ..study.pairs import PLANE_SLACK_KM
from ..study.study import Service
from ..terrain.model import AZIMUTHS_DEG
from .pattern_fit import NODES_DEG, fit_amplitudes, tabulated
from .results import Design, Goal, MaxPower

ROUND = Pattern.from_points((azimuth_deg, 1.0) for azimuth_deg in NODES_DEG.tolist())
_TRIES = 6
_FAVOR = 1000.0


@dataclass(frozen=True, eq=False)
class _Room:
    """What the rules leave a pattern: its least and greatest peak ERP, and the most toward each degree.

    `tightest` is the neighbor that allows the least. `doubts` are those about the neighbors that limit any degree.
    """

    least_kw: float
    peak_kw: float
    peak_cause: Cause
    toward_kw: np.ndarray
    tightest: Station | None
    doubts: tuple[str, ...]


@dataclass(frozen=True, eq=False)
class _Candidate:
    """An antenna that clears, and why its study would still be `review`."""

    context: Context
    doubts: tuple[str, ...]


def design_pattern(
    proposal: Proposal,
    inputs: Inputs,
    goal: Goal = Goal.AREA,
    bearing_deg: float | None = None,
    progress: Progress = SILENT,
) -> Design:
    """The pattern and ERP that do best by a goal. `bearing_deg` is the one to favor for `Goal.BEARING`.

    The proposal's own ERP and pattern are ignored. No bearing gets less than the best round pattern gives it.
    Where nothing fits without a waiver of some overlap, the design is one that needs it, and says so.
    """
    goal = Goal(goal)
    if goal is Goal.POPULATION and inputs.population is None:
        raise InputError("Designing for population needs census data.", "pattern")
    if goal is Goal.BEARING and (bearing_deg is None or not 0 <= bearing_deg <= 360):
        raise InputError("Give the bearing to favor, from 0 to 360 degrees.", "pattern")
    context = Context.prepare(
        proposal.changed(pattern=ROUND, rotation_deg=0.0), inputs, progress.part(0, 0.1)
    )
    design = _design(context, goal, bearing_deg, progress.part(0, 0.5))
    if design.pattern is None and (waived := waiving(context)) is not None:
        design = _with_its_waivers(_design(waived, goal, bearing_deg, progress.part(0.5, 1)), context)
    progress.report(1)
    return design


def _with_its_waivers(design: Design, context: Context) -> Design:
    if design.pattern is None:
        return design
    needed = waivers_needed(context.trial(erp_kw=design.erp_kw, pattern=design.pattern))
    if not needed:
        return design
    return replace(
        design,
        reason=f"Nothing fits without a waiver under {needed[0].pairing.waiver_rule}. {design.reason}",
        estimate="; ".join(filter(None, [*map(doubt_of, needed), design.estimate])),
    )


def _design(context: Context, goal: Goal, bearing_deg: float | None, progress: Progress) -> Design:
    plain = strongest(context)
    omni = plain.max_power
    context = plain.context or context.trial(erp_kw=float(Ceiling.at(context, context.places).least_kw[0]))
    room = _room(context)
    progress.report(0.5)
    candidates = [_Candidate(context, omni.doubts)] if omni.erp_kw else []
    if room.peak_kw and room.toward_kw.min() > 0:
        for worth in _worths(context, goal, bearing_deg, room.toward_kw):
            fitted = _fitted(context, room, omni, worth)
            if fitted is not None and (
                not omni.erp_kw or _serves_no_less(fitted.context.service, context.service)
            ):
                candidates.append(fitted)
    progress.report(1)
    if not candidates:
        return Design(
            erp_kw=0.0,
            pattern=None,
            limits_kw=room.toward_kw,
            goal=goal,
            reason=f"No legal pattern clears. {_obstruction(context, room, omni)}",
            omni=omni,
            blocked_by=room.tightest if room.peak_kw else room.peak_cause.station,
            estimate=omni.estimate,
        )
    best = max(candidates, key=lambda candidate: _score(candidate.context, goal, bearing_deg))
    proposal, service = best.context.proposal, best.context.service
    nothing = Service(0.0, 0.0, None if context.inputs.population is None else 0)
    omni_service = context.service if omni.erp_kw else nothing
    return Design(
        erp_kw=proposal.erp_kw,
        pattern=proposal.pattern,
        limits_kw=room.toward_kw,
        goal=goal,
        reason=_gain(proposal, service, omni, omni_service),
        omni=omni,
        area_km2=service.land_area_km2,
        omni_area_km2=omni_service.land_area_km2,
        population=service.population,
        omni_population=omni_service.population,
        estimate="; ".join(dict.fromkeys([*best.doubts, *room.doubts])),
    )


def _gain(designed: Proposal, service: Service, omni: MaxPower, omni_service: Service) -> str:
    power = power_text(designed.erp_kw)
    if not omni.erp_kw:
        return f"This pattern clears at {power}, where no non-directional antenna does."
    if service is omni_service:
        return f"No pattern does better than a non-directional antenna at {power}. {omni.reason}"
    gain = f"{service.land_area_km2 / max(omni_service.land_area_km2, 1e-9) - 1:.0%} more land"
    if service.population is not None and omni_service.population is not None:
        gain += f" and {service.population - omni_service.population:,} more people"
    return f"At {power} this pattern serves {gain} than a non-directional {power_text(omni.erp_kw)}."


def _room(context: Context) -> _Room:
    own, ceiling = context.facility, Ceiling.at(context, context.places)
    peak = min(ceiling.limits, key=lambda limit: float(np.min(limit.most_kw)))
    peak_kw = float(np.min(peak.most_kw))
    toward_kw, setters = np.full(360, np.inf), np.full(360, None)
    for limit in ceiling.limits:
        if limit.toward_kw is not None:
            toward_kw = np.minimum(toward_kw, limit.toward_kw[0])
    peak_kw = min(peak_kw, float(toward_kw.max()))
    for pair in pairs_of(context):
        level = pair.pairing.own
        reach_km = curves.farthest_km(peak_kw, own.haats_m.max(), *level) + PLANE_SLACK_KM
        gap_km = context.apart_km(pair.station) - reach_km - 1.5 * context.inputs.margin_km
        if (
            gap_km > pair.reach_km
            or gap_km > context.facility_of(pair.station).range(pair.pairing.other).cautious.reach_km
        ):
            continue
        free_km = free_distances_km(context.site.plane, barrier(context, pair))
        found_kw = 10 ** ((curves.erp_reaching_dbk(free_km, own.haats_m, *level) - GUARD_DB) / 10)
        found_kw[free_km == 0] = 0
        lower = found_kw < toward_kw
        toward_kw[lower], setters[lower] = found_kw[lower], pair
    binding = [pair for pair in dict.fromkeys(setters[toward_kw < peak_kw]) if pair is not None]
    tightest = setters[toward_kw.argmin()]
    return _Room(
        least_kw=float(ceiling.least_kw[0]),
        peak_kw=peak_kw,
        peak_cause=peak.cause,
        toward_kw=toward_kw,
        tightest=None if tightest is None else tightest.station,
        doubts=tuple(filter(None, (pair_doubt(context, pair) for pair in binding))),
    )


def _obstruction(context: Context, room: _Room, omni: MaxPower) -> str:
    if not room.peak_kw:
        return room.peak_cause.reason
    if room.tightest is None or omni.station is None:
        return omni.reason
    if not room.toward_kw.min():
        return f"The site is inside a contour of {room.tightest.name}."
    depth_db = context.proposal.station_kind.pattern_limits.depth_db
    return (
        f"{room.tightest.name} allows only {power_text(room.toward_kw.min())} toward {room.toward_kw.argmin()}°, "
        f"and within {depth_db:g} dB of that no pattern gives enough power."
    )


def _worths(
    context: Context, goal: Goal, bearing_deg: float | None, limits_kw: np.ndarray
) -> Iterator[np.ndarray]:
    """What more amplitude toward each degree gains. Area is so nearly linear in it that one estimate serves."""
    own = context.facility
    top_kw = np.minimum(np.maximum(limits_kw, own.erp_kw), 30 * own.erp_kw)
    top_km = curves.distance_km(top_kw, own.haats_m, PROTECTED_DBU, Curve.F50_50)
    area = top_km**2 / np.sqrt(top_kw)
    area /= area.sum()
    yield area
    yield np.ones(360)
    if goal is Goal.BEARING and bearing_deg is not None:
        yield area + _FAVOR * np.maximum(1 - np.abs((AZIMUTHS_DEG - bearing_deg + 180) % 360 - 180), 0)
    if goal is Goal.POPULATION and context.inputs.population is not None:
        people = _people_between(
            context, context.inputs.population, own.protected_contour.distances_km * 0.9, top_km
        )
        yield people / np.sqrt(top_kw) + area * max(people.sum(), 1) / np.sqrt(top_kw.max()) / _FAVOR


def _people_between(
    context: Context, population: Population, inner_km: np.ndarray, outer_km: np.ndarray
) -> np.ndarray:
    near = population.between(context.site.lat - 2, context.site.lat + 2)
    x_km, y_km = context.site.plane.points_km(
        earth_centered_km(population.lats[near], population.lons[near])
    ).T
    rays, ranges_km = np.round(np.degrees(np.arctan2(x_km, y_km))).astype(int) % 360, np.hypot(x_km, y_km)
    between = (ranges_km > inner_km[rays]) & (ranges_km <= outer_km[rays])
    return np.bincount(rays[between], population.people[near][between], 360)


def _fitted(context: Context, room: _Room, omni: MaxPower, worth: np.ndarray) -> _Candidate | None:
    """A tabulated pattern that the exact test accepts. Each refusal tightens the limits by what it lacked."""
    limits_kw, peak_kw = np.maximum(room.toward_kw, omni.limit_kw), room.peak_kw
    shape = context.proposal.station_kind.pattern_limits
    for _ in range(_TRIES):
        amplitudes = fit_amplitudes(limits_kw, peak_kw, omni.erp_kw, worth, shape)
        table = None if amplitudes is None else tabulated(amplitudes, shape)
        if table is None or table[0] < room.least_kw:
            return None
        erp_kw, pattern = table
        trial = context.trial(erp_kw=erp_kw, pattern=pattern)
        if step_down_kw(trial, erp_kw) < erp_kw:
            peak_kw = step_down_kw(trial, erp_kw)
            continue
        most = strongest(trial).max_power
        if most.erp_kw == erp_kw:
            return _Candidate(trial, most.doubts)
        if most.erp_kw > erp_kw:  # the table has room to spare, and must still be studied at its own power
            findings = [finding for finding in findings_of(trial) if finding.verdict is not Verdict.PASS]
            is_barred = any(finding.verdict is Verdict.FAIL for finding in findings)
            return None if is_barred else _Candidate(trial, tuple(map(doubt_of, findings)))
        if not 0 < most.limit_kw < erp_kw:
            return None
        if any(np.min(limit.most_kw) < erp_kw for limit in Ceiling.at(trial, trial.places).limits):
            peak_kw = most.limit_kw
        else:
            limits_kw = limits_kw * most.limit_kw / erp_kw * 0.995
    return None


def _serves_no_less(ours: Service, theirs: Service) -> bool:
    return (
        ours.area_km2 >= theirs.area_km2
        and ours.land_area_km2 >= theirs.land_area_km2
        and (ours.population or 0) >= (theirs.population or 0)
    )


def _score(context: Context, goal: Goal, bearing_deg: float | None) -> tuple[float, float]:
    service = context.service
    if goal is Goal.BEARING:
        toward_kw = float(np.interp(bearing_deg or 0.0, AZIMUTHS_DEG, context.facility.erps_kw, period=360))
        return round(10 * np.log10(toward_kw), 2), service.land_area_km2
    return float(service.population or 0) if goal is Goal.POPULATION else 0.0, service.land_area_km2
