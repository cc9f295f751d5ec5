"""47 CFR 73.509(a)-(c) and (e), and what missing data does to them."""

from dataclasses import replace
from itertools import groupby

import numpy as np
import pytest

from nce_contours.core import curves
from nce_contours.core.curves import Curve
from nce_contours.core.pattern import Pattern
from support.synthetic import KANSAS, ShapedTerrain, away, proposal, station, study

SERVICE_KM = 28.2949
INTERFERING_KM = {0: 86.6637, 1: 43.7354, 2: curves.distance_km(6, 100, 100, Curve.F50_10)}


def overlap_verdicts(result):
    return {overlap.direction.value: overlap.verdict.value for overlap in result.overlaps}


@pytest.mark.parametrize("offset", [0, 1, -1, 2, -2, 3, -3])
@pytest.mark.parametrize(("gap_km", "verdict"), [(0.03, "pass"), (-0.03, "fail")])
def test_each_side_of_touching(offset, gap_km, verdict):
    result = study(
        proposal(), station(away(SERVICE_KM + INTERFERING_KM[min(abs(offset), 2)] + gap_km, 0), 210 + offset)
    )
    assert overlap_verdicts(result) == {"caused": verdict, "received": verdict}
    assert [overlap.clearance_km for overlap in result.overlaps] == pytest.approx([gap_km] * 2, abs=0.01)
    assert result.verdict.value == verdict


def test_four_channels_away_is_no_neighbor():
    assert not study(proposal(), station(away(1), 214)).overlaps


def test_received_overlap_alone_fails():
    result = study(proposal(erp_kw=0.1), station(away(150), erp_kw=100, rcamsl_m=300))
    assert overlap_verdicts(result) == {"caused": "pass", "received": "fail"}


def test_one_contour_inside_another():
    caused = next(
        o for o in study(proposal(), station(away(5), 212)).overlaps if o.direction.value == "caused"
    )
    assert caused.area_km2 == pytest.approx(np.pi * INTERFERING_KM[2] ** 2, rel=1e-3)
    assert caused.clearance_km == pytest.approx(-(SERVICE_KM - 5 + INTERFERING_KM[2]), abs=0.02)


def test_overlap_off_the_line_between_the_sites():
    notch = Pattern.from_points([(0, 1), (80, 1), (88, 0.2), (92, 0.2), (100, 1), (180, 1)])
    result = study(proposal(pattern=notch), station(away(105)))
    assert result.facility.contour(40, Curve.F50_10).distances_km[90] + SERVICE_KM < 105
    assert overlap_verdicts(result)["caused"] == "fail"


def test_a_neighbors_pattern_turns_clockwise():
    back = Pattern.from_points([(0, 0.18), (70, 0.18), (120, 1), (240, 1), (290, 0.18)])
    neighbor = station(away(100), directional=True, pattern=back)
    assert overlap_verdicts(study(proposal(), replace(neighbor, rotation_deg=270)))["received"] == "pass"
    assert overlap_verdicts(study(proposal(), replace(neighbor, rotation_deg=90)))["received"] == "fail"


@pytest.mark.parametrize(
    "fields", [{"directional": True}, {"station_class": "D"}], ids=["pattern unknown", "class D"]
)
def test_doubtful_neighbors_pass_when_clear_and_are_reviewed_when_not(fields):
    assert study(proposal(), station(away(116), **fields)).verdict.value == "pass"
    assert study(proposal(), station(away(114), **fields)).verdict.value == "review"


@pytest.mark.parametrize("status", ["LIC", "CP", "CP MOD", "APP", "MOD", "AMD"])
def test_licenses_permits_and_applications_are_protected(status):
    assert study(proposal(), station(away(50), status=status)).verdict.value == "fail"


@pytest.mark.parametrize(
    "fields", [{"service": "FX"}, {"service": "FB"}, {"service": "FL"}, {"service": "FS"}, {"status": "STA"}]
)
def test_secondary_records_are_left_out_with_a_reason(fields):
    result = study(proposal(), station(away(50), **fields))
    assert result.verdict.value == "pass"
    assert "not protected" in result.left_out[0].reason


def test_a_station_that_the_user_leaves_out_is_recorded():
    neighbor = station(away(50))
    result = study(proposal(), neighbor, excluded=frozenset([neighbor.key]))
    assert result.verdict.value == "pass"
    assert any("no account of KTST" in check.message for check in result.checks)


@pytest.mark.parametrize(
    ("km", "heights", "verdict"),
    [
        (100, {"rcamsl_m": 100}, "fail"),  # overlaps even at the curves' lowest height
        (110, {"rcamsl_m": 100}, "review"),  # overlaps, but on a guess
        (120, {"rcamsl_m": 900}, "review"),  # clear at its HAAT, not at its greatest height
        (120, {"rcamsl_m": 100}, "pass"),
        (200, {"rcamsl_m": None}, "review"),
        (330, {"rcamsl_m": None}, "pass"),
        (200, {"rcamsl_m": None, "haat_m": None}, "review"),
    ],
)
def test_a_neighbor_without_terrain(km, heights, verdict):
    only_the_site = ShapedTerrain(lambda lats, lons: np.where(lons < KANSAS[1] + 0.5, 0.0, np.nan))
    result = study(proposal(), station(away(km), **heights), terrain=only_the_site)
    assert result.verdict.value == verdict
    assert all("no terrain" in overlap.estimate for overlap in result.overlaps)


def test_a_record_without_power_is_taken_at_the_most_it_could_be():
    assert study(proposal(), station(away(150), erp_kw=None)).verdict.value == "review"
    assert study(proposal(), station(away(150), erp_kw=None, station_class="A")).verdict.value == "pass"


def test_a_proposal_without_terrain_is_never_a_pass():
    result = study(proposal(), terrain=None)
    assert result.verdict.value == "review"
    assert result.contours[0].estimate


def _facing(west, apart_km, erp_kw=50, haat_m=150):
    neighbor = station(away(apart_km, 90, west), 211, erp_kw, rcamsl_m=haat_m, haat_m=haat_m)
    return study(proposal(west, erp_kw=erp_kw, rcamsl_m=haat_m), neighbor)


def test_overlap_in_the_middle_of_lake_michigan_passes_and_the_same_in_kansas_fails():
    lake, kansas = _facing((43.9, -87.78), 115), _facing(KANSAS, 115)
    assert [(o.rule, o.verdict.value, o.land_area_km2) for o in lake.overlaps] == [
        ("73.509(e)", "pass", 0)
    ] * 2
    assert all(overlap.area_km2 > 100 and overlap.wkb for overlap in lake.overlaps)
    assert lake.answer == "Every rule checked is met, allowing for 2 overlaps over water."
    assert overlap_verdicts(kansas) == {"caused": "fail", "received": "fail"}
    assert [o.land_area_km2 for o in kansas.overlaps] == pytest.approx(
        [o.area_km2 for o in lake.overlaps], rel=0.01
    )


def test_an_island_defeats_the_water_exception():
    beaver_island = _facing((45.78, -86.6), 120)
    caused = next(overlap for overlap in beaver_island.overlaps if overlap.direction.value == "caused")
    assert caused.verdict.value == "fail"
    assert 0 < caused.land_area_km2 < caused.area_km2 / 2


@pytest.mark.slow
def test_overlap_goes_from_pass_through_review_to_fail_as_it_nears_the_shore():
    west = (43.9, -87.78)
    neighbor = station(away(115, 90, west), 211, 50, rcamsl_m=300)
    caused = [
        overlap_verdicts(study(proposal(west, erp_kw=50, rcamsl_m=height_m), neighbor))["caused"]
        for height_m in range(150, 450, 4)
    ]
    assert [verdict for verdict, _ in groupby(caused)] == ["pass", "review", "fail"]


def test_overlap_across_the_antimeridian():
    amchitka, amatignak = (51.5, 179.05), (51.26, -179.1)
    result = study(proposal(amchitka, erp_kw=100, haat_m=300), station(amatignak))
    assert overlap_verdicts(result)["caused"] == "fail"
    assert 20 < result.overlaps[0].land_area_km2 < 200
    assert result.max_power.erp_kw < 100


def test_class_d_only_causes_and_protects_any_station():
    class_d = proposal(channel=250, erp_kw=0.01, haat_m=30, station_class="D")
    reach_km = curves.distance_km(0.01, 30, 40, Curve.F50_10) + SERVICE_KM
    assert overlap_verdicts(study(class_d, station(away(reach_km + 0.05), 250))) == {"caused": "pass"}
    inside = study(class_d, station(away(reach_km - 0.05), 250))
    assert [(o.rule, o.verdict.value) for o in inside.overlaps] == [("73.509(b)", "fail")]
    assert overlap_verdicts(study(class_d, station(away(20), 250, service="FX"))) == {"caused": "review"}


def test_class_d_second_adjacent_was_80_dbu_in_2010():
    class_d = proposal(erp_kw=0.01, haat_m=30, station_class="D")
    neighbor = station(away(SERVICE_KM + 0.6), 212)
    now, then = (study(class_d, neighbor, edition=edition).overlaps[0] for edition in ("current", "2010"))
    assert (now.own_contour.field_dbu, now.verdict.value) == (100, "pass")
    assert (then.own_contour.field_dbu, then.verdict.value) == (80, "fail")
