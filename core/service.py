"""Land and people inside a contour or an overlap."""

from __future__ import annotations

import numpy as np
from shapely import wkb
from shapely.affinity import translate
from shapely.geometry import Polygon

from .census import Community, Population
from .contour import Contour
from .errors import InputError
from .geography import land
from .geometry import Geometry, area_km2, contains, mapped, valid
from .study import Service


def people_inside(lonlat: Geometry, population: Population) -> tuple[int, int]:
    """People, and the number of census points that they are counted at."""
    if lonlat.is_empty:
        return 0, 0
    west, south, east, north = lonlat.bounds
    near = np.flatnonzero((population.lats >= south) & (population.lats <= north))
    lons = (population.lons[near] - west) % 360 + west
    near, lons = near[lons <= east], lons[lons <= east]
    inside = near[contains(lonlat, lons, population.lats[near])] if len(near) else near
    return int(population.people[inside].sum()), len(inside)


def community_shape(community: Community, near_lon: float) -> Geometry:
    shape = mapped(wkb.loads(community.wkb), np.asarray)
    if shape.is_empty:
        raise InputError(f"The boundary of {community.name} is not a polygon.")
    return translate(shape, 360 * round((near_lon - shape.bounds[0]) / 360))


def service_of(
    contour: Contour, population: Population | None, community: Community | None = None
) -> Service:
    served = valid(Polygon(contour.lonlat))
    area_share = people_share = None
    if community is not None:
        shape = community_shape(community, contour.lon)
        covered = shape.intersection(served)
        area_share = min(area_km2(covered) / area_km2(shape), 1.0)
        residents = 0 if population is None else people_inside(shape, population)[0]
        if population is not None and residents:
            people_share = people_inside(mapped(covered, np.asarray), population)[0] / residents
    return Service(
        contour.area_km2,
        min(land.land_area_km2(served), contour.area_km2),
        None if population is None else people_inside(served, population)[0],
        area_share,
        people_share,
    )
