"""47 CFR 73.509(d), 73.507(b) and 73.511(c)."""

from dataclasses import replace

import pytest

from nce_contours.core.pattern import Pattern
from nce_contours.core.proposal import Proposal
from support.synthetic import KANSAS, away, station, study, verdicts

OURS = station(KANSAS, call="KOUR", facility_id=1, station_class="A")
EAST = station(away(105), call="KEST", facility_id=2)
WEST_CLEAR = station(away(116, 270), call="KWST", facility_id=3)


def changed(*others, record=OURS, **changes):
    return study(Proposal.of_station(record, **changes), record, *others)


def moved(km, bearing_deg):
    return dict(zip(("lat", "lon"), away(km, bearing_deg)))


def against(result, call):
    return [overlap for overlap in result.overlaps if overlap.station.call == call]


def test_as_licensed_its_overlap_is_existing():
    result = changed(EAST)
    assert result.verdict.value == "pass"
    assert all(overlap.existing and overlap.area_km2 > 100 for overlap in result.overlaps)
    assert result.answer == "Every rule checked is met, allowing for 2 existing overlaps."
    assert not result.licensed_contours
    assert result.max_power.erp_kw == 6
    assert "own facility" in result.left_out[0].reason


def test_moving_away_passes_and_shows_what_is_lost():
    result = changed(EAST, **moved(3, 270))
    assert result.verdict.value == "pass"
    assert result.licensed_contours
    for overlap in result.overlaps:
        assert overlap.change.conditions == (True,) * 4
        assert overlap.change.lost_km2 == pytest.approx(
            overlap.change.area_before_km2 - overlap.area_km2, abs=0.1
        )
        assert overlap.change.lost_wkb


def test_overlap_that_is_given_up_is_still_shown():
    result = changed(EAST, **moved(80, 270))
    assert [overlap.change.lost_km2 > 100 for overlap in result.overlaps] == [True, True]


@pytest.mark.parametrize("changes", [moved(0.1, 90), {"rcamsl_m": 100.4}])
def test_any_more_overlap_fails(changes):
    result = changed(EAST, **changes)
    assert [(o.verdict.value, o.change.conditions[0]) for o in result.overlaps] == [("fail", False)] * 2
    assert all(overlap.change.gained_wkb for overlap in result.overlaps)


def test_new_overlap_with_another_station_breaks_the_fourth_condition():
    result = changed(EAST, WEST_CLEAR, **moved(3, 270))
    assert {overlap.verdict.value for overlap in against(result, "KWST")} == {"fail"}
    assert {overlap.change.conditions for overlap in against(result, "KEST")} == {(True, True, True, False)}


def test_more_overlap_with_another_station_breaks_the_second_condition():
    result = changed(EAST, replace(WEST_CLEAR, lon=away(110, 270)[1]), **moved(3, 270))
    assert {overlap.change.conditions for overlap in against(result, "KEST")} == {(True, False, True, True)}
    assert result.verdict.value == "fail"


def test_less_overlap_that_moves_closer_is_reviewed_with_its_km():
    spike = Pattern.from_points([(0, 0.2), (86, 0.2), (90, 1), (94, 0.2), (180, 0.2)])
    result = changed(EAST, pattern=spike, **moved(2, 90))
    caused = next(overlap for overlap in result.overlaps if overlap.direction.value == "caused")
    assert (caused.verdict.value, caused.change.conditions) == ("review", (True, True, False, True))
    assert caused.change.closer_km == pytest.approx(2, abs=0.1)


def test_a_change_of_channel_gets_no_allowance():
    assert changed(replace(EAST, channel=211, lon=away(60)[1]), channel=211, erp_kw=1).verdict.value == "fail"


def test_an_application_is_compared_with_its_license():
    application = replace(OURS, status="APP", lon=away(1)[1])
    assert study(Proposal.of_station(application), application, OURS, EAST).verdict.value == "fail"
    assert study(Proposal.of_station(application), application, EAST).overlaps[0].change is None


def test_an_unknown_licensed_pattern_excuses_nothing():
    result = changed(
        EAST,
        record=replace(OURS, directional=True),
        pattern=Pattern.from_points([(0, 1), (90, 0.9), (180, 1)]),
    )
    assert {overlap.verdict.value for overlap in result.overlaps} == {"review"}


def test_excess_facilities_may_stay_but_not_grow():
    giant = replace(OURS, erp_kw=150, rcamsl_m=700, station_class="C")
    assert verdicts(changed(record=giant), "73.511(c)") == ["pass"]
    assert changed(record=giant, erp_kw=140).verdict.value == "pass"
    assert changed(record=giant, erp_kw=155).verdict.value == "fail"
    assert changed(record=giant, **moved(1, 0)).verdict.value == "fail"
    assert changed(record=giant).max_power.erp_kw == 150


def test_the_record_keeps_its_class():
    assert changed(record=replace(OURS, erp_kw=100, rcamsl_m=320, station_class="C")).station_class == "C"


@pytest.mark.parametrize(
    ("changes", "verdict"),
    [({}, "pass"), (moved(3, 270), "review"), (moved(1, 90), "fail"), ({"erp_kw": 7}, "fail")],
)
def test_an_existing_shortfall(changes, verdict):
    result = changed(station(away(60), 221, station_class="A"), record=replace(OURS, channel=220), **changes)
    assert result.separations[0].verdict.value == verdict
