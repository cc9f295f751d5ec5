"""What the searches answer. In each, `estimate` says what the answer lacks, or is empty."""

from __future__ import annotations

from dataclasses import dataclass
from enum import Enum
from typing import Any

import numpy as np

from ..pattern import Pattern
from ..station import Station
from ..study.findings import Verdict
from ..study.study import MaxPower


@dataclass(frozen=True)
class OpenChannel:
    """One channel at its maximum power. `verdict` is the study's at that power, or at the least if nothing fits.

    `is_minor` says whether an existing station could move there by a minor change, and is None for a new one.
    """

    channel: int
    max_power: MaxPower
    verdict: Verdict
    land_area_km2: float = 0.0
    population: int | None = None
    is_minor: bool | None = None


class Goal(str, Enum):
    """What a designed pattern should serve the most of."""

    AREA = "area"
    POPULATION = "population"
    BEARING = "bearing"


@dataclass(frozen=True, eq=False)
class Design:
    """A pattern on true bearings and its peak ERP. Where none is legal, `pattern` is None and `erp_kw` is 0.

    `limits_kw` is the greatest ERP that the neighbors allow toward each degree, infinite where none binds.
    `omni` is the best non-directional antenna, for comparison. `reason` is a sentence for the engineer.
    """

    erp_kw: float
    pattern: Pattern | None
    limits_kw: np.ndarray
    goal: Goal
    reason: str
    omni: MaxPower
    area_km2: float = 0.0
    omni_area_km2: float = 0.0
    population: int | None = None
    omni_population: int | None = None
    blocked_by: Station | None = None
    estimate: str = ""


@dataclass(frozen=True, eq=False)
class SiteGrid:
    """The greatest ERP at the center of each cell, first row northmost, in NAD83 degrees.

    A cell is 0 where nothing fits, and NaN where it was not studied: outside the radius, off US land, or without
    terrain. `estimated` marks cells whose limit rests on an estimate. `bounds` is south, west, north, east.
    `outline_wkb` encloses the cells where `wanted_erp_kw` fits. `minor` marks the cells that an existing station
    could move to by a minor change, at the cell's ERP, and is None for a new one. Where nothing fits anywhere,
    `reason` says why not at the proposal's own site. `waiver_erps_kw` is the same grid with a waiver of the overlaps
    that allow one, and is None where that adds nothing.
    """

    max_erps_kw: np.ndarray
    estimated: np.ndarray
    bounds: tuple[float, float, float, float]
    channel: int
    agl_m: float
    wanted_erp_kw: float
    outline_wkb: bytes | None
    estimate: str = ""
    minor: np.ndarray | None = None
    reason: str = ""
    waiver_erps_kw: np.ndarray | None = None

    def center(self, row: Any, column: Any) -> tuple[Any, Any]:
        """The latitude and longitude of a cell, or of arrays of cells."""
        south, west, north, east = self.bounds
        rows, columns = self.max_erps_kw.shape
        return north - (row + 0.5) * (north - south) / rows, west + (column + 0.5) * (east - west) / columns

    centre = center  # the spelling of release 1.0.0
