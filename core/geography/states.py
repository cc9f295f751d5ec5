"""States and territories."""

from __future__ import annotations

import numpy as np
from shapely.geometry import Point

from ..errors import InputError
from . import land
from .geodesy import Plane, bounds_around, fcc_distance_km
from .geometry import mapped
from .tiles import tiles

# Piers, causeways and small keys are missing from the Census's generalized shore.
_OFFSHORE_KM = 3.0
_FIPS_ORDER = (
    "AL AK - AZ AR CA - CO CT DE DC FL GA - HI ID IL IN IA KS KY LA ME MD MA MI MN MS MO MT NE NV NH NJ NM NY NC ND "
    "OH OK OR PA - RI SC SD TN TX UT VT VA - WA WV WI WY"
)
_FIPS = {code: number for number, code in enumerate(_FIPS_ORDER.split(), 1) if code != "-"}
_FIPS.update(AS=60, GU=66, MP=69, PR=72, VI=78)


def state_at(lat: float, lon: float) -> str:
    """The postal code at a site on land or just off the shore, or an empty string."""
    state = str(tiles("states").names_at(lat, lon)[0])
    if state or land.kind_at(lat, lon)[0] == land.FOREIGN:
        return state
    plane = Plane(lat, lon)
    pieces = tiles("states").pieces(bounds_around(lat, lon, _OFFSHORE_KM))
    gaps = [(mapped(piece, plane.from_lonlat).distance(Point(0, 0)), name) for name, piece in pieces]
    gap_km, state = min(gaps, default=(np.inf, ""))
    return state if gap_km <= _OFFSHORE_KM else ""


def states_near(lat: float, lon: float, radius_km: float) -> list[str]:
    """Every state within the radius, and perhaps one a little beyond it."""
    states = tiles("states")
    near = states.touching(bounds_around(lat, lon, radius_km))
    west, south, east, north = states.bounds[near].T
    gaps_km = fcc_distance_km(lat, lon, np.clip(lat, south, north), np.clip(lon, west, east))
    return sorted(set(states.names[near[gaps_km <= radius_km]].tolist()))


def state_fips(code: str) -> str:
    """The Census's two-digit number for a postal code."""
    if code.upper() not in _FIPS:
        raise InputError(f"{code!r} is not the postal code of a state or territory.")
    return f"{_FIPS[code.upper()]:02d}"
