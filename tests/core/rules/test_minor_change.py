"""Minor and major changes (47 CFR 73.3573 and 74.1233), on flat ground where contours are circles."""

import math
from dataclasses import replace

import numpy as np
import pytest
from shapely.geometry import box

from nce_contours.core import curves
from nce_contours.core.census import Community, Population
from nce_contours.core.formats.report.search_text import channels_text
from nce_contours.core.formats.report.study_text import study_text
from nce_contours.core.formats.study_json import study_json
from nce_contours.core.proposal import Proposal
from nce_contours.core.rules.minor_change import change_among, check_change, is_minor, minor_at
from nce_contours.core.search.open_channels import open_channels
from nce_contours.core.search.open_sites import open_sites
from nce_contours.core.study.context import Context
from nce_contours.core.study.details import Role
from support.synthetic import KANSAS, away, inputs, proposal, station, study, verdicts

LICENSED = station(KANSAS, 210, 6.0, station_class="A", facility_id=1)
CLASS_D = replace(LICENSED, erp_kw=0.01, station_class="D")
TRANSLATOR = replace(LICENSED, erp_kw=0.05, station_class="D", service="FX")
RADIUS_KM = curves.distance_km(6, 100, 60)


def changed(record=LICENSED, km=0.0, data=None, **changes):
    lat, lon = away(km)
    return Context.prepare(Proposal.of_station(record, lat=lat, lon=lon, **changes), data or inputs(record))


def test_a_new_station_is_neither_and_one_as_authorized_has_no_finding():
    assert is_minor(Context.prepare(proposal(), inputs())) is None
    assert is_minor(changed(replace(LICENSED, status="APP"), erp_kw=3.0)) is None
    assert not list(check_change(changed()))


@pytest.mark.parametrize(
    ("record", "channel", "minor", "verdict"),
    [
        (LICENSED, 213, True, "pass"),
        (LICENSED, 206, False, "review"),
        (replace(LICENSED, channel=263), 210, True, "pass"),
        (CLASS_D, 207, True, "pass"),
        (CLASS_D, 263, False, "review"),
        (TRANSLATOR, 212, True, "pass"),
        (TRANSLATOR, 215, False, "pass"),
    ],
)
def test_a_change_of_channel(record, channel, minor, verdict):
    context = changed(record, channel=channel)
    (found,) = check_change(context)
    assert is_minor(context) is minor
    assert (found.topic, found.verdict.value) == ("Minor change" if minor else "Major change", verdict)


@pytest.mark.parametrize(("gap_km", "minor"), [(-0.1, True), (0.1, False)])
def test_a_move_is_minor_while_the_two_contours_overlap(gap_km, minor):
    context = changed(km=2 * RADIUS_KM + gap_km)
    assert is_minor(context) is minor
    assert next(check_change(context)).topic == ("Minor change" if minor else "Major change")
    assert minor_at(context, context.places, np.array([6.0])).tolist() == [minor]


@pytest.mark.parametrize(("km", "verdict"), [(50, "pass"), (120, "review")])
def test_the_verdict_on_a_move_does_not_depend_on_the_power(km, verdict):
    for erp_kw in (0.1, 6.0, 50.0):
        assert verdicts(study(changed(km=km, erp_kw=erp_kw).proposal, LICENSED), "73.3573") == [verdict]


def test_an_unknown_pattern_is_minor_only_if_the_least_contours_overlap():
    directional = replace(LICENSED, directional=True)
    assert is_minor(changed(directional, km=15))
    assert not is_minor(changed(directional, km=45))
    assert next(check_change(changed(directional, km=45))).topic == "Minor or major change"


def test_the_area_and_people_gained_and_lost():
    places = [away(-25), away(5), away(35), away(60)]
    census = Population("four", *np.array(places).T, np.array([1, 20, 300, 4000]))
    (found,) = check_change(changed(km=10, data=inputs(LICENSED, population=census)))
    lens_km2 = 2 * RADIUS_KM**2 * math.acos(5 / RADIUS_KM) - 10 * math.sqrt(RADIUS_KM**2 - 25)
    crescent_km2 = pytest.approx(math.pi * RADIUS_KM**2 - lens_km2, rel=0.001)
    assert [(each.role, each.area_km2, each.population) for each in found.details.drawings] == [
        (Role.GAINED, crescent_km2, 300),
        (Role.LOST, crescent_km2, 1),
    ]


def test_a_cut_in_power_gains_nothing():
    (found,) = check_change(changed(erp_kw=3.0))
    assert [each.role for each in found.details.drawings] == [Role.LOST]


@pytest.mark.parametrize(("radius_km", "warns"), [(10, False), (150, True)])
def test_open_sites_count_the_places_of_a_major_change(radius_km, warns):
    sites = open_sites(Proposal.of_station(LICENSED), inputs(LICENSED), radius_km=radius_km, cells=4)
    assert ("major change" in sites.estimate) is warns


def test_open_channels_mark_the_minor_ones_whether_open_or_closed():
    blocker = station(away(3), 212, 50.0, "KBLK", facility_id=2)
    for data in (inputs(LICENSED), inputs(LICENSED, blocker)):
        found = open_channels(Proposal.of_station(LICENSED), data)
        assert [each.channel for each in found if each.is_minor] == list(range(207, 214))
        assert {each.is_minor for each in found} == {True, False}
    assert not found[11].max_power.erp_kw
    assert {each.is_minor for each in open_channels(proposal(), inputs())} == {None}


def test_a_channel_is_minor_at_its_maximum_power_and_not_at_the_one_asked_for():
    context = changed(km=50, erp_kw=0.1)
    assert not is_minor(context)
    assert open_channels(context.proposal, context.inputs)[9].is_minor


def test_open_sites_mark_the_minor_ones_as_a_study_there_would():
    asked, data = Proposal.of_station(LICENSED), inputs(LICENSED)
    sites = open_sites(asked, data, radius_km=120, cells=7)
    cells = np.argwhere(sites.max_erps_kw > 0)
    for row, column in cells:
        lat, lon = sites.center(row, column)
        there = asked.changed(lat=lat, lon=lon, erp_kw=float(sites.max_erps_kw[row, column]))
        assert is_minor(Context.prepare(there, data)) == sites.minor[row, column]
    assert 0 < sites.minor.sum() < len(cells)
    assert open_sites(proposal(), inputs(), radius_km=5, cells=2).minor is None


@pytest.mark.parametrize(
    ("km", "channel", "barred"), [(9, 210, False), (13, 210, True), (40, 210, True), (40, 211, False)]
)
def test_class_d_may_make_a_major_change_only_to_change_frequency(km, channel, barred):
    result = study(changed(CLASS_D, km, channel=channel).proposal, CLASS_D)
    assert verdicts(result, "73.512(c)") == (["review"] if barred else [])
    assert (result.verdict.value == "pass") is (km == 9) is change_among(result.checks).is_minor


@pytest.mark.parametrize(("record", "minor"), [(LICENSED, True), (CLASS_D, False)])
def test_a_change_of_community_is_major_for_class_d(record, minor):
    record = replace(record, city="OLDTOWN")
    for name, expected in (("Oldtown city", True), ("Newtown city", minor)):
        data = inputs(record, community=Community(name, box(-98.01, 38.49, -97.99, 38.51).wkb))
        assert is_minor(changed(record, km=1, data=data)) is expected


def test_the_text_and_json_give_the_kind_of_change_with_the_answer():
    result = study(changed(km=50, erp_kw=0.1).proposal, LICENSED)
    before_the_passes, passes = study_text(result).split("\nPassed\n")
    assert "This is a major change" in before_the_passes and "73.3573" not in passes
    assert study_json(result)["minor"] is False
    assert study_json(study(proposal()))["minor"] is None


def test_the_channels_that_share_a_doubt_are_listed_as_runs():
    data = inputs(LICENSED)
    text = channels_text(open_channels(Proposal.of_station(LICENSED), data), data)
    assert "201-206, 214-220: it is a major change" in text


@pytest.mark.parametrize(("km", "is_said"), [(1, False), (70, True)])
def test_the_answer_names_a_major_change_that_passes(km, is_said):
    result = study(changed(LICENSED, km).proposal, LICENSED)
    assert result.verdict.value == "pass" and ("major change" in result.answer) is is_said


@pytest.mark.parametrize(("channel", "expected"), [(210, True), (213, True), (214, False)])
def test_class_d_that_becomes_class_a_is_a_change(channel, expected):
    (change,) = check_change(changed(CLASS_D, station_class="A", erp_kw=1, channel=channel))
    assert change.is_minor is expected


def test_an_application_for_another_channel_is_compared_with_the_license():
    pending = replace(LICENSED, channel=212, status="APP", file_number="1")
    for km, expected in ((0, True), (200, False)):
        (change,) = check_change(changed(pending, km, inputs(LICENSED, pending)))
        assert change.is_minor is expected


def test_power_that_the_chosen_class_forbids_cannot_make_a_move_minor():
    (derived,), (class_a,) = (check_change(changed(km=70, station_class=name)) for name in ("", "A"))
    assert (derived.verdict, "minor from about 35 kW" in derived.message) == ("pass", True)
    assert (class_a.verdict, "minor from" in class_a.message) == ("review", False)


def test_a_channel_that_needs_a_waiver_is_marked_at_the_waivers_power():
    """At 250 W the move is minor. But a co-channel station leaves so little that it would be major."""
    second_adjacent, co_channel = station(away(40), 212, call="KADJ"), station(away(58), 210, call="KCOC")
    asked = changed(TRANSLATOR, km=20, erp_kw=0.25).proposal
    found = open_channels(asked, inputs(TRANSLATOR, second_adjacent, co_channel))[9]
    assert (found.max_power.erp_kw, found.max_power.waiver_erp_kw > 0, found.is_minor) == (0, True, False)
    assert is_minor(changed(TRANSLATOR, km=20, erp_kw=0.25))
