"""Land and people inside a contour or an overlap."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from shapely import wkb
from shapely.affinity import translate
from shapely.geometry import Polygon

from ..census import Community, Population
from ..contours.clearance import Meeting
from ..contours.contour import Contour
from ..errors import InputError
from ..geography import land
from ..geography.geodesy import earth_centered_km
from ..geography.geometry import Geometry, LonLatBox, area_km2, contains, mapped, valid
from ..geography.polygon_arrays import Rings, wkb_of
from ..geography.water_rows import COARSE_STEP_DEG, water_km2
from .study import Service

# With so little land, the water exception may turn on it.
_MEASURED_EXACTLY_KM2 = 20.0
# With this much, the coarse measure is good to a thousandth.
_MEASURED_COARSELY_KM2 = 300.0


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
    """An area as WKB, with the land and people in it. Where they were not measured, they are NaN and None."""

    wkb: bytes
    land_area_km2: float = math.nan
    population: int | None = None


@lru_cache(maxsize=128)
def contour_holdings(contour: Contour, population: Population | None) -> Holdings:
    """Of the whole area inside a contour."""
    people = None if population is None else int(population.people[_points_within(contour, population)].sum())
    return _holdings([[np.vstack([contour.lonlat, contour.lonlat[:1]])]], contour.area_km2, people)


def overlap_holdings(
    meeting: Meeting, own: Contour, other: Contour, population: Population | None
) -> Holdings:
    """Of the overlap of two contours that have met."""
    if meeting.enclosed is not None:
        return contour_holdings(meeting.enclosed, population)
    people = None
    if population is not None:
        is_in_own = np.zeros(len(population.people), bool)
        is_in_own[_points_within(own, population)] = True
        in_other = _points_within(other, population)
        people = int(population.people[in_other[is_in_own[in_other]]].sum())
    return _holdings(meeting.lonlat_parts, meeting.area_km2, people)


def _holdings(parts: list[Rings], whole_km2: float, people: int | None) -> Holdings:
    drawn = wkb_of(parts)
    lonlat = wkb.loads(drawn)
    if not lonlat.is_valid:
        lonlat = valid(lonlat)
        drawn = lonlat.wkb
    return Holdings(drawn, _land_km2(lonlat, parts, whole_km2), people)


@lru_cache(maxsize=256)
def _points_within(contour: Contour, population: Population) -> np.ndarray:
    """The indices of the census points inside a contour. A neighbor's are kept from one study to the next."""
    (west, south), (east, north) = contour.lonlat.min(axis=0), contour.lonlat.max(axis=0)
    near, centered_km = census_in_box(population, (west, south, east, north))
    return np.asarray(near[contour.holds(centered_km)])


def census_in_box(population: Population, bounds: LonLatBox) -> tuple[np.ndarray, np.ndarray]:
    """The indices of the census points in a box, and those points as earth-centered x, y, z."""
    west, south, east, north = bounds
    near = population.between(south, north)
    near = near[(population.lons[near] - west) % 360 <= east - west]
    return near, _centered_km(population).take(near, axis=0)


@lru_cache(maxsize=2)
def _centered_km(population: Population) -> np.ndarray:
    return earth_centered_km(population.lats, population.lons)


def _land_km2(lonlat: Geometry, parts: list[Rings], whole_km2: float) -> float:
    """The land in an area of known size, which is given both as a shape and as arrays."""
    if whole_km2 > _MEASURED_COARSELY_KM2:
        dry_km2 = whole_km2 - water_km2(parts, COARSE_STEP_DEG)
        if dry_km2 > _MEASURED_COARSELY_KM2:
            return dry_km2
    wet_km2 = water_km2(parts)
    if not wet_km2 or whole_km2 - wet_km2 > _MEASURED_EXACTLY_KM2:
        return whole_km2 - wet_km2
    return min(area_km2(land.land_within(lonlat)), whole_km2)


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
    return Service(contour.area_km2, held.land_area_km2, held.population, area_share, people_share)
