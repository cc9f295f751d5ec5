import copy
import json
from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from shapely.geometry import Point

from nce_contours.core.census import Community, Population
from nce_contours.core.engine import run_study
from nce_contours.core.errors import FileError, InputError
from nce_contours.core.formats import saved_study
from nce_contours.core.formats.saved.edits import StationEdits
from nce_contours.core.formats.saved_study import (
    changes_since_saved,
    open_study,
    read_snapshot,
    restore,
    save_study,
    snapshot,
)
from nce_contours.core.formats.study_json import study_json
from nce_contours.core.pattern import ElevationPattern, Pattern
from nce_contours.core.published import PublishedContour
from nce_contours.core.search.open_channels import open_channels
from nce_contours.core.station_set import BadRow, StationSet
from support.mapped import aleutian, crowded, moved
from support.real import california
from support.shared import NATIONAL_2016, ROOT
from support.synthetic import CORNERS, KANSAS, ShapedTerrain, away, inputs, proposal, station, study

VERSION_1 = ROOT / "tests" / "fixtures" / "saved_study_v1.json"
HILLS = ShapedTerrain(lambda lats, lons: 60 + 50 * np.sin(40 * lats) * np.cos(30 * lons))


@cache
def with_everything():
    """A pattern, hills, an exclusion, an unread row, a community and a nation of census points."""
    rng = np.random.default_rng(1)
    lats, lons = rng.uniform(30, 45, 200_000), rng.uniform(-110, -85, 200_000)
    dropped = station(away(50, 200), call="KOUT")
    given = inputs(
        station(away(100), rcamsl_m=200.0),
        dropped,
        terrain=HILLS,
        edition="2010",
        population=Population("test census", lats, lons, rng.integers(0, 900, lats.size)),
        community=Community("Testville", Point(away(40, 0)[::-1]).buffer(0.3).wkb, "test places"),
        excluded=frozenset([dropped.key]),
    )
    unread = (BadRow("test stations", 7, "no ERP", 211), BadRow("test stations", 8, "no ERP", 290))
    pattern = Pattern.from_points([(0, 1.0), (120, 0.6), (240, 0.8)])
    asked = proposal(agl_m=90.0, pattern=pattern, rotation_deg=33.0)
    return run_study(asked, replace(given, stations=replace(given.stations, bad_rows=unread)))


def on_the_coast():
    """Radials end at the shore, so the study asks for single elevations too."""
    result = study(proposal((36.99, -122.05), rcamsl_m=300.0), terrain=HILLS)
    assert any("ends at" in note for note in result.facility.haat_radials)
    return result


def in_a_real_market():
    return run_study(proposal((37.06, -120.85), 202, rcamsl_m=135.0), california(NATIONAL_2016))


def without_terrain():
    return run_study(proposal(), inputs(station(away(120)), terrain=None), with_max_power=False)


@pytest.mark.parametrize(
    "case", [crowded, moved, aleutian, with_everything, on_the_coast, in_a_real_market, without_terrain]
)
def test_a_saved_study_comes_back_the_same(case, tmp_path):
    original, path = case(), tmp_path / "study.json"
    save_study(original, path)
    opened = open_study(path)
    assert opened.proposal == original.proposal
    assert study_json(opened) == study_json(original)
    assert [o.clearance_km for o in opened.overlaps] == [o.clearance_km for o in original.overlaps]
    assert (opened.service, opened.facility.haat_m) == (original.service, original.facility.haat_m)
    assert changes_since_saved(read_snapshot(path), opened) == []
    assert snapshot(opened) == read_snapshot(path)


def test_only_what_the_study_could_use_is_kept():
    data = snapshot(with_everything())
    assert 0 < len(restore(data).inputs.population.lats) < 1000
    assert len(json.dumps(data)) < 40_000


def test_a_saved_census_says_where_its_points_were_kept():
    original = with_everything()
    population = restore(snapshot(original)).inputs.population
    assert all(population.is_known_in(*box) for box in original.counted_bounds)
    assert not population.is_known_in(-95.1, 38.4, -95.0, 38.5)


def test_contours_notes_the_margin_and_the_antennas_details_are_kept():
    contour = PublishedContour.of(*away(110), np.linspace(20, 28, 360))
    neighbor = station(
        away(110), directional=True, published=contour, application_id=7, lms_application_id="a"
    )
    records = StationSet.of([neighbor, *CORNERS], "mine", notes=["A column was not used."])
    elevation = ElevationPattern((0.0, 45.0, 90.0), (1.0, 0.5, 0.1))
    asked = proposal(horizontal_share=0.25, elevation_pattern=elevation)
    original = run_study(asked, replace(inputs(), stations=records, margin_km=0.4))
    opened = restore(json.loads(json.dumps(snapshot(original))))
    assert (opened.proposal, opened.inputs.margin_km, opened.max_power) == (asked, 0.4, original.max_power)
    assert opened.inputs.stations.sources == records.sources
    assert [(s, s.application_id, s.lms_application_id) for s in opened.records] == [(neighbor, 7, "a")]


def test_edits_are_kept_for_a_later_run(tmp_path):
    edits = StationEdits(added=(station(KANSAS),))
    save_study(crowded(), tmp_path / "study.json", edits=edits)
    assert StationEdits.from_json(read_snapshot(tmp_path / "study.json")["edits"]) == edits


def test_the_few_records_saved_never_pass_another_site_or_channel():
    opened = restore(snapshot(crowded()))
    for other in (proposal(channel=201), proposal(away(400))):
        with pytest.raises(InputError, match="Choose station data"):
            run_study(other, opened.inputs)
    with pytest.raises(InputError, match="Choose station data"):
        open_channels(opened.proposal, opened.inputs)


def test_format_1_still_opens_with_the_findings_that_it_was_saved_with():
    opened = open_study(VERSION_1)
    assert changes_since_saved(read_snapshot(VERSION_1), opened) == []
    assert (opened.verdict.value, opened.overlaps[0].station.call) == ("fail", "DEMO-A")
    assert not opened.facility.estimate


def test_format_2_still_opens():
    opened = open_study(VERSION_1.with_name("saved_study_v2.json"))
    (neighbor,) = opened.records
    assert (opened.verdict.value, opened.inputs.margin_km, opened.proposal.vertical_share) == (
        "fail",
        0.2,
        0.5,
    )
    assert neighbor.published.distances_km == pytest.approx(28.3)
    assert neighbor.polarization == (0.25, 1)
    assert (opened.service.population, opened.inputs.stations.sources[0].notes) == (500, ("Made up.",))


def as_format_1(data):
    """With only what release 1.0.0 wrote of the census."""
    old = {**data, "format": 1}
    if old["population"]:
        old["population"] = {key: value for key, value in data["population"].items() if key != "known_bounds"}
    return {**old, "checksum": saved_study._checksum(old)}


def test_format_1_vouches_only_for_the_people_around_its_service_contour():
    opened = restore(as_format_1(snapshot(with_everything())))
    ring, population = opened.facility.protected_contour.lonlat, opened.inputs.population
    assert opened.service == with_everything().service
    assert population.is_known_in(*ring.min(axis=0), *ring.max(axis=0))
    assert not population.is_known_in(*ring.min(axis=0), *ring.max(axis=0) + 0.1)


def test_an_lms_filing_that_was_pending_in_format_1_is_still_pending_and_still_left_out():
    pending = station(away(60), status="MOD")
    given = replace(
        inputs(excluded=frozenset([pending.key])), stations=StationSet.of([pending, *CORNERS], "FCC LMS")
    )
    opened = restore(as_format_1(snapshot(run_study(proposal(), given))))
    assert ([record.status for record in opened.records], opened.verdict) == (["APP"], "pass")


def test_a_translator_keeps_its_primary_station():
    primary = station(away(5), 280, erp_kw=50.0, call="KPRI")
    original = study(
        proposal(erp_kw=0.1, kind="translator", primary=primary, fill_in=True), primary, terrain=HILLS
    )
    opened = restore(json.loads(json.dumps(snapshot(original))))
    assert (opened.proposal, study_json(opened)) == (original.proposal, study_json(original))


def test_findings_that_differ_from_those_saved_are_reported():
    weaker = run_study(proposal(erp_kw=0.1), crowded().inputs)
    said = changes_since_saved(snapshot(crowded()), weaker)
    assert any(line.startswith("Overlap caused to KOVR now passes") for line in said)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_file_saved_again_by_an_editor_opens(encoding, tmp_path):
    path = tmp_path / "study.json"
    path.write_bytes(
        json.dumps(snapshot(crowded()), indent=2, ensure_ascii=False).replace("\n", "\r\n").encode(encoding)
    )
    assert study_json(open_study(path)) == study_json(crowded())


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda text: text[: len(text) // 2], "damaged or cut short at line"),
        (lambda text: "", "is empty"),
        (lambda text: "call,channel\n", "is not a saved study"),
        (lambda text: '{"format": 1, "verdict": "pass"}', "is not a saved study"),
        (lambda text: "[" * 100_000, "is not a saved study"),
        (lambda text: text.replace('"format": 1', '"format": 3'), "newer NCE Contours"),
        (lambda text: text.replace('"erp_kw": 3.0', '"erp_kw": NaN'), 'damaged: "erp_kw"'),
        (lambda text: text.replace('"mean_m":"eJ', '"mean_m":"eJx'), 'damaged: "mean_m"'),
        (lambda text: text.replace('"channel":218', '"channel":210'), "not those that it was saved with"),
    ],
)
def test_a_bad_file_is_explained_and_left_untouched(spoil, message, tmp_path):
    path, text = tmp_path / "study.json", spoil(VERSION_1.read_text())
    path.write_text(text)
    with pytest.raises(FileError, match=rf"study\.json.*{message}"):
        open_study(path)
    assert path.read_text() == text


def test_a_file_past_the_limit_is_refused(monkeypatch):
    monkeypatch.setattr(saved_study, "MAX_BYTES", 100)
    with pytest.raises(FileError, match="larger than the limit"):
        open_study(VERSION_1)


def places(value, path=()):
    items = (
        value.items() if isinstance(value, dict) else enumerate(value[:1]) if isinstance(value, list) else ()
    )
    for key, item in items:
        yield (*path, key)
        yield from places(item, (*path, key))


def test_every_wrong_value_is_refused_without_a_traceback():
    data = snapshot(with_everything())
    for *parents, key in places(data):
        for wrong in ("x", -1, 1e308, 10**400, {"x": 1}, [[]], True):
            spoiled = holder = copy.deepcopy(data)
            for parent in parents:
                holder = holder[parent]
            holder[key] = wrong
            with pytest.raises(FileError):
                restore(spoiled)
