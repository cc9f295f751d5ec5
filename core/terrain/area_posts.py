"""Radial samples for many neighboring sites, from one array of the posts under them all.

On a grid of plain degrees, a radial's knots give its samples' rows and columns directly, in single precision.
That leaves a third of the work that `mosaic.sample` does for each.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from ..progress import Progress
from .bounds import Bounds, near_lon
from .grid import blend
from .mosaic import TileSource, Unavailable
from .placement import Placement
from .radial_points import ALONG_RADIAL, RadialBatch

# Single precision counts exactly to 16 million.
_MAX_POSTS = 6_000_000
# Few enough to stay in the processor's cache, and enough that threads seldom wait for each other.
_RADIALS_AT_ONCE = 720
_TERMS_TO_SAMPLES = np.vstack([ALONG_RADIAL, np.ones(ALONG_RADIAL.shape[1])]).astype(np.float32)


class TooLarge(Exception):
    """The box holds more posts than are kept in one array."""


class AreaPosts:
    """Posts on the lattice of the best raster in a box, from it and from the next that share that lattice."""

    def __init__(self, lattice: Placement, bounds: Bounds) -> None:
        self._middle_lon = bounds.middle_lon
        row, column = lattice.posts(np.array([bounds.north]), np.array([bounds.middle_lon]))
        self._lat_step, self._lon_step = lattice.steps_deg
        half_width = math.ceil((bounds.east - bounds.west) / 2 / self._lon_step) + 2
        self._shape = math.ceil((bounds.north - bounds.south) / self._lat_step) + 4, 2 * half_width + 1
        if self._shape[0] * self._shape[1] > _MAX_POSTS:
            raise TooLarge
        # Where the box's northern edge and middle meridian fall among our own posts.
        self._north, self._north_row = bounds.north, row[0] % 1 + 1
        self._middle_column = column[0] % 1 + half_width
        self._posts_m = np.full(self._shape, np.nan, np.float32)

    @classmethod
    def read(cls, source: TileSource, bounds: Bounds, progress: Progress) -> AreaPosts | None:
        """None where the best raster is not in plain degrees. What these posts lack, other rasters may still have."""
        area = None
        with suppress(Unavailable):
            for tile in source.tiles(bounds):
                grid = tile.grid(progress)
                if grid is None:
                    continue
                if not all(grid.placement.steps_deg):
                    break
                area = area or cls(grid.placement, bounds)
                corner = area._corner_in(grid.placement)
                if corner is None:
                    break
                grid.fill(area._posts_m, *corner, progress)
                if not np.isnan(area._posts_m.min()):
                    break
        return area

    def samples_m(self, radials: RadialBatch) -> Iterator[np.ndarray]:
        """The 51 samples of each radial, some radials at a time."""
        lats, lons, knots_deg = radials
        east_deg = near_lon(lons, self._middle_lon) - self._middle_lon
        site_rows = (self._north - lats) / self._lat_step + self._north_row
        site_columns = east_deg / self._lon_step + self._middle_column
        sites = np.array([site_rows, site_columns])
        # Single precision is enough for places counted from the post beside the site.
        origins = np.floor(sites)
        terms = np.empty((2, lats.size, 4), np.float32)
        terms[..., :3] = knots_deg / np.reshape([-self._lat_step, self._lon_step], (2, 1, 1))
        terms[..., 3] = sites - origins
        width = self._shape[1]
        origin_posts = (origins[0] * width + origins[1]).astype(np.float32)[:, None]
        posts_m = self._posts_m.reshape(-1)
        for start in range(0, lats.size, _RADIALS_AT_ONCE):
            part = slice(start, start + _RADIALS_AT_ONCE)
            places = terms[:, part] @ _TERMS_TO_SAMPLES
            top, left = whole = np.floor(places)
            places -= whole
            # Number each sample's upper left post along the rows of the array.
            top *= width
            top += left
            top += origin_posts[part]
            upper_left = top.astype(np.intp)
            corners_m = np.empty((4, *upper_left.shape), np.float32)
            for step, corner_m in zip((0, 1, width, width + 1), corners_m):
                posts_m[step:].take(upper_left, out=corner_m, mode="wrap")
            yield blend(corners_m, *places)

    def _corner_in(self, placement: Placement) -> tuple[int, int] | None:
        """The raster's row and column at our first post, or None if its posts are not ours."""
        row, column = placement.posts(np.array([self._north]), np.array([self._middle_lon]))
        corner = np.array([row[0] - self._north_row, column[0] - self._middle_column])
        drift = (np.divide(placement.steps_deg, (self._lat_step, self._lon_step)) - 1) * self._shape
        if np.abs([*drift, *(corner - corner.round())]).max() > 1e-4:
            return None
        return round(corner[0]), round(corner[1])
