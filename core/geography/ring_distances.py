"""Exact distances and crossings between many rings of points in a plane, all at once.

Each ring is cut into runs of a few sides. A coarse pass between the runs' centers leaves few sides to measure.
Points are complex numbers, x + iy, and the rings are the rows of one array. Runs are numbered through all the rings.
They lie along the last axis of each working array, because numpy is slow where that axis is short.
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
    `second` are the runs' numbers. `may_cross` marks those that are near enough to.
    """

    pairs: np.ndarray
    first: np.ndarray
    second: np.ndarray
    may_cross: np.ndarray

    def only(self, kept: np.ndarray) -> NearRuns:
        """Those that a mask keeps."""
        return NearRuns(self.pairs[kept], self.first[kept], self.second[kept], self.may_cross[kept])


class RingSet:
    """Closed rings of equal length. Each row of `points` is one ring, without its first point repeated."""

    def __init__(self, points: np.ndarray) -> None:
        self._runs_in_ring = points.shape[1] // _RUN
        # A column for each run: its points, and last the one at which it ends.
        following = np.roll(points[:, ::_RUN], -1, axis=1)
        self._points = np.vstack([points.reshape(-1, _RUN).T, following.ravel()])
        self._sides = self._points[1:] - self._points[:-1]
        lengths = np.sqrt(_squared(self._sides, 0))
        self._longest_sides = lengths.max(axis=0)
        # These two have a row for each ring. No part of a run is farther from its center than its longer half.
        self._centers = points[:, _RUN // 2 :: _RUN].astype(np.complex64)
        halves = np.maximum(lengths[: _RUN // 2].sum(axis=0), lengths[_RUN // 2 :].sum(axis=0))
        self._radii = (halves + _COARSE_ERROR).astype(np.float32).reshape(self._centers.shape)

    def near_runs(self, firsts: np.ndarray, seconds: np.ndarray) -> NearRuns:
        """The coarse pass, for pairs of rows."""
        apart = np.sqrt(_squared(self._centers[firsts][:, :, None], self._centers[seconds][:, None, :]))
        at_most = apart.min(axis=(1, 2))
        at_least = apart - self._radii[firsts][:, :, None] - self._radii[seconds][:, None, :]
        found = np.flatnonzero(at_least <= at_most[:, None, None])
        pairs, first_runs, second_runs = np.unravel_index(found, at_least.shape)
        return NearRuns(
            pairs,
            first=firsts[pairs] * self._runs_in_ring + first_runs,
            second=seconds[pairs] * self._runs_in_ring + second_runs,
            may_cross=at_least.take(found) <= 0,
        )

    def crossings(self, near: NearRuns) -> dict[int, list[Crossing]]:
        """Where the rings of each pair cross, by the pair's number."""
        near = near.only(near.may_cross)
        starts, sides = (each[:, None] for each in self._starts_and_sides(near.first))
        other_starts, other_sides = self._starts_and_sides(near.second)
        # Solve start + share * side = other start + other share * other side. Parallel sides give no share.
        offsets, turns = other_starts - starts, _cross(sides, other_sides)
        with np.errstate(divide="ignore", invalid="ignore"):
            shares, other_shares = _cross(offsets, other_sides) / turns, _cross(offsets, sides) / turns
        off_middle = np.maximum(np.abs(shares - 0.5), np.abs(other_shares - 0.5))
        found = np.unravel_index(np.flatnonzero(off_middle <= 0.5 + _ON_A_CORNER), off_middle.shape)
        side, other_side, runs = found
        columns = (
            starts[side, 0, runs] + shares[found] * sides[side, 0, runs],
            near.first[runs] % self._runs_in_ring * _RUN + side + shares[found],
            near.second[runs] % self._runs_in_ring * _RUN + other_side + other_shares[found],
            turns[found] > 0,  # the inside of a clockwise ring is on its right
            off_middle[found] < 0.5 - _ON_A_CORNER,
        )
        by_pair: dict[int, list[Crossing]] = {}
        for pair, *values in zip(near.pairs[runs].tolist(), *(column.tolist() for column in columns)):
            by_pair.setdefault(pair, []).append(Crossing(*values))
        return by_pair

    def gaps(self, near: NearRuns) -> np.ndarray:
        """The distance between the rings of each pair, in the pairs' order. The rings must not cross."""
        groups = np.cumsum(starts_a_group(near.pairs)) - 1
        # The nearest point on a side is within half the side of one of its ends. So, by Pythagoras, only the runs
        # whose ends come nearly as close as the closest ends can hold the gap.
        coarse = self._points.astype(np.complex64)
        ends, other_ends = coarse.take(near.first, axis=1), coarse.take(near.second, axis=1)
        ends_squared = _squared(ends[:, None], other_ends).min(axis=(0, 1))
        closest = np.sqrt(_least_by_group(ends_squared, groups))[groups] + _COARSE_ERROR
        half_side = np.maximum(self._longest_sides[near.first], self._longest_sides[near.second]) / 2
        kept = ends_squared <= closest**2 + half_side**2
        near = near.only(kept)
        there = self._squared_to_runs(self._points.take(near.first, axis=1), near.second)
        back = self._squared_to_runs(self._points.take(near.second, axis=1), near.first)
        return np.sqrt(_least_by_group(np.minimum(there, back), groups[kept]))

    def farthest(self, point_sets: Sequence[np.ndarray], rows: np.ndarray) -> np.ndarray:
        """For each set of points, the greatest distance from any of them to the ring in its row."""
        counts = np.array([len(points) for points in point_sets])
        points, sets = np.concatenate(point_sets), np.repeat(np.arange(len(counts)), counts)
        own_rows = rows[sets]
        # Neighbors are nearest to much the same place, so one point in each few is a scout that finds it for the rest.
        place_in_set = np.arange(len(points)) - (np.cumsum(counts) - counts)[sets]
        is_scout = place_in_set % _RUN == 0
        scouted = self._near_corners(points[is_scout], own_rows[is_scout])
        at_most = np.sqrt(_squared(points, scouted[np.cumsum(is_scout) - 1]))

        def measured(chosen: np.ndarray) -> np.ndarray:
            distances = self._distances(points[chosen], own_rows[chosen])
            return -_least_by_group(-distances, sets[chosen])

        # Measure each set's likeliest point first. Only the points that could beat it need measuring too.
        is_likeliest = at_most == -_least_by_group(-at_most, sets)[sets]
        at_least = measured(np.flatnonzero(is_likeliest))
        return measured(np.flatnonzero(is_likeliest | (at_most > at_least[sets])))

    def _near_corners(self, points: np.ndarray, rows: np.ndarray) -> np.ndarray:
        """For each point, a corner of the ring in its row that is the nearest, or nearly so."""
        runs = _squared(points.astype(np.complex64)[:, None], self._centers[rows]).argmin(axis=1)
        corners = self._points.take(rows * self._runs_in_ring + runs, axis=1)
        return np.asarray(corners[_squared(corners, points).argmin(axis=0), np.arange(len(points))])

    def _distances(self, points: np.ndarray, rows: np.ndarray) -> np.ndarray:
        """From each point to the ring in its row."""
        apart = np.sqrt(_squared(points.astype(np.complex64)[:, None], self._centers[rows]))
        near = np.flatnonzero(apart - self._radii[rows] <= apart.min(axis=1, keepdims=True) + _COARSE_ERROR)
        owners, runs = np.divmod(near, self._runs_in_ring)
        squared = self._squared_to_runs(points[None, owners], rows[owners] * self._runs_in_ring + runs)
        return np.sqrt(_least_by_group(squared, owners))

    def _starts_and_sides(self, runs: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        return self._points[:-1].take(runs, axis=1), self._sides.take(runs, axis=1)

    def _squared_to_runs(self, points: np.ndarray, runs: np.ndarray) -> np.ndarray:
        """For each column of points, the least squared distance from any of them to the sides of one run."""
        starts, sides = self._starts_and_sides(runs)
        offsets = points[:, None] - starts
        along = (offsets * sides.conj()).real / np.maximum(_squared(sides, 0), 1e-30)
        return np.asarray(_squared(offsets, sides * np.minimum(np.maximum(along, 0), 1)).min(axis=(0, 1)))


def _squared(first: np.ndarray, second: np.ndarray | complex) -> np.ndarray:
    """The squared distance. `np.abs` of the difference costs several times as much."""
    x, y = first.real - second.real, first.imag - second.imag
    x *= x
    y *= y
    x += y
    return np.asarray(x)


def _cross(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    return np.asarray(first.real * second.imag - first.imag * second.real)


def _least_by_group(values: np.ndarray, groups: np.ndarray) -> np.ndarray:
    """The least value of each group. `groups` is sorted, and numbers them from 0 with none left out."""
    return np.minimum.reduceat(values, np.flatnonzero(starts_a_group(groups)))


def starts_a_group(groups: np.ndarray) -> np.ndarray:
    """Marks the first of each run of equal values. `np.diff` takes several times as long."""
    return np.concatenate([[True], groups[1:] != groups[:-1]])
