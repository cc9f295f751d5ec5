"""LMS and FM Query, loaded together."""

import pytest

from nce_contours.core.database import import_stations
from nce_contours.core.formats.stations import read_stations
from support.lms_dump import CARDIOID, Dump
from support.station_files import contour_line, fm_query_line, saved


def query_line(facility_id, call, **more):
    """FM Query's row for the license that `Dump.station` makes."""
    return fm_query_line(
        call, **{"f18": facility_id, "f13": f"lic{facility_id}", "f38": f"lic{facility_id}", **more}
    )


def load(folder, dump, *texts):
    paths = [saved(folder, text, f"{number}.txt") for number, text in enumerate(texts)]
    report = import_stations([*paths, dump.folder(folder / "lms")], folder / "stations.sqlite")
    stored = read_stations(report.database_path)
    assert (stored.stations, stored.sources) == (report.stations.stations, report.stations.sources)
    return stored, str(report)


def test_one_record_has_the_pattern_of_lms_and_the_contour_of_fm_query(tmp_path):
    dump = Dump().station(1, "KZZA", antenna="DRL", rotation=90, pattern=CARDIOID).station(2, "KLMS")
    query = query_line(1, "KZZA", f5="DA", f38="a" * 32) + query_line(3, "KFMQ")
    records, report = load(tmp_path, dump, query, contour_line(lms_id="a" * 32))
    assert sorted(station.call for station in records.stations) == ["KFMQ", "KLMS", "KZZA"]
    merged = records.find("KZZA")
    assert merged.pattern.field_at([90, 270], merged.rotation_deg).tolist() == [1, 0.2]
    assert merged.published.distances_km[0] == pytest.approx(25, abs=0.002)
    for words in ("1 record in common", "LMS alone: 1 record (KLMS)", "FM Query alone: 1 record (KFMQ)"):
        assert words in report and words in " ".join(records.sources[0].notes)
    assert "differ" not in report


@pytest.mark.parametrize("numbers", [{"f13": "X"}, {"f38": "x"}, {"f13": "X", "f38": "x"}])
def test_either_number_or_the_same_facilities_make_one_record(tmp_path, numbers):
    assert len(load(tmp_path, Dump().station(1, "KZZA"), query_line(1, "KZZA", **numbers))[0]) == 1


def test_the_pattern_of_another_filing_is_not_taken(tmp_path):
    older = Dump().station(1, "KZZA", antenna="DRL", pattern=CARDIOID)
    records, _ = load(tmp_path, older, query_line(1, "KZZA", f5="DA", f13="X", f38="x"))
    assert {s.file_number: s.lacks_pattern for s in records.stations} == {"X": True, "lic1": False}


def test_what_only_fm_query_calls_temporary_is_still_protected(tmp_path):
    records, _ = load(tmp_path, Dump().station(1, "KZZA"), query_line(1, "KZZA", f9="STA"))
    assert [station.status for station in records.stations] == ["APP"]


def test_a_permit_is_never_merged_into_its_license(tmp_path):
    permit = query_line(1, "KZZA", f9="CP", f13="X", f38="x")
    records, _ = load(tmp_path, Dump().station(1, "KZZA"), permit)
    assert sorted(station.status for station in records.stations) == ["CP", "LIC"]


def test_the_greater_erp_and_height_are_used_and_reported(tmp_path):
    records, report = load(
        tmp_path, Dump().station(1, "KZZA", erp=(6, 6), amsl=(2000, 2000)), query_line(1, "KZZA")
    )
    assert [(s.erp_kw, s.rcamsl_m) for s in records.stations] == [(6, 2100)]
    assert "KZZA lic1: ERP 6 kW in LMS, 3 kW in FM Query; RCAMSL 2000 m in LMS, 2100 m in FM Query." in report


@pytest.mark.parametrize(
    ("change", "words"),
    [({"channel": 206}, "channel 206"), ({"site": (37, 20, 30, 104, 30, 15.5)}, "18.5 km")],
)
def test_another_site_or_channel_keeps_both(tmp_path, change, words):
    records, report = load(tmp_path, Dump().station(1, "KZZA", **change), query_line(1, "KZZA"))
    assert len(records) == 2 and words in report


def test_a_pattern_is_not_put_on_an_antenna_that_fm_query_calls_non_directional(tmp_path):
    records, report = load(
        tmp_path, Dump().station(1, "KZZA", antenna="DRL", pattern=CARDIOID), query_line(1, "KZZA")
    )
    assert [(s.directional, s.pattern) for s in records.stations] == [(False, None)]
    assert "antenna directional in LMS" in report


def test_what_lms_calls_pending_is_no_authorization(tmp_path):
    dump = Dump().station(1, "KZZA", authority="C", purpose="MOD", state="PEN")
    assert [s.status for s in load(tmp_path, dump, query_line(1, "KZZA", f9="MOD"))[0].stations] == ["APP"]


def test_a_station_that_lms_has_lost_is_not_missing_if_fm_query_has_it(tmp_path):
    dump = Dump().station(1, "KZZA").facility(2, "KZZB").facility(3, "KZZC")
    records, _ = load(tmp_path, dump, query_line(2, "KZZB"))
    assert [row.facility_id for row in records.bad_rows] == [3]
