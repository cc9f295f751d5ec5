"""A transmitter resolved against the terrain: its height and power toward each degree."""

from __future__ import annotations

from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import ArrayLike

from .. import curves
from ..cfr.figures import PROTECTED_LEVEL
from ..curves import Curve, Level
from ..geography.geodesy import bearings_and_distances
from ..pattern import Pattern
from ..terrain.model import AZIMUTHS_DEG
from .contour import Contour
from .contour_range import ContourRange, Unknown, unknowns_text
from .published_fit import PublishedFit


@dataclass(frozen=True, eq=False)
class Facility:
    """A transmitter on its terrain, from which any of its contours can be drawn.

    The arrays have a value for each degree from true north. `haats_m` and `relative_fields` are the best
    estimates. Where `unknowns` lists gaps in the data, the truth lies between `lowest_haats_m` and
    `highest_haats_m`, and between `least_fields` and `greatest_fields`; otherwise all three are the same array.
    `terrain_m` is NaN where terrain is missing, and `rcamsl_m` and `ground_m` are None where unknown.

    `haat_m` is the station's HAAT. `haat_radials` names the radials that water or foreign land took out of it, and
    `haat_is_guess` marks one that is neither given nor from whole terrain. `published` is the FCC's contour of the
    record, if there is one, and `published_level` names the contour for which it stands in, if any.
    """

    name: str
    channel: int
    lat: float
    lon: float
    erp_kw: float
    haat_m: float
    rcamsl_m: float | None
    ground_m: float | None
    haats_m: np.ndarray
    lowest_haats_m: np.ndarray
    highest_haats_m: np.ndarray
    terrain_m: np.ndarray
    relative_fields: np.ndarray
    least_fields: np.ndarray
    greatest_fields: np.ndarray
    pattern: Pattern | None = None
    rotation_deg: float = 0.0
    terrain_source: str = ""
    resolution_arcsec: float = 0.0
    terrain_problem: str = ""
    haat_radials: tuple[str, ...] = ()
    haat_is_guess: bool = False
    unknowns: tuple[Unknown, ...] = ()
    published: PublishedFit | None = None
    published_level: Level | None = None
    _ranges: dict[Level, ContourRange] = field(default_factory=dict, init=False, repr=False)

    @property
    def spoken_name(self) -> str:
        """As it reads inside a sentence."""
        return "the proposal" if self.name == "Proposal" else self.name

    @property
    def estimate(self) -> str:
        """What its contours lack, as a phrase, or an empty string."""
        return unknowns_text(self.unknowns)

    @property
    def erps_kw(self) -> np.ndarray:
        """The ERP toward each degree."""
        return self.erp_kw * self.relative_fields**2

    @property
    def highest_erp_kw(self) -> float | None:
        """The most that a record with no ERP could have, or None where the ERP is known."""
        peak = float(self.greatest_fields.max())
        return self.erp_kw * peak**2 if peak > 1 else None

    @property
    def is_bounded(self) -> bool:
        """The true contours can be no larger than those drawn."""
        return self.highest_haats_m is self.haats_m and self.greatest_fields is self.relative_fields

    @property
    def protected_contour(self) -> Contour:
        """The 60 dBu contour."""
        return self.contour(*PROTECTED_LEVEL)

    def contour(self, field_dbu: float, curve: Curve) -> Contour:
        """The best estimate of a contour."""
        return self.range((field_dbu, curve)).best

    def largest_contour(self, field_dbu: float, curve: Curve) -> Contour:
        """A contour at the greatest height and power that the data allows."""
        return self.range((field_dbu, curve)).greatest

    def range(self, level: Level) -> ContourRange:
        """A contour with the least and the greatest that it could be."""
        if level not in self._ranges:
            self._ranges[level] = self._draw_range(level)
        return self._ranges[level]

    def toward(self, lats: ArrayLike, lons: ArrayLike, curve: Curve) -> Paths:
        """The paths from this transmitter to some points."""
        bearings_deg, distances_km = bearings_and_distances(self.lat, self.lon, lats, lons)
        haats_m = np.interp(bearings_deg, AZIMUTHS_DEG, self.haats_m, period=360)
        if self.pattern:
            fields = self.pattern.field_at(bearings_deg, self.rotation_deg)
        else:
            fields = np.interp(bearings_deg, AZIMUTHS_DEG, self.relative_fields, period=360)
        erps_kw = self.erp_kw * fields**2
        fields_dbu = np.asarray(curves.field_dbu(erps_kw, haats_m, distances_km, curve))
        return Paths(bearings_deg, distances_km, erps_kw, haats_m, fields_dbu)

    def _draw_range(self, level: Level) -> ContourRange:
        best = self._draw(level, self.relative_fields, self.haats_m)
        if self.published is not None and level == self.published_level:
            distances_km = self.published.distances_km
            return ContourRange.exactly(
                replace(best, distances_km=distances_km, estimate="", is_published=True)
            )
        if not self.unknowns:
            return ContourRange.exactly(best)
        least = self._draw(level, self.least_fields, self.lowest_haats_m)
        # On the curves a lower antenna can reach a trifle farther.
        least = replace(least, distances_km=np.minimum(least.distances_km, best.distances_km))
        cautious = best
        if self.greatest_fields is not self.relative_fields:
            cautious = self._draw(level, self.greatest_fields, self.haats_m)
        greatest = cautious
        if self.highest_haats_m is not self.haats_m:
            farthest_km = curves.farthest_km(cautious.erps_kw, self.highest_haats_m, *level)
            greatest = replace(cautious, distances_km=farthest_km, haats_m=self.highest_haats_m)
        return ContourRange(least, best, cautious, greatest, self.unknowns)

    def _draw(self, level: Level, fields: np.ndarray, haats_m: np.ndarray) -> Contour:
        erps_kw = self.erp_kw * fields**2
        return Contour(
            name=self.name,
            channel=self.channel,
            lat=self.lat,
            lon=self.lon,
            field_dbu=level[0],
            curve=level[1],
            distances_km=curves.distance_km(erps_kw, haats_m, *level),
            haats_m=haats_m,
            erps_kw=erps_kw,
            terrain_source=self.terrain_source,
            estimate=self.estimate,
        )


@dataclass(frozen=True, eq=False)
class Paths:
    """From a transmitter to each of some points: the bearing and distance, its ERP and height that way, the field."""

    bearings_deg: np.ndarray
    distances_km: np.ndarray
    erps_kw: np.ndarray
    haats_m: np.ndarray
    fields_dbu: np.ndarray
