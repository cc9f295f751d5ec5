"""The quick ways of meeting two contours, against shapely's general intersection."""

import numpy as np
import pytest

from nce_contours.core.contours.clearance import ContourPlane
from nce_contours.core.contours.contour import Contour
from nce_contours.core.curves import Curve
from nce_contours.core.geography.geodesy import plane_around
from nce_contours.core.geography.polygon_arrays import to_arrays

LAT, LON = 38.5, -98.5


def contour(distances_km, north_deg=0.0, east_deg=0.0):
    ones = np.ones(360)
    return Contour(
        "K", 210, LAT + north_deg, LON + east_deg, 60, Curve.F50_50, distances_km * ones, ones, ones
    )


def jagged(random):
    radii_km = np.exp(random.normal(0, random.choice([0, 0.02, 0.2]), 360)) * random.choice([2, 10, 30])
    if random.random() < 0.2:
        radii_km[random.integers(300) :][:40] = 1e-6
    return contour(radii_km, *random.uniform(-0.2, 0.2, 2) * (random.random() < 0.8))


def farthest_km(points, shape):
    """The greatest distance from any point to a shape's edge, by trying every side."""
    rings = [part[0] @ [1, 1j] for part in to_arrays(shape)]
    starts, sides = np.concatenate([ring[:-1] for ring in rings]), np.concatenate(list(map(np.diff, rings)))
    offsets = (points @ [1, 1j])[:, None] - starts
    return np.abs(offsets - sides * np.clip((offsets / sides).real, 0, 1)).min(axis=1).max()


def assert_agrees(plane, first, second):
    meeting, shapes = plane.meet(first, second), (plane.shape(first), plane.shape(second))
    shared = shapes[0].intersection(shapes[1])
    assert meeting.area_km2 == pytest.approx(shared.area, abs=1e-6)
    if not shared.area:
        assert meeting.shared is None
        assert meeting.clearance_km == pytest.approx(shapes[0].distance(shapes[1]), abs=1e-5)
        return
    assert meeting.shared.symmetric_difference(shared).area < 1e-6
    assert meeting.edge_km == pytest.approx(shared.length, abs=1e-5)
    corners, on_globe = (
        np.concatenate([rings[0] for rings in parts]) for parts in (meeting.parts, meeting.lonlat_parts)
    )
    assert np.abs(plane.plane.from_lonlat(on_globe) - corners).max() < 1e-3
    depth_km = max(farthest_km(corners, shape) for shape in shapes)
    assert meeting.clearance_km == pytest.approx(-depth_km, abs=1e-5)
    whole = [each for each, shape in zip((first, second), shapes) if shape.area < shared.area + 1e-9]
    assert meeting.enclosed is (whole[0] if whole else None)


@pytest.mark.parametrize("seed", range(4))
def test_jagged_contours_meet_as_shapely_says(seed):
    random, plane = np.random.default_rng(seed), ContourPlane(plane_around(LAT, LON))
    pairs = [(jagged(random), jagged(random)) for _ in range(12)]
    plane.measure(pairs)
    for pair in pairs:
        assert_agrees(plane, *pair)


def test_contours_that_run_together():
    lobe = np.where(np.arange(360) < 90, 12.0, 10.0)
    plane = ContourPlane(plane_around(LAT, LON))
    for first, second in ((10.0, 10.0), (10.0, lobe), (lobe, 10.0), (lobe, lobe[::-1])):
        assert_agrees(plane, contour(first), contour(second))


def test_spikes_that_cross_with_no_corner_inside():
    north, east = np.full(360, 1.0), np.full(360, 1.0)
    north[0] = east[90] = 30.0
    plane = ContourPlane(plane_around(LAT, LON))
    meeting = plane.meet(contour(north), contour(east, north_deg=0.1, east_deg=-0.1))
    assert meeting.clearance_km < 0 < meeting.area_km2
