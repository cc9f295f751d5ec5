"""Reading the FCC's contour file, and joining it to records."""

import datetime
import gzip

import numpy as np
import pytest

from nce_contours.core.errors import FileError
from nce_contours.core.formats.readers import contour_file
from nce_contours.core.formats.readers.contour_file import read_contours
from nce_contours.core.formats.stations import read_stations
from nce_contours.core.geography.geodesy import bearing_and_distance, fcc_distance_km
from support.lms_dump import Dump, zipped
from support.shared import PLAINS_2025, shared, shared_rows
from support.station_files import CONTOUR_HEADER, SITE, contour_line, fm_query_line, saved

REBUILT = "stations/contours/fm_service_contour_rebuilt.zip"
SPIRAL_KM = np.linspace(10, 46, 360)
ID_A, ID_B = "a" * 32, "b" * 32
FAR = (39.0, -100.0)


def radii_km(folder, records, contours):
    """Each record's contour, told by its radius."""
    paths = [saved(folder, CONTOUR_HEADER + contours, "contours.txt"), saved(folder, records)]
    return [s.published and round(s.published.distances_km[0]) for s in read_stations(paths).stations]


def test_real_contours_have_the_distances_that_the_fcc_worked_out():
    file = read_contours(shared(REBUILT))
    assert (len(file.contours), file.source.notes, file.source.date) == (556, (), datetime.date(2020, 10, 12))
    by_site = {}
    for row in shared_rows("stations/derived/contours_2020_public_radio.csv.gz"):
        distances_km = np.array([float(row[f"km_{azimuth:03}"]) for azimuth in range(360)])
        by_site.setdefault((round(float(row["lat"]), 2), round(float(row["lon"]), 2)), []).append(
            distances_km
        )
    errors_km = [
        min(
            np.abs(each.distances_km - known).max()
            for known in by_site[round(each.lat, 2), round(each.lon, 2)]
        )
        for *_, each in file.contours
        if (round(each.lat, 2), round(each.lon, 2)) in by_site
    ]
    assert len(errors_km) > 540 and max(errors_km) < 0.02


def test_the_real_layout_of_2015_starts_at_one_degree():
    file = read_contours(shared("stations/contours/fm_service_contour_2015_sample.txt"))
    kaxe = file.contours[0]
    assert (len(file.contours), file.source.notes) == (33, ())
    assert (kaxe.application_id, kaxe.service, kaxe.file_number) == (707, "FM", "BLED-1533")
    north, next_to_it = ((47.75344, -93.43438), (47.75298, -93.42144))
    expected_km = [bearing_and_distance(47.25466, -93.43438, *point)[1] for point in (north, next_to_it)]
    assert kaxe.contour.distances_km[:2] == pytest.approx(expected_km, abs=0.002)


@pytest.mark.slow
def test_real_records_take_the_contour_at_their_own_site():
    paths = [
        shared(REBUILT),
        *(path for path in shared("stations/fmq").iterdir() if "list3" not in path.name),
    ]
    joined = [s for s in read_stations(paths).stations if s.published]
    assert {s.published for s in joined} == {
        listed.contour for listed in read_contours(shared(REBUILT)).contours
    }
    apart = {s.call for s in joined if fcc_distance_km(s.lat, s.lon, s.published.lat, s.published.lon) > 0.26}
    assert apart == {"KHPR", "KIPO"}  # their contours are around the unshifted Old Hawaiian coordinates
    plains = read_stations([shared(PLAINS_2025), shared(REBUILT)])
    assert plains.find("KANU").published is not None


@pytest.mark.parametrize("named", [None, "KZZA BLED-1"])
@pytest.mark.parametrize(
    "change",
    [
        lambda text: text,
        lambda text: text.rstrip(),
        lambda text: CONTOUR_HEADER + "<html>\n<br>\n" + text,
        lambda text: text.replace("\n", "\r"),
        lambda text: text.encode("utf-8-sig"),
        lambda text: text.replace("\n", "\r\n").encode("utf-16"),
        lambda text: gzip.compress(text.encode()),
        lambda text: zipped({"FM_service_contour_current.txt": CONTOUR_HEADER + text}),
    ],
)
def test_both_layouts_however_they_were_saved(tmp_path, change, named):
    paths = [
        saved(tmp_path, fm_query_line(new=False)),
        saved(tmp_path, change(contour_line(SPIRAL_KM, named=named)), "c.dat"),
    ]
    for ordered in (paths, paths[::-1]):
        (station,) = read_stations(ordered).stations
        assert station.published.distances_km == pytest.approx(SPIRAL_KM, abs=0.002)


def test_records_and_contours_in_one_zip(tmp_path):
    both = zipped({"contours.txt": contour_line(), "fmq.txt": fm_query_line()})
    assert read_stations(saved(tmp_path, both, "both.zip")).stations[0].published is not None


def test_the_lms_id_comes_before_a_shared_application_id(tmp_path):
    records = "".join(fm_query_line(f38=key) for key in (ID_A, ID_B.upper(), "c" * 32))
    contours = contour_line(10, lms_id=ID_A) + contour_line(20, lms_id=ID_B)
    assert radii_km(tmp_path, records, contours) == [10, 20, None]


def test_an_lms_record_takes_its_contour(tmp_path):
    paths = [Dump().station(1, "KZZA").folder(tmp_path / "lms"), saved(tmp_path, contour_line(lms_id="LIC1"))]
    assert read_stations(paths).stations[0].published is not None


@pytest.mark.parametrize(
    ("is_new", "contours", "radius_km"),
    [
        (False, contour_line(10) + contour_line(10), 10),
        (False, contour_line(10) + contour_line(20), None),
        (False, contour_line(10, FAR, lms_id=ID_A) + contour_line(20, lms_id=ID_B), 20),
        (False, contour_line(10, FAR, lms_id=ID_A), None),
        (False, contour_line(10, service="FS"), None),
        (False, contour_line(10, application_id=7), None),
        (True, contour_line(10), 10),
        (True, contour_line(10, FAR), None),
    ],
    ids=["repeat", "two", "shared", "shared and far", "auxiliary", "same site", "new", "new and far"],
)
def test_an_application_id_joins_only_beyond_doubt(tmp_path, is_new, contours, radius_km):
    assert radii_km(tmp_path, fm_query_line(new=is_new), contours) == [radius_km]


def reversed_points(line):
    fields = line.split("|")
    return "|".join([*fields[:5], *fields[364:4:-1], *fields[365:]])


@pytest.mark.parametrize(
    "spoil",
    [
        lambda line: line[:5000] + "\n",
        lambda line: line[:-9] + "\n",
        lambda line: line.replace("|37.3", "|x7.3", 1),
        lambda line: line.replace("|37.3", "|36.3", 1),
        reversed_points,
    ],
)
def test_a_damaged_line_gives_no_contour_and_is_named(tmp_path, spoil):
    file = read_contours(saved(tmp_path, contour_line(site=SITE) + spoil(contour_line())))
    assert len(file.contours) == 1 and "line 2" in file.source.notes[0]


def test_contours_alone_are_not_an_empty_band(tmp_path):
    with pytest.raises(FileError, match="no station records"):
        read_stations(saved(tmp_path, contour_line()))


@pytest.mark.parametrize(
    "content", [CONTOUR_HEADER, "<html>403</html>", zipped({"a.txt": contour_line() * 9})[:-99]]
)
def test_a_file_without_contours_is_refused(tmp_path, content):
    with pytest.raises(FileError, match=r"stations\.txt"):
        read_contours(saved(tmp_path, content))


def test_a_file_past_the_limit_is_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(contour_file, "MAX_CONTOURS", 1)
    with pytest.raises(FileError, match="limit"):
        read_contours(saved(tmp_path, contour_line() * 2))
