"""The study at each search's answer for a translator is never `fail`, and the search says why if it is `review`."""

import random

import numpy as np
import pytest

from nce_contours.core.engine import run_study
from nce_contours.core.pattern import Pattern
from nce_contours.core.search.design import design_pattern
from nce_contours.core.search.open_channels import open_channels
from nce_contours.core.search.open_sites import open_sites
from support.markets import further_market
from support.synthetic import KANSAS, ShapedTerrain, away, inputs, station
from support.translators import OHIO, translator

HILLS = ShapedTerrain(lambda lats, lons: 300 + 120 * np.sin(lats * 17) * np.cos(lons * 13))
# Then beside the river, within 125 km of Mexico and just beyond, and near Canada.
SITES = [KANSAS, OHIO, (44.98, -93.3), (32.1, -107.76), (32.93, -107.3), (48.75, -101.3)]
CARDIOID = Pattern.from_points(
    (deg, round(0.6 + 0.4 * np.cos(np.radians(deg)), 3)) for deg in range(0, 360, 10)
)
SORTS = [
    {"station_class": "A"},
    {"station_class": "B", "directional": True},
    {"service": "FX", "erp_kw": 0.1},
    {"service": "FL", "erp_kw": 0.05, "status": "CP"},
]


def market(seed):
    chance, site = random.Random(seed), SITES[seed % len(SITES)]

    def neighbor(call, channel, least_km, most_km, bearing_deg=None, **fields):
        at = away(chance.uniform(least_km, most_km), bearing_deg or chance.uniform(0, 360), site)
        return station(at, channel, call=call, rcamsl_m=float(HILLS.elevations_m(*at)) + 100, **fields)

    stations = [
        neighbor(f"K{count}", chance.randint(215, 223), 25, 120, **chance.choice(SORTS)) for count in range(8)
    ]
    stations += [
        neighbor("KIFS", 272, 5, 40, station_class="C"),
        neighbor("KSIX", 6, 60, 150, service="TV", erp_kw=5.0),
        neighbor("CFOR", 218, 60, 90, 1, country="CA", station_class="A"),
        neighbor("XFOR", 219, 60, 90, 180, country="MX", station_class="A"),
    ]
    fields = {"pattern": chance.choice([None, CARDIOID]), "agl_m": chance.choice([20, 60, 200])}
    if chance.random() < 0.4:
        stations.append(neighbor("KPRI", chance.choice([203, 216]), 5, 25, erp_kw=20.0))
        fields.update(primary=stations[-1], fill_in=True)
    return translator(site, channel=218, **fields), inputs(*stations, terrain=HILLS)


def verdict_at(asked, given, estimate, **changes):
    result = run_study(asked.changed(**changes), given, with_max_power=False, reported_km=0)
    assert result.verdict == "pass" or (result.verdict == "review" and estimate), result.reason
    return result.verdict


@pytest.mark.parametrize("seed", range(6))
def test_channels(seed):
    asked, given = market(seed)
    channels = open_channels(asked, given)
    assert any(each.max_power.erp_kw for each in channels)
    for each in channels[15:]:
        most = each.max_power
        if most.erp_kw:
            assert each.verdict == verdict_at(
                asked, given, most.estimate, channel=each.channel, erp_kw=most.erp_kw
            )
            more = asked.changed(channel=each.channel, erp_kw=most.limit_kw * 1.02)
            assert run_study(more, given, with_max_power=False).verdict != "pass", most.reason
        if most.waiver_erp_kw:
            assert each.verdict != "fail"
            verdict_at(asked, given, most.reason, channel=each.channel, erp_kw=most.waiver_erp_kw)


@pytest.mark.parametrize("seed", range(6))
def test_design(seed):
    asked, given = market(seed)
    design = design_pattern(asked, given)
    if design.pattern is None:
        assert not run_study(asked.changed(pattern=None), given).max_power.waiver_erp_kw
    else:
        verdict_at(asked, given, design.estimate, erp_kw=design.erp_kw, pattern=design.pattern)
        assert design.area_km2 >= design.omni_area_km2


def test_a_design_may_be_deeper_than_a_stations():
    design = design_pattern(translator(), inputs(station(away(36))))
    assert design.erp_kw == 0.25 and design.pattern.depth_db > 15


@pytest.mark.parametrize("seed", range(5, 11))
@pytest.mark.slow
def test_sites(seed):
    asked, given = market(seed)
    grid = open_sites(asked, given, radius_km=25, cells=3)
    for row, column in np.argwhere(np.isfinite(grid.max_erps_kw)):
        lat, lon = grid.center(row, column)
        there, erp_kw = asked.changed(lat=lat, lon=lon), float(f"{grid.max_erps_kw[row, column]:.5g}")
        assert erp_kw == pytest.approx(run_study(there, given).max_power.erp_kw)
        if erp_kw:
            verdict_at(there, given, grid.estimate, erp_kw=erp_kw)


def test_sites_where_almost_no_power_clears():
    """By a shore the HAAT is found at each place's own ERP, which here is below any that can be proposed."""
    asked, given = further_market(232)
    assert (open_sites(asked, given, radius_km=25, cells=5).max_erps_kw == 0).any()
