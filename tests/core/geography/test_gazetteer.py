import gzip
import json

import numpy as np
import pytest
from scipy.spatial import cKDTree
from shapely.geometry import Point, shape

from nce_contours.core.geography.gazetteer import PlaceKind, find_places, large_towns, locate, read_gazetteer
from nce_contours.core.geography.geodesy import earth_centered_km
from support.shared import shared, shared_rows


@pytest.mark.parametrize(
    ("text", "name", "state"),
    [
        ("Trinidad, CO", "Trinidad", "CO"),
        ("trinidad colorado", "Trinidad", "CO"),
        ("Los Banos", "Los Banos", "CA"),
        ("canon city", "Cañon City", "CO"),
        ("Saint Louis, MO", "St. Louis", "MO"),
        ("st.louis mo", "St. Louis", "MO"),
        ("New York", "New York", "NY"),
        ("Washington, D.C.", "Washington", "DC"),
        ("Charleston West Virginia", "Charleston", "WV"),
        ("Nashville TN", "Nashville-Davidson", "TN"),
        ("Honolulu", "Honolulu", "HI"),
        ("coeur d’alene", "Coeur d'Alene", "ID"),
        ("Boise", "Boise City", "ID"),
        ("Oakland", "Oakland", "CA"),
        ("Ventura CA", "San Buenaventura (Ventura)", "CA"),
        ("Albuq", "Albuquerque", "NM"),
    ],
)
def test_the_best_match_is_first(text, name, state):
    assert [(place.name, place.state) for place in find_places(text, 1)] == [(name, state)]


def test_a_town_is_listed_once_where_it_lies():
    towns = [place for place in find_places("Detroit MI") if place.name == "Detroit"]
    assert [(town.lat, town.lon) for town in towns] == [pytest.approx((42.33, -83.05), abs=0.05)]


def test_limits_and_misses():
    assert len(find_places("Springfield", limit=3)) == 3
    assert find_places("") == find_places("zzzz") == find_places("37.06, -120.85") == []
    assert (locate("TRINIDAD", "CO").name, locate("TRINID", "CO")) == ("Trinidad", None)


@pytest.fixture(scope="module")
def km_from_people():
    """The distance from each place to the nearest center of a census block group that has people."""
    rows = [row for row in shared_rows("geo/test_only/cenpop2020_mean_bg.csv.gz") if int(row["POPULATION"])]
    tree = cKDTree(
        earth_centered_km(*np.array([(row["LATITUDE"], row["LONGITUDE"]) for row in rows], float).T)
    )
    return lambda places: tree.query(earth_centered_km(*np.array([(p.lat, p.lon) for p in places]).T))[0]


@pytest.mark.parametrize(
    ("least_population", "most_km"), [(200_000, 2), (50_000, 3), (10_000, 6), (2_500, 9)]
)
def test_every_town_lies_among_people(least_population, most_km, km_from_people):
    counted = [town for town in large_towns(least_population) if town.state not in ("GU", "VI", "AS", "MP")]
    assert len(counted) > 100 and km_from_people(counted).max() < most_km


@pytest.mark.parametrize(
    ("text", "downtown"),
    [
        ("San Francisco", (37.78, -122.42)),
        ("San Francisco County", (37.78, -122.42)),
        ("Anchorage", (61.22, -149.89)),
        ("Corpus Christi", (27.80, -97.40)),
        ("Juneau", (58.30, -134.42)),
        ("Yuma AZ", (32.72, -114.62)),
        ("Butte MT", (46.01, -112.53)),
    ],
)
def test_a_town_with_wide_limits_is_found_downtown(text, downtown):
    (town,) = find_places(text, 1)
    assert (town.lat, town.lon) == pytest.approx(downtown, abs=0.03)


@pytest.mark.slow
def test_towns_lie_within_their_census_limits():
    """A point of the wrong town of a name would lie far outside."""
    path = shared("geo/test_only/places2019_ca_nv_nh_vt.geojson.gz")
    states, gaps_deg = {"06": "CA", "32": "NV", "33": "NH", "50": "VT"}, []
    for feature in json.loads(gzip.decompress(path.read_bytes()))["features"]:
        if town := locate(feature["properties"]["NAME"], states[feature["properties"]["STATEFP"]]):
            gaps_deg.append(shape(feature["geometry"]).distance(Point(town.lon, town.lat)))
    assert len(gaps_deg) > 1700 and max(gaps_deg) < 0.03


def test_large_towns_come_largest_first_and_are_all_american():
    towns = large_towns(50_000)
    assert [town.name for town in towns[:2]] == ["New York", "Los Angeles"]
    assert len(towns) == sum(place.population >= 50_000 and bool(place.state) for place in read_gazetteer())
    assert locate("Paradise", "NV").kind is PlaceKind.UNINCORPORATED and locate("Paradise", "NV") in towns
