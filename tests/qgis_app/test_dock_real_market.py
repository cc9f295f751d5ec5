"""The real QGIS application, real mouse clicks, the 2016 national file and real terrain."""

from pathlib import Path

import pytest

from support.qgis_launcher import run_scenario
from support.shared import CALIFORNIA_DEM, NATIONAL_2016, shared


@pytest.fixture(scope="module")
def seen(tmp_path_factory):
    script = Path(__file__).parent / "dock_scenarios" / "real_market.py"
    data = {"stations": shared(NATIONAL_2016), "terrain": shared(CALIFORNIA_DEM)}
    return run_scenario(script, tmp_path_factory.mktemp("qgis"), data)


def test_starting_qgis_loads_neither_the_engine_nor_the_dock(seen):
    assert "nce_contours.plugin" in seen["started"]
    assert not [
        name
        for name in seen["started"]
        if name.endswith(("engine", "curves", "dock", "numpy", "scipy", "shapely", "pyproj"))
    ]


def test_without_a_package_it_says_how_to_install_it_and_opens_nothing(seen):
    message, opened_nothing = seen["without_scipy"]
    assert "python3-scipy" in message
    assert opened_nothing


def test_the_stations_appear_on_the_map(seen):
    assert seen["stations_on_map"] == 2497


def test_a_click_in_a_projected_crs_lands_within_a_pixel(seen):
    assert seen["clicked_at"] == pytest.approx((37.06, -120.85), abs=0.001)


def test_los_banos_overlaps_klvn_and_nearly_misses_kfcf(seen):
    study = seen["los_banos"]
    assert study["verdict"] == "Fail"
    assert study["overlaps"][0]["Station"] in study["reason"]
    worst = next(row for row in study["overlaps"] if row["Station"] == "KLVN")
    assert worst["0"] == "fail"
    assert float(worst["Clear km"]) < 0 < float(worst["Area km²"])
    near_miss = next(row for row in study["overlaps"] if row["Station"] == "KFCF")
    assert near_miss["0"] == "pass"
    assert 0 < float(near_miss["Clear km"]) < 5
    assert {"Proposal 60 dBu", "KLVN 40 dBu", "KFCF 54 dBu"} <= set(study["contours"])


def test_old_data_is_flagged_beside_the_verdict(seen):
    assert "years old" in seen["los_banos"]["note"]


def test_a_selected_row_is_explained_highlighted_and_zoomed_to(seen):
    words, highlighted = seen["selected"]
    assert "KLVN" in words and "§73.509" in words
    assert highlighted == 2
    assert seen["zoomed_out_by"] > 2


def test_a_copied_table_holds_the_folded_rows_too(seen):
    header, *rows = seen["copied"].splitlines()
    assert "Clearance (km)" in header
    assert len(rows) > len(seen["los_banos"]["overlaps"])


def test_the_exported_shapefile_holds_those_contours(seen):
    areas = dict(seen["exported"])
    assert all(
        areas[label] > 0.1 for label in ("Proposal 60 dBu", "KLVN 60 dBu", "KLVN 40 dBu", "KFCF 54 dBu")
    )
    assert "los_banos" in seen["export_message"]


def test_el_centro_shows_the_border_zone_and_the_mexican_shortfall(seen):
    study = seen["el_centro"]
    site = {row["0"]: row["1"] for row in study["site"]}
    assert 5 < float(site["Distance to Mexico (in the border zone)"].removesuffix(" km")) < 20
    short = study["separations"][0]
    assert short["0"] == "fail"  # the site is inside the service area of a co-channel allotment
    assert int(short["Margin km"]) == round(float(short["Distance km"])) - int(short["Required km"]) < 0
    assert study["verdict"] == "Fail"


@pytest.mark.parametrize(
    ("entry", "field", "words"),
    [
        ("east longitude", "site", "37.06, -120.85"),
        ("not coordinates", "site", "<b>x</b>"),
        ("commercial channel", "channel", "200-220"),
        ("between channels", "channel", "88.1 or 88.3"),
        ("no power", "erp", "0 kW"),
        ("absurd power", "erp", "watts"),
        ("underground", "height", "below ground"),
        ("off the terrain", "height", "does not cover"),
    ],
)
def test_bad_input_is_explained_at_its_field_and_leaves_no_old_verdict(seen, entry, field, words):
    marked, message, verdict, contours, verdict_once_mended = seen["bad"][entry]
    assert marked == [field]
    assert words in message
    assert (verdict, contours) == ("No study", [])
    assert verdict_once_mended == "Fail"


def test_an_unreadable_file_is_named_and_the_old_data_stays(seen):
    message, records, verdict = seen["after_junk"]
    assert "junk.txt" in message and "Traceback" not in message
    assert (records, verdict) == (2497, "Fail")


def test_a_call_sign_studies_the_station_as_licensed(seen):
    banner, erp, study = seen["by_call"]
    assert (banner, erp) == ("KLVN, as licensed", "7.5 kW")
    assert "fail" not in [row["0"] for row in study["overlaps"]]


def test_the_dock_fits_a_small_screen(seen):
    width, height = seen["dock_size"]
    assert width <= 420 and height <= 540


def test_unloading_in_the_middle_of_a_search_leaves_nothing_behind(seen):
    before, after = seen["traces"]
    assert after == before
