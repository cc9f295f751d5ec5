"""Everything that a study needs besides the proposal."""

from __future__ import annotations

from dataclasses import dataclass, field

from .census import Community, Population
from .errors import InputError
from .station import current_key
from .station_set import StationSet
from .terrain.model import Terrain

EDITIONS = ("current", "2010")
MAX_MARGIN_KM = 50.0


@dataclass(frozen=True, eq=False)
class Inputs:
    """The data and the choices that a study is made with.

    `excluded` holds the `Station.key` of each record that the user left out. `margin_km` is the clearance between
    contours that the maximum power and the other searches must keep; it never changes a study's verdict.
    """

    stations: StationSet = field(default_factory=StationSet)
    terrain: Terrain | None = None
    edition: str = "current"
    population: Population | None = None
    community: Community | None = None
    excluded: frozenset[str] = frozenset()
    margin_km: float = 0.0

    def __post_init__(self) -> None:
        object.__setattr__(self, "excluded", frozenset(map(current_key, self.excluded)))
        if self.edition not in EDITIONS:
            raise InputError(f"The rule edition {self.edition!r} is not one of {', '.join(EDITIONS)}.")
        if not 0 <= self.margin_km <= MAX_MARGIN_KM:
            raise InputError(
                f"A margin of {self.margin_km:g} km is not from 0 to {MAX_MARGIN_KM:g} km.", "margin"
            )
