import numpy as np
import pytest
from shapely.geometry import LinearRing, Point

from nce_contours.core.geography.ring_distances import Ring


def jagged(random, x_km):
    radii_km = np.exp(np.cumsum(random.normal(0, random.choice([0, 0.02, 0.3]), 360))).clip(0.05, 3) * 10
    angles = np.radians(np.arange(360))
    return np.column_stack([x_km + radii_km * np.sin(angles), radii_km * np.cos(angles)])


@pytest.mark.parametrize("seed", range(30))
def test_the_short_cuts_agree_with_shapely(seed):
    random = np.random.default_rng(seed)
    first, second, third = jagged(random, 0), jagged(random, random.uniform(61, 150)), jagged(random, 8)
    assert Ring(first).gap_to(Ring(second)) == pytest.approx(
        LinearRing(first).distance(LinearRing(second)), abs=1e-9
    )
    ring = LinearRing(first)
    assert Ring(first).farthest_of(third) == pytest.approx(
        max(ring.distance(Point(*point)) for point in third), abs=1e-9
    )


def test_a_ring_with_repeated_points_and_its_own_points():
    square = np.repeat([[0.0, 0.0], [0.0, 2.0], [2.0, 2.0], [2.0, 0.0]], 4, axis=0)
    assert Ring(square).gap_to(Ring(square + np.array([5, 1]))) == pytest.approx(3)
    assert Ring(square).farthest_of(square) == 0
    assert Ring(square).farthest_of(np.vstack([square, [1.0, 0.5]])) == pytest.approx(0.5)
