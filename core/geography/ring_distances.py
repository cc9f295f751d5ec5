"""Exact distances and crossings between many rings of points in a plane, all at once.

Each ring is cut into runs of a few sides. A coarse pass between the runs' centers leaves few sides to measure.
Points are complex numbers, x + iy, and the rings are the rows of one array.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from .ring_overlap import Crossing

_RUN = 8  # sides to a run; it must divide a ring's length
# The coarse pass is in single precision, which is good to a few centimeters at 500 km.
_COARSE_ERROR = 1e-3
# A crossing within this share of a side's end is as good as on the corner.
_ON_A_CORNER = 1e-7


@dataclass(frozen=True, eq=False)
class NearRuns:
    """The runs of some pairs of rings that may cross or hold the gap. Get them from `RingSet.near_runs`.

    Each array has a value for each two such runs. `pairs` numbers their pair of rings, in order, and `first` and
    `second` are each a ring's row and a run of it. `may_cross` marks those that are near enough to.
    """

    pairs: np.ndarray
    first: tuple[np.ndarray, np.ndarray]
    second: tuple[np.ndarray, np.ndarray]
    may_cross: np.ndarray

    def only(self, kept: np.ndarray) -> NearRuns:
        """Those that a mask keeps."""
        first, second = ((rows[kept], runs[kept]) for rows, runs in (self.first, self.second))
        return NearRuns(self.pairs[kept], first, second, self.may_cross[kept])


class RingSet:
    """Closed rings of equal length. Each row of `points` is one ring, without its first point repeated."""

    def __init__(self, points: np.ndarray) -> None:
        by_run = (len(points), -1, _RUN)
        self._starts = points.reshape(by_run)
        self._sides = (np.roll(points, -1, axis=1) - points).reshape(by_run)
        lengths = np.abs(self._sides)
        self._run_sides = lengths.max(axis=2)
        # No part of a run is farther from its center than the longer of its two halves.
        self._centers = self._starts[:, :, _RUN // 2].astype(np.complex64)
        halves = lengths.reshape(len(points), -1, 2, _RUN // 2).sum(axis=3)
        self._radii = (halves.max(axis=2) + _COARSE_ERROR).astype(np.float32)

    def near_runs(self, firsts: np.ndarray, seconds: np.ndarray) -> NearRuns:
        """The coarse pass, for pairs of rows."""
        apart = np.sqrt(_squared(self._centers[firsts][:, :, None], self._centers[seconds][:, None, :]))
        at_most = apart.min(axis=(1, 2))
        at_least = apart - self._radii[firsts][:, :, None] - self._radii[seconds][:, None, :]
        found = np.nonzero(at_least <= at_most[:, None, None])
        pairs, first_runs, second_runs = found
        return NearRuns(
            pairs, (firsts[pairs], first_runs), (seconds[pairs], second_runs), at_least[found] <= 0
        )

    def crossings(self, near: NearRuns) -> dict[int, list[Crossing]]:
        """Where the rings of each pair cross, by the pair's number."""
        near = near.only(near.may_cross)
        starts, sides = self._starts[near.first][:, :, None], self._sides[near.first][:, :, None]
        offsets, other_sides = (
            self._starts[near.second][:, None, :] - starts,
            self._sides[near.second][:, None, :],
        )
        # Solve start + share * side = other start + other share * other side. Parallel sides give no share.
        turns = _cross(sides, other_sides)
        with np.errstate(divide="ignore", invalid="ignore"):
            shares, other_shares = _cross(offsets, other_sides) / turns, _cross(offsets, sides) / turns
        off_middle = np.maximum(np.abs(shares - 0.5), np.abs(other_shares - 0.5))
        found = np.nonzero(off_middle <= 0.5 + _ON_A_CORNER)
        rows, side, other_side = found
        columns = (
            starts[rows, side, 0] + shares[found] * sides[rows, side, 0],
            near.first[1][rows] * _RUN + side + shares[found],
            near.second[1][rows] * _RUN + other_side + other_shares[found],
            turns[found] > 0,  # the inside of a clockwise ring is on its right
            off_middle[found] < 0.5 - _ON_A_CORNER,
        )
        by_pair: dict[int, list[Crossing]] = {}
        for pair, *values in zip(near.pairs[rows].tolist(), *(column.tolist() for column in columns)):
            by_pair.setdefault(pair, []).append(Crossing(*values))
        return by_pair

    def gaps(self, near: NearRuns) -> np.ndarray:
        """The distance between the rings of each pair, in the pairs' order. The rings must not cross."""
        groups = np.cumsum(np.diff(near.pairs, prepend=-1) > 0) - 1
        # The nearest point on a side is within half the side of one of its ends. So, by Pythagoras, only the runs
        # whose ends come nearly as close as the closest ends can hold the gap.
        ends, other_ends = self._ends(*near.first)[:, :, None], self._ends(*near.second)[:, None, :]
        ends_squared = _squared(ends, other_ends).min(axis=(1, 2))
        closest = np.sqrt(_least_by_group(ends_squared, groups))[groups] + _COARSE_ERROR
        half_side = np.maximum(self._run_sides[near.first], self._run_sides[near.second]) / 2
        kept = ends_squared <= closest**2 + half_side**2
        near = near.only(kept)
        there = self._squared_to_runs(self._starts[near.first], *near.second)
        back = self._squared_to_runs(self._starts[near.second], *near.first)
        return np.sqrt(_least_by_group(np.minimum(there, back), groups[kept]))

    def farthest(self, point_sets: Sequence[np.ndarray], rows: np.ndarray) -> np.ndarray:
        """For each set of points, the greatest distance from any of them to the ring in its row."""
        counts = [len(points) for points in point_sets]
        points, sets = np.concatenate(point_sets), np.repeat(np.arange(len(counts)), counts)
        squared = np.concatenate(
            [
                _squared_table(some, self._starts[row, :, _RUN // 2])
                for some, row in zip(point_sets, rows.tolist())
            ]
        )
        at_most = np.sqrt(np.abs(squared.min(axis=1))) + _COARSE_ERROR

        def measured(chosen: np.ndarray) -> np.ndarray:
            own_rows = rows[sets[chosen]]
            near, runs = np.nonzero(squared[chosen] <= (at_most[chosen, None] + self._radii[own_rows]) ** 2)
            by_point = _least_by_group(
                self._squared_to_runs(points[chosen][near, None], own_rows[near], runs), near
            )
            return np.sqrt(-_least_by_group(-by_point, sets[chosen]))

        # Measure each set's likeliest point first. Only the points that could beat it need measuring too.
        is_likeliest = at_most == -_least_by_group(-at_most, sets)[sets]
        return measured(
            np.flatnonzero(is_likeliest | (at_most > measured(np.flatnonzero(is_likeliest))[sets]))
        )

    def _ends(self, rows: np.ndarray, runs: np.ndarray) -> np.ndarray:
        """The points of each run, with the one at which it ends, in single precision."""
        following = self._starts[rows, (runs + 1) % self._starts.shape[1], :1]
        return np.concatenate([self._starts[rows, runs], following], axis=1).astype(np.complex64)

    def _squared_to_runs(self, points: np.ndarray, rows: np.ndarray, runs: np.ndarray) -> np.ndarray:
        """For each row of points, the least squared distance from any of them to the sides of one run."""
        sides = self._sides[rows, runs][:, None, :]
        offsets = points[:, :, None] - self._starts[rows, runs][:, None, :]
        along = (offsets * sides.conj()).real / np.maximum(_squared(sides, 0), 1e-30)
        return np.asarray(_squared(offsets, sides * np.clip(along, 0, 1)).min(axis=(1, 2)))


def _squared(first: np.ndarray, second: np.ndarray | complex) -> np.ndarray:
    """The squared distance. `np.abs` of the difference costs several times as much."""
    x, y = first.real - second.real, first.imag - second.imag
    x *= x
    y *= y
    x += y
    return np.asarray(x)


def _squared_table(points: np.ndarray, others: np.ndarray) -> np.ndarray:
    """The squared distance from each point to each other, as |p|² - 2 p·o + |o|², which is one matrix product."""
    left = np.array([points.real, points.imag, points.real**2 + points.imag**2, np.ones(len(points))])
    right = np.array(
        [-2 * others.real, -2 * others.imag, np.ones(len(others)), others.real**2 + others.imag**2]
    )
    return np.asarray(left.T @ right)


def _cross(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    return np.asarray(first.real * second.imag - first.imag * second.real)


def _least_by_group(values: np.ndarray, groups: np.ndarray) -> np.ndarray:
    """The least value of each group. `groups` is sorted, and numbers them from 0 with none left out."""
    return np.minimum.reduceat(values, np.flatnonzero(np.diff(groups, prepend=-1)))
