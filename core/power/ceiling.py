"""The greatest ERP that the class limits and the separations allow. Separations step up with the class."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..cfr.classes import THREE_KW_CLASS_A, ClassLimit, class_a_minimum_erp_kw, class_limits
from ..cfr.separation_tables import OwnClass, Requirement, longest_km, requirement
from ..geography.geodesy import fcc_distance_km
from ..rules.separations import licensed_margin_km, rounded_km, rule_for, shortfall_doubt
from ..station import Station
from ..study.context import Case
from ..study.neighbors import positions

_OUT_OF_REACH_KM = 10_000


@dataclass(frozen=True)
class Cause:
    """What sets a limit. `reason` is a sentence; `doubt` says why it might not truly bind."""

    name: str
    rule: str
    reason: str
    station: Station | None = None
    doubt: str = ""


@dataclass(frozen=True, eq=False)
class Places:
    """Sites of one zone and class table, with each one's HAAT and whether it lies in each border zone."""

    lats: np.ndarray
    lons: np.ndarray
    haats_m: np.ndarray
    zone: str
    region: str
    in_border_zone: dict[str, np.ndarray]


def ceilings_kw(case: Case, places: Places, stations: Sequence[Station]) -> tuple[np.ndarray, np.ndarray]:
    """For each place, the ERP and its `Cause`."""
    count, declared = len(places.lats), case.proposal.station_class
    if case.proposal.is_class_d:
        reason = "Class D is limited by transmitter output, not ERP; the search stops at the Class A minimum."
        return np.full(count, class_a_minimum_erp_kw()), np.full(
            count, Cause("Class D limit", "73.506(a)", reason)
        )
    bands = _bands(places.zone, places.region, declared)
    if not bands:
        cause = Cause(f"Zone {places.zone}", "73.210(a)", f"Zone {places.zone} has no Class {declared}.")
        return np.zeros(count), np.full(count, cause)
    holder = f"Class {declared}" if declared else f"any class in Zone {places.zone}"
    reason = f"That is the most that {holder} allows at this height."
    causes = np.full(count, Cause("Class limit", "73.211(b)" if declared else "73.511(b)", reason))
    lats, lons = positions(tuple(stations))
    distances_km = rounded_km(fcc_distance_km(places.lats, places.lons, lats[:, None], lons[:, None]))
    near = [
        (station, np.where(places.in_border_zone.get(station.country, True), row_km, _OUT_OF_REACH_KM))
        for station, row_km, nearest_km in zip(stations, distances_km, distances_km.min(axis=1).tolist())
        if nearest_km
        < longest_km(station.country, abs(station.channel - case.proposal.channel), case.inputs.edition)
    ]
    ceiling_kw, alive = np.zeros(count), np.ones(count, dtype=bool)
    for own, limit in bands:
        worst_km = np.zeros(count, dtype=int)
        for station, row_km in near:
            required = requirement(own, case.proposal.channel, station, case.inputs.edition)
            if required is None or row_km.min() >= required.km:
                continue
            margins_km = row_km - required.km
            short = alive & (margins_km < np.minimum(worst_km, licensed_margin_km(case, station) or 0))
            worst_km[short] = margins_km[short]
            causes[short] = _short_of(case, station, required)
        alive &= worst_km == 0
        if not alive.any():
            break
        ceiling_kw[alive] = np.maximum(ceiling_kw, limit.cap_kw(places.haats_m))[alive]
    return ceiling_kw, causes


def _bands(zone: str, region: str, declared: str) -> list[tuple[OwnClass, ClassLimit]]:
    limits = [limit for limit in class_limits(zone, region) if declared in ("", limit.name)]
    bands = [(OwnClass(limit.name), limit) for limit in limits]
    return (
        [(OwnClass("A", above_three_kw=False), THREE_KW_CLASS_A), *bands] if declared in ("", "A") else bands
    )


def _short_of(case: Case, station: Station, required: Requirement) -> Cause:
    channel = case.proposal.channel
    reason = f"As Class {required.own_class} it would have to be {required.km} km from {station.name}."
    doubt = shortfall_doubt(station, channel, required)
    return Cause(
        station.name, rule_for(station, channel), reason, station, doubt and f"{station.name}: {doubt}"
    )
