"""Exact distances between rings of points in a plane. A coarse pass first leaves few sides to measure."""

from __future__ import annotations

import numpy as np

_RUN = 8  # sides to a run; it must divide the ring's length


def gap_between(first: np.ndarray, second: np.ndarray) -> float:
    """The shortest distance between two open rings that do not cross."""
    (a, a_radii), (b, b_radii) = _runs(first), _runs(second)
    apart = np.abs(a[:, _RUN // 2, None] - b[:, _RUN // 2])
    possible = apart - a_radii[:, None] - b_radii <= apart.min()
    a, b = a[possible.any(axis=1)], b[possible.any(axis=0)]
    return float(min(_to_sides(a.ravel(), b).min(), _to_sides(b.ravel(), a).min()))


def farthest_from(points: np.ndarray, ring: np.ndarray) -> float:
    """The greatest distance from any of the points to an open ring."""
    spots, (runs, _) = _complex(points), _runs(ring)
    at_most = np.abs(spots[:, None] - runs[:, 0]).min(axis=1)
    order = np.argsort(-at_most)
    farthest = 0.0
    for start in range(0, len(order), 2 * _RUN):
        batch = order[start : start + 2 * _RUN]
        if at_most[batch[0]] <= farthest:
            break
        farthest = max(farthest, float(_to_sides(spots[batch], runs).max()))
    return farthest


def _complex(points: np.ndarray) -> np.ndarray:
    return points[:, 0] + 1j * points[:, 1]


def _runs(ring: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Rows of consecutive points that share their ends, and each row's radius about its middle point."""
    points = _complex(ring).reshape(-1, _RUN)
    runs = np.concatenate([points, np.concatenate([points[1:, :1], points[:1, :1]])], axis=1)
    return runs, np.abs(runs - runs[:, _RUN // 2, None]).max(axis=1)


def _to_sides(spots: np.ndarray, runs: np.ndarray) -> np.ndarray:
    starts, sides = runs[:, :-1].ravel(), (runs[:, 1:] - runs[:, :-1]).ravel()
    x, y = spots.real[:, None] - starts.real, spots.imag[:, None] - starts.imag
    along = (x * sides.real + y * sides.imag) / np.maximum(sides.real**2 + sides.imag**2, 1e-18)
    along = np.minimum(np.maximum(along, 0), 1)
    x -= along * sides.real
    y -= along * sides.imag
    return np.sqrt((x * x + y * y).min(axis=1))
