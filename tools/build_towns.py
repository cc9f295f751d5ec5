"""Builds resources/gazetteer.csv.gz from the source files named in CREDITS.md.

Usage: python tools/build_towns.py FOLDER

FOLDER holds gazetteer2022.csv.gz, cities500.json and cb_2016_us_county_500k.shp with its companions.

The Census Gazetteer says which places there are, but it has no populations, and its point is merely somewhere
within the limits: San Francisco's is at sea. GeoNames has a population and a downtown point for each town of 500
people or more, among many neighborhoods that are no towns. So each census place takes both from its GeoNames twin.
"""

from __future__ import annotations

import csv
import gzip
import io
import json
import re
import sys
from collections import defaultdict
from collections.abc import Callable, Iterable
from pathlib import Path

import numpy as np
from build_backdrop import read_counties

from nce_contours.core.geography.gazetteer import PLACES_PATH, Place, PlaceKind, plain_name
from nce_contours.core.geography.geodesy import bearing_and_distance, earth_centered_km
from nce_contours.core.geography.geometry import Geometry, contains

_LEGAL_KIND = re.compile(
    r"( (city and borough|(unified|consolidated|metro|metropolitan) government|urban county|zona urbana"
    r"|city|town|village|borough|municipality|comunidad|corporation|CDP))?( \(balance\))?$"
)
_ISLANDS = ("VI", "GU", "MP", "AS")  # the Census Gazetteer lacks them
_FOREIGN_LEAST_POPULATION = 3000
# How far twins may lie apart. Alaska's towns and the great cities have the widest limits.
_TWIN_KM, _WIDE_TWIN_KM, _DIVISION_TWIN_KM = 26, 60, 12
# GeoNames puts these far from where anybody of theirs lives, and the census point is right.
_MISPLACED = {("Hamlet", "IN"), ("East Atlantic Beach", "NY")}
# GeoNames counts only the old core of these. The figures are the 2020 census's, to the thousand.
_POPULATIONS = {("Augusta-Richmond County", "GA"): 202_000, ("Jurupa Valley", "CA"): 105_000}


def census_places(path: Path) -> dict[str, Place]:
    """By census code, without the divisions that are mere statistics, or that repeat a city."""
    places = {}
    with gzip.open(path, "rt", encoding="utf-8", newline="") as file:
        for row in csv.DictReader(file):
            listed = row["NAME"]
            if row["KIND"] == "place":
                kind = PlaceKind.CITY if listed.endswith((" city", "(balance)")) else PlaceKind.TOWN
                kind = PlaceKind.UNINCORPORATED if listed.endswith(" CDP") else kind
            elif listed.endswith((" CCD", "not defined", "census subarea", " city", "(balance)")):
                continue
            else:
                kind = PlaceKind.COUNTY if row["KIND"] == "county" else PlaceKind.DIVISION
            name = _LEGAL_KIND.sub("", listed, count=1).replace("Urban Honolulu", "Honolulu")
            places[row["GEOID"]] = Place(
                name, row["USPS"], float(row["INTPTLAT"]), float(row["INTPTLONG"]), kind
            )
    return places


def geonames_towns(path: Path) -> list[Place]:
    """The towns of the United States with its islands, and of Canada and Mexico."""
    towns = []
    for town in json.loads(path.read_text()).values():
        country = town["countrycode"]
        if country in ("US", "PR", "CA", "MX", *_ISLANDS):
            state = {"US": town["admin1code"], "CA": "", "MX": ""}.get(country, country)
            kind = PlaceKind.TOWN if state else PlaceKind.FOREIGN
            towns.append(
                Place(town["name"], state, town["latitude"], town["longitude"], kind, town["population"])
            )
    return towns


def whole_name(name: str) -> set[str]:
    return {plain_name(name).replace(" ", "")}


def name_parts(name: str) -> set[str]:
    """The everyday names within one such as "Nashville-Davidson", "Boise City" or "San Buenaventura (Ventura)"."""
    if re.match(r"(District|Township|Precinct) \d", name):
        return set()
    parts = (plain_name(part) for part in (name, *re.split(r"[-/,()]", name)))
    return {re.sub(r"^(city of|town of) | (city|town|(charter )?township)$", "", part) for part in parts} - {
        ""
    }


def apart_km(one: Place, other: Place) -> float:
    return bearing_and_distance(one.lat, one.lon, other.lat, other.lon)[1]


def twins(
    places: dict[str, Place], towns: Iterable[Place], names: Callable[[str], set[str]]
) -> dict[str, Place]:
    """The GeoNames town of each census place that has one. The nearest pairs choose first, and none is used twice."""
    named = defaultdict(list)
    for town in towns:
        for name in names(town.name):
            named[name, town.state].append(town)
    pairs = []
    for code, place in places.items():
        for town in {town for name in names(place.name) for town in named[name, place.state]}:
            limit_km = _WIDE_TWIN_KM if place.state == "AK" or town.population > 200_000 else _TWIN_KM
            limit_km = _DIVISION_TWIN_KM if place.kind is PlaceKind.DIVISION else limit_km
            if (km := apart_km(place, town)) <= limit_km:
                pairs.append((km, code, town))
    found, taken = {}, set()
    for _, code, town in sorted(pairs):
        if code not in found and town not in taken:
            found[code] = town
            taken.add(town)
    return found


def moved_downtown(place: Place, twin: Place) -> Place:
    point = place if (place.name, place.state) in _MISPLACED else twin
    everyday = re.sub(r"^(City|Town) of | \(balance\)$", "", twin.name)
    return place._replace(
        lat=point.lat,
        lon=point.lon,
        population=_POPULATIONS.get((place.name, place.state), twin.population),
        alias=everyday if plain_name(everyday) != plain_name(place.name) else "",
    )


def located(places: dict[str, Place], towns: list[Place]) -> dict[str, Place]:
    """The census places with their twins' points and populations."""
    divisions = {code: place for code, place in places.items() if place.kind is PlaceKind.DIVISION}
    proper = {c: p for c, p in places.items() if p.kind not in (PlaceKind.DIVISION, PlaceKind.COUNTY)}
    found: dict[str, Place] = {}
    for group, names in (
        (proper, whole_name),
        (divisions, whole_name),
        (proper, name_parts),
        (divisions, name_parts),
    ):
        waiting = {code: place for code, place in group.items() if code not in found}
        found.update(twins(waiting, set(towns) - set(found.values()), names))
    result = {
        code: moved_downtown(place, found[code]) if code in found else place for code, place in places.items()
    }
    # A township around a village of its name has its people in that village.
    for code, village in twins(
        {c: p for c, p in divisions.items() if c not in found}, towns, name_parts
    ).items():
        result[code] = result[code]._replace(lat=village.lat, lon=village.lon)
    return result


def at_main_town(county: Place, outline: Geometry, towns: list[Place], lonlat: np.ndarray) -> Place:
    """A county moved to its largest town, where it has one. `towns` come largest first."""
    west, south, east, north = outline.bounds
    near = np.flatnonzero(np.all((lonlat >= (west, south)) & (lonlat <= (east, north)), axis=1))
    inside = near[contains(outline, *lonlat[near].T)] if near.size else near
    return county._replace(lat=towns[inside[0]].lat, lon=towns[inside[0]].lon) if inside.size else county


def with_room(places: list[Place]) -> list[Place]:
    """Largest first, each town with its distance from the nearest that comes before it."""
    places = sorted(places, key=lambda place: (-place.population, list(PlaceKind).index(place.kind), place))
    mapped = [
        index
        for index, place in enumerate(places)
        if place.population or place.kind not in (PlaceKind.DIVISION, PlaceKind.COUNTY)
    ]
    points_km = earth_centered_km([places[i].lat for i in mapped], [places[i].lon for i in mapped])
    for rank, index in enumerate(mapped):
        room_km = np.linalg.norm(points_km[:rank] - points_km[rank], axis=1).min(initial=9999)
        places[index] = places[index]._replace(room_km=round(float(room_km), 1))
    return places


def main(folder: Path) -> None:
    towns = geonames_towns(folder / "cities500.json")
    places = located(census_places(folder / "gazetteer2022.csv.gz"), towns)
    peopled = sorted(
        (place for place in places.values() if place.population), key=lambda place: -place.population
    )
    lonlat = np.array([(place.lon, place.lat) for place in peopled])
    for code, outline in read_counties(folder).items():
        if code in places:
            places[code] = at_main_town(places[code], outline, peopled, lonlat)
    others = [
        town
        for town in towns
        if town.state in _ISLANDS or (not town.state and town.population >= _FOREIGN_LEAST_POPULATION)
    ]
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(Place._fields)
    for place in with_room([*places.values(), *others]):
        writer.writerow(
            place._replace(lat=round(place.lat, 4), lon=round(place.lon, 4), kind=place.kind.value)
        )
    PLACES_PATH.write_bytes(gzip.compress(text.getvalue().encode(), mtime=0))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
