"""Builds resources/geo from the source files named in CREDITS.md.

Usage: python tools/build_geography.py FOLDER

FOLDER holds states_500k, inland_lakes, land_canada_mexico and borders, each as .geojson.gz.
"""

from __future__ import annotations

import gzip
import json
import math
import sys
from collections.abc import Iterable, Iterator
from pathlib import Path

import numpy as np
from shapely.geometry import MultiLineString, MultiPolygon, Polygon, box, shape
from shapely.ops import unary_union
from shapely.prepared import prep
from zone_polygons import zone_one, zone_one_a

from nce_contours.core.base.resources import RESOURCES
from nce_contours.core.cfr.figures import constant
from nce_contours.core.geography import land
from nce_contours.core.geography.borders import COUNTRIES
from nce_contours.core.geography.geodesy import bounds_around, destination
from nce_contours.core.geography.geometry import Geometry, mapped, polygons, rings, valid
from nce_contours.core.geography.tiles import UNITS_PER_DEGREE, tiles

Named = Iterable[tuple[str, Geometry]]
OUT = RESOURCES / "geo"
# Countries within a contour's reach of US land, for which there is no shoreline: west, south, east, north.
UNKNOWN_LAND = {
    "Bahamas": (-79.4, 22.5, -72.0, 27.4),
    "Cay Sal": (-80.6, 23.4, -79.4, 24.1),
    "Cuba": (-85.0, 19.7, -74.0, 23.35),
    "Hispaniola": (-74.6, 17.4, -68.25, 20.1),
    "British Virgin Islands and Leewards": (-64.66, 17.85, -61.5, 18.85),
    "Tortola and Jost Van Dyke": (-64.86, 18.375, -64.66, 18.5),
    "Saba to Antigua": (-63.4, 16.5, -61.5, 17.85),
    "Samoa": (-172.9, -14.15, -171.3, -13.35),
    "Chukotka": (-180.0, 64.15, -169.0, 69.0),
    "Commander Islands": (165.6, 54.4, 168.3, 55.5),
    "Canada's north": (-140.99, 51.0, -60.0, 70.5),
    "Mexico's south": (-105.5, 19.0, -97.6, 24.0),
}
_ST_LAWRENCE_DAM = (-72.6, 45.9, -72.5, 46.7)
_SIMPLIFY_KM = 0.04
_MAP_DEG = 0.001
_MAP_UNITS_PER_DEGREE = 2**13


def read(folder: Path, name: str) -> list[tuple[dict[str, str], Geometry]]:
    features = json.loads(gzip.decompress((folder / f"{name}.geojson.gz").read_bytes()))["features"]
    return [(feature["properties"], valid(shape(feature["geometry"]))) for feature in features]


def cut(geometry: Geometry) -> Iterator[Polygon]:
    """Into one-degree tiles, by halves."""
    for polygon in polygons(geometry):
        west, south = map(math.floor, polygon.bounds[:2])
        east, north = map(math.ceil, polygon.bounds[2:])
        if east - west <= 1 and north - south <= 1:
            whole = box(west, south, east, north)
            yield from [whole] if polygon.area > 1 - 1e-12 else on_grid(polygon)
            continue
        lon, lat = (west + east) // 2, (south + north) // 2
        wide = east - west > north - south
        halves = [(west, south, lon, north), (lon, south, east, north)]
        for half in halves if wide else [(west, south, east, lat), (west, lat, east, north)]:
            yield from cut(polygon.intersection(box(*half)))


def on_grid(geometry: Geometry) -> list[Polygon]:
    """Rounded as it will be stored, and still valid."""
    for _ in range(3):
        geometry = mapped(geometry, lambda ring: np.round(ring * UNITS_PER_DEGREE) / UNITS_PER_DEGREE)
    return polygons(geometry)


def steps(points: np.ndarray) -> np.ndarray:
    """Differences compress far better than coordinates."""
    return (
        np.diff(np.round(points * UNITS_PER_DEGREE).astype(np.int32), axis=0, prepend=0)
        .T.astype(np.int32)
        .copy()
    )


def write_tiles(name: str, features: Named) -> None:
    pieces = [(label, rings(piece)) for label, geometry in features for piece in cut(geometry)]
    every_ring = [ring for _, piece in pieces for ring in piece]
    np.savez_compressed(
        OUT / f"{name}.npz",
        steps=steps(np.concatenate(every_ring)),
        ring_starts=np.cumsum([0, *map(len, every_ring)]),
        piece_starts=np.cumsum([0, *(len(piece) for _, piece in pieces)]),
        names=np.array([label for label, _ in pieces]),
    )


def for_maps(geometry: Geometry) -> Geometry:
    """Simplified, and rounded to a binary fraction of a degree, whose WKB is mostly zeros."""

    def rounded(points: np.ndarray) -> np.ndarray:
        return np.round(points * _MAP_UNITS_PER_DEGREE) / _MAP_UNITS_PER_DEGREE

    simple = geometry.simplify(_MAP_DEG)
    if polygons(simple):
        return MultiPolygon(polygons(mapped(simple, rounded)))
    return MultiLineString([rounded(np.asarray(line.coords)) for line in getattr(simple, "geoms", [simple])])


def write_outlines(name: str, features: Named) -> None:
    names, shapes = zip(*((label, for_maps(geometry)) for label, geometry in features))
    np.savez_compressed(
        OUT / f"{name}_outlines.npz",
        names=np.array(names),
        wkb=np.frombuffer(b"".join(each.wkb for each in shapes), np.uint8),
        starts=np.cumsum([0, *(len(each.wkb) for each in shapes)]),
        bounds=np.array([each.bounds for each in shapes]),
    )


def inland_water(nation: Geometry, foreign: Geometry) -> list[Geometry]:
    """The Great Lakes, and foreign lakes. Holes within the states alone are bays, which are at sea level."""
    continent = max(
        polygons(unary_union([nation, foreign, box(*_ST_LAWRENCE_DAM)])), key=lambda part: part.area
    )
    holes = (Polygon(ring) for ring in continent.interiors)
    abroad = prep(foreign)
    return [hole for hole in holes if abroad.intersects(hole)]


def coast() -> Named:
    """Land grown by the shoreline's error, a tile at a time."""
    known = tiles("land")
    corners = {(math.floor(west), math.floor(south)) for west, south, _, _ in known.bounds}
    around = {
        ((x + dx + 180) % 360 - 180, y + dy) for x, y in corners for dx in (-1, 0, 1) for dy in (-1, 0, 1)
    }
    for west, south in sorted(around):
        margin_deg = bounds_around(south + 0.5, 0, 2 * land.SHORE_ERROR_KM)[2]
        window = box(west - margin_deg, south - margin_deg, west + 1 + margin_deg, south + 1 + margin_deg)
        near = unary_union(
            [part for _, piece in known.pieces(window.bounds) for part in polygons(piece & window)]
        )
        km_per_degree = np.array([111.3 * math.cos(math.radians(south + 0.5)), 111.0])
        flat = mapped(near, km_per_degree.__mul__)
        grown = (
            flat.simplify(_SIMPLIFY_KM / 4)
            .buffer(land.SHORE_ERROR_KM + _SIMPLIFY_KM, 6)
            .simplify(_SIMPLIFY_KM)
        )
        yield "land", mapped(grown, km_per_degree.__rtruediv__) & box(west, south, west + 1, south + 1)


def within_km(lines: list[Geometry], radius_km: float) -> Geometry:
    points = [point for line in lines for point in spaced(line)]
    circles = (destination(lat, lon, np.arange(0, 360, 2), radius_km) for lon, lat in points)
    return unary_union([Polygon(np.column_stack([lons, lats])) for lats, lons in circles])


def spaced(line: Geometry) -> list[tuple[float, float]]:
    return [
        line.interpolate(along).coords[0] for along in np.linspace(0, line.length, int(line.length / 0.05))
    ]


def main(folder: Path) -> None:
    states = {fields["STUSPS"]: geometry for fields, geometry in read(folder, "states_500k")}
    nation = unary_union(list(states.values()))
    lakes = unary_union([geometry for _, geometry in read(folder, "inland_lakes")])
    foreign = unary_union([geometry for _, geometry in read(folder, "land_canada_mexico")]) - nation - lakes
    unknown = unary_union([box(*edges) for edges in UNKNOWN_LAND.values()]) - nation - foreign
    # Alaska's own channels are mapped; only the mainland beyond the Canadian data is not.
    unknown -= states["AK"].simplify(0.02).buffer(0.5) & box(-141, 51, -125, 61)
    write_tiles("states", states.items())
    write_tiles("lakes", [("lake", unary_union([lakes, *inland_water(nation, foreign | unknown)]))])
    write_tiles("land", [(land.US, nation - lakes), (land.FOREIGN, foreign), (land.UNKNOWN, unknown)])
    write_tiles(land.COAST, coast())

    zones = {"I": zone_one(states), "I-A": zone_one_a(states)}
    write_tiles("zones", zones.items())
    plain = nation.simplify(5 * _MAP_DEG)
    outlines = {name: zone & plain for name, zone in zones.items()}
    rest = (plain - zones["I"] - zones["I-A"]).buffer(-0.002, 1).buffer(0.002, 1)
    write_outlines("zones", {**outlines, "II": rest}.items())
    write_outlines("states", states.items())

    sources = read(folder, "borders")
    borders = {
        code: [line for fields, line in sources if name in fields["name"]] for code, name in COUNTRIES.items()
    }
    arrays = {}
    for code, lines in borders.items():
        arrays[f"{code}_steps"] = steps(np.concatenate([np.asarray(line.coords) for line in lines]))
        arrays[f"{code}_lines"] = np.repeat(np.arange(len(lines)), [len(line.coords) for line in lines])
    np.savez_compressed(OUT / "borders.npz", **arrays)
    radii_km = {code: constant(f"border_zone_{name.lower()}") for code, name in COUNTRIES.items()}
    belts = {COUNTRIES[code]: within_km(lines, radii_km[code]) & plain for code, lines in borders.items()}
    write_outlines("border_zones", belts.items())


if __name__ == "__main__":
    main(Path(sys.argv[1]))
