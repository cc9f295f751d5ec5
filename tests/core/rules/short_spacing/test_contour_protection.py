"""47 CFR 73.215 from channels 218-220, against radii read straight from the curves."""

import pytest

from nce_contours.core import curves
from nce_contours.core.curves import Curve
from nce_contours.core.proposal import Proposal
from nce_contours.core.search.open_channels import open_channels
from nce_contours.core.study.details import Need, Role
from support.synthetic import KANSAS, away, inputs, proposal, station, study

PUERTO_RICO = (18.2, -66.9)


def small(channel=220, at=KANSAS):
    return proposal(at, channel, 0.1, haat_m=30)


def neighbor(km, station_class="A", channel=221, origin=KANSAS, **fields):
    """Far below its class maximum, which is what counts."""
    return station(away(km, 90, origin), channel, 0.2, station_class=station_class, **fields)


def separation(asked, other, **fields):
    (found,) = study(asked, other, **fields).separations
    return found


def service_km(erp_kw, haat_m, field_dbu):
    return curves.distance_km(erp_kw, haat_m, field_dbu, Curve.F50_50)


def interfering_km(erp_kw, haat_m, field_dbu):
    return curves.distance_km(erp_kw, haat_m, field_dbu, Curve.F50_10)


def test_clear_contours_need_a_request_and_are_drawn():
    found = separation(small(), neighbor(65))
    assert (found.verdict.value, found.margin_km) == ("review", -7)
    assert "must request 73.215" in found.message
    assert (
        sorted(each.role for each in found.details.drawings) == [Role.INTERFERING] * 2 + [Role.PROTECTED] * 2
    )


@pytest.mark.parametrize(("gap_km", "verdict"), [(0.1, "review"), (-0.1, "fail")])
@pytest.mark.parametrize(
    ("asked", "other_class", "touching_km"),
    [
        (proposal(KANSAS, 220, 1), "A", service_km(1, 100, 60) + interfering_km(6, 100, 54)),
        (proposal(KANSAS, 220, 1.5), "B", interfering_km(1.5, 100, 48) + service_km(50, 150, 54)),
        (proposal(KANSAS, 220, 3), "B1", interfering_km(3, 100, 51) + service_km(25, 100, 57)),
    ],
)
def test_the_neighbor_is_at_its_class_maximum(asked, other_class, touching_km, gap_km, verdict):
    assert separation(asked, neighbor(touching_km + gap_km, other_class)).verdict.value == verdict


@pytest.mark.parametrize(("km", "verdict"), [(88.6, "review"), (88.4, "fail")])
def test_the_floor_holds_though_the_contours_clear(km, verdict):
    assert (
        separation(
            proposal(KANSAS, 220, 0.1, haat_m=30, station_class="C3"), neighbor(km, "C3")
        ).verdict.value
        == verdict
    )


def test_puerto_rico_has_its_own_levels_and_facilities():
    found = separation(small(at=PUERTO_RICO), neighbor(70, origin=PUERTO_RICO))
    caused, received = found.details.worksheets[0].rows
    assert caused[:3] == ("caused", 61, 67) and received[:3] == ("received", 67, 61)
    assert received[3] == pytest.approx(70 - service_km(0.1, 30, 67) - interfering_km(6, 240, 61), abs=0.02)


def test_it_never_excuses_if_spacing():
    found = separation(small(), neighbor(9, channel=273))
    assert found.verdict.value == "fail" and "73.215" not in found.message


def test_without_terrain_it_says_what_would_settle_it():
    found = separation(small(), neighbor(55), terrain=None)
    assert found.verdict.value == "review"
    assert {remedy.need for remedy in found.details.remedies} == {Need.TERRAIN}


@pytest.mark.parametrize(("km", "verdict"), [(65, "review"), (48, "fail")])
def test_the_searches_stop_at_the_table_but_say_where_it_is_open(km, verdict):
    channel_220 = open_channels(small(), inputs(neighbor(km)))[-1]
    assert (channel_220.max_power.erp_kw, channel_220.verdict.value) == (0, verdict)
    assert ("73.215" in channel_220.max_power.estimate) is (verdict == "review")


def test_a_maximum_set_by_the_next_class_says_that_more_may_fit():
    most = study(small(), neighbor(80)).max_power
    assert most.station_class == "A" and "73.215 would allow more" in most.estimate


def test_it_says_how_much_power_the_contours_allow():
    assert service_km(0.93, 100, 60) < 62 - interfering_km(6, 100, 54) < service_km(0.94, 100, 60)
    assert "at up to 930 W" in separation(proposal(KANSAS, 220, 0.1), neighbor(62)).details.notes[0]
    assert separation(proposal(KANSAS, 220, 0.93), neighbor(62)).verdict.value == "review"
    assert separation(proposal(KANSAS, 220, 0.94), neighbor(62)).verdict.value == "fail"


@pytest.mark.parametrize(("erp_kw", "words"), [(0.2, "Contour protection is met"), (6.0, "is not met")])
def test_a_change_that_keeps_a_shortfall_gets_the_contours_and_stays_in_review(erp_kw, words):
    licensed = station(KANSAS, 220, 0.1, "KOUR", station_class="A")
    found = separation(Proposal.of_station(licensed, erp_kw=erp_kw), neighbor(65))
    assert (found.verdict.value, found.existing) == ("review", True)
    assert words in found.message and found.details.worksheets
