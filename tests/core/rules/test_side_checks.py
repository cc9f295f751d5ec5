"""Channel 200, quiet zones, the community and the station data's own limits."""

from dataclasses import replace

import numpy as np
import pytest
from shapely.geometry import box

from nce_contours.core import curves
from nce_contours.core.census import Community, Population
from nce_contours.core.curves import Curve
from nce_contours.core.engine import run_study
from nce_contours.core.inputs import Inputs
from nce_contours.core.proposal import Proposal
from nce_contours.core.station_set import BadRow, StationSet
from support.synthetic import CORNERS, FLAT, KANSAS, away, inputs, proposal, station, study, verdicts


def class_d(site=KANSAS):
    record = station(site, 205, 0.01, call="KDDD", station_class="D", rcamsl_m=30, haat_m=30)
    return Proposal.of_station(record, channel=200)


def tv(km):
    return station(away(km), 6, 10, "KTV", service="TV", rcamsl_m=300)


@pytest.mark.parametrize(
    ("asked", "verdict"),
    [
        (proposal(channel=200), "fail"), (proposal(KANSAS, 200, 0.01, haat_m=30, station_class="D"), "fail"),
        (class_d(away(401, 180, (49, -105))), "fail"), (class_d(away(403, 180, (49, -105))), "pass"),
        (class_d(away(319, 0, (31.784, -107.3))), "fail"), (class_d(away(321, 0, (31.784, -107.3))), "pass"),
    ],
)  # fmt: skip
def test_channel_200(asked, verdict):
    assert verdicts(study(asked), "73.501") == [verdict]


def test_channel_206_near_new_york():
    assert verdicts(study(proposal((40.9, -74.3), 206)), "73.501") == ["review"]
    assert not verdicts(study(proposal((40.9, -76.3), 206)), "73.501")


def test_side_checks_without_input_are_listed_and_do_not_change_the_verdict():
    result = study(proposal())
    assert result.verdict.value == "pass"
    assert {entry.rule for entry in result.not_checked} == {"73.515", "73.525"}


@pytest.mark.parametrize(("gap_km", "verdict"), [(0.1, "pass"), (-0.1, "fail")])
def test_channel_200_against_channel_6(gap_km, verdict):
    touching_km = curves.distance_km(0.01, 30, 15, Curve.F50_10) + curves.distance_km(
        10, 300, 40, Curve.F50_50
    )
    result = study(class_d(), tv(touching_km + gap_km))
    assert verdicts(result, "73.525(f)") == [verdict]
    assert (result.max_power.erp_kw >= 0.01) is (verdict == "pass")


GRAND_ISLAND, TABLE_MOUNTAIN_EAST_EDGE = (40.9225, -98.428667), (40.135, -105.225278)


@pytest.mark.parametrize(
    ("site", "erp_kw", "rule", "found"),
    [
        ((39.24, -79.5), 1, "73.1030(a)", ["review"]), ((39.26, -79.5), 1, "73.1030(a)", []),
        ((18.15, -66.9), 1, "73.1030(a)", ["review"]), ((17.72, -64.8), 1, "73.1030(a)", []),
        (away(2.3, 0, GRAND_ISLAND), 0.001, "73.1030(c)", ["review"]),
        (away(2.5, 0, GRAND_ISLAND), 0.001, "73.1030(c)", ["pass"]),
        (away(15.9, 0, GRAND_ISLAND), 1, "73.1030(c)", ["review"]),
        (away(15.9, 0, GRAND_ISLAND), 0.99, "73.1030(c)", ["pass"]),
        (away(79.9, 0, GRAND_ISLAND), 25, "73.1030(c)", ["review"]),
        (away(80.1, 0, GRAND_ISLAND), 25, "73.1030(c)", ["pass"]),
        (away(15.9, 90, TABLE_MOUNTAIN_EAST_EDGE), 1, "73.1030(b)", ["review"]),
        (away(16.1, 90, TABLE_MOUNTAIN_EAST_EDGE), 1, "73.1030(b)", ["pass"]),
    ],
)  # fmt: skip
def test_quiet_zones(site, erp_kw, rule, found):
    result = study(proposal(site, erp_kw=erp_kw))
    assert verdicts(result, rule) == found
    assert all(
        " km away" in check.message and "mV/m" in check.message
        for check in result.checks
        if check.rule.startswith(rule)
    )


def test_a_strong_field_at_a_monitoring_station_is_reviewed_whatever_the_guide():
    assert verdicts(study(proposal(away(17, 0, GRAND_ISLAND), erp_kw=24, haat_m=600)), "73.1030(c)") == [
        "review"
    ]


def town(inside_share):
    """A strip 4 km long that runs out through the 60 dBu contour."""
    south, north = (away(28.2949 + 4 * share, 0)[0] for share in (-inside_share, 1 - inside_share))
    return Community("Testville", box(KANSAS[1] - 0.001, south, KANSAS[1] + 0.001, north).wkb)


def residents(inside, outside):
    lats = np.repeat([away(28.0, 0)[0], away(29.0, 0)[0]], [inside, outside])
    return Population("test census", lats, np.full(len(lats), KANSAS[1]), np.full(len(lats), 10))


@pytest.mark.parametrize(
    ("share", "population", "verdict"),
    [(0.51, None, "pass"), (0.49, None, "review"), (-0.1, None, "fail"), (0.3, residents(50, 50), "pass"),
     (0.3, residents(49, 51), "fail"), (0.51, residents(1, 99), "pass"), (0.3, residents(2, 1), "review")],
)  # fmt: skip
def test_community_coverage(share, population, verdict):
    result = study(proposal(), community=town(share), population=population)
    assert verdicts(result, "73.515") == [verdict]
    assert result.service.community_area_share == pytest.approx(max(share, 0), abs=0.003)


def test_people_in_the_contour_and_in_each_overlap():
    result = study(proposal(), station(away(110, 0)), population=residents(7, 3))
    assert result.service.population == 70
    assert {o.direction.value: o.population for o in result.overlaps} == {"received": 70, "caused": 0}


def data_finding(stations, asked=None):
    result = run_study(asked or proposal(), Inputs(stations, FLAT))
    return result.verdict.value, result.reason


def test_no_station_data_is_no_pass():
    assert data_finding(StationSet())[0] == "review"


def test_channels_and_sites_outside_the_data():
    narrow = StationSet.of([CORNERS[0], replace(CORNERS[1], channel=263)], "narrow")
    assert "lacks channel 264" in data_finding(narrow)[1]
    assert data_finding(narrow, proposal(channel=209))[0] == "pass"
    assert (
        "does not reach the site"
        in data_finding(StationSet.of([CORNERS[0], replace(CORNERS[1], lat=30)], "south"))[1]
    )


def test_a_border_site_needs_foreign_records():
    domestic = StationSet.of([replace(corner, country="US") for corner in CORNERS], "domestic")
    assert "no Canadian record" in data_finding(domestic, proposal((48.2, -101.3)))[1]


@pytest.mark.parametrize(
    ("known", "verdict"),
    [({}, "review"), ({"channel": 211}, "review"), ({"channel": 230}, "pass"),
     ({"channel": 211, "lat": 39, "lon": -98}, "review"), ({"channel": 211, "lat": 39, "lon": -78}, "pass")],
)  # fmt: skip
def test_an_unread_row_counts_where_it_could_matter(known, verdict):
    assert (
        data_finding(replace(inputs().stations, bad_rows=(BadRow("f.csv", 9, "bad ERP", **known),)))[0]
        == verdict
    )
