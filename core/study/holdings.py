"""Land and people inside a contour or an overlap."""

from __future__ import annotations

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from shapely import wkb
from shapely.affinity import translate
from shapely.geometry import Polygon, box

from ..census import Community, Population
from ..contours.contour import Contour
from ..errors import InputError
from ..geography import land
from ..geography.geometry import Geometry, area_km2, contains, mapped, valid
from .study import Service

_AROUND_DEG = 0.001


def points_inside(lonlat: Geometry, population: Population) -> np.ndarray:
    """The indices of the census points inside an area."""
    if lonlat.is_empty:
        return np.empty(0, int)
    west, south, east, north = lonlat.bounds
    near = population.between(south, north)
    lons = (population.lons[near] - west) % 360 + west
    near, lons = near[lons <= east], lons[lons <= east]
    return near[contains(lonlat, lons, population.lats[near])] if len(near) else near


def people_inside(lonlat: Geometry, population: Population) -> int:
    """The people who are counted at points inside an area."""
    return int(population.people[points_inside(lonlat, population)].sum())


@dataclass(frozen=True)
class Holdings:
    """An area as WKB, with the land and people in it."""

    wkb: bytes
    land_area_km2: float
    population: int | None


@lru_cache(maxsize=128)
def contour_holdings(contour: Contour, population: Population | None) -> Holdings:
    """Of the whole area inside a contour."""
    return overlap_holdings(valid(Polygon(contour.lonlat)), contour, population)


def overlap_holdings(lonlat: Geometry, inside: Contour, population: Population | None) -> Holdings:
    """Of an area that lies inside a contour, whose own land is found once for all its overlaps."""
    dry = _land_wkb(inside)
    land_km2 = area_km2(lonlat if dry is None else wkb.loads(dry).intersection(lonlat))
    return Holdings(lonlat.wkb, land_km2, None if population is None else people_inside(lonlat, population))


@lru_cache(maxsize=256)
def _land_wkb(contour: Contour) -> bytes | None:
    """The land in a box around it, or None where it is all land.

    Land cut to the contour itself would share edges with each overlap, and those are slow to intersect.
    """
    lonlat = contour.lonlat
    around = box(*(lonlat.min(axis=0) - _AROUND_DEG), *(lonlat.max(axis=0) + _AROUND_DEG))
    if land.is_all_us_land(around.bounds):
        return None
    dry = land.land_within(around)
    return None if dry.contains(valid(Polygon(lonlat))) else bytes(dry.wkb)


def community_shape(community: Community, near_lon: float) -> Geometry:
    """A community's boundary, moved by whole turns to lie near a longitude."""
    shape = mapped(wkb.loads(community.wkb), np.asarray)
    if shape.is_empty:
        raise InputError(f"The boundary of {community.name} is not a polygon.")
    return translate(shape, 360 * round((near_lon - shape.bounds[0]) / 360))


def service_of(
    contour: Contour, population: Population | None, community: Community | None = None
) -> Service:
    """The land and people inside a contour, and its shares of a community."""
    area_share = people_share = None
    if community is not None:
        shape = community_shape(community, contour.lon)
        covered = shape.intersection(valid(Polygon(contour.lonlat)))
        area_share = min(area_km2(covered) / area_km2(shape), 1.0)
        residents = 0 if population is None else people_inside(shape, population)
        if population is not None and residents:
            people_share = people_inside(mapped(covered, np.asarray), population) / residents
    held = contour_holdings(contour, population)
    return Service(
        contour.area_km2, min(held.land_area_km2, contour.area_km2), held.population, area_share, people_share
    )
