"""A finished study: the value that the dock, the exports and the exhibit present."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

from ... import __version__
from ..base.wording import counted, gap_text, listed
from .findings import Finding, LeftOut, NotChecked, Overlap, Separation, Verdict, worst

if TYPE_CHECKING:
    from ..contours.contour import Contour
    from ..contours.facility import Facility
    from ..inputs import Inputs
    from ..proposal import Proposal
    from ..station import Station


@dataclass(frozen=True)
class Border:
    """`country` is MX or CA; `name` is Mexico or Canada."""

    country: str
    name: str
    distance_km: float
    in_zone: bool


@dataclass(frozen=True)
class Service:
    """What the 60 dBu contour holds. The community's shares run from 0 to 1; None is "not counted"."""

    area_km2: float
    land_area_km2: float
    population: int | None = None
    community_area_share: float | None = None
    community_population_share: float | None = None


@dataclass(frozen=True)
class MaxPower:
    """The greatest ERP that clears. `erp_kw` is `limit_kw` rounded down to a 73.212 step, or 0 where nothing fits.

    `limited_by` is a station's name or a class limit; `reason` is a sentence. `station_class` goes with `erp_kw`.
    """

    erp_kw: float
    limit_kw: float
    station_class: str
    limited_by: str
    rule: str
    reason: str
    station: Station | None = None
    estimate: str = ""


@dataclass(frozen=True, eq=False)
class Study:
    """Get one from `engine.run_study`. Each kind of finding comes worst first.

    `contours` are the proposal's, protected first. `licensed_contours` are the same for the record that it changes,
    and empty if it changes none. `records` are all those in reach on related channels: with them alone in place
    of the station data, the study comes out the same.
    """

    proposal: Proposal
    inputs: Inputs
    facility: Facility
    station_class: str
    zone: str
    borders: tuple[Border, ...]
    contours: tuple[Contour, ...]
    licensed_contours: tuple[Contour, ...]
    overlaps: tuple[Overlap, ...]
    separations: tuple[Separation, ...]
    checks: tuple[Finding, ...]
    not_checked: tuple[NotChecked, ...]
    left_out: tuple[LeftOut, ...]
    records: tuple[Station, ...]
    service: Service
    max_power: MaxPower | None
    version: str = __version__

    @cached_property
    def findings(self) -> tuple[Finding, ...]:
        """Every finding, worst first."""
        touching = [overlap for overlap in self.overlaps if overlap.clearance_km < 0]
        clear = [overlap for overlap in self.overlaps if overlap.clearance_km >= 0]
        everything = (*touching, *self.separations, *self.checks, *clear)
        return tuple(sorted(everything, key=lambda finding: -finding.verdict.severity))

    @cached_property
    def verdict(self) -> Verdict:
        return worst(finding.verdict for finding in self.findings)

    @property
    def reason(self) -> str:
        """The verdict's reason, in a sentence or two."""
        if self.verdict is not Verdict.PASS:
            first, *rest = (finding for finding in self.findings if finding.verdict is self.verdict)
            return first.message + (f" (And {len(rest)} more.)" if rest else "")
        if excused := self._excused():
            return f"Every rule checked is met, allowing for {excused}."
        clear = [overlap for overlap in self.overlaps if overlap.clearance_km > 0]
        if not clear:
            return "Every rule checked is met."
        nearest = min(clear, key=lambda overlap: overlap.clearance_km)
        return (
            f"Every rule checked is met. The tightest contour is {nearest.station.name}'s, "
            f"{gap_text(nearest.clearance_km)} clear."
        )

    def _excused(self) -> str:
        """The overlaps and shortfalls in a study that passes, as a phrase."""
        touching = [overlap for overlap in self.overlaps if overlap.clearance_km < 0]
        existing = sum(overlap.existing for overlap in touching)
        short = sum(separation.existing for separation in self.separations)
        phrases = [
            counted(existing, "existing overlap") * bool(existing),
            f"{counted(len(touching) - existing, 'overlap')} over water" * (len(touching) > existing),
            counted(short, "existing shortfall") * bool(short),
        ]
        return listed([phrase for phrase in phrases if phrase])

    @property
    def terrain_name(self) -> str:
        """The terrain that the proposal's contours used."""
        return self.facility.terrain_source or "none (contours estimated from HAAT)"

    @property
    def station_data(self) -> str:
        """The station data's names and dates."""
        return "; ".join(map(str, self.inputs.stations.sources)) or "none"
