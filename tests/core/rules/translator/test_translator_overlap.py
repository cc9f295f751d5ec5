"""74.1204: whom a translator protects."""

from dataclasses import replace

import pytest

from nce_contours.core.curves import Curve, distance_km
from nce_contours.core.proposal import Proposal
from nce_contours.core.station import LOW_POWER_TV
from support.synthetic import KANSAS, FlatTerrain, away, station, study
from support.translators import finding, translator


def touching_km(interfering_dbu, protected_dbu, erp_kw=6.0, haat_m=100.0):
    return distance_km(0.25, 30, interfering_dbu, Curve.F50_10) + distance_km(erp_kw, haat_m, protected_dbu)


@pytest.mark.parametrize(
    ("channel", "fields", "interfering_dbu", "protected_dbu", "verdict"),
    [
        (220, {"station_class": "A"}, 40, 60, "fail"),
        (219, {"station_class": "B"}, 54, 60, "fail"),
        (221, {"station_class": "B"}, 48, 54, "fail"),
        (221, {"station_class": "B1"}, 51, 57, "fail"),
        (221, {"station_class": "C2"}, 54, 60, "fail"),
        (222, {"station_class": "B"}, 94, 54, "review"),
        (223, {"station_class": "B1"}, 97, 57, "review"),
        (217, {"station_class": "A"}, 100, 60, "review"),
        (220, {"station_class": "D"}, 40, 60, "fail"),
        (221, {"station_class": "D", "service": "FX"}, 54, 60, "fail"),
        (221, {"station_class": "LP1", "service": "FL"}, 54, 60, "fail"),
    ],
)
def test_just_inside_and_just_outside(channel, fields, interfering_dbu, protected_dbu, verdict):
    apart_km = touching_km(interfering_dbu, protected_dbu)
    near, far = (
        study(translator(channel=220), station(away(apart_km + step), channel, **fields))
        for step in (-0.1, 0.1)
    )
    assert (near.verdict, far.verdict) == (verdict, "pass")
    (overlap,) = near.overlaps
    assert (overlap.own_contour.field_dbu, overlap.other_contour.field_dbu) == (
        interfering_dbu,
        protected_dbu,
    )


@pytest.mark.parametrize(
    ("channel", "service"), [(212, "FL"), (213, "FL"), (210, "FB"), (210, "FS"), (210, "FA"), (263, "FX")]
)
def test_who_is_owed_nothing(channel, service):
    result = study(translator(), station(away(1), channel, service=service))
    assert (result.verdict, len(result.left_out)) == ("pass", 1)


def test_it_may_receive_overlap():
    big = station(away(130), erp_kw=100, rcamsl_m=300.0, haat_m=300.0)
    assert distance_km(100, 300, 40, Curve.F50_10) > 130
    assert study(translator(), big).verdict == "pass"


@pytest.mark.parametrize("haat_m", [10.0, 30.0, 200.0])
def test_an_unlicensed_low_power_station_has_its_greatest_facilities(haat_m):
    weak = station(away(28), erp_kw=0.001, service="FL", rcamsl_m=haat_m, haat_m=haat_m)
    (permit,) = study(translator(), replace(weak, status="CP")).overlaps
    assert permit.other_contour.reach_km == pytest.approx(5.6, abs=0.05)
    assert permit.verdict == "fail"
    (licensed,) = study(translator(), weak).overlaps
    assert licensed.other_contour.reach_km < 5


def test_a_change_may_keep_an_overlap_but_not_add_to_it():
    record = station(KANSAS, erp_kw=0.1, call="K210AA", service="FX", station_class="D")
    neighbor = station(away(55))
    same, more = (
        study(Proposal.of_station(record, erp_kw=erp_kw), record, neighbor) for erp_kw in (0.1, 0.12)
    )
    assert (same.verdict, same.overlaps[0].existing, same.max_power.erp_kw) == ("pass", True, 0.1)
    assert (more.verdict, more.overlaps[0].rule) == ("fail", "74.1204(c)")


def test_overlap_over_water():
    milwaukee = (43.0, -87.95)
    across_the_lake = station(away(110, origin=milwaukee), erp_kw=100, rcamsl_m=600.0, haat_m=600.0)
    (overlap,) = study(translator(milwaukee, 0.038, agl_m=80), across_the_lake).overlaps
    assert (overlap.clearance_km < 0, overlap.verdict, overlap.rule) == (True, "pass", "74.1204(d)")


@pytest.mark.parametrize(
    ("erp_kw", "apart_km", "verdict", "most_kw"),
    [(0.1, 28.4, "fail", 0.099), (0.099, 28.4, "pass", 0.099), (0.1, 28.6, "pass", 0.25)],
)
def test_if_spacing_starts_at_100_watts(erp_kw, apart_km, verdict, most_kw):
    """Class A to Class C is 29 km."""
    result = study(translator(erp_kw=erp_kw), station(away(apart_km, 0), 263, station_class="C"))
    assert (result.verdict, result.max_power.erp_kw) == (verdict, most_kw)


@pytest.mark.parametrize(
    ("fields", "step_km", "verdict"),
    [({}, -0.2, "fail"), ({}, 0.2, "pass"), ({"service": "LPTV"}, -0.2, "review")],
)
def test_tv_channel_6(fields, step_km, verdict):
    at = away(touching_km(59, 47, erp_kw=20.0) + step_km)
    result = study(translator(channel=203), station(at, 6, 20.0, **{"service": "TV", **fields}))
    assert finding(result, "74.1205(c)").verdict == verdict
    assert (result.max_power.erp_kw < 0.25) == (step_km < 0)


@pytest.mark.parametrize(("apart_km", "rule"), [(0.3, "74.1205(b)"), (143.8, "74.1205(a)")])
def test_tv_channel_6_collocated_or_beyond_the_table(apart_km, rule):
    tv = station(away(apart_km, 0), 6, 100.0, service="TV", rcamsl_m=1500.0, haat_m=1500.0)
    result = study(translator(channel=203), tv)
    assert (finding(result, rule).verdict, result.max_power.erp_kw) == ("pass", 0.25)


def test_the_terrain_of_a_tv_station_out_of_reach_is_not_read():
    class OnlyNearby(FlatTerrain):
        def radials(self, lat, lon, progress=None):
            assert abs(lat - KANSAS[0]) < 0.5
            return super().radials(lat, lon)

    result = study(translator(), station(away(130, 0), 6, 0.1, service="TV"), terrain=OnlyNearby())
    assert (finding(result, "74.1205(c)").verdict, result.max_power.erp_kw) == ("pass", 0.25)


def test_a_low_power_tv_station_with_no_pattern_is_still_called_low_power():
    tv = station(away(touching_km(59, 47, erp_kw=20.0) - 1), 6, 20.0, service=LOW_POWER_TV, directional=True)
    found = finding(study(translator(channel=203), tv), "74.1205(c)")
    assert found.verdict == "review" and "low-power" in found.message and "no pattern" in found.message
