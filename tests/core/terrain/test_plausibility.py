"""A raster that is not the ground is passed over or doubted, and real terrain never is."""

import numpy as np
import pytest
from numpy.testing import assert_array_equal

from nce_contours.core.geography import land
from nce_contours.core.geography.rough_heights import rough_heights_m
from nce_contours.core.terrain.sources import open_terrain
from support.dems import COLORADO, read_dem, write_dem, write_surface
from support.shared import CALIFORNIA_DEM, shared

PLACES = {
    "foothills": (37.64, -104.85),
    "peaks": (37.5, -105.4),
    "Sierra foothills": (38.7, -120.9),
    "Oakland hills": (37.83, -122.18),
    "the valley's edge": (37.35, -120.2),
    "Sacramento": (38.58, -121.49),
}
HILLY = [place for place in PLACES if place != "Sacramento"]


@pytest.fixture(scope="module")
def clips():
    """Real heights around each place, with their transform."""
    files = {path: read_dem(path)[:2] for path in (COLORADO, shared(CALIFORNIA_DEM))}
    found = {}
    for place, (lat, lon) in PLACES.items():
        heights, (west, step, _, north, _, _) = files[COLORADO if lon > -110 else shared(CALIFORNIA_DEM)]
        top, left = round((north - lat) / step) - 200, round((lon - west) / step) - 250
        transform = (west + left * step, step, 0, north - top * step, 0, -step)
        found[place] = heights[top : top + 400, left : left + 500].astype(np.float32), transform
    return found


def derived(kind, heights):
    """What GIS programs and data agencies put beside a DEM."""
    southward, eastward = np.gradient(heights, 92, 73)
    rise = np.hypot(southward, eastward)
    return {
        "errors": 0.4 + 3 * rise,
        "slope": np.degrees(np.arctan(rise)),
        "aspect": np.degrees(np.arctan2(-eastward, southward)) % 360,
        "hillshade": np.clip(180 * (1 + 0.7 * (eastward + southward)) / np.hypot(1, rise), 1, 255),
        "mask": np.ones_like(heights),
        "decimeters": 10 * heights,
        "ruggedness": 150 * rise,
        "converted twice": 0.3048 * heights,
    }[kind].astype(np.float32)


@pytest.mark.parametrize("place", HILLY)
@pytest.mark.parametrize("kind", ["errors", "slope", "aspect", "hillshade", "mask", "decimeters"])
def test_another_quantity_is_passed_over_beside_the_ground(tmp_path, clips, place, kind):
    heights, transform = clips[place]
    write_dem(tmp_path / "a.tif", derived(kind, heights), transform)
    expected = open_terrain([write_dem(tmp_path / "b.tif", heights, transform)]).radials(*PLACES[place])
    radials = open_terrain([tmp_path]).radials(*PLACES[place])
    assert (radials.source, radials.problem) == ("b.tif", "")
    assert_array_equal(radials.mean_m, expected.mean_m)


@pytest.mark.parametrize("place", HILLY)
@pytest.mark.parametrize(
    "kind", ["errors", "slope", "aspect", "hillshade", "mask", "ruggedness", "converted twice"]
)
def test_another_quantity_alone_is_doubted(tmp_path, clips, place, kind):
    heights, transform = clips[place]
    path = write_dem(tmp_path / "a.tif", derived(kind, heights), transform)
    assert open_terrain([path]).radials(*PLACES[place]).problem.startswith("a.tif ")


def test_on_a_low_plain_the_name_tells_a_slope_map_alone(tmp_path, clips):
    heights, transform = clips["Sacramento"]
    path = write_dem(tmp_path / "dem_slope.tif", derived("slope", heights), transform)
    assert "By its name" in open_terrain([path]).radials(*PLACES["Sacramento"]).problem


def test_the_rough_heights_lie_where_the_ground_does():
    """Taken at their stated places, they would be 100 m off on average in these mountains."""
    heights, (west, step, _, north, _, _), _ = read_dem(COLORADO)
    means_m = heights[:1200, :2400].reshape(12, 100, 24, 100).mean(axis=(1, 3))
    rows, columns = np.indices(means_m.shape) * 100 + 50
    assert np.abs(rough_heights_m(north - rows * step, west + columns * step) - means_m).mean() < 40


def test_on_a_low_plain_the_name_tells_an_error_map(tmp_path, clips):
    heights, transform = clips["Sacramento"]
    write_dem(tmp_path / "AUXFILES" / "tile_HEM.tif", derived("errors", heights), transform)
    write_dem(tmp_path / "DEM" / "tile_DEM.tif", heights, transform)
    assert open_terrain([tmp_path]).radials(*PLACES["Sacramento"]).source == "tile_DEM.tif"


@pytest.mark.parametrize("place", HILLY)
def test_feet_are_asked_about_until_the_file_states_them(tmp_path, clips, place):
    heights, transform = clips[place]
    unstated = write_dem(tmp_path / "a.tif", heights / 0.3048, transform)
    stated = write_dem(tmp_path / "b.tif", heights / 0.3048, transform, unit="ft")
    for _ in range(2):
        assert "in feet?" in open_terrain([unstated], cache_dir=tmp_path).radials(*PLACES[place]).problem
    assert open_terrain([stated]).radials(*PLACES[place]).problem == ""


def test_feet_in_low_country_are_told_by_the_files_higher_ground(tmp_path):
    heights, (west, step, _, north, _, _), _ = read_dem(shared(CALIFORNIA_DEM))
    lat, lon = 38.05, -121.5
    top, left = round((north - lat) / step) - 500, round((lon - west) / step) - 500
    delta = heights[top : top + 1000, left : left + 1000].astype(np.float32)
    transform = (west + left * step, step, 0, north - top * step, 0, -step)
    meters, feet = (
        open_terrain([write_dem(tmp_path / name, values, transform)]).radials(lat, lon)
        for name, values in (("a.tif", delta), ("b.tif", delta / 0.3048))
    )
    assert meters.problem == "" and meters.mean_m.mean() < 3
    assert "highest ground" in feet.problem and "in feet?" in feet.problem


@pytest.mark.parametrize(("unit", "is_asked"), [("", True), ("ft", False), ("m", False)])
def test_a_state_plane_file_of_low_country_must_state_its_unit(tmp_path, unit, is_asked):
    """Florida East, in feet, around Miami."""
    transform = (800_000, 1000, 0, 620_000, 0, -1000)
    path = write_dem(
        tmp_path / "a.tif", np.full((200, 200), 9, np.float32), transform, "EPSG:2236", unit=unit
    )
    assert ("coordinates in feet" in open_terrain([path]).radials(25.77, -80.3).problem) == is_asked


@pytest.mark.parametrize("place", HILLY)
@pytest.mark.parametrize("lost", [np.s_[:190, 260:], np.s_[:, 320:323]], ids=["a quarter", "a seam"])
@pytest.mark.parametrize("fill", [0, -1, -99, -999, -9999, -3.4e38, 32767, 65535])
def test_undeclared_fill_is_missing(tmp_path, clips, place, lost, fill):
    heights, transform = clips[place]
    merged = heights.copy()
    merged[lost] = fill
    whole_m, merged_m = (
        open_terrain([write_dem(tmp_path / name, values, transform)]).radials(*PLACES[place]).mean_m
        for name, values in (("a.tif", heights), ("b.tif", merged))
    )
    known = np.isfinite(merged_m)
    assert not known[45] and known[180]
    assert_array_equal(merged_m[known], whole_m[known])


@pytest.mark.parametrize(
    ("name", "box"),
    [
        ("geo/test_only/dem30s_contiguous_us.tif", (25, -125, 49, -67)),
        (CALIFORNIA_DEM, (36.2, -123, 39.8, -114.3)),
        ("geo/test_only/N44W072.hgt.zip", (44.2, -71.7, 44.8, -71.3)),
    ],
)
def test_real_terrain_is_whole_and_never_doubted(name, box):
    terrain = open_terrain([shared(name)])
    south, west, north, east = box
    sites = np.random.default_rng(3).uniform((south, west), (north, east), (150, 2))
    for lat, lon in sites[land.kind_at(*sites.T) == land.US]:
        radials = terrain.radials(lat, lon)
        assert radials.problem == "" and np.isfinite(radials.mean_m).all()


@pytest.mark.parametrize(
    "site",
    [(36.25, -116.82), (36.28, -121.85), (37.98, -121.57), (37.83, -122.48), (41.39, -73.96), (46.2, -123.8)],
    ids=["Death Valley", "Big Sur", "the Delta", "the Golden Gate", "the Hudson", "the Columbia"],
)
def test_real_ground_at_sea_level_is_not_fill(site):
    terrain = open_terrain([shared(CALIFORNIA_DEM), shared("geo/test_only/dem30s_contiguous_us.tif")])
    radials = terrain.radials(*site)
    assert radials.problem == "" and np.isfinite(radials.mean_m).all() and "," not in radials.source


@pytest.mark.parametrize(
    ("height_m", "rise_m_per_deg"), [(50, 0), (500, 0), (1640, 0), (100, 300), (160, 100), (900, -2000)]
)
def test_a_made_up_plane_is_taken_as_meant(tmp_path, height_m, rise_m_per_deg):
    def plane(lats, _):
        return np.round(height_m + rise_m_per_deg * (lats - 38.5))

    path = write_surface(tmp_path / "a.tif", plane, 38.3, -98.8, 38.7, -98.2)
    assert open_terrain([path]).radials(38.5, -98.5).problem == ""
