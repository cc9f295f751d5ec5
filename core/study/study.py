"""A finished study: the value that the dock, the exports and the exhibit present."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from functools import cached_property

from shapely import wkb

from ... import __version__
from ..base.wording import counted, gap_text, listed
from ..contours.contour import Contour
from ..contours.facility import Facility
from ..geography.geometry import LonLatBox
from ..inputs import Inputs
from ..proposal import Proposal
from ..station import Station
from ..station_set import SourceKind
from .details import Remedy
from .findings import (
    Agreement,
    ChangeFinding,
    Finding,
    LeftOut,
    NotChecked,
    Overlap,
    Separation,
    Verdict,
    worst,
)


@dataclass(frozen=True)
class Border:
    """The site's distance from one border. `country` is MX or CA, and `name` is Mexico or Canada."""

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
    `doubts` are phrases that say why a study at that power would be `review`, or why the limit might not bind;
    `estimate` is the same as one text. `waiver_erp_kw` is the greater ERP that a waiver of some overlap would
    allow, or 0 where none would add anything. `counted_bounds` are the boxes in which people were counted to say so.
    """

    erp_kw: float
    limit_kw: float
    station_class: str
    limited_by: str
    rule: str
    reason: str
    station: Station | None = None
    estimate: str = ""
    doubts: tuple[str, ...] = ()
    waiver_erp_kw: float = 0.0
    counted_bounds: tuple[LonLatBox, ...] = field(default=(), compare=False, repr=False)

    def doubting(self, *phrases: str) -> MaxPower:
        """A copy with these doubts, less the empty and the repeated ones."""
        doubts = tuple(dict.fromkeys(filter(None, phrases)))
        return replace(self, estimate="; ".join(doubts), doubts=doubts)


@dataclass(frozen=True, eq=False)
class Study:
    """A proposal judged by every rule. Get one from `engine.run_study`. Each kind of finding comes worst first.

    `contours` are the proposal's, protected first. `licensed_contours` are the same for the record that it changes,
    and empty if it changes none. `records` are all those in reach on related channels: with them alone in place
    of the station data, the study comes out the same. `agreements` compares the stations nearby with the FCC's
    published contours, where those are loaded.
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
    agreements: tuple[Agreement, ...] = ()

    @cached_property
    def findings(self) -> tuple[Finding, ...]:
        """Every finding, worst first."""
        touching = [overlap for overlap in self.overlaps if overlap.clearance_km < 0]
        clear = [overlap for overlap in self.overlaps if overlap.clearance_km >= 0]
        everything = (*touching, *self.separations, *self.checks, *clear)
        return tuple(sorted(everything, key=lambda finding: -finding.verdict.severity))

    @cached_property
    def verdict(self) -> Verdict:
        """The worst verdict of any finding."""
        return worst(finding.verdict for finding in self.findings)

    @property
    def reason(self) -> str:
        """The verdict's reason: what was found, then what is in doubt."""
        return f"{self.answer} {self.doubt}".strip()

    @property
    def answer(self) -> str:
        """What was found, in a sentence or two."""
        if self.verdict is Verdict.FAIL:
            return self._first_of(Verdict.FAIL)
        if any(finding.verdict is Verdict.REVIEW for finding in (*self.overlaps, *self.separations)):
            return "No rule is sure to be broken."
        met = (
            "Every rule checked is met"
            if self.verdict is Verdict.PASS
            else "The contours and separations clear"
        )
        excused = self._excused()
        sentences = [f"{met}, allowing for {excused}."] if excused else [f"{met}.", self._tightest()]
        # A major change that needs review is named as the doubt instead.
        for change in self.checks:
            if isinstance(change, ChangeFinding) and change.verdict is Verdict.PASS and not change.is_minor:
                sentences.append(
                    "It may be a major change." if change.is_minor is None else "It is a major change."
                )
        return " ".join(filter(None, sentences))

    @property
    def doubt(self) -> str:
        """What keeps the answer from being sure, or an empty string."""
        if self.verdict is Verdict.REVIEW:
            return self._first_of(Verdict.REVIEW)
        sources = [source for source in self.inputs.stations.sources if source.fm_count]
        if self.verdict is Verdict.FAIL or not sources:
            return ""
        records = counted(sum(source.fm_count for source in sources), "record")
        if all(source.is_short for source in sources):
            return f"This was checked against only a short list of {records}, not the FCC's whole list."
        if all(source.is_short or source.origin is SourceKind.TABLE for source in sources):
            return f"This rests on your own table of {records}."
        return ""

    @property
    def remedies(self) -> tuple[Remedy, ...]:
        """The data that could settle the findings that need review."""
        in_doubt = (finding for finding in self.findings if finding.verdict is Verdict.REVIEW)
        return tuple(dict.fromkeys(remedy for finding in in_doubt for remedy in finding.details.remedies))

    @property
    def counted_bounds(self) -> list[LonLatBox]:
        """Boxes (west, south, east, north) around every area in which people were counted."""
        ring = self.facility.protected_contour.lonlat
        shapes = [overlap.wkb for overlap in self.overlaps if overlap.wkb]
        shapes += [drawing.wkb for finding in self.findings for drawing in finding.details.drawings]
        shapes += [self.inputs.community.wkb] if self.inputs.community else []
        return [
            (*ring.min(axis=0), *ring.max(axis=0)),
            *(shape.bounds for shape in map(wkb.loads, shapes) if not shape.is_empty),
            *(bounds for finding in self.findings for bounds in finding.details.counted_bounds),
            *(self.max_power.counted_bounds if self.max_power else ()),
        ]

    def _first_of(self, verdict: Verdict) -> str:
        first, *rest = (finding for finding in self.findings if finding.verdict is verdict)
        return f"{first.message} (And {len(rest)} more.)" if rest else first.message

    def _tightest(self) -> str:
        """A sentence on the contour with the least room, where none overlaps."""
        if not self.overlaps:
            return ""
        nearest = min(self.overlaps, key=lambda overlap: overlap.clearance_range_km[0])
        least_km = nearest.clearance_range_km[0]
        if least_km < 0:  # it passes even so, as licensed or over water
            nearest = min(self.overlaps, key=lambda overlap: overlap.clearance_km)
            gap = f"about {gap_text(nearest.clearance_km)}"
        else:
            gap = (
                f"at least {gap_text(least_km)}"
                if nearest.estimate and least_km >= 0.001
                else gap_text(least_km)
            )
        how = "clear, which is a close call" if nearest.is_close else "clear"
        return f"The tightest contour is {nearest.station.name}'s, {gap} {how}."

    def _excused(self) -> str:
        """The overlaps and shortfalls that pass, as a phrase."""
        touching = [overlap for overlap in self.overlaps if overlap.clearance_km < 0]
        existing = sum(overlap.existing for overlap in touching)
        over_water = sum(overlap.is_over_water and not overlap.existing for overlap in touching)
        short = sum(separation.existing for separation in self.separations)
        phrases = [
            (existing, counted(existing, "existing overlap")),
            (over_water, f"{counted(over_water, 'overlap')} over water"),
            (short, counted(short, "existing shortfall")),
        ]
        return listed([phrase for count, phrase in phrases if count])

    @property
    def terrain_name(self) -> str:
        """The terrain that the proposal's contours used."""
        return self.facility.terrain_source or "none (contours estimated from HAAT)"

    @property
    def station_data(self) -> str:
        """The station data's names and dates."""
        return "; ".join(map(str, self.inputs.stations.sources)) or "none"
