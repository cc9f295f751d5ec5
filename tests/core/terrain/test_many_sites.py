"""A grid of sites gives what each of them gives alone, whichever way it is worked out."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from nce_contours.core.http_fetcher import HttpFetcher
from nce_contours.core.progress import Progress
from nce_contours.core.terrain import area_posts, tiled_terrain
from nce_contours.core.terrain.sources import open_terrain, without_downloads
from support.dems import COLORADO, read_dem, write_dem, write_surface
from support.loopback import Loopback
from support.shared import CALIFORNIA_DEM, shared
from support.terrain_mirror import base_urls, colorado_files, usgs_path


def rough(lats, lons):
    return 900 + 500 * np.sin(700 * lats) * np.cos(500 * (lons % 360))


@pytest.fixture
def compare(monkeypatch):
    """Checks a 4 × 6 grid of sites, and gives its means and how often the slow way was needed."""

    def compare(terrain, lat, lon, span_deg=0.1):
        steps = np.linspace(-span_deg, span_deg, 4), np.linspace(-span_deg, span_deg, 6)
        lats, lons = (
            axis.ravel() for axis in np.meshgrid(lat + steps[0], (lon + steps[1] + 180) % 360 - 180)
        )
        wanted = np.random.default_rng(2).random((lats.size, 360)) < 0.6
        wanted[3], wanted[4] = False, True
        shares, alone, sample = [], [], tiled_terrain.sample
        with monkeypatch.context() as patch:
            patch.setattr(tiled_terrain, "_RADIALS_IN_A_BATCH", 1000)
            patch.setattr(tiled_terrain, "sample", lambda *given: alone.append(1) or sample(*given))
            means_m = terrain.radial_means_m(lats, lons, wanted, Progress(shares.append))
        each_m = np.array([terrain.radials(*site).mean_m for site in zip(lats, lons)])
        assert_allclose(means_m, np.where(wanted, each_m, np.nan), rtol=0, atol=0.002)
        assert len(shares) > 3 and shares == sorted(shares)
        return means_m[wanted], len(alone)

    return compare


def test_inside_one_file(compare):
    means_m, alone = compare(open_terrain([COLORADO]), 37.5, -105.03)
    assert np.isfinite(means_m).all() and alone == 0


def test_a_wide_area_is_taken_in_parts(compare, monkeypatch):
    monkeypatch.setattr(area_posts, "_MAX_POSTS", 900_000)
    monkeypatch.setattr(tiled_terrain, "_FEWEST_SITES_FOR_AN_AREA", 2)
    assert compare(open_terrain([COLORADO]), 37.5, -105.03, 0.3)[1] == 0


def test_over_the_edge_of_a_file(compare):
    means_m, alone = compare(open_terrain([COLORADO]), 37.13, -105.87)
    assert 0.2 < np.isnan(means_m).mean() < 0.8 and alone > 0


def test_across_seams(compare, tmp_path):
    heights, (west, step, _, north, _, _) = read_dem(COLORADO)[:2]
    for top, left in ((0, 0), (0, 1200), (600, 0), (600, 1200)):
        place = (west + left * step, step, 0, north - top * step, 0, -step)
        write_dem(tmp_path / f"{top}_{left}.tif", heights[top : top + 600, left : left + 1200], place)
    assert compare(open_terrain([tmp_path]), 37.5, -105.0)[1] == 0


def test_across_the_antimeridian(compare, tmp_path):
    for west in (179.5, -180):
        write_surface(tmp_path / f"{west}.tif", rough, 51.7, west, 52.3, west + 0.5)
    assert compare(open_terrain([tmp_path]), 52, 180.01)[1] == 0


@pytest.mark.parametrize(("step_deg", "shift_deg"), [(1 / 2400, 0), (1 / 1200, 0.0003)])
def test_a_better_file_on_another_lattice(compare, tmp_path, step_deg, shift_deg):
    def slope(lats, lons):
        return 900 + 2000 * (lats - 37.5) + 1000 * (lons + 105)

    patch = write_surface(tmp_path / "a.tif", slope, 37.45, -105.1 + shift_deg, 37.55, -105.0, step_deg)
    assert compare(open_terrain([patch, COLORADO]), 37.5, -105.0)[0].min() < 1500


def test_projected(compare, tmp_path):
    heights = np.random.default_rng(1).uniform(0, 999, (300, 300)).astype(np.float32)
    path = write_dem(tmp_path / "a.tif", heights, (470_000, 200, 0, 4_180_000, 0, -200), "EPSG:26913")
    assert np.isfinite(compare(open_terrain([path]), 37.5, -105.0)[0]).all()


def test_depths_and_gaps_at_sea(compare, tmp_path):
    def coast(lats, lons):
        return np.where(lons < -122.05, np.nan, np.where(lons < -121.98, -500, 30)) + 0 * lats

    path = write_surface(tmp_path / "a.tif", coast, 36.2, -122.4, 36.9, -121.5)
    means_m = compare(open_terrain([path]), 36.55, -121.95)[0]
    assert (means_m.min(), means_m.max()) == (0, 30)


def test_land_below_sea_level(compare):
    means_m, alone = compare(open_terrain([shared(CALIFORNIA_DEM)]), 36.3, -116.83)
    assert means_m.min() < -60 and alone == 0


def test_downloads(compare, tmp_path):
    with Loopback(colorado_files(tmp_path)) as server:
        assert (
            compare(open_terrain((), HttpFetcher(), tmp_path / "a", base_urls=base_urls(server)), 37.5, -105)[
                1
            ]
            == 0
        )
        assert not any("copernicus" in request.path for request in server.requests)
        server.fail("error", usgs_path("n38w105"))
        terrain = open_terrain((), HttpFetcher(), tmp_path / "b", base_urls=base_urls(server))
        assert np.isfinite(compare(terrain, 37.5, -105)[0]).all()


def test_no_sites():
    assert open_terrain([COLORADO]).radial_means_m([], [], np.ones((0, 360), bool)).shape == (0, 360)


def test_a_picture_of_a_wide_area_downloads_nothing(tmp_path):
    with Loopback(colorado_files(tmp_path)) as server:
        terrain = open_terrain((), HttpFetcher(), tmp_path / "cache", base_urls=base_urls(server))
        ground_m, requests = terrain.radials(37.5, -105.5).ground_m, len(server.requests)
        heights_m = without_downloads(terrain).elevations_m([37.5, 37.5], [-105.5, -104.2])
        assert_allclose(heights_m, [ground_m, np.nan])
        assert len(server.requests) == requests


def test_two_threads_get_what_one_does():
    terrain, random = open_terrain([COLORADO]), np.random.default_rng(5)
    blocks = [
        (lat + random.uniform(0, 0.1, 40), lon + random.uniform(0, 0.1, 40), random.random((40, 360)) < 0.2)
        for lat in (37.2, 37.6)
        for lon in (-105.7, -105.2, -104.6)
    ]
    alone = [open_terrain([COLORADO]).radial_means_m(*block) for block in blocks]
    with ThreadPoolExecutor(2) as pool:
        together = list(pool.map(lambda block: terrain.radial_means_m(*block), blocks * 3))
    assert_array_equal(together, alone * 3)


def test_a_file_that_changes_between_two_searches_is_read_again(tmp_path):
    lats, lons = np.linspace(37.45, 37.55, 10), np.full(10, -105.0)
    terrain = open_terrain([write_surface(tmp_path / "a.tif", lambda *_: 100, 37.2, -105.3, 37.8, -104.7)])
    assert (terrain.radial_means_m(lats, lons, True) == 100).all()
    write_surface(tmp_path / "a.tif", lambda *_: 200, 37.2, -105.3, 37.8, -104.6)
    assert (terrain.radial_means_m(lats, lons, True) == 200).all()
