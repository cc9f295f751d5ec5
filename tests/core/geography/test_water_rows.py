import numpy as np
import pytest
from shapely.geometry import Point, box

from nce_contours.core.geography import land
from nce_contours.core.geography.geodesy import Plane, destination
from nce_contours.core.geography.geometry import area_km2
from nce_contours.core.geography.polygon_arrays import to_arrays
from nce_contours.core.geography.water_rows import COARSE_STEP_DEG, FINE_STEP_DEG, WaterRows


@pytest.mark.parametrize(
    ("lat", "lon"), [(37.75, -122.3), (44.0, -68.8), (45.7, -85.5), (51.6, 179.9), (38.5, -98)]
)
@pytest.mark.parametrize(("step_deg", "error_km2"), [(FINE_STEP_DEG, 0.1), (COARSE_STEP_DEG, 0.5)])
def test_it_agrees_with_an_exact_intersection(lat, lon, step_deg, error_km2):
    rows, random = WaterRows((lon - 1, lat - 1, lon + 1, lat + 1), step_deg), np.random.default_rng(1)
    for _ in range(8):
        center = Point(lon + random.uniform(-0.4, 0.4), lat + random.uniform(-0.4, 0.4))
        ring = center.buffer(random.uniform(0.1, 0.5)).difference(center.buffer(0.04))
        assert rows.area_km2(to_arrays(ring)) == pytest.approx(
            area_km2(ring) - area_km2(land.land_within(ring)), abs=error_km2, rel=1e-4
        )


def test_a_box_holds_the_same_water_by_the_quick_way():
    rows, random, wet = WaterRows((-123, 37, -122, 38)), np.random.default_rng(1), 0
    for west, south in random.uniform((-123, 37), (-122.1, 37.9), (30, 2)):
        bounds = west, south, west + 0.05, south + 0.03
        water_km2 = rows.area_km2(to_arrays(box(*bounds)))
        assert rows.box_km2(bounds) == pytest.approx(water_km2, abs=1e-6)
        wet += water_km2 > 0.01
    assert 5 < wet < 25


@pytest.mark.parametrize(("lat", "lon"), [(18.2, -66.5), (38.5, -98), (64.8, -147.7), (51.5, 179.9)])
def test_the_plane_gives_back_the_geodesics_points(lat, lon):
    azimuths_deg, distances_km = np.arange(0, 360, 7), np.linspace(0, 300, 52)
    points_km = distances_km[:, None] * np.column_stack(
        [np.sin(np.radians(azimuths_deg)), np.cos(np.radians(azimuths_deg))]
    )
    lats, lons = destination(lat, lon, azimuths_deg, distances_km)
    assert Plane(lat, lon).to_lonlat(points_km) == pytest.approx(np.column_stack([lons, lats]), abs=2e-5)
