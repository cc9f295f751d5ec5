"""The directional pattern and ERP that serve the most while clearing every neighbor."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from .. import curves
from ..base.wording import power_text
from ..census import Population
from ..contours.facility import PROTECTED_DBU
from ..contours.obstacle import GUARD_DB, free_distances_km
from ..curves import Curve
from ..errors import InputError
from ..geography.geodesy import bearing_and_distance, earth_centered_km
from ..inputs import Inputs
from ..pattern import Pattern
from ..power.barriers import barrier
from ..power.max_power import at_power, class_ceiling, least_erp_kw, max_power, step_down_kw
from ..power.overlap_limit import doubt_phrase, pairs_of
from ..progress import SILENT, Progress
from ..proposal import Proposal
from ..rules.overlap import PLANE_SLACK_KM
from ..station import Station
from ..study.context import Case
from ..terrain.model import AZIMUTHS_DEG
from .pattern_fit import NODES_DEG, fit_amplitudes, tabulated
from .results import Design, Goal, MaxPower

ROUND = Pattern.from_points((azimuth_deg, 1.0) for azimuth_deg in NODES_DEG.tolist())
_TRIES = 6
_FAVOR = 1000.0


def design_pattern(
    proposal: Proposal,
    inputs: Inputs,
    goal: Goal = Goal.AREA,
    bearing_deg: float | None = None,
    progress: Progress = SILENT,
) -> Design:
    """The proposal's own ERP and pattern are ignored. No bearing gets less than the best round pattern gives it."""
    goal = Goal(goal)
    if goal is Goal.POPULATION and inputs.population is None:
        raise InputError("Designing for population needs census data.", "pattern")
    if goal is Goal.BEARING and (bearing_deg is None or not 0 <= bearing_deg <= 360):
        raise InputError("Give the bearing to favor, from 0 to 360 degrees.", "pattern")
    case = Case.prepare(proposal.changed(pattern=ROUND, rotation_deg=0.0), inputs, progress.part(0, 0.1))
    omni = max_power(case)
    case = at_power(case, omni.erp_kw or least_erp_kw(case))
    ceiling_kw, ceiling_cause = class_ceiling(case)
    limits_kw, tightest, doubts = _limits_kw(case, ceiling_kw)
    progress.report(0.5)
    candidates = [case] if omni.erp_kw else []
    if ceiling_kw and limits_kw.min() > 0:
        fitted = (
            _fitted(case, limits_kw, ceiling_kw, omni, worth)
            for worth in _worths(case, goal, bearing_deg, limits_kw)
        )
        candidates += [
            each
            for each in fitted
            if each is not None and _serves_no_less(each, candidates[:1] if omni.erp_kw else [])
        ]
    progress.report(1)
    if not candidates:
        station = tightest if ceiling_kw else ceiling_cause.station
        reason = f"No legal pattern clears. {_obstruction(tightest, limits_kw) if ceiling_kw else ceiling_cause.reason}"
        return Design(0.0, None, limits_kw, goal, reason, omni, blocked_by=station, estimate=omni.estimate)
    best = max(candidates, key=lambda candidate: _score(candidate, goal, bearing_deg))
    erp_kw, service = best.proposal.erp_kw, best.service
    design = Design(
        erp_kw, best.proposal.pattern, limits_kw, goal, "", omni, service.land_area_km2, population=service.population,
        estimate="; ".join(dict.fromkeys(filter(None, [*max_power(best).estimate.split("; "), *doubts]))),
    )  # fmt: skip
    if not omni.erp_kw:
        reason = f"This pattern clears at {power_text(erp_kw)}, where no non-directional antenna does."
        return replace(design, reason=reason, omni_population=None if service.population is None else 0)
    plain = case.service
    reason = f"No pattern does better than a non-directional antenna at {power_text(erp_kw)}. {omni.reason}"
    if best is not case:
        gain = f"{service.land_area_km2 / max(plain.land_area_km2, 1e-9) - 1:.0%} more land"
        if service.population is not None and plain.population is not None:
            gain += f" and {service.population - plain.population:,} more people"
        reason = f"At {power_text(erp_kw)} this pattern serves {gain} than a non-directional {power_text(omni.erp_kw)}."
    return replace(design, reason=reason, omni_area_km2=plain.land_area_km2, omni_population=plain.population)


def _limits_kw(case: Case, ceiling_kw: float) -> tuple[np.ndarray, Station | None, list[str]]:
    """The neighbors' limit by degree, who sets the lowest, and the doubts about those that set any."""
    own = case.facility
    limits_dbk, setters = np.full(360, np.inf), np.full(360, None)
    for station, pairing, bound_km in pairs_of(case, case.neighbors.by_contour):
        reach_km = curves.farthest_km(ceiling_kw, own.haats_m.max(), *pairing.own) + PLANE_SLACK_KM
        gap_km = bearing_and_distance(own.lat, own.lon, station.lat, station.lon)[1] - reach_km
        if gap_km > bound_km or gap_km > case.facility_of(station).contour(*pairing.other).reach_km:
            continue
        free_km = free_distances_km(case.site.plane, barrier(case, station, pairing))
        found_dbk = curves.erp_reaching_dbk(free_km, own.haats_m, *pairing.own) - GUARD_DB
        found_dbk[free_km == 0] = -np.inf
        lower = found_dbk < limits_dbk
        limits_dbk[lower], setters[lower] = found_dbk[lower], station
    limits_kw = 10 ** (limits_dbk / 10)
    doubts = [doubt_phrase(case, station) for station in dict.fromkeys(setters[limits_kw < ceiling_kw])]
    return limits_kw, setters[limits_kw.argmin()], doubts


def _obstruction(station: Station | None, limits_kw: np.ndarray) -> str:
    if station is None:
        return "The class limits leave less than the Class A minimum."
    if not limits_kw.min():
        return f"The site is inside a contour of {station.name}."
    return (
        f"{station.name} allows only {power_text(limits_kw.min())} toward {limits_kw.argmin()}°, "
        "and within 15 dB of that no pattern reaches the Class A minimum."
    )


def _worths(case: Case, goal: Goal, bearing_deg: float | None, limits_kw: np.ndarray) -> Iterator[np.ndarray]:
    """What more amplitude toward each degree gains. Area is so nearly linear in it that one estimate serves."""
    own = case.facility
    top_kw = np.minimum(np.maximum(limits_kw, own.erp_kw), 30 * own.erp_kw)
    top_km = curves.distance_km(top_kw, own.haats_m, PROTECTED_DBU, Curve.F50_50)
    area = top_km**2 / np.sqrt(top_kw)
    area /= area.sum()
    yield area
    yield np.ones(360)
    if goal is Goal.BEARING and bearing_deg is not None:
        yield area + _FAVOR * np.maximum(1 - np.abs((AZIMUTHS_DEG - bearing_deg + 180) % 360 - 180), 0)
    if goal is Goal.POPULATION and case.inputs.population is not None:
        people = _people_between(
            case, case.inputs.population, own.protected_contour.distances_km * 0.9, top_km
        )
        yield people / np.sqrt(top_kw) + area * max(people.sum(), 1) / np.sqrt(top_kw.max()) / _FAVOR


def _people_between(
    case: Case, population: Population, inner_km: np.ndarray, outer_km: np.ndarray
) -> np.ndarray:
    near = population.between(case.site.lat - 2, case.site.lat + 2)
    x_km, y_km = case.site.plane.points_km(earth_centered_km(population.lats[near], population.lons[near])).T
    rays, ranges_km = np.round(np.degrees(np.arctan2(x_km, y_km))).astype(int) % 360, np.hypot(x_km, y_km)
    between = (ranges_km > inner_km[rays]) & (ranges_km <= outer_km[rays])
    return np.bincount(rays[between], population.people[near][between], 360)


def _fitted(
    case: Case, limits_kw: np.ndarray, ceiling_kw: float, omni: MaxPower, worth: np.ndarray
) -> Case | None:
    """A tabulated pattern that the exact test accepts. Each refusal tightens the limits by what it lacked."""
    limits_kw = np.maximum(limits_kw, omni.limit_kw)
    for _ in range(_TRIES):
        amplitudes = fit_amplitudes(limits_kw, ceiling_kw, omni.erp_kw, worth)
        table = None if amplitudes is None else tabulated(amplitudes)
        if table is None or table[0] < least_erp_kw(case):
            return None
        erp_kw, pattern = table
        trial = case.changed(case.proposal.changed(erp_kw=erp_kw, pattern=pattern))
        if step_down_kw(trial, erp_kw) < erp_kw:
            ceiling_kw = step_down_kw(trial, erp_kw)
            continue
        most = max_power(trial)
        if most.erp_kw >= erp_kw:
            return trial
        if not most.limit_kw:
            return None
        if class_ceiling(trial)[0] < erp_kw or most.station is None:
            ceiling_kw = most.limit_kw
        else:
            limits_kw = limits_kw * min(most.limit_kw / erp_kw, 1) * 0.995
    return None


def _serves_no_less(candidate: Case, others: list[Case]) -> bool:
    ours = candidate.service
    return all(
        ours.area_km2 >= theirs.area_km2
        and ours.land_area_km2 >= theirs.land_area_km2
        and (ours.population or 0) >= (theirs.population or 0)
        for theirs in (other.service for other in others)
    )


def _score(case: Case, goal: Goal, bearing_deg: float | None) -> tuple[float, float]:
    service = case.service
    if goal is Goal.BEARING:
        toward_kw = float(np.interp(bearing_deg or 0.0, AZIMUTHS_DEG, case.facility.erps_kw, period=360))
        return round(10 * np.log10(toward_kw), 2), service.land_area_km2
    return float(service.population or 0) if goal is Goal.POPULATION else 0.0, service.land_area_km2
