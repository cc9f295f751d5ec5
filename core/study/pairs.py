"""Contours that may not overlap, with a bound that spares reading terrain for far neighbors."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from .. import curves
from ..cfr.kind import Pairing
from ..contours.facility_builder import highest_erp_kw
from ..curves import MAX_HAAT_M, Level
from ..station import Station
from ..terrain.model import LOWEST_GROUND_M

# The plane stretches a far contour sideways by less than this.
PLANE_SLACK_KM = 0.1


@dataclass(frozen=True, eq=False)
class ContourPair:
    """A contour of the proposal and one of a neighbor. Build them with `contour_pairs`.

    `reach_km` is a distance that the neighbor's contour cannot pass on any terrain. `doubt` is a phrase that says
    why overlap might not bar an application, or is empty.
    """

    station: Station
    pairing: Pairing
    reach_km: float
    doubt: str = ""


def contour_pairs(wanted: Sequence[tuple[Station, Pairing, str]]) -> tuple[ContourPair, ...]:
    """From each neighbor with a pairing and its doubt."""
    by_level = defaultdict(list)
    for station, pairing, doubt in wanted:
        by_level[pairing.other].append((station, pairing, doubt))
    return tuple(
        ContourPair(station, pairing, reach_km, doubt)
        for level, group in by_level.items()
        for (station, pairing, doubt), reach_km in zip(group, reaches_km([each[0] for each in group], level))
    )


def reaches_km(stations: Sequence[Station], level: Level) -> list[float]:
    """For each record, a distance that its contour at this level cannot pass on any terrain."""
    erps_kw = np.array([highest_erp_kw(station) * _spare_power(station) for station in stations])
    haats_m = np.array([_highest_haat_m(station) for station in stations])
    return list(curves.farthest_km(erps_kw, haats_m, *level).tolist())


def _spare_power(station: Station) -> float:
    """A published contour is used even where it is somewhat larger than its record explains."""
    return 1.0 if station.published is None else 10.0


def _highest_haat_m(station: Station) -> float:
    if station.rcamsl_m is None:
        return MAX_HAAT_M  # a cliff can put one radial far above the station's HAAT
    return max(station.rcamsl_m - LOWEST_GROUND_M, station.haat_m or 0.0)
