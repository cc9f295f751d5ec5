"""`Terrain` over any source of tiles: radial averages, and the sea."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..progress import SILENT, Progress
from .bounds import Bounds, near_lon
from .model import AZIMUTHS_DEG, LOWEST_GROUND_M, SAMPLE_DISTANCES_KM, Radials
from .mosaic import Samples, TileSource, sample
from .radial_cache import RadialCache, radial_key
from .radial_points import radial_offsets_deg

# Enough points to spread the cost of a call, and few enough to stay in the processor's cache.
_POINTS_AT_ONCE = 60_000
_NAMES_SHOWN = 4


class TiledTerrain:
    def __init__(self, source: TileSource, cache: RadialCache) -> None:
        self._source, self._cache = source, cache

    @property
    def name(self) -> str:
        return self._source.name

    def radials(self, lat: float, lon: float, progress: Progress = SILENT) -> Radials:
        progress.check()
        key = radial_key(self._source.refresh(_reach(np.array([lat]), np.array([lon]))), lat, lon)
        radials = self._cache.get(key)
        if radials is None:
            radials = self._measure(lat, lon, _only_cancel(progress))
            if not radials.problem:
                self._cache.put(key, radials)
        return radials

    def elevations_m(self, lats: np.ndarray, lons: np.ndarray, progress: Progress = SILENT) -> np.ndarray:
        lats, lons = np.broadcast_arrays(np.asarray(lats, dtype=float), np.asarray(lons, dtype=float))
        heights_m = np.full(lats.shape, np.nan)
        real = np.flatnonzero((np.abs(lats) <= 90) & np.isfinite(lons))
        for start in range(0, real.size, _POINTS_AT_ONCE):
            progress.check()
            part = real[start : start + _POINTS_AT_ONCE]
            part_lats, part_lons = lats.flat[part], near_lon(lons.flat[part], lons.flat[part[0]])
            self._source.refresh(Bounds.around(part_lats, part_lons))
            samples = sample(self._source, part_lats, part_lons, _only_cancel(progress))
            heights_m.flat[part] = _with_sea_m(samples, part_lats, part_lons)
        return heights_m

    def radial_means_m(
        self, lats: np.ndarray, lons: np.ndarray, wanted: np.ndarray, progress: Progress = SILENT
    ) -> np.ndarray:
        lats, lons = np.asarray(lats, dtype=float), np.asarray(lons, dtype=float)
        means_m = np.full((lats.size, AZIMUTHS_DEG.size), np.nan)
        wanted = np.broadcast_to(wanted, means_m.shape)
        if lats.size:
            self._source.refresh(_reach(lats, lons))
        done, total = 0, np.count_nonzero(wanted.any(axis=1))
        for sites in _batches(lats, lons, wanted.sum(axis=1)):
            progress.report(done / total)
            done += sites.size
            north, east = radial_offsets_deg(float(lats[sites[0]]))
            rows, radials = np.nonzero(wanted[sites])
            point_lats, point_lons = north[radials], east[radials]
            point_lats += lats[sites[0]]
            point_lons += lons[sites[rows], None]
            samples = sample(self._source, point_lats.ravel(), point_lons.ravel(), _only_cancel(progress))
            if samples.grids or not samples.problems:
                heights_m = _with_sea_m(samples, point_lats.ravel(), point_lons.ravel())
                means_m[sites[rows], radials] = _means_m(heights_m)
        return means_m

    def _measure(self, lat: float, lon: float, progress: Progress) -> Radials:
        north, east = radial_offsets_deg(lat)
        lats, lons = np.append(north, 0.0) + lat, np.append(east, 0.0) + lon
        samples = sample(self._source, lats, lons, progress)
        # With no terrain at all, a few radials over the sea would be no answer.
        heights_m = _with_sea_m(samples, lats, lons) if samples.grids else samples.heights_m
        mean_m = _means_m(heights_m[:-1])
        mean_m.flags.writeable = False
        names = list(dict.fromkeys(grid.name for grid in samples.grids))
        if len(names) > _NAMES_SHOWN:
            names[_NAMES_SHOWN - 1 :] = [f"{len(names) - _NAMES_SHOWN + 1} more files"]
        return Radials(
            mean_m,
            ground_m=float(heights_m[-1]),
            source=", ".join(names),
            resolution_arcsec=max((grid.placement.resolution_arcsec for grid in samples.grids), default=0.0),
            problem=" ".join(list(dict.fromkeys(samples.problems))[:2]),
        )


def _only_cancel(progress: Progress) -> Progress:
    """Each small download would run the caller's bar from end to end."""
    return replace(progress, on_fraction=None)


def _reach(lats: np.ndarray, lons: np.ndarray) -> Bounds:
    """A box that holds every radial of these sites."""
    lat_deg = SAMPLE_DISTANCES_KM[-1] / 110
    widest = np.cos(np.radians(min(np.abs(lats).max() + lat_deg, 89.9)))
    return Bounds.around(lats, lons).grown(lat_deg, lat_deg / widest)


def _means_m(heights_m: np.ndarray) -> np.ndarray:
    return (
        np.einsum("ij->i", heights_m.reshape(-1, SAMPLE_DISTANCES_KM.size), dtype=float)
        / SAMPLE_DISTANCES_KM.size
    )


def _with_sea_m(samples: Samples, lats: np.ndarray, lons: np.ndarray) -> np.ndarray:
    """Depths and gaps become 0 in the open sea. Elsewhere, a value below any land is a gap."""
    heights_m = samples.heights_m
    if heights_m.min() >= 0:
        return heights_m
    from ..geography.land import is_open_sea

    doubtful = np.flatnonzero((heights_m < 0) | (np.isnan(heights_m) & ~samples.unknown))
    if doubtful.size:
        heights_m[doubtful[is_open_sea(lats[doubtful], near_lon(lons[doubtful], 0))]] = 0
        heights_m[heights_m < LOWEST_GROUND_M] = np.nan
    return heights_m


def _batches(lats: np.ndarray, lons: np.ndarray, radial_counts: np.ndarray) -> list[np.ndarray]:
    """Runs of neighbouring sites at one latitude. They go down strips a degree wide, whose tiles fit in memory."""
    batches: list[list[int]] = []
    points = 0
    for site in np.lexsort((lons, -lats, np.floor(lons))).tolist():
        if not radial_counts[site]:
            continue
        points += radial_counts[site] * SAMPLE_DISTANCES_KM.size
        first = batches[-1][0] if batches else None
        if (
            first is None
            or lats[site] != lats[first]
            or abs(lons[site] - lons[first]) > 0.2
            or points > _POINTS_AT_ONCE
        ):
            batches.append([])
            points = radial_counts[site] * SAMPLE_DISTANCES_KM.size
        batches[-1].append(site)
    return [np.array(batch) for batch in batches]
