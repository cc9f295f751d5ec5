"""Samples across many rasters: each point from the first that has it."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Protocol

import numpy as np

from ..progress import Progress
from .bounds import Bounds
from .grid import Grid


class Unavailable(Exception):
    """Terrain that should exist cannot be had now. The message is a sentence for the engineer."""


class Tile(Protocol):
    """One raster of a source, which may not have been opened or downloaded yet."""

    @property
    def bounds(self) -> Bounds:
        """Holds all of the tile, and may be a little larger."""

    def grid(self, progress: Progress) -> Grid | None:
        """None where the tile is known not to exist."""


class TileSource(Protocol):
    """Where rasters come from: the user's files, or the download services."""

    @property
    def name(self) -> str:
        """The files or services, as a report names them."""

    @property
    def is_trusted(self) -> bool:
        """Whether its rasters are known to hold the ground, in meters."""

    def tiles(self, bounds: Bounds) -> Sequence[Tile]:
        """Those that reach into the box, best first."""

    def refresh(self, bounds: Bounds) -> str:
        """Takes up changes to the data in the box, and gives an identity that differs whenever there were any."""


@dataclass
class Samples:
    """Heights in meters at some points, and where they came from.

    `grids` gave at least one height. `unknown` marks points where a tile could not be had, as `problems` tell.
    """

    heights_m: np.ndarray
    unknown: np.ndarray
    grids: list[Grid] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)


def sample(
    source: TileSource, lats: np.ndarray, lons: np.ndarray, progress: Progress, seams: bool = True
) -> Samples:
    """The source's own values at a flat, non-empty array of finite points."""

    def beyond(post_lats: np.ndarray, post_lons: np.ndarray) -> np.ndarray:
        posts = sample(source, post_lats, post_lons, progress, seams=False)
        samples.problems += posts.problems
        return posts.heights_m

    samples = Samples(np.full(lats.shape, np.nan, np.float32), np.zeros(lats.shape, bool))
    bounds = Bounds.around(lats, lons)
    missing = None
    for tile in source.tiles(bounds):
        chosen: np.ndarray | slice = slice(None)
        if missing is not None or not tile.bounds.covers(bounds):
            held = tile.bounds.holds(lats, lons)
            chosen = held if missing is None else held & missing
            if not chosen.any():
                continue
        try:
            grid = tile.grid(progress)
            if grid is None:
                continue
            heights_m = grid.sample_m(lats[chosen], lons[chosen], progress, beyond if seams else None)
        except Unavailable as problem:
            samples.unknown[chosen] = True
            samples.problems.append(str(problem))
            continue
        if not np.isnan(heights_m).all():
            samples.grids.append(grid)
            samples.heights_m[chosen] = heights_m
            missing = np.isnan(samples.heights_m)
            if not missing.any():
                break
    return samples
