"""Downloads, imports and layers as the dock offers them, in the real application, against servers on loopback."""

import json
from contextlib import ExitStack
from pathlib import Path
from urllib.parse import urlsplit

import pytest

from nce_contours.core.data.census_data import PLACES_URL, POPULATION_URL
from nce_contours.core.data.demo import DEMO_SITES, DEMO_STATIONS, DEMO_TERRAIN, demo_inputs
from nce_contours.core.data.parts import Part
from nce_contours.core.engine import run_study
from support.fcc_mirror import path_of
from support.lms_dump import small_dump
from support.loopback import Loopback
from support.qgis_launcher import run_scenario
from support.terrain_mirror import colorado_files

FAILURES = ("forbidden", "maintenance", "empty", "cut")


def place(name, lat, lon):
    ring = [[lon, lat], [lon + 0.02, lat], [lon + 0.02, lat + 0.02], [lon, lat + 0.02], [lon, lat]]
    return {
        "type": "Feature",
        "properties": {"NAME": name},
        "geometry": {"type": "Polygon", "coordinates": [ring]},
    }


@pytest.fixture(scope="module")
def seen(tmp_path_factory):
    folder = tmp_path_factory.mktemp("qgis")
    places = {
        "type": "FeatureCollection",
        "features": [place("Far", 39.0, -104.0), place("Near", 37.63, -104.8)],
    }
    files = {
        **colorado_files(folder),
        path_of(Part.LMS): small_dump().zipped(),
        urlsplit(
            POPULATION_URL
        ).path: b"POPULATION,LATITUDE,LONGITUDE\n120,37.65,-104.84\n999,39.01,-103.99\n",
        urlsplit(PLACES_URL.format(fips="08")).path: json.dumps(places).encode(),
    }
    with ExitStack() as stack:
        servers = {kind: stack.enter_context(Loopback(files)) for kind in ("working", "stall", *FAILURES)}
        for kind in ("stall", *FAILURES):
            servers[kind].fail(kind)
        mirrors = {kind: server.url for kind, server in servers.items()}
        arguments = {"mirrors": mirrors, "downloaded": DEMO_STATIONS, "terrain": DEMO_TERRAIN}
        return run_scenario(Path(__file__).parent / "dock_scenarios" / "getting_data.py", folder, arguments)


@pytest.fixture(scope="module")
def demo_haat_m():
    return run_study(DEMO_SITES["Colorado"], demo_inputs(), with_max_power=False).facility.haat_m


def test_an_update_is_reported_dated_and_drawn(seen):
    message, sources, on_map = seen["updated"]
    assert "has 3 records" in message
    assert "3 records, as of 20" in sources
    assert on_map == 3


def test_a_canceled_update_says_nothing_and_keeps_the_data(seen):
    assert seen["canceled"] == ["", 3]


@pytest.mark.parametrize("kind", FAILURES)
def test_a_failed_update_keeps_the_data_and_offers_a_way_on(seen, kind):
    message, offers, records = seen["failed"][kind]
    assert "kept from 20" in message
    assert {"Open link", "Try again", "Add saved files…"} <= set(offers)
    assert records == 3


def test_a_downloaded_file_goes_into_the_database_which_is_remembered(seen):
    assert seen["imported"] == [len(demo_inputs().stations), True]


def test_terrain_is_asked_for_before_it_is_fetched(seen):
    assert seen["asked"] == "Terrain is needed"
    assert seen["declined"]["verdict"] == "No study"
    assert "errain" in seen["declined"]["problem"]


def test_fetched_terrain_is_named_and_then_serves_offline(seen, demo_haat_m):
    name, haat_m = seen["downloaded"]
    assert "3DEP" in name
    assert haat_m == seen["offline"] == pytest.approx(demo_haat_m, abs=0.01)


def test_census_data_is_fetched_and_places_come_nearest_first(seen):
    assert seen["people"] == 120
    assert [words.split()[0] for words in seen["places"]] == ["Near", "Far"]
    not_checked, verdicts = seen["far_community"]
    assert "Community" not in not_checked
    assert verdicts == ["fail"]


def test_the_projects_layers_serve_as_every_kind_of_data(seen, demo_haat_m):
    reason, haat_m, people, coverage = seen["layers"]
    assert "KPNT" in reason
    assert (haat_m, people, coverage) == (pytest.approx(demo_haat_m), 77, ["pass"])


def test_editing_the_station_layer_updates_the_study(seen):
    assert seen["layer_edited"] == []


def test_the_older_edition_is_used_and_flagged(seen):
    assert seen["edition"]["used"] == "2010"
    assert "2010 rules" in seen["edition"]["note"]
