"""The ratio showing, and what its waiver would allow."""

import numpy as np
import pytest

from nce_contours.core.census import Population
from nce_contours.core.data.demo import DEMO_SITES, demo_inputs
from nce_contours.core.engine import run_study
from nce_contours.core.pattern import ElevationPattern
from nce_contours.core.search.design import design_pattern
from nce_contours.core.search.open_channels import open_channels
from nce_contours.core.search.open_sites import open_sites
from support.shared import shared_rows
from support.synthetic import away, inputs, station, study
from support.translators import sheet, translator

# Its field at the site is 77.0 dBu, so 100 W reaches 117 dBu at 99.6 m.
SECOND_ADJACENT = station(away(10.8), 212)
DIPOLE = ElevationPattern.from_points((angle, max(np.cos(np.radians(angle)), 0)) for angle in range(91))


def test_the_published_cases():
    for case in shared_rows("rules/ratio_method_cases.csv"):
        erp_kw, haat_m = float(case["desired_erp_kw"]), float(case["desired_haat_m"])
        desired = station(away(float(case["distance_km"])), 212, erp_kw, rcamsl_m=haat_m, haat_m=haat_m)
        (overlap,) = study(translator(erp_kw=0.1), desired).overlaps
        (showing,) = sheet(overlap, "ratio_showing")
        assert overlap.verdict == "review"
        assert showing["field_dbu"] == pytest.approx(float(case["computed_desired_dbu"]), abs=0.06)
        if case["stated_zone_m"]:
            assert showing["radius_m"] == pytest.approx(float(case["stated_zone_m"]), abs=1)
        else:
            assert showing["level_dbu"] == pytest.approx(float(case["stated_interfering_dbu"]), abs=0.05)


def test_the_zone_is_drawn_with_its_people():
    lats, lons = np.array([away(0.09, 10), away(0.11, 200)]).T
    census = Population(lats=lats, lons=lons, people=np.array([7, 500]), name="test")
    (overlap,) = study(translator(erp_kw=0.1), SECOND_ADJACENT, population=census).overlaps
    (zone,) = overlap.details.drawings
    assert (zone.population, zone.area_km2) == (7, pytest.approx(np.pi * 0.0996**2, rel=0.01))


@pytest.mark.parametrize(
    ("pattern", "agl_m", "words"),
    [
        (DIPOLE, 51, "stays 1.2 m above the ground"),
        (DIPOLE, 49, "reaches the ground, unless the ERP is cut to 96 W or the antenna is 50 m up"),
        (None, 101, "stays 1.4 m above the ground"),
        (None, 99, "Give the elevation pattern"),
    ],
)
def test_whether_it_reaches_the_ground(pattern, agl_m, words):
    """A dipole's zone is deepest at 45°, by half its radius."""
    (overlap,) = study(
        translator(erp_kw=0.1, agl_m=agl_m, elevation_pattern=pattern), SECOND_ADJACENT
    ).overlaps
    assert words in overlap.message and overlap.verdict == "review"


def test_an_unknown_pattern_is_taken_at_its_weakest_toward_the_ground():
    directional = station(away(10.8), 212, directional=True)
    (overlap,) = study(translator(erp_kw=0.1, agl_m=51, elevation_pattern=DIPOLE), directional).overlaps
    assert "may reach the ground" in overlap.message


def test_from_outside_the_protected_contour_the_zone_is_the_overlap():
    (overlap,) = study(translator(), station(away(28.8), 212)).overlaps
    assert sheet(overlap, "ratio_showing")[0]["level_dbu"] == 100
    assert overlap.details.drawings[0].area_km2 == pytest.approx(overlap.area_km2, rel=0.01)


def test_the_searches_say_what_a_waiver_would_allow():
    asked, given = translator(agl_m=125), inputs(SECOND_ADJACENT)
    most = run_study(asked, given).max_power
    assert (most.erp_kw, most.waiver_erp_kw, "170 W" in most.reason) == (0, 0.17, True)
    channels = {each.channel: each.verdict.value for each in open_channels(asked, given)}
    assert [channels[channel] for channel in range(208, 213)] == ["pass", "review", "review", "fail", "fail"]
    design = design_pattern(asked, given)
    assert (design.erp_kw, "waiver" in design.reason) == (0.17, True)
    grid = open_sites(asked, given, radius_km=5, cells=3)
    assert (grid.max_erps_kw[1, 1], grid.waiver_erps_kw[1, 1]) == (0, pytest.approx(0.17))


def test_no_waiver_gets_past_a_co_channel_station():
    most = study(translator(), SECOND_ADJACENT, station(away(20, 0), call="KCOC")).max_power
    assert (most.erp_kw, most.waiver_erp_kw, most.limited_by) == (0, 0, "KCOC")


def test_the_demo_needs_only_the_waiver():
    result = run_study(DEMO_SITES["Translator"], demo_inputs())
    (in_doubt,) = (each for each in result.findings if each.verdict != "pass")
    assert min(row["height_m"] for row in sheet(in_doubt, "ratio_elevation")) > 0


def test_a_fill_in_far_outside_its_primary_has_no_zone():
    primary = station(away(45), 212, call="KPRI")
    result = study(translator(erp_kw=0.1, primary=primary, fill_in=True), primary)
    assert not [each for each in (*result.checks, *result.not_checked) if each.rule == "74.1204(e)"]
    assert all(drawing.area_km2 for each in result.findings for drawing in each.details.drawings)


def test_an_overlap_that_is_not_certain_says_what_is_lacking():
    unknown = station(away(25), 212, directional=True)
    (overlap,) = study(translator(erp_kw=0.1), unknown).overlaps
    assert overlap.details.doubt.startswith("a waiver may be needed toward KTST, since KTST has no pattern")


def test_a_quick_study_has_the_same_verdicts_and_draws_nothing():
    primary, tv = station(away(5), 208, call="KPRI"), station(away(40), 6, call="KTV", service="TV")
    asked, given = translator(primary=primary, fill_in=True), inputs(SECOND_ADJACENT, primary, tv)
    quick, full = (run_study(asked, given, reported_km=km).findings for km in (0, 50))
    assert [(each.rule, each.verdict) for each in quick] == [(each.rule, each.verdict) for each in full]
    assert sum(bool(each.details.drawings) for each in full) == 4
    assert not any(each.details.drawings or each.details.worksheets for each in quick)


def test_on_the_stations_own_tower_its_field_is_taken_100_m_out():
    (overlap,) = study(translator(), station(away(0), 212)).overlaps
    (showing,) = sheet(overlap, "ratio_showing")
    # In free space 1 kW gives 106.9 dBu at 1 km.
    assert showing["field_dbu"] == pytest.approx(106.9 + 10 * np.log10(6) + 20, abs=0.1)
