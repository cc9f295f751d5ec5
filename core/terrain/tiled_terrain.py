"""`Terrain` over any source of tiles: radial averages, and the sea."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ..geography.land import is_open_sea
from ..progress import SILENT, Progress
from .area_posts import AreaPosts, TooLarge
from .bounds import Bounds, near_lon
from .low_country import doubt_of_unit
from .model import AZIMUTHS_DEG, LOWEST_GROUND_M, SAMPLE_DISTANCES_KM, Radials
from .mosaic import Samples, TileSource, sample
from .plausibility import Comparison
from .radial_cache import RadialCache, radial_key
from .radial_points import RadialBatch, radial_offsets_deg

_POINTS_AT_ONCE = 20_000
_RADIALS_IN_A_BATCH = 10_000
_FEWEST_SITES_FOR_AN_AREA = 8
# One for each thread of a search. Each takes up to 24 MB.
_AREAS_KEPT = 2
_NAMES_SHOWN = 4


class TiledTerrain:
    """The `Terrain` of a source of tiles."""

    def __init__(self, source: TileSource, cache: RadialCache) -> None:
        self.source, self._cache = source, cache
        self._recent_areas: deque[tuple[Bounds, str, AreaPosts]] = deque(maxlen=_AREAS_KEPT)

    @property
    def name(self) -> str:
        """The files or services, as a report names them."""
        return self.source.name

    def radials(self, lat: float, lon: float, progress: Progress = SILENT) -> Radials:
        """The terrain around one site, cached."""
        progress.check()
        key = radial_key(self.source.refresh(_reach(np.array([lat]), np.array([lon]))), lat, lon)
        radials = self._cache.get(key)
        if radials is None:
            radials = self._measure(lat, lon, _only_cancel(progress))
            if not radials.problem:
                self._cache.put(key, radials)
        return radials

    def elevations_m(self, lats: np.ndarray, lons: np.ndarray, progress: Progress = SILENT) -> np.ndarray:
        """Bilinear samples at any points, NaN where there is no data."""
        lats, lons = np.broadcast_arrays(np.asarray(lats, dtype=float), np.asarray(lons, dtype=float))
        heights_m = np.full(lats.shape, np.nan)
        real = np.flatnonzero((np.abs(lats) <= 90) & np.isfinite(lons))
        for start in range(0, real.size, _POINTS_AT_ONCE):
            progress.check()
            part = real[start : start + _POINTS_AT_ONCE]
            part_lats, part_lons = lats.flat[part], near_lon(lons.flat[part], lons.flat[part[0]])
            self.source.refresh(Bounds.around(part_lats, part_lons))
            samples = sample(self.source, part_lats, part_lons, _only_cancel(progress))
            heights_m.flat[part] = _with_sea_m(samples, part_lats, part_lons)
        return heights_m

    def radial_means_m(
        self, lats: np.ndarray, lons: np.ndarray, wanted: np.ndarray, progress: Progress = SILENT
    ) -> np.ndarray:
        """`Radials.mean_m` for many nearby sites: a row for each, NaN where `wanted` is False."""
        lats, lons = np.asarray(lats, dtype=float), np.asarray(lons, dtype=float)
        means_m = np.full((lats.size, AZIMUTHS_DEG.size), np.nan)
        wanted = np.broadcast_to(wanted, means_m.shape)
        sites = np.flatnonzero(wanted.any(axis=1))
        if sites.size:
            self.source.refresh(_reach(lats[sites], lons[sites]))
        only_cancel, done = _only_cancel(progress), 0
        for area, group in self._areas(sites, lats, lons, only_cancel):
            # A batch ends with the site that brings it to a round count of radials.
            batches = np.cumsum(wanted[group].sum(axis=1)) // _RADIALS_IN_A_BATCH
            for batch in np.split(group, np.flatnonzero(np.diff(batches)) + 1):
                progress.report(done / sites.size)
                rows, azimuths = np.nonzero(wanted[batch])
                radials = RadialBatch.of(lats[batch], lons[batch], rows, azimuths)
                means_m[batch[rows], azimuths] = self._batch_means_m(area, radials, only_cancel)
                done += batch.size
        return means_m

    def _areas(
        self, sites: np.ndarray, lats: np.ndarray, lons: np.ndarray, progress: Progress
    ) -> Iterator[tuple[AreaPosts | None, np.ndarray]]:
        """Groups of neighboring sites, each with the posts under it if they can be had as one array."""
        if not sites.size:
            return
        area = None
        if sites.size >= _FEWEST_SITES_FOR_AN_AREA:
            try:
                area = self._area(_reach(lats[sites], lons[sites]), progress)
            except TooLarge:
                longer = lats if np.ptp(lats[sites]) > np.ptp(lons[sites]) else lons
                for half in np.array_split(sites[np.argsort(longer[sites], kind="stable")], 2):
                    yield from self._areas(half, lats, lons, progress)
                return
        # Down strips half a degree wide, whose blocks fit in memory.
        yield area, sites[np.lexsort((lats[sites], np.floor(2 * lons[sites])))]

    def _area(self, bounds: Bounds, progress: Progress) -> AreaPosts | None:
        """A search asks again and again about the same places, so the last areas are kept."""
        for kept_bounds, identity, kept in tuple(self._recent_areas):
            if kept_bounds.covers(bounds) and identity == self.source.refresh(kept_bounds):
                return kept
        bounds = bounds.grown(1e-6, 1e-6)
        identity = self.source.refresh(bounds)
        area = AreaPosts.read(self.source, bounds, progress)
        if area is not None:
            self._recent_areas.append((bounds, identity, area))
        return area

    def _batch_means_m(self, area: AreaPosts | None, radials: RadialBatch, progress: Progress) -> np.ndarray:
        means_m = np.full(radials.lats.shape, np.nan) if area is None else _area_means_m(area, radials)
        missing = np.flatnonzero(np.isnan(means_m))
        for start in range(0, missing.size, AZIMUTHS_DEG.size):
            progress.check()
            part = missing[start : start + AZIMUTHS_DEG.size]
            lats, lons = radials.points(part).reshape(2, -1)
            lons = near_lon(lons, lons[0])
            means_m[part] = _means_m(_with_sea_m(sample(self.source, lats, lons, progress), lats, lons))
        return means_m

    def _measure(self, lat: float, lon: float, progress: Progress) -> Radials:
        north, east = radial_offsets_deg(lat)
        lats, lons = np.append(north, 0.0) + lat, np.append(east, 0.0) + lon
        samples = sample(self.source, lats, lons, progress)
        # With no terrain at all, a few radials over the sea would be no answer.
        heights_m = _with_sea_m(samples, lats, lons) if samples.grids else samples.heights_m
        mean_m = _means_m(heights_m[:-1])
        mean_m.flags.writeable = False
        names = list(dict.fromkeys(grid.name for grid in samples.grids))
        if len(names) > _NAMES_SHOWN:
            names[_NAMES_SHOWN - 1 :] = [f"{len(names) - _NAMES_SHOWN + 1} more files"]
        problems = list(dict.fromkeys(samples.problems))[:2]
        if not self.source.is_trusted:
            compared = _compared(lats, lons, heights_m)
            if doubt := compared.doubt(", ".join(names)):
                problems.append(doubt)
            elif compared.may_be_feet:
                problems.append(next(filter(None, map(doubt_of_unit, samples.grids)), ""))
        return Radials(
            mean_m,
            ground_m=float(heights_m[-1]),
            source=", ".join(names),
            resolution_arcsec=max((grid.placement.resolution_arcsec for grid in samples.grids), default=0.0),
            problem=" ".join(filter(None, problems)),
        )


def _area_means_m(area: AreaPosts, radials: RadialBatch) -> np.ndarray:
    """Each radial's mean, or NaN where the area's posts leave a gap."""
    means_m, sunken, sunken_m = [], [], []
    for heights_m in area.samples_m(radials):
        means_m.append(_means_m(heights_m))
        has_depths = np.zeros(len(heights_m), bool)
        has_depths[np.flatnonzero(heights_m < 0) // SAMPLE_DISTANCES_KM.size] = True
        sunken.append(has_depths)
        sunken_m.append(heights_m[has_depths])
    # The shoreline is asked once, about the few samples that lie below sea level.
    all_means_m, rows, heights_m = (
        np.concatenate(means_m),
        np.flatnonzero(np.concatenate(sunken)),
        np.vstack(sunken_m),
    )
    if rows.size:
        depths = np.nonzero(heights_m < 0)
        lats, lons = radials.points_at(rows[depths[0]], depths[1])
        heights_m[depths] = _depths_as_ground_m(heights_m[depths], lats, lons)
        all_means_m[rows] = _means_m(heights_m)
    return all_means_m


def _compared(lats: np.ndarray, lons: np.ndarray, heights_m: np.ndarray) -> Comparison:
    """Of a site's samples, those on every twentieth radial, in threes."""
    lats, lons, heights_m = (
        values[:-1].reshape(AZIMUTHS_DEG.size, -1, 3)[::20].reshape(-1, 3)
        for values in (lats, lons, heights_m)
    )
    return Comparison(lats[:, 1], lons[:, 1], heights_m)


def _only_cancel(progress: Progress) -> Progress:
    """Each small download would run the caller's bar from end to end."""
    return replace(progress, on_fraction=None)


def _reach(lats: np.ndarray, lons: np.ndarray) -> Bounds:
    """A box that holds every radial of these sites."""
    lat_deg = SAMPLE_DISTANCES_KM[-1] / 110
    widest = np.cos(np.radians(min(np.abs(lats).max() + lat_deg, 89.9)))
    return Bounds.around(lats, lons).grown(lat_deg, lat_deg / widest)


def _means_m(heights_m: np.ndarray) -> np.ndarray:
    """Rounded to single precision like the samples, under a millimeter, which halves a saved study."""
    sums_m = np.einsum("ij->i", heights_m.reshape(-1, SAMPLE_DISTANCES_KM.size), dtype=float)
    return (sums_m / SAMPLE_DISTANCES_KM.size).astype(np.float32).astype(float)


def _with_sea_m(samples: Samples, lats: np.ndarray, lons: np.ndarray) -> np.ndarray:
    """Depths and gaps become 0 in the open sea. Elsewhere, a value below any land is a gap."""
    heights_m = samples.heights_m
    if heights_m.min() >= 0:
        return heights_m
    doubtful = np.flatnonzero((heights_m < 0) | (np.isnan(heights_m) & ~samples.unknown))
    heights_m[doubtful] = _depths_as_ground_m(heights_m[doubtful], lats[doubtful], lons[doubtful])
    return heights_m


def _depths_as_ground_m(depths_m: np.ndarray, lats: np.ndarray, lons: np.ndarray) -> np.ndarray:
    return np.where(is_open_sea(lats, lons), 0, np.where(depths_m < LOWEST_GROUND_M, np.nan, depths_m))
