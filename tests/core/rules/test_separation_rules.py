"""47 CFR 73.507, 73.504 and 73.207, and the rule tables themselves."""

import csv

import pytest

from nce_contours.core.base.resources import RESOURCES
from support.shared import shared_rows
from support.synthetic import KANSAS, away, proposal, station, study, verdicts

DEMING, MINOT = (32.27, -107.76), (48.2, -101.3)


@pytest.mark.parametrize("path", sorted((RESOURCES / "rules").glob("*.csv")), ids=lambda path: path.stem)
def test_every_cell_of_the_shipped_tables(path):
    with path.open(newline="") as file:
        ours = list(csv.DictReader(file))
    source = {"translator_constants": "constants_further"}.get(path.stem, path.stem)
    theirs = [{name: row[name] for name in ours[0]} for row in shared_rows(f"rules/{source}.csv")]
    if path.stem in (
        "translator_constants",
        "constants",
        "quiet_zones",
        "table_mountain_field_limits",
    ):  # only the rows that apply to FM
        theirs = [row for row in theirs if row in ours]
    assert ours == theirs


def separation(asked, km, channel, other_class, edition="current", bearing_deg=0, **fields):
    other = station(
        away(km, bearing_deg, (asked.lat, asked.lon)), channel, station_class=other_class, **fields
    )
    (found,) = study(asked, other, edition=edition).separations
    return found


@pytest.mark.parametrize(
    ("own_channel", "channel", "other_class", "required_km", "rule"),
    [
        (220, 221, "A", 72, "73.507(a)"), (219, 221, "C", 95, "73.507(a)"), (220, 223, "C0", 86, "73.507(a)"),
        (201, 254, "A", 10, "73.507(c)(1)"), (220, 274, "C", 29, "73.507(c)(1)"),
    ],
)  # fmt: skip
def test_the_distance_is_rounded_before_it_is_compared(own_channel, channel, other_class, required_km, rule):
    enough, short = (
        separation(proposal(channel=own_channel), required_km - less, channel, other_class)
        for less in (0.45, 0.55)
    )
    assert (enough.required_km, enough.margin_km, enough.verdict.value, enough.rule) == (
        required_km,
        0,
        "pass",
        rule,
    )
    assert (short.margin_km, short.verdict.value) == (-1, "fail")
    assert not study(proposal(channel=own_channel), station(away(1), channel)).overlaps


@pytest.mark.parametrize(("km", "verdict"), [(110, "review"), (111, "review"), (112, "pass")])
def test_a_mexican_shortfall_or_bare_margin_is_reviewed(km, verdict):
    assert separation(proposal(DEMING), km, 210, "A", country="MX", bearing_deg=180).verdict.value == verdict


@pytest.mark.parametrize(("km", "verdict"), [(8, "fail"), (10, "pass")])
def test_a_mexican_if_shortfall_fails(km, verdict):
    found = separation(proposal(DEMING), km, 263, "A", country="MX")
    assert (found.rule, found.required_km, found.verdict.value) == ("73.507(c)(2)", 9, verdict)


@pytest.mark.parametrize(
    ("site", "country", "edition", "erp_kw", "haat_m", "table_class"),
    [
        (DEMING, "MX", "current", 3, 100, "A"), (DEMING, "MX", "current", 3.1, 100, "AA"),
        (DEMING, "MX", "current", 0.75, 200, "A"), (DEMING, "MX", "current", 0.85, 200, "AA"),
        (DEMING, "MX", "current", 25, 100, "B1"), (DEMING, "MX", "current", 50, 150, "B"),
        (DEMING, "MX", "current", 100, 400, "C"), (MINOT, "CA", "current", 6, 100, "A"),
        (MINOT, "CA", "2010", 6, 100, "B1"), (MINOT, "CA", "2010", 3, 100, "A"), (MINOT, "CA", "2010", 100, 400, "C"),
    ],
)  # fmt: skip
def test_classes_across_the_border(site, country, edition, erp_kw, haat_m, table_class):
    assert (
        separation(
            proposal(site, erp_kw=erp_kw, haat_m=haat_m), 90, 210, "A", edition, country=country
        ).own_class
        == table_class
    )


def test_the_canadian_table_changed():
    small = proposal(MINOT, erp_kw=3)
    assert [
        separation(small, 140, 210, "A", edition, country="CA").required_km for edition in ("2010", "current")
    ] == [132, 151]


@pytest.mark.parametrize(("km", "applies"), [(319, True), (321, False)])
def test_foreign_stations_count_only_within_320_km_of_their_border(km, applies):
    site = away(km, 180, (49.0, -101.0))
    result = study(proposal(site), station(away(100, 0, site), station_class="A", country="CA"))
    assert bool(result.separations) is applies
    assert result.borders[1].in_zone is applies


@pytest.mark.parametrize(("erp_kw", "verdict"), [(0.1, "pass"), (0.05, "fail")])
def test_the_class_a_minimum_near_mexico(erp_kw, verdict):
    assert verdicts(study(proposal(DEMING, erp_kw=erp_kw, haat_m=30)), "73.504(b)") == [verdict]
    assert not verdicts(study(proposal(KANSAS, erp_kw=erp_kw, haat_m=30)), "73.504")


def test_no_table_is_applied_to_class_d():
    class_d = proposal(DEMING, 220, 0.01, station_class="D")
    result = study(
        class_d,
        station(away(3, 0, DEMING), 273, station_class="C"),
        station(away(60, 180, DEMING), 220, country="MX"),
    )
    assert not result.separations
    assert verdicts(result, "73.504(b)") == ["fail"]
    assert not study(proposal(channel=220), station(away(3), 221, station_class="D")).separations


def test_a_vacant_allotment_is_protected_and_a_used_one_yields_to_its_station():
    allotment = {"service": "FA", "station_class": "A", "facility_id": 7}
    assert (
        study(proposal(channel=220), station(away(60), 221, status="VAC", **allotment)).verdict.value
        == "fail"
    )
    built = station(away(80), 221, station_class="A", facility_id=7)
    assert (
        study(proposal(channel=220), station(away(60), 221, status="USE", **allotment), built).verdict.value
        == "pass"
    )


@pytest.mark.parametrize(("km", "verdict"), [(60, "review"), (160, "review"), (170, "pass")])
def test_a_record_without_a_class_passes_only_as_the_greatest(km, verdict):
    assert study(proposal(channel=220), station(away(km), 221)).verdict.value == verdict
