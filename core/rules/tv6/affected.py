"""Which TV stations 47 CFR 73.525(a) names, and which of them are too far away to need their terrain read."""

from __future__ import annotations

from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike

from ... import curves
from ...cfr.figures import by_channel
from ...cfr.tv6_ratios import SERVICE_LEVEL
from ...contours.facility_builder import highest_erp_kw
from ...station import TEMPORARY, Station
from ...study.context import Context

_LOWEST_GROUND_M = -86.0
# The rule's distance formula and the geodesic differ by less than this.
_SLACK_KM = 1.0


def affected_limit_km(channel: int) -> float:
    """The distance within which a TV station is affected; 0 on a channel that the table does not have."""
    return by_channel("tv6_affected_distance", "distance_km").get(channel, 0.0)


def protected_stations(context: Context) -> list[Station]:
    """The channel 6 records around the proposal, but for temporary authority."""
    return [station for station in context.neighbors.tv if station.status != TEMPORARY]


def could_reach(station: Station, distance_km: ArrayLike) -> np.ndarray:
    """Whether a TV station's 47 dBu contour could reach this far, on any terrain."""
    return np.asarray(distance_km) <= _farthest_service_km(station) + _SLACK_KM


@lru_cache(maxsize=1024)
def _farthest_service_km(station: Station) -> float:
    highest_m = curves.MAX_HAAT_M
    if station.rcamsl_m is not None:
        highest_m = max(station.rcamsl_m - _LOWEST_GROUND_M, station.haat_m or 0.0)
    return float(curves.farthest_km(highest_erp_kw(station), highest_m, *SERVICE_LEVEL))
