import datetime
import os
import shutil
import sqlite3
import subprocess
import sys
from contextlib import closing

import pytest

import nce_contours
from nce_contours.core.database import import_stations, store, stored_sources, update_database
from nce_contours.core.errors import Cancelled, FileError
from nce_contours.core.formats.stations import read_stations
from nce_contours.core.progress import Progress
from nce_contours.core.station_set import SourceKind
from support.lms_dump import small_dump
from support.shared import ROOT
from support.station_files import contour_line, fm_query_line, saved

VERSION_1 = ROOT / "tests" / "fixtures" / "stations_v1.sqlite"
# Ends the process at a given report of progress, with no chance to clean up.
KILLED_IMPORT = """
import itertools, os, sys
sys.path.insert(0, sys.argv[1])
from nce_contours.core.database import import_stations
from nce_contours.core.formats.saved import station_database
from nce_contours.core.progress import Progress
station_database._BATCH = 20
reports = itertools.count()
import_stations([sys.argv[2]], sys.argv[3], Progress(lambda _: next(reports) == int(sys.argv[4]) and os._exit(9)))
"""


@pytest.fixture
def database(tmp_path):
    (tmp_path / "profile").mkdir()
    return shutil.copyfile(VERSION_1, tmp_path / "profile" / "stations.sqlite")


def test_everything_reads_back(tmp_path):
    dump = small_dump().station(4, "KZZD", antenna="DRL").filing("old", 1, active="N")
    text = fm_query_line(f27="'); DROP TABLE stations; --") + fm_query_line(f14="x")
    paths = [dump.folder(tmp_path / "lms"), saved(tmp_path, text)]
    report = import_stations(paths, tmp_path / "new" / "a #1%.sqlite")
    stored, direct = read_stations([report.database_path]), read_stations(paths)
    assert (stored.stations, stored.sources, stored.bad_rows) == (
        direct.stations,
        direct.sources,
        direct.bad_rows,
    )
    for words in (
        "5 records from FCC LMS (2026-09-07)",
        "1 with a pattern, 1 without",
        "round: KZZD",
        "1 archived",
        "stations.txt, line 2",
    ):
        assert words in str(report)


def test_a_version_1_database_still_opens():
    records = read_stations([VERSION_1])
    assert [station.call for station in records.stations] == ["KZZA", "KZZB", "KZZC-LD", "KZZD"]
    directional = records.find("KZZB")
    assert directional.pattern.field_at([90, 270], directional.rotation_deg).tolist() == [1, 0.2]
    assert (directional.channel, directional.erp_kw, directional.rcamsl_m) == (207, 3, 2100)
    assert (records.sources[0].date, records.sources[0].channels) == (datetime.date(2026, 9, 7), (205, 207))
    assert [(row.line, row.channel) for row in records.bad_rows] == [(2, 210)]


def test_a_version_2_database_still_opens():
    records = read_stations([VERSION_1.with_name("stations_v2.sqlite")])
    assert [source.origin for source in records.sources] == [
        SourceKind.LMS,
        SourceKind.FM_QUERY,
        SourceKind.CONTOURS,
    ]
    assert sorted(station.call for station in records.stations) == ["KZZA", "KZZB", "KZZC-LD"]
    merged = records.find("KZZB")
    assert merged.pattern.field_at([90, 270], merged.rotation_deg).tolist() == [1, 0.2]
    assert merged.published.distances_km == pytest.approx(25, abs=0.002)
    assert merged.polarization == (0.25, 1)
    assert [(row.line, row.channel, row.service) for row in records.bad_rows] == [(2, 210, "FM")]


@pytest.mark.slow
def test_killing_an_import_at_any_point_leaves_the_last_one_whole(tmp_path, database):
    source = saved(tmp_path, "".join(fm_query_line(f"K{number}") for number in range(50)))
    parent = os.path.dirname(nce_contours.__path__[0])
    for point in range(20):
        status = subprocess.run(
            [sys.executable, "-c", KILLED_IMPORT, parent, source, database, str(point)]
        ).returncode
        if status == 0:
            break
        assert (status, database.read_bytes()) == (9, VERSION_1.read_bytes())
    assert point >= 4
    assert len(read_stations([database])) == 50
    abandoned = [path for path in database.parent.iterdir() if path != database]
    assert abandoned
    for folder in abandoned:
        os.utime(folder, (0, 0))
    import_stations([source], database)
    assert list(database.parent.iterdir()) == [database]


def test_a_canceled_or_failed_import_changes_nothing(tmp_path, database):
    seen = []
    with pytest.raises(Cancelled):
        import_stations(
            [saved(tmp_path, fm_query_line())], database, Progress(seen.append, lambda: len(seen) > 1)
        )
    with pytest.raises(FileError):
        import_stations([saved(tmp_path, "nothing")], database)
    assert database.read_bytes() == VERSION_1.read_bytes()
    assert list(database.parent.iterdir()) == [database]


def test_another_file_is_never_replaced(tmp_path):
    source = saved(tmp_path, fm_query_line())
    with pytest.raises(FileError, match="left alone"):
        import_stations([source], source)
    assert source.read_text() == fm_query_line()


@pytest.mark.parametrize(
    ("statement", "words"),
    [
        ("PRAGMA user_version = 3", "newer NCE Contours"),
        ("PRAGMA application_id = 0", "not a station database"),
        ("DELETE FROM stations WHERE call = 'KZZA'", "damaged"),
        ("DELETE FROM patterns", "damaged"),
        ("UPDATE stations SET lat = 'north'", "damaged"),
        ("UPDATE bad_rows SET lat = 'north'", "damaged"),
        ("DROP TABLE sources", "damaged"),
    ],
)
def test_a_newer_or_damaged_database_gets_a_message(database, statement, words):
    with closing(sqlite3.connect(database)) as connection, connection:
        connection.execute(statement)
    with pytest.raises(FileError, match=words):
        read_stations([database])


@pytest.mark.parametrize("length", [50, 9000])
def test_a_cut_database_is_refused_and_can_be_replaced(tmp_path, database, length):
    database.write_bytes(VERSION_1.read_bytes()[:length])
    with pytest.raises(FileError, match="damaged"):
        read_stations([database])
    assert len(import_stations([saved(tmp_path, fm_query_line())], database).stations) == 1


def test_contours_are_kept_and_outlive_an_update_of_the_records(tmp_path, database):
    records = saved(tmp_path, fm_query_line(f38="a"))
    import_stations([records], database)
    contours = saved(tmp_path, contour_line(10, lms_id="a") + contour_line(20, lms_id="b"), "contours.txt")
    assert import_stations([contours], database).to_json()["with_contour"] == 1
    assert read_stations(database).stations == read_stations([records, contours]).stations
    update_database(database, [read_stations(saved(tmp_path, fm_query_line("KNEW", f38="b")))])
    (station,) = read_stations(database).stations
    assert (station.call, station.lms_application_id, station.application_id) == ("KNEW", "b", 123456)
    assert station.published.distances_km[0] == pytest.approx(20, abs=0.002)
    held = {source.origin: source.fm_count + source.contour_count for source in stored_sources(database)}
    assert held == {SourceKind.CONTOURS: 2, SourceKind.FM_QUERY: 1}


def test_a_contour_file_beside_a_database_replaces_its_contours(tmp_path, database):
    import_stations(
        [saved(tmp_path, fm_query_line()), saved(tmp_path, contour_line(10), "old.txt")], database
    )
    report = import_stations([database, saved(tmp_path, contour_line(20), "new.txt")], database)
    assert [source.name for source in report.stations.sources] == ["stations.txt", "new.txt"]
    assert read_stations(database).stations[0].published.distances_km[0] == pytest.approx(20, abs=0.002)


def test_contours_added_to_a_version_1_database_lose_nothing(tmp_path, database):
    report = import_stations([saved(tmp_path, contour_line())], database)
    before, after = read_stations(VERSION_1), read_stations(database)
    assert (after.stations, after.bad_rows) == (before.stations, before.bad_rows)
    assert "import FM Query or LMS again" in str(report)


def test_contours_with_no_database_are_refused(tmp_path):
    with pytest.raises(FileError, match="no station records"):
        import_stations([saved(tmp_path, contour_line())], tmp_path / "new.sqlite")


def test_records_that_were_joined_before_they_were_stored_keep_their_contours(tmp_path, database):
    records = read_stations(
        [saved(tmp_path, fm_query_line()), saved(tmp_path, contour_line(), "contours.txt")]
    )
    store(records, database, Progress())
    stored = read_stations(database)
    assert stored.stations[0].published and (stored.stations, stored.sources) == (
        records.stations,
        records.sources,
    )


@pytest.mark.parametrize(
    "statement",
    [
        "DELETE FROM stations",
        "DELETE FROM contours",
        "DELETE FROM parts WHERE id = 0",
        "UPDATE contours SET km = x'00'",
        "DELETE FROM sources WHERE part = 0",
    ],
)
def test_a_damaged_version_2_database_gets_a_message(tmp_path, database, statement):
    import_stations(
        [saved(tmp_path, fm_query_line()), saved(tmp_path, contour_line(), "contours.txt")], database
    )
    with closing(sqlite3.connect(database)) as connection, connection:
        connection.execute(statement)
    with pytest.raises(FileError, match="damaged"):
        read_stations([database])


def test_a_filing_that_was_pending_in_version_1_is_still_no_authorization(database):
    with closing(sqlite3.connect(database)) as connection, connection:
        connection.execute("UPDATE stations SET status = 'MOD'")
    assert [station.status for station in read_stations(database).stations] == ["APP", "APP", "APP", "MOD"]
