"""The download of everything, against a mirror of real files."""

import datetime

import pytest

from nce_contours.core.data.parts import FCC_PARTS, STANDARD_PARTS, Part, size_text
from nce_contours.core.data.update import add_files, update_data
from nce_contours.core.data.update_report import PartOutcome
from nce_contours.core.errors import Cancelled, FileError
from nce_contours.core.formats.stations import read_stations
from nce_contours.core.http_fetcher import HttpFetcher
from nce_contours.core.progress import Progress
from support.fcc_mirror import CHANNEL_6, CONTOURS, fcc_mirror, path_of
from support.lms_dump import small_dump
from support.shared import NATIONAL_2016, shared

FM_RECORDS, TV_RECORDS = 2497, 136


@pytest.fixture
def server():
    with fcc_mirror() as running:
        yield running


@pytest.fixture
def database(tmp_path):
    return tmp_path / "profile" / "stations.sqlite"


@pytest.fixture
def update(server, database, tmp_path):
    def update(parts=FCC_PARTS, **options):
        return update_data(parts, database, tmp_path / "cache", HttpFetcher(), base_url=server.url, **options)

    return update


def outcomes(report):
    return {each.part: each.outcome for each in report.parts}


def held(database):
    """Which parts the database shows in its records."""
    stations = read_stations([database]).stations
    shown = {
        Part.FM_QUERY: sum(not station.is_tv for station in stations) == FM_RECORDS,
        Part.TV_QUERY: sum(station.is_tv for station in stations) == TV_RECORDS,
        Part.CONTOURS: any(station.published for station in stations),
    }
    return {part for part, is_there in shown.items() if is_there}


@pytest.mark.slow
def test_everything_comes_with_one_progress(update, database, server):
    shares, started = [], []
    report = update(STANDARD_PARTS, progress=Progress(shares.append), on_part=started.append)
    assert outcomes(report) == dict.fromkeys(STANDARD_PARTS, PartOutcome.FETCHED)
    assert (started, report.failed, held(database)) == (list(STANDARD_PARTS), (), set(FCC_PARTS))
    assert report.population.name == "2020 Census block groups"
    assert shares == sorted(shares) and shares[-1] == 1
    assert list(database.parent.iterdir()) == [database]

    server.requests.clear()
    again = update([Part.CENSUS])
    assert (outcomes(again), again.failed, server.requests) == ({Part.CENSUS: PartOutcome.KEPT}, (), [])
    assert again.population is not None


def test_the_size_is_known_first():
    assert (size_text(STANDARD_PARTS), size_text([Part.LMS])) == ("about 90 MB", "about 1.6 GB")


@pytest.mark.parametrize(("part", "failure"), [(Part.TV_QUERY, "maintenance"), (Part.CONTOURS, "garbage")])
def test_a_part_that_fails_is_missing_and_the_others_stay(update, database, server, part, failure):
    server.fail(failure, path=path_of(part))
    report = update()
    (failed,) = report.failed
    assert (failed.part, failed.outcome) == (part, PartOutcome.MISSING)
    assert failed.url.startswith(server.url + path_of(part)) and failed.url in str(report)
    assert f"{part.title}: missing" in report.summary
    assert held(database) == set(FCC_PARTS) - {part}


@pytest.mark.parametrize("part", FCC_PARTS)
@pytest.mark.slow
def test_a_part_that_fails_later_is_kept_from_before(update, database, server, part):
    update()
    server.fail("unavailable", path=path_of(part))
    (failed,) = update().failed
    assert (failed.part, failed.outcome, failed.status) == (part, PartOutcome.KEPT, 503)
    assert isinstance(failed.date, datetime.date)
    assert held(database) == set(FCC_PARTS)


def test_with_every_part_refused_there_are_links_and_no_database(update, database, server):
    server.fail("forbidden")
    report = update(STANDARD_PARTS)
    assert outcomes(report) == dict.fromkeys(STANDARD_PARTS, PartOutcome.MISSING)
    assert (report.imported, report.population, database.exists()) == (None, None, False)
    for name in (NATIONAL_2016, CONTOURS, CHANNEL_6):
        add_files([shared(name)], database)
    assert held(database) == set(FCC_PARTS)


@pytest.mark.parametrize(("share", "outcome"), [(0.5, PartOutcome.KEPT), (0.97, PartOutcome.FETCHED)])
def test_a_list_far_smaller_than_the_last_is_refused(update, database, server, share, outcome):
    update([Part.FM_QUERY])
    lines = shared(NATIONAL_2016).read_bytes().splitlines(keepends=True)
    server.files[path_of(Part.FM_QUERY)] = b"".join(lines[: int(share * len(lines))])
    (report,) = update([Part.FM_QUERY]).parts
    is_refused = outcome is PartOutcome.KEPT
    assert (report.outcome, "the last had 2,497" in report.problem) == (outcome, is_refused)
    assert (len(read_stations([database])) == FM_RECORDS) == is_refused


def test_records_of_the_other_kind_are_refused(update, server):
    server.files[path_of(Part.FM_QUERY)] = shared(CHANNEL_6)
    server.files[path_of(Part.TV_QUERY)] = shared(NATIONAL_2016)
    assert set(outcomes(update([Part.FM_QUERY, Part.TV_QUERY])).values()) == {PartOutcome.MISSING}


def test_contours_wait_for_records_that_did_not_come(update, database, server):
    server.fail("forbidden", path="/fcc-bin/")
    assert outcomes(update())[Part.CONTOURS] is PartOutcome.FETCHED
    add_files([shared(NATIONAL_2016)], database)
    assert held(database) == {Part.FM_QUERY, Part.CONTOURS}


def test_a_cut_contour_file_is_resumed(update, database, server):
    server.fail("cut", path=path_of(Part.CONTOURS), times=1)
    assert (update().failed, held(database)) == ((), set(FCC_PARTS))
    assert server.requests[-1].range is not None


def test_lms_adds_to_what_is_there(update, database, server):
    server.files[path_of(Part.LMS)] = small_dump().zipped()
    update()
    update([Part.LMS])
    records = read_stations([database])
    assert records.find("KZZB").pattern is not None
    assert records.find("KLVN").channel == 202 and Part.CONTOURS in held(database)


def test_canceling_leaves_the_database_as_it_was(update, database, server):
    update([Part.TV_QUERY])
    started = []
    with pytest.raises(Cancelled):
        update(progress=Progress(is_cancelled=lambda: Part.CONTOURS in started), on_part=started.append)
    assert held(database) == {Part.TV_QUERY}


def test_another_file_in_the_databases_place_is_refused_before_any_download(update, database, server):
    database.parent.mkdir()
    database.write_text("My notes")
    with pytest.raises(FileError, match="left alone"):
        update()
    assert server.requests == []
