"""Class, power, height and antenna."""

from dataclasses import replace

import numpy as np
import pytest

from nce_contours.core import curves
from nce_contours.core.cfr.erp_steps import rounded_down_kw, rounded_kw
from nce_contours.core.contours.station_haat import Shoreward, average_terrain_m, shoreward_radials
from nce_contours.core.engine import facility_of
from nce_contours.core.errors import InputError
from nce_contours.core.geography import land
from nce_contours.core.geography.geodesy import destination
from nce_contours.core.pattern import Pattern
from nce_contours.core.proposal import Proposal
from support.shared import shared_rows
from support.synthetic import KANSAS, FlatTerrain, ShapedTerrain, away, proposal, station, study, verdicts

OHIO, PONCE, FAIRBANKS = (39.2, -83.0), (18.15, -66.5), (64.8, -147.7)


def class_finding(result):
    return next(check for check in result.checks if check.topic == "Class")


@pytest.mark.parametrize(
    ("site", "erp_kw", "haat_m", "name", "verdict"),
    [
        (KANSAS, 6, 100, "A", "pass"), (KANSAS, 6, 101, "A", "fail"), (KANSAS, 5.9, 101, "A", "pass"),
        (KANSAS, 6.1, 30, "C3", "pass"), (KANSAS, 6, 110, "C3", "pass"), (KANSAS, 25.5, 100, "C2", "pass"),
        (KANSAS, 100, 299, "C1", "pass"), (KANSAS, 100, 300, "C0", "pass"), (KANSAS, 100, 451, "C", "pass"),
        (KANSAS, 100, 600, "C", "pass"), (KANSAS, 100, 601, "C", "fail"), (KANSAS, 105, 100, "C", "fail"),
        (OHIO, 25, 100, "B1", "pass"), (OHIO, 50, 150, "B", "pass"), (OHIO, 50, 151, "B", "fail"),
        (OHIO, 51, 30, "B", "fail"), (OHIO, 12, 300, "B", "pass"), (OHIO, 14, 300, "B", "fail"),
        (PONCE, 6, 240, "A", "pass"), (PONCE, 25, 150, "B1", "pass"), (PONCE, 50, 472, "B", "pass"),
        (PONCE, 50, 473, "B", "fail"), (KANSAS, 0.1, 30, "A", "pass"), (KANSAS, 0.085, 30, "A", "fail"),
        (KANSAS, 0.01, 100, "A", "pass"), (KANSAS, 0.007, 100, "A", "fail"),
    ],
)  # fmt: skip
def test_classes_and_their_limits(site, erp_kw, haat_m, name, verdict):
    result = study(proposal(site, erp_kw=erp_kw, haat_m=haat_m))
    assert (result.station_class, class_finding(result).verdict.value) == (name, verdict)


@pytest.mark.parametrize(
    ("given", "verdict"), [("C3", "pass"), ("A", "fail"), ("B1", "fail"), ("C1", "review")]
)
def test_a_class_that_is_given_is_checked(given, verdict):
    assert class_finding(study(proposal(erp_kw=20, station_class=given))).verdict.value == verdict


def test_class_c_facilities_beside_the_zone_line_are_reviewed():
    louisville = (38.25, -85.75)
    assert verdicts(study(proposal(louisville, erp_kw=100)), "73.505") == ["review"]
    assert verdicts(study(proposal(louisville, erp_kw=50)), "73.505") == ["pass"]


@pytest.mark.parametrize(
    ("erp_kw", "nearest_kw", "down_kw"),
    [(6, 6, 6), (2.98, 3, 2.95), (3.04, 3, 3), (12.3, 12.5, 12), (47.6, 48, 47), (0.1, 0.1, 0.1), (0.3, 0.3, 0.3),
     (0.248, 0.25, 0.245), (0.996, 1, 0.99), (0.0129, 0.013, 0.0125), (1.15, 1.15, 1.15), (0, 0, 0)],
)  # fmt: skip
def test_erp_steps(erp_kw, nearest_kw, down_kw):
    assert (rounded_kw(erp_kw), rounded_down_kw(erp_kw)) == (nearest_kw, down_kw)


def test_an_erp_between_steps_is_noted():
    assert (
        "authorized as 3.1 kW"
        in next(c for c in study(proposal(erp_kw=3.14)).checks if c.rule == "73.212(a)").message
    )


def test_an_erp_that_clears_only_until_it_is_rounded_up():
    touching_km = curves.distance_km(3.18, 100, 60) + curves.distance_km(6, 100, 40, curves.Curve.F50_10)
    neighbor = station(away(touching_km))
    assert [study(proposal(erp_kw=erp_kw), neighbor).verdict.value for erp_kw in (3.14, 3.16, 3.2)] == [
        "pass",
        "review",
        "fail",
    ]


@pytest.mark.parametrize(
    ("example", "shoreward"),
    [("i", []), ("ii", [Shoreward(0, None, None, np.inf)]), ("iii", [Shoreward(90, 10.0, -105.0, np.inf)])],
)
def test_the_three_haat_examples_of_the_rule(example, shoreward):
    rows = shared_rows("rules/haat_examples.csv")
    haats_m = np.array([float(row["radial_haat_m"]) for row in rows if row["example"] == "i"])
    expected_m = next(float(row["station_haat_m"]) for row in rows if row["example"] == example)
    assert -average_terrain_m(-haats_m, shoreward, haats_m, np.ones(8))[0] == pytest.approx(expected_m)


def test_radials_over_the_sea_are_omitted_or_cut():
    coast = (44.6, -124.04)
    slope = ShapedTerrain(
        lambda lats, lons: np.where(land.kind_at(lats, lons).reshape(lats.shape) == land.US, 100.0, 0)
    )
    facility = facility_of(proposal(coast, rcamsl_m=200), slope)
    assert [words.split(" at ")[0] for words in facility.haat_radials] == [
        "225° ends",
        "270° is omitted",
        "315° ends",
    ]
    assert facility.haat_m == pytest.approx(100)
    assert facility.haats_m[::45].mean() > 130
    assert facility.haats_m[270] == 200, "contours still use every radial"
    assert facility_of(proposal(coast, haat_m=facility.haat_m), slope).rcamsl_m == pytest.approx(200)


def test_a_radial_over_water_counts_when_the_34_dbu_reaches_land_beyond():
    sheboygan = (43.75, -87.72)
    weak, strong = (
        facility_of(proposal(sheboygan, erp_kw=erp_kw, rcamsl_m=300), FlatTerrain()) for erp_kw in (0.1, 50)
    )
    assert "90° is omitted" in weak.haat_radials
    assert "90° is omitted" not in strong.haat_radials


@pytest.mark.parametrize("site", [(43.75, -87.72), (21.3, -157.85), (51.95, 179.7)])
def test_the_far_shore_is_where_the_exact_geodesic_meets_it(site):
    radials = [each for each in shoreward_radials(*site, FlatTerrain()) if np.isfinite(each.land_beyond_km)]
    assert radials
    for radial in radials:
        distances_km = np.arange(16.25, 300, 0.25)
        is_land = land.kind_at(*destination(*site, radial.azimuth_deg, distances_km)) == land.US
        assert radial.land_beyond_km == distances_km[is_land][0]


def test_radials_into_mexico_are_omitted():
    assert "180° is omitted" in facility_of(proposal((32.68, -115.5), erp_kw=1), FlatTerrain()).haat_radials


def test_the_three_kinds_of_height_agree_and_negative_radials_count():
    tilted = ShapedTerrain(lambda lats, lons: 500 + 2000 * (lons - KANSAS[1]))
    by_sea, by_ground, by_haat = (
        facility_of(proposal(**height), tilted)
        for height in ({"rcamsl_m": 550}, {"agl_m": 50}, {"haat_m": 50})
    )
    assert by_sea.haats_m[90] < -100
    for facility in (by_sea, by_ground, by_haat):
        assert (facility.haat_m, facility.rcamsl_m) == pytest.approx((50, 550), abs=0.01)


@pytest.mark.parametrize("height", [{"agl_m": 50}, {"rcamsl_m": 500}])
@pytest.mark.parametrize("terrain", [None, FlatTerrain(np.nan)])
def test_a_height_that_needs_missing_terrain_is_refused(height, terrain):
    with pytest.raises(InputError, match="errain") as raised:
        study(proposal(**height), terrain=terrain)
    assert raised.value.field == "height"


@pytest.mark.parametrize(("rcamsl_m", "verdict"), [(490, "pass"), (100, "review")])
def test_an_antenna_below_the_models_ground_is_a_warning(rcamsl_m, verdict):
    result = study(proposal(rcamsl_m=rcamsl_m), terrain=FlatTerrain(500))
    assert [check.verdict.value for check in result.checks if "below ground" in check.message] == [verdict]


@pytest.mark.parametrize(("arcsec", "found"), [(30, []), (31, ["review"])])
def test_coarse_terrain(arcsec, found):
    assert verdicts(study(proposal(), terrain=FlatTerrain(0, arcsec)), "73.312") == found


@pytest.mark.parametrize(
    ("flaw", "words"),
    [({"resolution_arcsec": 60}, "60 seconds"), ({"problem": "3DEP timed out."}, "timed out")],
)
def test_poor_terrain_under_a_neighbor_is_named(flaw, words):
    class PoorInTheEast(FlatTerrain):
        def radials(self, lat, lon, progress=None):
            return replace(super().radials(lat, lon), **(flaw if lon > KANSAS[1] else {}))

    result = study(proposal(), station(away(120)), terrain=PoorInTheEast())
    assert result.verdict.value == "review"
    assert "KTST" in result.reason and words in result.reason


@pytest.mark.parametrize(
    ("fields", "field"),
    [({"channel": 221}, "channel"), ({"channel": 199}, "channel"), ({"erp_kw": 0}, "erp"), ({"erp_kw": 6000}, "erp"),
     ({"erp_kw": np.nan}, "erp"), ({"agl_m": -1}, "height"), ({"haat_m": np.inf}, "height"),
     ({"station_class": "Z"}, "class"),
     ({"at": (-120, 37)}, "site"), ({"haat_m": 1, "agl_m": 1}, "height")],
)  # fmt: skip
def test_bad_values_name_their_field(fields, field):
    with pytest.raises(InputError) as raised:
        proposal(**fields)
    assert raised.value.field == field


def cone(depth_db, step_db, peak=1.0, step_deg=10):
    azimuths_deg = range(0, 360, step_deg)
    return Pattern.from_points(
        (a, peak * 10 ** (-min(min(a, 360 - a) / 10 * step_db, depth_db) / 20)) for a in azimuths_deg
    )


@pytest.mark.parametrize(
    ("pattern", "rule", "verdict"),
    [
        (cone(15, 2), "73.510(b)", "pass"), (cone(15.01, 2), "73.510(b)", "fail"),
        (cone(15, 2), "73.316(b)", "pass"), (cone(15, 2.01), "73.316(b)", "review"),
        (cone(15, 2), "73.316(c)", "pass"), (cone(10, 1, peak=0.99), "73.316(c)", "review"),
        (cone(10, 1, step_deg=15), "73.316(c)", "review"),
        (Pattern.from_points([(0, 1), (90, 0), (180, 1)]), "73.510(b)", "fail"),
    ],
)  # fmt: skip
def test_directional_limits(pattern, rule, verdict):
    assert verdicts(study(proposal(pattern=pattern)), rule) == [verdict]


def test_a_new_class_d_is_only_for_alaska():
    def class_d(site):
        return study(proposal(site, 250, 0.01, station_class="D"))

    assert verdicts(class_d(KANSAS), "73.512(c)") == ["review"]
    assert not verdicts(class_d(FAIRBANKS), "73.512(c)")
    record = station(KANSAS, 205, 0.01, station_class="D")
    assert study(Proposal.of_station(record, channel=208), record).verdict.value == "pass"
    # Farther than the third adjacent channel it may still apply, but by a major change.
    moved = study(Proposal.of_station(record, channel=250), record)
    assert [each.rule for each in moved.findings if each.verdict.value != "pass"] == ["73.3573(a)"]


def test_terrain_from_a_stand_in_service_needs_review_and_names_each_station_once():
    class StandIn(FlatTerrain):
        def radials(self, lat, lon, progress=None):
            return replace(super().radials(lat, lon), problem="USGS 3DEP timed out")

    result = study(proposal(), station(away(125), call="KFAR"), terrain=StandIn())
    (finding,) = (each for each in result.checks if each.rule == "73.312(d)")
    assert len(result.overlaps) == 2 and finding.verdict.value == "review"
    assert "under the proposal and KFAR is in doubt. USGS 3DEP timed out." in finding.message
