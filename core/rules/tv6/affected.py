"""The TV stations that 47 CFR 73.525(a) and 74.1205(a) name, and those too far away to need their terrain read."""

from __future__ import annotations

from collections.abc import Iterator
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike

from ... import curves
from ...base.channels import TV_CHANNEL
from ...base.wording import counted
from ...cfr.figures import by_channel
from ...cfr.separation_tables import rounded_km
from ...cfr.tv6_ratios import SERVICE_LEVEL
from ...contours.facility_builder import highest_erp_kw
from ...geography.geodesy import fcc_distance_km
from ...station import TEMPORARY, Station
from ...study.context import Context
from ...study.findings import Finding, NotChecked, Verdict
from ...study.limits import Places
from ...study.neighbors import positions
from ...study.rule import Result

TOPIC = "TV channel 6"
_LOWEST_GROUND_M = -86.0
# The rule's distance formula and the geodesic differ by less than this.
_SLACK_KM = 1.0


def affected_limit_km(channel: int) -> float:
    """The distance within which a TV station is affected; 0 on a channel that the table does not have."""
    return by_channel("tv6_affected_distance", "distance_km").get(channel, 0.0)


def protected_stations(context: Context) -> list[Station]:
    """The channel 6 records around the proposal, but for temporary authority."""
    return [station for station in context.neighbors.tv if station.status != TEMPORARY]


def affected_stations(context: Context, places: Places, limit_km: float) -> list[tuple[Station, np.ndarray]]:
    """The TV stations within a limit of some place, each with its distance from every place; nearest first."""
    stations = protected_stations(context)
    lats, lons = positions(stations)
    distances_km = fcc_distance_km(places.lats, places.lons, lats[:, None], lons[:, None])
    nearest_km = distances_km.min(axis=1)
    within = np.flatnonzero(rounded_km(nearest_km) <= limit_km).tolist()
    return [
        (stations[row], distances_km[row])
        for row in sorted(within, key=lambda row: (nearest_km[row], stations[row].key))
    ]


def data_findings(context: Context, rule: str) -> Iterator[Result]:
    """Says so if the data has no channel 6 records, or one that could not be read."""
    if not record_count(context):
        yield NotChecked(
            rule, TOPIC, "The station data has no TV channel 6 records, so they were not checked."
        )
    elif unread := [row for row in context.inputs.stations.bad_rows if row.channel == TV_CHANNEL]:
        yield Finding(rule, TOPIC, Verdict.REVIEW, f"A channel 6 record could not be read: {unread[0]}")


def none_affected(context: Context, rule: str, limit_km: float) -> Finding:
    """The pass where no TV station is within a rule's distance."""
    message = f"Of {counted(record_count(context), 'channel 6 record')} in the data, none is within {limit_km:g} km."
    return Finding(rule, TOPIC, Verdict.PASS, message)


def record_count(context: Context) -> int:
    """How many channel 6 records the data has, near or far."""
    return sum(source.tv_count for source in context.inputs.stations.sources)


def could_reach(station: Station, distance_km: ArrayLike) -> np.ndarray:
    """Whether a TV station's 47 dBu contour could reach this far, on any terrain."""
    return np.asarray(distance_km) <= _farthest_service_km(station) + _SLACK_KM


@lru_cache(maxsize=1024)
def _farthest_service_km(station: Station) -> float:
    highest_m = curves.MAX_HAAT_M
    if station.rcamsl_m is not None:
        highest_m = max(station.rcamsl_m - _LOWEST_GROUND_M, station.haat_m or 0.0)
    return float(curves.farthest_km(highest_erp_kw(station), highest_m, *SERVICE_LEVEL))
