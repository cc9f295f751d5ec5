"""Picking a record, and what a source says of itself."""

import pytest

from nce_contours.core.errors import InputError
from nce_contours.core.formats.stations import read_stations
from nce_contours.core.station import Station
from nce_contours.core.station_set import StationSet
from support.station_files import fm_query_line, saved

LICENSE = Station("KAAA", 210, 38.5, -98.5, facility_id=1, file_number="BLED -19990101AA")
PERMIT = Station("KAAA", 210, 38.5, -98.5, facility_id=1, file_number="0000144029", status="MOD")
APPLICATION = Station("KAAA", 210, 38.5, -98.5, facility_id=1, file_number="BPED-2", status="APP")


@pytest.mark.parametrize(
    ("typed", "record"),
    [
        ("kaaa", LICENSE),
        ("1", LICENSE),
        ("bled-19990101aa", LICENSE),
        ("144029", PERMIT),
        ("BPED-2", APPLICATION),
    ],
)
def test_a_file_number_picks_one_record_and_a_call_sign_the_license(typed, record):
    assert StationSet.of([APPLICATION, PERMIT, LICENSE], "mine").find(typed) is record


def test_an_unknown_file_number_is_refused():
    with pytest.raises(InputError, match="BPED-3"):
        StationSet.of([APPLICATION], "mine").find("BPED-3")


def test_the_files_read_are_remembered(tmp_path):
    path = saved(tmp_path, fm_query_line())
    assert read_stations(path).paths == (path,)
