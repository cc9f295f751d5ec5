"""A proposal made ready for the rules."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from ..base.channels import TV_CHANNEL, related_channels
from ..cfr.classes import class_limits, derive_class
from ..contours.clearance import ContourPlane, Pair
from ..contours.emitters import Emitters
from ..contours.facility import Facility
from ..contours.facility_builder import proposal_facility, station_facility
from ..contours.site_terrain import SiteTerrain
from ..geography.geodesy import bearing_and_distance, earth_centered_km
from ..geography.geometry import Geometry
from ..inputs import Inputs
from ..progress import SILENT, Progress
from ..proposal import Proposal
from ..station import Station
from .authorization import Authorization, Grant, grants_of
from .holdings import service_of
from .limits import Places
from .neighbors import REPORTED_KM, SEARCH_RADIUS_KM, Neighbors, positions, sort_neighbors
from .pairs import PLANE_SLACK_KM, ContourPair
from .site import Site, require_united_states, site_at
from .study import Service


@dataclass(frozen=True, eq=False)
class Context:
    """Everything that a rule may ask about one proposal. Build one with `prepare`; it belongs to one thread.

    `plane` draws contours around the site. A pass with more room than `reported_km` need not be reported.
    `is_sketch` marks a study of which only the verdict and the contours are shown.
    The two dictionaries keep what has been worked out, and trials share them.
    """

    proposal: Proposal
    inputs: Inputs
    site: Site
    site_terrain: SiteTerrain
    facility: Facility
    neighbors: Neighbors
    grants: tuple[Grant, ...]
    plane: ContourPlane
    progress: Progress
    reported_km: float
    is_sketch: bool = False
    facilities: dict[int, tuple[Station, Facility]] = field(default_factory=dict, repr=False)
    licensed_overlaps: dict[Pair, Geometry] = field(default_factory=dict, repr=False)

    @classmethod
    def prepare(
        cls,
        proposal: Proposal,
        inputs: Inputs,
        progress: Progress = SILENT,
        site_terrain: SiteTerrain | None = None,
        reported_km: float = REPORTED_KM,
    ) -> Context:
        """`site_terrain` spares reading the same site's terrain again."""
        record = proposal.existing
        if record is not None and proposal.is_at(record):
            proposal = proposal.changed(lat=record.lat, lon=record.lon)
        lat, lon = proposal.lat, proposal.lon
        site = site_at(lat, lon)
        if record is None or record.country != "US" or not proposal.is_at(record):
            require_united_states(site)
        site_terrain = site_terrain or SiteTerrain.read(lat, lon, inputs.terrain, progress.part(0, 0))
        records = inputs.stations.near(
            lat, lon, SEARCH_RADIUS_KM, [*related_channels(proposal.channel), TV_CHANNEL]
        )
        return cls(
            proposal=proposal,
            inputs=inputs,
            site=site,
            site_terrain=site_terrain,
            facility=proposal_facility(proposal, site_terrain),
            neighbors=sort_neighbors(records, proposal, inputs, site),
            grants=grants_of(proposal, records, inputs.terrain, progress.part(0, 0)),
            plane=ContourPlane(site.plane),
            progress=progress,
            reported_km=reported_km,
        )

    def trial(self, **changes: Any) -> Context:
        """The same site and channel with another power, height or pattern. It reports no progress and no far pass."""
        proposal = self.proposal.changed(**changes)
        facility = proposal_facility(proposal, self.site_terrain) if changes else self.facility
        return replace(
            self, proposal=proposal, facility=facility, progress=self.progress.quiet(), reported_km=0.0
        )

    @property
    def wants_details(self) -> bool:
        """Whether findings should come with their drawings and working. A search or a sketch has no use for them."""
        return bool(self.reported_km) and not self.is_sketch

    def facility_of(self, station: Station) -> Facility:
        """A neighbor on its terrain."""
        # Hashing a record is slow beside how often a study asks, so these are known by identity.
        if id(station) not in self.facilities:
            self.progress.check()
            self.facilities[id(station)] = (
                station,
                station_facility(station, self.inputs.terrain, self.progress.quiet()),
            )
        return self.facilities[id(station)][1]

    def apart_km(self, station: Station) -> float:
        """The geodesic distance to a neighbor."""
        return bearing_and_distance(self.site.lat, self.site.lon, station.lat, station.lon)[1]

    def pairs_within(self, gap_km: float) -> list[ContourPair]:
        """The pairs that could come this close, whatever the terrain under the neighbor."""
        return [
            pair for pair, least_km in zip(self.neighbors.pairs, self._least_gaps_km) if least_km <= gap_km
        ]

    @cached_property
    def _least_gaps_km(self) -> list[float]:
        pairs = self.neighbors.pairs
        neighbors_km = earth_centered_km(*positions([pair.station for pair in pairs]))
        apart_km = np.hypot(*self.site.plane.place(neighbors_km))[0] - PLANE_SLACK_KM
        levels = [pair.pairing.own for pair in pairs]
        own_km = {level: self.facility.range(level).greatest.reach_km for level in set(levels)}
        return [
            km - pair.reach_km - own_km[level] for km, pair, level in zip(apart_km.tolist(), pairs, levels)
        ]

    @cached_property
    def authorization(self) -> Authorization:
        """What the station's license and permits already allow."""
        return Authorization(self.proposal, self.facility, self.grants)

    @cached_property
    def places(self) -> Places:
        """The proposal's own site, as the rules' limits take it."""
        site = self.site
        return Places(
            lats=np.array([site.lat]),
            lons=np.array([site.lon]),
            haats_m=np.array([self.facility.haat_m]),
            emitters=Emitters.of(self.facility),
            states=np.array([site.state]),
            zones=np.array([site.zone]),
            regions=np.array([site.region]),
            border_km={code: np.array([border.distance_km]) for code, border in site.borders.items()},
            in_border_zone={code: np.array([border.in_zone]) for code, border in site.borders.items()},
        )

    @cached_property
    def service(self) -> Service:
        """What the 60 dBu contour holds."""
        return service_of(self.facility.protected_contour, self.inputs.population, self.inputs.community)

    @cached_property
    def derived_class(self) -> str:
        """The class that the facilities make. It is empty where they are beyond every class of the zone."""
        return derive_class(self.proposal.erp_kw, self.facility.haat_m, self.site.zone, self.site.region)

    @cached_property
    def station_class(self) -> str:
        """The class that was given, or that is authorized, or else that the facilities make."""
        greatest = class_limits(self.site.zone, self.site.region)[-1].name
        given = self.proposal.station_kind.fixed_class or self.proposal.station_class
        return given or self.authorization.station_class(self.derived_class or greatest)
