"""What a license or permit allows, and what it does not."""

from dataclasses import replace

import pytest
from shapely.geometry import box

from nce_contours.core.census import Community
from nce_contours.core.engine import run_study
from nce_contours.core.pattern import Pattern
from nce_contours.core.proposal import Proposal
from nce_contours.core.search.design import design_pattern
from support.markets import cardioid
from support.real import california
from support.shared import NATIONAL_2016
from support.synthetic import KANSAS, FlatTerrain, away, inputs, station, study, verdicts

OURS = station(KANSAS, call="KOUR", facility_id=1, station_class="A")


def changed(record, *others, **changes):
    return study(Proposal.of_station(record, **changes), record, *others)


def test_a_higher_class_is_not_covered():
    record, commercial = replace(OURS, channel=220), station(away(75), 221, station_class="A")
    for name, verdict in (("", "pass"), ("A", "pass"), ("C1", "fail")):
        (separation,) = changed(record, commercial, station_class=name).separations
        assert (separation.verdict.value, separation.existing) == (verdict, False)


def test_a_lower_class_is_covered_up_to_its_own_maximum():
    record = replace(OURS, erp_kw=25, station_class="C3")
    neighbor = station(away(100), facility_id=2)
    assert changed(record, neighbor, station_class="A", erp_kw=6).verdict.value == "pass"
    assert changed(record, neighbor, station_class="A").verdict.value == "fail"


@pytest.mark.parametrize(("km", "verdict"), [(60.4, "review"), (59.4, "fail")])
def test_a_shortfall_that_stays_the_same_to_the_km_is_kept(km, verdict):
    record, short = replace(OURS, channel=220), station(away(60), 221, station_class="A")
    lat, lon = away(60 - km)
    assert changed(record, short, lat=lat, lon=lon).separations[0].verdict.value == verdict


def test_a_granted_permit_is_covered_and_an_application_is_not():
    record, neighbor = replace(OURS, erp_kw=1), station(away(32), 212, 1, facility_id=2)
    for status, verdict in (("CP", "pass"), ("APP", "fail")):
        other = replace(record, status=status, erp_kw=20, station_class="C3")
        result = changed(record, other, neighbor, erp_kw=20)
        assert result.verdict.value == verdict
        assert (result.max_power.erp_kw == 20) is (status == "CP")


def test_a_permit_at_another_site_is_covered_there():
    lat, lon = away(10)
    permit, neighbor = replace(OURS, status="CP", lat=lat, lon=lon), station(away(120), facility_id=2)
    assert changed(OURS, permit, neighbor, lat=lat, lon=lon).verdict.value == "pass"
    assert changed(OURS, neighbor, lat=lat, lon=lon).verdict.value == "fail"


def test_class_d_may_keep_its_reach_but_not_grow_into_class_a():
    record = station(KANSAS, 210, 0.01, "KDDD", station_class="D", rcamsl_m=120, haat_m=120)
    moved = changed(record, channel=250)
    assert [each.topic for each in moved.findings if each.verdict.value != "pass"] == ["Major change"]
    assert verdicts(changed(record, channel=250, rcamsl_m=150), "73.506(a)") == ["review"]
    assert verdicts(changed(record, erp_kw=0.1, rcamsl_m=150), "73.506(a)") == ["review"]
    assert changed(record, rcamsl_m=150).max_power.erp_kw < 0.01


@pytest.mark.parametrize(
    ("changes", "verdict"),
    [
        ({"erp_kw": 110, "rcamsl_m": 720}, "pass"),
        ({"erp_kw": 145, "rcamsl_m": 720}, "fail"),  # the contour grows
        ({"erp_kw": 160, "rcamsl_m": 500}, "fail"),  # the ERP rises
        ({"erp_kw": 110, "lon": away(1)[1]}, "pass"),
        ({"erp_kw": 110, "lon": away(5)[1]}, "fail"),
    ],
)
def test_excess_facilities_may_change_inside_their_contour(changes, verdict):
    giant = replace(OURS, erp_kw=150, rcamsl_m=700, haat_m=700, station_class="C")
    result = changed(giant, **changes)
    assert [check.verdict.value for check in result.checks if check.topic == "Class"] == [verdict]
    assert (result.max_power.erp_kw >= changes["erp_kw"]) is (verdict == "pass")


def test_kqed_is_grandfathered():
    data = california(NATIONAL_2016)
    kqed = data.stations.find("KQED-FM")
    most = run_study(Proposal.of_station(kqed), data).max_power
    assert (most.erp_kw, most.rule) == (110, "73.211(c)")
    raised = run_study(Proposal.of_station(kqed, erp_kw=88, rcamsl_m=435), data)
    assert verdicts(raised, "73.211(c)") == verdicts(raised, "73.1030(c)") == ["pass"]


def test_existing_coverage_of_the_community_may_continue():
    lat, lon = away(40)
    town = Community("Testville", box(lon - 0.01, lat - 0.01, lon + 0.01, lat + 0.01).wkb)
    assert verdicts(study(Proposal.of_station(OURS), OURS, community=town), "73.515") == ["pass"]
    assert verdicts(
        study(Proposal.of_station(OURS, lon=away(3, 270)[1]), OURS, community=town), "73.515"
    ) == ["fail"]


@pytest.mark.parametrize(
    ("changes", "verdict"),
    [
        ({}, "pass"),
        ({"erp_kw": 45}, "pass"),
        ({"erp_kw": 30, "rcamsl_m": 105}, "pass"),
        ({"erp_kw": 55}, "review"),
    ],
)
def test_only_a_stronger_field_concerns_a_monitoring_station(changes, verdict):
    record = station(away(40, 0, (40.9225, -98.428667)), erp_kw=50, station_class="C2")
    assert verdicts(changed(record, **changes), "73.1030(c)") == [verdict]


def test_a_design_assumes_the_least_of_an_unknown_licensed_pattern():
    known = replace(
        OURS, erp_kw=50, station_class="C2", directional=True, pattern=cardioid(14), rotation_deg=270
    )
    unknown, neighbor = replace(known, pattern=None), station(away(110), erp_kw=1, facility_id=2)
    truth, guess = (
        design_pattern(Proposal.of_station(each), inputs(each, neighbor)) for each in (known, unknown)
    )
    assert guess.omni.erp_kw <= truth.omni.erp_kw < 50
    assert "KOUR's licensed overlap" in guess.estimate and not truth.estimate


@pytest.mark.parametrize(("direction", "closer_km"), [("caused", 2), ("received", 0)])
def test_closer_is_measured_from_the_station_that_receives_the_overlap(direction, closer_km):
    """A narrow beam moves 2 km east. The neighbor's 40 dBu stays put, so its edge is what nears our own site."""
    spike = Pattern.from_points([(0, 0.2), (86, 0.2), (90, 1), (94, 0.2), (180, 0.2)])
    neighbor = station(away(105), facility_id=2)
    lat, lon = away(2)
    moved = {o.direction.value: o for o in changed(OURS, neighbor, pattern=spike, lat=lat, lon=lon).overlaps}
    assert moved[direction].change.closer_km == pytest.approx(2, abs=0.1)
    taller = {o.direction.value: o for o in changed(OURS, neighbor, pattern=spike, rcamsl_m=112).overlaps}
    assert taller[direction].change.closer_km == pytest.approx(closer_km, abs=0.6)


def test_a_guessed_haat_never_fails_the_class():
    record = replace(OURS, haat_m=None, rcamsl_m=500)
    result = study(Proposal.of_station(record, erp_kw=150), record, terrain=FlatTerrain(float("nan")))
    assert result.facility.haat_is_guess
    assert [check.verdict.value for check in result.checks if check.topic == "Class"] == ["review"]
