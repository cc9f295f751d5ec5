"""A proposal made ready for the rules."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..base.channels import TV_CHANNEL, related_channels
from ..cfr.classes import class_limits, derive_class
from ..contours.clearance import Sheet
from ..contours.facility import Facility
from ..contours.facility_builder import proposal_facility, station_facility
from ..contours.site_terrain import Ground
from ..inputs import Inputs
from ..progress import SILENT, Progress
from ..proposal import Proposal
from ..station import AUTHORIZED_STATUSES, Station
from .holdings import service_of
from .neighbors import SEARCH_RADIUS_KM, Neighbors, is_same_facility, sort_neighbors
from .site import Site, require_united_states, site_at
from .study import Service

_SAME = 1 + 1e-9
_SAME_HEIGHT_M = 0.01


@dataclass(frozen=True, eq=False)
class Case:
    """`baseline` is the authorization on the same channel that the proposal changes, and `licensed` its facility."""

    proposal: Proposal
    inputs: Inputs
    site: Site
    ground: Ground
    facility: Facility
    neighbors: Neighbors
    baseline: Station | None
    licensed: Facility | None
    progress: Progress

    @classmethod
    def prepare(
        cls, proposal: Proposal, inputs: Inputs, progress: Progress = SILENT, ground: Ground | None = None
    ) -> Case:
        """`ground` spares reading the same site's terrain again."""
        record = proposal.existing
        if record is not None and proposal.is_at(record):
            proposal = proposal.changed(lat=record.lat, lon=record.lon)
        site = site_at(proposal.lat, proposal.lon)
        if record is None or record.country != "US" or not proposal.is_at(record):
            require_united_states(site)
        ground = ground or Ground.read(proposal.lat, proposal.lon, inputs.terrain, progress.part(0, 0))
        channels = [*related_channels(proposal.channel), TV_CHANNEL]
        records = inputs.stations.near(proposal.lat, proposal.lon, SEARCH_RADIUS_KM, channels)
        baseline = _baseline(proposal, records)
        return cls(
            proposal, inputs, site, ground, proposal_facility(proposal, ground),
            sort_neighbors(records, proposal, inputs.excluded, site),
            baseline, None if baseline is None else station_facility(baseline, inputs.terrain, progress.part(0, 0)),
            progress,
        )  # fmt: skip

    def changed(self, proposal: Proposal) -> Case:
        """The same site and channel with another power, height or pattern."""
        return replace(self, proposal=proposal, facility=proposal_facility(proposal, self.ground))

    def facility_of(self, station: Station) -> Facility:
        self.progress.check()
        return station_facility(
            station, self.inputs.terrain, Progress(is_cancelled=self.progress.is_cancelled)
        )

    @cached_property
    def authorized_erp_kw(self) -> float:
        """The greatest ERP at which the proposal goes beyond the authorization in no direction; 0 if there is none."""
        own, old, record = self.facility, self.licensed, self.baseline
        if old is None or record is None or not self.proposal.is_at(record) or not record.erp_kw:
            return 0.0
        if record.lacks_pattern and not self.proposal.lacks_pattern:
            return 0.0
        if own.rcamsl_m is not None and old.rcamsl_m is not None:
            higher_m = own.rcamsl_m - old.rcamsl_m
        elif record.haat_m is not None:
            higher_m = own.haat_m - old.haat_m
        else:
            return 0.0
        if higher_m > _SAME_HEIGHT_M:
            return 0.0
        radiates = own.relative_fields > 0
        return float(min(old.erp_kw, np.min(old.erps_kw[radiates] / own.relative_fields[radiates] ** 2)))

    @property
    def is_within_authorization(self) -> bool:
        return self.proposal.erp_kw <= self.authorized_erp_kw * _SAME

    @cached_property
    def is_as_authorized(self) -> bool:
        own, old = self.facility, self.licensed
        return (
            old is not None
            and self.is_within_authorization
            and np.allclose(own.erps_kw, old.erps_kw, rtol=1e-9, atol=0)
            and np.allclose(own.haats_m, old.haats_m, rtol=0, atol=_SAME_HEIGHT_M)
        )

    @cached_property
    def sheet(self) -> Sheet:
        return Sheet(self.site.plane)

    @cached_property
    def service(self) -> Service:
        return service_of(self.facility.protected_contour, self.inputs.population, self.inputs.community)

    @cached_property
    def derived_class(self) -> str:
        """Empty where the facilities are beyond every class of the zone."""
        return derive_class(self.proposal.erp_kw, self.facility.haat_m, self.site.zone, self.site.region)

    @cached_property
    def station_class(self) -> str:
        if self.proposal.station_class:
            return self.proposal.station_class
        names = [limit.name for limit in class_limits(self.site.zone, self.site.region)]
        derived = self.derived_class or names[-1]
        recorded = "" if self.baseline is None else self.baseline.station_class
        if self.is_within_authorization and recorded not in ("", "D"):
            lower = recorded in names and names.index(recorded) < names.index(derived)
            return recorded if lower or self.is_as_authorized else derived
        return derived


def _baseline(proposal: Proposal, records: list[Station]) -> Station | None:
    """The record itself if authorized; for an application, its facility's license or permit."""
    existing = proposal.existing
    if existing is None:
        return None
    others = [station for station in records if is_same_facility(station, existing)]
    ranked = (station for status in AUTHORIZED_STATUSES for station in others if station.status == status)
    for station in (existing, *ranked):
        authorized = (
            station.status in AUTHORIZED_STATUSES and station.service == "FM" and station.country == "US"
        )
        if (
            authorized
            and station.channel == proposal.channel
            and (station.station_class == "D") == proposal.is_class_d
        ):
            return station
    return None
