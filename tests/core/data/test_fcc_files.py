import datetime
import re

import pytest

from nce_contours.core.data.parts import Part
from nce_contours.core.data.update import update_data
from nce_contours.core.database import import_stations
from nce_contours.core.errors import Cancelled
from nce_contours.core.formats.stations import read_stations
from nce_contours.core.http_fetcher import HttpFetcher
from nce_contours.core.progress import Progress
from support.lms_dump import small_dump
from support.loopback import Loopback
from support.shared import NATIONAL_2016, shared
from support.station_files import fm_query_line, saved

LMS, QUERY = "/dataentry/api/download/dbfile/Current_LMS_Dump.zip", "/fcc-bin/fmq"
WHOLE_BAND = (fm_query_line("KZZA", 201) + fm_query_line("KZZB", 300)).encode()


@pytest.fixture
def server():
    with Loopback({LMS: small_dump().zipped(), QUERY: WHOLE_BAND}) as loopback:
        yield loopback


@pytest.fixture
def database(tmp_path):
    return import_stations(
        [saved(tmp_path, fm_query_line("KOLD"))], tmp_path / "profile" / "s.sqlite"
    ).database_path


def update(kind, database, server, progress=None):
    return update_data(
        [Part(kind)], database, None, HttpFetcher(timeout_s=0.5), progress or Progress(), server.url
    )


def check_unchanged(database):
    assert [station.call for station in read_stations([database]).stations] == ["KOLD"]
    assert list(database.parent.iterdir()) == [database]


def test_lms(server, database):
    seen = []
    update("lms", database, server, Progress(seen.append))
    assert read_stations([database]).find("KZZB").pattern is not None
    assert (seen == sorted(seen), seen[-1]) == (True, 1)
    assert list(database.parent.iterdir()) == [database]


def test_fm_query_is_dated_today(server, database):
    report = update("fmq", database, server)
    assert (read_stations([database]).sources[0].date, report.imported.notes) == (datetime.date.today(), ())
    assert server.requests[0].path.endswith(
        "&freq=0.0&fre2=107.9&serv=&vac=&facid=&asrn=&type=0&list=4&size=9"
    )


def test_a_real_reply_that_stops_short_of_the_band_says_so(server, database):
    server.files[QUERY] = shared(NATIONAL_2016)
    report = update("fmq", database, server)
    assert len(read_stations([database])) == 2497
    assert "may be incomplete" in str(report)


@pytest.mark.parametrize("kind", ["lms", "fmq"])
@pytest.mark.parametrize(
    ("failure", "words"),
    [
        ("forbidden", "403"),
        ("missing", "404"),
        ("unavailable", "503"),
        ("maintenance", "web page"),
        ("empty", "empty"),
        ("cut", "cut the connection"),
        ("cut_chunked", "cut the connection"),
        ("hang_up", "cut the connection"),
        ("stall", "did not answer"),
        ("garbage", "cannot be used"),
    ],
)
@pytest.mark.slow
def test_a_failure_is_explained_and_the_old_data_stays(server, database, kind, failure, words):
    server.fail(failure)
    (failed,) = update(kind, database, server).failed
    assert words in failed.problem and failed.url.startswith(server.url)
    check_unchanged(database)


@pytest.mark.parametrize(("kind", "path"), [("lms", LMS), ("fmq", QUERY)])
def test_a_file_that_was_cut_at_the_server_is_refused(server, database, kind, path):
    server.files[path] = server.files[path][:-200]
    (failed,) = update(kind, database, server).failed
    assert re.search("cut short|middle of a record", failed.problem)
    check_unchanged(database)


def test_canceling(server, database):
    with pytest.raises(Cancelled):
        update("lms", database, server, Progress(is_cancelled=lambda: bool(server.requests)))
    check_unchanged(database)
