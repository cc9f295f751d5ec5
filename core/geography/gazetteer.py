"""Towns by name, from the Census Bureau's 2022 Gazetteer."""

from __future__ import annotations

import csv
import gzip
import re
import unicodedata
from functools import cache
from typing import NamedTuple

from ..base.resources import RESOURCES

_STATES = (
    "AL Alabama,AK Alaska,AZ Arizona,AR Arkansas,CA California,CO Colorado,CT Connecticut,DE Delaware,"
    "DC District of Columbia,FL Florida,GA Georgia,HI Hawaii,ID Idaho,IL Illinois,IN Indiana,IA Iowa,KS Kansas,"
    "KY Kentucky,LA Louisiana,ME Maine,MD Maryland,MA Massachusetts,MI Michigan,MN Minnesota,MS Mississippi,"
    "MO Missouri,MT Montana,NE Nebraska,NV Nevada,NH New Hampshire,NJ New Jersey,NM New Mexico,NY New York,"
    "NC North Carolina,ND North Dakota,OH Ohio,OK Oklahoma,OR Oregon,PA Pennsylvania,PR Puerto Rico,"
    "RI Rhode Island,SC South Carolina,SD South Dakota,TN Tennessee,TX Texas,UT Utah,VT Vermont,VA Virginia,"
    "WA Washington,WV West Virginia,WI Wisconsin,WY Wyoming"
)
_STATE_CODES = {name.lower(): state[:2] for state in _STATES.split(",") for name in (state[:2], state[3:])}
_LEGAL_KIND = re.compile(
    r"( (city and borough|(unified|consolidated|metro|metropolitan) government|urban county|zona urbana"
    r"|city|town|village|borough|municipality|comunidad|corporation|CDP))?( \(balance\))?$"
)
_SHORT_FORMS = {"saint": "st", "sainte": "ste", "mount": "mt", "fort": "ft"}


class Place(NamedTuple):
    name: str
    state: str
    lat: float
    lon: float


def find_places(text: str, limit: int = 10) -> list[Place]:
    """The best matches for "Trinidad", "Trinidad, CO" or "trinidad colorado": whole names, then beginnings."""
    words = _plain(text[:200]).split()
    readings = [(" ".join(words), "")] if words else []
    for length in range(1, min(len(words), 4)):
        if state := _STATE_CODES.get(" ".join(words[-length:])):
            readings.append((" ".join(words[:-length]), state))
    matches = [
        (0 if key == name else 1 if key.startswith(name) else 2, rank, len(key), place)
        for name, state in readings
        for key, rank, place in _places()
        if name in key and state in ("", place.state) and f" {name}" in f" {key}"
    ]
    # A town is often listed again as the county subdivision of the same name.
    best: dict[tuple[str, str], list[Place]] = {}
    found: list[Place] = []
    for *_, place in sorted(matches):
        if len(found) >= limit:
            break
        same = best.setdefault((place.name, place.state), [])
        if all(abs(place.lat - other.lat) + abs(place.lon - other.lon) > 0.2 for other in same):
            same.append(place)
            found.append(place)
    return found


def locate(name: str, state: str) -> Place | None:
    """The one town of exactly this name in a state, if there is one."""
    return _towns().get((_plain(name), state.upper()))


def short_name(listed: str) -> str:
    """A place's name without its legal kind."""
    return _LEGAL_KIND.sub("", listed, count=1).replace("Urban Honolulu", "Honolulu")


def _plain(text: str) -> str:
    letters = unicodedata.normalize("NFKD", text).encode("ascii", "ignore").decode().lower()
    words = re.findall(r"[a-z0-9]+", re.sub(r"'|\.(?!\w\w)", "", letters))
    return " ".join(_SHORT_FORMS.get(word, word) for word in words)


@cache
def _towns() -> dict[tuple[str, str], Place | None]:
    towns: dict[tuple[str, str], Place | None] = {}
    for key, rank, place in _places():
        if rank < 3:
            towns[key, place.state] = None if (key, place.state) in towns else place
    return towns


@cache
def _places() -> list[tuple[str, int, Place]]:
    """Each place with its plain name, and a rank: cities, other towns, unincorporated places, the rest."""
    places = []
    with gzip.open(RESOURCES / "gazetteer2022.csv.gz", "rt", encoding="utf-8", newline="") as file:
        for row in csv.DictReader(file):
            listed, rank = row["NAME"], 3
            if listed.endswith((" CCD", "not defined")):
                continue
            if row["KIND"] == "place":
                rank = 0 if listed.endswith((" city", "(balance)")) else 2 if listed.endswith(" CDP") else 1
            name = short_name(listed)
            place = Place(name, row["USPS"], float(row["INTPTLAT"]), float(row["INTPTLONG"]))
            places.append((_plain(name), rank, place))
    return places
