"""A transmitter resolved against the terrain: its height and power toward each degree."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from .. import curves
from ..cfr.figures import PROTECTED_DBU
from ..curves import Curve
from ..geography.geodesy import bearings_and_distances
from ..pattern import Pattern
from ..terrain.model import AZIMUTHS_DEG
from .contour import Contour


@dataclass(frozen=True, eq=False)
class Facility:
    """`haats_m`, `terrain_m` and `relative_fields` have a value for each degree; terrain is NaN where missing.

    `haat_m` is the station's HAAT. `highest_haats_m` is the greatest that the record allows on each radial; it
    differs from `haats_m` only where terrain is missing. `rcamsl_m` and `ground_m` are None where unknown.
    `haat_radials` names the radials that water or foreign land took out of the HAAT. `haat_is_guess` marks a HAAT
    that is neither given nor from whole terrain. `estimate` says what the contours lack, or is empty.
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
    highest_haats_m: np.ndarray
    terrain_m: np.ndarray
    relative_fields: np.ndarray
    pattern: Pattern | None = None
    rotation_deg: float = 0.0
    terrain_source: str = ""
    resolution_arcsec: float = 0.0
    terrain_problem: str = ""
    haat_radials: tuple[str, ...] = ()
    haat_is_guess: bool = False
    estimate: str = ""
    highest_erp_kw: float | None = None
    _contours: dict[tuple[float, Curve, bool], Contour] = field(default_factory=dict, init=False, repr=False)

    @property
    def spoken_name(self) -> str:
        """As it reads inside a sentence."""
        return "the proposal" if self.name == "Proposal" else self.name

    @property
    def erps_kw(self) -> np.ndarray:
        return self.erp_kw * self.relative_fields**2

    @property
    def protected_contour(self) -> Contour:
        return self.contour(PROTECTED_DBU, Curve.F50_50)

    def contour(self, field_dbu: float, curve: Curve) -> Contour:
        key = (field_dbu, curve, False)
        if key not in self._contours:
            self._contours[key] = self._drawn(curves.distance_km, self.erp_kw, self.haats_m, field_dbu, curve)
        return self._contours[key]

    def largest_contour(self, field_dbu: float, curve: Curve) -> Contour:
        """At the greatest height and power that the record allows."""
        if self.is_bounded:
            return self.contour(field_dbu, curve)
        key = (field_dbu, curve, True)
        if key not in self._contours:
            erp_kw = self.highest_erp_kw or self.erp_kw
            self._contours[key] = self._drawn(
                curves.farthest_km, erp_kw, self.highest_haats_m, field_dbu, curve
            )
        return self._contours[key]

    def _drawn(
        self,
        solve_km: Callable[..., np.ndarray],
        erp_kw: float,
        haats_m: np.ndarray,
        field_dbu: float,
        curve: Curve,
    ) -> Contour:
        erps_kw = erp_kw * self.relative_fields**2
        return Contour(
            self.name, self.channel, self.lat, self.lon, field_dbu, curve,
            solve_km(erps_kw, haats_m, field_dbu, curve), haats_m, erps_kw, self.terrain_source, self.estimate,
        )  # fmt: skip

    @property
    def is_bounded(self) -> bool:
        """The true contours can be no larger than those drawn."""
        return self.highest_haats_m is self.haats_m and self.highest_erp_kw is None

    def toward(self, lats: ArrayLike, lons: ArrayLike, curve: Curve) -> Paths:
        """The paths from this transmitter to some points."""
        bearings_deg, distances_km = bearings_and_distances(self.lat, self.lon, lats, lons)
        haats_m = np.interp(bearings_deg, AZIMUTHS_DEG, self.haats_m, period=360)
        fields = (
            self.pattern.field_at(bearings_deg, self.rotation_deg) if self.pattern else np.ones(haats_m.shape)
        )
        erps_kw = self.erp_kw * fields**2
        fields_dbu = np.asarray(curves.field_dbu(erps_kw, haats_m, distances_km, curve))
        return Paths(bearings_deg, distances_km, erps_kw, haats_m, fields_dbu)


@dataclass(frozen=True, eq=False)
class Paths:
    bearings_deg: np.ndarray
    distances_km: np.ndarray
    erps_kw: np.ndarray
    haats_m: np.ndarray
    fields_dbu: np.ndarray
