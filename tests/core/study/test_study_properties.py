"""Seeded properties of whole studies on real records and terrain."""

import math
import random
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import pytest

from nce_contours.core.cfr.kinds import FULL_SERVICE
from nce_contours.core.engine import run_study, sketch_study
from nce_contours.core.errors import Cancelled
from nce_contours.core.formats.study_json import study_json
from nce_contours.core.progress import SILENT, Progress
from nce_contours.core.proposal import Proposal
from nce_contours.core.station import Station
from nce_contours.core.study.context import Context
from support.real import california, random_proposals
from support.shared import LIST_2026, NATIONAL_2016
from support.synthetic import inputs as made_up


@pytest.mark.slow
def test_pruning_drops_nothing_that_brute_force_finds():
    inputs, compared = california(NATIONAL_2016), 0
    for proposal in random_proposals(1, 10, range(201, 208)):
        context = Context.prepare(proposal, inputs)
        reported = {
            (o.station, o.direction) for o in run_study(proposal, inputs, with_max_power=False).overlaps
        }
        for station in inputs.stations.stations:
            protected = (station.service, station.country) == ("FM", "US") and station.status != "STA"
            if not protected or abs(station.lat - proposal.lat) > 6 or abs(station.lon - proposal.lon) > 8:
                continue
            for pairing in FULL_SERVICE.pairings(station, proposal.channel, "current"):
                other = context.facility_of(station)
                drawn = context.plane.meet(
                    context.facility.contour(*pairing.own), other.contour(*pairing.other)
                )
                assert drawn.clearance_km >= 50 or (station, pairing.direction) in reported
                compared += drawn.clearance_km < 50
    assert compared > 30


def test_what_a_causes_to_b_is_what_b_receives_from_a():
    terrain, overlapping = california(NATIONAL_2016).terrain, 0
    proposals = random_proposals(2, 24, [210, 211], lats=(37.2, 38.0), lons=(-121.0, -120.0))
    for a, b in zip(proposals[::2], proposals[1::2]):
        found = []
        for one, other in ((a, b), (b, a)):
            rcamsl_m = run_study(other, made_up(terrain=terrain), with_max_power=False).facility.rcamsl_m
            record = Station("KOTH", other.channel, other.lat, other.lon, other.erp_kw, rcamsl_m)
            found.append(
                {o.direction.value: o for o in run_study(one, made_up(record, terrain=terrain)).overlaps}
            )
        caused, received = found[0].get("caused"), found[1].get("received")
        assert (caused is None) == (received is None)
        if caused:
            assert caused.clearance_km == pytest.approx(received.clearance_km, abs=0.01)
            assert caused.area_km2 == pytest.approx(received.area_km2, rel=1e-3, abs=0.01)
            overlapping += caused.area_km2 > 0
    assert overlapping >= 3


@pytest.mark.slow
def test_more_power_never_increases_clearance():
    inputs, compared = california(LIST_2026), 0
    for proposal in random_proposals(3, 6):
        low, high = (
            {(o.station, o.direction): o for o in run_study(each, inputs, with_max_power=False).overlaps}
            for each in (proposal, proposal.changed(erp_kw=proposal.erp_kw * 1.5))
        )
        for key in low.keys() & high.keys():
            assert high[key].area_km2 >= low[key].area_km2 - 1e-6
            assert high[key].clearance_km <= low[key].clearance_km + 1e-6, (proposal, key)
            compared += 1
        assert all(key in high for key, overlap in low.items() if overlap.clearance_km < 50)
    assert compared > 50


def test_the_order_of_records_changes_nothing():
    inputs = california(LIST_2026)
    records = list(inputs.stations.stations)
    random.Random(4).shuffle(records)
    shuffled = replace(inputs, stations=replace(inputs.stations, stations=tuple(records)))
    for proposal in random_proposals(4, 3):
        assert study_json(run_study(proposal, inputs)) == study_json(run_study(proposal, shuffled))


def test_threads_give_the_same_answers():
    inputs, proposals = california(LIST_2026), random_proposals(5, 3) * 3
    with ThreadPoolExecutor(4) as pool:
        answers = list(pool.map(lambda proposal: study_json(run_study(proposal, inputs)), proposals))
    assert answers[:3] == answers[3:6] == answers[6:]


def test_a_study_can_be_canceled():
    with pytest.raises(Cancelled):
        run_study(
            Proposal(37.06, -120.85, 202, 6, 135),
            california(NATIONAL_2016),
            Progress(is_cancelled=lambda: True),
        )


def test_listing_fewer_passes_keeps_everything_that_needs_attention():
    inputs, dropped = california(LIST_2026), 0
    for proposal in random_proposals(6, 12):
        full, short = (run_study(proposal, inputs, with_max_power=False, reported_km=km) for km in (50, 0))
        assert len(short.findings) <= len(full.findings)
        dropped += len(full.findings) - len(short.findings)
        assert [f.message for f in short.findings if f.verdict.value != "pass"] == [
            f.message for f in full.findings if f.verdict.value != "pass"
        ]
    assert dropped > 0


def test_a_sketch_has_the_verdicts_and_the_overlaps_of_the_whole_study():
    inputs, unmeasured = california(LIST_2026), 0
    by_the_bay = [Proposal(37.8, -122.15, 210, 6, agl_m=60), Proposal(37.5, -122.45, 203, 0.1, agl_m=30)]
    for proposal in [*by_the_bay, *random_proposals(7, 6)]:
        full = run_study(proposal, inputs, with_max_power=False, reported_km=15)
        sketch = sketch_study(proposal, inputs, SILENT, reported_km=15)
        assert [(f.rule, f.verdict) for f in sketch.findings] == [(f.rule, f.verdict) for f in full.findings]
        for sketched, measured in zip(sketch.overlaps, full.overlaps):
            assert (sketched.message, bool(sketched.wkb)) == (measured.message, bool(measured.wkb))
            assert not math.isnan(measured.land_area_km2)
            unmeasured += math.isnan(sketched.land_area_km2)
    assert unmeasured > 10
