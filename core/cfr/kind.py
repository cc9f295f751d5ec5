"""What sets one kind of station apart from another. The kinds themselves are in `kinds`."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum

from ..curves import Level
from ..station import Station


class Scope(Enum):
    """A body of rules. Each rule belongs to one, and each kind of station names those that bind it."""

    EVERY_STATION = "every station"
    NCE = "Part 73's noncommercial stations"
    FULL_SERVICE = "Classes A to C"
    CLASS_D = "Class D"
    TRANSLATOR = "Part 74's translators"


class Direction(str, Enum):
    """Whether the proposal causes an overlap or receives it."""

    CAUSED = "caused"
    RECEIVED = "received"


@dataclass(frozen=True)
class Pairing:
    """Two contours that may not overlap: the proposal's `own` and the `other` station's. `rule` is the citation.

    `water_rule` cites the exception for overlap that lies entirely over water, and `change_rule` the one for a
    change that keeps an existing overlap. `waiver_rule` cites the showing by which an applicant may ask to have the
    overlap excused. Each is empty where there is no such exception.
    """

    direction: Direction
    own: Level
    other: Level
    rule: str
    water_rule: str = ""
    change_rule: str = ""
    waiver_rule: str = ""


class Method(Enum):
    """How a neighbor is protected."""

    CONTOURS = "contours"
    SEPARATION = "separation"
    NOT_PROTECTED = "not protected"


@dataclass(frozen=True)
class Treatment:
    """How a kind of station must treat one neighbor.

    `reason` is a sentence that says why it is not protected. `doubt` is a phrase that says why a conflict with it
    may not bar an application, and turns a `fail` into a `review`. `stand_in` is the record with other facilities,
    where a rule protects it as if it had those.
    """

    method: Method
    reason: str = ""
    doubt: str = ""
    stand_in: Station | None = None


@dataclass(frozen=True)
class PatternLimits:
    """The deepest and the steepest pattern that may be designed, in dB and in dB per 10°."""

    depth_db: float
    slope_db: float


@dataclass(frozen=True, eq=False)
class Kind:
    """A kind of station: the channels that it may ask for, whom it protects and how, and the rules that bind it.

    `band` names its `channels` in a message. `service` is the code on its records, and `fixed_class` its class,
    which is empty where the class follows from the facilities. `treatment` takes a neighbor and the proposal's
    channel. `pairings` takes those two and the edition of the rules. `interfering_levels` takes the edition, and
    gives the proposal's interfering contours that are always drawn. `keeps_if_spacing` says whether stations 53 and 54
    channels away matter to it. `noun` is what a sentence calls one. `defining_rule` cites the rule that says what it
    is, and `overlap_rule` its rule on overlap. The station data must hold its `protected_services`.
    """

    name: str
    channels: range
    band: str
    service: str
    fixed_class: str
    scopes: frozenset[Scope]
    treatment: Callable[[Station, int], Treatment]
    pairings: Callable[[Station, int, str], tuple[Pairing, ...]]
    interfering_levels: Callable[[str], tuple[Level, ...]]
    pattern_limits: PatternLimits
    keeps_if_spacing: bool = True
    noun: str = "NCE station"
    defining_rule: str = "73.506"
    overlap_rule: str = "73.509"
    protected_services: tuple[str, ...] = ("FM",)
