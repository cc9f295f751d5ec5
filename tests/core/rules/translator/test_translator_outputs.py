"""A translator's study survives saving, and can be written out."""

import json
from dataclasses import replace

import pytest

from nce_contours.core.data.demo import DEMO_SITES, demo_inputs
from nce_contours.core.engine import run_study
from nce_contours.core.formats.gis_export import export_study
from nce_contours.core.formats.saved_study import open_study, save_study
from nce_contours.core.formats.study_json import study_json
from nce_contours.core.station_set import StationSet
from support.synthetic import station

SITE = DEMO_SITES["Translator"]
NEAR = station((37.6, -104.75), 290, 20.0, call="KPRI", rcamsl_m=2100.0)
FAR = station((47.0, -122.0), 250, call="KFAR")
# Its contour is drawn on terrain, and it is owed the most, though it is weak and not yet licensed.
LOW_POWER = station((37.4, -104.5), 209, 0.005, call="KLOW", service="FL", status="CP", rcamsl_m=1900.0)


def studied(**changes):
    given = demo_inputs()
    stations = StationSet.merged([given.stations, StationSet.of([NEAR, FAR, LOW_POWER], "more")])
    return run_study(SITE.changed(**changes), replace(given, stations=stations))


@pytest.mark.parametrize("changes", [{"primary": NEAR, "fill_in": True}, {"primary": NEAR}, {"primary": FAR}])
def test_a_saved_study_comes_out_the_same(changes, tmp_path):
    study = studied(**changes)
    save_study(study, tmp_path / "translator.json")
    opened = open_study(tmp_path / "translator.json")
    assert opened.proposal == study.proposal
    for part in ("findings", "not_checked"):
        assert [each.message for each in getattr(opened, part)] == [
            each.message for each in getattr(study, part)
        ]
    assert opened.max_power.waiver_erp_kw == study.max_power.waiver_erp_kw > 0


def test_the_showing_is_in_json_and_in_an_export(tmp_path):
    study = studied(primary=NEAR, fill_in=True)
    text = json.dumps(study_json(study), allow_nan=False)
    assert all(key in text for key in ("ratio_showing", "ratio_elevation", "KPRI"))
    exported = "".join(path.read_text() for path in export_study(study, tmp_path / "translator.geojson"))
    assert "dBu zone (DEMO-G)" in exported and "KPRI 60 dBu (primary)" in exported


def test_low_power_that_is_not_licensed_is_said_to_be_taken_at_its_maximum():
    (overlap,) = (each for each in studied().overlaps if each.station.call == "KLOW")
    assert overlap.other_facility.erp_kw > LOW_POWER.erp_kw
    assert "Until it is licensed, KLOW (CP) is taken at the most that it may have" in overlap.message
