"""74.1235: a translator's power, a fill-in's contour, and the borders."""

from dataclasses import replace

import numpy as np
import pytest
from shapely.geometry import box

from nce_contours.core.census import Community
from nce_contours.core.curves import Curve, distance_km
from nce_contours.core.engine import run_study
from nce_contours.core.geography.borders import border_distances_km
from nce_contours.core.geography.mississippi import sides_of_mississippi
from nce_contours.core.geography.tiles import tiles
from nce_contours.core.inputs import Inputs
from nce_contours.core.pattern import Pattern
from nce_contours.core.proposal import Proposal
from nce_contours.core.terrain.sources import open_terrain
from support.real import real_stations
from support.shared import NATIONAL_2016, shared, shared_rows
from support.synthetic import KANSAS, ShapedTerrain, away, station, study, verdicts
from support.translators import OHIO, finding, sheet, translator

FRESNO, SUSANVILLE, SAN_JUAN, GUAM = (36.7, -119.8), (40.4, -120.6), (18.25, -66.4), (13.45, 144.78)
DEMING, TRUTH_OR_CONSEQUENCES, MINOT = (32.27, -107.76), (32.95, -107.3), (48.2, -101.3)


def beam(bearing_deg, back):
    """Full field within 30° of a bearing, and `back` from 40° off."""
    return Pattern.from_points(
        (azimuth, 1.0 if abs((azimuth - bearing_deg + 180) % 360 - 180) <= 30 else back)
        for azimuth in range(0, 360, 10)
    )


def test_licensed_translators_are_at_their_maximum():
    given = Inputs(terrain=open_terrain([shared("geo/test_only/dem30s_contiguous_us.tif")]))
    for row in shared_rows("cases/translator_merp.csv"):
        site, erp_kw = (float(row["lat"]), float(row["lon"])), float(row["licensed_erp_w"]) / 1000
        result = run_study(translator(site, erp_kw, rcamsl_m=float(row["rcamsl_m"])), given)
        assert result.max_power.erp_kw == pytest.approx(erp_kw, rel=1e-9), row["call"]
        assert result.verdict != "fail"
        radials = sheet(finding(result, "74.1235(b)"), "maximum_erp")
        highest_m = max(radial["haat_m"] for radial in radials)
        assert highest_m == pytest.approx(float(row["highest_radial_haat_m"]), abs=1)


def test_the_river_agrees_with_translators_call_signs():
    """Those east of it begin with W, but for a few that have kept another sign."""
    records = [
        each
        for each in real_stations(NATIONAL_2016).stations
        if each.service == "FX" and each.call[0] in "KW" and each.state not in ("PR", "VI")
    ]
    lats, lons = np.array([(each.lat, each.lon) for each in records]).T
    is_east, is_doubtful = sides_of_mississippi(lats, lons, tiles("states").names_at(lats, lons))
    differs = is_east != np.array([each.call[0] == "W" for each in records])
    assert len(records) > 400 and is_doubtful.mean() < 0.03
    assert (differs & ~is_doubtful).mean() < 0.005


@pytest.mark.parametrize(
    ("at", "agl_m", "most_w"),
    [
        (KANSAS, 107.4, 250),
        (KANSAS, 107.6, 205),
        (KANSAS, 900, 10),
        (OHIO, 32.4, 250),
        (OHIO, 32.6, 170),
        (OHIO, 141, 10),
        (FRESNO, 100, 19),
        (SUSANVILLE, 100, 250),
        (SAN_JUAN, 100, 19),
        (GUAM, 100, 250),
        ((30.45, -91.05), 100, 19),
        ((30.2, -92.0), 100, 250),
    ],
)
def test_the_tables(at, agl_m, most_w):
    at_most, over = (study(translator(at, erp_w / 1000, agl_m=agl_m)) for erp_w in (most_w, most_w + 0.5))
    assert (verdicts(at_most, "74.1235(b)"), verdicts(over, "74.1235(b)")) == (["pass"], ["fail"])
    assert at_most.max_power.erp_kw == most_w / 1000


@pytest.mark.parametrize("at", [(44.977, -93.27), (48.5, -93.5), (37.92, -89.93)])
def test_a_side_in_doubt_gets_the_stricter_table(at):
    """Minneapolis, north of the headwaters, and Kaskaskia, which the river has cut off from Illinois."""
    results = [study(translator(at, erp_kw, agl_m=100)) for erp_kw in (0.019, 0.25, 0.26)]
    assert [verdicts(each, "74.1235(b)")[0] for each in results] == ["pass", "review", "fail"]
    assert results[0].max_power.erp_kw == 0.019 and "Mississippi" in results[0].max_power.estimate


def test_a_directional_antenna_is_held_to_the_closest_radial():
    slope = ShapedTerrain(lambda lats, lons: np.where(lons > KANSAS[1] + 0.005, 0.0, 200.0))
    west, east = (study(translator(rcamsl_m=230, pattern=beam(deg, 0.4)), terrain=slope) for deg in (270, 90))
    assert (west.verdict, west.max_power.erp_kw) == ("pass", 0.25)
    assert (east.verdict, east.max_power.erp_kw) == ("fail", 0.05)
    radials = sheet(finding(west, "74.1235(b)"), "maximum_erp")
    assert radials[3] == pytest.approx({"bearing_deg": 90, "haat_m": 230, "max_erp_w": 50, "erp_w": 40})


def test_without_terrain_the_table_cannot_decide():
    results = [study(translator(erp_kw=erp_kw, haat_m=200), terrain=None) for erp_kw in (0.01, 0.1, 0.3)]
    assert [verdicts(each, "74.1235(b)")[0] for each in results] == ["pass", "review", "fail"]


@pytest.mark.parametrize(
    ("channel", "station_class", "level_dbu"), [(201, "B", 60), (280, "B", 54), (280, "B1", 57)]
)
def test_a_fill_in_stays_inside_its_primary(channel, station_class, level_dbu):
    room_km = distance_km(50, 100, level_dbu) - distance_km(0.25, 200, level_dbu)
    inside, beyond = (
        study(
            translator(
                agl_m=200,
                fill_in=True,
                primary=station(away(room_km + step), channel, 50.0, station_class=station_class),
            )
        )
        for step in (-0.1, 0.1)
    )
    assert (inside.verdict, inside.max_power.erp_kw) == ("pass", 0.25)
    assert finding(beyond, "74.1201(g)").verdict == "fail"
    reach_km = distance_km(beyond.max_power.limit_kw, 200, level_dbu)
    assert reach_km == pytest.approx(distance_km(0.25, 200, level_dbu) - 0.1, abs=0.02)


def test_the_maximum_power_keeps_a_margin_from_the_primary_and_from_tv():
    primary, tv = station(away(15), 201), station(away(63), 6, service="TV")
    inside = study(translator(agl_m=200, fill_in=True, primary=primary), margin_km=2).max_power
    assert distance_km(inside.limit_kw, 200, 60) == pytest.approx(distance_km(6, 100, 60) - 17, abs=0.03)
    outside = study(translator(channel=201), tv, margin_km=2).max_power
    reach_km = distance_km(outside.limit_kw, 30, 54, Curve.F50_10)
    assert reach_km == pytest.approx(61 - distance_km(6, 100, 47), abs=0.03)


def test_a_fill_in_outside_its_primary_or_above_250_watts():
    outside = study(translator(fill_in=True, primary=station(away(900), 201)))
    assert (outside.verdict, outside.max_power.erp_kw, outside.max_power.rule) == ("fail", 0, "74.1201(g)")
    strong = study(translator(erp_kw=0.255, fill_in=True, primary=station(away(5), 201)))
    assert verdicts(strong, "74.1235(a)") == ["fail"]


def test_a_primary_with_no_pattern_leaves_the_fill_in_in_doubt():
    result = study(translator(fill_in=True, primary=station(away(15), 201, directional=True)))
    assert (verdicts(result, "74.1201(g)"), bool(result.remedies)) == (["review"], True)


@pytest.mark.parametrize(
    ("channel", "fill_in", "verdict"),
    [(211, True, "pass"), (213, True, "pass"), (210, True, "fail"), (211, False, "fail")],
)
def test_only_a_fill_in_may_overlap_its_primary_and_not_on_its_channel(channel, fill_in, verdict):
    primary = station(away(10), channel)
    assert study(translator(fill_in=fill_in, primary=primary), primary).verdict == verdict


@pytest.mark.parametrize(("shift_deg", "verdict"), [(0.0, "review"), (0.1, "pass")])
def test_a_fill_in_may_not_interfere_in_its_primarys_community(shift_deg, verdict):
    primary, (lat, lon) = station(away(10), 212), KANSAS
    town = Community("Town", box(lon + shift_deg - 0.02, lat - 0.02, lon + shift_deg + 0.02, lat + 0.02).wkb)
    result = study(translator(fill_in=True, primary=primary), primary, community=town)
    assert verdicts(result, "74.1204(e)") == [verdict]


def test_a_license_above_the_table_may_be_kept():
    record = station(KANSAS, erp_kw=0.25, call="K210AA", service="FX", rcamsl_m=400.0, haat_m=400.0)
    result = study(Proposal.of_station(record), record)
    assert (result.verdict, result.max_power.erp_kw) == ("pass", 0.25)


def test_within_125_km_of_mexico():
    assert study(translator(DEMING)).max_power.erp_kw == 0.05
    assert study(translator(DEMING, 0.051)).verdict == "fail"
    assert study(translator(DEMING, 0.25, pattern=beam(0, 0.4))).verdict == "pass"
    high = study(translator(DEMING, 0.01, agl_m=200)).max_power
    assert distance_km(high.limit_kw, 200, 34, Curve.F50_10) == pytest.approx(32, abs=0.05)


def test_beyond_125_km_of_mexico():
    room_km = border_distances_km("MX", *TRUTH_OR_CONSEQUENCES)[0] - 116.3
    primary = station(TRUTH_OR_CONSEQUENCES, 201, 100.0)
    result = study(translator(TRUTH_OR_CONSEQUENCES, agl_m=300, fill_in=True, primary=primary))
    assert finding(result, "74.1235(d)(2)").verdict == "fail"
    assert distance_km(result.max_power.limit_kw, 300, 60) == pytest.approx(room_km, abs=0.15)


def test_near_canada():
    asked = translator(MINOT, agl_m=300, fill_in=True, primary=station(MINOT, 201, 100.0))
    result = study(asked)
    assert finding(result, "74.1235(d)(3)").verdict == "fail"
    assert distance_km(result.max_power.limit_kw, 300, 34, Curve.F50_10) == pytest.approx(60, abs=0.05)
    assert study(replace(asked, erp_kw=result.max_power.erp_kw)).verdict == "pass"
    assert study(replace(asked, erp_kw=result.max_power.limit_kw * 1.02)).verdict == "review"


@pytest.mark.parametrize(("step_km", "verdict"), [(-0.5, "review"), (0.5, "pass")])
def test_a_foreign_station_is_never_a_failure(step_km, verdict):
    site = (48.8, -101.3)
    at = away(distance_km(0.25, 30, 34, Curve.F50_10) + 38.7 + step_km, 0, site)
    result = study(translator(site), station(at, country="CA", station_class="A"))
    assert (result.verdict, result.max_power.erp_kw < 0.25) == (verdict, step_km < 0)


@pytest.mark.parametrize(("primary_km", "verdict"), [(15, "pass"), (25, "review"), (60, "fail")])
def test_a_license_does_not_make_a_translator_a_fill_in(primary_km, verdict):
    record, primary = (
        station(KANSAS, erp_kw=0.25, call="K210AA", service="FX"),
        station(away(primary_km), 201),
    )
    assert study(Proposal.of_station(record, primary=primary, fill_in=True), record).verdict == verdict


@pytest.mark.parametrize(("name", "is_checked"), [("Salina city", True), ("Abilene city", False)])
def test_only_the_primarys_own_community_answers_for_it(name, is_checked):
    primary, town = station(away(10), 212, city="SALINA"), Community(name, box(-97, 38, -96.9, 38.1).wkb)
    result = study(translator(fill_in=True, primary=primary), primary, community=town)
    assert ("74.1204(e)" not in [each.rule for each in result.not_checked]) == is_checked


def test_a_foreign_primary_is_not_known_to_be_noncommercial():
    result = study(translator(DEMING, 0.01, primary=station((31.5, -107.7), 201, country="MX")))
    assert "74.1202(b)(2)" in [each.rule for each in result.not_checked]


@pytest.mark.parametrize(("gap_km", "is_close"), [(0.4, True), (0.6, False)])
def test_close_calls_with_the_primary_and_with_tv(gap_km, is_close):
    primary = station(away(distance_km(6, 100, 60) - distance_km(0.25, 30, 60) - gap_km), 201)
    tv_km = distance_km(6, 100, 47) + distance_km(0.25, 30, 73, Curve.F50_10) + gap_km
    result = study(translator(fill_in=True, primary=primary), station(away(tv_km), 6, service="TV"))
    for rule in ("74.1201(g)", "74.1205(c)"):
        assert ("close call" in finding(result, rule).message) == is_close
