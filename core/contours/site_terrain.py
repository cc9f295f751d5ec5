"""The terrain around a site, as the rules need it."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from ..progress import SILENT, Progress
from ..terrain.model import AZIMUTHS_DEG, Radials, Terrain
from .station_haat import CARDINALS_DEG, Shoreward, average_terrain_m, shoreward_radials

NO_RADIALS = Radials(np.full(AZIMUTHS_DEG.shape, np.nan), np.nan)
# South, west, north, east: Death Valley and the Salton Trough, with 16 km to spare.
_DEPRESSIONS = ((35.7, -117.4, 37.0, -116.4), (31.8, -116.6, 34.0, -114.9))
_DEPRESSION_FLOOR_M = -86.0
_FLOOR_M = -10.0


@dataclass(frozen=True, eq=False)
class SiteTerrain:
    """The terrain around one site: its radial averages, and the source that they came from."""

    lat: float
    lon: float
    terrain: Terrain | None
    radials: Radials
    _averages: dict[tuple[float, ...], tuple[float, tuple[str, ...]]] = field(
        default_factory=dict, init=False, repr=False
    )

    @classmethod
    def read(
        cls, lat: float, lon: float, terrain: Terrain | None, progress: Progress = SILENT
    ) -> SiteTerrain:
        """Reads the radials, which are all missing where there is no terrain."""
        return cls(lat, lon, terrain, NO_RADIALS if terrain is None else terrain.radials(lat, lon, progress))

    @cached_property
    def shoreward(self) -> tuple[Shoreward, ...]:
        """The cardinal radials that end over water or foreign land."""
        if self.terrain is None or np.isnan(self.radials.mean_m).all():
            return ()
        return shoreward_radials(self.lat, self.lon, self.terrain)

    def average_under(self, rcamsl_m: float, cardinal_erps_kw: np.ndarray) -> tuple[float, tuple[str, ...]]:
        """The average terrain in m for an antenna, and a phrase for each radial that was cut or omitted."""
        key = (rcamsl_m, *cardinal_erps_kw.tolist())  # it is the same on every channel
        if key not in self._averages:
            cardinal_m = self.radials.mean_m[CARDINALS_DEG]
            haats_m = rcamsl_m - np.nan_to_num(cardinal_m, nan=self.floor_m)
            self._averages[key] = average_terrain_m(cardinal_m, self.shoreward, haats_m, cardinal_erps_kw)
        return self._averages[key]

    @property
    def floor_m(self) -> float:
        """The lowest that a missing radial's average could be."""
        sunken = any(s <= self.lat <= n and w <= self.lon <= e for s, w, n, e in _DEPRESSIONS)
        return _DEPRESSION_FLOOR_M if sunken else _FLOOR_M

    @property
    def gap(self) -> str:
        """What is missing, as a phrase; empty where nothing is."""
        missing = int(np.isnan(self.radials.mean_m).sum())
        if missing == len(AZIMUTHS_DEG):
            return "no terrain"
        return f"no terrain on {missing} radials" if missing else ""
