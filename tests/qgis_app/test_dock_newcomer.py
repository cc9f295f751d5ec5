"""A newcomer's first minutes in the real application, against a mirror of real FCC and Census files on loopback."""

from pathlib import Path

import pytest

from nce_contours.core.data.parts import Part
from support.fcc_mirror import CONTOURS, fcc_mirror, path_of
from support.qgis_launcher import run_scenario
from support.shared import shared
from support.terrain_mirror import coarse_files

SCENARIO = Path(__file__).parent / "dock_scenarios" / "newcomer.py"
FLORIDA_2016 = "stations/fmq/fmq_2016-12_florida.txt"


@pytest.fixture(scope="module")
def mirror(tmp_path_factory):
    terrain = coarse_files(tmp_path_factory.mktemp("tiles"), norths=range(25, 33), wests=range(80, 86))
    with fcc_mirror(FLORIDA_2016, terrain) as server:
        yield server


@pytest.fixture(scope="module")
def seen(mirror, tmp_path_factory):
    mirror.recover()
    return run_scenario(SCENARIO, tmp_path_factory.mktemp("qgis"), {"mirror": mirror.url})


@pytest.fixture(scope="module")
def refused(mirror, tmp_path_factory):
    mirror.fail("forbidden", path=path_of(Part.CONTOURS))
    arguments = {"mirror": mirror.url, "saved_contours": shared(CONTOURS)}
    return run_scenario(SCENARIO, tmp_path_factory.mktemp("qgis"), arguments)


def test_the_size_is_stated_and_terrain_asked_about_before_anything_is_fetched(seen):
    assert "about 90 MB" in seen["welcome"]
    assert seen["offer"] == {"button": "Download about 90 MB", "asks_terrain": True}


def test_three_clicks_bring_records_contours_census_and_terrain(seen, record_property):
    record_property("seconds", seen["seconds"])
    assert seen["clicks"] == 3
    assert all(words in seen["downloaded"]["sources"] for words in ("FM Query", "TV Query", "contours"))
    assert seen["missing"] == []
    assert seen["people"] is not None


def test_the_published_contour_decides_the_study(seen):
    assert (seen["first"]["verdict"], seen["first"]["doubt"]) == ("Fail", "")
    assert "WFIT" in seen["first"]["reason"]
    assert any("allows a clearance of" in words for words in seen["selected"])
    assert "WFIT" in [row["Station"] for row in seen["agreements"]]


def test_a_failure_offers_nothing_that_could_not_change_it(seen):
    assert seen["remedies"]["in_study"] > 0
    assert seen["remedies"]["on_card"] == []


def test_a_file_number_in_the_find_box_studies_that_record(seen):
    assert seen["by_file_number"] == "WFIT, as licensed"
    assert seen["licensed"]["verdict"].startswith("Pass")


def test_a_refused_part_is_named_with_its_link_and_the_others_are_kept(refused):
    assert "FCC contours: missing" in refused["downloaded"]["message"]
    assert "FM Query" in refused["downloaded"]["sources"]
    assert {"FCC contours: missing", "Open link"} <= set(refused["missing"])


def test_a_review_gives_the_answer_then_the_doubt_then_what_would_settle_it(refused):
    study = refused["first"]
    assert study["verdict"] == "Needs review"
    assert study["reason"] == "No rule is sure to be broken." and "has no pattern" in study["doubt"]
    assert refused["remedies"][0] == "Get the FCC's contours…"
    assert refused["checked"] == ["FM records", "TV channel 6 records", "FCC contours"]


def test_the_file_dropped_on_the_dock_settles_it_and_is_not_moved(seen, refused):
    assert refused["drop_action"] == "copy"
    assert refused["missing_after_drop"] == []
    assert refused["settled"]["overlaps"] == seen["first"]["overlaps"]
    assert refused["settled"]["verdict"] == "Fail"
