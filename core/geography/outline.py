"""Which points lie in a polygon, with arrays alone, so that any number of threads can share the work of preparing it.

A point is inside if a line due east from it crosses the sides an odd number of times. The sides are filed by
strips of latitude, so that each point meets only the few in its own strip.
"""

from __future__ import annotations

import numpy as np

_MOST_STRIPS = 4096


class Outline:
    """The sides of a polygon, from its closed rings of longitude and latitude."""

    def __init__(self, rings: list[np.ndarray]) -> None:
        starts, ends = np.vstack([ring[:-1] for ring in rings]), np.vstack([ring[1:] for ring in rings])
        sloping = starts[:, 1] != ends[:, 1]
        (lons, lats), (end_lons, end_lats) = starts[sloping].T, ends[sloping].T
        souths, norths = np.minimum(lats, end_lats), np.maximum(lats, end_lats)
        self._south, self._strips = souths.min(), min(len(lats), _MOST_STRIPS)
        self._strip_deg = (norths.max() - self._south) / self._strips

        # A side is filed once for each strip that it passes through.
        first_strips = self._strip_of(souths)
        sides, strips = _runs(first_strips, self._strip_of(norths) - first_strips + 1)
        filed = sides[np.argsort(strips, kind="stable")]
        lon_per_lat = (end_lons - lons) / (end_lats - lats)
        self._sides = np.array([lons, lats, end_lats, lon_per_lat])[:, filed]
        self._counts = np.bincount(strips, minlength=self._strips)
        self._firsts = np.cumsum(self._counts) - self._counts

    def holds(self, lats: np.ndarray, lons: np.ndarray) -> np.ndarray:
        """Whether each of a flat array of finite points lies inside."""
        strips = self._strip_of(lats)
        points, sides = _runs(self._firsts[strips], self._counts[strips])
        side_lons, side_lats, end_lats, lon_per_lat = self._sides.take(sides, axis=1)
        point_lats = lats[points]
        is_level = (side_lats > point_lats) != (end_lats > point_lats)
        is_east = side_lons + (point_lats - side_lats) * lon_per_lat > lons[points]
        return np.bincount(points[is_level & is_east], minlength=lats.size) % 2 == 1

    def _strip_of(self, lats: np.ndarray) -> np.ndarray:
        return np.minimum(np.maximum((lats - self._south) / self._strip_deg, 0), self._strips - 1).astype(
            np.intp
        )


def _runs(firsts: np.ndarray, lengths: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Runs of whole numbers, laid end to end: which run each number is of, and the number."""
    runs = np.repeat(np.arange(firsts.size), lengths)
    run_starts = np.cumsum(lengths) - lengths
    return runs, np.arange(runs.size) + (firsts - run_starts)[runs]
