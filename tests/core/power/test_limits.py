"""Each limit is found where it lies, neither above nor needlessly below."""

from dataclasses import replace

import numpy as np
import pytest
from shapely.geometry import box

from nce_contours.core.census import Community
from nce_contours.core.engine import run_study
from nce_contours.core.errors import InputError
from nce_contours.core.geography import land
from nce_contours.core.proposal import Proposal
from nce_contours.core.search.design import design_pattern
from nce_contours.core.search.open_channels import open_channels
from nce_contours.core.search.open_sites import open_sites
from support.markets import cardioid
from support.synthetic import KANSAS, ShapedTerrain, away, inputs, proposal, station, study

NEAR_MEXICO = (32.27, -107.76)


def cells(asked, data, **area):
    grid = open_sites(asked, data, **(area or {"radius_km": 1}), cells=4)
    return grid.max_erps_kw[np.isfinite(grid.max_erps_kw)]


@pytest.mark.parametrize(
    ("asked", "rule"),
    [
        (proposal(channel=200, agl_m=60), "73.501(a)"),
        (proposal(NEAR_MEXICO, erp_kw=0.05, agl_m=30, station_class="D"), "73.504(b)"),
        (proposal(agl_m=60, station_class="B"), "73.210(a)"),
    ],
)
def test_what_a_rule_bars_no_search_offers(asked, rule):
    result = study(asked)
    assert (result.verdict.value, result.max_power.erp_kw, result.max_power.rule) == ("fail", 0, rule)
    assert design_pattern(asked, inputs()).erp_kw == 0
    assert not cells(asked, inputs()).any()
    assert result.max_power.reason == open_sites(asked, inputs(), 1, cells=2).reason


def test_a_pattern_that_is_too_deep_fits_at_no_power():
    assert study(proposal(pattern=cardioid(15.5))).max_power.rule == "73.510(b)"
    assert study(proposal(pattern=cardioid(14.5))).max_power.erp_kw == 100


def test_power_that_cannot_cover_the_community_does_not_fit():
    lat, lon = away(25, 270)
    town = Community("Testville", box(lon - 0.01, lat - 0.01, lon + 0.01, lat + 0.01).wkb)
    asked, neighbor = proposal(agl_m=100), station(away(100))
    assert 0 < study(asked, neighbor).max_power.erp_kw < 2
    most = study(asked, neighbor, community=town).max_power
    assert (most.erp_kw, most.rule) == (0, "73.515")
    assert not cells(asked, inputs(neighbor, community=town)).any()
    assert design_pattern(asked, inputs(neighbor, community=town)).erp_kw > 6


def test_a_licensed_shortfall_may_be_kept_but_not_widened():
    record, short = (
        station(KANSAS, 220, 1, "KOUR", station_class="A"),
        station(away(60), 221, station_class="A"),
    )
    asked = Proposal.of_station(record, rcamsl_m=100.5)
    assert study(asked, record, short).max_power.erp_kw == 5.9
    assert study(replace(asked, existing=None), short).max_power.erp_kw == 0
    assert study(asked.changed(lon=away(1)[1]), record, short).max_power.erp_kw == 0


def test_only_places_in_the_border_zone_owe_a_foreign_station_anything():
    edge = away(320, 180, (49, -105))
    # No table asks for 320 km, so the zone's edge shows only with a record that lies south of the border.
    canadian = station(away(280, 0, edge), station_class="C", country="CA")
    asked = proposal(edge, agl_m=600)
    grid = open_sites(asked, inputs(canadian), radius_km=3, cells=2)
    inside, outside = grid.max_erps_kw[:, 0]
    assert outside == 100 > inside > 0
    lat, lon = grid.center(0, 0)
    assert study(asked.changed(lat=lat, lon=lon), canadian).max_power.erp_kw == pytest.approx(inside)


def test_the_searches_may_use_the_ground_of_a_licensed_overlap():
    record, neighbor = station(KANSAS, call="KOUR"), station(away(95))
    asked, data = Proposal.of_station(record, agl_m=100), inputs(record, neighbor)
    as_new = cells(replace(asked, existing=None), inputs(neighbor)).max()
    assert as_new < 1.5 and cells(asked, data).min() > 5
    assert design_pattern(asked, data).limits_kw[90] == pytest.approx(6, rel=0.02)


def test_by_a_shore_the_maximum_is_found_at_its_own_haat():
    """At 100 kW the radials over the lake count, since the 34 dBu reaches Michigan. At the answer they do not."""
    bluff = ShapedTerrain(
        lambda lats, lons: np.where(land.kind_at(lats, lons).reshape(lats.shape) == "", 300.0, 0)
    )
    asked = proposal((43.75, -87.72), erp_kw=100, rcamsl_m=400, station_class="A")
    result = study(asked, terrain=bluff)
    erp_kw = result.max_power.erp_kw
    at_most = study(asked.changed(erp_kw=erp_kw), terrain=bluff)
    assert at_most.facility.haat_m > result.facility.haat_m + 20
    assert at_most.verdict.value == "pass"
    assert study(asked.changed(erp_kw=erp_kw * 1.06), terrain=bluff).verdict.value == "fail"


@pytest.mark.parametrize("margin_km", [0.2, 3])
def test_every_search_keeps_the_margin_and_no_more(margin_km):
    asked, data = proposal(agl_m=100), inputs(station(away(105)), margin_km=margin_km)

    def clearance_km(**changes):
        return run_study(asked.changed(**changes), data).overlaps[0].clearance_km

    most = run_study(asked, data).max_power
    assert margin_km <= clearance_km(erp_kw=most.limit_kw) < margin_km + 0.05
    assert open_channels(asked, data)[9].max_power == most
    design = design_pattern(asked, data)
    assert margin_km <= clearance_km(erp_kw=design.erp_kw, pattern=design.pattern) < margin_km + 0.5
    assert cells(asked, data, radius_km=0.01) == pytest.approx(most.erp_kw, rel=0.03)


def test_the_margin_never_changes_a_verdict_and_a_thin_pass_is_marked():
    results = [study(proposal(), station(away(km)), margin_km=5) for km in (115.2, 115.6)]
    assert [(each.verdict.value, each.overlaps[0].is_close) for each in results] == [
        ("pass", True),
        ("pass", False),
    ]
    assert ["close call" in each.answer for each in results] == [True, False]


@pytest.mark.parametrize("margin_km", [-0.1, 51, np.nan])
def test_an_impossible_margin_is_refused(margin_km):
    with pytest.raises(InputError, match="margin"):
        inputs(margin_km=margin_km)
