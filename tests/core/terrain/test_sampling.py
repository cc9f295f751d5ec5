"""Samples and radial averages against exact geodesics, scipy's interpolation and published heights."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from nce_contours.core.errors import Cancelled
from nce_contours.core.progress import Progress
from nce_contours.core.terrain import grid
from nce_contours.core.terrain.block_cache import BLOCK, BlockCache
from nce_contours.core.terrain.radial_points import radial_offsets_deg
from nce_contours.core.terrain.sources import open_terrain
from support.dems import COLORADO, GEOD, exact_points, plain_means_m, plain_samples_m, read_dem
from support.shared import CALIFORNIA_DEM, shared


@pytest.fixture(scope="module")
def colorado():
    return read_dem(COLORADO)[:2]


def sites(count, seed=1):
    random = np.random.default_rng(seed)
    return list(zip(random.uniform(37.16, 37.84, count), random.uniform(-105.8, -104.2, count)))


@pytest.mark.parametrize("lat", [-14.3, 0.0, 18.2, 37.06, 49.0, 64.8, 71.3])
def test_points_lie_within_a_centimeter_of_the_geodesics(lat):
    north, east = radial_offsets_deg(lat)
    lats, lons = exact_points(lat, -100.0)
    assert GEOD.inv(lons, lats, east - 100, north + lat)[2].max() < 0.01


def test_radials_match_the_plain_method(colorado):
    terrain = open_terrain([COLORADO])
    for lat, lon in sites(12):
        radials = terrain.radials(lat, lon)
        assert_allclose(radials.mean_m, plain_means_m(*colorado, lat, lon), rtol=0, atol=0.002)
        ground_m = plain_samples_m(*colorado, np.array([lat]), np.array([lon]))[0]
        assert radials.ground_m == pytest.approx(ground_m, abs=0.002)
        assert (radials.source, radials.resolution_arcsec, radials.problem) == (COLORADO.name, 3.0, "")


@pytest.mark.parametrize(
    ("name", "lat", "lon", "highest_post_m"),
    [(CALIFORNIA_DEM, 36.5786, -118.2920, 4404), ("geo/test_only/N44W072.hgt.zip", 44.2705, -71.3033, 1908)],
)
def test_summits_are_where_they_stand(name, lat, lon, highest_post_m):
    steps = np.arange(-2, 3)
    lats, lons = np.meshgrid((round(lat * 1200) + steps) / 1200, (round(lon * 1200) + steps) / 1200)
    assert open_terrain([shared(name)]).elevations_m(lats, lons).max() == pytest.approx(
        highest_post_m, abs=0.01
    )


def test_a_radial_that_leaves_the_file_is_missing_and_the_rest_stand(colorado):
    mean_m = open_terrain([COLORADO]).radials(37.1, -105.0).mean_m
    assert np.isnan(mean_m[180]) and np.isfinite(mean_m[0])
    inside = np.isfinite(plain_means_m(*colorado, 37.1, -105.0))
    assert inside.sum() <= np.isfinite(mean_m).sum() <= inside.sum() + 2


@pytest.mark.parametrize(("lat", "lon"), [(40.0, -100.0), (25.77, -80.13)])
def test_a_site_far_from_the_file_has_nothing_even_beside_the_sea(lat, lon):
    terrain = open_terrain([COLORADO])
    radials = terrain.radials(lat, lon)
    assert np.isnan(radials.mean_m).all() and np.isnan(radials.ground_m)
    assert radials.source == radials.problem == ""


def test_elevations_keep_their_shape_and_pass_over_impossible_points():
    terrain = open_terrain([COLORADO])
    heights_m = terrain.elevations_m([[37.5, np.nan], [95.0, 37.5]], [[-105.0, -105.0], [-105.0, 255.0]])
    assert_array_equal(np.isnan(heights_m), [[False, True], [True, False]])
    assert heights_m[0, 0] == heights_m[1, 1]
    assert terrain.elevations_m([], []).shape == (0,)
    assert terrain.elevations_m(37.5, -105.0) == heights_m[0, 0]


def test_cancel():
    terrain, stop = open_terrain([COLORADO]), Progress(is_cancelled=lambda: True)
    with pytest.raises(Cancelled):
        terrain.radials(37.5, -105.0, stop)
    with pytest.raises(Cancelled):
        terrain.radial_means_m([37.5], [-105.0], np.ones((1, 360), bool), stop)


def test_threads_agree_while_a_tiny_cache_drops_their_blocks(colorado, monkeypatch):
    tiny = BlockCache(8 * 4 * BLOCK * BLOCK)
    monkeypatch.setattr(grid, "_memory", lambda: tiny)
    terrain, places = open_terrain([COLORADO]), sites(16, seed=3)
    with ThreadPoolExecutor(4) as pool:
        answers = list(pool.map(lambda site: terrain.radials(*site).mean_m, places))
    for site, mean_m in zip(places, answers):
        assert_allclose(mean_m, plain_means_m(*colorado, *site), rtol=0, atol=0.002)


def test_the_block_cache_drops_the_block_used_longest_ago():
    cache, loads = BlockCache(4 * 4 * BLOCK * BLOCK), []

    def load(blocks):
        loads.extend(row for row, _ in blocks)
        return [np.full((BLOCK, BLOCK), row, np.float32) for row, _ in blocks]

    for row in (0, 1, 2, 3, 0, 4, 0, 1):
        assert cache.gather("file", np.array([row * BLOCK]), np.array([0]), (0,), load) == row
    assert loads == [0, 1, 2, 3, 4, 1]
