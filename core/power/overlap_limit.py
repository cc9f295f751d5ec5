"""The greatest ERP that causes and receives no prohibited overlap."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from shapely.geometry import Polygon

from .. import curves
from ..base.channels import FIRST_CHANNEL
from ..contours.obstacle import GUARD_DB, Emitters, gains_db, touching_dbk
from ..geography.geodesy import earth_centered_km
from ..geography.geometry import valid
from ..rules.existing_overlap import SAME_AREA_KM2, licensed_overlap
from ..rules.overlap import PLANE_SLACK_KM, doubt_about
from ..rules.tv_channel_6 import channel_200_pairing
from ..station import TEMPORARY, Station
from ..study.context import Case
from ..study.findings import Direction
from ..study.neighbors import positions
from ..study.pairs import Pairing, pairs_with_reach, reaches_km
from ..terrain.model import AZIMUTHS_DEG
from .barriers import barrier
from .ceiling import Cause

Pair = tuple[Station, Pairing, float]
Solver = Callable[[Station, Pairing, np.ndarray, np.ndarray], np.ndarray]
# A higher antenna can reach a trifle less far, and a bound must allow for it.
_HEIGHT_SLACK_DB = 0.5
MORE = "More power"
_AREA_SEARCH_DBK = (-60.0, 30.0)


@dataclass(frozen=True, eq=False)
class OverlapLimits:
    """By site: the limit, the index of the pair that sets it or -1, and that of an estimate that could lower it."""

    limits_dbk: np.ndarray
    binding: np.ndarray
    estimated: np.ndarray


def pairs_of(case: Case, stations: Sequence[Station]) -> list[Pair]:
    proposal = case.proposal
    pairs = pairs_with_reach(stations, proposal.channel, proposal.is_class_d, case.inputs.edition)
    if proposal.channel == FIRST_CHANNEL:
        tv, pairing = [s for s in case.neighbors.tv if s.status != TEMPORARY], channel_200_pairing()
        pairs += [
            (station, pairing, reach_km) for station, reach_km in zip(tv, reaches_km(tv, pairing.other))
        ]
    return pairs


def own_emitter(case: Case) -> Emitters:
    return Emitters(case.site.plane, case.facility.haats_m[None], gains_db(case.facility.relative_fields))


def overlap_limits(
    case: Case, emitters: Emitters, pairs: Sequence[Pair], ceilings_dbk: np.ndarray, solve: Solver
) -> OverlapLimits:
    """Pairs are taken by the least ERP at which each could matter, so that most are never drawn."""
    limits_dbk = ceilings_dbk.copy()
    binding, estimated = np.full(len(limits_dbk), -1), np.full(len(limits_dbk), -1)
    highest_m = emitters.haats_m.max(axis=1)
    apart_km = np.hypot(*emitters.planes.place(earth_centered_km(*positions([pair[0] for pair in pairs])))).T

    def least_dbk(gaps_km: np.ndarray, pairing: Pairing) -> np.ndarray:
        return curves.erp_reaching_dbk(gaps_km - PLANE_SLACK_KM, highest_m, *pairing.own) - _HEIGHT_SLACK_DB

    bounds_dbk = np.empty(apart_km.shape)
    for pairing in {pair[1] for pair in pairs}:
        rows = [row for row, pair in enumerate(pairs) if pair[1] == pairing]
        bounds_dbk[rows] = least_dbk(
            apart_km[rows] - np.array([pairs[row][2] for row in rows])[:, None], pairing
        )
    doubts = []
    possible = np.flatnonzero((bounds_dbk < limits_dbk).any(axis=1))
    for row in possible[np.argsort(np.median(bounds_dbk[possible], axis=1), kind="stable")]:
        if not (bounds_dbk[row] < limits_dbk).any():
            continue
        station, pairing, _ = pairs[row]
        other = case.facility_of(station)
        if not other.is_bounded:
            doubts.append(
                (
                    row,
                    least_dbk(apart_km[row] - other.largest_contour(*pairing.other).reach_km, pairing),
                )
            )
        sites = np.flatnonzero(
            least_dbk(apart_km[row] - other.contour(*pairing.other).reach_km, pairing) < limits_dbk
        )
        if len(sites):
            within_km = curves.farthest_km(10 ** (limits_dbk[sites] / 10), highest_m[sites], *pairing.own)
            found_dbk = solve(station, pairing, sites, within_km * 1.01)
            lower = found_dbk < limits_dbk[sites]
            limits_dbk[sites[lower]], binding[sites[lower]] = found_dbk[lower], row
    for row, worst_dbk in reversed(doubts):
        estimated[worst_dbk < limits_dbk] = row
    return OverlapLimits(limits_dbk, binding, estimated)


def pair_limits_dbk(case: Case, pairs: Sequence[tuple[Station, Pairing]]) -> np.ndarray:
    """The proposal's own limit against each contour. Where overlap is licensed, its area may not grow."""
    limits_dbk, emitter = np.empty(len(pairs)), own_emitter(case)
    for level in {pairing.own for _, pairing in pairs}:
        rows = [row for row, (_, pairing) in enumerate(pairs) if pairing.own == level]
        limits_dbk[rows] = touching_dbk(
            emitter, np.zeros(1, int), [barrier(case, *pairs[row]) for row in rows], level
        )
    for row, (station, pairing) in enumerate(pairs if case.licensed else ()):
        if not station.is_tv and (before_km2 := licensed_overlap(case, station, pairing).area):
            limits_dbk[row] = max(limits_dbk[row], _same_area_dbk(case, station, pairing, before_km2))
    return limits_dbk


def _same_area_dbk(case: Case, station: Station, pairing: Pairing, before_km2: float) -> float:
    own, other = case.facility, case.sheet.shape(case.facility_of(station).contour(*pairing.other))
    rays = np.column_stack([np.sin(np.radians(AZIMUTHS_DEG)), np.cos(np.radians(AZIMUTHS_DEG))])

    def grows(erp_dbk: float) -> bool:
        distances_km = curves.distance_km(
            10 ** (erp_dbk / 10) * own.relative_fields**2, own.haats_m, *pairing.own
        )
        return bool(
            valid(Polygon(rays * distances_km[:, None])).intersection(other).area
            > before_km2 + SAME_AREA_KM2 / 4
        )

    low_dbk, high_dbk = _AREA_SEARCH_DBK
    if not grows(high_dbk):
        return np.inf
    while high_dbk - low_dbk > GUARD_DB / 2:
        middle_dbk = (low_dbk + high_dbk) / 2
        low_dbk, high_dbk = (low_dbk, middle_dbk) if grows(middle_dbk) else (middle_dbk, high_dbk)
    return low_dbk - GUARD_DB / 2


def overlap_cause(case: Case, station: Station, pairing: Pairing, inside: bool) -> Cause:
    own_dbu, other_dbu = pairing.own[0], pairing.other[0]
    if inside:
        reason = f"The site is inside the {other_dbu:g} dBu contour of {station.name}."
    elif case.licensed is not None and not station.is_tv and licensed_overlap(case, station, pairing).area:
        reason = f"{MORE} would enlarge the licensed overlap with {station.name}."
    elif pairing.direction is Direction.CAUSED:
        reason = f"{MORE} would put the {own_dbu:g} dBu contour into the {other_dbu:g} dBu of {station.name}."
    else:
        reason = (
            f"{MORE} would put the {own_dbu:g} dBu contour into the interfering "
            f"{other_dbu:g} dBu of {station.name}."
        )
    return Cause(station.name, pairing.rule, reason, station, doubt_phrase(case, station))


def doubt_phrase(case: Case, station: Station) -> str:
    estimate, doubt = case.facility_of(station).estimate, doubt_about(station)
    return f"{station.name} has {estimate}" if estimate else doubt and f"{station.name}: {doubt}"
