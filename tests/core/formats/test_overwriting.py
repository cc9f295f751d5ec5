import os
from pathlib import Path

import pytest

from nce_contours.core.errors import FileError
from nce_contours.core.formats.overwriting import refuse_overwriting

FILES = """
    list.csv town.shp town.DBF town_limits.shp old_sites.shp old.json a.gpkg dem.bil dem.prj tiles.zip part.tif
    tiles/n38/a.tif tiles/study.json elsewhere.tif
"""


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for file in map(Path, FILES.split()):
        file.parent.mkdir(parents=True, exist_ok=True)
        file.write_text("data")
    Path("soft.csv").symlink_to("list.csv")
    Path("linked").symlink_to("tiles")
    Path("tiles/b.tif").symlink_to("../elsewhere.tif")
    os.link("list.csv", "hard.csv")
    source = '<SourceFilename relativeToVRT="1">{}</SourceFilename>'
    Path("outer.vrt").write_text(source.format("tiles/n38/../../inner.vrt"))
    Path("inner.vrt").write_text(source.format("outer.vrt") + source.format("part.tif"))


@pytest.mark.parametrize(
    ("output", "given"),
    [
        ("list.csv", "list.csv"),
        ("tiles/../list.csv", "{here}/list.csv"),
        ("new/../list.csv", "list.csv"),
        ("soft.csv", "list.csv"),
        ("list.csv", "soft.csv"),
        ("hard.csv", "list.csv"),
        ("town.DBF", "town.shp"),
        ("town.SHP", "town.shp"),
        ("old.shp", "old_sites.shp"),
        ("dem.shp", "dem.bil"),
        ("linked/n38/a.tif", "tiles"),
        ("elsewhere.tif", "tiles"),
        ("part.tif", "outer.vrt"),
        ("a.gpkg", "a.gpkg|layername=towns"),
        ("a.gpkg", "GPKG:a.gpkg:dem"),
        ("tiles.zip", "/vsizip/{here}/tiles.zip/a.tif"),
        ("list.csv", "file://{here}/list.csv?type=csv&xField=lon"),
    ],
)
def test_an_input_is_known_under_any_name(tmp_path, output, given):
    with pytest.raises(FileError, match="would replace the input"):
        refuse_overwriting([None, "new.json", output], [None, "census", given.format(here=tmp_path)])


@pytest.mark.parametrize(
    ("output", "given", "same_name"),
    [
        ("old.json", "list.csv", "list.csv"),
        ("town.shp", "town_limits.shp", "town_limits.shp"),
        ("town.geojson", "town.shp", "town.shp"),
        ("tiles/study.json", "tiles", "tiles/n38/a.tif"),
        ("tiles/new.tif", "tiles", "tiles/b.tif"),
        ("old.json", "outer.vrt", "inner.vrt"),
    ],
)
def test_a_file_beside_an_input_may_be_written(output, given, same_name):
    refuse_overwriting([output], [given])
    with pytest.raises(FileError):
        refuse_overwriting([same_name], [given])


def test_two_outputs_may_not_share_a_file():
    with pytest.raises(FileError, match="two outputs"):
        refuse_overwriting(["new.geojson", "tiles/../new.geojson"], [])
