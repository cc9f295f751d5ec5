"""The outline of the area in which some function of position is positive, traced along 360 rays from the origin.

Each ray is sampled to find the stretches that lie inside, and their ends are then sampled more finely. The
stretches of neighboring rays are joined into strips, so the area may have holes and several parts.
"""

from __future__ import annotations

from collections.abc import Callable

import numpy as np
from shapely.geometry import Polygon
from shapely.ops import unary_union

from ..geography.geometry import Geometry, valid

# Each ray stands for the degree around it. Strips meet exactly, because they share these directions.
_RAYS = np.exp(1j * np.radians(np.arange(360.0)))
_SIDES = np.exp(1j * np.radians(np.arange(360.0) - 0.5))
_SAMPLES = 9
_PARTS = 8  # of the span between two samples
_NEAREST_KM = 1e-4


def sample_points(near_km: float, far_km: float) -> np.ndarray:
    """Points between two distances from the origin, a row for each ray. They lie closer together near it."""
    radii_km = np.linspace(np.sqrt(max(near_km, _NEAREST_KM)), np.sqrt(far_km), _SAMPLES) ** 2
    return np.asarray(_RAYS[:, None] * radii_km)


def traced_area(excess_at: Callable[[np.ndarray], np.ndarray], near_km: float, far_km: float) -> Geometry:
    """The area between two distances where `excess_at` is not negative, in km east and north.

    `excess_at` takes points as `placed` has them.
    """
    points = sample_points(near_km, far_km)
    radii_km, excess = np.abs(points[0]), excess_at(points)
    # A stretch starts or ends wherever two samples differ. Beyond the first and the last, all is outside.
    rays, outer = np.nonzero(np.diff(excess >= 0, axis=1, prepend=False, append=False))
    inner, outer = np.maximum(outer - 1, 0), np.minimum(outer, _SAMPLES - 1)
    ends_km = _crossings_km(
        lambda distances_km: excess_at(_RAYS[rays] * distances_km),
        np.array([radii_km[inner], radii_km[outer]]),
        np.array([excess[rays, inner], excess[rays, outer]]),
    )
    ends_km[ends_km < 2 * _NEAREST_KM] = 0.0
    counts = np.bincount(rays, minlength=360)
    if (counts == 2).all() and not ends_km[::2].any():
        return _polygon(_RAYS * ends_km[1::2])
    firsts = np.cumsum(counts) - counts
    strips = []
    for run in np.split(np.arange(360), np.union1d(np.flatnonzero(np.diff(counts)) + 1, [180])):
        for stretch in range(0, counts[run[0]], 2):
            starts = firsts[run] + stretch
            near, far = _edge(run, ends_km[starts]), _edge(run, ends_km[starts + 1])
            strips.append(_polygon(np.concatenate([far, near[::-1] if near.any() else near[:1]])))
    return unary_union(strips) if strips else Polygon()


def _crossings_km(
    excess_at: Callable[[np.ndarray], np.ndarray], bounds_km: np.ndarray, excess: np.ndarray
) -> np.ndarray:
    """Where the excess passes zero between each pair of bounds. Both arrays have a row for either bound."""
    if not bounds_km.size:
        return np.empty(0)
    # One look at many distances costs less than several looks at one.
    distances_km = bounds_km[0] * (bounds_km[1] / bounds_km[0]) ** np.linspace(0, 1, _PARTS + 1)[:, None]
    excess = np.vstack([excess[0], excess_at(distances_km[1:-1]), excess[1]])
    before = ((excess[1:] >= 0) != (excess[0] >= 0)).argmax(axis=0)
    around = np.array([before, before + 1]), np.arange(len(before))
    (inner_km, outer_km), sizes = distances_km[around], np.clip(np.abs(excess[around]), 1e-9, 1e3)
    return np.asarray(inner_km * (outer_km / inner_km) ** (sizes[0] / sizes.sum(axis=0)))


def _edge(run: np.ndarray, distances_km: np.ndarray) -> np.ndarray:
    first, last = _SIDES[run[0]] * distances_km[0], _SIDES[(run[-1] + 1) % 360] * distances_km[-1]
    return np.concatenate([[first], _RAYS[run] * distances_km, [last]])


def _polygon(points: np.ndarray) -> Geometry:
    return valid(Polygon(np.column_stack([points.imag, points.real])))
