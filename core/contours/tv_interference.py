"""Where an FM station interferes with a TV channel 6 station, by 47 CFR 73.525(e)(1).

The rule draws the area through the crossings of many pairs of contours. That comes to a test of each point: the TV
field is at least 47 dBu, and the FM field reaches the level that goes with it.

Where the TV field is known only as a range, a point counts if any field in the range would suffer. The worst case
is therefore a TV signal that reaches as far as it can, and is as weak as it can be on the way.
"""

from __future__ import annotations

import cmath
import math
from dataclasses import dataclass

import numpy as np

from .. import curves
from ..cfr import tv6_ratios as ratios
from ..cfr.tv6_ratios import GRADE_A_DBU, SERVICE_DBU, SERVICE_LEVEL
from ..curves import Curve
from ..geography.geometry import Geometry
from .clearance import ContourPlane
from .contour import Contour
from .facility import Facility
from .placed import Placed, by_bearing
from .traced_area import traced_area

# An area that only just enters the service contour lies on its edge, or a little inside it.
_PROBED_SHARES = np.array([[0.999999], [0.93], [0.85], [0.7], [0.5]])
_AROUND_DEG = np.arange(0.0, 360.0, 1.0)
_FACING_DEG = np.linspace(-2, 2, 41)


def farthest_interfering_km(facility: Facility, field_dbu: float, gain_db: float) -> float:
    """How far an FM field could reach on any bearing, with `gain_db` more than the facility's own ERP."""
    erp_kw = facility.erp_kw * float(facility.greatest_fields.max()) ** 2
    highest_m = facility.highest_haats_m.max()
    return float(curves.farthest_km(erp_kw, highest_m, field_dbu - gain_db, Curve.F50_10))


@dataclass(frozen=True, eq=False)
class Viewers:
    """The weakest and the strongest TV field at some points, and whether each could lie in the service contour."""

    weakest_dbu: np.ndarray
    strongest_dbu: np.ndarray
    may_be_served: np.ndarray

    @classmethod
    def at(cls, tv: Placed, points: np.ndarray) -> Viewers:
        """Of a TV station, at points of its plane."""
        paths = bearings_deg, distances_km = tv.paths_to(points)
        weakest_dbu, strongest_dbu = tv.weakest_and_strongest_dbu(paths, Curve.F50_50)
        edge_km = by_bearing(tv.facility.range(SERVICE_LEVEL).greatest.distances_km, bearings_deg)
        return cls(weakest_dbu, strongest_dbu, distances_km <= edge_km)

    def lowest_levels_dbu(self, channel: int) -> tuple[np.ndarray, np.ndarray]:
        """The least FM field that could interfere outside the Grade A contour, and inside it.

        Each is infinite at a point that cannot lie on that side.
        """
        weakest_dbu, strongest_dbu = self.weakest_dbu, self.strongest_dbu
        outside = ratios.lowest_interfering_dbu(channel, weakest_dbu, np.minimum(strongest_dbu, GRADE_A_DBU))
        inside = ratios.interfering_dbu(channel, np.maximum(weakest_dbu, GRADE_A_DBU))
        return (
            np.where(weakest_dbu < GRADE_A_DBU, outside, np.inf),
            np.where(strongest_dbu >= GRADE_A_DBU, inside, np.inf),
        )


@dataclass(frozen=True, eq=False)
class Interference:
    """An FM facility against one TV station, both placed in the same plane.

    A gain is the horizontal equivalent of the FM power, in dB above the facility's own ERP. The onset at a point is
    the least gain at which it could get interference. It does not depend on the power, so one set of onsets answers
    for every power. `with_directivity` gives the viewers' antennas their 6 dB.
    """

    fm: Placed
    tv: Placed
    with_directivity: bool = True

    @property
    def service(self) -> Contour:
        """The greatest 47 dBu contour that the TV station could have."""
        return self.tv.facility.range(SERVICE_LEVEL).greatest

    def reach_km(self, gain_db: float) -> float:
        """A distance from the FM site beyond which there is no interference."""
        fm, tv = self.fm.facility, self.tv.facility
        lowest_dbu = float(ratios.lowest_interfering_dbu(fm.channel, SERVICE_DBU, np.inf))
        reach_km = farthest_interfering_km(fm, lowest_dbu, gain_db)
        apart_km = abs(self.tv.at - self.fm.at)
        if not tv.unknowns and apart_km + reach_km < self.service.reach_km:
            # Well inside the service contour the TV signal is stronger, and so the area is smaller.
            loss_db = curves.erp_reaching_dbk(apart_km + reach_km, tv.haats_m.min(), 0.0, Curve.F50_50)
            weakest_dbu = 10 * np.log10(max(tv.erps_kw.min(), 1e-12)) - loss_db[0]
            lowest_dbu = float(ratios.lowest_interfering_dbu(fm.channel, weakest_dbu, np.inf))
            reach_km = farthest_interfering_km(fm, lowest_dbu, gain_db)
        return min(reach_km, apart_km + self.service.reach_km)

    def onsets_db(self, points: np.ndarray) -> np.ndarray:
        """The onset at each point. It is infinite outside the service contour."""
        viewers = Viewers.at(self.tv, points)
        return np.where(viewers.may_be_served, self._onsets_if_served_db(points, viewers), np.inf)

    def sure_onsets_db(self, points: np.ndarray) -> np.ndarray:
        """The gain from which each point gets interference, whatever the data leaves unknown."""
        viewers, channel = Viewers.at(self.tv, points), self.fm.facility.channel
        weakest_dbu, strongest_dbu = viewers.weakest_dbu, viewers.strongest_dbu
        outside_dbu, inside_dbu = self.heard_dbu(points, at_least=True)
        # The level falls and then rises, so its greatest lies at one end of the range.
        outside_db = np.maximum(
            ratios.interfering_dbu(channel, weakest_dbu),
            ratios.interfering_dbu(channel, np.minimum(strongest_dbu, GRADE_A_DBU)),
        )
        onsets_db = np.maximum(
            np.where(weakest_dbu < GRADE_A_DBU, outside_db - outside_dbu, -np.inf),
            np.where(
                strongest_dbu >= GRADE_A_DBU,
                ratios.interfering_dbu(channel, strongest_dbu) - inside_dbu,
                -np.inf,
            ),
        )
        return np.where(weakest_dbu >= SERVICE_DBU, onsets_db, np.inf)

    def heard_dbu(self, points: np.ndarray, at_least: bool = False) -> tuple[np.ndarray, np.ndarray]:
        """The FM field less a viewer's directivity, outside the Grade A contour and inside it.

        It is the greatest that the data allows, unless `at_least` asks for the least.
        """
        paths = self.fm.paths_to(points)
        field_dbu = (self.fm.weakest_dbu if at_least else self.fm.strongest_dbu)(paths, Curve.F50_10)
        axis = self.tv.at - self.fm.at
        if not self.with_directivity or not axis:
            return field_dbu, field_dbu
        apart_deg = np.abs(paths[0] - self.fm.turn_deg - math.degrees(cmath.phase(axis)))
        outside_db, inside_db = ratios.directivity_db(np.minimum(apart_deg, 360 - apart_deg))
        return field_dbu - outside_db, field_dbu - inside_db

    def first_onset_db(self, within_km: float) -> float:
        """The least gain at which there is any area this near the FM site; minus infinity if the site is served."""
        bearing_deg, apart_km = self.tv.paths_to(np.array([self.fm.at]))
        if apart_km[0] <= by_bearing(self.service.distances_km, bearing_deg)[0]:
            return -np.inf
        points = self.edge_points()
        points = points[np.abs(points - self.fm.at) <= within_km]
        return float(self.onsets_db(points).min()) if len(points) else np.inf

    def edge_points(self) -> np.ndarray:
        """Points on and just inside the service contour, closest together where it faces the FM site."""
        facing_deg = self.tv.paths_to(np.array([self.fm.at]))[0][0]
        bearings_deg = np.concatenate([_AROUND_DEG, facing_deg + _FACING_DEG])
        edge_km = by_bearing(self.service.distances_km, bearings_deg)
        return self.tv.points_along(bearings_deg, _PROBED_SHARES * edge_km)

    def area(self, gain_db: float, plane: ContourPlane) -> Geometry:
        """The interference area, in km. The FM facility must stand at the plane's origin."""

        def excess_db(points: np.ndarray) -> np.ndarray:
            return gain_db - self._onsets_if_served_db(points, Viewers.at(self.tv, points))

        # The contour's own polygon cuts the area, so that even a sliver along its edge is kept.
        near_km, far_km = max(abs(self.tv.at) - self.service.reach_km, 0.0), self.reach_km(gain_db)
        area = traced_area(excess_db, min(near_km, far_km), far_km)
        if abs(self.tv.at) + far_km < 0.99 * self.service.distances_km.min():
            return area
        return area.intersection(plane.shape(self.service))

    def _onsets_if_served_db(self, points: np.ndarray, viewers: Viewers) -> np.ndarray:
        outside_dbu, inside_dbu = self.heard_dbu(points)
        outside_level, inside_level = viewers.lowest_levels_dbu(self.fm.facility.channel)
        return np.asarray(np.minimum(outside_level - outside_dbu, inside_level - inside_dbu))
