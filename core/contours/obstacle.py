"""The ERP at which a contour first touches an area, for one site or many at once.

A contour is a polygon with a point on each of 360 rays. It touches when one of those points reaches the area's
outline, or when a corner of the outline comes inside one of its sides. Both are solved for ERP.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from .. import curves
from ..curves import Level
from ..geography.geodesy import Planes, destination, earth_centered_km
from ..geography.geometry import Geometry, densified
from ..geography.wkb_rings import polygon_rings, signed_area
from .contour import Contour
from .facility import Facility

_DEGREE = np.radians(1.0)
_TRIALS = 512
_HIGHEST_DBK = 80.0
_OUT_OF_REACH_KM = 2000.0
# Covers the look-up tables' error, so that the answer itself always clears.
GUARD_DB = 0.01


@dataclass(frozen=True, eq=False)
class Obstacle:
    """An area that a contour must stay out of.

    Its outline is closed rings of earth-centered points, with the area on their right. The side that starts at
    point i ends at point `following[i]`.
    """

    centered_km: np.ndarray
    following: np.ndarray

    @classmethod
    def of_contour(cls, contour: Contour) -> Obstacle:
        """The area inside a contour."""
        return cls._of_ring(contour.centered_km)

    @classmethod
    def outside_of(cls, contour: Contour) -> Obstacle:
        """The area around a contour, so that a contour which clears it lies wholly inside this one."""
        far_around = destination(contour.lat, contour.lon, np.arange(0, 360, 45), _OUT_OF_REACH_KM)
        return cls.joined(
            [cls._of_ring(earth_centered_km(*far_around)), cls._of_ring(contour.centered_km[::-1])]
        )

    @classmethod
    def of_polygons(cls, lonlat_polygons: list[Geometry]) -> Obstacle:
        """The area inside polygons of longitude and latitude."""
        parts = []
        for rings in (rings for polygon in lonlat_polygons for rings in polygon_rings(polygon.wkb)):
            for index, ring in enumerate(rings):
                is_shell, is_clockwise = index == 0, signed_area(ring) < 0
                lons, lats = densified(ring if is_clockwise == is_shell else ring[::-1])[:-1].T
                parts.append(cls._of_ring(earth_centered_km(lats, lons)))
        return cls.joined(parts)

    @classmethod
    def _of_ring(cls, centered_km: np.ndarray) -> Obstacle:
        return cls(centered_km, np.roll(np.arange(len(centered_km)), -1))

    @classmethod
    def joined(cls, parts: Sequence[Obstacle]) -> Obstacle:
        """Several areas that do not overlap, as one."""
        starts = np.cumsum([0, *(len(part.following) for part in parts)])
        return cls(
            np.concatenate([np.empty((0, 3)), *(part.centered_km for part in parts)]),
            np.concatenate(
                [np.empty(0, int), *(start + part.following for start, part in zip(starts, parts))]
            ),
        )


@dataclass(frozen=True, eq=False)
class Emitters:
    """Antennas at the sites of `planes`: HAAT by site and degree, and the pattern in dB by degree."""

    planes: Planes
    haats_m: np.ndarray
    gains_db: np.ndarray

    @classmethod
    def of(cls, facility: Facility) -> Emitters:
        """One facility, with the most power on each bearing that its pattern could have."""
        return cls(
            Planes(facility.lat, facility.lon), facility.haats_m[None], gains_db(facility.greatest_fields)
        )

    @property
    def highest_m(self) -> np.ndarray:
        """For each site, a height that none of its radials passes."""
        return np.asarray(self.haats_m.max(axis=1))

    def heights_m(self, sites: np.ndarray, rays: np.ndarray) -> np.ndarray:
        """The height above average terrain on each site's ray."""
        return np.asarray(self.haats_m[sites, rays])

    def reaching_dbk(
        self, sites: np.ndarray, rays: np.ndarray, distances_km: np.ndarray, level: Level
    ) -> np.ndarray:
        """The peak ERP, in dB above 1 kW, that puts the contour this far out on each site's ray."""
        return (
            curves.erp_reaching_dbk(distances_km, self.heights_m(sites, rays), *level) - self.gains_db[rays]
        )

    def distances_km(
        self, sites: np.ndarray, rays: np.ndarray, erps_dbk: np.ndarray, level: Level
    ) -> np.ndarray:
        """The distance to the contour on each site's ray, at these peak ERPs."""
        erps_kw = 10 ** ((erps_dbk + self.gains_db[rays]) / 10)
        return np.asarray(curves.distance_km(erps_kw, self.heights_m(sites, rays), *level))


def gains_db(relative_fields: np.ndarray) -> np.ndarray:
    """Relative fields in dB."""
    return 20 * np.log10(np.maximum(relative_fields, 1e-9))


def touching_dbk(
    emitters: Emitters,
    sites: np.ndarray,
    obstacles: Sequence[Obstacle],
    level: Level,
    within_km: np.ndarray | None = None,
) -> np.ndarray:
    """The ERP at which each site's contour first touches each obstacle, in dB above 1 kW.

    It is minus infinity for a site inside the obstacle.
    Only the outline nearer than `within_km` is looked at, so a higher answer than that reach implies is not exact.
    """
    view = _View(emitters.planes, sites, obstacles, within_km)
    limits_dbk, row_sites = np.where(view.inside, -np.inf, np.inf), np.repeat(sites, len(obstacles))
    if len(view.rows):
        rows, rays, hits_km = view.ray_hits()
        _lower(limits_dbk, rows, emitters.reaching_dbk(row_sites[rows], rays, hits_km, level))
        _lower_to_corners(limits_dbk, emitters, row_sites, view, level)
    return limits_dbk.reshape(len(sites), len(obstacles)) - GUARD_DB


def free_distances_km(planes: Planes, obstacle: Obstacle) -> np.ndarray:
    """For one site, distances by degree such that any contour within them all is clear."""
    view = _View(planes, np.zeros(1, int), [obstacle], None)
    free_km = np.full(360, 0.0 if view.inside[0] else np.inf)
    _, rays, hits_km = view.ray_hits()
    before = np.floor(view.azimuths_deg).astype(int) % 360
    for each, distances_km in (
        (rays, hits_km),
        (before, view.ranges_km),
        ((before + 1) % 360, view.ranges_km),
    ):
        np.minimum.at(free_km, each, distances_km)
    return free_km


class _View:
    """The sides that each site can see, flattened. `rows` numbers the site and obstacle of each."""

    def __init__(
        self, planes: Planes, sites: np.ndarray, obstacles: Sequence[Obstacle], within_km: np.ndarray | None
    ) -> None:
        whole = Obstacle.joined(obstacles)
        owners = np.repeat(np.arange(len(obstacles)), [len(obstacle.following) for obstacle in obstacles])
        rows = np.arange(len(sites))[:, None] * len(obstacles) + owners
        x, y = planes.place(whole.centered_km, sites)
        next_x, next_y = x[:, whole.following], y[:, whole.following]
        cross = x * next_y - next_x * y
        facing = cross > 0
        # A site is inside an area if a line due north from it crosses the outline an odd number of times.
        crosses_north = ((x < 0) != (next_x < 0)) & (facing == (x > next_x))
        self.inside = np.bincount(rows[crosses_north], minlength=len(sites) * len(obstacles)) % 2 == 1
        # The side after a facing one is kept for its first corner.
        near = facing.copy()
        near[:, whole.following] |= facing
        near &= ~self.inside[rows]
        if within_km is not None:
            lengths_km = 1.01 * np.linalg.norm(whole.centered_km[whole.following] - whole.centered_km, axis=1)
            near &= x * x + y * y <= (within_km[:, None] + lengths_km) ** 2
        self.rows = rows[near]
        x, y, next_x, next_y, self._cross = x[near], y[near], next_x[near], next_y[near], cross[near]
        self._side_x, self._side_y = next_x - x, next_y - y
        self.ranges_km = np.hypot(x, y)
        self.azimuths_deg = np.degrees(np.arctan2(x, y))
        self._turns_deg = np.degrees(np.arctan2(-self._cross, x * next_x + y * next_y))

    def ray_hits(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Row, degree and distance of every crossing of a ray with a side."""
        first_ray = np.ceil(self.azimuths_deg + np.minimum(self._turns_deg, 0)).astype(int)
        last_ray = np.floor(self.azimuths_deg + np.maximum(self._turns_deg, 0)).astype(int)
        # List each side once for every ray that it spans, and count those rays off from the side's first.
        counts = last_ray - first_ray + 1
        sides = np.repeat(np.arange(len(counts)), counts)
        listed_before = np.cumsum(counts) - counts
        rays = (first_ray[sides] + np.arange(len(sides)) - listed_before[sides]) % 360
        across = _SINES[rays] * self._side_y[sides] - _COSINES[rays] * self._side_x[sides]
        along_ray = np.abs(across) < 1e-12
        hits_km = np.abs(self._cross[sides] / np.where(along_ray, 1, across))
        return self.rows[sides], rays, np.where(along_ray, self.ranges_km[sides], hits_km)


_SINES, _COSINES = np.sin(np.arange(360) * _DEGREE), np.cos(np.arange(360) * _DEGREE)


def _lower(limits: np.ndarray, rows: np.ndarray, values: np.ndarray) -> None:
    """`np.minimum.at` for sorted rows, which before numpy 1.25 is many times faster."""
    if len(rows):
        starts = np.flatnonzero(np.diff(rows, prepend=-1))
        limits[rows[starts]] = np.minimum(limits[rows[starts]], np.minimum.reduceat(values, starts))


def _lower_to_corners(
    limits_dbk: np.ndarray, emitters: Emitters, sites: np.ndarray, view: _View, level: Level
) -> None:
    """Lowers each limit to the ERP at which a side of the contour passes a corner of the obstacle.

    A corner lies between two rays. The contour's side between them passes it once the sum, over both rays, of
    the corner's weight divided by the ray's length falls to 1.
    """
    rows, whole_deg = view.rows, np.floor(view.azimuths_deg)
    rays = np.stack([whole_deg, whole_deg + 1]).astype(int) % 360
    past = (view.azimuths_deg - whole_deg) * _DEGREE
    weights_km = np.sin(np.stack([_DEGREE - past, past])) / np.sin(_DEGREE) * view.ranges_km

    def covered(corners: np.ndarray | slice, erps_dbk: np.ndarray) -> np.ndarray:
        """Whether the side passes each corner, at a row of ERPs for each."""
        ends_km = emitters.distances_km(sites[rows[corners], None], rays[:, corners, None], erps_dbk, level)
        return np.asarray(np.sum(weights_km[:, corners, None] / ends_km, axis=0) <= 1)

    high_dbk = np.minimum(limits_dbk[rows], _HIGHEST_DBK)
    corners = np.flatnonzero(covered(slice(None), high_dbk[:, None])[:, 0])
    if not len(corners):
        return
    # A side cannot pass a corner until one of its ends is as far out.
    ends_dbk = emitters.reaching_dbk(sites[rows[corners]], rays[:, corners], view.ranges_km[corners], level)
    low_dbk = ends_dbk.min(axis=0) - GUARD_DB
    spans_db = np.maximum(high_dbk[corners] - low_dbk, 0)
    # Few corners are cheaper to try at many powers at once; many, by halves.
    parts = int(np.clip(_TRIALS // len(corners), 2, 64))
    while spans_db.max() > GUARD_DB / 2:
        spans_db /= parts
        reached = covered(corners, low_dbk[:, None] + spans_db[:, None] * np.arange(1, parts))
        low_dbk += spans_db * np.count_nonzero(~reached, axis=1)
    _lower(limits_dbk, rows[corners], low_dbk)
