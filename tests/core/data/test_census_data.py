import gzip
import json
import struct

import numpy as np
import pytest
from pyproj import CRS
from shapely import wkb
from shapely.geometry import MultiPolygon, Point, box, mapping

from nce_contours.core.data.census_data import (
    cached_places,
    cached_population,
    fetch_places,
    fetch_population,
)
from nce_contours.core.errors import DownloadError, FileError
from nce_contours.core.formats.readers.places_file import read_places
from nce_contours.core.formats.readers.population_file import read_population
from nce_contours.core.geography.nadcon import nad27_to_nad83
from nce_contours.core.http_fetcher import HttpFetcher
from support.lms_dump import zipped
from support.loopback import Loopback
from support.shared import shared
from support.station_files import saved, workbook

POPULATION, PLACES = (
    "/geo/docs/reference/cenpop2020/blkgrp/CenPop2020_Mean_BG.txt",
    "/geo/tiger/TIGER2024/PLACE/tl_2024_08_place.zip",
)
POINTS = "\ufeffSTATEFP,POPULATION,LATITUDE,LONGITUDE\n08,1200,+37.25,-104.5\n08,0,+37.5,-104.25\n"
TOWN = MultiPolygon(
    [box(-105, 37, -104, 38).difference(box(-104.6, 37.4, -104.4, 37.6)), box(-103, 37, -102.5, 38)]
)
FEATURE = {"type": "Feature", "properties": {"NAME": "Cañon"}, "geometry": mapping(TOWN)}


def tiger_zip():
    """TOWN as a shapefile, its hole listed after the other shell."""
    rings = [(-105, 37, -104, 38, False), (-103, 37, -102.5, 38, False), (-104.6, 37.4, -104.4, 37.6, True)]
    points = np.array([box(*ring).exterior.coords for ring in rings], "<f8").tobytes()
    record = struct.pack("<i4d5i", 5, *TOWN.bounds, 3, 15, 0, 5, 10) + points
    shp = struct.pack(">i20xi", 9994, 54 + len(record) // 2) + struct.pack(
        "<2i8d", 1000, 5, *TOWN.bounds, 0, 0, 0, 0
    )
    dbf = (
        struct.pack("<4xIHH20x11sc4xB15x", 1, 65, 11, b"NAME", b"C", 10) + b"\r " + "Cañon".encode().ljust(10)
    )
    shp += struct.pack(">2i", 1, len(record) // 2) + record
    return zipped({"a.shp": shp, "a.dbf": dbf, "a.prj": CRS(4269).to_wkt("WKT1_ESRI"), "a.cpg": "UTF-8"})


@pytest.fixture
def server():
    with Loopback({POPULATION: POINTS.encode(), PLACES: tiger_zip()}) as loopback:
        yield loopback


@pytest.mark.slow
def test_the_real_block_groups_give_the_published_total(server, tmp_path):
    server.files[POPULATION] = gzip.decompress(shared("geo/test_only/cenpop2020_mean_bg.csv.gz").read_bytes())
    population = fetch_population(HttpFetcher(), tmp_path, base_url=server.url)
    assert len(population.people) == 242_335
    assert population.people[population.lats > 18.6].sum() == 331_449_281


def test_each_is_fetched_once(server, tmp_path):
    assert (cached_population(tmp_path), cached_places("CO", tmp_path)) == (None, None)
    for _ in range(2):
        population = fetch_population(HttpFetcher(), tmp_path, base_url=server.url)
        (town,) = fetch_places("co", HttpFetcher(), tmp_path, base_url=server.url)
    assert len(server.requests) == 2
    assert (population.name, cached_population(tmp_path).people.tolist()) == (
        "2020 Census block groups",
        [1200, 0],
    )
    assert (town.name, cached_places("CO", tmp_path)) == ("Cañon", [town])
    assert wkb.loads(town.wkb).equals(TOWN)


def test_a_damaged_cache_is_fetched_again(server, tmp_path):
    fetch_places("CO", HttpFetcher(), tmp_path, base_url=server.url)
    next(tmp_path.rglob("*.zip")).write_bytes(tiger_zip()[:99])
    assert len(fetch_places("CO", HttpFetcher(), tmp_path, base_url=server.url)) == 1


@pytest.mark.parametrize("failure", ["forbidden", "maintenance", "empty", "cut", "garbage"])
def test_a_failed_download_is_not_cached(server, tmp_path, failure):
    server.fail(failure)
    with pytest.raises(DownloadError, match="in a browser"):
        fetch_population(HttpFetcher(), tmp_path, base_url=server.url)
    with pytest.raises(DownloadError, match="in a browser"):
        fetch_places("CO", HttpFetcher(), tmp_path, base_url=server.url)
    assert list((tmp_path / "census").iterdir()) == []


@pytest.mark.parametrize(
    "content",
    [
        POINTS.encode("utf-16"),
        "People\n\nLat;Lon;Pop\n37,25;-104,5;1.200\n;;\n37,5;-104,25;0\n",
        'POP20,INTPTLAT20,INTPTLON20\n"1,200",+37.25,-104.5\n0.0,37 30 N,104 15 W\n',
        workbook(Sheet=[["lat", "lon", "people"], [37.25, -104.5, 1200], [37.5, -104.25, 0]]),
    ],
    ids=range(4),
)
def test_population_however_it_was_saved(tmp_path, content):
    population = read_population(saved(tmp_path, content))
    assert np.array([population.lats, population.lons, population.people]).T.tolist() == [
        [37.25, -104.5, 1200],
        [37.5, -104.25, 0],
    ]


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("1200", "-5", "line 2"),
        ("1200", "", "line 2"),
        ("+37.5", "nan", "line 3"),
        ("POPULATION", "N", "population"),
    ],
)
def test_bad_population(tmp_path, old, new, words):
    with pytest.raises(FileError, match=words):
        read_population(saved(tmp_path, POINTS.replace(old, new)))


@pytest.mark.slow
def test_the_real_places():
    places = read_places(shared("geo/test_only/places2019_ca_nv_nh_vt.geojson.gz"))
    assert len(places) == 1853
    assert wkb.loads(next(place.wkb for place in places if place.name == "Los Banos")).contains(
        Point(-120.85, 37.06)
    )


@pytest.mark.parametrize(
    ("name", "crs"),
    [("a.shp", "EPSG:4269"), ("a.shp", "EPSG:26913"), ("a.gpkg", "EPSG:3857"), ("a.geojson", "EPSG:26913")],
)
def test_files_written_by_gdal(tmp_path, name, crs):
    gdal = pytest.importorskip("osgeo.gdal")
    gdal.VectorTranslate(str(tmp_path / name), json.dumps(FEATURE), srcSRS="EPSG:4269", dstSRS=crs)
    (town,) = read_places(tmp_path / name)
    assert town.name == "Cañon"
    assert wkb.loads(town.wkb).symmetric_difference(TOWN).area < 1e-4


def test_nad27_boundaries_are_shifted(tmp_path):
    content = {
        "type": "FeatureCollection",
        "crs": {"type": "name", "properties": {"name": "EPSG:4267"}},
        "features": [FEATURE],
    }
    (town,) = read_places(saved(tmp_path, json.dumps(content), "a.geojson"))
    assert wkb.loads(town.wkb).bounds[0] == pytest.approx(nad27_to_nad83(37, -105)[1], abs=3e-5)


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (json.dumps(FEATURE)[:-9], "cut short"),
        ('{"a": 1}', "not a file of boundaries"),
        (json.dumps(mapping(Point(-104, 37))), "no polygons"),
        (json.dumps(mapping(box(5e5, 4e6, 6e5, 5e6))), "not in degrees"),
        ("<kml/>", "no polygons|not a file of boundaries"),
    ],
    ids=range(5),
)
def test_bad_places(tmp_path, content, words):
    with pytest.raises(FileError, match=words):
        read_places(saved(tmp_path, content, "a.geojson"))
