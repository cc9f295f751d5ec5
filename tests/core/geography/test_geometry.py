"""Polygon work, on every version of shapely."""

import numpy as np
import pytest
from pyproj import Geod
from shapely.geometry import GeometryCollection, LineString, MultiPolygon, Point, Polygon, box
from shapely.geometry.polygon import orient
from shapely.ops import unary_union

from nce_contours.core.geography.geometry import area_km2, contains, mapped, repaired

SQUARE = [(0, 0), (4, 0), (4, 4), (0, 4)]


@pytest.mark.parametrize(
    ("drawn", "area"),
    [
        (Polygon(SQUARE, [[(1, 1), (2, 1), (2, 2), (1, 2)]]), 15),
        (Polygon([(0, 0), (2, 2), (2, 0), (0, 2)]), 2),
        (Polygon([(0, 0), (4, 0), (9, 0), (4, 0), (4, 4), (0, 4)]), 16),
        (Polygon(SQUARE, [[(0, 1), (1, 1), (1, 2), (0, 2)]]), 15),
        (MultiPolygon([box(0, 0, 2, 2), box(1, 1, 3, 3)]), 7),
        (GeometryCollection([box(0, 0, 2, 2), LineString([(5, 5), (6, 6)])]), 4),
        (Polygon([(0, 0), (1, 1), (2, 2)]), 0),
    ],
    ids=["sound", "bow tie", "spike", "hole on a side", "parts overlap", "stray line", "no area"],
)
def test_the_whole_area_is_kept(drawn, area):
    assert repaired(drawn).is_valid
    assert repaired(drawn).area == pytest.approx(area)


@pytest.mark.parametrize("seed", range(5))
def test_arrays_agree_with_shapely(seed):
    random = np.random.default_rng(seed)
    discs = [Point(*center).buffer(0.15, 3) for center in random.uniform(0, 2, (60, 2))]
    shape = unary_union(discs).difference(Point(1, 1).buffer(0.05))
    x, y = random.uniform(-0.5, 2.5, (2, 20, 30))
    inside = [shape.contains(Point(*point)) for point in zip(x.flat, y.flat)]
    assert contains(shape, x, y).ravel().tolist() == inside
    assert mapped(shape, lambda ring: ring).equals_exact(shape, 0)
    on_the_ellipsoid_m2 = sum(
        Geod(ellps="GRS80").geometry_area_perimeter(orient(part))[0] for part in shape.geoms
    )
    assert area_km2(shape) == pytest.approx(on_the_ellipsoid_m2 / 1e6, rel=1e-5)


def test_heights_lines_and_empty_shapes_are_passed_over():
    raised = Polygon([(0, 0, 5), (1, 0, 6), (1, 1, 7)])
    mixed = GeometryCollection([LineString([(5, 5), (6, 6)]), MultiPolygon([raised])])
    assert mapped(mixed, lambda ring: 2 * ring).equals(Polygon([(0, 0), (2, 0), (2, 2)]))
    assert contains(mixed, [0.9, np.nan, 0.9], [0.1, 0.1, np.nan]).tolist() == [True, False, False]
    for empty in (Polygon(), MultiPolygon(), GeometryCollection(), Point(0, 0)):
        assert (
            mapped(empty, np.asarray).is_empty and area_km2(empty) == 0 and not contains(empty, [0], [0])[0]
        )
