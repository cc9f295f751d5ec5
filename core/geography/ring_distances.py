"""Exact distances between rings of points in a plane. A coarse pass first leaves few sides to measure."""

from __future__ import annotations

from functools import cached_property

import numpy as np

_RUN = 8  # sides to a run; it must divide the ring's length
_BATCH = 32


class Ring:
    """An open ring, given as rows of x, y, and cut into runs of sides. Points are kept as complex numbers."""

    def __init__(self, points: np.ndarray) -> None:
        self.points = points
        starts = _complex(points)
        sides = (np.concatenate([starts[1:], starts[:1]]) - starts).reshape(-1, _RUN)
        self._runs = starts.reshape(-1, _RUN)
        lengths = np.abs(sides)
        self._middles, self._halves = self._runs + sides / 2, lengths / 2
        self._turns = np.divide(sides.conj(), lengths, out=np.ones_like(sides), where=lengths > 0)
        self._centers = self._runs[:, _RUN // 2]
        self._radii = np.maximum(lengths[:, : _RUN // 2].sum(axis=1), lengths[:, _RUN // 2 :].sum(axis=1))

    def gap_to(self, other: Ring) -> float:
        """The shortest distance to a ring that does not cross this one."""
        apart = np.sqrt(_apart_squared(self._centers, other._centers))
        possible = apart - self._radii[:, None] - other._radii <= apart.min()
        mine, theirs = possible.any(axis=1), possible.any(axis=0)
        there = other._squared_to_sides(self._runs[mine].ravel(), theirs).min()
        back = self._squared_to_sides(other._runs[theirs].ravel(), mine).min()
        return float(np.sqrt(min(there, back)))

    def farthest_of(self, points: np.ndarray) -> float:
        """The greatest distance from any of the points to the ring."""
        spots, own = _complex(points), self._sorted
        spots = spots[own.take(np.searchsorted(own, spots), mode="clip") != spots]
        apart_squared = _apart_squared(spots, self._centers)
        at_most = np.sqrt(apart_squared.min(axis=1))
        order = np.argsort(-at_most)
        farthest = 0.0
        for start in range(0, len(order), _BATCH):
            batch = order[start : start + _BATCH]
            if at_most[batch[0]] <= farthest:
                break
            runs = (np.sqrt(apart_squared[batch]) - self._radii <= at_most[batch, None]).any(axis=0)
            farthest = max(
                farthest, float(self._squared_to_sides(spots[batch], runs).min(axis=1).max()) ** 0.5
            )
        return farthest

    @cached_property
    def _sorted(self) -> np.ndarray:
        """To find the ring's own points, which need no measuring."""
        return np.sort(self._runs, axis=None)

    def _squared_to_sides(self, spots: np.ndarray, runs: np.ndarray) -> np.ndarray:
        """A row for each spot. Each side is turned to lie along the real axis, about zero."""
        turned = (spots[:, None] - self._middles[runs].ravel()) * self._turns[runs].ravel()
        past_end = np.maximum(np.abs(turned.real) - self._halves[runs].ravel(), 0)
        return np.asarray(past_end * past_end + turned.imag * turned.imag)


def _complex(points: np.ndarray) -> np.ndarray:
    return np.ascontiguousarray(points, dtype=float).view(complex)[:, 0]


def _apart_squared(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """Between all pairs. `np.abs` of complex differences costs several times as much."""
    x, y = first.real[:, None] - second.real, first.imag[:, None] - second.imag
    return np.asarray(x * x + y * y)
