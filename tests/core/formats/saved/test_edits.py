import json
from dataclasses import replace

import pytest

from nce_contours.core.errors import FileError, InputError
from nce_contours.core.formats.saved.edits import StationEdits
from nce_contours.core.formats.saved.station_json import station_from_json, station_to_json
from nce_contours.core.inputs import Inputs
from nce_contours.core.pattern import Pattern
from nce_contours.core.station import Station
from nce_contours.core.station_set import StationSet

PATTERN = Pattern.from_points([(0, 1), (120, 0.5), (240, 0.25)])
KNOWN = Station("KZZA", 205, 37.0, -104.0, 3.0, 2100.0, directional=True, rotation_deg=10.0)
ADDED = Station("NEW", 219, 45.0, -90.0, 1.0, haat_m=50.0, status="APP", pattern=PATTERN, directional=True)
RECORDS = StationSet.of([KNOWN], "test")
EDITS = StationEdits().with_station(ADDED).with_pattern(KNOWN.key, PATTERN, 90).with_excluded("other")


def test_edits_are_applied_and_recorded_without_widening_the_data():
    edited = EDITS.apply(RECORDS)
    assert edited.stations == (replace(KNOWN, pattern=PATTERN, rotation_deg=90), ADDED)
    original, note = edited.sources
    assert (original, note.name) == (RECORDS.sources[0], "Your edits: 1 added, 1 pattern")
    assert (note.channels, note.bounds, note.states, note.countries) == (None, None, (), ())


def test_a_pattern_for_a_record_that_is_gone_is_not_claimed():
    assert StationEdits().with_pattern("gone", PATTERN).apply(RECORDS) is RECORDS


@pytest.mark.parametrize(("then", "now"), [("MOD", "APP"), ("AMD", "APP"), ("MOD", "MOD")])
def test_an_edit_of_release_1_still_finds_its_filing(then, now):
    """A pending filing of LMS has changed its status since, and a granted one of FM Query has not."""
    key = f"US|FM|7|0000123456|{then}|205|37.0000|-104.0000"
    attached = {"pattern": [[0, 1], [120, 0.5], [240, 0.25]], "rotation_deg": 90}
    edits = StationEdits.from_json({"format": 1, "added": [], "patterns": {key: attached}, "excluded": [key]})
    filing = replace(KNOWN, facility_id=7, file_number="0000123456", status=now)
    assert edits.apply(StationSet.of([filing], "test")).stations[0].pattern == PATTERN
    assert edits.excluded == Inputs(excluded=frozenset([key])).excluded == {filing.key}


def test_records_with_no_file_number_differ_by_their_status():
    assert replace(KNOWN, status="MOD").key != replace(KNOWN, status="APP").key


def test_undoing():
    assert EDITS.with_station(ADDED).added == (ADDED,)
    assert not EDITS.without(ADDED.key).without(KNOWN.key).without("other")


def test_an_impossible_station_is_refused():
    with pytest.raises(InputError, match="West longitudes"):
        EDITS.with_station(replace(ADDED, lon=90.0))


def test_json_round_trip():
    assert StationEdits.from_json(json.loads(json.dumps(EDITS.to_json()))) == EDITS


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"format": 2}, "newer"),
        ({"added": 3}, "damaged"),
        ({"patterns": {"a": {"pattern": [[0]]}}}, "damaged"),
    ],
)
def test_newer_or_damaged_json(change, words):
    with pytest.raises(FileError, match=words):
        StationEdits.from_json({**EDITS.to_json(), **change})


@pytest.mark.parametrize("change", [{"lat": "north"}, {"lat": 91}, {"erp_kw": float("nan")}, {"call": None}])
def test_a_damaged_station(change):
    with pytest.raises(FileError, match="damaged"):
        station_from_json({**station_to_json(KNOWN), **change})
