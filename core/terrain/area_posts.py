"""Radial samples for many neighboring sites, from one array of the posts under them all.

On a grid of plain degrees, sites at one latitude share their samples' rows and their spacing in columns.
That leaves a quarter of the work that `mosaic.sample` does for each.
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
from .radial_points import radial_offsets_deg

_MAX_POSTS = 6_000_000


class TooLarge(Exception):
    """The box holds more posts than a sheet may."""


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
        # Where the box's northern edge and middle meridian fall among the sheet's own posts.
        self._north, self._north_row, self._middle_column = (
            bounds.north,
            row[0] % 1 + 1,
            column[0] % 1 + half_width,
        )
        self._posts_m = np.full(self._shape, np.nan, np.float32)

    @classmethod
    def read(cls, source: TileSource, bounds: Bounds, progress: Progress) -> AreaPosts | None:
        """None where the best raster is not in plain degrees. What a sheet lacks, other rasters may still have."""
        sheet = None
        with suppress(Unavailable):
            for tile in source.tiles(bounds):
                grid = tile.grid(progress)
                if grid is None:
                    continue
                if not all(grid.placement.steps_deg):
                    break
                sheet = sheet or cls(grid.placement, bounds)
                corner = sheet._corner_in(grid.placement)
                if corner is None:
                    break
                grid.fill(sheet._posts_m, *corner, progress)
                if not np.isnan(sheet._posts_m.min()):
                    break
        return sheet

    def samples_m(self, lat: float, lons: np.ndarray) -> Iterator[np.ndarray]:
        """The 360 × 51 samples of each site in turn."""
        north, east = radial_offsets_deg(lat)
        rows = (self._north - lat - north.ravel()) / self._lat_step + self._north_row
        columns = east.ravel() / self._lon_step
        top, left = np.floor(rows), np.floor(columns)
        down, spare = (rows - top).astype(np.float32), (columns - left).astype(np.float32)
        width = self._shape[1]
        starts = (top * width + left).astype(np.intp)
        first = int(starts.min())
        starts -= first
        posts_m, corners_m = self._posts_m.reshape(-1), np.empty((4, starts.size), np.float32)
        for column in (
            near_lon(lons, self._middle_lon) - self._middle_lon
        ) / self._lon_step + self._middle_column:
            across = spare + np.float32(column % 1)
            carry = across >= 1
            across -= carry
            places = starts + carry
            for step, corner_m in zip((0, 1, width, width + 1), corners_m):
                posts_m[first + int(column) + step :].take(places, out=corner_m, mode="wrap")
            yield blend(corners_m, down, across)

    def _corner_in(self, placement: Placement) -> tuple[int, int] | None:
        """The raster's row and column at our first post, or None if its posts are not ours."""
        row, column = placement.posts(np.array([self._north]), np.array([self._middle_lon]))
        corner = np.array([row[0] - self._north_row, column[0] - self._middle_column])
        drift = (np.divide(placement.steps_deg, (self._lat_step, self._lon_step)) - 1) * self._shape
        if np.abs([*drift, *(corner - corner.round())]).max() > 1e-4:
            return None
        return round(corner[0]), round(corner[1])
