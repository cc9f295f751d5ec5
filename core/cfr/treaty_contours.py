"""The contours to which Canadian and Mexican stations appear to be protected.

The agreements' text was not found. The levels come from the FCC's own software and from practitioners, and the
radii from fitting the separation tables of 47 CFR 73.207(b) and 73.807(g). So alone they cannot support a `fail`.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cache

from ..geography.borders import COUNTRIES
from ..station import Station
from .figures import rows

_LOW_POWER_CLASSES = ("D", "LP", "L1", "LP1", "VLP")
_LOW_POWER_SERVICES = ("FX", "FL", "FB")


@dataclass(frozen=True)
class TreatyContour:
    """A class's protected level and its radius at the class's maximum, and the level that may not overlap it."""

    station_class: str
    protected_dbu: float
    interfering_dbu: float
    radius_km: float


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


@cache
def _table(country: str, offset: int) -> dict[str, TreatyContour]:
    return {
        row["protected_class"]: TreatyContour(
            station_class=row["protected_class"],
            protected_dbu=float(row["protected_f5050_dbu"]),
            interfering_dbu=float(row["interfering_f5010_dbu"]),
            radius_km=float(row["class_radius_km"]),
        )
        for row in rows("border_contours_inferred")
        if row["country"] == country and int(row["offset_channels"]) == offset
    }
