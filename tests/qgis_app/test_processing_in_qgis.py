"""The algorithms in the real application's dialogs, and in the real qgis_process."""

import json
import os
import shutil
import subprocess
from pathlib import Path

import pytest
from qgis.core import QgsProject

from nce_contours.core.data.demo import DEMO_STATIONS, DEMO_TERRAIN, demo_inputs
from nce_contours.core.formats.saved.edits import StationEdits
from nce_contours.ui.state.project_entry import write_entry
from support.loopback import Loopback
from support.programs import run as run_program
from support.shared import ROOT
from support.terrain_mirror import base_urls, colorado_files

DATA = {"STATIONS": [str(DEMO_STATIONS)], "TERRAIN": [str(DEMO_TERRAIN)]}
STUDY = {"COORDINATES": "37.64, -104.85", "CHANNEL": "219", "ERP": "3", "HEIGHT": "60", **DATA}
TOWERS = {
    "type": "FeatureCollection",
    "features": [
        {
            "type": "Feature",
            "properties": {"kw": kw},
            "geometry": {"type": "Point", "coordinates": [lon, 37.64]},
        }
        for kw, lon in ((3, -104.85), (0.5, -104.9), (0, -104.95))
    ],
}


def test_each_algorithm_runs_from_its_toolbox_dialog(in_real_qgis, tmp_path):
    (tmp_path / "towers.geojson").write_text(json.dumps(TOWERS))
    seen = in_real_qgis(Path(__file__).parent / "processing_scenarios" / "toolbox.py", study=STUDY)
    assert seen["study"]["results"]["VERDICT"] == seen["exhibit"]["results"]["VERDICT"] == "fail"
    assert seen["study"]["styles"] == ["RuleRenderer"] * 7
    assert [seen["batchstudy"]["results"][name] for name in ("FAILED", "PASSED", "ERRORS")] == [1, 1, 1]
    assert seen["batchstudy"]["styles"] == seen["contours"]["styles"] == ["RuleRenderer"]
    assert seen["openchannels"]["styles"] == ["table"]
    assert seen["opensites"]["styles"] == ["singleSymbol", "singlebandpseudocolor"]
    assert seen["designpattern"]["results"]["ERP_KW"] > seen["study"]["results"]["MAX_ERP_KW"] > 0
    assert "15" in seen["importstations"]["results"]["REPORT"]
    assert "Allocation map" in run_program("pdftotext", tmp_path / "exhibit.pdf", "-")
    assert not seen["left"]


@pytest.fixture(scope="module")
def qgis_process(tmp_path_factory):
    # Debian's wrapper passes an option that the program rejects.
    program = shutil.which("qgis_process.bin") or shutil.which("qgis_process")
    folder = tmp_path_factory.mktemp("process")
    plugins = folder / "profiles" / "default" / "python" / "plugins"
    plugins.mkdir(parents=True)
    (plugins / "nce_contours").symlink_to(ROOT)
    environment = {
        name: value for name, value in os.environ.items() if name not in ("PYTHONPATH", "VIRTUAL_ENV")
    }
    environment.update(
        QT_QPA_PLATFORM="offscreen",
        QGIS_CUSTOM_CONFIG_PATH=str(folder),
        PATH=f"/usr/bin:{os.environ['PATH']}",
    )

    def qgis_process(*words, **variables):
        return subprocess.run(
            [program, *words], env={**environment, **variables}, capture_output=True, text=True, timeout=300
        )

    assert qgis_process("plugins", "enable", "nce_contours").returncode == 0
    return qgis_process


def arguments(**parameters):
    listed = {name: value if isinstance(value, list) else [value] for name, value in parameters.items()}
    return ["--", *(f"{name}={value}" for name, values in listed.items() for value in values)]


def test_qgis_process_studies_a_tower_list(qgis_process, tmp_path):
    (tmp_path / "towers.geojson").write_text(json.dumps(TOWERS))
    header, *rows = DEMO_STATIONS.read_text().splitlines()
    halves = [tmp_path / "first.csv", tmp_path / "rest.csv"]
    for path, part in zip(halves, (rows[:1], rows[1:])):
        path.write_text("\n".join([header, *part]))
    given = {"CHANNEL": 219, "ERP_FIELD": "kw", "HEIGHT": 60, **DATA, "STATIONS": halves}
    files = {"INPUT": tmp_path / "towers.geojson", "OUTPUT": tmp_path / "out.geojson"}
    done = qgis_process("--json", "run", "nce:batchstudy", *arguments(**given, **files))
    assert done.returncode == 0, done.stderr
    assert json.loads(done.stdout)["results"]["ERRORS"] == 1
    towers = [each["properties"] for each in json.loads(files["OUTPUT"].read_text())["features"]]
    assert [each["verdict"] for each in towers] == ["fail", "pass", "error"]
    assert (tmp_path / "out.qml").exists()


def test_qgis_process_prints_an_exhibit(qgis_process, tmp_path):
    given = {**STUDY, "COORDINATES": [], "SITE": "-104.85,37.64", "ERP": 0.1, "OUTPUT": tmp_path / "e.pdf"}
    done = qgis_process("run", "nce:exhibit", *arguments(**given))
    assert done.returncode == 0, done.stderr
    assert "Pass: the facility meets" in run_program("pdftotext", tmp_path / "e.pdf", "-")


def test_qgis_process_downloads_its_terrain(qgis_process, tmp_path):
    def maximum_kw(**changes):
        done = qgis_process("--json", "run", "nce:study", *arguments(**{**STUDY, **changes}), **mirrors)
        assert done.returncode == 0, done.stderr
        return json.loads(done.stdout)["results"]["MAX_ERP_KW"]

    with Loopback(colorado_files(tmp_path)) as server:
        mirrors = {f"NCE_{name.upper()}_URL": url for name, url in base_urls(server).items()}
        assert maximum_kw(TERRAIN=[], DOWNLOAD=1) == maximum_kw() > 0
        assert server.requests


def test_qgis_process_refuses_bad_input_without_a_traceback(qgis_process):
    done = qgis_process("run", "nce:study", *arguments(**{**STUDY, "CHANNEL": 250}))
    assert done.returncode == 1
    assert "Channel 250 is outside the reserved band" in done.stderr and "Traceback" not in done.stderr


def test_qgis_process_uses_the_edits_saved_in_a_project(qgis_process, qgis_application, tmp_path):
    project, path = QgsProject(), tmp_path / "edited.qgs"
    edits = StationEdits().with_excluded(demo_inputs().stations.find("DEMO-A").key)
    write_entry(project, json.dumps({"edits": edits.to_json()}))
    assert project.write(str(path))
    for use_edits, verdict in (("false", "fail"), ("true", "pass")):
        given = arguments(**STUDY, USE_EDITS=use_edits)
        done = qgis_process("--json", "run", "nce:study", f"--project_path={path}", *given)
        assert json.loads(done.stdout)["results"]["VERDICT"] == verdict, done.stderr
        assert ("Turn on USE_EDITS" in done.stdout) == (verdict == "fail")
