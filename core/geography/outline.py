"""Which points lie in a polygon, with arrays alone, so that any number of threads can share the work of preparing it.

A point is inside if a line due east from it crosses the sides an odd number of times. The sides are filed by
strips of latitude, so that each point meets only the few in its own strip.
"""

from __future__ import annotations

import numpy as np

_MOST_STRIPS = 4096
# These bound the memory that a polygon like a comb can take.
_MOST_FILINGS_PER_SIDE, _MOST_TESTS_AT_ONCE = 8, 2_000_000


class Outline:
    """The sides of a polygon, from its closed rings of longitude and latitude."""

    def __init__(self, rings: list[np.ndarray]) -> None:
        sides = np.vstack([np.empty((0, 4)), *(np.hstack([ring[:-1], ring[1:]]) for ring in rings)])
        # A line due east crosses no side that runs east.
        lons, lats, end_lons, end_lats = sides[sides[:, 1] != sides[:, 3]].T
        souths, norths = np.minimum(lats, end_lats), np.maximum(lats, end_lats)
        self._south, self._strip_deg, self._last_strip = 0.0, 1.0, 0
        if lats.size:
            self._south, height_deg = souths.min(), norths.max() - souths.min()
            thinnest_deg = (norths - souths).sum() / lats.size / _MOST_FILINGS_PER_SIDE
            self._strip_deg = max(height_deg / min(lats.size, _MOST_STRIPS), thinnest_deg)
            self._last_strip = int(height_deg / self._strip_deg)

        # A side is filed once for each strip that it passes through.
        first_strips = self._strip_of(souths)
        filed, strips = _runs(first_strips, self._strip_of(norths) - first_strips + 1)
        lon_per_lat = (end_lons - lons) / (end_lats - lats)
        self._sides = np.array([lons, lats, end_lats, lon_per_lat]).take(filed[np.argsort(strips)], axis=1)
        self._counts = np.bincount(strips, minlength=self._last_strip + 1)
        self._firsts = np.cumsum(self._counts) - self._counts

    def holds(self, lats: np.ndarray, lons: np.ndarray) -> np.ndarray:
        """Whether each of a flat array of points lies inside."""
        strips = self._strip_of(lats)
        counts = self._counts[strips]
        if lats.size > 1 and counts.sum() > _MOST_TESTS_AT_ONCE:
            half = lats.size // 2
            return np.append(self.holds(lats[:half], lons[:half]), self.holds(lats[half:], lons[half:]))
        points, sides = _runs(self._firsts[strips], counts)
        side_lons, side_lats, end_lats, lon_per_lat = self._sides.take(sides, axis=1)
        point_lats = lats[points]
        is_level = (side_lats > point_lats) != (end_lats > point_lats)
        is_east = side_lons + (point_lats - side_lats) * lon_per_lat > lons[points]
        return np.bincount(points[is_level & is_east], minlength=lats.size) % 2 == 1

    def _strip_of(self, lats: np.ndarray) -> np.ndarray:
        strips = (lats - self._south) / self._strip_deg
        return np.fmin(np.fmax(strips, 0), self._last_strip).astype(np.intp)


def _runs(firsts: np.ndarray, lengths: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Runs of whole numbers, laid end to end: which run each number is of, and the number."""
    runs = np.repeat(np.arange(firsts.size), lengths)
    run_starts = np.cumsum(lengths) - lengths
    return runs, np.arange(runs.size) + (firsts - run_starts)[runs]
