"""Shaded relief from a study's terrain, which shows why its contours have their shape.

The terrain is read in small squares, from the middle outward. Nothing is downloaded for it, and very fine terrain
is read only as far as a few seconds allow. The shading fades out wherever the data ends.
"""

from __future__ import annotations

import math
import time
from dataclasses import dataclass
from itertools import product

import numpy as np

from ...progress import SILENT, Progress
from ...terrain.model import Terrain
from ...terrain.sources import without_downloads

FLAT = 128
_MOST_PIXELS = 1_500_000
_FINEST_PIXEL_M = 70.0
_METERS_PER_DEGREE = 111_200
_SQUARE_PIXELS, _LEAST_SQUARE_PIXELS = 96, 12
_MOST_CPU_S = 6.0
_FADE_PIXELS = 20
# Light from the northwest, 45° up, as east, north and up.
_LIGHT = (-0.5, 0.5, math.sqrt(0.5))


@dataclass(frozen=True, eq=False)
class Relief:
    """A picture in NAD83 degrees, first row northmost. `bounds` are west, south, east and north.

    A shade is `FLAT` for level or unknown ground, less in shadow and more toward the light.
    """

    shades: np.ndarray
    bounds: tuple[float, float, float, float]


def pixel_m(bounds: tuple[float, float, float, float]) -> float:
    """The size on the ground of a pixel of this box's relief."""
    return max(math.sqrt(math.prod(_size_m(bounds)) / _MOST_PIXELS), _FINEST_PIXEL_M)


def shade(
    terrain: Terrain, bounds: tuple[float, float, float, float], progress: Progress = SILENT
) -> Relief | None:
    """The relief of a box of west, south, east and north, or None where the terrain shows none."""
    from scipy import ndimage

    west, south, east, north = bounds
    step_m = pixel_m(bounds)
    columns, rows = (max(round(side_m / step_m), 2) for side_m in _size_m(bounds))
    lats = north - (np.arange(rows) + 0.5) * (north - south) / rows
    lons = west + (np.arange(columns) + 0.5) * (east - west) / columns
    heights_m = _heights_m(without_downloads(terrain), lats, lons, progress)
    southward, eastward = np.gradient(ndimage.gaussian_filter(heights_m, 0.6, truncate=2), step_m)
    # Coarse pixels flatten the slopes, so they are steepened to match.
    steepening = 1.6 * (step_m / _FINEST_PIXEL_M) ** 0.4
    east_rise, north_rise = steepening * eastward, -steepening * southward
    light_east, light_north, light_up = _LIGHT
    lit = (light_up - light_east * east_rise - light_north * north_rise) / np.sqrt(
        1 + east_rise**2 + north_rise**2
    )
    progress.check()
    from_edge = ndimage.distance_transform_cdt(np.pad(np.isfinite(lit), 1))[1:-1, 1:-1]
    contrast = np.nan_to_num(lit - light_up) / light_up * np.minimum(from_edge / _FADE_PIXELS, 1)
    shades = np.clip(np.rint(FLAT * (1 + contrast)), 1, 255).astype(np.uint8)
    return Relief(shades, bounds) if (shades != FLAT).any() else None


def _size_m(bounds: tuple[float, float, float, float]) -> tuple[float, float]:
    west, south, east, north = bounds
    narrowing = math.cos(math.radians((south + north) / 2))
    return (east - west) * _METERS_PER_DEGREE * narrowing, (north - south) * _METERS_PER_DEGREE


def _heights_m(terrain: Terrain, lats: np.ndarray, lons: np.ndarray, progress: Progress) -> np.ndarray:
    heights_m = np.full((lats.size, lons.size), np.nan, np.float32)
    middle = ((lats.size - _SQUARE_PIXELS) / 2, (lons.size - _SQUARE_PIXELS) / 2)
    corners = product(range(0, lats.size, _SQUARE_PIXELS), range(0, lons.size, _SQUARE_PIXELS))
    squares = sorted(corners, key=lambda corner: math.dist(corner, middle))
    deadline_s = time.process_time() + _MOST_CPU_S
    for done, (top, left) in enumerate(squares):
        progress.report(done / len(squares))
        if time.process_time() > deadline_s:
            break
        rows, columns = slice(top, top + _SQUARE_PIXELS), slice(left, left + _SQUARE_PIXELS)
        heights_m[rows, columns] = _square_m(terrain, lats[rows], lons[columns], progress)
    return heights_m


def _square_m(terrain: Terrain, lats: np.ndarray, lons: np.ndarray, progress: Progress) -> np.ndarray:
    """A download cache that lacks any part of a request answers none of it, so such a square is read in quarters."""
    point_lats, point_lons = np.meshgrid(lats, lons, indexing="ij")
    heights_m = terrain.elevations_m(point_lats, point_lons, progress)
    lost_corners = (corner for corner in product((0, -1), repeat=2) if np.isnan(heights_m[corner]))
    alone_m = (terrain.elevations_m(lats[[row]], lons[[column]], progress) for row, column in lost_corners)
    if min(heights_m.shape) <= _LEAST_SQUARE_PIXELS or all(np.isnan(each).all() for each in alone_m):
        return heights_m
    lat_halves, lon_halves = np.array_split(lats, 2), np.array_split(lons, 2)
    return np.block(
        [[_square_m(terrain, rows, columns, progress) for columns in lon_halves] for rows in lat_halves]
    )
