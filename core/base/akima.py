"""Akima's bivariate interpolation (Comm. ACM 17(1), 1974), which the FCC's programs use on the curves.

SciPy has only the one-dimensional method, and the FCC's answers depend on this one's treatment of the edges.
"""

from __future__ import annotations

import numpy as np

_TIE = 1e-7


class AkimaSurface:
    """A smooth surface through `z[i, j]` at `x[i]`, `y[j]`, with one virtual cell beyond each edge."""

    def __init__(self, x: np.ndarray, y: np.ndarray, z: np.ndarray) -> None:
        slopes_x, slopes_y = _slopes(x, z), _slopes(y, z.T)
        before_x, after_x = _weights(slopes_x)
        before_y, after_y = (weights.T for weights in _weights(slopes_y))
        zx = before_x * slopes_x[1:-2] + after_x * slopes_x[2:-1]
        zy = before_y * slopes_y[1:-2].T + after_y * slopes_y[2:-1].T
        mixed = np.diff(slopes_x[2:-2], axis=1) / np.diff(y)
        mixed = _extended(_extended(mixed).T).T
        zxy = before_x * (before_y * mixed[:-1, :-1] + after_y * mixed[:-1, 1:]) + after_x * (
            before_y * mixed[1:, :-1] + after_y * mixed[1:, 1:]
        )
        self._x, z, zx, zy, zxy = _with_virtual_cells(x, z, zx, zy, zxy)
        self._y, z, zy, zx, zxy = _with_virtual_cells(y, z.T, zy.T, zx.T, zxy.T)
        self._nodes = np.array([[z.T, zy.T], [zx.T, zxy.T]])

    def __call__(self, x: np.ndarray, y: np.ndarray) -> np.ndarray:
        """Values at points; `x` and `y` broadcast."""
        row, basis_x = _hermite(self._x, x)
        column, basis_y = _hermite(self._y, y)
        total = np.zeros(np.broadcast(x, y).shape)
        for (order_x, side_x), weight_x in basis_x.items():
            for (order_y, side_y), weight_y in basis_y.items():
                total += weight_x * weight_y * self._nodes[order_x, order_y][row + side_x, column + side_y]
        return total

    def grid(self, x: np.ndarray, y: np.ndarray) -> np.ndarray:
        """Values at every pair, a row for each x."""
        across = self._nodes.transpose(0, 2, 1, 3).reshape(2 * len(self._x), 2 * len(self._y))
        return _basis_matrix(self._x, x) @ across @ _basis_matrix(self._y, y).T


def _extended(values: np.ndarray) -> np.ndarray:
    """One more row at each end, linearly."""
    return np.concatenate([[2 * values[0] - values[1]], values, [2 * values[-1] - values[-2]]])


def _slopes(axis: np.ndarray, values: np.ndarray) -> np.ndarray:
    return _extended(_extended(np.diff(values, axis=0) / np.diff(axis)[:, None]))


def _weights(slopes: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """At each node, the weights of the slopes before and after it."""
    changes = np.abs(np.diff(slopes, axis=0))
    total = changes[2:] + changes[:-2]
    before = np.where(total < _TIE, 0.5, changes[2:] / np.maximum(total, _TIE))
    return before, 1 - before


def _with_virtual_cells(
    axis: np.ndarray, values: np.ndarray, along: np.ndarray, across: np.ndarray, mixed: np.ndarray
) -> tuple[np.ndarray, ...]:
    slopes = _slopes(axis, values)
    ends = []
    for edge, inner, second, near, far in ((0, 1, 2, 1, 0), (-1, -2, -3, -2, -1)):
        step = axis[inner] - axis[second]
        p, q = 1 / abs(axis[edge] - axis[inner]), 1 / abs(step)
        near_weight = q * (3 * p + q)
        far_weight = near_weight + 2 * p * (p - q)
        reach = p / q
        ends.append(
            (
                axis[edge] + step,
                values[edge] + slopes[near] * step,
                (near_weight * slopes[near] + far_weight * slopes[far]) / (near_weight + far_weight),
                across[edge] + (across[edge] - across[inner]) * reach,
                mixed[edge] + (mixed[edge] - mixed[inner]) * reach,
            )
        )
    middles = (axis, values, along, across, mixed)
    return tuple(
        np.concatenate([[low], middle, [high]]) for low, middle, high in zip(ends[0], middles, ends[1])
    )


def _hermite(axis: np.ndarray, points: np.ndarray) -> tuple[np.ndarray, dict[tuple[int, int], np.ndarray]]:
    """Each point's cell, and the weight of (value or derivative, near or far node)."""
    cell = np.clip(np.searchsorted(axis, points) - 1, 0, len(axis) - 2)
    width = axis[cell + 1] - axis[cell]
    t = (points - axis[cell]) / width
    far = t * t * (3 - 2 * t)
    return cell, {
        (0, 0): 1 - far,
        (0, 1): far,
        (1, 0): width * t * (1 - t) ** 2,
        (1, 1): width * t * t * (t - 1),
    }


def _basis_matrix(axis: np.ndarray, points: np.ndarray) -> np.ndarray:
    cell, basis = _hermite(axis, points)
    matrix = np.zeros((len(points), 2 * len(axis)))
    for (order, side), weights in basis.items():
        matrix[np.arange(len(points)), order * len(axis) + cell + side] = weights
    return matrix
