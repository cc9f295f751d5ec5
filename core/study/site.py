"""Where a proposal stands: its state, zone and distance from each border."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property, lru_cache

from ..cfr.figures import constant
from ..errors import InputError
from ..geography import land
from ..geography.borders import COUNTRIES, border_distances_km
from ..geography.geodesy import Plane, plane_around
from ..geography.states import state_at
from ..geography.zones import zone_at
from .study import Border

_ISLANDS = ("PR", "VI")


@dataclass(frozen=True, eq=False)
class Site:
    """A place, with its state's postal code, its FM zone, its borders by country code, and the plane around it."""

    lat: float
    lon: float
    state: str
    zone: str
    borders: dict[str, Border]
    plane: Plane

    @cached_property
    def is_on_land(self) -> bool:
        """False for a site just off the drawn shore, such as on a pier."""
        return bool(land.kind_at(self.lat, self.lon)[0] == land.US)

    @property
    def region(self) -> str:
        """Which table of class limits applies."""
        return region_of(self.state)


def region_of(state: str) -> str:
    """Which table of class limits applies in a state."""
    return "PR_VI" if state in _ISLANDS else "standard"


def border_zone_km(country: str) -> float:
    """How far a country's border zone reaches into the United States."""
    return constant(f"border_zone_{COUNTRIES[country].lower()}")


@lru_cache(maxsize=64)
def site_at(lat: float, lon: float) -> Site:
    """Looks a place up."""
    borders = {}
    for country, name in COUNTRIES.items():
        distance_km = float(border_distances_km(country, lat, lon)[0])
        borders[country] = Border(country, name, distance_km, distance_km <= border_zone_km(country))
    return Site(lat, lon, state_at(lat, lon), zone_at(lat, lon), borders, plane_around(lat, lon))


def require_united_states(site: Site) -> None:
    """Raises `InputError` for a site off US land, with a hint if its coordinates look mistyped."""
    if site.state:
        return
    lat, lon = site.lat, site.lon
    slips = [(lat, -lon, "West longitudes are negative"), (-lat, lon, "North latitudes are positive")]
    if abs(lon) <= 90:
        slips += [
            (lon, lat, "Latitude comes first"),
            (lon, -lat, "Latitude comes first, and west is negative"),
        ]
    hints = (f" {why}: did you mean {y:g}, {x:g}?" for y, x, why in slips if state_at(y, x))
    raise InputError(f"{lat:g}, {lon:g} is not on land in the United States.{next(hints, '')}", "site")
