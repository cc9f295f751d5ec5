"""What the rules find. Geometry is WKB in NAD83 longitude and latitude, so that threads share none."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from enum import Enum

from ..base.channels import relation
from ..base.wording import area_text, gap_text
from ..cfr.kind import Direction, Pairing
from ..contours.contour import Contour
from ..contours.contour_range import ContourRange
from ..contours.facility import Facility
from ..geography.borders import COUNTRIES
from ..station import Station
from .details import NO_DETAILS, Details

# Our contours and the FCC's differ by up to this much, so a pass by less could go the other way on its terrain.
CLOSE_KM = 0.5


class Verdict(str, Enum):
    """`review` means that a person must decide, or that the data cannot."""

    PASS = "pass"  # nosec B105
    REVIEW = "review"
    FAIL = "fail"

    @property
    def severity(self) -> int:
        """0 for a pass, 1 for a review and 2 for a failure."""
        return ("pass", "review", "fail").index(self.value)


def worst(verdicts: Iterable[Verdict]) -> Verdict:
    """The most severe verdict, or a pass where there is none."""
    return max(verdicts, key=lambda verdict: verdict.severity, default=Verdict.PASS)


def verdict_of_range(best_case: Verdict, worst_case: Verdict) -> Verdict:
    """What is unknown gives a pass only if the worst case passes, and a failure only if the best case fails."""
    if worst_case is Verdict.PASS:
        return Verdict.PASS
    return Verdict.FAIL if best_case is Verdict.FAIL else Verdict.REVIEW


@dataclass(frozen=True)
class Finding:
    """What one rule makes of the proposal.

    `rule` is a citation such as "73.504(b)", `topic` a heading of a few words, and `message` plain sentences.
    """

    rule: str
    topic: str
    verdict: Verdict
    message: str
    # Not a field, so that the kinds of finding below can add fields that have no default.
    details = NO_DETAILS


@dataclass(frozen=True)
class DetailedFinding(Finding):
    """A finding that comes with remedies, drawings or worksheets."""

    details: Details = NO_DETAILS


@dataclass(frozen=True)
class ChangeFinding(DetailedFinding):
    """Which kind of change a proposal is. `is_minor` is None where the data cannot tell."""

    is_minor: bool | None = None


@dataclass(frozen=True)
class OverlapChange:
    """An overlap before a change to an existing station, and what the change does to it (73.509(d)).

    `closer_km` is how far the overlap moves toward the station that receives it. `conditions` says
    whether each of (d)(1) to (d)(4) holds.
    """

    area_before_km2: float
    gained_km2: float
    lost_km2: float
    gained_wkb: bytes | None
    lost_wkb: bytes | None
    closer_km: float
    conditions: tuple[bool, bool, bool, bool]


@dataclass(frozen=True)
class Overlap(Finding):
    """One contour of the proposal against one of a neighbor.

    `clearance_km` is the best estimate of the gap, and is negative where they overlap. `clearance_range_km` is the
    least and the greatest that the data allows, and `estimate` says what it lacks, or is empty. The area, its land
    and its people are those of the best estimate. `margin_db` is how far the proposal's ERP may rise before this
    pair limits it; it is minus infinity where no power clears. `existing` marks an overlap already licensed, and
    `is_over_water` one that the water exception excuses.
    """

    station: Station
    pairing: Pairing
    distance_km: float
    bearing_deg: float
    own_range: ContourRange
    other_range: ContourRange
    other_facility: Facility
    clearance_km: float
    clearance_range_km: tuple[float, float]
    area_km2: float = 0.0
    wkb: bytes | None = None
    land_area_km2: float = 0.0
    population: int | None = None
    margin_db: float | None = None
    estimate: str = ""
    existing: bool = False
    is_over_water: bool = False
    change: OverlapChange | None = None
    details: Details = NO_DETAILS

    @property
    def direction(self) -> Direction:
        """Whether the proposal causes it or receives it."""
        return self.pairing.direction

    @property
    def own_contour(self) -> Contour:
        """The best estimate of the proposal's contour."""
        return self.own_range.best

    @property
    def other_contour(self) -> Contour:
        """The best estimate of the neighbor's contour."""
        return self.other_range.best

    @property
    def protected_contour(self) -> Contour:
        """Whichever of the two is the service contour."""
        return self.other_contour if self.direction is Direction.CAUSED else self.own_contour

    @property
    def interfering_contour(self) -> Contour:
        """Whichever of the two is the interfering contour."""
        return self.own_contour if self.direction is Direction.CAUSED else self.other_contour

    @property
    def is_close(self) -> bool:
        """Whether it passes by so little that the FCC's own terrain could turn it."""
        return self.verdict is Verdict.PASS and 0 <= self.clearance_range_km[0] < CLOSE_KM

    @property
    def facts(self) -> str:
        """How the two contours lie, as a sentence without its judgment or full stop."""
        return overlap_facts(self.own_contour, self.other_contour, self.clearance_km, self.area_km2)


def overlap_facts(own: Contour, other: Contour, clearance_km: float, area_km2: float) -> str:
    """How a contour of the proposal and one of a neighbor lie, as a sentence without its judgment or full stop."""
    who = f"{other.name} ({relation(own.channel, other.channel)})"
    verb, amount = "clears", gap_text(abs(clearance_km))
    if clearance_km < 0:
        joining = "over" if area_km2 >= 0.01 else "covering"  # not "over under 0.01 km²"
        verb, amount = "overlaps", f"{amount}, {joining} {area_text(area_km2)}"
    if own.is_protected:
        return f"The {other.field_dbu:g} dBu contour of {who} {verb} the proposed {own.field_dbu:g} dBu by {amount}"
    return (
        f"The proposed {own.field_dbu:g} dBu contour {verb} the {other.field_dbu:g} dBu of {who} by {amount}"
    )


@dataclass(frozen=True)
class Separation(Finding):
    """The distance to one neighbor, against the distance that a table requires.

    `margin_km` is the distance, rounded to the km, less `required_km`. The classes are the table's. `existing`
    marks a shortfall already licensed. `relation` is that of the two channels, such as "IF".
    """

    station: Station
    distance_km: float
    bearing_deg: float
    required_km: int
    margin_km: int
    own_class: str
    other_class: str
    existing: bool = False
    relation: str = ""
    details: Details = NO_DETAILS

    @property
    def facts(self) -> str:
        """The two distances, as a sentence without its judgment or full stop."""
        station = self.station
        place = "" if station.country == "US" else f", {COUNTRIES.get(station.country, station.country)}"
        outcome = f"{self.margin_km} km more than" if self.margin_km else "which rounds to"
        if self.margin_km < 0:
            outcome = f"{-self.margin_km} km short of"
        return (
            f"{station.name} ({self.relation}, Class {self.other_class}{place}) is {self.distance_km:.1f} km away, "
            f"{outcome} the {self.required_km} km required"
        )


@dataclass(frozen=True)
class Agreement:
    """A station's service contour as computed from its record, against the one that the FCC publishes.

    `mean_km` and `rms_km` are the published distances less the computed ones. They are None where the record lacks
    the pattern or terrain to compute it. `offset_db` is how much stronger the published contour is than the record
    explains. `is_used` marks a published contour that stands in for the computed one.
    """

    station: Station
    mean_km: float | None
    rms_km: float | None
    offset_db: float
    agrees: bool
    is_used: bool


@dataclass(frozen=True)
class NotChecked:
    """A side check whose input was never given. It is listed beside the verdict and does not change it."""

    rule: str
    topic: str
    message: str


@dataclass(frozen=True)
class LeftOut:
    """A nearby record on a related channel that was not studied, and why."""

    station: Station
    distance_km: float
    reason: str
