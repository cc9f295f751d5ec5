import pytest

from nce_contours.core.errors import FileError
from nce_contours.core.formats.readers.population_file import read_population
from nce_contours.core.geography.nadcon import nad27_to_nad83
from support.station_files import saved

HEADER, ROWS = "name,lat,lon,population\n", "A,37.25,-104.5,1200\nB,37.5,-104.25,34\n"


@pytest.mark.parametrize(
    "content",
    [
        f"{HEADER}{ROWS}Total,,,1234\n",
        f"{HEADER}{ROWS}TOTAL,37.375,-104.375,1234\n",
        f'{HEADER}{ROWS},,Grand total:,"1,234"\n',
        f"{HEADER}{ROWS},,,1234\n",
        f"{HEADER}County total,,,1234\n{ROWS}",
        f"{HEADER},(deg),(deg),(persons)\n{ROWS}",
        f"{HEADER}{ROWS}{HEADER}Source: 2020 Census\n",
        f"Name,Latitude (deg),Longitude (deg),Total population 2020\n{ROWS}",
    ],
)
def test_rows_that_hold_no_point_are_passed_over(tmp_path, content):
    assert read_population(saved(tmp_path, content)).people.tolist() == [1200, 34]


def test_nad27_points_are_shifted(tmp_path):
    population = read_population(saved(tmp_path, "lat,lon,pop,datum\n37.25,-104.5,12,NAD27\n"))
    assert population.lons[0] == nad27_to_nad83(37.25, -104.5)[1] != -104.5


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (f"{HEADER}{ROWS}C,,,500\n", "line 4"),
        (f"{HEADER}{ROWS},,,500\n", "line 4"),
        (f"{HEADER},deg,deg,thousands\n{ROWS}", "would change the counts"),
        (f"Population in thousands\n{HEADER}{ROWS}", "would change the counts"),
        ("Lat Deg,Lat Min,Lon Deg,Lon Min,Pop\n37,15,-104,30,12\n", '"Lat Min"'),
    ],
)
def test_people_who_would_be_lost_or_moved_stop_the_reading(tmp_path, content, words):
    with pytest.raises(FileError, match=words):
        read_population(saved(tmp_path, content))
