"""Station classes and their limits (47 CFR 73.210, 73.211, 73.506)."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.typing import ArrayLike

from .. import curves
from ..base.channels import LAST_RESERVED_CHANNEL
from ..curves import Curve, Level
from ..station import Station
from .figures import PROTECTED_DBU, PROTECTED_LEVEL, constant, rows

_JUST_UNDER = 1 - 1e-9
# Translators share Class D in the FCC's records, and run up to this.
_CLASS_D_RECORD = (0.25, 100.0)
# 73.215(a)(1) and 74.1204(a).
_COMMERCIAL_SERVICE_DBU = {"B": 54.0, "B1": 57.0}


@dataclass(frozen=True)
class ClassLimit:
    """A class's greatest ERP, the HAAT up to which it may use it, and the 60 dBu distance that these give."""

    name: str
    max_erp_kw: float
    reference_haat_m: float
    contour_km: int

    def cap_kw(self, haat_m: ArrayLike) -> np.ndarray:
        """The greatest ERP of this class at a HAAT. Against the reference HAAT it is rounded (73.212(b))."""
        haats_m = np.atleast_1d(haat_m)
        has_full_erp = haats_m < self.reference_haat_m + 0.5
        if has_full_erp.all():
            return np.full(haats_m.shape, self.max_erp_kw, dtype=float)
        reduced_kw = np.minimum(
            _erp_reaching_kw(self.contour_km + 0.5, haats_m), self.max_erp_kw * _JUST_UNDER
        )
        return np.where(has_full_erp, self.max_erp_kw, reduced_kw)


# A Class A above this is Class AA toward Mexico (73.207(b)(3)(i)); the 2010 73.207(b)(2) gives the 24 km.
THREE_KW_CLASS_A = ClassLimit("A", 3.0, 100.0, 24)


@cache
def class_limits(zone: str, region: str = "standard") -> tuple[ClassLimit, ...]:
    """The classes of a zone, least first."""
    chosen = (
        row for row in rows("class_limits") if row["region"] == region and zone in row["zones"].split(";")
    )
    return tuple(map(_limit, chosen))


@cache
def class_maximum(name: str) -> tuple[float, float]:
    """ERP in kW and HAAT in meters, for a record that lacks its own. An unknown class counts as the greatest."""
    limits = {row["class"]: _limit(row) for row in rows("class_limits") if row["region"] == "standard"}
    if name in ("D", "L1", "L2", "LP1"):
        return _CLASS_D_RECORD
    limit = limits.get(name, limits["C"])
    return limit.max_erp_kw, limit.reference_haat_m


def is_higher_class(name: str, than: str) -> bool:
    """Whether a class may reach farther than another. B1 equals C3, and B equals C2."""
    reach_km = {
        row["class"]: int(row["class_contour_km"])
        for row in rows("class_limits")
        if row["region"] == "standard"
    }
    return reach_km.get(name, 0) > reach_km.get(than, 0)


def service_level(station: Station) -> Level:
    """A record's own service contour: 54 dBu for a commercial Class B, 57 for B1, and 60 for all others."""
    is_commercial = station.service == "FM" and station.channel > LAST_RESERVED_CHANNEL
    if is_commercial and station.station_class in _COMMERCIAL_SERVICE_DBU:
        return _COMMERCIAL_SERVICE_DBU[station.station_class], Curve.F50_50
    return PROTECTED_LEVEL


def derive_class(erp_kw: float, haat_m: float, zone: str, region: str = "standard") -> str:
    """The least class that holds these facilities, or an empty string where none does.

    A class's full ERP a little too high, such as 6 kW at 101 m, is still that class by 73.210(b), and over its limit.
    """
    held_kw = float(lawful_kw(erp_kw, haat_m, zone, region)[0])
    return next(
        (limit.name for limit in class_limits(zone, region) if held_kw <= limit.cap_kw(haat_m)[0]), ""
    )


def lawful_kw(erp_kw: ArrayLike, haat_m: ArrayLike, zone: str, region: str) -> np.ndarray:
    """The ERP, or a hair less where 73.211(b)(1)(ii) bars a class's full ERP and no higher class starts there."""
    erps_kw, limits = np.atleast_1d(erp_kw).astype(float), class_limits(zone, region)
    for limit, above in zip(limits, (*limits[1:], None)):
        at_full = erps_kw == limit.max_erp_kw
        if at_full.any() and (above is None or above.max_erp_kw > limit.max_erp_kw):
            cap_kw = limit.cap_kw(haat_m)
            erps_kw = np.where(at_full & (cap_kw >= limit.max_erp_kw * _JUST_UNDER), cap_kw, erps_kw)
    return erps_kw


def reference_distance_km(erp_kw: float, haat_m: float) -> int:
    """The distance to the 60 dBu contour at the station's HAAT, rounded as 73.211(b)(1)(i) says."""
    return int(curves.distance_km(erp_kw, haat_m, PROTECTED_DBU, Curve.F50_50) + 0.5)


def class_a_minimum_kw(haat_m: ArrayLike) -> np.ndarray:
    """100 W, or less where the reference distance still rounds to 6 km (73.211(a))."""
    least_km = constant("class_a_min_reference_distance_below_100_w") - 0.5
    return np.minimum(_erp_reaching_kw(least_km, np.atleast_1d(haat_m)), class_a_minimum_erp_kw())


@cache
def class_a_minimum_erp_kw() -> float:
    """The Class A minimum whatever the height."""
    return next(float(row["min_erp_kw"]) for row in rows("class_limits") if row["class"] == "A")


def _limit(row: dict[str, str]) -> ClassLimit:
    return ClassLimit(
        row["class"], float(row["max_erp_kw"]), float(row["reference_haat_m"]), int(row["class_contour_km"])
    )


def _erp_reaching_kw(distance_km: float, haat_m: np.ndarray) -> np.ndarray:
    return 10 ** (curves.erp_reaching_dbk(distance_km, haat_m, PROTECTED_DBU, Curve.F50_50) / 10)
