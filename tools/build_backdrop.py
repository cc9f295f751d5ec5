"""Builds the backdrop's county lines, roads, lakes and countries from the source files named in CREDITS.md.

Usage: python tools/build_backdrop.py FOLDER

FOLDER holds cb_2016_us_county_500k.shp with its companions, world_highways.py and world_map.gpkg.
Run build_geography.py first.
"""

from __future__ import annotations

import json
import re
import sys
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from pathlib import Path

import numpy as np
from build_geography import Named, write_outlines
from osgeo import ogr
from scipy.spatial import cKDTree
from shapely import wkb
from shapely.geometry import LineString, MultiLineString, box
from shapely.ops import linemerge, unary_union

from nce_contours.core.geography.borders import COUNTRIES
from nce_contours.core.geography.geodesy import earth_centered_km
from nce_contours.core.geography.geometry import Geometry, polygons, rings, valid
from nce_contours.core.geography.land import FOREIGN
from nce_contours.core.geography.layers import WORLD
from nce_contours.core.geography.tiles import tiles

Segment = tuple[tuple[float, float], tuple[float, float]]
_NORTH_AMERICA = box(-179, 5, -50, 75)
# Where the plugin's own land covers Canada and Mexico. The world map fills in Canada's half of the Great Lakes.
_FINER_LAND = unary_union([box(-129.9, 41, -63.1, 50.9), box(-119, 24.1, -96, 33)])
_US_CODES = {"US", "PR", "VI", "GU", "MP", "AS"}
_ROADS_WITHIN = ((-130, 24, -63, 52), (-170, 52, -129, 72), (-161, 18, -154, 23), (-68, 17, -64, 19))
_JUNCTION_KM = 0.9
_CELL_DEG = 2


def read_features(path: Path, layer: int | str = 0) -> Iterator[tuple[dict, Geometry]]:
    dataset = ogr.Open(str(path))
    for feature in dataset.GetLayer(layer):
        yield feature.items(), valid(wkb.loads(bytes(feature.GetGeometryRef().ExportToWkb())))


def read_counties(folder: Path) -> dict[str, Geometry]:
    """By census code."""
    return {fields["GEOID"]: shape for fields, shape in read_features(folder / "cb_2016_us_county_500k.shp")}


def county_lines(counties: dict[str, Geometry]) -> list[Segment]:
    """The edges that two counties of one state share. Shores and state lines are drawn with the states."""
    uses: Counter[tuple[str, Segment]] = Counter()
    for code, county in counties.items():
        for ring in (ring for polygon in polygons(county) for ring in rings(polygon)):
            points = list(map(tuple, ring.round(6).tolist()))
            uses.update((code[:2], (min(ends), max(ends))) for ends in zip(points, points[1:]))
    return [segment for (_, segment), count in uses.items() if count == 2]


def roads(path: Path) -> list[Segment]:
    """The straight links between junctions. The ramps and carriageways of one junction become one point."""
    # The file is Python source. It is read as text, and never run.
    values = dict(
        line.split("=", 1) for line in path.read_text().splitlines() if line.startswith(("graph=", "nodes="))
    )
    lats, lons = np.array(json.loads(values["nodes"])).T
    neighbors = re.findall(r"\{([^}]*)\}", values["graph"])
    is_near = np.any(
        [(lons > w) & (lats > s) & (lons < e) & (lats < n) for w, s, e, n in _ROADS_WITHIN], axis=0
    )
    points_km = earth_centered_km(lats, lons)
    tree, junctions = cKDTree(points_km), {}
    for node in np.flatnonzero(is_near):
        if node not in junctions:
            members = [
                each for each in tree.query_ball_point(points_km[node], _JUNCTION_KM) if each not in junctions
            ]
            junctions.update(
                dict.fromkeys(members, (float(lons[members].mean()), float(lats[members].mean())))
            )
    links = {
        (junctions[node], junctions[other])
        for node in junctions
        for other in map(int, re.findall(r"(\d+):", neighbors[node]))
        if other in junctions
    }
    return sorted({(min(link), max(link)) for link in links if link[0] != link[1]})


def in_cells(segments: Iterable[Segment]) -> Named:
    """Joined into long lines, and gathered into a few features of nearby lines, which are quick to load."""
    cells: dict[tuple[float, float], list[LineString]] = defaultdict(list)
    for line in linemerge(list(segments)).geoms:
        cells[line.centroid.x // _CELL_DEG, line.centroid.y // _CELL_DEG].append(line)
    return [("", MultiLineString(cells[cell])) for cell in sorted(cells)]


def far_countries(path: Path) -> Named:
    """The coarse land beyond the fine land that meets the US borders."""
    for fields, shape in read_features(path, "countries"):
        names = set(map(str, fields.values()))
        if shape.intersects(_NORTH_AMERICA) and not names & _US_CODES:
            shape = (shape - _FINER_LAND if names & set(COUNTRIES) else shape) & _NORTH_AMERICA
            yield from (("", part) for part in polygons(shape.simplify(0.01)) if part.area > 1e-4)


def from_tiles(name: str, kind: str) -> Named:
    """The engine's own land or water, which meets the states without a gap, joined into a few features."""
    cells: dict[tuple[float, float], list[Geometry]] = defaultdict(list)
    for own, piece in tiles(name).pieces(WORLD):
        if own == kind:
            cells[piece.bounds[0] // _CELL_DEG, piece.bounds[1] // _CELL_DEG].append(piece)
    return [("", unary_union(cells[cell])) for cell in sorted(cells)]


def main(folder: Path) -> None:
    write_outlines("counties", in_cells(county_lines(read_counties(folder))))
    write_outlines("roads", in_cells(roads(folder / "world_highways.py")))
    write_outlines("countries", [*far_countries(folder / "world_map.gpkg"), *from_tiles("land", FOREIGN)])
    write_outlines("lakes", from_tiles("lakes", "lake"))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
