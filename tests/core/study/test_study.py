"""What a finished study says of itself."""

from dataclasses import replace

import numpy as np
import pytest

from nce_contours.core.census import Population
from nce_contours.core.engine import run_study
from nce_contours.core.formats.saved_study import open_study, save_study
from nce_contours.core.proposal import Proposal
from nce_contours.core.station_set import SourceKind
from support.synthetic import KANSAS, away, inputs, proposal, station, study

SANDHILLS = (42.1, -101.5)


def test_the_tightest_contour_may_be_one_whose_range_crosses_zero():
    record = station(KANSAS, call="KOUR", facility_id=1)
    vague = station(away(125), call="KNEAR", facility_id=2, rcamsl_m=None, haat_m=None)
    far = station(away(150, 180), call="KFAR", facility_id=3)
    result = study(Proposal.of_station(record), record, vague, far)
    (tight, *_) = sorted(result.overlaps, key=lambda overlap: overlap.clearance_km)
    assert tight.station.call == "KNEAR" and tight.clearance_range_km[0] < 0 < tight.clearance_km
    assert f"KNEAR's, about {tight.clearance_km:.1f} km clear" in result.answer


def test_a_maximum_power_names_each_gap_in_the_data_once():
    others = [station(away(170, 90 * n), call=f"K{n}", facility_id=2 + n, rcamsl_m=None) for n in range(3)]
    asked = replace(proposal(), rcamsl_m=None, agl_m=None, haat_m=100.0)
    doubts = run_study(asked, replace(inputs(*others), terrain=None)).max_power.doubts
    assert [sum(name in doubt for doubt in doubts) for name in ("the proposal", "K0", "K1")] == [1, 1, 1]


def test_a_saved_study_keeps_the_people_on_whom_its_maximum_power_rests(tmp_path):
    north, east = np.meshgrid(*2 * [np.linspace(-2.5, 2.5, 101)])
    census = Population(
        "thin", SANDHILLS[0] + north.ravel(), SANDHILLS[1] + east.ravel(), np.ones(101**2, int)
    )
    tv = station(away(30, 70, SANDHILLS), 6, 10.0, "KTV", service="TV", rcamsl_m=300.0)
    result = run_study(proposal(SANDHILLS, 203, 0.1, rcamsl_m=100.0), inputs(tv, population=census))
    assert result.max_power.erp_kw > 10 and not result.max_power.doubts
    save_study(result, tmp_path / "study.json")
    assert open_study(tmp_path / "study.json").max_power == result.max_power


@pytest.mark.parametrize(
    ("origin", "words"), [(SourceKind.TABLE, "your own table of 20,091 records"), (SourceKind.FM_QUERY, "")]
)
def test_a_pass_on_a_long_table_says_how_many_records_it_rests_on(origin, words):
    result = study(proposal())
    (source,) = result.inputs.stations.sources
    stations = replace(result.inputs.stations, sources=(replace(source, fm_count=20_091, origin=origin),))
    result = replace(result, inputs=replace(result.inputs, stations=stations))
    assert result.verdict.value == "pass" and result.doubt == (words and f"This rests on {words}.")


def test_a_move_that_may_be_major_says_so_and_names_the_station_once():
    record = station(KANSAS, call="KOUR", facility_id=1, directional=True)
    reach_km = study(Proposal.of_station(record), record).contours[0].reach_km
    lat, lon = away(1.7 * reach_km)
    result = study(Proposal.of_station(record, lat=lat, lon=lon), record)
    assert result.answer.endswith("It may be a major change.")
    assert any("served, and KOUR has no pattern" in finding.message for finding in result.checks)


def test_a_distance_that_only_just_meets_its_table_is_said_to_round_to_it():
    result = study(proposal(channel=220), station(away(71.7), channel=221, station_class="A"))
    assert "71.7 km away, which rounds to the 72 km required" in result.separations[0].message
