"""What a study carries reaches the text, the JSON and the tables, whichever rule made it."""

import json
import math
from dataclasses import replace

import numpy as np
import pytest

from nce_contours.core.formats import tables
from nce_contours.core.formats.report.study_text import study_text
from nce_contours.core.formats.report.text_layout import wrapped
from nce_contours.core.formats.study_json import study_json
from nce_contours.core.proposal import Proposal
from nce_contours.core.published import PublishedContour
from nce_contours.core.study.details import Details, Drawing, Heading, Need, Remedy, Role, Worksheet
from nce_contours.core.study.findings import DetailedFinding, Verdict
from support.mapped import crowded
from support.synthetic import KANSAS, away, proposal, station, study

WORKSHEET = Worksheet(
    "radials",
    "Made-up radials",
    (Heading("azimuth_deg", "Azimuth (°)"), Heading("erp_w", "ERP (W)", 1), Heading("binds", "Binds")),
    ((0, np.float32(10.5), True), (30, math.inf, False), (60, None, False)),
)
# Class A's reference facility reaches 28.3 km at 60 dBu, and 86.7 km at 40 dBu.
TOUCHING_KM = 28.295 + 86.664


def on_one_line(text):
    return " ".join(text.split())


@pytest.mark.parametrize("phrase", ["7.7 km²", "250 W", "3,000 people", "60 dBu", "Class C3", "channel 210"])
def test_a_figure_stays_with_its_unit_wherever_the_line_ends(phrase):
    for length in range(85, 101):
        text = wrapped(f"{'x' * length} {phrase} and so on")
        assert phrase in text and "\n" in text
        assert max(map(len, text.splitlines())) <= 100


def test_each_finding_is_worded_once():
    text = on_one_line(study_text(crowded()))
    messages = [finding.message for finding in crowded().findings if finding.verdict is not Verdict.PASS]
    assert len(messages) > 2
    assert [text.count(on_one_line(message)) for message in messages] == [1] * len(messages)


def test_a_rule_that_bars_every_power_is_worded_once():
    result = study(proposal(channel=200))
    text = on_one_line(study_text(result))
    assert text.count(result.findings[0].message) == 1 and "nothing fits, for the reason above" in text


def test_the_details_of_any_rule_are_shown():
    details = Details(
        remedies=(Remedy(Need.CENSUS), Remedy(Need.TERRAIN, station(away(50)))),
        drawings=(Drawing(Role.INTERFERENCE, "Made-up zone", b"", 7.7, 1234),),
        worksheets=(WORKSHEET,),
        notes=("A note.",),
    )
    finding = DetailedFinding("99.1", "Made up", Verdict.REVIEW, "Look at this.", details)
    result = replace(study(proposal()), checks=(finding,))
    text = on_one_line(study_text(result))
    for words in (
        "A note.",
        "Made-up zone: 7.7 km² and 1,234 people",
        "0 10.5 yes",
        "Terrain for KTST",
        "census",
    ):
        assert words in text

    answer = json.loads(json.dumps(study_json(result), allow_nan=False))
    (check,) = answer["checks"]
    assert (answer["doubt"], check["notes"]) == ("Look at this.", ["A note."])
    assert [each["need"] for each in check["remedies"]] == ["census", "terrain"]
    assert answer["remedies"] == check["remedies"]
    assert check["drawings"] == [
        {"label": "Made-up zone", "role": "interference", "area_km2": 7.7, "population": 1234}
    ]
    assert [row["erp_w"] for row in check["worksheets"][0]["rows"]] == [10.5, None, None]


def test_a_worksheet_becomes_a_table():
    table = tables.worksheet_table(WORKSHEET)
    assert [row.texts for row in table.rows] == [
        ("0", "10.5", "yes"),
        ("30", "no limit", "no"),
        ("60", "", "no"),
    ]
    assert [column.is_numeric for column in table.columns] == [True, True, False]


@pytest.mark.parametrize(("gap_km", "mark"), [(0.2, "close"), (0.8, ""), (-0.2, "")])
def test_a_close_call_is_marked(gap_km, mark):
    result = study(proposal(), station(away(TOUCHING_KM + gap_km)))
    row = study_json(result)["overlaps"][0]
    assert row["clearance_km"] == pytest.approx(gap_km, abs=0.05)
    assert (row["close"], row["clearance_range_km"]) == (bool(mark), [row["clearance_km"]] * 2)
    assert set(tables.overlap_table(result).values("mark")) == {mark}
    assert ("pass close KTST" in on_one_line(study_text(result))) == bool(mark)


def test_an_existing_overlap_is_marked():
    own, other = station(KANSAS, call="KOWN", facility_id=9), station(away(100), facility_id=1)
    result = study(Proposal.of_station(own), own, other)
    table = tables.overlap_table(result)
    assert set(table.values("mark")) == {"existing"} and "existing" in table.notes[-1]
    assert "pass existing KTST" in on_one_line(study_text(result))


def test_an_unknown_pattern_shows_as_a_range():
    result = study(proposal(), station(away(TOUCHING_KM - 5), directional=True))
    least_km, greatest_km = study_json(result)["overlaps"][0]["clearance_range_km"]
    assert least_km == pytest.approx(-5, abs=0.05) and greatest_km > 5
    table = tables.overlap_table(result)
    shown_km = table.values("least_clearance_km")[0], table.values("greatest_clearance_km")[0]
    assert shown_km == pytest.approx((least_km, greatest_km), abs=0.001)
    assert f"{least_km:.2f} to {greatest_km:.2f}" in study_text(result)


@pytest.mark.parametrize(("published_km", "words"), [(28.5, "agrees"), (15.0, "disagrees, not used")])
def test_the_agreement_with_a_published_contour(published_km, words):
    site = away(TOUCHING_KM - 5)
    result = study(proposal(), station(site, published=PublishedContour.of(*site, [published_km] * 360)))
    (row,) = study_json(result)["agreements"]
    assert row["mean_km"] == pytest.approx(published_km - 28.295, abs=0.01)
    assert (row["call"], row["agrees"], row["used"]) == ("KTST", words == "agrees", False)
    assert tables.agreement_table(result).values("result") == [words]
    assert words in study_text(result)
