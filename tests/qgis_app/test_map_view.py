"""What `map_scenarios/canvas.py` sees in the real application."""

from pathlib import Path

import pytest

from support.qgis_launcher import run_scenario


@pytest.fixture(scope="module")
def seen(tmp_path_factory):
    return run_scenario(Path(__file__).parent / "map_scenarios" / "canvas.py", tmp_path_factory.mktemp("map"))


def test_relief_comes_by_itself_and_sharpens_on_zooming_in(seen):
    assert seen["close_relief_km"] < 0.08 < 0.12 < seen["relief_km"] < 0.4


def test_a_drag_sketches_the_contour_where_it_lies(seen):
    assert seen["sketched_points"] >= 11


def test_street_tiles_take_the_backdrops_place_with_their_credit(seen):
    streets = seen["streets"]
    assert streets["asked"].startswith("/tile?z=1")
    assert streets["brightness"] < 100 < 200 < streets["brightness_after"]
    assert (streets["credit"], streets["credit_after"]) == (["© OpenStreetMap contributors"], [])


def test_only_the_users_scratch_layer_has_a_warning_icon(seen):
    assert seen["icons"] == seen["icons_reopened"] == ["The user's"]


def test_a_study_on_the_antimeridian_is_shown_whole(seen):
    assert seen["both_sides_shown"]


def test_unloading_leaves_no_datum_shift(seen):
    assert seen["shifts"] == []
