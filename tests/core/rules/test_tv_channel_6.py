"""The TV channel 6 showing of 47 CFR 73.525, against a point-by-point reading of the rule."""

import csv
from dataclasses import replace

import numpy as np
import pytest
from shapely import wkb

from nce_contours.core import curves
from nce_contours.core.base.resources import RESOURCES
from nce_contours.core.census import Population
from nce_contours.core.curves import Curve
from nce_contours.core.formats.readers.population_file import read_population
from nce_contours.core.geography.geodesy import Plane, bearings_and_distances, destination
from nce_contours.core.geography.geometry import area_km2, contains
from nce_contours.core.pattern import Pattern
from nce_contours.core.proposal import Proposal
from nce_contours.core.rules.registry import findings_of
from nce_contours.core.rules.tv_channel_6 import RULE
from nce_contours.core.search.open_sites import open_sites
from nce_contours.core.study.context import Context
from nce_contours.core.study.details import Need, Role
from nce_contours.core.study.head_count import HeadCount, census_within
from support.shared import shared
from support.synthetic import FLAT, ShapedTerrain, away, inputs, proposal, station

# No city of 50,000 people is within 150 km, and no town of 3,000 within 45 km.
SANDHILLS = (42.1, -101.5)
WICHITA = (37.69, -97.33)
HILLY = ShapedTerrain(lambda lats, lons: 80 * np.sin(lats * 25) * np.cos(lons * 17))
CARDIOID = Pattern((0.0, 90.0, 180.0, 270.0), (1.0, 0.6, 0.2, 0.5))
HORIZONTAL, VERTICAL = {"vertical_share": 0.0}, {"horizontal_share": 0.0}


def tv(km, erp_kw=10.0, origin=SANDHILLS, **fields):
    return station(away(km, 70, origin), 6, erp_kw, "KTV", **{"service": "TV", "rcamsl_m": 300.0, **fields})


def fm(channel=203, erp_kw=1.0, at=SANDHILLS, **fields):
    return proposal(at, channel, erp_kw, rcamsl_m=100.0, **fields)


def finding(asked, other, **fields):
    (found,) = findings_of(Context.prepare(asked, inputs(other, **fields)), [RULE])
    return found


def drawn(found):
    return next((each for each in found.details.drawings if each.role is Role.INTERFERENCE), None)


def worked(found):
    (sheet,) = found.details.worksheets
    return dict(zip([heading.key for heading in sheet.headings], sheet.rows[0]))


def grid(radius_km, count=160, origin=SANDHILLS):
    """Latitudes and longitudes, and the area that each point stands for."""
    steps_km = (np.arange(count) + 0.5) * 2 * radius_km / count - radius_km
    east_km, north_km = (each.ravel() for each in np.meshgrid(steps_km, steps_km))
    lats, lons = destination(*origin, np.degrees(np.arctan2(east_km, north_km)), np.hypot(east_km, north_km))
    return lats, lons, (2 * radius_km / count) ** 2


def even_census(people_each, radius_km=30, count=120):
    lats, lons, _ = grid(radius_km, count)
    return Population("even", lats, lons, np.full(len(lats), people_each))


def suffers(asked, other, lats, lons, terrain=FLAT, factor=40):
    """The rule as it is written, with geodesics and a contour for each point."""
    context = Context.prepare(asked, inputs(other, terrain=terrain))
    tv_dbu = context.facility_of(other).toward(lats, lons, Curve.F50_50).fields_dbu
    paths = context.facility.toward(lats, lons, Curve.F50_10)
    erps_kw = paths.erps_kw * (asked.horizontal_share + asked.vertical_share / factor)
    with (RESOURCES / "rules" / "tv6_ud_ratio.csv").open() as file:
        ratios_db = [float(row[str(asked.channel)]) for row in csv.DictReader(file)]
    held_dbu = np.minimum(tv_dbu, 90)
    angles = (
        paths.bearings_deg - bearings_and_distances(asked.lat, asked.lon, other.lat, other.lon)[0]
    ) % 360
    to_the_sides = ((angles >= 70) & (angles <= 110)) | ((angles >= 250) & (angles <= 290))
    in_arc = np.where(tv_dbu >= 68, to_the_sides, (angles <= 110) | (angles >= 250))
    directivity_db = np.where(in_arc & (asked.horizontal_share > 0), 6, 0)
    levels_dbu = held_dbu + np.interp(held_dbu, range(47, 91), ratios_db) + directivity_db
    contours_km = curves.distance_km(erps_kw, paths.haats_m, levels_dbu, Curve.F50_10)
    return (tv_dbu >= 47) & (paths.distances_km <= contours_km)


@pytest.mark.parametrize(
    ("asked", "other", "terrain", "radius_km"),
    [
        pytest.param(fm(203), tv(55), FLAT, 32, id="inside the service contour"),
        pytest.param(fm(210, 6), tv(32), FLAT, 25, id="astride Grade A"),
        pytest.param(fm(220, 20), tv(3), FLAT, 6, id="inside 90 dBu"),
        pytest.param(fm(201, 3), tv(95), FLAT, 50, id="outside the service contour"),
        pytest.param(fm(201, 50), tv(20, 0.05, rcamsl_m=60), FLAT, 35, id="around a translator"),
        pytest.param(fm(206, 6, **VERTICAL), tv(50), FLAT, 12, id="vertical"),
        pytest.param(fm(205, pattern=CARDIOID), tv(45, pattern=CARDIOID), HILLY, 30, id="patterns on hills"),
    ],
)
def test_the_area_and_its_people_are_those_of_a_count_point_by_point(asked, other, terrain, radius_km):
    lats, lons, cell_km2 = grid(radius_km)
    expected = suffers(asked, other, lats, lons, terrain)
    census = Population("grid", lats, lons, np.ones(len(lats), int))
    area = drawn(finding(asked, other, terrain=terrain, population=census))
    shape = wkb.loads(area.wkb)
    assert expected.sum() > 500
    assert area.population == pytest.approx(expected.sum(), rel=0.005)
    assert area.area_km2 == pytest.approx(expected.sum() * cell_km2, rel=0.01)
    assert area_km2(shape) == pytest.approx(area.area_km2, rel=0.001)
    assert (contains(shape, lons, lats) != expected).sum() < 0.02 * expected.sum()


@pytest.mark.parametrize(("gap_km", "verdict"), [(0.05, "pass"), (-0.05, "review")])
@pytest.mark.parametrize("service", ["TV", "LPTV"])
def test_the_area_begins_where_the_two_contours_touch(gap_km, verdict, service):
    # On channel 201 the ratio at 47 dBu is 1 dB, and toward the TV station the directivity adds 6.
    touching_km = curves.distance_km(1, 100, 54, Curve.F50_10) + curves.distance_km(10, 300, 47)
    found = finding(fm(201, **HORIZONTAL), tv(touching_km + gap_km, service=service))
    assert found.verdict.value == verdict
    assert (drawn(found) is None) is (verdict == "pass")
    assert [remedy.need for remedy in found.details.remedies] == ([] if verdict == "pass" else [Need.CENSUS])


@pytest.mark.parametrize(("channel", "limit_km"), [(201, 265), (210, 196), (220, 154)])
def test_only_a_station_within_the_table_is_affected(channel, limit_km):
    assert finding(fm(channel), tv(limit_km)).rule == "73.525(c)"
    assert finding(fm(channel), tv(limit_km + 1)).rule == "73.525(a)"


@pytest.mark.parametrize(("people", "verdict"), [(3000, "pass"), (3001, "review")])
def test_three_thousand_people_are_allowed(people, verdict):
    census = Population("one", *np.array([away(2, 200, SANDHILLS)]).T, np.array([people]))
    found = finding(fm(), tv(55), population=census)
    assert (found.verdict.value, drawn(found).population) == (verdict, people)


@pytest.mark.parametrize(
    ("km", "erp_kw", "verdict"), [(0.39, 3.1, "pass"), (0.39, 3.2, "review"), (0.41, 3.1, "review")]
)
def test_collocation(km, erp_kw, verdict):
    assert finding(fm(203, erp_kw), tv(km)).verdict.value == verdict


@pytest.mark.parametrize(("site", "factor"), [(SANDHILLS, 40), (WICHITA, 10)])
def test_vertical_power_counts_less_away_from_cities(site, factor):
    found = finding(fm(210, 2, site, horizontal_share=0.25), tv(50, origin=site))
    assert worked(found)["equivalent_erp_kw"] == pytest.approx(0.5 + 2 / factor)


def test_the_greatest_horizontal_erp_passes_and_the_next_step_does_not():
    census = even_census(4)
    most_kw = worked(finding(fm(), tv(55), population=census))["max_horizontal_erp_kw"]
    at_most, above = (fm(erp_kw=erp_kw, **HORIZONTAL) for erp_kw in (most_kw, most_kw * 1.06))
    assert finding(at_most, tv(55), population=census).verdict.value == "pass"
    assert finding(above, tv(55), population=census).verdict.value == "review"
    assert 2700 < 4 * suffers(at_most, tv(55), census.lats, census.lons).sum() <= 3000


@pytest.mark.parametrize("channel", [201, 208, 219])
def test_an_unknown_tv_pattern_is_no_better_than_any_that_it_could_be(channel):
    lats, lons, _ = grid(25, 70)
    census = Population("grid", lats, lons, np.ones(len(lats), int))
    found = finding(fm(channel), tv(20, directional=True), population=census)
    at_each_power = [suffers(fm(channel), tv(20, 10 ** (1 - db / 10)), lats, lons) for db in range(0, 50, 2)]
    at_some_power = np.any(at_each_power, axis=0).sum()
    assert at_some_power > 2 * at_each_power[0].sum()
    assert at_some_power <= drawn(found).population <= 1.1 * at_some_power


def test_an_unknown_tv_height_passes_only_if_a_mountain_would():
    assert finding(fm(), tv(120)).verdict.value == "pass"
    assert finding(fm(), tv(120, rcamsl_m=None, haat_m=None)).verdict.value == "review"


def test_census_data_of_another_region_counts_for_nothing():
    far = Population("far", *np.array([away(300, 0, SANDHILLS)]).T, np.array([10]))
    assert finding(fm(), tv(55), population=far).verdict.value == "review"
    beside = Population("beside", *np.array([away(60, 0, WICHITA)]).T, np.array([10]))
    assert finding(fm(at=WICHITA), tv(55, origin=WICHITA), population=beside).verdict.value == "review"


@pytest.mark.slow
def test_block_groups_seldom_hide_what_the_blocks_show():
    plane, chance = Plane(35.12, -89.95), np.random.default_rng(1)
    groups, blocks = (
        census_within(read_population(shared(f"geo/test_only/{name}.csv.gz")), plane, 20)
        for name in ("cenpop2020_mean_bg", "blocks2020_memphis")
    )
    heads, rows = HeadCount(*groups, neighbors=groups[0]), []
    for _ in range(1000):
        center, radius_km = complex(*chance.uniform(-8, 8, 2)), chance.uniform(0.3, 2)
        inside = np.abs(heads.samples - center) < radius_km
        true_people = blocks[1][np.abs(blocks[0] - center) < radius_km].sum()
        rows.append((true_people, heads.at_points(inside), heads.most(inside)))
    true_people, at_points, most = np.array(rows).T
    assert (at_points[true_people > 3000] <= 3000).mean() > 0.03
    assert (most[true_people > 3000] <= 3000).mean() < 0.005
    assert (most[true_people < 1500] > 3000).mean() < 0.1


LICENSED = station(SANDHILLS, 203, 1.0, "KOWN", facility_id=1)


def test_a_change_that_adds_no_interference_passes_without_a_census():
    higher_and_weaker = Proposal.of_station(LICENSED, erp_kw=0.3, rcamsl_m=120.0)
    found = finding(higher_and_weaker, tv(55))
    assert (found.rule, found.verdict.value) == ("73.525(b)", "pass")
    assert finding(higher_and_weaker, tv(55, directional=True)).verdict.value == "pass"
    assert finding(higher_and_weaker.changed(erp_kw=1.0), tv(55)).verdict.value == "review"


@pytest.mark.parametrize(("erp_kw", "verdict"), [(0.5, "pass"), (1.0, "review")])
def test_a_move_must_relieve_two_people_for_each_that_it_reaches(erp_kw, verdict):
    census, (lat, lon) = even_census(20, 36), away(5, 160, SANDHILLS)
    moved = Proposal.of_station(LICENSED, lat=lat, lon=lon, erp_kw=erp_kw)
    before, after = (
        suffers(each, tv(55), census.lats, census.lons) for each in (Proposal.of_station(LICENSED), moved)
    )
    assert bool((before & ~after).sum() >= 2 * (after & ~before).sum() > 0) is (verdict == "pass")
    assert finding(moved, tv(55), population=census).verdict.value == verdict


@pytest.mark.parametrize("existing", [None, replace(LICENSED, lat=42.13)])
@pytest.mark.parametrize("census", [None, even_census(8, 40, 80)])
def test_less_power_is_never_worse_and_a_search_gets_the_same_verdict(existing, census):
    verdicts = []
    for erp_kw in np.geomspace(0.001, 50, 12):
        context = Context.prepare(fm(203, erp_kw, existing=existing), inputs(tv(85), population=census))
        (full,), (brief,) = findings_of(context, [RULE]), findings_of(context.trial(), [RULE])
        assert full.verdict is brief.verdict
        verdicts.append(full.verdict.value)
    assert verdicts == sorted(verdicts) and set(verdicts) == {"pass", "review"}


@pytest.mark.parametrize(
    ("km", "census", "warns"), [(55, None, True), (55, even_census(9), True), (150, None, False)]
)
def test_open_sites_warn_where_a_study_would(km, census, warns):
    sites = open_sites(fm(210), inputs(tv(km), population=census), radius_km=5, cells=3)
    assert ("TV channel 6" in sites.estimate) is warns


def test_open_sites_do_not_warn_of_an_empty_land():
    sites = open_sites(fm(220), inputs(tv(55), population=even_census(1, 60, 60)), radius_km=5, cells=3)
    assert "TV channel 6" not in sites.estimate


@pytest.mark.parametrize(("site", "census_km"), [(SANDHILLS, 300), (WICHITA, 60)])
def test_open_sites_warn_where_the_census_is_of_another_region_or_misses_a_town(site, census_km):
    census = Population("elsewhere", *np.array([away(census_km, 0, site)]).T, np.array([10]))
    sites = open_sites(fm(at=site), inputs(tv(55, origin=site), population=census), radius_km=5, cells=3)
    assert "TV channel 6" in sites.estimate


@pytest.mark.parametrize(
    ("horizontal_kw", "changes", "verdict"),
    [
        (None, {}, "pass"),
        (None, {"horizontal_share": 1.0}, "review"),
        (None, {"horizontal_share": 1.0, "erp_kw": 0.02}, "pass"),
        (None, {"horizontal_share": 1.0, "erp_kw": 0.03}, "review"),
        (1.0, VERTICAL, "pass"),
        (1.0, HORIZONTAL, "pass"),
    ],
)
def test_a_change_is_compared_with_the_recorded_polarization(horizontal_kw, changes, verdict):
    """1 kW vertical is worth 25 W horizontal, and 24.4 W circular."""
    record = replace(LICENSED, horizontal_erp_kw=horizontal_kw, vertical_erp_kw=1.0)
    assert finding(Proposal.of_station(record, **changes), tv(40)).verdict == verdict


def test_an_area_that_only_grows_is_not_excused_for_want_of_census_points():
    town = Population("one town", np.array([SANDHILLS[0]]), np.array([SANDHILLS[1]]), np.array([9000]))
    assert finding(Proposal.of_station(LICENSED, erp_kw=2.0), tv(55), population=town).verdict == "review"
