import json
import sys

import numpy as np
import pytest
from shapely import wkb
from shapely.geometry import box, mapping

from nce_contours.core.errors import FileError
from nce_contours.core.formats.readers.places_file import read_places
from support.lms_dump import zipped
from support.station_files import saved

NEAR, FAR = box(-105, 37, -104.9, 37.1), box(-104, 37, -103.8, 37.2)


def geojson(*features):
    listed = [
        {"type": "Feature", "properties": fields, "geometry": mapping(area)} for fields, area in features
    ]
    return json.dumps({"type": "FeatureCollection", "features": listed})


def test_the_parts_of_a_place_are_one_place(tmp_path):
    content = geojson(({"NAME": "Town", "part": 1}, NEAR), ({"NAME": "TOWN", "part": 2}, FAR))
    (town,) = read_places(saved(tmp_path, content, "a.geojson"))
    assert wkb.loads(town.wkb).equals(NEAR.union(FAR))
    assert town.source == "a.geojson, 2 features joined"


def test_two_places_of_one_name_stay_apart(tmp_path):
    content = geojson(({"NAME": "Town", "GEOID": "1"}, NEAR), ({"NAME": "Town", "GEOID": "2"}, FAR))
    assert len(read_places(saved(tmp_path, content, "a.geojson"))) == 2


def test_a_part_that_cannot_be_read_is_not_left_out(tmp_path):
    content = geojson(({"NAME": "Town"}, NEAR), ({"NAME": "Town"}, FAR)).replace("-103.8", "null", 1)
    with pytest.raises(FileError, match="damaged"):
        read_places(saved(tmp_path, content, "a.geojson"))


def test_a_kmz(tmp_path):
    ring = " ".join(f"{lon},{lat},0" for lon, lat in NEAR.exterior.coords)
    kml = (
        '<?xml version="1.0"?><kml xmlns="http://www.opengis.net/kml/2.2"><Document><Placemark><name>Town</name>'
        f"<Polygon><outerBoundaryIs><LinearRing><coordinates>{ring}</coordinates></LinearRing></outerBoundaryIs>"
        "</Polygon></Placemark></Document></kml>"
    )
    (town,) = read_places(saved(tmp_path, zipped({"doc.kml": kml}), "a.kmz"))
    assert (town.name, wkb.loads(town.wkb).equals(NEAR)) == ("Town", True)


def test_a_projected_geopackage_without_gdals_bindings(tmp_path, monkeypatch):
    raw = pytest.importorskip("pyogrio.raw")
    monkeypatch.setitem(sys.modules, "osgeo", None)
    # The central meridian of UTM zone 13 is 105° W, at an easting of 500 km.
    shapes = np.array([box(500_000, 4_100_000, 501_000, 4_101_000).wkb], dtype=object)
    names = [np.array(["Cañon"], dtype=object)]
    raw.write(
        str(tmp_path / "a.gpkg"),
        shapes,
        names,
        ["name"],
        driver="GPKG",
        geometry_type="Polygon",
        crs="EPSG:26913",
    )
    (town,) = read_places(tmp_path / "a.gpkg")
    assert (town.name, wkb.loads(town.wkb).bounds[0]) == ("Cañon", pytest.approx(-105))


def test_a_shapefile_that_is_cut_short_or_in_a_code_page(tmp_path):
    gdal = pytest.importorskip("osgeo.gdal")
    content = geojson(({"NAME": "Cañon"}, NEAR), ({"NAME": "Other"}, FAR))
    gdal.VectorTranslate(str(tmp_path / "a.shp"), content, layerCreationOptions=["ENCODING=CP1252"])
    (tmp_path / "a.cpg").unlink()
    assert [place.name for place in read_places(tmp_path / "a.shp")] == ["Cañon", "Other"]
    (tmp_path / "a.shp").write_bytes((tmp_path / "a.shp").read_bytes()[:-40])
    with pytest.raises(FileError, match="cut short"):
        read_places(tmp_path / "a.shp")


def test_a_file_that_only_points_to_another_is_not_followed(tmp_path):
    saved(tmp_path, geojson(({"NAME": "Town"}, NEAR)), "a.geojson")
    layer = f'<OGRVRTLayer name="a"><SrcDataSource>{tmp_path}/a.geojson</SrcDataSource></OGRVRTLayer>'
    with pytest.raises(FileError, match="not a file of boundaries"):
        read_places(saved(tmp_path, f"<OGRVRTDataSource>{layer}</OGRVRTDataSource>", "a.kml"))
