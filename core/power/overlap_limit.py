"""The greatest ERP that causes and receives no prohibited overlap."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np
from scipy.optimize import brentq
from shapely.geometry import Polygon

from .. import curves
from ..base.wording import gap_text, listed
from ..contours.emitters import Emitters
from ..contours.obstacle import GUARD_DB, touching_dbk
from ..curves import Level
from ..geography import land
from ..geography.geodesy import earth_centered_km
from ..geography.geometry import valid
from ..study.context import Context
from ..study.licensed_overlap import SAME_AREA_KM2, licensed_overlap
from ..study.limits import Cause
from ..study.neighbors import positions
from ..study.pairs import PLANE_SLACK_KM, ContourPair
from ..study.remedies import estimate_text
from ..terrain.model import AZIMUTHS_DEG
from .barriers import barrier, has_licensed_overlap, surely_licensed

# Takes a pair, some sites, and the limit in dBk that each already has. Gives each site's limit in dBk.
Solver = Callable[[ContourPair, np.ndarray, np.ndarray], np.ndarray]
# A higher antenna can reach a trifle less far, and a bound must allow for it.
_HEIGHT_SLACK_DB = 0.5
_LOWEST_DBK, _HIGHEST_DBK = -60.0, 30.0
_LIKELY_WITHIN_DB = 3.0


@dataclass(frozen=True, eq=False)
class OverlapLimits:
    """What overlap allows at each site.

    `binding` is the index of the pair that sets the limit, or -1 where none is lower than the ceiling. `estimated`
    marks a site at which a neighbor's missing terrain or height could lower it.
    """

    limits_dbk: np.ndarray
    binding: np.ndarray
    estimated: np.ndarray


def overlap_limits(
    context: Context,
    emitters: Emitters,
    pairs: Sequence[ContourPair],
    ceilings_dbk: np.ndarray,
    solve: Solver,
    only_certain: bool = False,
) -> OverlapLimits:
    """Pairs are taken by the least ERP at which each could matter, so that most are never drawn.

    With `only_certain`, the pairs that are in doubt are passed over.
    """
    limits_dbk, highest_m = ceilings_dbk.copy(), emitters.highest_m
    estimated = np.zeros(len(limits_dbk), bool)
    neighbors_km = earth_centered_km(*positions([pair.station for pair in pairs]))
    apart_km = np.hypot(*emitters.planes.place(neighbors_km)).T
    binding = np.full(len(limits_dbk), -1)
    if not only_certain:
        binding = _first_around(context, emitters, pairs, apart_km, is_open=limits_dbk > -np.inf)
    limits_dbk[binding >= 0] = -np.inf
    if np.isneginf(limits_dbk).all():
        return OverlapLimits(limits_dbk, binding, estimated)
    # A mitered corner of the margin reaches a little farther than the margin itself.
    apart_km -= PLANE_SLACK_KM + 1.5 * context.inputs.margin_km

    def least_dbk(gaps_km: np.ndarray, level: Level) -> np.ndarray:
        return curves.erp_reaching_dbk(gaps_km, highest_m, *level) - _HEIGHT_SLACK_DB

    bounds_dbk = np.empty(apart_km.shape)
    for level in {pair.pairing.own for pair in pairs}:
        rows = [row for row, pair in enumerate(pairs) if pair.pairing.own == level]
        bounds_dbk[rows] = least_dbk(
            apart_km[rows] - np.array([[pairs[row].reach_km] for row in rows]), level
        )
    worst_cases_dbk = []
    possible = np.flatnonzero((bounds_dbk < limits_dbk).any(axis=1))
    for row in possible[np.argsort(np.median(bounds_dbk[possible], axis=1), kind="stable")]:
        if not (bounds_dbk[row] < limits_dbk).any():
            continue
        pair = pairs[row]
        if only_certain and (_is_plainly_in_doubt(pair) or pair_doubt(context, pair)):
            continue
        level, other = pair.pairing.own, context.facility_of(pair.station).range(pair.pairing.other)
        if other.greatest is not other.cautious:
            worst_cases_dbk.append(least_dbk(apart_km[row] - other.greatest.reach_km, level))
        sites = np.flatnonzero(least_dbk(apart_km[row] - other.cautious.reach_km, level) < limits_dbk)
        if len(sites):
            found_dbk = solve(pair, sites, limits_dbk[sites])
            lower = found_dbk < limits_dbk[sites]
            limits_dbk[sites[lower]], binding[sites[lower]] = found_dbk[lower], row
    for worst_dbk in worst_cases_dbk:
        estimated |= worst_dbk < limits_dbk
    return OverlapLimits(limits_dbk, binding, estimated)


def _first_around(
    context: Context,
    emitters: Emitters,
    pairs: Sequence[ContourPair],
    apart_km: np.ndarray,
    is_open: np.ndarray,
) -> np.ndarray:
    """For each site, a pair whose barrier surely lies around it, or -1. In a crowded market that settles most sites.

    A pair that is in no doubt is preferred, since it makes the better reason.
    """
    found, is_open = np.full(len(is_open), -1), is_open.copy()
    lats, lons = emitters.planes.lats, emitters.planes.lons
    sites_km = earth_centered_km(lats, lons)
    depths = apart_km.min(axis=1) / np.array([pair.reach_km for pair in pairs])
    candidates = np.flatnonzero(depths < 1)
    if len(candidates):  # open water is no part of a barrier
        is_own_site = emitters.planes is context.site.plane
        is_open &= context.site.is_on_land if is_own_site else land.kind_at(lats, lons) == land.US
    for row in candidates[np.argsort(depths[candidates], kind="stable")].tolist():
        if not is_open.any():
            break
        pair = pairs[row]
        if _is_plainly_in_doubt(pair) and (found[is_open] >= 0).all():
            continue
        other = context.facility_of(pair.station).range(pair.pairing.other).cautious
        sites = np.flatnonzero(is_open & (apart_km[row] < other.reach_km))
        if len(sites) and not has_licensed_overlap(context, pair):
            sites = sites[other.holds(sites_km[sites])]
            is_sure = not pair_doubt(context, pair)
            found[sites[is_sure | (found[sites] < 0)]] = row
            is_open[sites] = not is_sure
    return found


def pair_limits_dbk(context: Context, pairs: Sequence[ContourPair]) -> np.ndarray:
    """The proposal's own limit against each pair. Where overlap is licensed, its area may not grow."""
    limits_dbk = np.full(len(pairs), -np.inf)
    is_on_land = bool(pairs) and context.site.is_on_land
    by_curve = defaultdict(list)
    for row, pair in enumerate(pairs):
        other = context.facility_of(pair.station).range(pair.pairing.other).cautious
        is_inside = is_on_land and context.apart_km(pair.station) < 0.99 * other.shortest_km
        if not is_inside or has_licensed_overlap(context, pair):
            by_curve[pair.pairing.own[1]].append(row)
    for curve, rows in by_curve.items():
        # A contour that is so many dB stronger takes just so many dB more, so one solution serves every level.
        levels_dbu = np.array([pairs[row].pairing.own[0] for row in rows])
        barriers, weakest_dbu = [barrier(context, pairs[row]) for row in rows], float(levels_dbu.min())
        found_dbk = touching_dbk(context.places.emitters, np.zeros(1, int), barriers, (weakest_dbu, curve))[0]
        limits_dbk[rows] = found_dbk + levels_dbu - weakest_dbu
    for row, pair in enumerate(pairs if context.grants else ()):
        limits_dbk[row] = _same_area_dbk(context, pair, float(limits_dbk[row]))
    return limits_dbk


def _same_area_dbk(context: Context, pair: ContourPair, clear_dbk: float) -> float:
    """The ERP at which the overlap has the area that is licensed, wherever it lies, or else `clear_dbk` if greater."""
    licensed, other = (
        surely_licensed(context, pair),
        context.facility_of(pair.station).range(pair.pairing.other),
    )
    if licensed is None or (before := licensed_overlap(context, licensed, other.cautious)).is_empty:
        return clear_dbk
    own, shape = context.facility, context.plane.shape
    # Overlap is surely given up only inside the neighbor's least contour, but may be gained anywhere in its greatest.
    surely_before = before if other.is_exact else licensed_overlap(context, licensed, other.least)
    open_area = shape(other.cautious).difference(before)
    rays = np.column_stack([np.sin(np.radians(AZIMUTHS_DEG)), np.cos(np.radians(AZIMUTHS_DEG))])

    @cache
    def growth_km2(erp_dbk: float) -> float:
        distances_km = curves.distance_km(
            10 ** (erp_dbk / 10) * own.greatest_fields**2, own.haats_m, *pair.pairing.own
        )
        new = valid(Polygon(rays * distances_km[:, None]))
        return float(
            new.intersection(open_area).area - surely_before.difference(new).area - SAME_AREA_KM2 / 4
        )

    low_dbk = max(clear_dbk + 2 * GUARD_DB, _LOWEST_DBK)
    if low_dbk > _HIGHEST_DBK or growth_km2(low_dbk) > 0:
        return clear_dbk
    # The answer is mostly near the licensed power, and is found in far fewer steps from there.
    licensed_dbk = 10 * math.log10(licensed.erps_kw.max())
    for high_dbk in (licensed_dbk - _LIKELY_WITHIN_DB, licensed_dbk + _LIKELY_WITHIN_DB, _HIGHEST_DBK):
        if high_dbk > low_dbk and growth_km2(high_dbk) > 0:
            return float(brentq(growth_km2, low_dbk, high_dbk, xtol=GUARD_DB / 4)) - 0.75 * GUARD_DB
        low_dbk = max(low_dbk, high_dbk)
    return np.inf


def overlap_cause(context: Context, pair: ContourPair, is_inside: bool) -> Cause:
    """Why a pair limits the power. `is_inside` says that no power at all clears it."""
    station, pairing, margin_km = pair.station, pair.pairing, context.inputs.margin_km
    other = context.facility_of(station).range(pairing.other).cautious
    target = f"the {'' if other.is_protected else 'interfering '}{other.field_dbu:g} dBu"
    if is_inside:
        where = f"inside, or within {gap_text(margin_km)} of," if margin_km else "inside"
        reason = f"The site is {where} the {other.field_dbu:g} dBu contour of {station.name}."
        least = context.facility_of(station).range(pairing.other).least
        is_sure = context.apart_km(station) < least.shortest_km and not (pair.doubt or context.grants)
        return Cause(
            station.name, pairing.rule, reason, station, "" if is_sure else pair_doubt(context, pair)
        )
    if has_licensed_overlap(context, pair):
        effect = f"enlarge the licensed overlap with {station.name}"
    else:
        where = f"within {gap_text(margin_km)} of" if margin_km else "into"
        effect = f"put the {pairing.own[0]:g} dBu contour {where} {target} of {station.name}"
    return Cause(
        name=station.name,
        rule=pairing.rule,
        reason=f"More power would {effect}.",
        station=station,
        doubt=pair_doubt(context, pair),
        reason_if_none_fits=f"Even the least ERP allowed would {effect}.",
    )


def _is_plainly_in_doubt(pair: ContourPair) -> bool:
    """Whether the record alone shows that `pair_doubt` has something to say, which spares reading its terrain."""
    return bool(pair.doubt) or (pair.station.lacks_pattern and pair.station.published is None)


def pair_doubt(context: Context, pair: ContourPair) -> str:
    """Why a pair's limit may be lower than the true one, as a phrase, or an empty string."""
    facility, grant = context.facility_of(pair.station), context.authorization.baseline
    other = facility.range(pair.pairing.other)
    phrases = [estimate_text((other, facility, pair.station))]
    licensed = None if grant is None else grant.facility.range(pair.pairing.own)
    if (
        licensed
        and licensed.unknowns
        and not licensed_overlap(context, licensed.greatest, other.cautious).is_empty
    ):
        lacks = listed([unknown.lack.value for unknown in licensed.unknowns])
        phrases.append(
            f"only the least that {licensed.best.name}'s licensed overlap could be is kept, for want of its {lacks}"
        )
    if pair.doubt:
        phrases.append(f"{pair.station.name}: {pair.doubt}")
    return "; ".join(filter(None, phrases))
