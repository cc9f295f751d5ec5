"""The ERP at which a contour first touches an area, for one site or many at once.

A contour is a polygon with a point on each of 360 rays. It touches when one of those points reaches the area's
outline, or when a corner of the outline comes inside one of its sides. Both are solved for ERP.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..curves import Level
from ..geography.geodesy import Planes, destination, earth_centered_km
from ..geography.geometry import Geometry, densified
from ..geography.polygon_arrays import signed_area, to_arrays
from ..geography.ring_distances import starts_a_group
from .contour import Contour
from .emitters import Emitters

_DEGREE = np.radians(1.0)
_TRIALS = 512
_HIGHEST_DBK = 80.0
# Between two rays, a contour's side is nearer than its ends by less than this.
_SIDE_SAG = 1.0001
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
        for rings in (rings for polygon in lonlat_polygons for rings in to_arrays(polygon)):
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


def touching_dbk(
    emitters: Emitters,
    sites: np.ndarray,
    obstacles: Sequence[Obstacle],
    level: Level,
    at_most_dbk: np.ndarray | None = None,
) -> np.ndarray:
    """By site and obstacle, the ERP at which the contour first touches it, in dB above 1 kW.

    It is minus infinity for a site inside the obstacle. An answer above a site's `at_most_dbk` is not exact.
    """
    within_km = None if at_most_dbk is None else emitters.farthest_km(sites, at_most_dbk, level)
    view = _View.of(emitters.planes, sites, obstacles, within_km)
    limits_dbk, row_sites = np.where(view.inside, -np.inf, np.inf), np.repeat(sites, len(obstacles))
    if len(view.rows):
        # Taking in the nearest corner is one way to touch. Most of the outline is out of reach at that power.
        nearest = view.nearest_corners()
        rows = view.rows[nearest]
        limits_dbk[rows] = emitters.reaching_dbk(
            row_sites[rows], view.rays_beside(nearest), view.ranges_km[nearest] * _SIDE_SAG, level
        ).max(axis=0)
        view = view.within(emitters.farthest_km(row_sites, np.minimum(limits_dbk, _HIGHEST_DBK), level))
        emitters.heights_m(row_sites[view.rows], view.rays)  # one read of the terrain
        rows, rays, hits_km = view.ray_hits()
        _lower(limits_dbk, rows, emitters.reaching_dbk(row_sites[rows], rays, hits_km, level))
        _lower_to_corners(limits_dbk, emitters, row_sites, view, level)
    return limits_dbk.reshape(len(sites), len(obstacles)) - GUARD_DB


def free_distances_km(planes: Planes, obstacle: Obstacle) -> np.ndarray:
    """For one site, distances by degree such that any contour within them all is clear."""
    view = _View.of(planes, np.zeros(1, int), [obstacle], None)
    free_km = np.full(360, 0.0 if view.inside[0] else np.inf)
    _, rays, hits_km = view.ray_hits()
    np.minimum.at(free_km, rays, hits_km)
    for rays in view.rays:
        np.minimum.at(free_km, rays, view.ranges_km)
    return free_km


@dataclass(frozen=True, eq=False)
class _View:
    """The sides that each site can see, flattened, with their starts and ends as x + iy in its plane.

    A row is one site with one obstacle. `inside` has a value for each row, and `rows` gives the row of each side.
    """

    inside: np.ndarray
    rows: np.ndarray
    starts: np.ndarray
    ends: np.ndarray

    @classmethod
    def of(
        cls, planes: Planes, sites: np.ndarray, obstacles: Sequence[Obstacle], within_km: np.ndarray | None
    ) -> _View:
        whole = Obstacle.joined(obstacles)
        owners = np.repeat(np.arange(len(obstacles)), [len(obstacle.following) for obstacle in obstacles])
        x, y = planes.place(whole.centered_km, sites)
        next_x, next_y = x.take(whole.following, axis=1), y.take(whole.following, axis=1)
        facing = x * next_y > next_x * y
        # A site is inside an area if a line due north from it crosses the outline an odd number of times.
        crossing_sites, crossed = np.nonzero(((x < 0) != (next_x < 0)) & (facing == (x > next_x)))
        crossings = np.bincount(
            crossing_sites * len(obstacles) + owners[crossed], minlength=len(sites) * len(obstacles)
        )
        inside = crossings % 2 == 1
        # The side after a facing one is kept for its first corner.
        near = facing.copy()
        near[:, whole.following] |= facing
        if within_km is not None:
            lengths_km = 1.01 * np.linalg.norm(whole.centered_km[whole.following] - whole.centered_km, axis=1)
            near &= x * x + y * y <= (1.01 * within_km[:, None] + lengths_km) ** 2
        site, side = np.nonzero(near)
        rows = site * len(obstacles) + owners[side]
        seen = site[~inside[rows]], side[~inside[rows]]
        return cls(inside, rows[~inside[rows]], x[seen] + 1j * y[seen], next_x[seen] + 1j * next_y[seen])

    @cached_property
    def ranges_km(self) -> np.ndarray:
        """The distance to each side's first corner."""
        return np.asarray(np.sqrt(self.starts.real**2 + self.starts.imag**2))

    @cached_property
    def azimuths_deg(self) -> np.ndarray:
        """The bearing of each side's first corner."""
        return np.asarray(np.degrees(np.arctan2(self.starts.real, self.starts.imag)))

    def rays_beside(self, corners: np.ndarray | slice) -> np.ndarray:
        """Two rows: the ray before each of these corners, and the ray after it."""
        starts = self.starts[corners]
        before = np.floor(np.degrees(np.arctan2(starts.real, starts.imag))).astype(int)
        return np.stack([before, before + 1]) % 360

    @cached_property
    def rays(self) -> np.ndarray:
        """The same for every corner."""
        return self.rays_beside(slice(None))

    def nearest_corners(self) -> np.ndarray:
        """One for each row that has any."""
        least_km = np.full(len(self.inside), np.inf)
        _lower(least_km, self.rows, self.ranges_km)
        nearest = np.flatnonzero(self.ranges_km == least_km[self.rows])
        return np.asarray(nearest[starts_a_group(self.rows[nearest])])

    def within(self, reach_km: np.ndarray) -> _View:
        """Only the sides of which some part may be within each row's reach."""
        sides = self.ends - self.starts
        kept = self.ranges_km - np.abs(sides.real) - np.abs(sides.imag) <= reach_km[self.rows]
        return _View(self.inside, self.rows[kept], self.starts[kept], self.ends[kept])

    def ray_hits(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Row, degree and distance of every crossing of a ray with a side."""
        # The product's angle is how far each side turns about the site, and its imaginary part the cross product.
        products, steps = self.starts.conj() * self.ends, self.ends - self.starts
        turns_deg = -np.degrees(np.angle(products))
        first_ray = np.ceil(self.azimuths_deg + np.minimum(turns_deg, 0)).astype(int)
        last_ray = np.floor(self.azimuths_deg + np.maximum(turns_deg, 0)).astype(int)
        # List each side once for every ray that it spans, and count those rays off from the side's first.
        counts = last_ray - first_ray + 1
        sides = np.repeat(np.arange(len(counts)), counts)
        listed_before = np.cumsum(counts) - counts
        rays = (first_ray[sides] + np.arange(len(sides)) - listed_before[sides]) % 360
        across = _SINES[rays] * steps.imag[sides] - _COSINES[rays] * steps.real[sides]
        along_ray = np.abs(across) < 1e-12
        hits_km = np.abs(products.imag[sides] / np.where(along_ray, 1, across))
        return self.rows[sides], rays, np.where(along_ray, self.ranges_km[sides], hits_km)


_SINES, _COSINES = np.sin(np.arange(360) * _DEGREE), np.cos(np.arange(360) * _DEGREE)


def _lower(limits: np.ndarray, rows: np.ndarray, values: np.ndarray) -> None:
    """`np.minimum.at` for sorted rows, which before numpy 1.25 is many times faster."""
    if len(rows):
        starts = np.flatnonzero(starts_a_group(rows))
        limits[rows[starts]] = np.minimum(limits[rows[starts]], np.minimum.reduceat(values, starts))


def _lower_to_corners(
    limits_dbk: np.ndarray, emitters: Emitters, sites: np.ndarray, view: _View, level: Level
) -> None:
    """Lowers each limit to the ERP at which a side of the contour passes a corner of the obstacle.

    A corner lies between two rays. The contour's side between them passes it once the sum, over both rays, of
    the corner's weight divided by the ray's length falls to 1.
    """
    rows, rays = view.rows, view.rays
    past = view.azimuths_deg % 1 * _DEGREE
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
    while spans_db.max() > GUARD_DB / 2:
        # Few corners are cheaper to try at many powers at once; many, by halves.
        parts = min(max(_TRIALS // len(corners), 2), 64)
        spans_db /= parts
        reached = covered(corners, low_dbk[:, None] + spans_db[:, None] * np.arange(1, parts))
        low_dbk += spans_db * np.count_nonzero(~reached, axis=1)
        # Drop each corner that another of its row is now sure to beat.
        surely_dbk = np.full(len(limits_dbk), np.inf)
        _lower(surely_dbk, rows[corners], low_dbk + spans_db)
        kept = low_dbk <= surely_dbk[rows[corners]]
        corners, low_dbk, spans_db = corners[kept], low_dbk[kept], spans_db[kept]
    _lower(limits_dbk, rows[corners], low_dbk)
