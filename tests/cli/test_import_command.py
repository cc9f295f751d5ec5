import json

import pytest

from nce_contours.cli.main import main
from nce_contours.core.formats.stations import read_stations
from support.fcc_mirror import CHANNEL_6, fcc_mirror
from support.lms_dump import small_dump
from support.loopback import Loopback
from support.shared import shared
from support.station_files import fm_query_line, saved


@pytest.fixture(autouse=True)
def home(tmp_path, monkeypatch):
    monkeypatch.setenv("NCE_CONTOURS_HOME", str(tmp_path / "home"))


def test_an_import_can_be_studied(tmp_path, capsys):
    assert main(["import", str(saved(tmp_path, small_dump().zipped(), "dump.zip")), "--json"]) == 0
    report = json.loads(capsys.readouterr().out)
    assert (report["records"], report["with_pattern"], report["sources"]) == (
        3,
        1,
        [{"name": "FCC LMS", "date": "2026-09-07"}],
    )
    assert report["database"] == str(tmp_path / "home" / "stations.sqlite")
    proposal = "--lat 37.3 --lon -104.6 --channel 205 --erp 1 --haat 100 --offline --json"
    assert main(["study", "--stations", report["database"], *proposal.split()]) == 0
    assert {row["call"] for row in json.loads(capsys.readouterr().out)["overlaps"]} == {"KZZA", "KZZB"}


def test_downloading(tmp_path, capsys):
    with Loopback({"/fcc-bin/fmq": fm_query_line().encode()}) as server:
        arguments = [
            "import",
            "--download",
            "fmq",
            "--mirror",
            server.url,
            "--database",
            str(tmp_path / "a.sqlite"),
        ]
        assert (main([*arguments, "--offline"]), server.requests) == (2, [])
        assert main(arguments) == 0
        server.fail("forbidden")
        assert main(arguments) == 2
    printed = capsys.readouterr()
    assert "Imported 1 record from FCC FM Query" in printed.out
    assert "403" in printed.err
    assert len(read_stations([tmp_path / "a.sqlite"])) == 1


def test_nothing_to_import(capsys):
    assert main(["import"]) == 2
    assert "Give either files" in capsys.readouterr().err


def test_the_three_files_come_together_and_one_that_fails_can_be_added(tmp_path, capsys):
    with fcc_mirror() as server:
        server.fail("forbidden", path="tvq")
        assert main(["import", "--download", "fmq", "--mirror", server.url, "--json"]) == 0
    report = json.loads(capsys.readouterr().out)
    outcomes = {each["part"]: each["outcome"] for each in report["parts"]}
    assert outcomes == {"fmq": "fetched", "tvq": "missing", "contours": "fetched"}
    assert main(["import", "--add", str(shared(CHANNEL_6)), "--json"]) == 0
    added = json.loads(capsys.readouterr().out)
    assert (report["records"], added["records"]) == (2497, 2497 + 136)
    assert added["with_contour"] == report["with_contour"] > 100
