"""The contours of 47 CFR 73.215, which may stand in for a separation."""

from __future__ import annotations

from functools import cache

from ..curves import Curve
from .figures import rows
from .kind import Direction, Pairing

CONTOUR_PROTECTION = "73.215"


@cache
def floor_km(own_class: str, other_class: str, offset: int) -> int | None:
    """The least distance at which 73.215(e) accepts an application; None where it has no row, as for IF."""
    for row in rows("separations_contour_protection_floor"):
        classes = sorted([row["class_1"], row["class_2"]])
        if classes == sorted([own_class, other_class]) and int(row["offset_channels"]) == offset:
            return int(row["min_separation_km"])
    return None


@cache
def protection_pairings(
    own_class: str, other_class: str, offset: int, region: str
) -> tuple[Pairing, Pairing]:
    """The overlap caused and the overlap received of 73.215(a), toward a station on channels 221-300."""
    if region == "PR_VI":
        by_classes = {
            (row["interfering_class"], row["protected_class"]): row
            for row in _at_offset("overlap_short_spaced_pr_vi", offset)
        }
        if (own_class, other_class) in by_classes:
            return _both_ways(by_classes[own_class, other_class], by_classes[other_class, own_class])
    by_station = {row["protected_station"]: row for row in _at_offset("overlap_short_spaced", offset)}
    # In the reserved band every class is one of the "other" stations.
    return _both_ways(by_station.get(f"{other_class}_on_221_300", by_station["other"]), by_station["other"])


def _at_offset(table: str, offset: int) -> list[dict[str, str]]:
    return [row for row in rows(table) if int(row["offset_channels"]) == offset]


def _both_ways(caused: dict[str, str], received: dict[str, str]) -> tuple[Pairing, Pairing]:
    return (
        _pairing(Direction.CAUSED, caused),
        _pairing(Direction.RECEIVED, received),
    )


def _pairing(direction: Direction, row: dict[str, str]) -> Pairing:
    interfering = float(row["interfering_f5010_dbu"]), Curve.F50_10
    protected = float(row["protected_f5050_dbu"]), Curve.F50_50
    own, other = (interfering, protected) if direction is Direction.CAUSED else (protected, interfering)
    return Pairing(direction, own=own, other=other, rule=CONTOUR_PROTECTION)
