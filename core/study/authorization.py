"""What a station's license and permits already allow. Every rule asks here, and decides none of it itself."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from .. import curves
from ..cfr.classes import ClassLimit, class_limits, derive_class, is_higher_class
from ..cfr.figures import PROTECTED_LEVEL
from ..cfr.kinds import is_record_of
from ..cfr.separation_tables import OwnClass, requirement, rounded_km
from ..contours.contour import Contour
from ..contours.emitters import Emitters
from ..contours.facility import Facility
from ..contours.facility_builder import station_facility
from ..contours.obstacle import Obstacle, touching_dbk
from ..contours.station_haat import CARDINALS_DEG
from ..curves import Curve
from ..geography.geodesy import fcc_distance_km
from ..progress import Progress
from ..proposal import Proposal
from ..station import AUTHORIZED_STATUSES, Station
from ..terrain.model import Terrain
from .neighbors import is_same_facility
from .site import site_at

_SAME = 1 + 1e-9
_SAME_HEIGHT_M = 0.01


@dataclass(frozen=True, eq=False)
class Grant:
    """One license or granted permit, and its facility."""

    record: Station
    facility: Facility

    @cached_property
    def class_limits(self) -> tuple[ClassLimit, ...]:
        """The classes of its zone, least first."""
        site = site_at(self.record.lat, self.record.lon)
        return class_limits(site.zone, site.region)

    @cached_property
    def station_class(self) -> str:
        """The class on its record, or else the one that its facilities make."""
        if self.record.station_class:
            return self.record.station_class
        site = site_at(self.record.lat, self.record.lon)
        derived = derive_class(self.facility.erp_kw, self.facility.haat_m, site.zone, site.region)
        return derived or self.class_limits[-1].name

    @cached_property
    def has_excess(self) -> bool:
        """Whether it has more power or height than its class may have today."""
        by_name = {limit.name: limit for limit in self.class_limits}
        limit = by_name.get(self.station_class, self.class_limits[-1])
        return bool(self.record.erp_kw and self.record.erp_kw > limit.cap_kw(self.facility.haat_m)[0])


def grants_of(
    proposal: Proposal, records: Sequence[Station], terrain: Terrain | None, progress: Progress
) -> tuple[Grant, ...]:
    """The grant that the proposal changes, then any other of its station's at the proposal's site.

    The first is the chosen record itself, or for an application, its station's license or permit. A grant on
    another channel, or for another kind of station, allows nothing.
    """
    existing = proposal.existing
    if existing is None:
        return ()
    own = [station for station in records if not station.is_tv and is_same_facility(station, existing)]
    by_status = (station for status in AUTHORIZED_STATUSES for station in own if station.status == status)
    granted = [
        station
        for station in dict.fromkeys([existing, *by_status])
        if station.status in AUTHORIZED_STATUSES and station.channel == proposal.channel
        if is_record_of(station, proposal.station_kind)
    ]
    needed = [*granted[:1], *filter(proposal.is_at, granted[1:])]
    return tuple(Grant(record, station_facility(record, terrain, progress)) for record in needed)


@dataclass(frozen=True, eq=False)
class Authorization:
    """A proposal, on its `facility`, set against its station's `grants`. A new station has none."""

    proposal: Proposal
    facility: Facility
    grants: tuple[Grant, ...]

    @property
    def baseline(self) -> Grant | None:
        """The grant against which a proposal that goes beyond them all is measured."""
        return self.grants[0] if self.grants else None

    @cached_property
    def reference(self) -> Grant | None:
        """The grant that covers the proposal, or else the baseline."""
        return next(filter(self._is_covered_by, self.grants), self.baseline)

    @cached_property
    def covered_kw(self) -> float:
        """The greatest ERP at which the proposal goes beyond some grant in no direction; 0 if there is none."""
        return max(map(self._covered_kw, self.grants), default=0.0)

    @property
    def covers(self) -> bool:
        """Whether the proposal asks for nothing that has not been granted."""
        return self.proposal.erp_kw <= self.covered_kw * _SAME

    @cached_property
    def is_unchanged(self) -> bool:
        """Whether the proposal is one of the grants exactly."""
        own = self.facility
        return any(
            self._is_covered_by(grant)
            and np.allclose(own.erps_kw, grant.facility.erps_kw, rtol=1e-9, atol=0)
            and np.allclose(own.haats_m, grant.facility.haats_m, rtol=0, atol=_SAME_HEIGHT_M)
            for grant in self.grants
        )

    def shares_pattern_with(self, grant: Grant) -> bool:
        """Whether the proposal keeps a grant's unfiled pattern, so that what is unknown is the same for both."""
        proposal = self.proposal
        is_turned = (proposal.rotation_deg - grant.record.rotation_deg) % 360 != 0
        return proposal.lacks_pattern and proposal.existing == grant.record and not is_turned

    def keeps_antenna(self) -> bool:
        """Whether the proposal is covered, and uses the very pattern that was granted."""
        return (
            self.covers
            and self.reference is not None
            and self.reference.record.pattern == self.proposal.pattern
        )

    def station_class(self, derived: str) -> str:
        """The class that the proposal holds, given the one that its facilities make. An authorized class is kept."""
        grant = self.reference
        if grant is None or not (self.covers or self.allows_excess):
            return derived
        keeps = self.is_unchanged or grant.has_excess or is_higher_class(derived, than=grant.station_class)
        is_lower = is_higher_class(grant.station_class, than=derived)
        return grant.station_class if keeps and (self.is_unchanged or not is_lower) else derived

    def shortfall_km(self, station: Station, edition: str) -> int:
        """By how much the baseline is short of its separation from a station; 0 if it is not."""
        if self.baseline is None:
            return 0
        old = self.baseline.facility
        own = OwnClass.of(self.baseline.station_class, old.erp_kw, old.haat_m)
        required = requirement(own, old.channel, station, edition)
        apart_km = int(rounded_km(fcc_distance_km(old.lat, old.lon, station.lat, station.lon)))
        return 0 if required is None else max(required.km - apart_km, 0)

    def excess_allowed_kw(self, emitters: Emitters) -> np.ndarray:
        """What 73.211(c) allows at each site: no more ERP than the baseline's, and no 60 dBu beyond its own."""
        sites = np.arange(len(emitters.planes.lats))
        grant = self.baseline
        if (
            grant is None
            or not grant.has_excess
            or self.proposal.station_class not in ("", grant.station_class)
        ):
            return np.zeros(len(sites))
        outside = Obstacle.outside_of(self._surely_served(grant))
        inside_dbk = touching_dbk(emitters, sites, [outside], PROTECTED_LEVEL)[:, 0]
        return np.minimum(10 ** (inside_dbk / 10), grant.facility.erp_kw)

    @cached_property
    def allows_excess(self) -> bool:
        """Whether 73.211(c) lets the proposal keep facilities above its class's."""
        if self.baseline is None or not self.baseline.has_excess:
            return False
        return bool(self.proposal.erp_kw <= self.excess_allowed_kw(Emitters.of(self.facility))[0])

    def covers_field_at(self, lat: float, lon: float) -> bool:
        """Whether the proposal's F(50,50) field at a point is surely no stronger than the authorized one."""
        grant = self.baseline
        if self.covers or grant is None or grant.facility.unknowns or self.facility.unknowns:
            return self.covers
        new, old = (facility.toward(lat, lon, Curve.F50_50) for facility in (self.facility, grant.facility))
        return bool(new.fields_dbu[0] <= old.fields_dbu[0])

    def recorded_reach_kw(self, recorded: Facility, haats_m: np.ndarray) -> np.ndarray:
        """At each HAAT, the ERP that reaches as far as the chosen record's own facility, on whatever channel."""
        record = self.proposal.existing
        if record is None or not record.erp_kw or record.status not in AUTHORIZED_STATUSES:
            return np.zeros(len(haats_m))
        recorded_m = max(recorded.haat_m, float(recorded.haats_m[CARDINALS_DEG].mean()))
        reach_km = curves.distance_km(record.erp_kw, recorded_m, *PROTECTED_LEVEL)
        same_reach_kw = 10 ** (curves.erp_reaching_dbk(reach_km, haats_m, *PROTECTED_LEVEL) / 10)
        return np.where(
            haats_m <= recorded_m + _SAME_HEIGHT_M, record.erp_kw, np.minimum(same_reach_kw, record.erp_kw)
        )

    def _surely_served(self, grant: Grant) -> Contour:
        if self.shares_pattern_with(grant) and self.proposal.is_at(grant.record):
            return grant.facility.range(PROTECTED_LEVEL).cautious
        return grant.facility.range(PROTECTED_LEVEL).least

    def _is_covered_by(self, grant: Grant) -> bool:
        return self.proposal.erp_kw <= self._covered_kw(grant) * _SAME

    def _covered_kw(self, grant: Grant) -> float:
        own, old = self.facility, grant.facility
        if (
            not grant.record.erp_kw
            or not self.proposal.is_at(grant.record)
            or not self._is_no_higher_than(grant)
        ):
            return 0.0
        covered_kw = old.erp_kw
        if not self.shares_pattern_with(grant):
            radiates = own.greatest_fields > 0
            ratios = old.least_fields[radiates] / own.greatest_fields[radiates]
            covered_kw *= min(float(ratios.min()) ** 2, 1.0)
        return min(covered_kw, self._class_allows_kw(grant))

    def _is_no_higher_than(self, grant: Grant) -> bool:
        own, old = self.facility, grant.facility
        if own.rcamsl_m is not None and old.rcamsl_m is not None:
            return own.rcamsl_m - old.rcamsl_m <= _SAME_HEIGHT_M
        return grant.record.haat_m is not None and own.haat_m - old.haat_m <= _SAME_HEIGHT_M

    def _class_allows_kw(self, grant: Grant) -> float:
        """A higher class is never covered, since it must keep greater separations. A lower one has its own maximum."""
        asked = self.proposal.station_class
        if asked in ("", grant.station_class):
            return np.inf
        limit = next((limit for limit in grant.class_limits if limit.name == asked), None)
        if limit is None or is_higher_class(asked, than=grant.station_class):
            return 0.0
        return float(limit.cap_kw(self.facility.haat_m)[0])
