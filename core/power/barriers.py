"""What each neighbor forbids the proposal's contour to enter."""

from __future__ import annotations

from functools import lru_cache

from shapely.geometry import JOIN_STYLE, Polygon

from ..contours.contour import Contour
from ..contours.obstacle import Obstacle
from ..geography import land
from ..geography.geometry import Geometry, mapped, polygons, valid
from ..study.context import Context
from ..study.licensed_overlap import licensed_overlap
from ..study.pairs import ContourPair

# Two planes can disagree about a gap by this share of it.
_PLANE_ERROR = 0.002
# A barrier does not depend on the proposal's site. Twenty channels in a crowded market need a few hundred.
_BARRIERS_KEPT = 512


def barrier(context: Context, pair: ContourPair) -> Obstacle:
    """The neighbor's contour and the margin around it, less open water and the overlap that is surely licensed."""
    contour = context.facility_of(pair.station).range(pair.pairing.other).cautious
    licensed = surely_licensed(context, pair)
    if licensed is not None and has_licensed_overlap(context, pair):
        return _beyond(contour, licensed)  # no margin can be kept from a contour that is already overlapped
    return _around(contour, context.inputs.margin_km, bool(pair.pairing.water_rule))


def surely_licensed(context: Context, pair: ContourPair) -> Contour | None:
    """The least that the licensed contour of this pair can be, where a change may keep its overlap."""
    grant = context.authorization.baseline
    if grant is None or not pair.pairing.change_rule:
        return None
    return grant.facility.range(pair.pairing.own).least


def has_licensed_overlap(context: Context, pair: ContourPair) -> bool:
    """Whether the license surely overlaps the contour that the searches keep clear of."""
    licensed = surely_licensed(context, pair)
    if licensed is None:
        return False
    other = context.facility_of(pair.station).range(pair.pairing.other).cautious
    return not licensed_overlap(context, licensed, other).is_empty


@lru_cache(maxsize=_BARRIERS_KEPT)
def _beyond(contour: Contour, licensed: Contour) -> Obstacle:
    rest = valid(Polygon(contour.lonlat)).difference(valid(Polygon(licensed.lonlat)))
    return Obstacle.of_polygons(_land_parts(rest))


@lru_cache(maxsize=_BARRIERS_KEPT)
def _around(contour: Contour, margin_km: float, is_water_open: bool) -> Obstacle:
    shape = valid(Polygon(contour.lonlat))
    if margin_km:
        plane = contour.plane
        flat = valid(Polygon(plane.points_km(contour.centered_km)))
        shape = mapped(
            flat.buffer(margin_km * (1 + _PLANE_ERROR), join_style=JOIN_STYLE.mitre), plane.to_lonlat
        )
    parts = _land_parts(shape) if is_water_open else polygons(shape)
    if sum(part.area for part in parts) < shape.area * (1 - 1e-9):
        return Obstacle.of_polygons(parts)
    return Obstacle.of_polygons(polygons(shape)) if margin_km else Obstacle.of_contour(contour)


def _land_parts(shape: Geometry) -> list[Geometry]:
    if shape.is_empty or land.is_all_us_land(shape.bounds):
        return polygons(shape)
    return land.possible_land(shape)
