"""Shortfalls from Canadian and Mexican stations: the estimated margin, and which of them fail."""

import numpy as np
import pytest

from nce_contours.core import curves
from nce_contours.core.curves import Curve
from nce_contours.core.engine import run_study
from nce_contours.core.proposal import Proposal
from nce_contours.core.study.details import Role
from support.synthetic import away, inputs, proposal, station

CANADIAN_LINE, MEXICAN_LINE = (49.0, -101.0), (31.784, -107.3)


def canadian(km, channel=210, erp_kw=6.0, **fields):
    at = away(km, 0, CANADIAN_LINE)
    return station(at, channel, erp_kw, "CBXX", **{"country": "CA", "station_class": "A", **fields})


def south_of_canada(km, erp_kw=0.25):
    return proposal(away(km, 180, CANADIAN_LINE), 210, erp_kw)


def separation(asked, other, **options):
    (found,) = run_study(asked, inputs(other), with_max_power=False, **options).separations
    return found


def test_a_site_inside_the_service_contour_fails():
    found = separation(south_of_canada(11, 50), canadian(11, erp_kw=100, station_class="C", rcamsl_m=600))
    assert found.verdict.value == "fail"
    assert {each.role for each in found.details.drawings} == {
        Role.PROTECTED,
        Role.INTERFERING,
        Role.INTERFERENCE,
    }


def test_clear_contours_are_still_no_pass():
    found = separation(south_of_canada(60), canadian(70))
    expected_km = 130 - curves.distance_km(0.25, 100, 34, Curve.F50_10) - 38.7
    assert found.verdict.value == "review" and expected_km > 0
    assert found.details.worksheets[0].rows[0] == ("caused", 34, 54, pytest.approx(expected_km, abs=0.1))


@pytest.mark.parametrize(
    ("asked", "other"),
    [
        pytest.param(south_of_canada(30), canadian(60, erp_kw=0.1), id="as built it clears"),
        pytest.param(south_of_canada(70), canadian(5), id="the overlap is all in the United States"),
        pytest.param(
            south_of_canada(5), canadian(37, 212), id="only the fitted second-adjacent level overlaps"
        ),
        pytest.param(south_of_canada(30), canadian(60, erp_kw=None), id="an allotment may be restricted"),
        pytest.param(south_of_canada(5), canadian(5, service="FR"), id="it is only proposed"),
        pytest.param(south_of_canada(5), canadian(5, station_class=""), id="its class is a guess"),
    ],
)
def test_one_kind_reading_leaves_it_for_review(asked, other):
    found = separation(asked, other)
    assert found.details.worksheets[0].rows[0][3] < 0
    assert found.verdict.value == "review"


def test_overlap_received_alone_does_not_fail():
    found = separation(south_of_canada(60), canadian(70))
    assert found.details.worksheets[0].rows[1][3] < 0 and found.verdict.value == "review"


@pytest.mark.parametrize(("km", "verdict"), [(80, "fail"), (100, "review")])
def test_a_mexican_class_b_may_have_only_60_dbu(km, verdict):
    at = away(km - 10, 180, MEXICAN_LINE)
    other = station(at, 210, 50, country="MX", station_class="B", rcamsl_m=150, haat_m=150)
    found = separation(proposal(away(10, 0, MEXICAN_LINE), 210, 0.25), other)
    assert found.details.worksheets[0].rows[0][3] < 0 and found.verdict.value == verdict


def test_an_existing_shortfall_never_fails():
    record = station(away(20, 180, CANADIAN_LINE), 210, 1.0, station_class="A")
    lat, lon = away(15, 180, CANADIAN_LINE)
    changes = [{}, {"erp_kw": 2.0}, {"lat": lat, "lon": lon}]
    found = [separation(Proposal.of_station(record, **change), canadian(20)) for change in changes]
    assert [each.verdict.value for each in found] == ["pass", "review", "review"]


def test_less_power_is_never_worse_and_a_search_gets_the_same_verdict():
    severities = []
    for erp_kw in np.geomspace(0.1, 50, 8):
        full, brief = (
            separation(south_of_canada(70, erp_kw), canadian(50), reported_km=km) for km in (50, 0)
        )
        assert full.verdict is brief.verdict
        severities.append(full.verdict.severity)
    assert severities == sorted(severities) and set(severities) == {1, 2}


@pytest.mark.parametrize(("km", "is_in_doubt"), [(11, False), (100, True)])
def test_nothing_fits_without_doubt_where_even_the_least_power_fails(km, is_in_doubt):
    result = run_study(south_of_canada(km, 50), inputs(canadian(20)))
    assert (result.verdict.value, result.max_power.erp_kw) == ("fail", 0)
    assert bool(result.max_power.doubts) is is_in_doubt
