"""Terrain that is not the ground, and heights that no tower has, never give a pass."""

import numpy as np
import pytest

from nce_contours.core.engine import run_study
from nce_contours.core.formats.saved_study import open_study, save_study
from nce_contours.core.formats.stations import read_stations
from nce_contours.core.inputs import Inputs
from nce_contours.core.proposal import Proposal
from nce_contours.core.search.open_sites import open_sites
from nce_contours.core.study.details import Need
from nce_contours.core.terrain.sources import open_terrain
from support.dems import COLORADO, read_dem, write_dem
from support.shared import CALIFORNIA_DEM, NATIONAL_2016, shared
from support.synthetic import FlatTerrain, ShapedTerrain, away, inputs, proposal, station, study

FOOTHILLS = 37.64, -104.85


def reviews(result):
    return {check.topic: check for check in result.checks if check.verdict.value == "review"}


def colorado(path, change):
    heights, transform, _ = read_dem(COLORADO)
    return open_terrain([write_dem(path, change(heights.astype(np.float32)), transform)])


def test_feet_taken_as_meters_are_asked_about_everywhere(tmp_path):
    asked, terrain = (
        proposal(FOOTHILLS, erp_kw=0.1, agl_m=30.0),
        colorado(tmp_path / "a.tif", lambda m: m / 0.3048),
    )
    assert study(asked, terrain=open_terrain([COLORADO])).verdict.value == "pass"
    result = study(asked, terrain=terrain)
    save_study(result, tmp_path / "study.json")
    for each in (result, open_study(tmp_path / "study.json")):
        finding = reviews(each)["Terrain source"]
        assert "in feet?" in finding.message and finding.details.remedies[0].need is Need.TERRAIN
    assert "in doubt" in result.max_power.estimate
    assert "in doubt" in open_sites(asked, inputs(terrain=terrain), 2, cells=3).estimate


def test_a_neighbor_buried_by_a_tile_in_feet_is_not_passed(tmp_path):
    def western_tile_in_feet(heights):
        heights[:, :900] /= 0.3048
        return heights

    asked = proposal((37.5, -104.6), erp_kw=0.1, agl_m=30.0)
    neighbor = station((37.58, -105.49), erp_kw=10.0, rcamsl_m=4300.0, haat_m=None)
    assert study(asked, neighbor, terrain=open_terrain([COLORADO])).verdict.value == "fail"
    result = study(asked, neighbor, terrain=colorado(tmp_path / "a.tif", western_tile_in_feet))
    assert "KTST" in reviews(result)["Terrain source"].message


@pytest.mark.parametrize(
    ("errors_m", "is_doubted"),
    [((0, 0, 0), False), ((70, -70, 70), False), ((300, 0, 0), False), ((90, 90, 0), True), ((-300,), True)],
)
def test_terrain_is_doubted_when_most_records_disagree_with_it(errors_m, is_doubted):
    terrain = ShapedTerrain(lambda lats, _: 500 + 10 * (lats - 38.5))
    neighbors = [
        station(away(90, 120 * turn), erp_kw=1.0, call=f"K{turn}", rcamsl_m=600.0, haat_m=100.0 + error_m)
        for turn, error_m in enumerate(errors_m)
    ]
    result = study(proposal(erp_kw=0.1, agl_m=30.0), *neighbors, terrain=terrain)
    assert ("Terrain source" in reviews(result)) == is_doubted


def test_real_records_agree_with_real_terrain():
    given = Inputs(read_stations([shared(NATIONAL_2016)]), open_terrain([shared(CALIFORNIA_DEM)]))
    for call in ("KQED-FM", "KXPR", "KMPO", "KLVN"):
        result = run_study(Proposal.of_station(given.stations.find(call)), given, with_max_power=False)
        assert not reviews(result).keys() & {"Terrain source", "Antenna too high", "Antenna below ground"}


@pytest.mark.parametrize(
    ("height", "topic", "hint"),
    [
        ({"agl_m": 631.0}, "Antenna too high", "give it as 631 ft"),
        ({"rcamsl_m": 1970.0}, "Antenna too high", "give it as 1970 ft"),
        ({"haat_m": 984.0}, "Antenna too high", "give it as 984 ft"),
        ({"rcamsl_m": 6000.0}, "Antenna too high", "that tall. Check"),
        ({"rcamsl_m": 100.0}, "Antenna below ground", "If 100 m is the height above ground"),
    ],
)
def test_an_impossible_height_is_reviewed_with_its_likely_cause(height, topic, hint):
    assert hint in reviews(study(proposal(erp_kw=0.1, **height), terrain=FlatTerrain(500.0)))[topic].message


@pytest.mark.parametrize("height", [{"agl_m": 629.0}, {"rcamsl_m": 1150.0}, {"haat_m": 600.0}])
def test_the_tallest_towers_are_possible(height):
    assert study(proposal(erp_kw=0.1, **height), terrain=FlatTerrain(500.0)).verdict.value == "pass"


def test_feet_in_low_country_are_told_by_the_records():
    def is_doubted(meters_per_unit):
        terrain = ShapedTerrain(lambda lats, _: (14 + lats - 38.5) / meters_per_unit)
        neighbor = station(away(70), erp_kw=1.0, rcamsl_m=74.0, haat_m=60.0)
        return "Terrain source" in reviews(study(proposal(erp_kw=0.1, agl_m=30.0), neighbor, terrain=terrain))

    assert is_doubted(0.3048) and not is_doubted(1.0)


@pytest.mark.parametrize(("rcamsl_m", "verdict"), [(800.0, "fail"), (300.0, "review"), (480.0, "pass")])
def test_a_neighbors_height_above_ground_given_as_above_sea_level_is_not_passed(rcamsl_m, verdict):
    neighbor = station(away(110), erp_kw=10.0, rcamsl_m=rcamsl_m, haat_m=None)
    result = study(proposal(erp_kw=0.1, agl_m=30.0), neighbor, terrain=FlatTerrain(500.0))
    assert result.verdict.value == verdict
    assert ("Neighbor below ground" in reviews(result)) == (verdict == "review")


def test_a_neighbors_height_in_feet_is_named():
    neighbor = station(away(150), erp_kw=10.0, rcamsl_m=1970.0, haat_m=None)
    result = study(proposal(erp_kw=0.1, agl_m=30.0), neighbor, terrain=FlatTerrain(500.0))
    assert "in meters, not feet" in reviews(result)["Neighbor too high"].message


@pytest.mark.parametrize(
    ("rcamsl_m", "topics"), [(450.0, []), (200.0, ["Antenna below ground"]), (2300.0, ["Antenna too high"])]
)
def test_a_record_does_not_excuse_its_own_impossible_height(rcamsl_m, topics):
    own = station(away(0), erp_kw=0.1, rcamsl_m=rcamsl_m, haat_m=None)
    result = study(Proposal.of_station(own, erp_kw=0.2), own, terrain=FlatTerrain(500.0))
    assert [topic for topic in reviews(result) if topic.startswith("Antenna")] == topics
