"""Coverage of the community of license (47 CFR 73.515)."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ..cfr.figures import PROTECTED_LEVEL, constant
from ..cfr.kind import Scope
from ..contours.contour import Contour
from ..contours.obstacle import GUARD_DB
from ..geography.geodesy import earth_centered_km
from ..geography.geometry import Geometry, contains
from ..study.context import Context
from ..study.details import Details, Need, Remedy
from ..study.findings import DetailedFinding, NotChecked, Verdict, verdict_of_range
from ..study.holdings import community_shape, points_inside, service_of
from ..study.limits import Cause, Caution, Limit, Places
from ..study.remedies import estimate_text, remedies_for
from ..study.rule import Result, Rule
from ..study.study import Service

_RULE, _TOPIC = "73.515", "Community coverage"
# With fewer census points than this in the community, one point can decide the share.
_FEW_POINTS = 20
# Open sites measures the area on a grid of this many points a side, and asks this much more of it.
_GRID_POINTS, _GRID_ERROR = 30, 0.04


def _needed_share() -> float:
    return constant("nce_community_min_area_or_population") / 100


def _one_point_share(points: int) -> float:
    """How far the share of people could be out."""
    return 1 / points if 0 < points < _FEW_POINTS else 0.0


def _check_community(context: Context) -> Iterator[Result]:
    community, population = context.inputs.community, context.inputs.population
    if community is None or (service := context.service).community_area_share is None:
        yield NotChecked(_RULE, _TOPIC, "No community of license is chosen, so its coverage was not checked.")
        return
    message = f"The 60 dBu contour covers {service.community_area_share:.1%} of the area of {community.name}"
    points = 0
    if population is not None and service.community_population_share is not None:
        message += f" and {service.community_population_share:.1%} of its people ({population.name})"
        points = len(points_inside(community_shape(community, context.site.lon), population))
    message += f"; {_needed_share():.0%} of either is required."

    def served_by(contour: Contour) -> Service:
        return service if contour is contours.best else service_of(contour, population, community)

    contours = context.facility.range(PROTECTED_LEVEL)
    best_case, worst_case = (
        _verdict(served_by(each), points) for each in (contours.greatest, contours.least)
    )
    verdict = verdict_of_range(best_case, worst_case)
    remedies: tuple[Remedy, ...] = (Remedy(Need.CENSUS),)
    grant = context.authorization.reference
    if verdict is not Verdict.PASS and context.authorization.is_unchanged:
        verdict, message = Verdict.PASS, f"{message} It is the existing coverage, which may continue."
    elif (
        verdict is Verdict.FAIL
        and grant
        and _serves_no_less(service, served_by(grant.facility.protected_contour))
    ):
        verdict, remedies = Verdict.REVIEW, ()
        message += " The license covers no more, but a change may need a waiver."
    elif verdict is Verdict.REVIEW and best_case is not worst_case:
        side = contours, context.facility, None
        message, remedies = (
            f"{message} The contour is an estimate: {estimate_text(side)}.",
            remedies_for(side),
        )
    elif verdict is Verdict.REVIEW and population is None:
        message += " Load census data to count its people."
    elif verdict is Verdict.REVIEW:
        message += " It has too few census points to be sure: count by blocks."
    details = Details(
        remedies=remedies if verdict is Verdict.REVIEW else (), doubt=f"{community.name} may not be covered"
    )
    yield DetailedFinding(_RULE, _TOPIC, verdict, message, details)


def _verdict(service: Service, points: int) -> Verdict:
    area, people, needed = (
        service.community_area_share or 0.0,
        service.community_population_share,
        _needed_share(),
    )
    if area >= needed or (people is not None and people - _one_point_share(points) >= needed):
        return Verdict.PASS
    if area == 0 or (people is not None and people + _one_point_share(points) < needed):
        return Verdict.FAIL
    return Verdict.REVIEW


def _serves_no_less(new: Service, old: Service) -> bool:
    return all(
        (after or 0.0) >= (before or 0.0) - 1e-6
        for after, before in (
            (new.community_area_share, old.community_area_share),
            (new.community_population_share, old.community_population_share),
        )
    ) and bool(old.community_area_share)


def _covering_kw(context: Context, places: Places) -> tuple[np.ndarray, np.ndarray]:
    """At each place, an ERP from which coverage cannot fail, and one from which it is sure to pass."""
    community, population = context.inputs.community, context.inputs.population
    if community is None:
        return np.zeros(len(places)), np.zeros(len(places))
    shape = community_shape(community, context.site.lon)
    area_kw = _reaching_kw(places, *_grid_inside(shape))
    by_area_kw = _serving_kw(area_kw, np.ones(area_kw.shape[1]), _needed_share() + _GRID_ERROR)
    inside = np.empty(0, int) if population is None else points_inside(shape, population)
    if population is None or not population.people[inside].sum():
        return area_kw.min(axis=1), by_area_kw
    people_kw = _reaching_kw(places, population.lats[inside], population.lons[inside])
    error = _one_point_share(len(inside))
    maybe_kw, surely_kw = (
        _serving_kw(people_kw, population.people[inside], _needed_share() + sign * error) for sign in (-1, 1)
    )
    return np.minimum(by_area_kw, np.maximum(maybe_kw, area_kw.min(axis=1))), np.minimum(
        by_area_kw, surely_kw
    )


def _grid_inside(shape: Geometry) -> tuple[np.ndarray, np.ndarray]:
    west, south, east, north = shape.bounds
    steps = (np.arange(_GRID_POINTS) + 0.5) / _GRID_POINTS
    lats, lons = (
        each.ravel() for each in np.meshgrid(south + steps * (north - south), west + steps * (east - west))
    )
    inside, point = contains(shape, lons, lats), shape.representative_point()
    return np.append(lats[inside], point.y), np.append(lons[inside], point.x)


def _reaching_kw(places: Places, lats: np.ndarray, lons: np.ndarray) -> np.ndarray:
    """By place and point, an ERP at which the 60 dBu contour takes the point in."""
    x_km, y_km = places.emitters.planes.place(earth_centered_km(lats, lons))
    ray_before = np.floor(np.degrees(np.arctan2(x_km, y_km))).astype(int)
    sites, ranges_km = np.arange(len(places))[:, None], np.hypot(x_km, y_km)
    either_dbk = [
        places.emitters.reaching_dbk(sites, ray % 360, ranges_km, PROTECTED_LEVEL)
        for ray in (ray_before, ray_before + 1)
    ]
    return np.asarray(10 ** ((np.maximum(*either_dbk) + GUARD_DB) / 10))


def _serving_kw(reaching_kw: np.ndarray, weights: np.ndarray, share: float) -> np.ndarray:
    """For each place, the least of its ERPs that reaches this share of the points' weight."""
    order = np.argsort(reaching_kw, axis=1)
    is_enough = np.cumsum(weights[order], axis=1) >= share * weights.sum()
    return np.where(is_enough, np.take_along_axis(reaching_kw, order, axis=1), np.inf).min(axis=1)


def _site_limits(context: Context, places: Places) -> Iterator[Limit]:
    cause = Cause(_TOPIC, _RULE, "Less would not cover the community of license.")
    yield Limit(cause, least_kw=_covering_kw(context, places)[0])


def _cautions(context: Context, places: Places, erps_kw: np.ndarray) -> Iterator[Caution]:
    yield Caution(
        "the community of license may not be covered (73.515)", erps_kw < _covering_kw(context, places)[1]
    )


RULE = Rule(Scope.NCE, findings=_check_community, site_limits=_site_limits, cautions=_cautions)
