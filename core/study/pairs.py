"""The contour pairs of 47 CFR 73.509, and a bound that spares reading terrain for far neighbors."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

from .. import curves
from ..cfr.figures import rows
from ..contours.contour import Level
from ..contours.facility_builder import highest_erp_kw
from ..curves import MAX_HAAT_M, Curve
from ..station import Station
from ..terrain.model import LOWEST_GROUND_M
from .findings import Direction


@dataclass(frozen=True)
class Pairing:
    """The field and curve of the proposal's contour, and of the other station's."""

    direction: Direction
    own: Level
    other: Level
    rule: str


@cache
def pairings(class_d: bool, edition: str) -> dict[int, tuple[Pairing, ...]]:
    """By channel offset."""
    table: dict[int, tuple[Pairing, ...]] = {}
    for row in rows("overlap_nce", edition):
        if (row["applicant"] == "class_d") == class_d:
            pairing = Pairing(
                Direction(row["direction"]),
                (float(row["proposed_contour_dbu"]), Curve(row["proposed_curve"])),
                (float(row["other_contour_dbu"]), Curve(row["other_curve"])),
                row["cite"].removeprefix("47 CFR "),
            )
            offset = int(row["offset_channels"])
            table[offset] = (*table.get(offset, ()), pairing)
    return table


def pairs_with_reach(
    stations: Sequence[Station], channel: int, class_d: bool, edition: str
) -> list[tuple[Station, Pairing, float]]:
    """Each station's pairings, with a distance in km that its contour cannot pass on any terrain."""
    pairs = []
    for offset, both in pairings(class_d, edition).items():
        group = [station for station in stations if abs(station.channel - channel) == offset]
        for pairing in both:
            pairs += [(s, pairing, reach_km) for s, reach_km in zip(group, reaches_km(group, pairing.other))]
    return pairs


def reaches_km(stations: Sequence[Station], level: Level) -> list[float]:
    erps_kw, heights_m = [highest_erp_kw(s) for s in stations], [_highest_haat_m(s) for s in stations]
    return list(curves.farthest_km(erps_kw, heights_m, *level).tolist())


def _highest_haat_m(station: Station) -> float:
    if station.rcamsl_m is None:
        return MAX_HAAT_M  # a cliff can put one radial far above the station's HAAT
    return max(station.rcamsl_m - LOWEST_GROUND_M, station.haat_m or 0.0)
