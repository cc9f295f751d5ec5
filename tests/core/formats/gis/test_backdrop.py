import numpy as np
import pytest
from shapely import wkb
from shapely.geometry import Point, box

from nce_contours.core.errors import Cancelled
from nce_contours.core.formats.gis.backdrop import backdrop_around
from nce_contours.core.formats.gis.relief import FLAT, shade
from nce_contours.core.geography.geodesy import bounds_around
from nce_contours.core.http_fetcher import HttpFetcher
from nce_contours.core.progress import Progress
from nce_contours.core.terrain.sources import open_terrain
from support.loopback import Loopback
from support.synthetic import FlatTerrain, ShapedTerrain
from support.terrain_mirror import base_urls, colorado_files

BOX = (-98.2, 38.3, -97.8, 38.7)


def tables_around(lat, lon, radius_km):
    return {table.name: table for table in backdrop_around(lat, lon, radius_km).tables}


def shapes(table):
    return [wkb.loads(feature.wkb) for feature in table.features]


def hill(lats, lons):
    return 800 * np.exp(-((lats - 38.5) ** 2 + (lons + 98) ** 2) / 0.05**2)


def test_a_wide_map_names_the_cities_before_the_villages():
    towns = tables_around(37.9, -121.5, 120)["towns"].records()
    named = {town["label"] for town in towns if town["max_scale"] > 1.5e6}
    assert {"San Francisco", "Oakland", "San Jose", "Stockton", "Sacramento", "Modesto"} <= named
    assert {"Hughson", "Ione"} <= {town["label"] for town in towns} - named


def test_roads_and_county_lines_lie_where_they_should():
    tables = tables_around(37.8, -122.3, 60)
    treasure_island, mount_diablo = Point(-122.365, 37.81), Point(-121.914, 37.882)
    assert min(road.distance(treasure_island) for road in shapes(tables["roads"])) < 0.01
    assert min(road.distance(mount_diablo) for road in shapes(tables["roads"])) > 0.03
    daly_city_line = Point(-122.45, 37.708)
    assert min(line.distance(daly_city_line) for line in shapes(tables["counties"])) < 0.002


@pytest.mark.parametrize(
    "site", [(37.8, -122.3), (42.3, -83.0), (32.6, -116.9), (18.2, -66.5), (13.45, 144.8)]
)
def test_a_backdrop_is_cut_to_its_box(site):
    tables, window = tables_around(*site, 80), box(*bounds_around(*site, 80)).buffer(1e-6)
    assert {"towns", "states"} <= set(tables)
    for table in tables.values():
        assert all(window.contains(each) and each.geom_type == table.geometry for each in shapes(table))


def test_a_backdrop_has_both_sides_of_the_antimeridian():
    west, _, east, _ = np.array([each.bounds for each in shapes(tables_around(51.9, 179.6, 150)["states"])]).T
    assert west.min() < -178 and east.max() > 179


def test_a_hill_is_lit_from_the_northwest():
    shades = shade(ShapedTerrain(hill), BOX).shades
    row, column = np.array(shades.shape) // 2
    assert shades[row - 35, column - 35] > FLAT + 10 and shades[row + 35, column + 35] < FLAT - 10
    assert shades[row - 35, column - 35] > shades[row - 35, column + 35] > shades[row + 35, column + 35]


def test_missing_ground_is_left_plain_and_casts_no_cliff():
    halved = ShapedTerrain(lambda lats, lons: np.where(lons < -98, hill(lats, lons), np.nan))
    shades = shade(halved, BOX).shades.astype(int)
    middle = shades.shape[1] // 2
    assert (shades[:, middle:] == FLAT).all() and shades.max() > FLAT + 10
    assert np.abs(np.diff(shades)).max() <= 3


def test_level_or_absent_terrain_has_no_relief():
    assert shade(FlatTerrain(300.0), BOX) is None and shade(FlatTerrain(np.nan), BOX) is None


def test_shading_can_be_canceled():
    with pytest.raises(Cancelled):
        shade(ShapedTerrain(hill), BOX, Progress(is_cancelled=lambda: True))


def test_downloaded_terrain_is_shaded_as_far_as_a_study_fetched_it(tmp_path):
    """That is 16 km around the site, however wide the map."""
    site, bounds = (37.5, -104.6), (-106, 36.5, -103, 38.5)
    with Loopback(colorado_files(tmp_path)) as server:
        terrain = open_terrain((), HttpFetcher(), tmp_path / "cache", base_urls=base_urls(server))
        terrain.radials(*site)
        asked = len(server.requests)
        shades = shade(terrain, bounds).shades
        assert len(server.requests) == asked
    rows, columns = np.nonzero(shades != FLAT)
    lats, lons = 38.5 - 2 * rows / shades.shape[0], -106 + 3 * columns / shades.shape[1]
    assert lats.min() < 37.38 and lats.max() > 37.62 and lons.min() < -104.75 and lons.max() > -104.45
