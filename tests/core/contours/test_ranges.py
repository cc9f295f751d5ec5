"""What is unknown is a range, and the FCC's published contours narrow it."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from nce_contours.core.contours.facility_builder import station_facility
from nce_contours.core.curves import Curve
from nce_contours.core.proposal import Proposal
from nce_contours.core.published import PublishedContour
from nce_contours.core.station import Station
from nce_contours.core.study.details import Need
from nce_contours.core.terrain.sources import open_terrain
from support.markets import ROLLING, cardioid, published
from support.shared import shared, shared_rows
from support.synthetic import FLAT, KANSAS, away, proposal, station, study

INTERFERING = (40.0, Curve.F50_10)


@cache
def real_non_directional():
    """Records with the FCC's own contours, and the terrain."""
    terrain, records = open_terrain([shared("geo/test_only/dem30s_contiguous_us.tif")]), []
    for row in shared_rows("stations/derived/contours_2020_with_parameters.csv.gz"):
        if row["da"] == "ND" and row["evidence"] != "site_and_channel_only" and int(row["channel"]) <= 220:
            lat, lon, erp_kw, rcamsl_m = (float(row[key]) for key in ("lat", "lon", "erp_kw", "rcamsl_m"))
            contour = PublishedContour.of(lat, lon, [float(row[f"km_{degree:03d}"]) for degree in range(360)])
            records.append(
                Station(row["call"], int(row["channel"]), lat, lon, erp_kw, rcamsl_m, published=contour)
            )
    return [record for record in records if not station_facility(record, terrain).unknowns], terrain


@pytest.mark.slow
def test_real_stations_disguised_as_directional_stay_inside_their_range():
    records, terrain = real_non_directional()
    short_km, ranges_km, used = [], [], 0
    for record in records:
        true_km = station_facility(record, terrain).contour(*INTERFERING).distances_km
        disguised = station_facility(replace(record, directional=True), terrain)
        found = disguised.range(INTERFERING)
        short_km.append(true_km - found.greatest.distances_km)
        ranges_km.append(found.greatest.distances_km - found.least.distances_km)
        used += disguised.protected_contour.is_published
    assert used > 0.85 * len(records) > 100
    assert np.mean(np.array(short_km) > 0.5) <= 0.01
    assert np.median(ranges_km) < 5


def test_real_contours_agree_with_their_records_and_an_auxiliarys_does_not():
    records, terrain = real_non_directional()
    fits = {record.call: station_facility(record, terrain).published for record in records}
    assert np.mean([fit.fits for fit in fits.values()]) > 0.85
    assert not fits["KANU"].fits and fits["KANU"].offset_db == pytest.approx(-21, abs=1)


@pytest.mark.parametrize("rotation_deg", [0, 130, 270])
def test_a_published_contour_brackets_the_pattern_that_made_it(rotation_deg):
    record = station(KANSAS, rcamsl_m=380, directional=True, pattern=cardioid(14), rotation_deg=rotation_deg)
    truth, solved = (station_facility(each, ROLLING) for each in (record, published(record, ROLLING)))
    assert solved.protected_contour.distances_km == pytest.approx(
        truth.protected_contour.distances_km, abs=1e-3
    )
    assert solved.range((60.0, Curve.F50_50)).is_exact
    found, true_km = solved.range(INTERFERING), truth.contour(*INTERFERING).distances_km
    assert found.best.distances_km == pytest.approx(true_km, abs=0.05)
    assert (found.least.distances_km < true_km).all() and (true_km <= found.greatest.distances_km).all()


def facing_away(km):
    """A neighbor to the east, with its null toward the proposal."""
    return station(away(km), directional=True, pattern=cardioid(14), rotation_deg=90)


def test_a_published_contour_turns_a_review_into_an_answer():
    for km, verdict in ((108, "pass"), (97, "fail")):
        neighbor = facing_away(km)
        assert study(proposal(), neighbor).verdict.value == verdict
        assert study(proposal(), published(neighbor, FLAT)).verdict.value == verdict
    result = study(proposal(), replace(facing_away(108), pattern=None))
    assert result.verdict.value == "review"
    assert [remedy.need for remedy in result.remedies] == [Need.CONTOURS, Need.PATTERN]
    assert "To settle it, load the pattern of KTST" in result.doubt


def test_the_range_of_clearance_holds_the_truth():
    neighbor = facing_away(108)
    true_km = {o.direction: o.clearance_km for o in study(proposal(), neighbor).overlaps}
    for record, widest_km in ((published(neighbor, FLAT), 7), (replace(neighbor, pattern=None), 50)):
        for overlap in study(proposal(), record).overlaps:
            least_km, greatest_km = overlap.clearance_range_km
            assert (
                least_km - 0.001 <= true_km[overlap.direction] <= greatest_km + 0.001 < least_km + widest_km
            )
            assert least_km <= overlap.clearance_km <= greatest_km


def test_overlap_even_at_the_deepest_lawful_pattern_fails_and_says_so():
    result = study(proposal(), station(away(5), erp_kw=100, directional=True))
    assert result.verdict.value == "fail"
    assert "15 dB down all round" in result.reason


@pytest.mark.parametrize("lacking", [{"erp_kw": None}, {"rcamsl_m": None, "haat_m": None}])
def test_a_site_inside_the_proposals_contour_fails_whatever_its_record_lacks(lacking):
    assert study(proposal(), station(away(60), **lacking)).verdict.value == "fail"


def scaled(record, erp_factor):
    """With the contour of a station that has this many times its power."""
    contour = published(replace(record, erp_kw=record.erp_kw * erp_factor), FLAT).published
    return replace(record, pattern=None, published=contour)


def published_findings(result):
    return [
        (check.verdict.value, check.message) for check in result.checks if check.topic == "Published contours"
    ]


@pytest.mark.parametrize("fault", ["weak", "strong", "elsewhere"])
def test_a_contour_that_does_not_fit_is_not_used(fault):
    neighbor = facing_away(108)
    moved = replace(published(neighbor, FLAT), lon=away(109)[1])
    record = {"weak": scaled(neighbor, 0.5), "strong": scaled(neighbor, 4), "elsewhere": moved}[fault]
    result, without = (study(proposal(), each) for each in (record, replace(record, published=None)))
    assert [o.clearance_range_km for o in result.overlaps] == [o.clearance_range_km for o in without.overlaps]
    assert result.verdict.value == "review"
    assert "so it was not used" in published_findings(result)[0][1]
    assert [(each.agrees, each.is_used) for each in result.agreements] == [(False, False)]


@pytest.mark.parametrize(
    ("km", "erp_factor", "verdict", "agrees"),
    [(117, 1, "pass", True), (117, 3, "review", False), (117, 0.1, "pass", False), (140, 3, "pass", False)],
)
def test_a_disagreement_needs_review_only_where_it_could_matter(km, erp_factor, verdict, agrees):
    result = study(proposal(), scaled(station(away(km)), erp_factor))
    assert [found for found, _ in published_findings(result)] == [result.verdict.value] == [verdict]
    assert [(each.agrees, each.rms_km < 0.01) for each in result.agreements] == [(agrees, agrees)]


@pytest.mark.parametrize(
    ("changes", "verdict"), [({}, "pass"), ({"erp_kw": 9}, "pass"), ({"lon": away(14)[1]}, "fail")]
)
def test_the_users_own_pattern_is_solved_from_its_contour(changes, verdict):
    known = station(KANSAS, call="KOUR", directional=True, pattern=cardioid(12), rotation_deg=270)
    neighbor, record = station(away(112)), published(known, FLAT)
    for each in (known, record):
        assert study(Proposal.of_station(each, **changes), each, neighbor).verdict.value == verdict
    blind = replace(record, published=None)
    assert study(Proposal.of_station(blind, erp_kw=9), blind, neighbor).verdict.value == "review"


def test_more_power_on_a_solved_pattern_enlarges_a_licensed_overlap():
    record = published(
        station(KANSAS, call="KOUR", directional=True, pattern=cardioid(12), rotation_deg=90), FLAT
    )
    assert study(Proposal.of_station(record, erp_kw=6.5), record, station(away(100))).verdict.value == "fail"
