"""Whether some station lists, between them, hold all the land within reach of a site.

A list holds the states that it names, inside the hulls of its sites. One with records in Alaska, Hawaii and Puerto
Rico was not cut by radius or box, and holds its states whole.
"""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Sequence
from functools import lru_cache

import numpy as np
from shapely.geometry import MultiPoint, box
from shapely.ops import unary_union

from ..geography import land
from ..geography.gazetteer import large_town_columns
from ..geography.geodesy import destination, fcc_distance_km
from ..geography.geometry import outline_of
from ..geography.hulls import Hull, westward
from ..geography.outline import Outline
from ..geography.tiles import tiles
from ..station_set import Source
from .site import Site

# The last station of a list lies short of the coast or the state line, by up to about this much.
_SLACK_KM = 25.0
# Even then an island or a state's corner can lie outside a whole list, up to this share of the area needed.
_EMPTY_SHARE = 0.02
# More can where it has no town of this many people, as in Alaska or the Great Basin.
_LEAST_TOWN = 500
_STEP_KM = 10.0
_LISTS_KEPT = 64
_KM_PER_DEGREE = 111.0
_FAR_CORNERS = {"AK", "HI", "PR"}
# A national list of a few channels can truly have nothing in these.
_SMALL_STATES = {"DC", "DE", "RI", "VI", "GU", "MP", "AS"}
_SPARSE_ROWS, _MOST_STATES = 2000, 45
# A state has only stray records if the list's density would put this many in reach, and it has under this share.
_TELLING_RECORDS_IN_A_STATE, _STRAY_SHARE = 30, 0.1


def absent_states(sources: Sequence[Source], states: Sequence[str]) -> tuple[str, ...]:
    """Those of some states that no list has."""
    return tuple(state for state in states if not any(_has_state(source, state) for source in sources))


def lacks_area(site: Site, sources: Sequence[Source], states: Sequence[str], reach_km: float) -> bool:
    """Whether land within reach, in these states, is held by no list though it could have a station."""
    if any(_is_national(each) and all(_has_state(each, state) for state in states) for each in sources):
        return False
    lats, lons = _disc(site, reach_km)
    states_at = tiles("states").names_at(lats, lons)
    point_km2 = math.pi * (reach_km + _SLACK_KM) ** 2 / len(lats)
    is_bare, held_states = np.isin(states_at, states), []
    for source in sources:
        inside = _inside(source, lats, lons)
        strays = _stray_states(source, states_at[inside], point_km2)
        held_states.append([state for state in states if _has_state(source, state) and state not in strays])
        is_bare &= ~(inside & np.isin(states_at, held_states[-1]))
    if is_bare.mean() <= _EMPTY_SHARE:
        return False
    # Land beyond a list's last latitude or longitude may have been cut off by a box, towns or none.
    boxes = tuple(_box_around(_hulls(source)) for source in sources)
    if (is_bare & ~_within(boxes, lats, lons)).mean() > _EMPTY_SHARE:
        return True
    lats, lons, states_at = _towns_within(site, reach_km + _SLACK_KM)
    is_bare = np.isin(states_at, states)
    for source, held in zip(sources, held_states):
        is_bare &= ~(_inside(source, lats, lons) & np.isin(states_at, held))
    return bool(is_bare.any())


def lacks_area_abroad(site: Site, sources: Sequence[Source], country: str, reach_km: float) -> bool:
    """Whether foreign land within reach is held by no list that has records of that country."""
    having = [source for source in sources if country in source.countries]
    if any(map(_is_national, having)):
        return False
    hulls = tuple(hull for source in having for hull in _hulls(source))
    return not having or leaves_land(site, hulls, land.FOREIGN, reach_km)


def leaves_land(site: Site, hulls: tuple[Hull, ...], kind: str, reach_km: float) -> bool:
    """Whether any land of one kind, `land.US` or `land.FOREIGN`, is within reach but outside the hulls."""
    lats, lons = _disc(site, reach_km)
    outside = ~_within(hulls, lats, lons)
    return bool((land.kind_at(lats[outside], lons[outside]) == kind).any())


def _is_national(source: Source) -> bool:
    """Whether a list reaches so far that no radius or box can have cut it. It may still lack a state."""
    return len(source.states) >= _MOST_STATES and _FAR_CORNERS.issubset(source.states)


def _has_state(source: Source, state: str) -> bool:
    if state in source.states or (
        state in _SMALL_STATES and source.fm_count < _SPARSE_ROWS and _is_national(source)
    ):
        return True
    named = dict(source.extent.state_counts) if source.extent else source.states
    return not named or state in named


def _stray_states(source: Source, states_inside: np.ndarray, point_km2: float) -> set[str]:
    """States with far too few records for their area within a list, from the state at each point in reach."""
    if source.extent is None or not source.extent.state_counts or _is_national(source):
        return set()
    counts = dict(source.extent.state_counts)
    list_km2 = _area_km2(source.extent.hulls)
    per_point = sum(counts.values()) * point_km2 / max(list_km2, point_km2 * len(states_inside), 1)
    return {
        state
        for state, points in Counter(states_inside.tolist()).items()
        if state in counts
        and points * per_point >= max(_TELLING_RECORDS_IN_A_STATE, counts[state] / _STRAY_SHARE)
    }


def _inside(source: Source, lats: np.ndarray, lons: np.ndarray) -> np.ndarray:
    return np.full(lats.shape, True) if _is_national(source) else _within(_hulls(source), lats, lons)


def _box_around(hulls: tuple[Hull, ...]) -> Hull:
    corners = np.concatenate(hulls)
    return tuple(box(*corners.min(axis=0), *corners.max(axis=0)).exterior.coords)


def _towns_within(site: Site, radius_km: float) -> tuple[np.ndarray, ...]:
    lats, lons, states = large_town_columns(_LEAST_TOWN)
    is_near = fcc_distance_km(site.lat, site.lon, lats, lons) <= radius_km
    return lats[is_near], lons[is_near], states[is_near]


def _hulls(source: Source) -> tuple[Hull, ...]:
    """A study saved by release 1.0.0 knows only the box around a list."""
    if source.extent:
        return source.extent.hulls
    south, west, north, east = source.bounds or (0, 0, 0, 0)
    return (tuple(box(*westward([west]), south, *westward([east]), north).exterior.coords),)


def _disc(site: Site, reach_km: float) -> tuple[np.ndarray, np.ndarray]:
    """Points around the site. They go past the reach by the slack that a hull is allowed."""
    radii_km = np.linspace(0, reach_km + _SLACK_KM, math.ceil(reach_km / _STEP_KM / 2) + 2)
    counts = np.ceil(2 * np.pi * radii_km / _STEP_KM).astype(int) + 1
    bearings_deg = np.concatenate([np.linspace(0, 360, each, endpoint=False) for each in counts])
    return destination(site.lat, site.lon, bearings_deg, np.repeat(radii_km, counts))


def _within(hulls: tuple[Hull, ...], lats: np.ndarray, lons: np.ndarray) -> np.ndarray:
    if not hulls:
        return np.zeros(lats.shape, dtype=bool)
    return _outline(hulls).holds(lats, westward(lons))


@lru_cache(_LISTS_KEPT)
def _outline(hulls: tuple[Hull, ...]) -> Outline:
    """Around the hulls and their slack."""
    area = unary_union([MultiPoint(each).convex_hull.buffer(_SLACK_KM / _KM_PER_DEGREE, 4) for each in hulls])
    return outline_of(area)


@lru_cache(_LISTS_KEPT)
def _area_km2(hulls: tuple[Hull, ...]) -> float:
    return sum(
        MultiPoint(hull).convex_hull.area * _KM_PER_DEGREE**2 * math.cos(math.radians(hull[0][1]))
        for hull in hulls
    )
