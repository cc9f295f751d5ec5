import re

import numpy as np
import pytest
from shapely import wkb
from shapely.geometry import Point

from nce_contours.core.formats.gis.feature_model import FIELDS
from nce_contours.core.formats.gis.features import (
    LAYER_NAMES,
    layer_fields,
    prominent_findings,
    study_features,
)
from nce_contours.core.geography.geodesy import GEOD, fcc_distance_km
from nce_contours.core.proposal import Proposal
from nce_contours.core.study.details import Role
from support.mapped import HOSTILE, aleutian, crowded, moved, with_showings
from support.shared import ROOT
from support.synthetic import KANSAS, away, proposal, station, study


def rows(result, name, **options):
    table = study_features(result, **options)[name]
    return [{**r, "geometry": wkb.loads(f.wkb)} for r, f in zip(table.records(), table.features)]


def area_km2(geometry):
    """Positive only if outer rings run counterclockwise."""
    return GEOD.geometry_area_perimeter(geometry)[0] / 1e6


def test_field_names_fit_a_shapefile_and_are_all_used():
    used = {field.name for name in LAYER_NAMES for field in layer_fields(name)}
    assert used == set(FIELDS)
    assert all(re.fullmatch(r"[a-z][a-z0-9_]{0,9}", name) for name in used)


def test_the_manual_names_every_field():
    assert set(FIELDS) <= set(
        re.findall(r"`(\w+)`", (ROOT / "docs" / "files.md").read_text(encoding="utf-8"))
    )


def test_conflicts_and_near_misses_come_first_and_the_rest_on_request():
    first = {"Proposal", "KOVR", HOSTILE, "KNEAR", "KIF", "KROOM"}
    assert {r["call"] for r in rows(crowded(), "sites")} == first
    assert {r["call"] for r in rows(crowded(), "sites", everything=True)} == {*first, "KFAR"}


def test_a_crowd_of_near_misses_never_pushes_out_a_conflict():
    near = [station(away(118 + n, 30 * n), call=f"N{n}") for n in range(6)]
    conflicts = [station(away(100, 180 + 30 * n), call=f"C{n}") for n in range(6)]
    shown = [finding.station.call for finding in prominent_findings(study(proposal(), *near, *conflicts))]
    assert sorted(shown) == sorted([f"C{n}" for n in range(6)] * 2 + ["N0", "N0", "N1"])


def test_the_station_that_limits_the_power_is_shown_though_it_is_not_near():
    near = station(away(24, 0), 213, call="KNEAR", erp_kw=0.1, rcamsl_m=30.0)
    result = study(proposal(erp_kw=0.1), station(away(60), call="KLIMIT", erp_kw=0.1, rcamsl_m=30.0), near)
    assert result.max_power.station.call == "KLIMIT"
    assert "KLIMIT" in {finding.station.call for finding in prominent_findings(result)}


def test_everything_holds_both_contours_of_every_pair_once():
    drawn = [(r["call"], r["field_dbu"]) for r in rows(crowded(), "contours", everything=True)]
    assert len(drawn) == len(set(drawn))
    for overlap in crowded().overlaps:
        assert ("Proposal", overlap.own_contour.field_dbu) in drawn
        assert (overlap.station.call, overlap.other_contour.field_dbu) in drawn


@pytest.mark.parametrize("case", [crowded, moved, aleutian])
@pytest.mark.parametrize("name", ["contours", "overlaps"])
def test_each_polygon_has_the_area_that_it_states(case, name):
    drawn = rows(case(), name, everything=True)
    assert drawn
    for row in drawn:
        assert row["geometry"].is_valid and row["geometry"].geom_type == "MultiPolygon"
        assert area_km2(row["geometry"]) == pytest.approx(row["area_km2"], rel=1e-3)


def test_polygons_are_cut_at_the_antimeridian():
    drawn = [*rows(aleutian(), "contours"), *rows(aleutian(), "overlaps")]
    parts = [part for row in drawn for part in row["geometry"].geoms]
    assert len(parts) > len(drawn)
    assert all(-180 <= part.bounds[0] < part.bounds[2] <= min(180, part.bounds[0] + 3) for part in parts)


def test_estimates_are_marked():
    marked = [row for row in rows(crowded(), "contours") if row["estimated"]]
    assert {row["call"] for row in marked} == {HOSTILE}
    assert all(row["label"].endswith("(est.)") and "no pattern" in row["estimate"] for row in marked)


def test_a_change_has_licensed_contours_and_overlap_gained_and_lost():
    assert {row["role"] for row in rows(moved(), "contours")} == {"proposal", "licensed", "neighbor"}
    caused = {
        row["kind"]: row["geometry"] for row in rows(moved(), "overlaps") if row["direction"] == "caused"
    }
    assert caused["gained"].centroid.y > caused["lost"].centroid.y
    assert caused["overlap"].intersection(caused["lost"]).area < 1e-3 * caused["lost"].area


def test_an_unchanged_station_is_not_drawn_twice():
    license = station(KANSAS)
    assert {row["role"] for row in rows(study(Proposal.of_station(license), license), "contours")} == {
        "proposal"
    }


def test_a_separation_circle_lies_at_the_required_distance():
    row = rows(crowded(), "separations")[0]
    lons, lats = np.array(row["geometry"].geoms[0].exterior.coords).T
    assert fcc_distance_km(row["lat"], row["lon"], lats, lons) == pytest.approx(10, abs=0.001)


def test_every_finding_is_cited_and_names_the_inputs():
    result, found = crowded(), rows(crowded(), "findings")
    expected = [(each.rule, each.message) for each in (*result.findings, *result.not_checked)]
    assert [(row["rule"], row["message"]) for row in found] == expected
    for name in LAYER_NAMES:
        drawn = rows(result, name) + rows(with_showings(), name)
        named = {(r["stn_data"], r["terrain"], r["edition"], r["made_by"]) for r in drawn}
        assert named == {
            ("test stations (2026-01-01)", "test terrain", "current", f"NCE Contours {result.version}")
        }


def test_drawings_are_exported_by_role_with_their_area_people_and_finding():
    drawn = {row["kind"]: row for row in rows(with_showings(), "showings", everything=True)}
    assert set(drawn) == {role.value for role in Role}
    assert (drawn["interference"]["population"], drawn["lost"]["population"]) == (1234, None)
    assert (drawn["gained"]["label"], drawn["gained"]["rule"], drawn["gained"]["verdict"]) == (
        "Made-up gained",
        "99.1",
        "review",
    )
    for row in drawn.values():
        assert area_km2(row["geometry"]) == pytest.approx(row["area_km2"], rel=2e-3)


def test_the_contours_behind_a_pass_are_drawn_only_on_request():
    assert {row["rule"] for row in rows(with_showings(), "showings")} == {"99.1"}
    passed = [finding for finding in with_showings().findings if finding.rule == "99.2"]
    assert [row["kind"] for row in rows(with_showings(), "showings", findings=passed)] == ["protected"]


def test_a_narrow_pass_is_marked_close():
    wide = study(proposal(), station(away(120))).overlaps[0].clearance_km
    for gap_km, is_close in ((0.2, 1), (3, 0)):
        found = rows(study(proposal(), station(away(120 - wide + gap_km))), "findings")
        pair = next(row for row in found if row["kind"] == "overlap")
        assert pair["close_call"] == is_close
        assert pair["clear_min"] == pair["clear_km"] == pair["clear_max"] == pytest.approx(gap_km, abs=0.01)


def test_an_unknown_pattern_is_a_band_from_the_least_contour_to_the_greatest():
    doubted = [overlap for overlap in crowded().overlaps if overlap.station.call == HOSTILE]
    bands = {row["field_dbu"]: row for row in rows(crowded(), "ranges", everything=True)}
    assert {row["call"] for row in bands.values()} == {HOSTILE} and len(bands) == len(doubted) == 2
    for overlap in doubted:
        band, contours = bands[overlap.other_contour.field_dbu], overlap.other_range
        least_km, greatest_km = contours.least.distances_km[90], contours.greatest.distances_km[90]
        at = (overlap.station.lat, overlap.station.lon)
        steps_km = (least_km - 0.1, least_km + 0.1, greatest_km - 0.1, greatest_km + 0.1)
        assert [band["geometry"].contains(Point(away(km, 90, at)[::-1])) for km in steps_km] == [
            False,
            True,
            True,
            False,
        ]
        assert area_km2(band["geometry"]) == pytest.approx(band["area_km2"], rel=1e-3) and band["assumes"]
    pair = next(
        row for row in rows(crowded(), "findings") if row["call"] == HOSTILE and row["kind"] == "overlap"
    )
    assert pair["clear_min"] <= pair["clear_km"] < 0 < pair["clear_max"]


def test_a_translator_names_its_primary_which_is_drawn_once():
    for km in (10, 200):
        primary = station(away(km), 212, call="KPRI", facility_id=7)
        asked = proposal(erp_kw=0.01, kind="translator", primary=primary, fill_in=True)
        own, *others = rows(study(asked, primary), "sites", everything=True)
        assert (own["service"], own["prim_call"], own["fill_in"]) == ("FX", "KPRI", 1)
        assert [(row["call"], row["role"]) for row in others] == [("KPRI", "primary")]
