import pytest

from nce_contours.core.geography.gazetteer import find_places, locate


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
        ("Albuq", "Albuquerque", "NM"),
    ],
)
def test_the_best_match_is_first(text, name, state):
    assert find_places(text)[0][:2] == (name, state)


def test_a_town_is_listed_once_where_it_lies():
    towns = [place for place in find_places("Detroit MI") if place.name == "Detroit"]
    assert [(town.lat, town.lon) for town in towns] == [pytest.approx((42.38, -83.1), abs=0.05)]


def test_limits_and_misses():
    assert len(find_places("Springfield", limit=3)) == 3
    assert find_places("") == find_places("zzzz") == find_places("37.06, -120.85") == []
    assert (locate("TRINIDAD", "CO").name, locate("TRINID", "CO")) == ("Trinidad", None)
