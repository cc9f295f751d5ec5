"""The algorithms, run as Python scripts and the modeler run them."""

import csv
import re
import shutil
import sys
from dataclasses import replace

import numpy as np
import pytest
from osgeo import gdal
from qgis.core import (
    QgsApplication,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingFeatureSourceDefinition,
    QgsProcessingFeedback,
    QgsProcessingModelAlgorithm,
    QgsProcessingModelChildAlgorithm,
    QgsProcessingModelChildParameterSource,
    QgsProcessingModelOutput,
    QgsProcessingOutputLayerDefinition,
    QgsProject,
    QgsRasterLayer,
    QgsVectorLayer,
)

from nce_contours.algorithms.provider import NceProvider
from nce_contours.core.data.demo import DEMO_SITES, DEMO_STATIONS, DEMO_TERRAIN, demo_inputs
from nce_contours.core.engine import run_study
from nce_contours.core.formats.pattern_file import read_pattern
from nce_contours.core.formats.saved.edits import StationEdits
from nce_contours.core.formats.saved_study import open_study, read_snapshot
from nce_contours.core.geography.geodesy import bearing_and_distance
from nce_contours.core.proposal import Proposal
from nce_contours.ui.state.shared_edits import share_edits
from nce_contours.ui.support.settings import Settings
from support.programs import run as run_program
from support.shared import CALIFORNIA_DEM, NATIONAL_2016, ROOT, shared, shared_rows
from support.vector_layers import make_layer, records

SITE = DEMO_SITES["Colorado"]
DATA = {"STATIONS": [str(DEMO_STATIONS)], "TERRAIN": [str(DEMO_TERRAIN)]}
PLACE = {"SITE": f"{SITE.lon},{SITE.lat} [EPSG:4269]", "HEIGHT": SITE.agl_m, **DATA}
STUDY = {**PLACE, "CHANNEL": SITE.channel, "ERP": SITE.erp_kw}
POINT = f"POINT({SITE.lon} {SITE.lat})"
MEMORY = "memory:"


class Feedback(QgsProcessingFeedback):
    def __init__(self, cancel_at=None):
        super().__init__()
        self.errors, self.warnings, self.percents = [], [], []
        self.progressChanged.connect(self.percents.append)
        if cancel_at is not None:
            self.progressChanged.connect(lambda percent: percent >= cancel_at and self.cancel())

    def reportError(self, error, fatalError=False):  # noqa: N802, N803
        self.errors.append(error)

    def pushWarning(self, warning):  # noqa: N802
        self.warnings.append(warning)


@pytest.fixture(scope="module")
def provider(qgis_application):
    provider = NceProvider()
    assert QgsApplication.processingRegistry().addProvider(provider)
    yield provider
    QgsApplication.processingRegistry().removeProvider(provider)


@pytest.fixture
def run(provider, project):
    """Gives an algorithm's results, with a temporary layer in place of its id."""
    contexts = []

    def run(name, parameters, feedback=None):
        algorithm = provider.algorithm(name).create() if isinstance(name, str) else name
        contexts.append(QgsProcessingContext())
        context = contexts[-1]
        context.setProject(project)
        results, _ = algorithm.run(parameters, context, feedback or Feedback(), catchExceptions=False)
        store = context.temporaryLayerStore()
        return {
            key: (isinstance(value, str) and store.mapLayer(value)) or value for key, value in results.items()
        }

    return run


@pytest.fixture
def settings(qgis_application):
    yield (settings := Settings())
    settings.station_paths = settings.terrain_paths = ()
    settings.terrain_consent = None


def test_loading_the_provider_imports_no_engine():
    script = """if True:
        import sys
        from qgis.core import QgsApplication
        application = QgsApplication([], False)
        before = set(sys.modules)
        from nce_contours.algorithms.provider import NceProvider
        provider = NceProvider()
        application.processingRegistry().addProvider(provider)
        heavy = {"numpy", "scipy", "shapely", "pyproj", "osgeo", "nce_contours.core.engine"}
        print(len(provider.algorithms()), sorted(heavy & set(sys.modules) - before), flush=True)
        import os; os._exit(0)
    """
    assert run_program(sys.executable, "-c", script, QT_QPA_PLATFORM="offscreen").strip() == "8 []"


def test_every_name_has_help_and_is_in_the_manual(provider):
    manual = (ROOT / "docs" / "processing.md").read_text(encoding="utf-8")
    shared_part, *sections = re.split(r"^### (?=`nce:)", manual, flags=re.MULTILINE)
    documented = {section.split("`")[1]: section for section in sections}
    assert set(documented) == {algorithm.id() for algorithm in provider.algorithms()}
    for algorithm in provider.algorithms():
        assert len(algorithm.shortHelpString()) > len(algorithm.shortDescription()) > 0
        assert all(each.help() for each in algorithm.parameterDefinitions() if not each.isDestination())
        own = set(re.findall(r"`([A-Z][A-Z_0-9]+)`", documented[algorithm.id()]))
        inputs = {each.name() for each in algorithm.parameterDefinitions()}
        outputs = {each.name() for each in algorithm.outputDefinitions()}
        assert outputs <= own <= inputs | outputs
        assert all(f"`{name}`" in shared_part for name in inputs - own)


def test_a_study_of_real_records_matches_the_reference(run):
    expected = [row for row in shared_rows("cases/overlap.csv") if row["case"] == "merced"]
    first = expected[0]
    site = make_layer("Point", "", [(f"POINT({first['lon']} {first['lat']})",)], "EPSG:26910")
    point = next(site.getFeatures()).geometry().asPoint()
    results = run(
        "study",
        {
            "SITE": f"{point.x()},{point.y()} [EPSG:26910]",
            "CHANNEL": first["channel"],
            "ERP": first["erp_kw"],
            "HEIGHT": first["rcamsl_m"],
            "HEIGHT_KIND": 1,
            "FINDINGS": MEMORY,
            "STATIONS": str(shared(NATIONAL_2016)),
            "TERRAIN": str(shared(CALIFORNIA_DEM)),
        },
    )
    found = {(row["file_no"], row["direction"]): row["clear_km"] for row in records(results["FINDINGS"])}
    assert results["VERDICT"] == "fail"
    for row in expected:
        clearance_km = float(row["clearance_km"])
        tolerance_km = 0.15 if clearance_km > 0 else 0.5
        assert found[row["file_number"], row["direction"]] == pytest.approx(clearance_km, abs=tolerance_km)


def test_a_study_takes_typed_values_and_writes_styled_files(run, tmp_path):
    typed = {
        "COORDINATES": "37-38-24 N 104-51-00 W",
        "CHANNEL": "91.7 MHz",
        "ERP": "3000 W",
        "HEIGHT": "196.85 ft",
    }
    files = {"CONTOURS": "c.gpkg", "OVERLAPS": "o.shp", "SAVED_STUDY": "s.json"}
    feedback = Feedback()
    results = run("study", {**typed, **DATA, **{k: str(tmp_path / v) for k, v in files.items()}}, feedback)
    study = run_study(SITE, demo_inputs())
    assert (results["VERDICT"], results["REASON"]) == ("fail", study.reason)
    assert (results["MAX_ERP_KW"], results["LIMITED_BY"]) == (study.max_power.erp_kw, "DEMO-A")
    assert [row["call"] for row in records(results["OVERLAPS"])] == ["DEMO-A"]
    assert open_study(results["SAVED_STUDY"]).reason == study.reason
    contours = QgsVectorLayer(results["CONTOURS"], "", "ogr")
    assert "Proposal, protected" in [item.label() for item in contours.renderer().legendSymbolItems()]
    assert feedback.percents == sorted(feedback.percents) and len(feedback.percents) > 2


def test_a_station_is_studied_by_call_sign_with_changes(run):
    results = run("study", {"CALL": "demo-a", "ERP": "0.5", "SITES": MEMORY, **DATA})
    own = next(row for row in records(results["SITES"]) if row["role"] == "proposal")
    assert (own["call"], own["channel"], own["erp_kw"], own["rcamsl_m"]) == ("DEMO-A", 218, 0.5, 1900)


def test_stations_population_and_community_come_from_layers(run):
    rival = [(f"POINT({SITE.lon + 0.1} {SITE.lat})", "KRIVAL", 219, 5.0, 100.0)]
    square = "POLYGON(({0} 37.6, {1} 37.6, {1} 37.7, {0} 37.7, {0} 37.6))"
    places = [(square.format(-104.9, -104.8), "Near"), (square.format(-103.9, -103.8), "Far")]
    layers = {
        "STATION_LAYER": make_layer(
            "Point", "call:string ch:integer erp:double haat:double", rival, "EPSG:3857"
        ),
        "POPULATION": make_layer("Point", "n:integer", [(POINT, 700), ("POINT(-100 40)", 9)], "EPSG:26913"),
        "COMMUNITY": make_layer("Polygon", "NAME:string", places, "EPSG:26913"),
    }
    parameters = {**STUDY, **layers, "POPULATION_FIELD": "n", "FINDINGS": MEMORY}
    for name, verdict in (("near", "pass"), ("FAR", "fail")):
        findings = records(run("study", {**parameters, "COMMUNITY_NAME": name})["FINDINGS"])
        assert [row["verdict"] for row in findings if row["rule"].startswith("73.515")] == [verdict]
    assert [row["population"] for row in findings if row["call"] == "KRIVAL"] == [700, 700]
    with pytest.raises(QgsProcessingException, match="2 places"):
        run("study", parameters)


@pytest.mark.parametrize(
    ("name", "changes", "words"),
    [
        ("study", {"SITE": None}, "Give a site"),
        ("study", {"SITE": "37.64,-104.85"}, "gives x first"),
        ("study", {"SITE": "somewhere"}, "SITE"),
        ("study", {"SITE": "104.85,37.64"}, "[Ww]est"),
        ("study", {"COORDINATES": "37, -104"}, "not both"),
        ("study", {"CHANNEL": 250}, "outside the reserved band"),
        ("study", {"ERP": None}, "Give a value for ERP"),
        ("study", {"ERP": 0}, "ERP"),
        ("study", {"HEIGHT": -5}, "below ground"),
        ("study", {"HEIGHT_KIND": "HAAT"}, "HEIGHT_KIND: 'HAAT' is not a number"),
        ("study", {"EDITION": 2010}, "EDITION: 2010 is not a choice"),
        ("study", {"CALL": "KNONE"}, "No station 'KNONE'"),
        ("study", {"STATIONS": None}, "Give station data"),
        ("study", {"STATIONS": ["absent.txt"]}, "absent.txt"),
        ("study", {"TERRAIN": [str(DEMO_TERRAIN), "absent.tif"]}, "absent.tif"),
        ("study", {"PATTERN": str(DEMO_TERRAIN)}, DEMO_TERRAIN.name),
        ("study", {"STATION_LAYER": "absent.gpkg"}, "absent.gpkg"),
        ("study", {"COMMUNITY_NAME": "Notown"}, "boundary of Notown"),
        ("study", {"PRIMARY": "KNONE"}, "No station 'KNONE'"),
        ("study", {"POLARIZATION": "sideways"}, "sideways"),
        ("study", {"MARGIN": 500}, "margin of 500 km"),
        ("opensites", {}, "either a RADIUS"),
        ("opensites", {"RADIUS": 5, "OUTPUT": "sites.png"}, "GeoTIFF"),
        ("designpattern", {"BEARING": 90}, "each needs the other"),
        ("exhibit", {"SAVED_STUDY": "saved.json"}, "leave out SITE, CHANNEL"),
        ("importstations", {}, "Give the station files"),
        ("batchstudy", {}, "Give a point layer"),
    ],
)
def test_bad_input_is_one_clear_sentence(run, tmp_path, name, changes, words):
    with pytest.raises(QgsProcessingException, match=words) as raised:
        run(name, {**STUDY, "OUTPUT": str(tmp_path / "out.tif"), **changes})
    assert "Traceback" not in str(raised.value) and "fault in" not in str(raised.value)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("download", "consent", "fetches"),
    [(0, None, False), (0, False, False), (0, True, True), (1, False, True), (2, True, False)],
)
def test_terrain_is_downloaded_only_with_leave(run, settings, monkeypatch, download, consent, fetches):
    fetchers = []

    def open_terrain(paths=(), fetcher=None, **_):
        fetchers.append(fetcher)
        return demo_inputs().terrain

    monkeypatch.setattr("nce_contours.algorithms.given_inputs.open_terrain", open_terrain)
    settings.terrain_consent = consent
    run("study", {**STUDY, "TERRAIN": None, "DOWNLOAD": download})
    run("study", {**STUDY, "DOWNLOAD": download})
    assert [fetcher is not None for fetcher in fetchers] == [fetches, False]


def test_without_terrain_there_is_no_pass_and_the_docks_data_is_the_default(run, settings):
    clear = {**STUDY, "ERP": 0.5, "HEIGHT_KIND": 2, "TERRAIN": None}
    assert run("study", clear)["VERDICT"] == "review"
    settings.station_paths, settings.terrain_paths = [DEMO_STATIONS], [DEMO_TERRAIN]
    assert run("study", {**clear, "STATIONS": None})["VERDICT"] == "pass"


def test_terrain_takes_the_crs_that_its_layer_was_given(run, tmp_path):
    bare = gdal.Translate(str(tmp_path / "bare.tif"), str(DEMO_TERRAIN))
    bare.SetProjection("EPSG:3857")
    del bare
    layer = QgsRasterLayer(str(tmp_path / "bare.tif"))
    layer.setCrs(QgsRasterLayer(str(DEMO_TERRAIN)).crs())
    assert run("study", {**STUDY, "TERRAIN": [layer]})["HAAT_M"] == run("study", STUDY)["HAAT_M"]


def test_a_bad_tower_is_reported_in_its_row_and_the_rest_go_on(run):
    rows = [
        (POINT, "3", "60", "stale"),
        (POINT, "lots", "60", ""),
        (None, "3", "60", ""),
        ("POINT(-99 40)", "3", "60", ""),
        (POINT, "3", None, ""),
        (POINT, None, "197 ft", ""),
    ]
    towers = make_layer("Point", "power:string height:string verdict:string", rows, "EPSG:26913")
    fields = {"ERP_FIELD": "power", "ERP": 0.5, "HEIGHT_FIELD": "HEIGHT"}
    results = run("batchstudy", {"INPUT": towers, "CHANNEL": 219, **fields, **DATA, "OUTPUT": MEMORY})
    out = records(results["OUTPUT"])
    assert [row["verdict"] for row in out] == ["fail", "error", "error", "error", "error", "pass"]
    assert [results[name] for name in ("PASSED", "TO_REVIEW", "FAILED", "ERRORS")] == [1, 0, 1, 4]
    for row, words in zip(out[1:5], ("lots", "no location", "terrain", "height is empty")):
        assert words in row["reason"] and row["max_erp_kw"] is None
    power = run_study(SITE, demo_inputs()).max_power
    assert (out[0]["max_erp_kw"], out[0]["limited_by"], out[0]["in_verdict"]) == (
        power.erp_kw,
        "DEMO-A",
        "stale",
    )
    assert results["OUTPUT"].crs().authid() == "EPSG:26913"


def test_a_csv_output_keeps_formulas_as_text(run, tmp_path):
    towers = make_layer("Point", "owner:string x:string", [(POINT, "=1+1", "-104.85")])
    run("batchstudy", {**STUDY, "INPUT": towers, "OUTPUT": str(tmp_path / "out.csv")})
    (row,) = csv.DictReader((tmp_path / "out.csv").read_text(encoding="utf-8-sig").splitlines())
    assert (row["owner"], row["x"], row["verdict"]) == ("'=1+1", "-104.85", "fail")


@pytest.mark.parametrize(
    ("name", "file"),
    [
        ("batchstudy", "old.gpkg"),
        ("contours", "old.gpkg"),
        ("openchannels", "old.csv"),
        ("opensites", "old.tif"),
        ("designpattern", "old.csv"),
        ("exhibit", "old.pdf"),
    ],
)
def test_canceling_stops_the_work_and_leaves_the_old_file(run, tmp_path, name, file):
    (tmp_path / file).write_text("old")
    towers = make_layer("Point", "n:integer", [(POINT, n) for n in range(20)])
    feedback = Feedback(cancel_at=25)
    with pytest.raises(QgsProcessingException, match="Canceled"):
        run(name, {**STUDY, "INPUT": towers, "RADIUS": 10, "OUTPUT": str(tmp_path / file)}, feedback)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


def test_contours_match_those_that_the_fcc_publishes(run):
    published = shared_rows("cases/fcc_contours.csv")
    rows = [
        (f"POINT({row['lon']} {row['lat']})", row["call"], row["erp_kw"], row["rcamsl_m"])
        for row in published
    ]
    points = make_layer(
        "Point", "call:string kw:string m:string", [*rows, (None, "LOST", "1", "9")], "EPSG:3310"
    )
    fields = {"ERP_FIELD": "kw", "HEIGHT_FIELD": "m", "HEIGHT_KIND": 1}
    results = run(
        "contours", {"INPUT": points, **fields, "TERRAIN": str(shared(CALIFORNIA_DEM)), "OUTPUT": MEMORY}
    )
    *drawn, lost = results["OUTPUT"].getFeatures()
    assert (results["ERRORS"], lost["error"], lost.hasGeometry()) == (1, "It has no location.", False)
    assert [feature["call"] for feature in drawn] == [row["call"] for row in published]
    for feature, row in zip(drawn, published):
        site = float(row["lat"]), float(row["lon"])
        paths = [bearing_and_distance(*site, each.y(), each.x()) for each in feature.geometry().vertices()]
        errors_km = [km - float(row[f"km_{round(bearing) % 360:03d}"]) for bearing, km in paths]
        assert np.sqrt(np.mean(np.square(errors_km))) < 0.5


def test_the_best_open_channel_clears_in_a_study(run):
    results = run("openchannels", {**PLACE, "OUTPUT": MEMORY})
    rows = {row["channel"]: row for row in records(results["OUTPUT"])}
    assert list(rows) == list(range(201, 221))
    assert (rows[207]["max_erp_kw"], rows[207]["verdict"], rows[207]["limited_by"]) == (0, "fail", "DEMO-G")
    assert results["MAX_ERP_KW"] == rows[results["BEST_CHANNEL"]]["max_erp_kw"] > 0
    best = {"CHANNEL": results["BEST_CHANNEL"], "ERP": results["MAX_ERP_KW"]}
    assert run("study", {**PLACE, **best})["VERDICT"] == results["VERDICT"] != "fail"


def test_open_sites_over_an_extent_in_another_crs(run, tmp_path):
    area = {"SITE": None, "EXTENT": "503000,523000,4156000,4176000 [EPSG:26913]", "CELLS": 8}
    results = run("opensites", {**STUDY, **area, "OUTPUT": str(tmp_path / "sites.tif"), "OUTLINE": MEMORY})
    raster = gdal.Open(results["OUTPUT"])
    west, width, _, north, _, height = raster.GetGeoTransform()
    cells = raster.GetRasterBand(1).ReadAsArray()
    assert (west, north) == pytest.approx((-104.966, 37.731), abs=0.01)
    assert 0 < results["OPEN_CELLS"] == np.count_nonzero(cells >= 3) < cells.size
    corner = Proposal(north + height / 2, west + width / 2, 219, 3, agl_m=60)
    assert abs(10 * np.log10(cells[0, 0] / run_study(corner, demo_inputs()).max_power.limit_kw)) < 0.5
    assert [row["erp_kw"] for row in records(results["OUTLINE"])] == [3]
    assert QgsRasterLayer(results["OUTPUT"]).renderer().type() == "singlebandpseudocolor"


def test_a_model_imports_designs_studies_and_prints(run, tmp_path):
    source = QgsProcessingModelChildParameterSource
    database = source.fromChildOutput("importstations", "OUTPUT")
    place = {key: source.fromStaticValue(value) for key, value in STUDY.items()} | {"STATIONS": database}
    designed = {"PATTERN": source.fromChildOutput("designpattern", "OUTPUT")}
    designed["ERP"] = source.fromChildOutput("designpattern", "ERP_KW")
    steps = {
        "importstations": ({"INPUT": source.fromStaticValue(DATA["STATIONS"])}, None),
        "designpattern": ({key: each for key, each in place.items() if key != "ERP"}, "OUTPUT"),
        "study": ({**place, **designed}, "SAVED_STUDY"),
        "exhibit": ({"SAVED_STUDY": source.fromChildOutput("study", "SAVED_STUDY")}, "OUTPUT"),
    }
    drawn = QgsProcessingModelAlgorithm("chain")
    for name, (inputs, kept) in steps.items():
        child = QgsProcessingModelChildAlgorithm(f"nce:{name}")
        child.setChildId(name)
        for key, each in inputs.items():
            child.addParameterSources(key, [each])
        if kept:
            output = QgsProcessingModelOutput("file")
            output.setChildId(name)
            output.setChildOutputName(kept)
            child.setModelOutputs({"file": output})
        drawn.addChildAlgorithm(child)
    drawn.updateDestinationParameters()
    model = QgsProcessingModelAlgorithm()
    assert drawn.toFile(str(tmp_path / "chain.model3")) and model.fromFile(str(tmp_path / "chain.model3"))

    files = {"designpattern": tmp_path / "p.csv", "study": tmp_path / "s.json", "exhibit": tmp_path / "e.pdf"}
    run(model, {each.name(): str(files[each.name().split(":")[0]]) for each in model.parameterDefinitions()})
    study = open_study(files["study"])
    assert study.proposal.pattern == read_pattern(files["designpattern"])
    assert study.proposal.erp_kw > run_study(SITE, demo_inputs()).max_power.erp_kw
    text = run_program("pdftotext", files["exhibit"], "-")
    assert "Pass: the facility meets" in text and "Directional antenna pattern" in text
    assert not QgsProject.instance().mapLayers()


def test_the_margin_is_kept(run):
    kept_kw = run_study(SITE, replace(demo_inputs(), margin_km=2)).max_power.erp_kw
    assert run("study", {**STUDY, "MARGIN": 2})["MAX_ERP_KW"] == kept_kw < run("study", STUDY)["MAX_ERP_KW"]
    rows = records(run("openchannels", {**PLACE, "MARGIN": 2, "OUTPUT": MEMORY})["OUTPUT"])
    assert [row["max_erp_kw"] for row in rows if row["channel"] == SITE.channel] == [kept_kw]


def test_the_docks_edits_are_used_on_request_and_otherwise_named_in_the_log(run, project, tmp_path):
    def verdict_and_warning(**more):
        feedback = Feedback()
        verdict = run("study", {**STUDY, **more}, feedback)["VERDICT"]
        return verdict, "".join(warning for warning in feedback.warnings if "USE_EDITS" in warning)

    assert verdict_and_warning() == ("fail", "")
    blocker = demo_inputs().stations.find("DEMO-A")
    edits = StationEdits().with_excluded(blocker.key)
    try:
        share_edits(project, edits)
        verdict, warning = verdict_and_warning()
        assert verdict == "fail" and "1 left-out record" in warning
        assert verdict_and_warning(USE_EDITS=True, SAVED_STUDY=str(tmp_path / "s.json")) == ("pass", "")
        assert StationEdits.from_json(read_snapshot(tmp_path / "s.json")["edits"]) == edits
        share_edits(project, edits.with_station(replace(blocker, call="KADD", facility_id=1)))
        assert run("study", {**STUDY, "USE_EDITS": True})["LIMITED_BY"] == "KADD"
    finally:
        share_edits(project, None)


def test_no_output_replaces_an_input(run, project, settings, tmp_path):
    stations, dem = shutil.copy(DEMO_STATIONS, tmp_path), shutil.copy(DEMO_TERRAIN, tmp_path)
    towers = str(tmp_path / "towers.gpkg")
    run("batchstudy", {**STUDY, "INPUT": make_layer("Point", "n:integer", [(POINT, 1)]), "OUTPUT": towers})
    saved = run("study", {**STUDY, "SAVED_STUDY": str(tmp_path / "s.json")})["SAVED_STUDY"]
    layer = project.addMapLayer(QgsVectorLayer(f"{towers}|layername=towers", "My towers", "ogr"))
    settings.station_paths, settings.terrain_paths = [stations], [dem]
    before = {path: path.read_bytes() for path in tmp_path.glob("*.*") if "-" not in path.suffix}
    for name, changes in [
        ("batchstudy", {"INPUT": towers, "OUTPUT": towers}),
        ("batchstudy", {"INPUT": "My towers", "OUTPUT": towers.removesuffix(".gpkg")}),
        ("batchstudy", {"INPUT": layer, "OUTPUT": f"ogr:dbname='{towers}' table=\"towers\" (geom)"}),
        ("contours", {"INPUT": QgsProcessingFeatureSourceDefinition(layer.id()), "OUTPUT": towers}),
        ("study", {"STATION_LAYER": layer, "SITES": QgsProcessingOutputLayerDefinition(towers, project)}),
        ("study", {"STATIONS": [stations], "SAVED_STUDY": stations}),
        ("designpattern", {"STATIONS": None, "OUTPUT": stations}),
        ("opensites", {"TERRAIN": [QgsRasterLayer(dem)], "RADIUS": 2, "OUTPUT": dem}),
        ("opensites", {"TERRAIN": None, "RADIUS": 2, "OUTPUT": dem}),
        ("opensites", {"TERRAIN": None, "TERRAIN_FOLDER": str(tmp_path), "RADIUS": 2, "OUTPUT": dem}),
        ("exhibit", {"SAVED_STUDY": saved, "OUTPUT": saved}),
        ("importstations", {"INPUT": [stations], "OUTPUT": stations}),
    ]:
        with pytest.raises(QgsProcessingException, match="would replace"):
            run(name, {**STUDY, **changes})
    assert {path: path.read_bytes() for path in before} == before

    beside = f"ogr:dbname='{towers}' table=\"contours\" (geom)"
    run("contours", {**STUDY, "INPUT": layer, "OUTPUT": beside})
    assert [len(records(f"{towers}|layername={name}")) for name in ("towers", "contours")] == [1, 1]


def test_a_translator(run, tmp_path):
    asked = DEMO_SITES["Translator"]
    facility = {"CHANNEL": asked.channel, "ERP": asked.erp_kw, "HEIGHT": asked.agl_m, "KIND": 2, **DATA}
    given = {**facility, "COORDINATES": f"{asked.lat}, {asked.lon}"}
    waiver_kw = run_study(asked, demo_inputs()).max_power.waiver_erp_kw
    results = run("study", {**given, "SHOWINGS": MEMORY})
    assert (results["VERDICT"], results["MAX_ERP_KW"]) == ("review", 0)
    assert results["WAIVER_ERP_KW"] == waiver_kw > 0
    assert any(row["rule"].startswith("74.1204") for row in records(results["SHOWINGS"]))
    assert run("study", {**given, "KIND": 1})["VERDICT"] == "fail"

    rows = records(run("openchannels", {**given, "OUTPUT": MEMORY})["OUTPUT"])
    assert [row["waiver_kw"] for row in rows if row["channel"] == asked.channel] == [waiver_kw]
    towers = make_layer("Point", "n:integer", [(f"POINT({asked.lon} {asked.lat})", 1)])
    (row,) = records(run("batchstudy", {**facility, "INPUT": towers, "OUTPUT": MEMORY})["OUTPUT"])
    assert (row["verdict"], row["waiver_kw"]) == ("review", waiver_kw)

    saved = run(
        "study", {**given, "PRIMARY": "DEMO-G", "FILL_IN": True, "SAVED_STUDY": str(tmp_path / "s.json")}
    )
    proposal = open_study(saved["SAVED_STUDY"]).proposal
    assert (proposal.primary.call, proposal.fill_in) == ("DEMO-G", True)
