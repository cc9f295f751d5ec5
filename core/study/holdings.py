"""Land and people inside a contour or an overlap."""

from __future__ import annotations

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from shapely import wkb
from shapely.affinity import translate
from shapely.geometry import Polygon, box

from ..census import Community, Population
from ..contours.clearance import Meeting
from ..contours.contour import Contour
from ..errors import InputError
from ..geography import land
from ..geography.geodesy import earth_centered_km, equal_area_km
from ..geography.geometry import Geometry, area_km2, contains, mapped, valid
from ..geography.wkb_rings import polygon_rings, signed_area
from .study import Service

_BOX_STEP_DEG = 0.125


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
    lonlat = valid(Polygon(contour.lonlat))
    people = None if population is None else int(population.people[_points_within(contour, population)].sum())
    return Holdings(lonlat.wkb, _land_km2(lonlat, contour.area_km2, contour), people)


def overlap_holdings(
    meeting: Meeting, own: Contour, other: Contour, population: Population | None
) -> Holdings:
    """Of the overlap of two contours, as it was met in the plane around the first."""
    if meeting.enclosed is not None:
        return contour_holdings(meeting.enclosed, population)
    lonlat = _lonlat_shape(own, own.lon).intersection(_lonlat_shape(other, own.lon))
    if not lonlat.area or "Polygon" not in lonlat.geom_type:  # a sliver can differ between the two drawings
        lonlat = mapped(meeting.shared, own.plane.to_lonlat)
    protected, interfering = (own, other) if own.is_protected else (other, own)
    people = None
    if population is not None:
        served, reached = _points_within(protected, population), _points_within(interfering, population)
        people = int(population.people[np.intersect1d(served, reached, assume_unique=True)].sum())
    land_km2 = _land_km2(lonlat, meeting.area_km2, protected, near_lon=own.lon)
    return Holdings(lonlat.wkb, land_km2, people)


def _whole_turns_deg(contour: Contour, near_lon: float | None) -> float:
    return 0.0 if near_lon is None else 360.0 * round((near_lon - contour.lon) / 360)


def _lonlat_shape(contour: Contour, near_lon: float) -> Geometry:
    return wkb.loads(_lonlat_wkb(contour, _whole_turns_deg(contour, near_lon)))


@lru_cache(maxsize=256)
def _lonlat_wkb(contour: Contour, shift_deg: float) -> bytes:
    return bytes(valid(Polygon(contour.lonlat + np.array([shift_deg, 0]))).wkb)


@lru_cache(maxsize=256)
def _points_within(contour: Contour, population: Population) -> np.ndarray:
    """The indices of the census points inside a contour. A neighbor's are kept from one study to the next."""
    (west, south), (east, north) = contour.lonlat.min(axis=0), contour.lonlat.max(axis=0)
    near = population.between(south, north)
    near = near[(population.lons[near] - west) % 360 <= east - west]
    return np.sort(near[contour.holds(_centered_km(population)[near])])


@lru_cache(maxsize=2)
def _centered_km(population: Population) -> np.ndarray:
    return earth_centered_km(population.lats, population.lons)


def _land_km2(lonlat: Geometry, whole_km2: float, inside: Contour, near_lon: float | None = None) -> float:
    """The land in an area of known size that lies inside a contour."""
    corners = np.concatenate([inside.lonlat.min(axis=0), inside.lonlat.max(axis=0)])
    corners[::2] += _whole_turns_deg(inside, near_lon)
    west, south, east, north = (corners // _BOX_STEP_DEG).tolist()
    dry = _land_wkb(west, south, east + 1, north + 1)
    if dry is None:
        return whole_km2
    land_km2 = 0.0
    for rings in polygon_rings(wkb.loads(dry).intersection(lonlat).wkb):
        shell_km2, *holes_km2 = (abs(signed_area(equal_area_km(ring))) for ring in rings)
        land_km2 += shell_km2 - sum(holes_km2)
    return min(land_km2, whole_km2)


@lru_cache(maxsize=256)
def _land_wkb(*steps: float) -> bytes | None:
    """The land in a box, or None where it is all land. Its edges are whole steps, so that near sites share it.

    Land cut to a contour itself would share edges with each overlap, and those are slow to intersect.
    """
    bounds = tuple(step * _BOX_STEP_DEG for step in steps)
    around = box(*bounds)
    if land.is_all_us_land(around.bounds):
        return None
    dry = land.land_within(around)
    return None if dry.area >= around.area * (1 - 1e-12) else bytes(dry.wkb)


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
