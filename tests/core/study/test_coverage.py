"""A list that was cut is seen as cut from its own rows, and a whole one never is."""

import json
import random
from dataclasses import replace
from functools import cache

import pytest

from nce_contours.core.database import import_stations
from nce_contours.core.engine import run_study
from nce_contours.core.formats.saved.source_json import source_from_json, source_to_json
from nce_contours.core.formats.saved_study import restore, snapshot
from nce_contours.core.formats.stations import read_stations
from nce_contours.core.geography.geodesy import fcc_distance_km
from nce_contours.core.geography.states import state_at
from nce_contours.core.inputs import Inputs
from nce_contours.core.station import Station
from nce_contours.core.station_set import BadRow, SourceKind, StationSet
from nce_contours.core.study.context import Context
from nce_contours.core.study.coverage import Missing, gaps_in, unread_in_reach
from nce_contours.core.study.details import Need, Remedy
from support.shared import LIST_2026, NATIONAL_2016, PLAINS_2025, shared, shared_rows
from support.station_files import fm_query_line, saved
from support.synthetic import CORNERS, FLAT, KANSAS, away, proposal, station

MINOT, BUFFALO = (48.2, -101.3), (42.9, -78.8)


@cache
def national():
    """The real list of January 2026, on channels 201-274, with the real foreign records of 2016."""
    records = [
        Station(
            r["call"],
            int(r["channel"]),
            float(r["lat"]),
            float(r["lon"]),
            service=r["service"],
            status=r["status"],
            state=r["state"],
        )
        for r in shared_rows(LIST_2026)
    ]
    return (*records, *(s for s in read_stations(shared(NATIONAL_2016)).stations if s.country != "US"))


def listing(keep=lambda station: True, records=None):
    return StationSet.of(filter(keep, records or national()), "FM Query", origin=SourceKind.FM_QUERY)


def within(km, center=KANSAS):
    return lambda s: fcc_distance_km(*center, s.lat, s.lon) <= km


def context(*sets, at=KANSAS, margin_km=0.0, **fields):
    asked = proposal(at, **{"channel": 204, "erp_kw": 0.25, **fields})
    return Context.prepare(asked, Inputs(StationSet.merged(sets), FLAT, margin_km=margin_km))


def lacks(*sets, **fields):
    return {gap.lack: gap.names for gap in gaps_in(context(*sets, **fields))}


@pytest.mark.slow
def test_a_national_list_covers_every_site():
    """Even the sparse one of 2016, once its channels are set aside."""
    sparse = read_stations([shared(NATIONAL_2016), shared("stations/tvq/tvq_2013-06_channel6_licensed.txt")])
    sparse = replace(sparse, sources=(replace(sparse.sources[0], channels=(200, 300)), sparse.sources[1]))
    chance = random.Random(1)
    sites = [(chance.uniform(25, 49), chance.uniform(-125, -67)) for _ in range(60)]
    ends = [
        (24.56, -81.78),
        (47.2, -68.6),
        (48.3, -124.6),
        (71.2, -156.7),
        (19.0, -155.7),
        (13.45, 144.77),
        (18.34, -64.93),
    ]
    whole = listing()
    for site in [*filter(lambda site: state_at(*site), sites), *ends]:
        assert lacks(sparse, at=site, erp_kw=50) == {}
        assert lacks(whole, at=site, erp_kw=50) == {}


@pytest.mark.parametrize(
    ("keep", "expected"),
    [
        (lambda s: s.state == "KS", {Missing.STATES: ("NE", "OK")}),
        (lambda s: s.state != "OK", {Missing.STATES: ("OK",)}),
        (within(220), {Missing.AREA: ()}),
        (lambda s: 36.5 < s.lat < 40.5 and -99.5 < s.lon < -90, {Missing.AREA: ()}),
        (lambda s: s.lat > 36.8, {Missing.AREA: ()}),
        (lambda s: s.channel <= 220, {Missing.CHANNELS: ("257", "258")}),
        (lambda s: s.channel != 205, {Missing.CHANNELS: ("205",)}),
        (lambda s: s.service != "FM", {Missing.SERVICES: ("FM",)}),
        (lambda s: s.service == "FM", {Missing.SERVICES: ("FA",)}),
        (lambda s: s.status == "LIC", {Missing.STATUSES: ("APP", "CP")}),
    ],
    ids=[
        "state",
        "all but one",
        "radius",
        "box",
        "half",
        "band",
        "one channel",
        "secondary",
        "full service",
        "licenses",
    ],
)
def test_a_cut_list_is_seen_as_cut_whatever_is_beside_it(keep, expected):
    own = StationSet.of([*CORNERS, station(away(9), state="OK")], "mine")
    elsewhere = listing(lambda s: s.state == "FL")
    assert lacks(listing(keep)) == lacks(listing(keep), own) == expected
    assert lacks(listing(keep), elsewhere)


@pytest.mark.parametrize("keep", [within(400), lambda s: s.state in ("KS", "NE", "OK", "MO", "CO", "TX")])
def test_a_part_that_holds_the_whole_reach_is_enough(keep):
    assert lacks(listing(keep)) == {}


@pytest.mark.parametrize(
    ("center", "state"), [((21.4, -157.9), "HI"), ((18.2, -66.4), "PR"), ((27.9, -82.0), "FL")]
)
def test_the_sea_needs_no_records(center, state):
    found = lacks(listing(lambda s: s.state in (state, "VI" if state == "PR" else "GA")), at=center)
    assert not found.keys() & {Missing.AREA, Missing.SITE}


def test_lists_cover_a_study_between_them():
    by_state = [listing(lambda s, state=state: s.state == state) for state in ("KS", "NE", "OK")]
    by_band = listing(lambda s: s.channel <= 220), listing(lambda s: s.channel > 220 and within(150)(s))
    assert lacks(*by_state) == lacks(*by_band) == {}


def test_two_searches_in_one_file_do_not_cover_the_land_between():
    west, east = within(250, (38.5, -104.0)), within(250, (38.5, -92.0))
    assert lacks(listing(lambda s: west(s) or east(s) or s.call == "KGOU" or s.call == "KUCV"))


def around_kansas(*states):
    return [s for state in states for s in sorted(national(), key=lambda s: s.channel) if s.state == state]


def test_a_file_that_stops_a_few_rows_into_its_last_state_lacks_that_state():
    rows = [*around_kansas("KS", "NE", "CO", "MO", "TX"), *around_kansas("OK")[:5]]
    assert lacks(listing(records=rows))


def test_stray_records_do_not_make_a_state_covered():
    oklahoma = around_kansas("OK")
    rows = [*around_kansas("KS", "NE", "CO", "MO", "TX"), oklahoma[0], oklahoma[-1]]
    assert lacks(listing(records=rows), at=(37.2, -98.0)) == {Missing.AREA: ()}


def test_a_long_table_with_no_column_of_states_is_judged_by_its_sites():
    def table(*states):
        return StationSet.of([replace(s, state="") for s in around_kansas(*states)], "mine")

    assert lacks(table("KS", "NE", "CO", "MO", "TX", "OK"), at=(37.2, -98.0)) == {}
    assert lacks(table("KS", "NE", "CO", "MO", "TX"), at=(37.2, -98.0))


def test_one_reserved_channel_cut_from_a_search_by_radius_is_missed():
    assert lacks(listing(lambda s: within(400)(s) and s.channel != 205)) == {Missing.CHANNELS: ("205",)}


@pytest.mark.parametrize("is_table", [False, True])
def test_a_file_that_stops_inside_a_record_may_have_lost_any_station(tmp_path, is_table):
    rows = [
        f"K{n},{250 + n},45,-70,1,100\n" if is_table else fm_query_line(channel=250 + n) for n in range(30)
    ]
    text = "".join(["call,channel,lat,lon,erp_kw,haat_m\n" if is_table else "", *rows])
    assert not read_stations(saved(tmp_path, text.rstrip())).bad_rows
    (row,) = unread_in_reach(context(read_stations(saved(tmp_path, text[: -8 if is_table else -200]))))
    assert "stops in the middle of a record" in row.reason


def test_one_whole_state_does_not_widen_a_national_list_of_few_channels():
    pasted = listing(lambda s: s.channel <= 207 or s.state == "FL")
    assert lacks(pasted) == {Missing.RECORDS: ("257", "258")}
    assert lacks(pasted, at=(27.9, -82.0)) == {}


AROUND_204 = tuple(map(str, range(201, 208)))


@pytest.mark.parametrize(
    ("keep", "expected"),
    [
        (lambda s: (s.state, s.service) != ("NE", "FM"), {Missing.RECORDS: ("204",)}),
        (lambda s: s.service != "FM" or s.channel > 220, {Missing.RECORDS: AROUND_204}),
        (lambda s: s.service != "FM" or s.channel != 205, {Missing.RECORDS: ("205",)}),
        (
            lambda s: s.channel <= 220 or s.call.endswith(("R", "U")),
            {Missing.RECORDS: ("257",), Missing.CHANNELS: ("258",)},
        ),
        (lambda s: s.service != "FM" or within(220)(s), {Missing.AREA: ()}),
        (lambda s: s.channel > 220 or within(200)(s), {Missing.RECORDS: ("204",), Missing.AREA: ()}),
        (lambda s: s.channel <= 220 or within(150)(s), {}),
        (
            lambda s: s.service != "FM" or s.call == "KANU",
            {Missing.RECORDS: ("257", "258"), Missing.STATES: ("NE", "OK")},
        ),
        (lambda s: s.status != "LIC", {Missing.STATUSES: ("LIC",)}),
        (lambda s: s.status in ("LIC", "APP"), {Missing.STATUSES: ("CP",)}),
    ],
    ids=[
        "one state's full service",
        "reserved full service",
        "one channel's full service",
        "few commercial stations",
        "full service nearby",
        "reserved band nearby",
        "commercial band nearby",
        "hardly any full service",
        "no licenses",
        "no permits",
    ],
)
def test_a_part_lost_inside_a_list_is_seen_and_stored(keep, expected):
    cut = listing(keep, plains())
    assert lacks(cut) == expected
    assert source_from_json(json.loads(json.dumps(source_to_json(cut.sources[0])))) == cut.sources[0]
    assert lacks(cut, listing(records=plains())) == {}


@cache
def plains():
    return tuple(filter(within(500), national()))


def test_a_file_that_stops_inside_its_last_channel_lacks_it_in_the_later_states():
    """The list of 2026 truly does, after Illinois."""
    whole = listing()
    assert lacks(whole, channel=220) == {Missing.RECORDS: ("274",)}
    assert lacks(whole, channel=220, at=(39.0, -105.5)) == {}


@pytest.mark.parametrize(
    ("classes", "lost"),
    [
        ("A C3 C2 C1 C0 C", None),
        ("A", ("B", "B1", "C", "C0", "C1", "C2", "C3")),
        ("C3 C2 C1 C0 C", ("A",)),
        ("A C3 C2 C1", ("C", "C0")),
    ],
)
def test_a_list_cut_by_class_is_seen_as_cut(classes, lost):
    records = read_stations(shared(PLAINS_2025)).stations
    cut = listing(lambda s: s.station_class in classes.split(), records)
    assert lacks(cut, at=(41.5, -99.5)).get(Missing.CLASSES) == lost
    assert Missing.CLASSES not in lacks(cut, listing(records=records), at=(41.5, -99.5))


@pytest.mark.parametrize(
    "name",
    ["2014-01_ak_al_ga", "2016-06_national_ch200-207_list4", "2016-12_florida", "2023-08_ny_pa"],
)
def test_the_fccs_own_lists_have_lost_nothing_inside(name):
    extent = read_stations(shared(f"stations/fmq/fmq_{name}.txt")).sources[0].extent
    assert (extent.holes, extent.patches, extent.lost_statuses, extent.lost_classes) == ((), (), (), ())


def test_a_small_state_is_missed_from_a_national_list_of_few_channels():
    cut = listing(lambda s: s.state != "RI", read_stations(shared(NATIONAL_2016)).stations)
    assert lacks(cut, at=(41.8, -71.9))[Missing.STATES] == ("RI",)


@pytest.mark.parametrize(("states", "site"), [(["AK"], (60.12, -148.01)), (["UT", "WY"], (40.11, -111.61))])
def test_land_with_no_town_needs_no_records(states, site):
    assert lacks(listing(lambda s: s.state in states), at=site, kind="translator", erp_kw=0.05) == {}


def test_foreign_records_are_needed_only_as_far_as_the_proposals_class_reaches():
    site = (40.48, -80.01)
    near = listing(within(320, site))
    assert lacks(near, at=site) == {}
    assert lacks(near, at=site, station_class="C") == {Missing.FOREIGN: ("CA",)}


def test_the_reach_grows_with_power_and_margin():
    near = listing(within(290))
    assert lacks(near) == {}
    assert lacks(near, erp_kw=100, haat_m=600) and lacks(near, margin_km=50)


def test_class_d_needs_the_translators():
    without = listing(lambda s: s.service != "FX")
    assert lacks(without) == {}
    assert lacks(without, station_class="D", erp_kw=0.01) == {Missing.SERVICES: ("FX",)}


@pytest.mark.parametrize("service", ["FX", "FL"])
def test_a_translator_needs_the_secondary_services(service):
    fields = {"kind": "translator", "erp_kw": 0.05}
    assert lacks(listing(within(400)), **fields) == {}
    without = listing(lambda s: s.service != service and within(400)(s))
    assert lacks(without, **fields) == {Missing.SERVICES: (service,)}


def test_a_border_site_needs_the_foreign_side_too():
    domestic = listing(lambda s: s.country == "US")
    ontario = listing(lambda s: s.country == "CA" and within(400, BUFFALO)(s))
    assert lacks(listing(), at=MINOT) == {}
    assert lacks(listing(lambda s: s.service != "FA"), at=MINOT) == {Missing.SERVICES: ("FA",)}
    assert (
        lacks(domestic, ontario, at=MINOT)
        == lacks(domestic, StationSet.of(CORNERS, "mine"), at=MINOT)
        == {Missing.FOREIGN: ("CA",)}
    )


@pytest.mark.parametrize(
    ("keep", "is_cut"),
    [
        (lambda s: True, False),
        (lambda s: s.state == "CA", True),
        (lambda s: s.state == "KS", True),
        (lambda s: s.lon < -100, True),
    ],
)
def test_channel_6_must_be_whole_too(keep, is_cut):
    records = read_stations(shared("stations/tvq/tvq_2013-06_channel6_licensed.txt")).stations
    television = StationSet.of(filter(keep, records), "TV Query", origin=SourceKind.TV_QUERY)
    assert list(lacks(listing(), television)) == ([Missing.TV] if is_cut else [])


def test_a_few_rows_from_the_fcc_must_span_the_reach(tmp_path):
    rows = fm_query_line("KA", 201, (38, 0, 0), (99, 0, 0)) + fm_query_line("KB", 300, (39, 0, 0), (97, 0, 0))
    few = read_stations(saved(tmp_path, rows))
    assert list(lacks(few)) == [Missing.AREA]
    assert lacks(few, StationSet.of(CORNERS, "mine")) == {}


def test_the_cut_is_still_seen_in_a_database_and_a_saved_study(tmp_path):
    """The station that fails this site is in another state, and overlap is only received."""
    rows = [line for line in shared(PLAINS_2025).read_text().splitlines(True) if "|NE |" in line]
    database = import_stations(saved(tmp_path, "".join(rows)), tmp_path / "stations.sqlite").database_path
    result = run_study(proposal((42.1, -102.0), 211, 0.1, agl_m=30.0), Inputs(read_stations(database), FLAT))
    for study in (result, restore(snapshot(result))):
        (finding,) = (each for each in study.checks if each.topic == "Station data")
        assert finding.verdict == "review" and finding.details.remedies == (Remedy(Need.STATIONS),)
        assert "no record in CO, SD and WY" in finding.message and "stations.txt" not in finding.message
        assert "stations.txt" in finding.details.notes[0]


@pytest.mark.parametrize(
    ("known", "matters"),
    [
        ({"channel": 204, "service": "FM"}, True),
        ({"channel": 204, "service": "FX"}, False),
        ({"channel": 204, "service": "FA"}, False),
        ({"channel": 257, "service": "FA", "lat": 38.6, "lon": -98.0}, True),
        ({"channel": 257, "service": "FA", "lat": 38.6, "lon": -98.0, "facility_id": 7}, False),
        ({"channel": 257, "service": "FA", "lat": 40.0, "lon": -98.0}, False),
        ({"channel": 6}, False),
    ],
)
def test_an_unread_row_matters_as_its_record_would(known, matters):
    records = StationSet.of(
        [*CORNERS, station(away(40), 257, facility_id=7)], "mine", bad_rows=[BadRow("f", 1, "bad", **known)]
    )
    assert bool(unread_in_reach(context(records))) == matters
