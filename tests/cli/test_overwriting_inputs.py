"""No command writes over a file that it reads."""

import json
import shutil
from pathlib import Path
from shlex import split

import pytest

from nce_contours.core.data.demo import DEMO_SITES, DEMO_STATIONS, DEMO_TERRAIN, demo_inputs
from nce_contours.core.engine import run_study
from nce_contours.core.formats.saved.edits import StationEdits
from nce_contours.core.formats.saved_study import save_study

ASKED = "--stations stations.csv --terrain dem --lat 37.64 --lon -104.85 --agl 60 --channel 219 --erp 3"
PATTERN = "".join(f"{azimuth_deg},1\n" for azimuth_deg in range(0, 360, 10))


@pytest.fixture(autouse=True)
def _folder_of_inputs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("dem").mkdir()
    shutil.copy(DEMO_TERRAIN, "dem/ground.tif")
    shutil.copy(DEMO_STATIONS, "stations.csv")
    Path("pattern.csv").write_text(PATTERN)
    Path("own.csv").write_text(
        "call,channel,lat,lon,erp_kw,haat_m,pattern_file\nKOWN,210,38,-104,1,100,pattern.csv\n"
    )
    for name in ("town.shp", "people.geojson"):
        Path(name).write_text("The refusal comes before this is read.")
    edits = StationEdits().with_excluded("a key")
    save_study(run_study(DEMO_SITES["Colorado"], demo_inputs()), "study.json", edits=edits)


def contents():
    return {path: path.read_bytes() for path in Path().rglob("*") if path.is_file()}


@pytest.mark.parametrize(
    "command",
    [
        f"study {ASKED} --save stations.csv",
        f"study {ASKED} --export new.gpkg --save dem/../dem/ground.tif",
        f"study {ASKED} --places town.shp --export town.shp",
        f"study {ASKED} --population people.geojson --export people.geojson",
        f"study {ASKED} --elevation-pattern pattern.csv --save pattern.csv",
        f"design {ASKED} --out stations.csv",
        f"design {ASKED} --pattern pattern.csv --out pattern.csv",
        f"design {ASKED} --stations own.csv --out pattern.csv",
        f"sites {ASKED} --radius 2 --cells 2 --out dem/ground.tif",
        "open study.json --stations stations.csv --save stations.csv",
        "open study.json --stations stations.csv --save study.json",
        "open study.json --margin 1 --save study.json",
    ],
)
def test_an_output_onto_an_input_is_refused(run, command):
    before = contents()
    assert "would replace the input" in run(*split(command), status=2)
    assert contents() == before


def test_two_outputs_cannot_share_a_name(run):
    assert "two outputs" in run("demo", "--export", "a.geojson", "--save", "a.geojson", status=2)


def test_an_earlier_result_can_be_written_again(run):
    for _ in range(2):
        assert "Wrote dem/new.csv" in run("design", *split(ASKED), "--out", "dem/new.csv")


def test_a_study_is_saved_over_itself_with_nothing_lost(run):
    before = json.loads(Path("study.json").read_text())
    run("open", "study.json", "--save", "study.json")
    assert json.loads(Path("study.json").read_text()) == before


def test_a_study_whose_findings_have_changed_is_not_saved_over(run, monkeypatch):
    monkeypatch.setattr("nce_contours.cli.study_commands.changes_since_saved", lambda *_: ["It now passes."])
    assert "would replace the input" in run("open", "study.json", "--save", "study.json", status=2)
