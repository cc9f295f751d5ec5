"""Named polygons cut into one-degree tiles, so that a question about one place touches little of a coastline.

`tools/build_geography.py` writes the files. Only arrays are kept: each call builds its own geometry, which
therefore no two threads share.
"""

from __future__ import annotations

from functools import cache, lru_cache

import numpy as np
from numpy.typing import ArrayLike
from shapely.geometry import Polygon

from ..base.resources import RESOURCES
from .geometry import LonLatBox
from .outline import Outline
from .polygon_arrays import from_arrays

UNITS_PER_DEGREE = 100_000
# A point on a seam would be inside neither tile, so every point is nudged.
_SEAM_DEG = 1e-9
_OUTLINES_KEPT = 256


class Tiles:
    """One shipped file of pieces. `names` and `bounds` (west, south, east, north) have a row for each piece."""

    def __init__(self, name: str) -> None:
        with np.load(RESOURCES / "geo" / f"{name}.npz") as file:
            self._points = np.cumsum(file["steps"].T, axis=0) / UNITS_PER_DEGREE
            self._ring_starts, self._piece_starts = file["ring_starts"], file["piece_starts"]
            self.names: np.ndarray = file["names"]
        starts = self._ring_starts[self._piece_starts]
        lows, highs = (edge.reduceat(self._points, starts[:-1]) for edge in (np.minimum, np.maximum))
        self.bounds = np.column_stack([lows, highs])
        self._from_south = np.argsort(lows[:, 1])
        self._bounds_from_south = self.bounds[self._from_south].T.copy()
        self._souths = self._bounds_from_south[1]
        self._outline = lru_cache(_OUTLINES_KEPT)(lambda index: Outline(self._rings(index)))
        self._whole = (np.diff(starts) == 5) & np.all(highs - lows == 1, axis=1)
        self._whole_tiles = {
            (int(west), int(south)): str(name)
            for (west, south), name in zip(lows[self._whole], self.names[self._whole])
        }

    def pieces(self, bounds: LonLatBox) -> list[tuple[str, Polygon]]:
        """The pieces that may lie in a box. A box past 180° gets them with its own longitudes."""
        west, south, east, north = bounds
        return [
            (str(self.names[index]), self._polygon(index, shift_deg))
            for shift_deg in ((0,) if west >= -180 and east <= 180 else (0, 360, -360))
            for index in self.touching((west - shift_deg, south, east - shift_deg, north))
        ]

    def touching(self, bounds: LonLatBox) -> np.ndarray:
        """The indices of the pieces whose bounds meet a box."""
        west, south, east, north = bounds
        # No piece is more than a degree tall, so only those that start in a band of latitude need be tried.
        band = slice(*self._souths.searchsorted([south - 1.001, north + 0.001]))
        wests, souths, easts, norths = self._bounds_from_south[:, band]
        meets = (wests <= east) & (easts >= west) & (souths <= north) & (norths >= south)
        return np.sort(self._from_south[band][meets])

    def fills(self, bounds: LonLatBox, name: str) -> bool:
        """A quick yes where whole tiles of this name cover the box."""
        west, south, east, north = (int(edge // 1) for edge in bounds)
        return all(
            self._whole_tiles.get((lon, lat)) == name
            for lon in range(west, east + 1)
            for lat in range(south, north + 1)
        )

    def names_at(self, lats: ArrayLike, lons: ArrayLike) -> np.ndarray:
        """The name of the polygon at each point, or an empty string."""
        y, x = np.broadcast_arrays(*np.atleast_1d(lats, lons))
        found = np.zeros(y.size, dtype=self.names.dtype)
        if not y.size:
            return found.reshape(y.shape)
        shape, y, x = y.shape, y.ravel() + _SEAM_DEG, (x.ravel() + 180) % 360 - 180 + _SEAM_DEG
        for index in self.touching((x.min(), y.min(), x.max(), y.max())).tolist():
            west, south, east, north = self.bounds[index].tolist()
            inside = np.flatnonzero((x >= west) & (x <= east) & (y >= south) & (y <= north))
            if inside.size and not self._whole[index]:
                inside = inside[self._outline(index).holds(y[inside], x[inside])]
            found[inside] = self.names[index]
        return found.reshape(shape)

    def _polygon(self, index: int, shift_deg: float) -> Polygon:
        return from_arrays([[ring + np.array([shift_deg, 0]) for ring in self._rings(index)]])

    def _rings(self, index: int) -> list[np.ndarray]:
        starts = self._ring_starts[self._piece_starts[index] : self._piece_starts[index + 1] + 1]
        return [self._points[start:end] for start, end in zip(starts, starts[1:])]


@cache
def tiles(name: str) -> Tiles:
    """The shipped file of that name, read once."""
    return Tiles(name)
