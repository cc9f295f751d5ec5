"""Repairing boundaries, on every version of shapely."""

import pytest
from shapely.geometry import GeometryCollection, LineString, MultiPolygon, Polygon, box

from nce_contours.core.geography.geometry import repaired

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
