"""The places of open sites at which the TV channel 6 showing may not pass.

It is a quick and wary estimate: it leaves out the viewers' directivity and the ways that 73.525(b) and (d) offer.
"""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
from scipy.spatial import cKDTree

from ... import curves
from ...census import Population
from ...cfr import tv6_ratios as ratios
from ...cfr.figures import constant
from ...contours.placed import Placed, by_bearing, points_at
from ...contours.tv_interference import Viewers
from ...curves import Curve
from ...geography.geodesy import Plane, bounds_around
from ...study.context import Context
from ...study.head_count import NEIGHBORS_KM, WIDEST_SPREAD_KM, HeadCount, census_within
from ...study.limits import Caution, Places
from .affected import affected_limit_km, could_reach, protected_stations
from .census_gaps import CENSUS_FROM_SITE_KM, CENSUS_FROM_TOWN_KM, nearest_km, uncounted_towns
from .polarization import CITY_FACTOR, equivalent_db

_PHRASE = "the TV channel 6 showing may need review"
# Enough census points are looked at around each place to hold several times the limit.
_TIMES_THE_LIMIT = 6
_MOST_POINTS = 600


def cautions(context: Context, places: Places, erps_kw: np.ndarray) -> Iterator[Caution]:
    """For each TV station whose viewers some place could reach."""
    channel, stations = context.proposal.channel, protected_stations(context)
    if not affected_limit_km(channel) or not stations:
        return
    peak_db = places.emitters.gains_db.max() + equivalent_db(context.proposal.polarization, CITY_FACTOR)
    equivalents_kw = erps_kw * 10 ** (peak_db / 10)
    lowest_dbu = ratios.lowest_interfering_dbu(channel, ratios.SERVICE_DBU, np.inf)
    reaches_km = curves.farthest_km(equivalents_kw, places.emitters.highest_m, lowest_dbu, Curve.F50_10)
    plane = Plane(float(places.lats[0]), float(places.lons[0]))
    sites = points_at(plane, places.lats, places.lons)
    for station in stations:
        apart_km = np.abs(sites - points_at(plane, station.lat, station.lon))
        near = (erps_kw > 0) & (apart_km <= affected_limit_km(channel) + 1)
        near &= could_reach(station, apart_km - reaches_km)
        if not near.any():
            continue
        tv = Placed.in_plane(context.facility_of(station), plane)
        near &= _gaps_km(tv, sites) <= reaches_km
        population = context.inputs.population
        if near.any() and population is not None and station.country == "US":
            radius_km = float((np.abs(sites) + reaches_km)[near].max())
            lacks_census = _lacks_census(population, plane, radius_km, sites[near], reaches_km[near])
            near[near] = lacks_census | _may_hold_too_many(
                population,
                channel,
                tv,
                plane,
                radius_km,
                sites=sites[near],
                erps_kw=equivalents_kw[near],
                haats_m=places.emitters.highest_m[near],
            )
        yield Caution(_PHRASE, near)


def _lacks_census(
    population: Population, plane: Plane, radius_km: float, sites: np.ndarray, reaches_km: np.ndarray
) -> np.ndarray:
    """Whether the census data is of some other region than each site's, or misses a town within its reach."""
    if not population.is_known_in(*bounds_around(plane.lat, plane.lon, radius_km + WIDEST_SPREAD_KM)):
        return np.ones(len(sites), bool)
    points = census_within(population, plane, radius_km + CENSUS_FROM_TOWN_KM)[0]
    misses_a_town = nearest_km(sites, uncounted_towns(plane, radius_km, points)) <= reaches_km
    if (nearest_km(sites, points) > CENSUS_FROM_SITE_KM).any():
        points = census_within(population, plane, radius_km + CENSUS_FROM_SITE_KM)[0]
    return np.asarray(misses_a_town | (nearest_km(sites, points) > CENSUS_FROM_SITE_KM))


def _gaps_km(tv: Placed, sites: np.ndarray) -> np.ndarray:
    """The least that each site could be from the service contour; 0 inside it."""
    edge_km = tv.facility.range(ratios.SERVICE_LEVEL).greatest.distances_km
    edge = tv.points_along(np.arange(360.0), edge_km)
    half_side_km = np.abs(edge - np.roll(edge, 1)).max() / 2
    bearings_deg, distances_km = tv.paths_to(sites)
    gaps_km = np.abs(sites[:, None] - edge).min(axis=1) - half_side_km
    return np.where(distances_km <= by_bearing(edge_km, bearings_deg), 0.0, gaps_km)


def _may_hold_too_many(
    population: Population,
    channel: int,
    tv: Placed,
    plane: Plane,
    radius_km: float,
    sites: np.ndarray,
    erps_kw: np.ndarray,
    haats_m: np.ndarray,
) -> np.ndarray:
    """Counts in full each census point whose disc a site's field could touch."""
    limit = constant("tv6_max_population")
    points, people = census_within(population, plane, radius_km + WIDEST_SPREAD_KM + NEIGHBORS_KM)
    heads = HeadCount(points, people, neighbors=points)
    viewers = Viewers.at(tv, heads.samples)
    levels_dbu = np.minimum(*viewers.lowest_levels_dbu(channel))
    levels_dbu = np.where(viewers.may_be_served, levels_dbu, np.inf).min(axis=1)
    served = np.flatnonzero(np.isfinite(levels_dbu))
    if people[served].sum() <= limit:
        return np.zeros(len(sites), bool)
    count = min(int(_TIMES_THE_LIMIT * limit / people[served].mean()) + 1, _MOST_POINTS, len(served))
    tree = cKDTree(np.column_stack([points[served].real, points[served].imag]))
    apart_km, nearest = tree.query(np.column_stack([sites.real, sites.imag]), np.arange(count) + 1)
    nearest = served[nearest]
    reaches_km = curves.farthest_km(erps_kw[:, None], haats_m[:, None], levels_dbu[nearest], Curve.F50_10)
    touched = apart_km - heads.spreads_km[nearest] <= reaches_km
    return np.asarray(
        ((people[nearest] * touched).sum(axis=1) > limit) | (touched[:, -1] & (count < len(served)))
    )
