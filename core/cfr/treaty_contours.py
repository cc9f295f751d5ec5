"""The contours to which Canadian and Mexican stations appear to be protected.

The agreements' text was not found. The levels come from the FCC's own software and from practitioners, and the
radii from fitting the separation tables of 47 CFR 73.207(b) and 73.807(g). So they never support a `pass`
where a table is not met, and a `fail` only on their kindest reading.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cache

from ..curves import Curve
from ..geography.borders import COUNTRIES
from ..station import Station
from .figures import rows
from .kind import Direction, Pairing

_LOW_POWER_CLASSES = ("D", "LP", "L1", "LP1", "VLP")
_LOW_POWER_SERVICES = ("FX", "FL", "FB")
# The table gives only a radius for Canada's Classes C and A1. Class C fits as 100 kW less 4 dB.
_CANADIAN_FACILITIES = {"C": (39.8, 600.0), "A1": (0.25, 100.0)}


@dataclass(frozen=True)
class TreatyContour:
    """A class's protected level and its radius at the class's maximum, and the level that may not overlap it.

    `erp_kw` and `haat_m` are that maximum.
    """

    station_class: str
    protected_dbu: float
    interfering_dbu: float
    radius_km: float
    erp_kw: float
    haat_m: float


def treaty_contour(station: Station, offset: int) -> TreatyContour:
    """For a foreign station, up to three channels away.

    A low-power station is taken as the least class, and any other that the table lacks as the greatest. Countries
    with no agreement get Mexico's figures, which are the domestic ones.
    """
    by_class = _table(COUNTRIES.get(station.country, "Mexico"), offset)
    if station.station_class in by_class:
        return by_class[station.station_class]
    is_low_power = station.station_class in _LOW_POWER_CLASSES or station.service in _LOW_POWER_SERVICES
    choose = min if is_low_power else max
    return choose(by_class.values(), key=lambda contour: contour.radius_km)


def treaty_pairing(country: str, protected_class: str, offset: int) -> Pairing | None:
    """The overlap caused to a class of "Canada" or "Mexico"; None where the table has no row."""
    contour = _table(country, offset).get(protected_class)
    if contour is None:
        return None
    own, other = (contour.interfering_dbu, Curve.F50_10), (contour.protected_dbu, Curve.F50_50)
    return Pairing(Direction.CAUSED, own=own, other=other, rule="")


def surest_treaty_pairing(country: str, protected_class: str, offset: int) -> Pairing | None:
    """The same, on the reading of the levels that is kindest to the proposal.

    Mexican Classes B and B1 may have only 60 dBu in the reserved band. Canada's second-adjacent level rests on a
    fit alone, so its third-adjacent one is used.
    """
    if country == "Mexico":
        return treaty_pairing(country, "A", offset)
    return treaty_pairing(country, protected_class, 3 if offset == 2 else offset)


def treaty_facilities(country: str, station_class: str) -> tuple[float, float]:
    """The greatest ERP in kW of a foreign class, and its HAAT in meters."""
    contour = _table(country, 0)[station_class]
    return contour.erp_kw, contour.haat_m


@cache
def _table(country: str, offset: int) -> dict[str, TreatyContour]:
    return {
        row["protected_class"]: _contour_of(row)
        for row in rows("border_contours_inferred")
        if row["country"] == country and int(row["offset_channels"]) == offset
    }


def _contour_of(row: dict[str, str]) -> TreatyContour:
    name = row["protected_class"]
    is_given = bool(row["class_erp_kw"])
    erp_kw, haat_m = (row["class_erp_kw"], row["class_haat_m"]) if is_given else _CANADIAN_FACILITIES[name]
    return TreatyContour(
        station_class=name,
        protected_dbu=float(row["protected_f5050_dbu"]),
        interfering_dbu=float(row["interfering_f5010_dbu"]),
        radius_km=float(row["class_radius_km"]),
        erp_kw=float(erp_kw),
        haat_m=float(haat_m),
    )
