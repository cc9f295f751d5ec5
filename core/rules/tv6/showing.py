"""Whether a proposal meets 47 CFR 73.525(b), (c) or (d) toward one TV station, at its ERP or any lower one."""

from __future__ import annotations

import math
from dataclasses import replace
from functools import cache, cached_property

import numpy as np

from ...cfr.erp_steps import rounded_down_kw
from ...cfr.figures import by_channel, constant
from ...contours.placed import Placed, points_at
from ...contours.traced_area import sample_points
from ...contours.tv_interference import Interference
from ...geography.gazetteer import large_towns
from ...geography.geodesy import bounds_around, fcc_distance_km
from ...proposal import MIN_ERP_KW
from ...station import Station
from ...study.context import Context
from ...study.head_count import NEIGHBORS_KM, WIDEST_SPREAD_KM, HeadCount, census_within
from .polarization import CITY_FACTOR, RURAL_FACTOR, equivalent_db, nearest_city

# Census data is of some other region if it has no point this near the site, or this near a town in the area.
_CENSUS_FROM_SITE_KM = 100.0
_CENSUS_FROM_TOWN_KM = 10.0
_RELIEVED_FOR_EACH_NEW = 2
_SOLVED_WITHIN_DB = 0.01
_SAME_DB = 1e-6


class Showing:
    """The proposal against one TV station. Each answer is for the worst case that the data allows.

    The methods that take `erp_kw` answer for the same antenna at that ERP, which may not be above the proposal's.
    """

    def __init__(self, context: Context, station: Station) -> None:
        self.context, self.station, self.proposal = context, station, context.proposal
        self.distance_km = float(
            fcc_distance_km(context.site.lat, context.site.lon, station.lat, station.lon)
        )
        self.interference = Interference(
            fm=Placed(context.facility, 0j, 0.0),
            tv=Placed.in_plane(context.facility_of(station), context.site.plane),
            with_directivity=self.proposal.horizontal_share > 0,
        )
        self._gains_db: dict[float, float] = {}

    def passes(self, erp_kw: float) -> bool:
        """Whether any of the rule's three ways is met."""
        return (
            not self.has_area(erp_kw)
            or erp_kw <= self.collocated_kw
            or self.holds_few_enough(erp_kw)
            or self.is_allowed_change(erp_kw)
        )

    def greatest_passing_kw(self) -> float:
        """The greatest ERP below the proposal's that passes, on a step of 73.212; 0 if there is none."""
        low_kw, high_kw = MIN_ERP_KW, self.proposal.erp_kw
        if not self.passes(low_kw):
            return 0.0
        while 10 * math.log10(high_kw / low_kw) > _SOLVED_WITHIN_DB:
            middle_kw = math.sqrt(low_kw * high_kw)
            low_kw, high_kw = (middle_kw, high_kw) if self.passes(middle_kw) else (low_kw, middle_kw)
        step_kw = float(rounded_down_kw(high_kw))
        return step_kw if step_kw and self.passes(step_kw) else float(rounded_down_kw(low_kw))

    @property
    def collocated_kw(self) -> float:
        """What 73.525(d) allows, or 0 for a site that is not collocated."""
        if self.distance_km > constant("tv6_collocated_within"):
            return 0.0
        return by_channel("tv6_collocated_max_erp", "max_erp_kw")[self.proposal.channel]

    def vertical_factor(self, erp_kw: float) -> float:
        """What the vertical ERP is divided by: 40 only where the area surely reaches no large city."""
        city_km = nearest_city(self.context.site.lat, self.context.site.lon)[1]
        is_rural = city_km and self.interference.reach_km(self._gain_with_db(erp_kw, RURAL_FACTOR)) < city_km
        return RURAL_FACTOR if is_rural else CITY_FACTOR

    def gain_db(self, erp_kw: float) -> float:
        """The horizontal equivalent of an ERP, in dB above the proposal's."""
        if erp_kw not in self._gains_db:
            self._gains_db[erp_kw] = self._gain_with_db(erp_kw, self.vertical_factor(erp_kw))
        return self._gains_db[erp_kw]

    def has_area(self, erp_kw: float) -> bool:
        """Whether there could be any interference."""
        if self._reach_km + self.interference.service.reach_km <= abs(self.interference.tv.at):
            return False
        return self.gain_db(erp_kw) >= self.interference.first_onset_db

    def is_counted(self, erp_kw: float) -> bool:
        """Whether there is census data for the area. That of the United States says nothing of a foreign audience."""
        return (
            self.station.country == "US"
            and self._has_census
            and self.gain_db(erp_kw) < self._uncounted_town_onset_db
        )

    def holds_few_enough(self, erp_kw: float) -> bool:
        """Whether 73.525(c) is met."""
        limit = constant("tv6_max_population")
        return self.is_counted(erp_kw) and self.people(erp_kw) <= limit and self.most_people(erp_kw) <= limit

    def people(self, erp_kw: float) -> int:
        """The people whose census points are in the area."""
        return int(self._heads.people[self._center_onsets_db <= self.gain_db(erp_kw)].sum())

    def most_people(self, erp_kw: float) -> int:
        """The most who may well live in the area, given how coarse the census points are."""
        return self._heads.most(self._sample_onsets_db <= self.gain_db(erp_kw))

    def is_allowed_change(self, erp_kw: float) -> bool:
        """Whether 73.525(b) is met: there is no new interference, or two people are relieved for each who gets it."""
        if self.licensed is None:
            return False
        if not self.has_new_area(erp_kw):
            return True
        if not self.is_counted(erp_kw):
            return False
        new, relieved = self.new_and_relieved(erp_kw)
        return relieved >= _RELIEVED_FOR_EACH_NEW * new

    def has_new_area(self, erp_kw: float) -> bool:
        """Whether a change could bring interference to any place that has none now."""
        return self._changed_gain_db(erp_kw) >= self._first_new_onset_db

    def new_and_relieved(self, erp_kw: float) -> tuple[int, int]:
        """The most people to whom a change could bring interference, and the fewest whom it frees of it."""
        gain_db = self._changed_gain_db(erp_kw)
        new_onsets_db, suffers_now = self._sample_changes
        relieved = suffers_now & (gain_db < self._sample_onsets_db)
        return self._heads.most(new_onsets_db <= gain_db), self._heads.fewest(relieved)

    @cached_property
    def licensed(self) -> Interference | None:
        """The interference of the authorized facility, for a change to an existing station."""
        grant = self.context.authorization.baseline
        if grant is None:
            return None
        return replace(self.interference, fm=Placed.in_plane(grant.facility, self.context.site.plane))

    @cached_property
    def counted_radius_km(self) -> float:
        """How far from the site the census data is read."""
        return (
            self._read_radius_km if len(self._census[0]) else max(self._read_radius_km, _CENSUS_FROM_SITE_KM)
        )

    def _gain_with_db(self, erp_kw: float, factor: float) -> float:
        return 10 * math.log10(erp_kw / self.proposal.erp_kw) + equivalent_db(self.proposal, factor)

    @cached_property
    def _reach_km(self) -> float:
        return self.interference.reach_km(equivalent_db(self.proposal, CITY_FACTOR))

    @cached_property
    def _both_reach_km(self) -> float:
        """How far from the site the proposed area or the authorized one could reach."""
        if self.licensed is None:
            return self._reach_km
        return max(self._reach_km, abs(self.licensed.fm.at) + self.licensed.reach_km(self._licensed_gain_db))

    @property
    def _read_radius_km(self) -> float:
        return self._both_reach_km + max(WIDEST_SPREAD_KM + NEIGHBORS_KM, _CENSUS_FROM_TOWN_KM)

    @cached_property
    def _census(self) -> tuple[np.ndarray, np.ndarray]:
        return self._census_within(self._read_radius_km)

    def _census_within(self, radius_km: float) -> tuple[np.ndarray, np.ndarray]:
        population = self.context.inputs.population
        if population is None:
            return np.empty(0, complex), np.empty(0, int)
        return census_within(population, self.context.site.plane, radius_km)

    @cached_property
    def _has_census(self) -> bool:
        population, site = self.context.inputs.population, self.context.site
        counted = bounds_around(site.lat, site.lon, self._both_reach_km + WIDEST_SPREAD_KM)
        if population is None or not population.is_known_in(*counted):
            return False
        is_near = (np.abs(self._census[0]) <= _CENSUS_FROM_SITE_KM).any()
        return bool(is_near or len(self._census_within(_CENSUS_FROM_SITE_KM)[0]))

    @cached_property
    def _uncounted_town_onset_db(self) -> float:
        """The gain at which the area takes in a town that is missing from the census data, and too large to pass."""
        lats, lons = _towns()
        band = np.abs(lats - self.context.site.lat) <= self._reach_km / 110
        towns = points_at(self.context.site.plane, lats[band], lons[band])
        towns = towns[np.abs(towns) <= self._reach_km]
        missing = [
            town for town in towns if not (np.abs(self._census[0] - town) <= _CENSUS_FROM_TOWN_KM).any()
        ]
        return float(self.interference.onsets_db(np.array(missing)).min()) if missing else math.inf

    @cached_property
    def _heads(self) -> HeadCount:
        points, people = self._census
        near = np.abs(points) <= self._both_reach_km + WIDEST_SPREAD_KM
        near &= (
            np.abs(points - self.interference.tv.at) <= self.interference.service.reach_km + WIDEST_SPREAD_KM
        )
        return HeadCount(points[near], people[near], neighbors=points)

    @cached_property
    def _center_onsets_db(self) -> np.ndarray:
        return self.interference.onsets_db(self._heads.centers)

    @cached_property
    def _sample_onsets_db(self) -> np.ndarray:
        return self.interference.onsets_db(self._heads.samples)

    @cached_property
    def _has_moved(self) -> bool:
        return self.licensed is not None and bool(self.licensed.fm.at)

    @cached_property
    def _licensed_gain_db(self) -> float:
        """At one site both facilities get the same vertical factor. After a move the old one gets the less helpful."""
        return equivalent_db(self.proposal, RURAL_FACTOR if self._has_moved else CITY_FACTOR)

    def _changed_gain_db(self, erp_kw: float) -> float:
        return self.gain_db(erp_kw) if self._has_moved else self._gain_with_db(erp_kw, CITY_FACTOR)

    @cached_property
    def _first_new_onset_db(self) -> float:
        near_km = max(abs(self.interference.tv.at) - self.interference.service.reach_km, 0.0)
        probes = [
            sample_points(min(near_km, self._reach_km), self._reach_km),
            self.interference.edge_points(),
        ]
        points = np.concatenate([each.ravel() for each in probes])
        # The old area's edge lies between the probes, so any rise of the field inside the area counts as new.
        return float(np.maximum(self.interference.onsets_db(points), self._rising_from_db(points)).min())

    @cached_property
    def _sample_changes(self) -> tuple[np.ndarray, np.ndarray]:
        return self._changes_at(self._heads.samples)

    def _changes_at(self, points: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The gain at which each point could get new interference, and whether it surely has some now."""
        if self.licensed is None:
            return self.interference.onsets_db(points), np.zeros(points.shape, bool)
        suffers_now = self.licensed.sure_onsets_db(points) <= self._licensed_gain_db
        onsets_db = np.maximum(self.interference.onsets_db(points), self._rising_from_db(points))
        return np.where(suffers_now, np.inf, onsets_db), suffers_now

    def _rising_from_db(self, points: np.ndarray) -> np.ndarray:
        """The gain above which a viewer at each point could hear more of the FM station than now."""
        grant = self.context.authorization.baseline
        if grant is None or self.licensed is None:
            return np.full(points.shape, -np.inf)
        # An unfiled pattern that is kept is the same on both sides, whatever it is.
        is_same_unknown = (
            not self._has_moved
            and self.context.authorization.shares_pattern_with(grant)
            and grant.facility.highest_haats_m is grant.facility.haats_m
        )
        before_dbu = np.array(self.licensed.heard_dbu(points, at_least=not is_same_unknown))
        room_db = (before_dbu - np.array(self.interference.heard_dbu(points))).min(axis=0)
        return np.asarray(room_db + self._licensed_gain_db + _SAME_DB)


@cache
def _towns() -> tuple[np.ndarray, np.ndarray]:
    towns = large_towns(int(constant("tv6_max_population")))
    return np.array([town.lat for town in towns]), np.array([town.lon for town in towns])
