"""The searches and the ways to set a proposal, in the real application, on the demo."""

from pathlib import Path

import pytest

from nce_contours.core.geography.nadcon import nad27_to_nad83
from support.qgis_launcher import run_scenario


@pytest.fixture(scope="module")
def seen(tmp_path_factory):
    return run_scenario(
        Path(__file__).parent / "dock_scenarios" / "what_fits.py", tmp_path_factory.mktemp("qgis")
    )


def test_the_demo_needs_no_data_and_is_not_remembered_as_the_users(seen):
    verdict, not_checked, remembered = seen["demo"]
    assert (verdict, remembered) == ("Fail", [])
    assert "Community" in not_checked


def test_one_click_applies_the_maximum_power_which_passes(seen):
    maximum = seen["maximum"]
    assert f"Maximum {maximum['erp']}" in maximum["offered"]
    assert maximum["verdict"] == "Pass, but close"  # by the margin of 0.2 km


def test_the_verdict_steps_back_while_a_value_is_typed_but_not_entered(seen):
    assert seen["maximum"]["while_typing"] == "Press Enter to study"
    assert seen["maximum"]["once_entered"] == "Fail"


def test_open_channels_lists_all_twenty_best_first(seen):
    rows = seen["channels"]["rows"]
    assert sorted(int(row["Ch."]) for row in rows) == list(range(201, 221))
    powers = [float(row["Max. kW"]) for row in rows]
    assert powers == sorted(powers, reverse=True)


def test_clicking_a_bar_studies_that_channel_at_its_maximum(seen):
    channels = seen["channels"]
    power = next(row["Max. kW"] for row in channels["rows"] if row["Ch."] == "211")
    assert channels["by_bar"] == ["211 (90.1 MHz)", f"{power} kW", "Pass, but close"]
    assert not channels["searched_again"]


def test_open_channels_follows_a_change_of_height(seen):
    assert len(seen["channels"]["higher"]) == 20
    assert seen["channels"]["higher"] != seen["channels"]["rows"]


def test_a_designed_pattern_passes_and_lies_inside_the_plotted_limit(seen):
    design = seen["design"]
    assert design["verdict"] == "Pass, but close"
    assert float(design["erp"].split()[0]) > 3
    assert design["depth"] < 0.9
    assert design["excess"] < 0.005  # half a pixel
    assert design["undone"] == ["3 kW", None]
    assert not design["limit_on_another_channel"]
    assert "population" in design["without_census"].lower()


def test_a_pattern_is_pasted_turned_edited_saved_and_opened(seen):
    pattern = seen["own_pattern"]
    assert pattern["pasted"]["verdict"] != "Fail"
    assert pattern["pasted"]["null_deg"] == 135
    assert "1.4" in pattern["bad_cell"]["problem"]
    assert pattern["bad_cell"]["verdict"] == "No study"
    assert pattern["edited"] == pattern["reopened"] == [1, 0.61234, 0.5, 0.6]
    assert pattern["removed"] is None


def test_open_sites_can_be_canceled(seen):
    assert seen["sites"]["canceled"] == ["Canceled.", False]


def test_a_click_on_open_sites_studies_what_the_cell_promised(seen):
    words, is_drawn = seen["sites"]["found"]
    assert is_drawn and "3 kW fits at" in words
    for promised_kw, studied_kw in (seen["sites"]["clicked"], seen["sites"]["best"]):
        assert studied_kw == pytest.approx(promised_kw, rel=10**0.05 - 1)


def test_open_sites_shows_only_while_it_answers_the_proposal(seen):
    assert not seen["sites"]["on_another_channel"]
    assert seen["sites"]["back_again"]
    assert seen["sites"]["wiped"]


def test_open_sites_come_back_with_the_project_until_the_channel_changes_or_they_are_removed(seen):
    assert seen["sites"]["reopened"] == [[True, False], [True, False]]


def test_contours_and_verdict_follow_a_drag_before_the_button_is_released(seen):
    verdict, lat, drawn = seen["drag"]["held"]
    assert verdict in ("Pass", "Needs review")
    assert lat == pytest.approx(37.72, abs=0.005)
    assert drawn == 1  # the sketch
    assert seen["drag"]["dropped"] == [lat, True, 0]
    assert seen["drag"]["escaped"] == lat


def test_a_clicked_station_is_studied_changed_and_put_back(seen):
    station = seen["station"]
    assert station["clicked"] == station["undone"] == ["DEMO-A, as licensed", "2.5 kW"]
    assert station["changed"]["banner"] == "DEMO-A, minor change"
    assert station["far_channel"] == "DEMO-A, major change"
    assert {"licensed", "proposal"} <= set(station["changed"]["roles"])
    assert station["as_new"]["verdict"] == "Fail"
    assert "DEMO-A" in station["as_new"]["reason"]


def test_typed_coordinates_units_and_datum(seen):
    places = seen["typed_places"]
    assert places["typed"] == pytest.approx([37.64, -104.85, 60.96, 0.25])
    assert places["nad27"] == pytest.approx(
        [float(each) for each in nad27_to_nad83(37.64, -104.85)], abs=1e-9
    )
    assert places["datum_after_click"] == "NAD83"


def test_a_towns_name_moves_the_map(seen):
    assert seen["typed_places"]["town"] == pytest.approx([37.17, -104.50], abs=0.03)
    assert "Zzyzzy <i>" in seen["typed_places"]["unknown"]


def test_passes_unfold_and_columns_sort_by_number(seen):
    folded, (first, rising, falling, again) = seen["sorting"]
    assert 0 < folded < len(first)
    assert (rising, falling, again) == (sorted(first), sorted(first, reverse=True), first)


def test_class_d_may_leave_the_reserved_band(seen):
    assert seen["class_d"]["as_class_a"] == "No study"
    assert seen["class_d"]["facts"].startswith("Class D")
    assert seen["class_d"]["vertical_facts"] == f"{seen['class_d']['facts']} · vertical"
