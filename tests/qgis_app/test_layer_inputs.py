import pytest
from qgis.core import QgsCoordinateReferenceSystem, QgsVectorLayer
from shapely import wkb

from nce_contours.core.data.demo import DEMO_STATIONS
from nce_contours.core.errors import Cancelled, FileError
from nce_contours.core.formats.stations import read_stations
from nce_contours.core.geography.geodesy import bearing_and_distance
from nce_contours.core.progress import Progress
from nce_contours.ui.support.layer_inputs import (
    communities_from_layer,
    population_from_layer,
    stations_from_layer,
)
from support.vector_layers import make_layer

pytestmark = pytest.mark.usefixtures("qgis_application")
STATION = "call:string channel:double erp_kw:double haat_m:integer"
SITE = "POINT(-120.85 37.06)"
SQUARE = "POLYGON((-121 37, -120.9 37, -120.9 37.1, -121 37.1, -121 37))"


@pytest.mark.parametrize("crs", ["EPSG:4269", "EPSG:4326", "EPSG:3857", "EPSG:26910", "EPSG:2227"])
def test_a_station_is_at_its_point_in_any_crs(crs):
    layer = make_layer("Point", STATION, [(SITE, "KAAA", 202.0, 0.00001, 100)], crs)
    (station,) = stations_from_layer(layer, "mine").stations
    assert (station.call, station.channel, station.erp_kw, station.haat_m) == ("KAAA", 202, 0.00001, 100)
    assert bearing_and_distance(station.lat, station.lon, 37.06, -120.85)[1] < 0.002


@pytest.mark.parametrize("crs", ["EPSG:4267", "EPSG:26710"])
def test_nad27_layers_are_shifted_by_the_grids(crs):
    seattle = pytest.approx((-122.3512383, 47.6198204), abs=1e-6)  # by PROJ's hgridshift on NOAA's grid
    points = make_layer("Point", STATION, [("POINT(-122.35 47.62)", "KAAA", 202, 6, 100)], crs, "EPSG:4267")
    (station,) = stations_from_layer(points, "old").stations
    assert (station.lon, station.lat) == seattle
    corner = "POLYGON((-122.35 47.62, -122.3 47.62, -122.3 47.7, -122.35 47.62))"
    areas = make_layer("Polygon", "name:string", [(corner, "Corner")], crs, "EPSG:4267")
    ring = wkb.loads(communities_from_layer(areas, "name", "old")[0].wkb).exterior
    assert ring.coords[0] == ring.coords[-1] == seattle


def test_the_point_wins_over_the_columns_it_was_made_from():
    row = (SITE, "KAAA", 202, 6, 100, 10.0, 20.0, "NAD27", "NAD27")
    layer = make_layer("Point", f"{STATION} Lat_N:double LONGITUDE:double Datum:string Ref:string", [row])
    (station,) = stations_from_layer(layer, "moved").stations
    assert (station.lat, station.lon) == (37.06, -120.85)


def test_a_table_without_geometry_reads_as_its_file_does():
    layer = QgsVectorLayer(str(DEMO_STATIONS), "demo", "ogr")
    assert stations_from_layer(layer, "demo").stations == read_stations([DEMO_STATIONS]).stations


def test_a_feature_without_one_point_is_a_bad_row():
    shapes = ["MULTIPOINT((-120 37))", None, "MULTIPOINT((-120 37),(-121 37))"]
    layer = make_layer("MultiPoint", STATION, [(shape, "KAAA", 202, 6, 100) for shape in shapes])
    stations = stations_from_layer(layer, "mine")
    assert len(stations) == 1
    assert [(row.line, row.channel) for row in stations.bad_rows] == [(2, 202), (3, 202)]


def test_the_parts_of_a_place_are_joined():
    other = "POLYGON((-120 37, -119.9 37, -119.9 37.1, -120 37.1, -120 37))"
    layer = make_layer("Polygon", "name:string part:integer", [(SQUARE, "Town", 1), (other, "Town", 2)])
    (town,) = communities_from_layer(layer, "name", "towns")
    assert wkb.loads(town.wkb).area == pytest.approx(0.02)


def test_population_is_counted_at_centroids():
    layer = make_layer("Polygon", "Pop:string", [(SQUARE, "1,250"), (SQUARE, None)], "EPSG:26910")
    population = population_from_layer(layer, "pop", "blocks")
    assert population.people.tolist() == [1250]
    assert (population.lats[0], population.lons[0]) == pytest.approx((37.05, -120.95), abs=1e-4)


@pytest.mark.parametrize("count", ["many", "-5"])
def test_a_count_that_is_no_number_of_people_is_refused(count):
    with pytest.raises(FileError, match=f"blocks, feature 1: .*'{count}'"):
        population_from_layer(make_layer("Point", "pop:string", [(SITE, count)]), "pop", "blocks")


def test_a_crossed_boundary_keeps_both_its_halves():
    bow_tie = "POLYGONZ((-121 37 5, -120 38 5, -120 37 5, -121 38 5, -121 37 5))"
    (town,) = communities_from_layer(
        make_layer("PolygonZ", "name:string", [(bow_tie, "Bow")]), "name", "places"
    )
    shape = wkb.loads(town.wkb)
    assert (town.name, town.source, shape.is_valid, shape.has_z) == ("Bow", "places", True, False)
    assert shape.area == pytest.approx(0.5)


def test_the_wrong_layer_or_field_is_named():
    points = make_layer("Point", "pop:integer", [(SITE, 5)])
    with pytest.raises(FileError, match="towns is not a polygon layer"):
        communities_from_layer(points, "pop", "towns")
    with pytest.raises(FileError, match=r"no field 'people'.*pop"):
        population_from_layer(points, "people", "towns")
    points.setCrs(QgsCoordinateReferenceSystem())
    with pytest.raises(FileError, match="towns has no coordinate system"):
        population_from_layer(points, "pop", "towns")


def test_reading_can_be_canceled():
    with pytest.raises(Cancelled):
        population_from_layer(
            make_layer("Point", "n:integer", [(SITE, 5)]), "n", "x", Progress(None, lambda: True)
        )
