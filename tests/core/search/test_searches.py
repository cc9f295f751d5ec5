"""Every search is checked against the full study."""

import os

import numpy as np
import pytest
from shapely import wkb
from shapely.geometry import Point

from nce_contours.core.census import Population
from nce_contours.core.engine import run_study
from nce_contours.core.errors import Cancelled, InputError
from nce_contours.core.pattern import Pattern
from nce_contours.core.progress import Progress
from nce_contours.core.proposal import Proposal
from nce_contours.core.search.design import design_pattern
from nce_contours.core.search.open_channels import open_channels
from nce_contours.core.search.open_sites import open_sites
from nce_contours.core.search.results import Goal
from support.real import california, random_proposals
from support.shared import LIST_2026, NATIONAL_2016
from support.synthetic import KANSAS, ShapedTerrain, away, inputs, proposal, station, study

MORE = int(os.environ.get("NCE_MORE_CASES", "1"))
COAST = {"lats": (36.3, 39.7), "lons": (-124.0, -121.8)}


def conflicts(result):
    """Overlap or a shortfall that is not allowed, whether certain or estimated."""
    found = [o for o in result.overlaps if o.clearance_km < 0] + [
        s for s in result.separations if s.margin_km < 0
    ]
    return [finding for finding in found if finding.verdict.value != "pass"]


def class_verdict(result):
    return next(check.verdict.value for check in result.checks if check.topic == "Class")


def at(asked, data, erp_kw, **changes):
    return run_study(asked.changed(erp_kw=erp_kw, **changes), data, with_max_power=False)


@pytest.mark.parametrize(
    ("name", "channels", "area"),
    [
        (NATIONAL_2016, range(201, 208), {}),
        (LIST_2026, range(201, 221), {}),
        (LIST_2026, range(201, 221), COAST),
    ],
)
@pytest.mark.slow
def test_the_maximum_clears_and_a_little_more_does_not(name, channels, area):
    data, fitting = california(name, 5 if area else 1), 0
    lobed = Pattern.from_points((a, 0.65 + 0.35 * np.cos(np.radians(a))) for a in range(0, 360, 10))
    for index, asked in enumerate(random_proposals(11, 24 * MORE, channels, **area)):
        asked = asked.changed(pattern=lobed, rotation_deg=index * 37 % 360) if index % 3 == 0 else asked
        most = run_study(asked, data).max_power
        if most.erp_kw:
            fitting += 1
            clear = at(asked, data, most.erp_kw)
            assert not conflicts(clear), asked
            assert (class_verdict(clear), clear.station_class) == ("pass", most.station_class), asked
        above = at(asked, data, max(most.limit_kw * 10**0.02, 1e-6))
        assert conflicts(above) or (most.station is None and class_verdict(above) == "fail"), asked
    assert fitting >= 4


def test_each_margin_is_where_that_pair_begins_to_overlap():
    asked, data = Proposal(37.06, -120.85, 202, 6, 135), california(NATIONAL_2016)
    pairs = [o for o in run_study(asked, data).overlaps if abs(o.margin_db) < 20]
    assert len(pairs) > 8
    for pair in pairs:
        for step_db in (0, 0.05):
            again = at(asked, data, 6 * 10 ** ((pair.margin_db + step_db) / 10)).overlaps
            (same,) = (o for o in again if (o.station, o.direction) == (pair.station, pair.direction))
            assert (same.verdict.value != "pass" and same.clearance_km < 0) is bool(step_db), pair.message


@pytest.mark.parametrize(
    ("km", "erp_kw", "name"), [(71, 0, ""), (72, 6, "A"), (89, 25, "C3"), (133, 100, "C1")]
)
def test_separations_step_with_the_class(km, erp_kw, name):
    most = study(proposal(channel=220), station(away(km), 221, station_class="A")).max_power
    assert (most.erp_kw, most.station_class) == (erp_kw, name)


def test_three_kilowatts_is_a_step_near_mexico():
    site = (32.27, -107.76)
    most = study(proposal(site), station(away(105, 180, site), station_class="A", country="MX")).max_power
    assert most.erp_kw == 3
    assert "treaty" in most.estimate


def test_the_maximum_is_never_a_full_class_power_that_is_too_high():
    for km in np.arange(115.3, 115.8, 0.05):
        most = study(proposal(haat_m=101), station(away(km))).max_power
        assert most.erp_kw != 6


def test_the_maximum_uses_the_water_exception():
    west = (43.9, -87.78)
    neighbor = station(away(115, 90, west), 211, 50, rcamsl_m=150)
    assert study(proposal(west, rcamsl_m=150), neighbor).max_power.erp_kw >= 50
    assert study(proposal(rcamsl_m=150), station(away(115), 211, 50, rcamsl_m=150)).max_power.erp_kw < 15


def test_a_moved_station_may_keep_its_overlaps_area():
    record, neighbor = station(KANSAS, erp_kw=3, call="KOUR"), station(away(95))
    asked = Proposal.of_station(record, lon=away(4, 270)[1])
    most = study(asked, record, neighbor).max_power
    assert most.erp_kw > 3
    assert study(asked.changed(erp_kw=most.erp_kw), record, neighbor).verdict.value != "fail"
    assert conflicts(study(asked.changed(erp_kw=most.limit_kw * 1.05), record, neighbor))


def test_a_limit_from_an_estimate_says_so():
    assert "no pattern" in study(proposal(), station(away(110), directional=True)).max_power.estimate
    assert not study(proposal(), station(away(110))).max_power.estimate


def test_an_answer_on_channels_that_the_data_lacks_says_so():
    asked = Proposal(37.06, -120.85, 215, 6.0, agl_m=60.0)
    data = california(NATIONAL_2016)  # channels 200 to 207
    by_channel = {each.channel: each.max_power for each in open_channels(asked, data)}
    answers = (
        run_study(asked, data).max_power,
        by_channel[215],
        design_pattern(asked, data),
        open_sites(asked, data, radius_km=2, cells=2),
    )
    for answer in answers:
        assert "the station data lacks channels 212, 213, 214, 215" in answer.estimate
    assert (by_channel[202].erp_kw, by_channel[202].estimate) == (0, "")


def test_open_channels_agree_with_the_study():
    asked, data = Proposal(38.9, -118.2, 201, 1, agl_m=40), california(LIST_2026)
    channels = open_channels(asked, data)
    assert [each.channel for each in channels] == list(range(201, 221))
    assert sum(each.max_power.erp_kw > 0 for each in channels) > 5
    for each in channels:
        result = run_study(asked.changed(channel=each.channel, erp_kw=each.max_power.erp_kw or 0.1), data)
        assert (result.max_power, result.verdict) == (each.max_power, each.verdict)
        assert each.land_area_km2 == (result.service.land_area_km2 if each.max_power.erp_kw else 0)


@pytest.mark.parametrize(
    ("name", "channels", "area"), [(LIST_2026, range(201, 221), {}), (LIST_2026, range(201, 221), COAST)]
)
@pytest.mark.slow
def test_every_design_is_legal_clears_and_serves_no_less(name, channels, area):
    data, better = california(name, 5 if area else 1), 0
    for index, asked in enumerate(random_proposals(12, 20 * MORE, channels, **area)):
        design = design_pattern(asked, data, *((Goal.BEARING, index * 47 % 360) if index % 4 == 0 else ()))
        omni_kw = run_study(asked, data).max_power.erp_kw
        assert design.omni.erp_kw == omni_kw
        if design.pattern is None:
            assert not omni_kw
            assert design.blocked_by.name in design.reason
            continue
        assert design.pattern.azimuths_deg == tuple(range(0, 360, 10))
        assert max(design.pattern.relative_fields) == 1
        assert all(field == round(field, 3) for field in design.pattern.relative_fields)
        result = at(asked, data, design.erp_kw, pattern=design.pattern)
        assert not conflicts(result), asked
        assert {c.verdict.value for c in result.checks if c.topic.startswith(("Pattern", "Class"))} == {
            "pass"
        }
        assert not [check for check in result.checks if check.rule == "73.212(a)"]
        omni_km2 = at(asked, data, omni_kw).service.area_km2 if omni_kw else 0
        assert result.service.area_km2 >= omni_km2
        better += result.service.area_km2 > omni_km2 * 1.05
    assert better >= 3


def test_a_design_reaches_the_15_db_bound_behind_one_neighbor():
    design = design_pattern(proposal(), inputs(station(away(100))))
    assert design.pattern.depth_db > 14.7
    assert design.pattern.field_at(90) < 0.19
    assert design.area_km2 > 3 * design.omni_area_km2


def test_each_goal_wins_by_its_own_measure():
    neighbors = station(away(100, 95)), station(away(110, 215), call="KTWO")
    lats, lons = np.array([away(km, 112) for km in np.arange(10, 40, 0.02)]).T
    data = inputs(*neighbors, population=Population("test census", lats, lons, np.ones(len(lats), int)))
    area, people, bearing = (design_pattern(proposal(), data, goal, 112) for goal in Goal)
    assert area.area_km2 >= max(people.area_km2, bearing.area_km2)
    assert people.population >= area.population > area.omni_population
    assert (
        bearing.erp_kw * bearing.pattern.field_at(112) ** 2
        >= 0.997 * area.erp_kw * area.pattern.field_at(112) ** 2
    )


def test_no_design_names_the_station_in_the_way():
    design = design_pattern(proposal(), inputs(station(away(20))))
    assert (design.erp_kw, design.pattern, design.blocked_by.call) == (0, None, "KTST")


@pytest.mark.parametrize(
    ("site", "channel", "name"),
    [
        ((38.9, -118.2), 212, LIST_2026),
        ((38.9, -123.5), 205, NATIONAL_2016),
        ((36.4, -116.9), 219, LIST_2026),
        ((36.6, -120.3), 206, NATIONAL_2016),
    ],
)
@pytest.mark.slow
def test_raster_cells_agree_with_the_study(site, channel, name):
    asked, data = Proposal(*site, channel, 1, agl_m=40), california(name)
    grid = open_sites(asked, data, radius_km=45, cells=30)
    studied = np.argwhere(np.isfinite(grid.max_erps_kw))
    chance = np.random.default_rng(13)
    fitting = np.argwhere(grid.max_erps_kw > 0)
    assert len(fitting) > 5
    for row, column in [*chance.choice(studied, 5 * MORE), *chance.choice(fitting, 10 * MORE)]:
        lat, lon = grid.center(row, column)
        most = run_study(asked.changed(lat=lat, lon=lon), data).max_power
        assert grid.max_erps_kw[row, column] == pytest.approx(most.erp_kw, rel=10**0.05 - 1), (lat, lon)
        inside = grid.outline_wkb is not None and wkb.loads(grid.outline_wkb).contains(Point(lon, lat))
        assert inside == (grid.max_erps_kw[row, column] >= 1)


def test_places_without_terrain_stay_blank():
    west_only = ShapedTerrain(lambda lats, lons: np.where(lons < KANSAS[1] + 0.3, 0.0, np.nan))
    grid = open_sites(
        proposal(agl_m=100), inputs(terrain=west_only), bounds=(38.4, -98.3, 38.6, -97.7), cells=6
    )
    assert np.isfinite(grid.max_erps_kw[:, 0]).all()
    assert np.isnan(grid.max_erps_kw[:, -1]).all()
    assert "without terrain" in grid.estimate


@pytest.mark.parametrize(
    "arguments",
    [
        {},
        {"radius_km": 0},
        {"radius_km": 301},
        {"radius_km": 9, "cells": 5000},
        {"bounds": (20, -120, 50, -70)},
    ],
)
def test_an_impossible_grid_is_refused(arguments):
    with pytest.raises(InputError):
        open_sites(proposal(), inputs(), **arguments)


def test_open_sites_reports_progress_and_can_be_canceled():
    seen = []
    with pytest.raises(Cancelled):
        open_sites(proposal(), inputs(), 20, progress=Progress(seen.append, lambda: max(seen, default=0) > 0))
    assert 0 < max(seen) < 1
