import pytest
from shapely import wkb
from shapely.geometry import Point

from nce_contours.core.formats.gis.conflicts import conflicts
from nce_contours.core.study.findings import Verdict
from support.mapped import crowded, moved, with_showings
from support.synthetic import KANSAS, away, proposal, station, study


def places(result):
    return conflicts(result.proposal, result.findings)


@pytest.mark.parametrize("depth_km", [0.02, 1.0, 15.0])
def test_even_a_sliver_is_marked_inside_itself(depth_km):
    clear_km = study(proposal(), station(away(130))).overlaps[0].clearance_km
    result = study(proposal(), station(away(130 - clear_km - depth_km)))
    assert len(places(result)) == len(result.overlaps) == 2
    for place, overlap in zip(places(result), result.overlaps):
        assert wkb.loads(overlap.wkb).contains(Point(place.lon, place.lat))
        assert place.label.startswith("KTST: ") and place.label.endswith(overlap.direction.value)


def test_a_short_separation_is_marked_at_the_site_and_points_at_the_station():
    (place,) = (each for each in places(crowded()) if each.toward)
    assert ((place.lat, place.lon), place.toward, place.label) == (
        KANSAS,
        away(6, 300),
        "KIF: 4 km too close",
    )


def test_reviews_are_marked_only_where_nothing_fails():
    assert Verdict.REVIEW in {finding.verdict for finding in crowded().overlaps}
    assert {place.verdict for place in places(crowded())} == {Verdict.FAIL}
    (place,) = places(with_showings())
    assert (place.lat, place.lon) == pytest.approx(away(12, 200), abs=1e-4)
    assert place.label == "Made-up interference\n0.28 km², 1,234 people"


def test_an_overlap_that_passes_is_no_conflict():
    assert moved().verdict is Verdict.PASS and places(moved()) == []


def test_conflicts_in_one_place_share_a_mark():
    crowd = [
        station(away(3, 70 * n), 263, call=f"K{n}", facility_id=n + 1, station_class="A") for n in range(5)
    ]
    (place,) = places(study(proposal(), *crowd))
    assert len(place.lines) == 5 and place.label.endswith("too close\nand 3 more")
