import datetime
from dataclasses import replace

from nce_contours.core.engine import run_study
from nce_contours.core.formats.study_changes import changes
from nce_contours.core.pattern import Pattern
from nce_contours.core.station_set import BadRow, StationSet
from support.synthetic import away, inputs, proposal, station, study

CLEAR = station(away(125), facility_id=1)


def between(before, after):
    return changes(study(proposal(), *before), study(proposal(), *after))


def test_newer_data_with_the_same_neighbors_changes_nothing():
    old = study(proposal(), CLEAR)
    newer = StationSet.of(
        [*old.inputs.stations.stations, station(away(900))], "newer", datetime.date(2027, 1, 1)
    )
    assert changes(old, run_study(proposal(), replace(old.inputs, stations=newer))) == []


def test_a_new_application_turns_the_verdict():
    said = between([CLEAR], [CLEAR, station(away(100, 0), call="KNEW", status="APP", facility_id=2)])
    assert said[0] == "The verdict changed from pass to fail."
    assert said[1].startswith("The maximum ERP fell from ") and said[1].endswith("limited by KNEW (APP).")
    assert said[2] == "KNEW (APP) on channel 210 is new in the data."
    assert sorted(line.split(",")[0] for line in said[3:]) == [
        "Overlap caused to KNEW (APP) fails",
        "Overlap received from KNEW (APP) fails",
    ]


def test_a_station_that_went_away_is_named():
    said = between([station(away(100))], [])
    assert said[0] == "The verdict changed from fail to pass."
    assert said[-1] == "KTST on channel 210 is no longer among the records in reach. It had failed the study."


def test_a_power_increase_gives_the_clearance_before_and_after():
    old, new = study(proposal(), CLEAR), study(proposal(), replace(CLEAR, erp_kw=25.0))
    before, after = (
        next(o for o in s.overlaps if o.direction == "received").clearance_km for s in (old, new)
    )
    said = changes(old, new)
    assert "The record of KTST changed: ERP from 6 kW to 25 kW." in said
    assert (
        f"Overlap received from KTST now fails: clearance went from {before:.2f} km to {after:.2f} km."
        in said
    )


def test_a_permit_that_was_licensed_is_the_same_station():
    permit = replace(CLEAR, status="CP", file_number="1")
    assert between([permit], [replace(CLEAR, file_number="2")]) == [
        "The record of KTST (CP) changed: status from CP to LIC."
    ]


def test_of_two_newer_records_the_likelier_is_the_old_one():
    same, far = (
        replace(CLEAR, erp_kw=5.9, file_number="2"),
        station(away(130, 0), facility_id=1, file_number="3"),
    )
    said = between([CLEAR], [same, far])
    assert "The record of KTST changed: ERP from 6 kW to 5.9 kW." in said
    assert "KTST on channel 210 is a further record of that station." in said


def test_a_pattern_that_became_known_settles_a_review():
    unknown = station(away(110), directional=True)
    known = replace(unknown, pattern=Pattern.from_points([(90, 1.0), (200, 0.2), (340, 0.2)]))
    said = between([unknown], [known])
    assert said[0] == "The verdict changed from review to pass."
    assert "The record of KTST changed: its pattern is now known." in said


def test_a_station_that_moved_out_of_the_report_is_still_followed():
    said = between([CLEAR], [station(away(300), facility_id=1)])
    assert any(line.startswith("The record of KTST changed: site moved 17") for line in said)
    assert sum("is no longer reported" in line for line in said) == 2


def test_a_change_of_class_moves_a_separation():
    neighbor = station(away(12), 263, station_class="A")
    said = between([neighbor], [replace(neighbor, station_class="C")])
    assert "Separation from KTST now fails: margin went from 2 km to -17 km." in said


def test_other_findings_and_the_inputs_are_reported():
    given = inputs()
    unread = replace(given.stations, bad_rows=(BadRow("new.csv", 3, "no channel"),))
    said = changes(
        run_study(proposal(), given), run_study(proposal(), replace(given, stations=unread, edition="2010"))
    )
    assert said[1].startswith("Unread records (§73.509) now needs review.")
    assert said[-1] == "Rule edition: now 2010, before current."
