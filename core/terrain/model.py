"""What the engine asks of terrain."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from ..progress import SILENT, Progress

AZIMUTHS_DEG = np.arange(360.0)
SAMPLE_DISTANCES_KM = np.linspace(3.0, 16.0, 51)
# No terrain reports less. The bound that prunes neighbors rests on this.
LOWEST_GROUND_M = -100.0


@dataclass(frozen=True, eq=False)
class Radials:
    """The terrain around one site.

    `mean_m` is the mean of the 51 samples on each of the 360 radials, and NaN where any sample is missing.
    `ground_m` is the site's own elevation, or NaN. `source` names the data used, and is empty where there is none.
    `problem` says why terrain that should exist could not be had, or why what was read may not be the ground.
    Such an answer is never cached, and a study that rests on it does not pass.
    """

    mean_m: np.ndarray
    ground_m: float
    source: str = ""
    resolution_arcsec: float = 0.0
    problem: str = ""


class Terrain(Protocol):
    """Elevations in meters above sea level. Missing data is NaN, open sea is 0. Any thread may call."""

    @property
    def name(self) -> str:
        """The files or services, as a report names them."""

    def radials(self, lat: float, lon: float, progress: Progress = SILENT) -> Radials:
        """One site, cached."""

    def elevations_m(self, lats: np.ndarray, lons: np.ndarray, progress: Progress = SILENT) -> np.ndarray:
        """Bilinear samples at any points."""

    def radial_means_m(
        self, lats: np.ndarray, lons: np.ndarray, wanted: np.ndarray, progress: Progress = SILENT
    ) -> np.ndarray:
        """`Radials.mean_m` for many nearby sites, uncached: a row for each site, NaN where `wanted` is False."""
