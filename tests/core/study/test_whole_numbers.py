"""A program may write 40 where it means 40.0, and numpy then makes arrays of integers."""

import pytest

from nce_contours.core.engine import run_study
from nce_contours.core.formats.saved_study import open_study, save_study
from nce_contours.core.formats.study_json import channels_json, design_json, sites_json, study_json
from nce_contours.core.inputs import Inputs
from nce_contours.core.proposal import Proposal
from nce_contours.core.search.design import design_pattern
from nce_contours.core.search.open_channels import open_channels
from nce_contours.core.search.open_sites import open_sites
from nce_contours.core.station import Station
from nce_contours.core.station_set import StationSet
from support.synthetic import FLAT

CASES = ("new", "without terrain", "change", "translator")


def job(case, number):
    """`number` is `int` or `float`."""

    def record(call, channel, *figures, **fields):
        return Station(call, channel, *map(number, figures), **fields)

    own = record("KOWN", 205, 40, -100, 2, 90, 90)
    records = [
        own,
        record("KCOC", 205, 41, -100, 6, 100, 100),
        record("KDIR", 206, 40, -101, 50, 150, 150, directional=True),
        record("KLOW", 204, 39, -100, 1),
        record("KFAR", 258, 41, -99, 100, 600, 600, station_class="C"),
        record("KSIX", 6, 39, -101, 100, 300, 300, service="TV"),
    ]
    inputs = Inputs(StationSet.of(records, "records", None), None if case == "without terrain" else FLAT)
    fields = {
        "new": {"agl_m": number(60)},
        "without terrain": {"haat_m": number(60)},
        "change": {"rcamsl_m": number(120), "existing": own},
        "translator": {"agl_m": number(30), "kind": "translator", "primary": records[1]},
    }[case]
    lon = -100 if case == "change" else -99
    return Proposal(number(40), number(lon), 205, number(1), **fields), inputs


@pytest.mark.parametrize("case", CASES)
def test_whole_numbers_give_the_same_answers(case):
    answers = []
    for number in (int, float):
        proposal, inputs = job(case, number)
        found = [
            study_json(run_study(proposal, inputs)),
            channels_json(open_channels(proposal, inputs), inputs),
            design_json(design_pattern(proposal, inputs), inputs),
        ]
        if inputs.terrain is not None:
            found.append(sites_json(open_sites(proposal, inputs, radius_km=number(20), cells=6), inputs))
        answers.append(found)
    assert answers[0][0]["overlaps"]
    assert answers[0] == answers[1]


@pytest.mark.parametrize("case", CASES)
def test_a_study_in_whole_numbers_is_saved_and_opens(case, tmp_path):
    study = run_study(*job(case, int))
    save_study(study, tmp_path / "study.json")
    opened = open_study(tmp_path / "study.json")
    assert [each.message for each in opened.findings] == [each.message for each in study.findings]
