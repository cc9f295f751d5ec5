import re

import numpy as np
import pytest
from shapely import wkb

from nce_contours.core.formats.gis.feature_model import FIELDS
from nce_contours.core.formats.gis.features import (
    LAYER_NAMES,
    layer_fields,
    prominent_findings,
    study_features,
)
from nce_contours.core.geography.geodesy import GEOD, fcc_distance_km
from nce_contours.core.proposal import Proposal
from support.mapped import HOSTILE, aleutian, crowded, moved
from support.shared import ROOT
from support.synthetic import KANSAS, away, proposal, station, study


def rows(result, name, **options):
    table = study_features(result, **options)[name]
    return [{**r, "geometry": wkb.loads(f.wkb)} for r, f in zip(table.records(), table.features)]


def area_km2(geometry):
    """Positive only if outer rings run counterclockwise."""
    return GEOD.geometry_area_perimeter(geometry)[0] / 1e6


def test_field_names_fit_a_shapefile_and_are_all_used_and_documented():
    used = {field.name for name in LAYER_NAMES for field in layer_fields(name)}
    assert used == set(FIELDS)
    assert all(re.fullmatch(r"[a-z][a-z0-9_]{0,9}", name) for name in used)
    assert used <= set(re.findall(r"`(\w+)`", (ROOT / "docs" / "files.md").read_text(encoding="utf-8")))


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
        named = {(r["stn_data"], r["terrain"], r["edition"], r["made_by"]) for r in rows(result, name)}
        assert named == {
            ("test stations (2026-01-01)", "test terrain", "current", f"NCE Contours {result.version}")
        }
