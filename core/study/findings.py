"""What the rules find. Geometry is WKB in NAD83 longitude and latitude, so that threads share none."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from enum import Enum
from typing import TYPE_CHECKING

from ..base.channels import relation
from ..base.wording import area_text, gap_text
from ..contours.contour_range import ContourRange
from ..station import Station
from .details import NO_DETAILS, Details

if TYPE_CHECKING:
    from ..contours.contour import Contour
    from ..contours.facility import Facility


class Verdict(str, Enum):
    PASS = "pass"  # nosec B105
    REVIEW = "review"
    FAIL = "fail"

    @property
    def severity(self) -> int:
        return ("pass", "review", "fail").index(self.value)


def worst(verdicts: Iterable[Verdict]) -> Verdict:
    return max(verdicts, key=lambda verdict: verdict.severity, default=Verdict.PASS)


class Direction(str, Enum):
    CAUSED = "caused"
    RECEIVED = "received"


@dataclass(frozen=True)
class Finding:
    """`rule` is a citation such as "73.504(b)", `topic` a heading of a few words, `message` a plain sentence."""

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
    """One contour of the proposal against one of a neighbor. `clearance_km` is negative where they overlap.

    `margin_db` is how far the proposal's ERP may rise before this pair limits it; it is minus infinity where no
    power clears. `estimate` says what the figures lack, or is empty. `existing` marks an overlap already licensed.
    """

    station: Station
    direction: Direction
    distance_km: float
    bearing_deg: float
    own_contour: Contour
    other_contour: Contour
    other_facility: Facility
    clearance_km: float
    area_km2: float = 0.0
    wkb: bytes | None = None
    land_area_km2: float = 0.0
    population: int | None = None
    margin_db: float | None = None
    estimate: str = ""
    existing: bool = False
    change: OverlapChange | None = None
    details: Details = NO_DETAILS

    @property
    def own_range(self) -> ContourRange:
        return ContourRange.exactly(self.own_contour)

    @property
    def other_range(self) -> ContourRange:
        return ContourRange.exactly(self.other_contour)

    @property
    def clearance_range_km(self) -> tuple[float, float]:
        return self.clearance_km, self.clearance_km

    @property
    def is_close(self) -> bool:
        return self.verdict is Verdict.PASS and 0 <= self.clearance_km < 0.5

    @property
    def facts(self) -> str:
        """How the two contours lie, as a sentence without its judgment or full stop."""
        own, other = self.own_contour, self.other_contour
        who = f"{other.name} ({relation(own.channel, other.channel)})"
        verb = "overlaps" if self.clearance_km < 0 else "clears"
        amount = f"by {gap_text(abs(self.clearance_km))}" + f", over {area_text(self.area_km2)}" * (
            self.clearance_km < 0
        )
        if self.direction is Direction.CAUSED:
            return f"The proposed {own.field_dbu:g} dBu contour {verb} the {other.field_dbu:g} dBu of {who} {amount}"
        return (
            f"The {other.field_dbu:g} dBu contour of {who} {verb} the proposed {own.field_dbu:g} dBu {amount}"
        )

    @property
    def protected_contour(self) -> Contour:
        return self.other_contour if self.direction is Direction.CAUSED else self.own_contour

    @property
    def interfering_contour(self) -> Contour:
        return self.own_contour if self.direction is Direction.CAUSED else self.other_contour


@dataclass(frozen=True)
class Separation(Finding):
    """`margin_km` is the distance, rounded to the km, less `required_km`. The classes are the table's."""

    station: Station
    distance_km: float
    bearing_deg: float
    required_km: int
    margin_km: int
    own_class: str
    other_class: str
    existing: bool = False
    details: Details = NO_DETAILS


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
