import gzip

import pytest

from nce_contours.core.errors import FileError
from nce_contours.core.formats.pattern_file import read_pattern
from nce_contours.core.formats.readers.places_file import read_places
from nce_contours.core.formats.readers.population_file import read_population
from nce_contours.core.formats.stations import read_stations
from nce_contours.core.formats.text import limits
from support.lms_dump import small_dump, zipped
from support.station_files import saved

PADDING = b" " * 11 * limits.MB


@pytest.mark.parametrize(
    ("read", "limit"),
    [
        (read_stations, limits.STATION_FILE_BYTES),
        (read_pattern, limits.PATTERN_FILE_BYTES),
        (read_population, limits.POPULATION_FILE_BYTES),
        (read_places, limits.PLACES_BYTES),
    ],
)
def test_file_size(tmp_path, read, limit):
    with (tmp_path / "big").open("wb") as file:
        file.truncate(limit + 1)
    with pytest.raises(FileError, match=f"big is larger than the limit of {limit // limits.MB} MB"):
        read(tmp_path / "big")


@pytest.mark.parametrize(
    ("read", "limit"), [(read_stations, limits.STATION_ROWS), (read_population, limits.POPULATION_ROWS)]
)
def test_row_count(tmp_path, read, limit):
    with pytest.raises(FileError, match=f"limit of {limit:,} rows"):
        read(saved(tmp_path, "1\n" * (limit + 1)))


@pytest.mark.parametrize(
    ("read", "member"),
    [(read_stations, "facility.dat"), (read_stations, "a.csv"), (read_stations, ""), (read_places, "a.shp")],
)
def test_expansion(tmp_path, read, member):
    with pytest.raises(FileError, match="200 times its size"):
        read(saved(tmp_path, zipped({member: PADDING}) if member else gzip.compress(PADDING)))


def test_a_workbooks_expansion_and_entities(tmp_path):
    links = "xl/_rels/workbook.xml.rels"
    with pytest.raises(FileError, match="200 times its size"):
        read_stations(saved(tmp_path, zipped({"xl/workbook.xml": "<a/>", links: PADDING})))
    with pytest.raises(FileError, match="damaged workbook"):
        read_stations(
            saved(
                tmp_path,
                zipped({"xl/workbook.xml": "<a/>", links: '<!DOCTYPE a [<!ENTITY b "c">]><a>&b;</a>'}),
            )
        )


def test_members_of_a_zip(tmp_path):
    with pytest.raises(FileError, match="10,000 files"):
        read_stations(saved(tmp_path, zipped(dict.fromkeys(map(str, range(10_001)), ""))))


def test_an_endless_lms_record(tmp_path):
    with (small_dump().folder(tmp_path) / "application.dat").open("ab") as file:
        file.write(b"x" * 2 * limits.LMS_RECORD_BYTES)
    with pytest.raises(FileError, match="application is over the limit of 1 MB"):
        read_stations(tmp_path)
