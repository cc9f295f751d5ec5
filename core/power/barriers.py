"""What each neighbor forbids the proposal's contour to enter."""

from __future__ import annotations

import threading
from weakref import WeakKeyDictionary

from shapely.geometry import Polygon

from ..contours.contour import Contour
from ..contours.obstacle import Obstacle
from ..geography import land
from ..geography.geometry import Geometry, polygons, valid
from ..station import Station
from ..study.context import Case
from ..study.pairs import Pairing

_on_land: WeakKeyDictionary[Contour, Obstacle] = WeakKeyDictionary()
_lock = threading.Lock()


def barrier(case: Case, station: Station, pairing: Pairing) -> Obstacle:
    """The neighbor's contour, less open water (73.509(e)) and the overlap already licensed."""
    contour = case.facility_of(station).contour(*pairing.other)
    if station.is_tv:
        return Obstacle.of_contour(contour)
    if case.licensed is not None:
        shape, licensed = (
            valid(Polygon(contour.lonlat)),
            valid(Polygon(case.licensed.contour(*pairing.own).lonlat)),
        )
        if shape.intersects(licensed):
            return Obstacle.of_polygons(_land_parts(shape.difference(licensed)))
    with _lock:
        obstacle = _on_land.get(contour)
    if obstacle is None:
        shape = valid(Polygon(contour.lonlat))
        parts = _land_parts(shape)
        dry = sum(part.area for part in parts) >= shape.area * (1 - 1e-9)
        obstacle = Obstacle.of_contour(contour) if dry else Obstacle.of_polygons(parts)
        with _lock:
            _on_land[contour] = obstacle
    return obstacle


def _land_parts(shape: Geometry) -> list[Geometry]:
    if shape.is_empty or land.is_all_us_land(shape.bounds):
        return polygons(shape)
    return land.possible_land(shape)
