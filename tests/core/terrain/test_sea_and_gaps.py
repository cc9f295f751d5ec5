"""What is 0, what stays negative, and what is missing."""

import numpy as np
import pytest
from numpy.testing import assert_array_equal

from nce_contours.core.terrain.sources import open_terrain
from support.dems import write_surface
from support.shared import CALIFORNIA_DEM, shared

PACIFIC, BADWATER, KANSAS = (36.5, -122.4), (36.25, -116.82), (38.5, -98.5)
SALTON_SEA, TAHOE, MICHIGAN = (33.3, -115.8), (39.1, -120.03), (43.5, -87.0)
NEW_ORLEANS = 29.95, -90.07


def height_m(folder, place, stored, **how):
    lat, lon = place
    path = write_surface(
        folder / "a.tif", lambda *_: stored, lat - 0.1, lon - 0.1, lat + 0.1, lon + 0.1, **how
    )
    return open_terrain([path]).elevations_m(lat, lon)


@pytest.mark.parametrize(
    ("place", "stored", "expected_m"),
    [
        (PACIFIC, -2500, 0),
        (PACIFIC, -3, 0),
        (PACIFIC, np.nan, 0),
        (PACIFIC, -32768, 0),
        (PACIFIC, 0, 0),
        (NEW_ORLEANS, 0, 0),
        (BADWATER, -84, -84),
        (SALTON_SEA, -70, -70),
        (TAHOE, 1897, 1897),
        (MICHIGAN, 176, 176),
        (TAHOE, np.nan, np.nan),
        (MICHIGAN, np.nan, np.nan),
        (KANSAS, np.nan, np.nan),
        (KANSAS, 0, np.nan),
        (KANSAS, -9999, np.nan),
        (KANSAS, -32768, np.nan),
        (KANSAS, 32767, np.nan),
        (KANSAS, -3.4e38, np.nan),
        (KANSAS, -101, np.nan),
    ],
)
def test_stored_values(tmp_path, place, stored, expected_m):
    assert_array_equal(height_m(tmp_path, place, stored), expected_m)


def test_a_declared_gap_is_missing_whatever_its_value(tmp_path):
    assert np.isnan(height_m(tmp_path, KANSAS, 0, no_data=0))


def test_zeros_around_reprojected_data_are_missing(tmp_path):
    def diamond(lats, lons):
        return np.where(np.abs(lats - KANSAS[0]) + np.abs(lons - KANSAS[1]) < 0.2, 500, 0)

    terrain = open_terrain([write_surface(tmp_path / "b.tif", diamond, 38.3, -98.7, 38.7, -98.3)])
    assert_array_equal(terrain.radials(*KANSAS).mean_m[[0, 45]], [500, np.nan])


def test_one_void_post_spoils_only_the_radials_that_touch_it(tmp_path):
    def holed(lats, lons):
        return np.where(np.hypot(lats - 38.6, lons + 98.5) < 1e-6, -32768, 500)

    path = write_surface(tmp_path / "a.tif", holed, 38.3, -98.8, 38.7, -98.2, no_data=-32768)
    mean_m = open_terrain([path]).radials(*KANSAS).mean_m
    assert list(np.flatnonzero(np.isnan(mean_m))) == [0, 1, 359]
    assert (mean_m[2:359] == 500).all()


def test_real_coast_and_desert():
    terrain = open_terrain([shared(CALIFORNIA_DEM)])
    point_reyes = terrain.radials(37.996, -123.02)
    assert np.isfinite(point_reyes.mean_m).all() and point_reyes.mean_m[225] == 0
    assert -86 < terrain.radials(*BADWATER).mean_m[350] < -60
