import json
import os
import sqlite3
from contextlib import closing
from dataclasses import replace
from xml.etree import ElementTree

import pytest
from shapely import wkb
from shapely.geometry import shape

from nce_contours.core.errors import FileError
from nce_contours.core.formats.gis import geopackage as gis_geopackage
from nce_contours.core.formats.gis import shapefiles as gis_shapefile
from nce_contours.core.formats.gis.feature_model import FIELDS, POINT, Feature, FeatureTable
from nce_contours.core.formats.gis.features import LAYER_NAMES, study_features
from nce_contours.core.formats.gis.gis_geometry import point_wkb
from nce_contours.core.formats.gis.layer_writer import GEOPACKAGE, SHAPEFILE, write_layer
from nce_contours.core.formats.gis_export import export_study
from nce_contours.core.study.findings import Finding, Verdict
from support.mapped import HOSTILE, aleutian, crowded, moved, read_layer, with_showings
from support.synthetic import proposal, study

KML = "{http://www.opengis.net/kml/2.2}"


def users_layer(name):
    return FeatureTable(name, POINT, (FIELDS["label"],), (Feature(point_wkb(1, 2), ("mine",)),))


def contents(folder):
    return {path.name: path.is_file() and path.read_bytes() for path in folder.iterdir()}


def layers_in(path):
    with closing(sqlite3.connect(path)) as database:
        assert database.execute("PRAGMA integrity_check").fetchall() == [("ok",)]
        return {row[0] for row in database.execute("SELECT table_name FROM gpkg_contents")}


def assert_same(read, table):
    assert len(read) == len(table.features)
    for row, record, feature in zip(read, table.records(), table.features):
        assert row["geometry"].hausdorff_distance(wkb.loads(feature.wkb)) < 1e-7
        for name, value in record.items():
            got = (
                " ".join(filter(None, [row[name], row.get(f"{name[:8]}_2")]))
                if isinstance(value, str)
                else row[name]
            )
            assert got == pytest.approx(value), name


@pytest.mark.parametrize("case", [crowded, moved, aleutian, with_showings])
def test_shapefiles_hold_everything_with_the_contours_in_the_named_file(case, tmp_path):
    paths = export_study(case(), tmp_path / "Cañon 1.2.shp")
    assert [path.stem for path in paths] == ["Cañon 1.2", *(f"Cañon 1.2_{name}" for name in LAYER_NAMES[1:])]
    for path, table in zip(paths, study_features(case(), everything=True).values()):
        assert_same(read_layer(path), table)
        assert "North_American_1983" in path.with_suffix(".prj").read_text()
        assert path.with_suffix(".cpg").read_text() == "UTF-8"
    assert len(contents(tmp_path)) == 5 * len(LAYER_NAMES)


@pytest.mark.parametrize("case", [crowded, aleutian, with_showings])
def test_a_geopackage_holds_everything(case, tmp_path):
    (path,) = export_study(case(), tmp_path / "new folder" / "x.gpkg")
    for name, table in study_features(case(), everything=True).items():
        assert_same(read_layer(path, name), table)
    assert list(contents(path.parent)) == ["x.gpkg"]


def test_geojson_holds_everything(tmp_path):
    (path,) = export_study(crowded(), tmp_path / "x.geojson")
    features = json.loads(path.read_text(encoding="utf-8"))["features"]
    for name, table in study_features(crowded(), everything=True).items():
        own = [each for each in features if each["properties"]["layer"] == name]
        assert_same([{**each["properties"], "geometry": shape(each["geometry"])} for each in own], table)
    assert len(read_layer(path)) == len(features)


@pytest.mark.parametrize("case", [crowded, moved, with_showings])
def test_kml_has_a_styled_folder_for_each_layer(case, tmp_path):
    (path,) = export_study(case(), tmp_path / "x.kml")
    root, tables = ElementTree.parse(path), study_features(case(), everything=True)
    counts = {f.findtext(f"{KML}name"): len(f.findall(f"{KML}Placemark")) for f in root.iter(f"{KML}Folder")}
    assert counts == {name: len(table.features) for name, table in tables.items()}
    assert {url.text[1:] for url in root.iter(f"{KML}styleUrl")} <= {
        s.get("id") for s in root.iter(f"{KML}Style")
    }
    first = read_layer(path, "contours")[0]["geometry"]
    assert first.bounds == pytest.approx(wkb.loads(tables["contours"].features[0].wkb).bounds)


def test_kml_keeps_markup_as_text(tmp_path):
    odd = replace(crowded(), checks=(Finding("1", "Bell \x07", Verdict.PASS, "Bad name \udcff"),))
    root = ElementTree.parse(export_study(odd, tmp_path / "x.kml")[0])
    site = next(mark for mark in root.iter(f"{KML}Placemark") if mark.findtext(f"{KML}name") == HOSTILE)
    assert "&lt;b&gt;" in site.findtext(f"{KML}description") and "<b>" not in site.findtext(
        f"{KML}description"
    )


def test_a_long_finding_runs_on_in_the_next_shapefile_field(tmp_path):
    message = " ".join(["km² à côté"] * 45)
    export_study(
        replace(crowded(), checks=(Finding("1", "Long", Verdict.FAIL, message),)), tmp_path / "x.shp"
    )
    row = next(row for row in read_layer(tmp_path / "x_findings.shp") if row["topic"] == "Long")
    assert " ".join(row[name] for name in ("message", "message_2", "message_3")) == message


def test_nothing_of_an_older_export_survives(tmp_path):
    export_study(crowded(), tmp_path / "x.shp")
    stale, kept = ["x.qix", "x.SBN", "x_overlaps.qix", "x.shp.xml"], ["x.qml", "x.csv", "x2.qix", "x.gpkg"]
    for name in (*stale, *kept):
        (tmp_path / name).touch()
    export_study(study(proposal()), tmp_path / "x.shp")
    assert read_layer(tmp_path / "x_overlaps.shp") == read_layer(tmp_path / "x_separations.shp") == []
    assert set(contents(tmp_path)) & {*stale, *kept} == set(kept)


def test_the_name_is_kept_in_capitals(tmp_path):
    export_study(crowded(), tmp_path / "X.SHP")
    assert "X.SHP" in contents(tmp_path)
    assert read_layer(tmp_path / "X.SHP")[0]["label"] == "Proposal 60 dBu"


def test_a_users_shapefile_with_a_companions_name_is_not_replaced(tmp_path):
    write_layer(users_layer("towers"), tmp_path / "x_sites.shp", SHAPEFILE)
    before = contents(tmp_path)
    with pytest.raises(FileError, match=r"x_sites\.shp, which it did not make"):
        export_study(crowded(), tmp_path / "x.shp")
    assert contents(tmp_path) == before


@pytest.mark.parametrize(("module", "name"), [(gis_shapefile, "x.shp"), (gis_geopackage, "x.gpkg")])
def test_a_full_disk_part_way_leaves_the_old_export(module, name, tmp_path, monkeypatch):
    export_study(moved(), tmp_path / name)
    before = contents(tmp_path)

    def write(table, path, driver):
        if table.name == "sites":
            raise OSError(28, "No space left on device")
        write_layer(table, path, driver)

    monkeypatch.setattr(module, "write_layer", write)
    with pytest.raises(FileError, match="No space left"):
        export_study(crowded(), tmp_path / name)
    assert contents(tmp_path) == before


@pytest.mark.parametrize(
    ("name", "failing_move"), [*(("x.shp", n) for n in (1, 12, 26, 50)), ("x.kml", 1), ("x.geojson", 1)]
)
def test_a_locked_file_leaves_the_old_export(name, failing_move, tmp_path, monkeypatch):
    export_study(moved(), tmp_path / name)
    before, moves, move = contents(tmp_path), [], os.replace

    def locked(source, target):
        moves.append(source)
        if len(moves) == failing_move:
            raise PermissionError(13, "The file is in use")
        move(source, target)

    monkeypatch.setattr(os, "replace", locked)
    with pytest.raises(FileError, match="in use"):
        export_study(crowded(), tmp_path / name)
    assert contents(tmp_path) == before


def test_a_geopackage_keeps_the_users_layers_and_drops_our_old_features(tmp_path):
    path = tmp_path / "x.gpkg"
    write_layer(users_layer("towers"), path, GEOPACKAGE)
    export_study(crowded(), path)
    export_study(study(proposal()), path)
    assert layers_in(path) == {"towers", *LAYER_NAMES}
    assert [row["label"] for row in read_layer(path, "towers")] == ["mine"]
    assert read_layer(path, "overlaps") == []


def test_a_users_layer_called_contours_is_kept(tmp_path):
    path = tmp_path / "x.gpkg"
    write_layer(users_layer("Contours"), path, GEOPACKAGE)
    export_study(moved(), path)
    export_study(crowded(), path)
    assert layers_in(path) == {"Contours", *(f"nce_{name}" for name in LAYER_NAMES)}
    assert [row["label"] for row in read_layer(path, "Contours")] == ["mine"]
    assert read_layer(path, "nce_contours")[0]["call"] == "Proposal"


def test_a_geopackage_that_is_open_elsewhere_is_updated_in_place(tmp_path):
    (path,) = export_study(moved(), tmp_path / "x.gpkg")
    with closing(sqlite3.connect(path, isolation_level=None)) as other:
        other.execute("PRAGMA journal_mode=WAL")
        other.execute("CREATE TABLE notes AS SELECT 'still in the journal' AS note")
        export_study(crowded(), path)
        assert other.execute("SELECT note FROM notes").fetchall() == [("still in the journal",)]
        assert other.execute("SELECT call FROM contours").fetchone() == ("Proposal",)


def test_a_geopackage_being_written_elsewhere_is_left_alone(tmp_path, monkeypatch):
    monkeypatch.setattr(gis_geopackage, "_WAIT_S", 0.01)
    (path,) = export_study(moved(), tmp_path / "x.gpkg")
    with closing(sqlite3.connect(path, isolation_level=None)) as other:
        other.execute("BEGIN IMMEDIATE")
        with pytest.raises(FileError, match="another program is using it"):
            export_study(crowded(), path)
    assert read_layer(path, "contours")[0]["call"] == "KOWN"


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("notes.gpkg", "not a readable GeoPackage"),
        ("x.dxf", "end it with one of .shp"),
        ("folder.shp", "is a folder"),
        ("notes.gpkg/x.shp", "could not be written"),
        ("notes.gpkg/x.gpkg", "could not be written"),
        ("x" * 300 + ".shp", "could not be written"),
        ("x" * 300 + ".gpkg", "could not be written"),
    ],
)
def test_a_bad_name_is_explained_and_nothing_changes(name, message, tmp_path):
    (tmp_path / "notes.gpkg").write_text("These are my notes, not a GeoPackage. " * 20)
    (tmp_path / "folder.shp").mkdir()
    before = contents(tmp_path)
    with pytest.raises(FileError, match=message):
        export_study(crowded(), tmp_path / name)
    assert contents(tmp_path) == before
