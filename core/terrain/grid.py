"""Bilinear samples of one raster."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from ..progress import SILENT, Progress
from .block_cache import BLOCK, Block, BlockCache, Loader
from .placement import Placement
from .raster import Window

Elevations = Callable[[np.ndarray, np.ndarray], np.ndarray]

_CORNER_ROWS, _CORNER_COLUMNS = np.array([[0], [0], [1], [1]]), np.array([[0], [1], [0], [1]])
_LAST = BLOCK - 1
# What files hold for a void without declaring it.
_VOID_CODES = (-9999, -32767, -32768)
_DEEPEST_SEA_M, _HIGHEST_GROUND_M = -11_000, 9000
_TRIPLE_DEG = np.array([-0.0023, 0, 0.0023])


@lru_cache(maxsize=1)
def _memory() -> BlockCache:
    """One for the process, so that its limit holds however many terrains are open."""
    return BlockCache()


def as_meters(values: np.ndarray, scale: float = 1.0, offset_m: float = 0.0) -> np.ndarray:
    """Stored values as heights, with NaN for what cannot be one."""
    with np.errstate(over="ignore", invalid="ignore"):
        heights_m = values * np.float32(scale) + np.float32(offset_m)
    impossible = (heights_m < _DEEPEST_SEA_M) | (heights_m > _HIGHEST_GROUND_M)
    heights_m[impossible | np.isin(values, _VOID_CODES)] = np.nan
    return heights_m


@dataclass(frozen=True, eq=False)
class Grid:
    """The heights of one raster, read block by block.

    `identity` changes whenever the content may have. `read` gives meters for each window, NaN for no data.
    `has_feet_across` marks a raster whose coordinates are in feet, and which gives its heights no unit.
    """

    name: str
    identity: str
    placement: Placement
    read: Callable[[list[Window], Progress], Iterable[np.ndarray]]
    has_feet_across: bool = False

    def triples_m(self, lats: np.ndarray, lons: np.ndarray) -> np.ndarray:
        """A row for each spot, of the heights about 260 m south of it, at it, and as far north."""
        triple_lats = np.add.outer(lats, _TRIPLE_DEG).ravel()
        return self.sample_m(triple_lats, np.repeat(lons, 3), SILENT).reshape(-1, 3)

    def sample_m(
        self, lats: np.ndarray, lons: np.ndarray, progress: Progress, beyond: Elevations | None = None
    ) -> np.ndarray:
        """NaN outside the raster, and next to a void.

        In the half pixel outside the last posts, the missing posts come from `beyond`, which closes the seam between
        tiles. Where that has none, the edge's own posts stand in.
        """
        rows, columns = self.placement.posts(lats, lons)
        last_row, last_column = self.placement.height - 1, self.placement.width - 1
        if rows.min() >= 0 and rows.max() < last_row and columns.min() >= 0 and columns.max() < last_column:
            return self._inner_m(rows, columns, progress)
        heights_m = np.full(rows.shape, np.nan, np.float32)
        inner = (rows >= 0) & (rows < last_row) & (columns >= 0) & (columns < last_column)
        if inner.any():
            heights_m[inner] = self._inner_m(rows[inner], columns[inner], progress)
        rim = np.flatnonzero(~inner)
        reach = 0.5 + 1e-6
        rim = rim[np.abs(rows[rim] - last_row / 2) <= last_row / 2 + reach]
        rim = rim[np.abs(columns[rim] - last_column / 2) <= last_column / 2 + reach]
        if rim.size:
            heights_m[rim] = self._rim_m(rows[rim], columns[rim], progress, beyond)
        return heights_m

    def fill(self, posts_m: np.ndarray, row: int, column: int, progress: Progress) -> None:
        """Fills the NaNs of an array whose first post is at this row and column, which may lie outside."""
        target = Window(column, row, posts_m.shape[1], posts_m.shape[0])
        shared = target.within(self.placement.window)
        blocks = shared.cells(BLOCK, BLOCK)
        for block, heights_m in zip(blocks, _memory().copies(self.identity, blocks, self._loader(progress))):
            source = self._window(block)
            part_m = posts_m[source.slices_in(target)]
            np.copyto(part_m, heights_m[target.slices_in(source)], where=np.isnan(part_m))

    def _inner_m(self, rows: np.ndarray, columns: np.ndarray, progress: Progress) -> np.ndarray:
        top, left = rows.astype(np.intp), columns.astype(np.intp)
        corners_m = self._gather(top, left, (0, 1, BLOCK, BLOCK + 1), progress)
        # On a block's last row or column, the other corners lie in the next block.
        split = np.flatnonzero((top & _LAST == _LAST) | (left & _LAST == _LAST))
        if split.size:
            corners_m[:, split] = self._posts_m(
                top[split] + _CORNER_ROWS, left[split] + _CORNER_COLUMNS, progress
            )
        return blend(corners_m, rows - top, columns - left)

    def _rim_m(
        self, rows: np.ndarray, columns: np.ndarray, progress: Progress, beyond: Elevations | None
    ) -> np.ndarray:
        top, left = np.floor(rows).astype(np.intp), np.floor(columns).astype(np.intp)
        corner_rows, corner_columns = top + _CORNER_ROWS, left + _CORNER_COLUMNS
        own_rows = corner_rows.clip(0, self.placement.height - 1)
        own_columns = corner_columns.clip(0, self.placement.width - 1)
        corners_m = self._posts_m(own_rows, own_columns, progress)
        if beyond is not None:
            outside = (own_rows != corner_rows) | (own_columns != corner_columns)
            others_m = beyond(*self.placement.places(corner_rows[outside], corner_columns[outside]))
            corners_m[outside] = np.where(np.isnan(others_m), corners_m[outside], others_m)
        return blend(corners_m, rows - top, columns - left)

    def _posts_m(self, rows: np.ndarray, columns: np.ndarray, progress: Progress) -> np.ndarray:
        return self._gather(rows.ravel(), columns.ravel(), (0,), progress).reshape(rows.shape)

    def _gather(
        self, rows: np.ndarray, columns: np.ndarray, steps: tuple[int, ...], progress: Progress
    ) -> np.ndarray:
        return _memory().gather(self.identity, rows, columns, steps, self._loader(progress))

    def _loader(self, progress: Progress) -> Loader:
        return lambda blocks: self.read([self._window(block) for block in blocks], progress)

    def _window(self, block: Block) -> Window:
        row, column = block[0] * BLOCK, block[1] * BLOCK
        return Window(column, row, BLOCK, BLOCK).within(self.placement.window)


def blend(corners_m: np.ndarray, down: np.ndarray, across: np.ndarray) -> np.ndarray:
    """Bilinear, from rows of upper left, upper right, lower left and lower right posts.

    It works in place: fresh arrays would cost more than the arithmetic.
    """
    upper, lower = corners_m[:2], corners_m[2:]
    lower -= upper
    lower *= down.astype(np.float32, copy=False)
    left, right = np.add(upper, lower, out=upper)
    right -= left
    right *= across.astype(np.float32, copy=False)
    return left + right
