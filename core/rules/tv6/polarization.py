"""The allowance for vertical polarization (47 CFR 73.525(e)(4))."""

from __future__ import annotations

import math
from functools import cache, lru_cache

import numpy as np

from ...geography.gazetteer import large_towns
from ...geography.geodesy import fcc_distance_km
from ...proposal import Proposal
from ...station import Station

CITY_FACTOR = 10.0
RURAL_FACTOR = 40.0
# The rule's cities have 50,000 people. The gazetteer's figures can be old, so smaller ones count too.
_LEAST_CITY = 35_000
# It has no city limits either. A large city's can lie this far from its center, and the others' half as far.
_LARGE_CITY, _LARGE_CITY_REACH_KM = 250_000, 60.0


def equivalent_db(polarization: tuple[float, float], factor: float) -> float:
    """The horizontal equivalent of both polarizations, H + V/A, in dB above the ERP."""
    horizontal_share, vertical_share = polarization
    return 10 * math.log10(horizontal_share + vertical_share / factor)


def keeps_polarization(proposal: Proposal, record: Station) -> bool:
    """Whether a change has its record's polarization. One that is not recorded is taken to be kept."""
    return record.polarization is None or all(map(math.isclose, record.polarization, proposal.polarization))


@lru_cache(maxsize=64)
def nearest_city(lat: float, lon: float) -> tuple[str, float]:
    """The city whose limits could lie nearest to a site, and the least distance to them in km."""
    lats, lons, reaches_km = _cities()
    gaps_km = fcc_distance_km(lat, lon, lats, lons) - reaches_km
    within = np.flatnonzero(gaps_km <= 0)
    index = within[(gaps_km + reaches_km)[within].argmin()] if len(within) else gaps_km.argmin()
    return large_towns(_LEAST_CITY)[index].name, max(float(gaps_km[index]), 0.0)


@cache
def _cities() -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    lats, lons, people = np.array(
        [(city.lat, city.lon, city.population) for city in large_towns(_LEAST_CITY)]
    ).T
    return lats, lons, np.where(people >= _LARGE_CITY, _LARGE_CITY_REACH_KM, _LARGE_CITY_REACH_KM / 2)
