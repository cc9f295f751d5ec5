"""Some library versions crash QGIS only after many worker threads. `make test-qgis-new` runs a hundred rounds."""

import os
from dataclasses import replace
from pathlib import Path

import pytest

from nce_contours.core.data.demo import DEMO_SITES
from nce_contours.core.engine import facility_of
from nce_contours.core.formats.stations import read_stations
from nce_contours.core.terrain.sources import open_terrain
from support.dems import COLORADO
from support.loopback import Loopback
from support.programs import run
from support.qgis_launcher import run_scenario
from support.shared import PLAINS_2025, shared
from support.terrain_mirror import base_urls, colorado_files

ROUNDS = int(os.environ.get("NCE_ENDURANCE_ROUNDS", "3"))


def test_threaded_studies_and_imports(tmp_path):
    stations, projected = shared(PLAINS_2025), tmp_path / "utm.tif"
    run("gdalwarp", "-t_srs", "EPSG:26913", "-r", "bilinear", "-ot", "Float32", COLORADO, projected)
    with Loopback(colorado_files(tmp_path)) as server:
        arguments = {
            "rounds": ROUNDS,
            "stations": stations,
            "projected_dem": projected,
            "base_urls": base_urls(server),
        }
        answers = run_scenario(
            Path(__file__).with_name("endurance.py"), tmp_path, arguments, timeout_s=120 + 20 * ROUNDS
        )
    count = len(read_stations([stations]).stations)
    assert len(answers) == ROUNDS and len({answer["dock"] for answer in answers}) == ROUNDS
    terrain = open_terrain([projected])
    for answer in answers:
        alone = facility_of(replace(DEMO_SITES["Colorado"], lat=answer["lat"]), terrain)
        assert answer["imported"] == count
        assert answer["downloaded"] == pytest.approx(answer["dock"], abs=0.01)
        assert answer["projected"] == pytest.approx(alone.haat_m, abs=0.01)
