"""What a finding can carry beside its sentence.

The dock, the map, the exports and the exhibit show these values without knowing which rule made them, so a new
rule needs no change to any of them.
"""

from __future__ import annotations

from dataclasses import dataclass
from enum import Enum
from typing import Union

from ..station import Station

Figure = Union[str, float, int, bool, None]


class Need(str, Enum):
    """Data that could settle a `review`."""

    STATIONS = "stations"
    CONTOURS = "contours"
    PATTERN = "pattern"
    TERRAIN = "terrain"
    CENSUS = "census"
    RECORD = "record"


@dataclass(frozen=True)
class Remedy:
    """One thing that could settle a `review`. `station` is whose data it is; None means the proposal or all."""

    need: Need
    station: Station | None = None


class Role(str, Enum):
    """What a drawing shows, which decides its style."""

    PROTECTED = "protected"
    INTERFERING = "interfering"
    INTERFERENCE = "interference"
    GAINED = "gained"
    LOST = "lost"


@dataclass(frozen=True)
class Drawing:
    """An area for the map, as polygon WKB in NAD83 longitude and latitude.

    The two contour roles are drawn as outlines and the others are filled. `population` is None where people were
    not counted.
    """

    role: Role
    label: str
    wkb: bytes
    area_km2: float
    population: int | None = None


@dataclass(frozen=True)
class Heading:
    """A column of a `Worksheet`: its JSON key, which ends in its unit, its title, and the decimals to show."""

    key: str
    title: str
    decimals: int = 0


@dataclass(frozen=True)
class Worksheet:
    """The working behind a finding, as a small table. `key` names it in JSON.

    Where `plotted` lists keys, the first column is a bearing in degrees and those columns go on a polar plot.
    """

    key: str
    title: str
    headings: tuple[Heading, ...]
    rows: tuple[tuple[Figure, ...], ...]
    plotted: tuple[str, ...] = ()


@dataclass(frozen=True)
class Details:
    """All that comes with a finding.

    `notes` are further sentences, such as what was assumed, for where there is room. `doubt` is a `review` put as
    a short phrase, for a search to quote beside its answer. `counted_bounds` are boxes (west, south, east, north)
    beyond the drawings in which people were counted, so that a saved study keeps those census points too.
    """

    remedies: tuple[Remedy, ...] = ()
    drawings: tuple[Drawing, ...] = ()
    worksheets: tuple[Worksheet, ...] = ()
    notes: tuple[str, ...] = ()
    doubt: str = ""
    counted_bounds: tuple[tuple[float, float, float, float], ...] = ()


NO_DETAILS = Details()
