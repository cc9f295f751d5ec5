"""Whether a proposal meets 47 CFR 73.525(b), (c) or (d) toward one TV station, at its ERP or any lower one."""

from __future__ import annotations

import math
from functools import cached_property

import numpy as np

from ...cfr.erp_steps import rounded_down_kw
from ...cfr.figures import by_channel, constant
from ...contours.placed import Placed
from ...contours.tv_interference import Interference
from ...geography.geodesy import bounds_around, fcc_distance_km
from ...proposal import MIN_ERP_KW
from ...station import Station
from ...study.context import Context
from ...study.head_count import NEIGHBORS_KM, WIDEST_SPREAD_KM, HeadCount, census_within
from .census_gaps import CENSUS_FROM_SITE_KM, CENSUS_FROM_TOWN_KM, uncounted_towns
from .change import Change
from .polarization import CITY_FACTOR, RURAL_FACTOR, equivalent_db, nearest_city

_RELIEVED_FOR_EACH_NEW = 2
_SOLVED_WITHIN_DB = 0.02
_LIKELY_RATIO = 4.0


class Showing:
    """The proposal against one TV station. Each answer is for the worst case that the data allows.

    The methods that take `erp_kw` answer for the same antenna at that ERP, which may not be above `up_to_kw`.
    That is the proposal's own unless given, and a lower one leaves fewer census points to look at.
    """

    def __init__(self, context: Context, station: Station, up_to_kw: float | None = None) -> None:
        self.up_to_kw = up_to_kw or context.proposal.erp_kw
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
        self._people: dict[float, int] = {}

    def passes(self, erp_kw: float) -> bool:
        """Whether any of the rule's three ways is met."""
        return (
            not self.has_area(erp_kw)
            or erp_kw <= self.collocated_kw
            or self.holds_few_enough(erp_kw)
            or self.is_allowed_change(erp_kw)
        )

    def greatest_passing_kw(self) -> float:
        """The greatest ERP that passes, up to `up_to_kw`; 0 if there is none."""
        high_kw = min(self.up_to_kw, self._surely_too_much_kw())
        # Far fewer people need looking at where most of the power is already ruled out.
        trial = self._narrowed(high_kw) if high_kw < self.up_to_kw / 2 else self
        if high_kw < MIN_ERP_KW:
            return 0.0
        # The answer is seldom far below that bound, so look there before trying the least ERP of all.
        lows_kw = (max(high_kw / _LIKELY_RATIO, MIN_ERP_KW), MIN_ERP_KW)
        low_kw = next(filter(trial.passes, lows_kw), 0.0)
        if not low_kw:
            return 0.0
        while 10 * math.log10(high_kw / low_kw) > _SOLVED_WITHIN_DB:
            middle_kw = math.sqrt(low_kw * high_kw)
            low_kw, high_kw = (middle_kw, high_kw) if trial.passes(middle_kw) else (low_kw, middle_kw)
        step_kw = float(rounded_down_kw(high_kw))
        return step_kw if step_kw > low_kw and trial.passes(step_kw) else low_kw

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
        return self.gain_db(erp_kw) >= self._first_onset_db

    def is_counted(self, erp_kw: float) -> bool:
        """Whether there is census data for the area, or enough of it to show too many people.

        That of the United States says nothing of a foreign audience.
        """
        if self.station.country != "US" or not self._has_census:
            return False
        return self.people(erp_kw) > constant("tv6_max_population") or not self._misses_a_town(erp_kw)

    def holds_few_enough(self, erp_kw: float) -> bool:
        """Whether 73.525(c) is met."""
        limit = constant("tv6_max_population")
        return self.is_counted(erp_kw) and self.people(erp_kw) <= limit and self.most_people(erp_kw) <= limit

    def people(self, erp_kw: float) -> int:
        """The people whose census points are in the area."""
        if erp_kw not in self._people:
            self._people[erp_kw] = int(self._heads.people @ (self._center_onsets_db <= self.gain_db(erp_kw)))
        return self._people[erp_kw]

    def most_people(self, erp_kw: float) -> int:
        """The most who may well live in the area, given how coarse the census points are."""
        return self._heads.most(self._sample_onsets_db <= self.gain_db(erp_kw))

    def is_allowed_change(self, erp_kw: float) -> bool:
        """Whether 73.525(b) is met: there is no new interference, or two people are relieved for each who gets it."""
        if self.change is None:
            return False
        if not self.has_new_area(erp_kw):
            return True
        if not self.is_counted(erp_kw) or self._misses_a_town(erp_kw):
            return False
        new, relieved = self.new_and_relieved(erp_kw)
        # A new area with no census point may still hold someone: 73.525(e)(2) spreads people over all the land.
        return relieved >= _RELIEVED_FOR_EACH_NEW * max(new, 1)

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
    def change(self) -> Change | None:
        """The comparison with the authorized facility, for a change to an existing station."""
        grant = self.context.authorization.baseline
        return None if grant is None else Change(self.context, grant, self.interference)

    @cached_property
    def counted_radius_km(self) -> float:
        """How far from the site the census data is read."""
        return (
            self._read_radius_km if len(self._census[0]) else max(self._read_radius_km, CENSUS_FROM_SITE_KM)
        )

    def _narrowed(self, up_to_kw: float) -> Showing:
        """The same showing for lower powers only. It keeps what was found over this one's wider area."""
        narrow = Showing(self.context, self.station, up_to_kw)
        points, people = self._census
        near = np.abs(points) <= narrow._read_radius_km
        narrow._census, narrow._has_census = (points[near], people[near]), self._has_census
        narrow._first_onset_db = self._first_onset_db
        return narrow

    def _gain_with_db(self, erp_kw: float, factor: float) -> float:
        return 10 * math.log10(erp_kw / self.proposal.erp_kw) + equivalent_db(
            self.proposal.polarization, factor
        )

    def _surely_too_much_kw(self) -> float:
        """An ERP above which the census points alone hold too many, where no other way could pass."""
        if self.change is not None or not self._has_census:
            return math.inf
        order = np.argsort(self._center_onsets_db)
        too_many = np.cumsum(self._heads.people[order]) > constant("tv6_max_population")
        if not too_many.any():
            return math.inf
        gain_db = self._center_onsets_db[order[too_many.argmax()]] - equivalent_db(
            self.proposal.polarization, RURAL_FACTOR
        )
        return max(self.proposal.erp_kw * 10 ** (float(gain_db) / 10), self.collocated_kw)

    def _misses_a_town(self, erp_kw: float) -> bool:
        return self.gain_db(erp_kw) >= self._uncounted_town_onset_db

    @cached_property
    def _first_onset_db(self) -> float:
        if self._reach_km + self.interference.service.reach_km <= abs(self.interference.tv.at):
            return math.inf
        return self.interference.first_onset_db(self._reach_km)

    @cached_property
    def _reach_km(self) -> float:
        return self.interference.reach_km(self._gain_with_db(self.up_to_kw, CITY_FACTOR))

    @cached_property
    def _both_reach_km(self) -> float:
        """How far from the site the proposed area or the authorized one could reach."""
        return max(self._reach_km, 0.0 if self.change is None else self.change.licensed_reach_km)

    @property
    def _read_radius_km(self) -> float:
        return self._both_reach_km + max(WIDEST_SPREAD_KM + NEIGHBORS_KM, CENSUS_FROM_TOWN_KM)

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
        is_near = (np.abs(self._census[0]) <= CENSUS_FROM_SITE_KM).any()
        return bool(is_near or len(self._census_within(CENSUS_FROM_SITE_KM)[0]))

    @cached_property
    def _uncounted_town_onset_db(self) -> float:
        """The gain at which the area takes in a town that is missing from the census data, and too large to pass."""
        towns = uncounted_towns(self.context.site.plane, self._reach_km, self._census[0])
        return float(self.interference.onsets_db(towns).min()) if len(towns) else math.inf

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

    def _changed_gain_db(self, erp_kw: float) -> float:
        is_alike = self.change is not None and self.change.is_alike
        return self._gain_with_db(erp_kw, CITY_FACTOR) if is_alike else self.gain_db(erp_kw)

    @cached_property
    def _first_new_onset_db(self) -> float:
        return self._first_onset_db if self.change is None else self.change.first_new_onset_db(self._reach_km)

    @cached_property
    def _sample_changes(self) -> tuple[np.ndarray, np.ndarray]:
        if self.change is None:
            return self._sample_onsets_db, np.zeros(self._heads.samples.shape, bool)
        return self.change.at(self._heads.samples)
