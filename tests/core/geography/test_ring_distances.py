import numpy as np
import pytest
from shapely.geometry import LinearRing, Point

from nce_contours.core.geography.ring_distances import RingSet


def jagged(random, x_km):
    radii_km = np.exp(np.cumsum(random.normal(0, random.choice([0, 0.02, 0.3]), 360))).clip(0.05, 3) * 10
    return x_km + radii_km * np.exp(1j * np.radians(np.arange(360)))


def drawn(ring):
    return LinearRing(np.column_stack([ring.real, ring.imag]))


@pytest.mark.parametrize("seed", range(10))
def test_the_short_cuts_agree_with_shapely(seed):
    random = np.random.default_rng(seed)
    near = [jagged(random, 300) for _ in range(3)]
    far = [jagged(random, 300 + random.uniform(61, 150)) for _ in range(3)]
    crossing = [jagged(random, 308) for _ in range(3)]
    rings, rows = RingSet(np.array(near + far)), np.arange(3)
    gaps = [drawn(first).distance(drawn(second)) for first, second in zip(near, far)]
    assert rings.gaps(rings.near_runs(rows, rows + 3)) == pytest.approx(gaps, abs=1e-9)
    depths = [
        max(map(drawn(ring).distance, (Point(point.real, point.imag) for point in points)))
        for ring, points in zip(near, crossing)
    ]
    assert rings.farthest(crossing, rows) == pytest.approx(depths, abs=1e-9)


def test_a_ring_with_repeated_points_and_its_own_points():
    square = np.repeat([0, 2j, 2 + 2j, 2], 4)
    rings, first = RingSet(np.array([square, square + 5 + 1j])), np.array([0])
    assert rings.gaps(rings.near_runs(first, first + 1)) == pytest.approx([3])
    assert rings.farthest([square, np.append(square, 1 + 0.5j)], np.array([0, 0])) == pytest.approx([0, 0.5])
