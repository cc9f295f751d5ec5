"""The terrain that one study asked for: recorded, stored and played back."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from ...progress import SILENT, Progress
from ...terrain.model import AZIMUTHS_DEG, Radials, Terrain
from .saved_values import NUMBER, get, get_all, pack, unpack

# Another computer may place the same sample a few bits away. This is about 10 cm.
_SAME_POINT_DEG = 1e-6


class SavedTerrain:
    """A `Terrain` that answers from `source` and keeps each answer. Without one it knows only those kept."""

    def __init__(self, name: str, source: Terrain | None = None) -> None:
        self._name, self._source = name, source
        self._radials: dict[tuple[float, float], Radials] = {}
        self._points = np.empty((0, 3))

    @property
    def name(self) -> str:
        return self._name

    def radials(self, lat: float, lon: float, progress: Progress = SILENT) -> Radials:
        if self._source is not None and (lat, lon) not in self._radials:
            self._radials[lat, lon] = self._source.radials(lat, lon, progress)
        return self._radials.get((lat, lon)) or Radials(np.full(AZIMUTHS_DEG.shape, np.nan), math.nan)

    def elevations_m(self, lats: np.ndarray, lons: np.ndarray, progress: Progress = SILENT) -> np.ndarray:
        wanted = np.column_stack([np.ravel(lats), np.ravel(lons)])
        if self._source is not None:
            heights_m = self._source.elevations_m(lats, lons, progress)
            self._points = np.concatenate([self._points, np.column_stack([wanted, np.ravel(heights_m)])])
            return heights_m
        heights_m = np.full(len(wanted), np.nan)
        if len(self._points):
            from scipy.spatial import cKDTree

            gaps_deg, nearest = cKDTree(self._points[:, :2]).query(wanted)
            heights_m = np.where(gaps_deg <= _SAME_POINT_DEG, self._points[nearest, 2], np.nan)
        return heights_m.reshape(np.shape(lats))

    def radial_means_m(
        self, lats: np.ndarray, lons: np.ndarray, wanted: np.ndarray, progress: Progress = SILENT
    ) -> np.ndarray:
        rows = [self.radials(float(lat), float(lon), progress).mean_m for lat, lon in zip(lats, lons)]
        return np.where(wanted, np.reshape(rows, (-1, AZIMUTHS_DEG.size)), np.nan)

    def to_json(self) -> dict[str, Any]:
        """Every answer kept so far, as JSON values."""
        sites = [
            {
                "lat": lat,
                "lon": lon,
                "ground_m": None if math.isnan(radials.ground_m) else float(radials.ground_m),
                "source": radials.source,
                "resolution_arcsec": float(radials.resolution_arcsec),
                "problem": radials.problem,
                "mean_m": pack(radials.mean_m),
            }
            for (lat, lon), radials in sorted(self._radials.items())
        ]
        _, distinct = np.unique(self._points[:, :2], axis=0, return_index=True)
        lats, lons, heights_m = self._points[np.sort(distinct)].T
        # Single precision would be too coarse, but multiples of 2**-24° pack nearly as well.
        lats, lons = (np.round(degrees * 2**24) / 2**24 for degrees in (lats, lons))
        points = {"lats": pack(lats), "lons": pack(lons), "elevations_m": pack(heights_m)}
        return {"name": self._name, "sites": sites, "points": points}

    @classmethod
    def from_json(cls, stored: Any) -> SavedTerrain:
        """Terrain that repeats the answers of `to_json`."""
        terrain = cls(get(stored, "name", str))
        for site in get_all(stored, "sites", dict):
            ground_m = get(site, "ground_m", NUMBER, optional=True)
            terrain._radials[get(site, "lat", NUMBER), get(site, "lon", NUMBER)] = Radials(
                unpack(site, "mean_m", AZIMUTHS_DEG.size),
                math.nan if ground_m is None else ground_m,
                get(site, "source", str),
                get(site, "resolution_arcsec", NUMBER),
                get(site, "problem", str),
            )
        points = get(stored, "points", dict)
        lats = unpack(points, "lats")
        terrain._points = np.column_stack(
            [lats, *(unpack(points, key, len(lats)) for key in ("lons", "elevations_m"))]
        )
        return terrain
