"""Terrain that fetches itself, from a server on loopback."""

import time

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from nce_contours.core.errors import Cancelled, InputError
from nce_contours.core.http_fetcher import HttpFetcher
from nce_contours.core.progress import Progress
from nce_contours.core.terrain import grid
from nce_contours.core.terrain.remote import services
from nce_contours.core.terrain.sources import open_terrain
from support.dems import COLORADO, plain_means_m, read_dem
from support.loopback import FAILURES, Loopback, RefusingPort
from support.terrain_mirror import (
    TREES_M,
    base_urls,
    colorado_files,
    copernicus_path,
    copernicus_tile,
    usgs_path,
    usgs_tile,
)

WEST, SEAM, COAST = (37.5, -105.5), (37.5, -105.0), (36.6, -121.95)
WEST_TILE = usgs_path("n38w106")


@pytest.fixture(scope="module")
def colorado():
    return read_dem(COLORADO)[:2]


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    return colorado_files(tmp_path_factory.mktemp("tiles"))


@pytest.fixture
def server(files):
    with Loopback(files) as running:
        yield running


@pytest.fixture
def start(server, tmp_path):
    """Opens terrain as a newly started program would: with the disk cache, and nothing in memory."""

    def start(online=True, timeout_s=20, **options):
        grid._memory.cache_clear()
        fetcher = HttpFetcher(timeout_s) if online else None
        return open_terrain((), fetcher, tmp_path / "cache", base_urls=base_urls(server), **options)

    return start


@pytest.fixture
def check(colorado):
    def check(terrain, site, source="USGS 3DEP", above_m=0):
        radials = terrain.radials(*site)
        assert (radials.source, radials.resolution_arcsec, radials.problem) == (source, 3, "")
        assert_allclose(radials.mean_m, plain_means_m(*colorado, *site) + above_m, rtol=0, atol=0.002)

    return check


def test_only_the_needed_windows_are_fetched(server, start, check):
    check(start(), (37.6, -105.55))
    assert {request.path for request in server.requests} == {WEST_TILE}
    assert all(request.range for request in server.requests) and len(server.requests) <= 4
    assert server.sent_bytes < 0.4 * len(server.files[WEST_TILE])


@pytest.mark.parametrize(
    "options",
    [
        {"tiled": "YES", "blockxsize": 512, "blockysize": 512, "compress": "LZW", "predictor": 3},
        {"tiled": "YES", "blockxsize": 80, "blockysize": 48, "compress": "DEFLATE", "bigtiff": "YES"},
        {"tiled": "YES", "compress": "LZW", "predictor": 2, "endianness": "BIG"},
        {"blockysize": 100, "compress": "NONE"},
    ],
)
def test_other_layouts_of_a_tile(server, start, check, colorado, tmp_path, options):
    server.files[WEST_TILE] = usgs_tile(tmp_path, colorado[0][:, :1201], 38, -106, **options)
    check(start(), (37.15, -105.2))


def test_seams_of_each_service(server, start, check, tmp_path):
    check(start(), SEAM)
    del server.files[WEST_TILE], server.files[usgs_path("n38w105")]
    terrain = open_terrain((), HttpFetcher(), tmp_path / "other", base_urls=base_urls(server))
    check(terrain, (37.5, -105.0004), "Copernicus GLO-30", TREES_M)


def test_copernicus_fills_a_gap_in_3dep(server, start, colorado, tmp_path):
    heights = colorado[0][:, :1201].astype(np.float32)
    heights[610:] = -999999
    server.files[WEST_TILE] = usgs_tile(tmp_path, heights, 38, -106)
    radials = start().radials(*WEST)
    assert (radials.source, radials.problem) == ("USGS 3DEP, Copernicus GLO-30", "")
    assert_allclose((radials.mean_m - plain_means_m(*colorado, *WEST))[[0, 180]], [0, TREES_M], atol=0.002)


def test_the_cache_answers_offline_and_spares_the_server(server, start, check):
    check(start(), WEST)
    server.requests.clear()
    check(start(online=False), (37.501, -105.501))
    check(start(), (37.502, -105.502))
    assert not server.requests
    beyond = start(online=False).radials(37.5, -104.5)
    assert np.isnan(beyond.mean_m).all() and "not in the download cache" in beyond.problem


def test_a_tile_that_does_not_exist_is_sea_only_at_sea(server, start, tmp_path):
    server.files[copernicus_path("N36_00_W122_00")] = copernicus_tile(
        tmp_path, np.full((1200, 1200), 40), 37, -122
    )
    terrain = start()
    radials = terrain.radials(36.6, -121.98)
    assert (radials.mean_m[270], radials.mean_m[90], radials.problem) == (0, 40, "")
    assert np.isnan(terrain.elevations_m(38.5, -98.5))
    server.requests.clear()
    for online in (True, False):
        assert start(online).radials(36.601, -121.98).mean_m[270] == 0
    assert not server.requests


@pytest.mark.parametrize("kind", sorted(set(FAILURES) - {"missing", "wrong_range", "no_if_range"}))
def test_a_failure_is_never_taken_for_sea(server, start, tmp_path, kind):
    server.files[usgs_path("n37w122")] = usgs_tile(tmp_path, np.full((1201, 1201), 40), 37, -122)
    server.files[copernicus_path("N36_00_W123_00")] = copernicus_tile(
        tmp_path, np.zeros((1200, 1200)), 37, -123
    )
    start().radials(36.6, -121.81)
    start().elevations_m(36.6, -121.99)
    if kind == "no_ranges":
        server.files[copernicus_path("N36_00_W123_00")] += bytes(100_000)
    server.fail(kind)
    terrain = start(timeout_s=0.2)
    radials = terrain.radials(*COAST)
    assert np.isnan(radials.mean_m[270]) and radials.mean_m[90] == 40
    assert "could not be downloaded" in radials.problem and "127.0.0.1" in radials.problem
    assert np.isnan(terrain.elevations_m(36.6, -122.3))
    assert np.isnan(terrain.radial_means_m([COAST[0]], [COAST[1]], np.ones((1, 360), bool))[0, 270])


@pytest.mark.parametrize("kind", sorted(set(FAILURES) - {"no_if_range"}))
@pytest.mark.slow
def test_a_failure_after_the_header_leaves_nothing_wrong_behind(server, start, check, kind):
    server.fail(kind, after=1)
    radials = start(timeout_s=0.2).radials(*WEST)
    assert np.isnan(radials.mean_m).all() and radials.problem
    server.recover()
    check(start(), WEST)


def test_copernicus_stands_in_for_a_failing_3dep_and_says_so(server, start, check, monkeypatch):
    monkeypatch.setattr(services, "_SHORTEST_PAUSE_S", 0.0)
    server.fail("unavailable", "/3dep")
    terrain = start()
    radials = terrain.radials(*WEST)
    assert (
        radials.source == "Copernicus GLO-30" and "USGS 3DEP" in radials.problem and "503" in radials.problem
    )
    server.recover()
    later_s = time.monotonic() + 60
    monkeypatch.setattr(services.time, "monotonic", lambda: later_s)
    check(terrain, WEST)


def test_one_slip_is_tried_again(server, start, check):
    server.fail("cut", after=1, times=1)
    check(start(), WEST)


def test_with_no_network_a_whole_market_costs_a_try_at_each_service(server, start):
    server.fail("hang_up")
    terrain = start()
    assert all(
        terrain.radials(lat, lon).problem for lat in (36.5, 37.5, 38.5) for lon in (-106.5, -105, -103.5)
    )
    assert len(server.requests) == 4


def test_a_file_replaced_on_the_server_is_not_read_by_its_old_layout(
    server, start, check, colorado, tmp_path
):
    check(start(), (37.8, -105.8))
    options = {"tiled": "YES", "blockxsize": 128, "blockysize": 128, "compress": "DEFLATE"}
    server.files[WEST_TILE] = usgs_tile(tmp_path, colorado[0][:, :1201] + 1, 38, -106, **options)
    check(start(), (37.2, -105.2), above_m=1)


def test_a_tile_of_another_place_is_refused(server, start):
    server.files[WEST_TILE] = server.files[usgs_path("n38w105")]
    assert "another place" in start().radials(*WEST).problem


def test_a_damaged_cache_is_fetched_again(start, check, tmp_path):
    check(start(), WEST)
    for endings in ((".tif", ".radials"), (".layout", ".radials")):
        for file in (tmp_path / "cache" / "terrain-v1").iterdir():
            if file.suffix in endings:
                file.write_bytes(file.read_bytes()[:-40])
        check(start(), WEST)


def test_the_cache_keeps_under_its_limit(start, check, tmp_path):
    terrain = start(cache_limit_bytes=400_000)
    for lon in (-105.8, -105.3, -104.7):
        check(terrain, (37.5, lon))
    assert 0 < sum(file.stat().st_size for file in (tmp_path / "cache").rglob("*.*")) <= 400_000


def test_a_cache_that_cannot_be_written_is_named(start, tmp_path):
    (tmp_path / "cache").touch()
    assert f"{tmp_path}/cache" in start().radials(*WEST).problem


def test_cancel(server, start, check):
    terrain = start()
    with pytest.raises(Cancelled):
        terrain.radials(*WEST, Progress(is_cancelled=lambda: len(server.requests) > 1))
    check(terrain, WEST)


def test_tile_names_in_every_hemisphere(server, start):
    terrain = start()
    for site in ((-14.3, -170.7), (13.45, 144.75), (52.5, 179.9999)):
        terrain.elevations_m(*site)
    usgs = map(usgs_path, ("s14w171", "n14e144", "n53e179", "n53w180"))
    copernicus = map(
        copernicus_path, ("S15_00_W171_00", "N13_00_E144_00", "N52_00_E179_00", "N52_00_W180_00")
    )
    assert {request.path for request in server.requests} == {*usgs, *copernicus}


def test_mirrors_by_environment_and_by_argument(server, check, tmp_path, monkeypatch):
    with RefusingPort() as nobody:
        monkeypatch.setenv("NCE_3DEP_URL", server.url + "/3dep/")
        monkeypatch.setenv("NCE_COPERNICUS_URL", nobody.url)
        check(open_terrain((), HttpFetcher(), tmp_path / "a"), WEST)
        radials = open_terrain((), HttpFetcher(), tmp_path / "b", base_urls={"3dep": nobody.url}).radials(
            *WEST
        )
    assert_array_equal(radials.mean_m, np.nan)
    assert "could not be reached" in radials.problem
    with pytest.raises(InputError, match="srtm"):
        open_terrain(cache_dir=tmp_path, base_urls={"srtm": server.url})


def test_local_files_never_download(server, tmp_path):
    open_terrain([COLORADO], HttpFetcher(), tmp_path, base_urls=base_urls(server)).radials(40, -100)
    assert not server.requests
