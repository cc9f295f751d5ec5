"""Towns by name and size. `tools/build_towns.py` makes the list from the Census Gazetteer and GeoNames."""

from __future__ import annotations

import csv
import gzip
import re
import unicodedata
from collections.abc import Iterator
from enum import Enum
from functools import cache
from itertools import takewhile
from typing import NamedTuple

import numpy as np

from ..base.resources import RESOURCES

PLACES_PATH = RESOURCES / "gazetteer.csv.gz"
_STATES = (
    "AL Alabama,AK Alaska,AZ Arizona,AR Arkansas,CA California,CO Colorado,CT Connecticut,DE Delaware,"
    "DC District of Columbia,FL Florida,GA Georgia,HI Hawaii,ID Idaho,IL Illinois,IN Indiana,IA Iowa,KS Kansas,"
    "KY Kentucky,LA Louisiana,ME Maine,MD Maryland,MA Massachusetts,MI Michigan,MN Minnesota,MS Mississippi,"
    "MO Missouri,MT Montana,NE Nebraska,NV Nevada,NH New Hampshire,NJ New Jersey,NM New Mexico,NY New York,"
    "NC North Carolina,ND North Dakota,OH Ohio,OK Oklahoma,OR Oregon,PA Pennsylvania,PR Puerto Rico,"
    "RI Rhode Island,SC South Carolina,SD South Dakota,TN Tennessee,TX Texas,UT Utah,VT Vermont,VA Virginia,"
    "WA Washington,WV West Virginia,WI Wisconsin,WY Wyoming,"
    "AS American Samoa,GU Guam,MP Northern Mariana Islands,VI Virgin Islands"
)
_STATE_CODES = {name.lower(): state[:2] for state in _STATES.split(",") for name in (state[:2], state[3:])}
_SHORT_FORMS = {"saint": "st", "sainte": "ste", "mount": "mt", "fort": "ft"}
_SAME_TOWN_DEG = 0.2


class PlaceKind(str, Enum):
    """What a place is in law. A `DIVISION` is a township, a New England town or the like."""

    CITY = "city"
    TOWN = "town"
    UNINCORPORATED = "unincorporated"
    DIVISION = "division"
    COUNTY = "county"
    FOREIGN = "foreign"


class Place(NamedTuple):
    """A named place, at the point where its people are, in degrees.

    `population` is 0 where it is not known, as for most places of under 500 people. `room_km` is the distance to
    the nearest larger town, and 0 for a place that maps leave out. `alias` is its everyday name, if that differs.
    """

    name: str
    state: str
    lat: float
    lon: float
    kind: PlaceKind = PlaceKind.TOWN
    population: int = 0
    room_km: float = 0.0
    alias: str = ""


def read_gazetteer() -> Iterator[Place]:
    """Every place, largest first. Those of Canada and Mexico have no state."""
    kinds = {kind.value: kind for kind in PlaceKind}
    with gzip.open(PLACES_PATH, "rt", encoding="utf-8", newline="") as file:
        rows = csv.reader(file)
        next(rows)
        for name, state, lat, lon, kind, population, room_km, alias in rows:
            yield Place(
                name, state, float(lat), float(lon), kinds[kind], int(population), float(room_km), alias
            )


@cache
def large_towns(least_population: int) -> tuple[Place, ...]:
    """The US places, incorporated or not, that have at least this many people. The largest is first."""
    large = takewhile(lambda place: place.population >= least_population, read_gazetteer())
    return tuple(place for place in large if place.kind not in (PlaceKind.COUNTY, PlaceKind.FOREIGN))


@cache
def large_town_columns(least_population: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The latitudes, longitudes and states of `large_towns`."""
    lats, lons, states = zip(*((town.lat, town.lon, town.state) for town in large_towns(least_population)))
    return np.array(lats), np.array(lons), np.array(states)


def find_places(text: str, limit: int = 10) -> list[Place]:
    """The best matches for "Trinidad", "Trinidad, CO" or "trinidad colorado".

    Whole names come first, then beginnings, then later words; within each, the larger place.
    """
    words = plain_name(text[:200]).split()
    readings = [(" ".join(words), "")] if words else []
    for length in range(1, min(len(words), 4)):
        if state := _STATE_CODES.get(" ".join(words[-length:])):
            readings.append((" ".join(words[:-length]), state))
    matches = [
        (key != name, not key.startswith(name), order, place)
        for name, state in readings
        for order, (key, place) in enumerate(_by_plain_name())
        if name in key and state in ("", place.state) and f" {name}" in f" {key}"
    ]
    found: list[Place] = []
    for *_, place in sorted(matches):
        if len(found) >= limit:
            break
        if not any(_is_same_town(place, other) for other in found):
            found.append(place)
    return found


def locate(name: str, state: str) -> Place | None:
    """The one town of exactly this name in a state, if there is one."""
    return _towns().get((plain_name(name), state.upper()))


def plain_name(text: str) -> str:
    """A name without its accents, case or punctuation, and with "Saint" and the like shortened."""
    letters = unicodedata.normalize("NFKD", text).encode("ascii", "ignore").decode().lower()
    words = re.findall(r"[a-z0-9]+", re.sub(r"'|\.(?!\w\w)", "", letters))
    return " ".join(_SHORT_FORMS.get(word, word) for word in words)


def _is_same_town(place: Place, other: Place) -> bool:
    """A town is often listed again as the county division of the same name."""
    is_near = abs(place.lat - other.lat) + abs(place.lon - other.lon) <= _SAME_TOWN_DEG
    return is_near and (place.name, place.state) == (other.name, other.state)


@cache
def _towns() -> dict[tuple[str, str], Place | None]:
    towns: dict[tuple[str, str], Place | None] = {}
    for key, place in _by_plain_name():
        if place.kind not in (PlaceKind.DIVISION, PlaceKind.COUNTY):
            towns[key, place.state] = None if (key, place.state) in towns else place
    return towns


@cache
def _by_plain_name() -> list[tuple[str, Place]]:
    """Each US place under each of its names."""
    return [
        (key, place)
        for place in read_gazetteer()
        if place.kind is not PlaceKind.FOREIGN
        for key in dict.fromkeys(plain_name(name) for name in (place.name, place.alias) if name)
    ]
