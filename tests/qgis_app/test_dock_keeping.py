"""Edits, outputs, and a study that comes back in a second run of the real application."""

import shutil
import zipfile
from pathlib import Path

import pytest

from nce_contours.core.data.demo import DEMO_STATIONS, DEMO_TERRAIN
from nce_contours.core.formats.saved_study import open_study
from support.qgis_launcher import run_scenario

SCENARIOS = Path(__file__).parent / "dock_scenarios"
RELEASED_PROJECT = Path(__file__).parents[1] / "fixtures" / "project_1.0.0.qgz"
MARKUP = "=<B>K&A</B>"


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("qgis")
    (folder / "stations.csv").write_text(DEMO_STATIONS.read_text().replace("DEMO-A", MARKUP))
    (folder / "pattern.csv").write_text("0,1\n90,0.6\n150,0.3\n210,0.3\n270,0.6\n")
    return folder


@pytest.fixture(scope="module")
def seen(folder):
    data = {"stations": folder / "stations.csv", "terrain": DEMO_TERRAIN, "pattern": folder / "pattern.csv"}
    return run_scenario(SCENARIOS / "keeping.py", folder, data)


@pytest.fixture(scope="module")
def later(folder, seen, tmp_path_factory):
    with (folder / "stations.csv").open("a") as stations:
        stations.write("KLATE,219,37.5,-104.8,1,2100,60,A,FM,US,Notown,CO,900099\n")
    arguments = {"kept": folder, "released": shutil.copy(RELEASED_PROJECT, folder)}
    return run_scenario(SCENARIOS / "reopening.py", tmp_path_factory.mktemp("later"), arguments)


def clearance(reading, station):
    return min(float(row["Clear km"]) for row in reading["overlaps"] if row["Station"] == station)


def test_a_call_sign_that_looks_like_markup_stays_text(seen, folder):
    reading = seen["first"]
    assert reading["overlaps"][0]["Station"] == MARKUP
    assert MARKUP in reading["reason"] and MARKUP in seen["detail"]
    assert seen["rich_labels"] == []
    assert f"'{MARKUP}" in (folder / "overlap.csv").read_text(encoding="utf-8-sig")


def test_a_station_left_out_is_listed_flagged_and_put_back(seen):
    reading, left_out = seen["left_out"]
    assert reading["verdict"] != "Fail"
    assert "1 left out" in reading["note"]
    assert [row["Station"] for row in left_out] == [MARKUP]
    assert seen["put_back"] == seen["first"]


def test_an_attached_pattern_is_turned_and_pulls_the_contour_in(seen):
    assert clearance(seen["attached"], MARKUP) > clearance(seen["first"], MARKUP) + 3
    assert "1 pattern attached" in seen["attached"]["note"]


def test_an_added_station_is_checked_and_then_protected(seen):
    assert "lots" in seen["refused"]["problem"] and seen["refused"]["is_marked"]
    assert seen["kept"]["verdict"] == "Fail"
    assert clearance(seen["kept"], "KNEW") < 0


def test_the_outputs_are_written(seen, folder):
    assert open_study(folder / "study.json").answer == seen["kept"]["reason"]
    assert (folder / "exhibit.pdf").read_bytes().startswith(b"%PDF")
    assert (folder / "study.gpkg").read_bytes().startswith(b"SQLite")
    assert seen["designers"] == ["Exhibit, Proposal, channel 219"]


@pytest.mark.parametrize("output", ["table", "attached pattern", "link", "exhibit", "study"])
def test_no_output_replaces_an_input(seen, folder, output):
    assert "would replace the input" in seen["onto_inputs"][output]
    assert MARKUP in (folder / "stations.csv").read_text() and (folder / "link.pdf").is_symlink()
    assert (folder / "pattern.csv").read_text().startswith("0,1\n")


def test_the_project_brings_back_dock_and_layers_as_they_were(seen, later):
    assert later["dock_opened_itself"]
    assert later["project"] == {**seen["kept"], "note": "As it was saved."}
    assert len(set(later["layer_names"])) == len(later["layer_names"])
    assert later["prompting"] == []
    assert not later["dirty"]


def test_saving_the_project_beside_a_mistyped_value_keeps_the_last_study(seen):
    assert seen["saved_after_slip"]["erp_kw"] == 3


def test_a_rerun_on_newer_data_says_what_changed_and_keeps_the_edits(later):
    reading, differences = later["rerun"]
    assert "KLATE" in differences and "KNEW" not in differences
    assert clearance(reading, "KLATE") < 0
    assert "1 added, 1 pattern attached" in reading["note"]


def test_a_new_project_starts_afresh(later):
    assert later["new_project"] == ["Does a station fit here?", 0, False]


def test_a_saved_file_opens_with_no_station_data(seen, later):
    assert later["file"] == {**seen["kept"], "note": "As it was saved. To re-run it, choose station data."}


def test_a_damaged_file_is_named_and_the_study_stays(seen, later):
    message, verdict = later["cut_file"]
    assert "cut.json is damaged" in message
    assert verdict == seen["kept"]["verdict"]


@pytest.mark.parametrize(("entry", "words"), [("newer", "newer"), ("cut", "damaged"), ("wrong", "damaged")])
def test_a_study_that_cannot_be_read_stays_in_its_project(later, entry, words):
    message, is_untouched = later[entry]
    assert "The study in this project" in message and words in message
    assert is_untouched


def test_a_project_of_release_1_0_0_opens_whole(later):
    opened = later["released"]
    assert (opened["message"], opened["verdict"], opened["note"]) == ("", "Pass", "As it was saved.")
    clearances = [(row["Station"], row["Clear km"]) for row in opened["overlaps"]]
    assert clearances == [("DEMO-C", "10.07"), ("DEMO-B", "19.66")]
    assert "Proposal 60 dBu" in opened["contours"]
    assert opened["has_grid"] and all(opened["counts"].values())
    assert opened["rerun"]["overlaps"] == opened["overlaps"] and "1 left out" in opened["rerun"]["note"]


def test_a_released_projects_layers_stay_with_their_old_style_at_hand(later):
    with zipfile.ZipFile(RELEASED_PROJECT) as project:
        (saved,) = (project.read(name).decode() for name in project.namelist() if name.endswith(".qgs"))
    layer = later["released"]["sites_layer"]
    assert f"<id>{layer['id']}</id>" in saved
    assert "Before the upgrade" in layer["styles"]
