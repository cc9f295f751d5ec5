"""Separations from channels 221-223, IF channels and foreign stations (47 CFR 73.507, 73.504(a), 73.207)."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from ..base.channels import IF_OFFSETS, relation
from ..cfr.classes import derive_class
from ..cfr.separation_tables import OwnClass, Requirement, longest_km, requirement
from ..geography.borders import COUNTRIES
from ..geography.geodesy import bearing_and_distance, fcc_distance_km
from ..geography.zones import ZONE_II, zones_at
from ..station import Station
from ..study.context import Case
from ..study.findings import Separation, Verdict
from ..study.neighbors import REPORTED_KM, positions

# The treaties measure distance their own way, which may differ by this much.
_TREATY_DOUBT_KM = 1


def rounded_km(distance_km: ArrayLike) -> np.ndarray:
    """73.208(c)(8)."""
    return np.floor(np.asarray(distance_km) + 0.5).astype(int)


def rule_for(station: Station, channel: int) -> str:
    is_if = abs(station.channel - channel) in IF_OFFSETS
    if station.country == "MX":
        return "73.507(c)(2)" if is_if else "73.504(a)"
    if station.country == "CA":
        return "73.207(b)(2)"
    return "73.507(c)(1)" if is_if else "73.507(a)"


def licensed_margin_km(case: Case, station: Station) -> int | None:
    """The authorized facility's margin to a station, where there is one."""
    old, record = case.licensed, case.baseline
    if old is None or record is None:
        return None
    name = record.station_class or derive_class(old.erp_kw, old.haat_m, case.site.zone, case.site.region)
    required = requirement(
        OwnClass.of(name, old.erp_kw, old.haat_m), record.channel, station, case.inputs.edition
    )
    if required is None:
        return None
    return int(rounded_km(fcc_distance_km(old.lat, old.lon, station.lat, station.lon))) - required.km


def find_separations(case: Case, reported_km: float = REPORTED_KM) -> list[Separation]:
    """Every separation that is not a pass or has less than `reported_km` of margin, worst first."""
    proposal, stations = case.proposal, case.neighbors.by_separation
    own = OwnClass.of(case.station_class, proposal.erp_kw, case.facility.haat_m)
    distances_km = fcc_distance_km(proposal.lat, proposal.lon, *positions(stations))
    found = []
    for station, distance_km, whole_km in zip(
        stations, distances_km.tolist(), rounded_km(distances_km).tolist()
    ):
        if (
            whole_km
            > longest_km(station.country, abs(station.channel - proposal.channel), case.inputs.edition)
            + reported_km
        ):
            continue
        required = requirement(own, proposal.channel, station, case.inputs.edition)
        if required is None:
            continue
        margin_km = whole_km - required.km
        if margin_km > reported_km and not required.guess:
            continue
        verdict, why, existing = _judge(case, own, station, required, whole_km)
        if margin_km >= reported_km and verdict is Verdict.PASS:
            continue
        place = "" if station.country == "US" else f", {COUNTRIES.get(station.country, station.country)}"
        outcome = f"{-margin_km} km short of" if margin_km < 0 else f"{margin_km} km more than"
        message = (
            f"{station.name} ({relation(proposal.channel, station.channel)}, Class {required.other_class}{place}) is "
            f"{distance_km:.1f} km away, {outcome} the {required.km} km required.{why}"
        )
        bearing_deg = bearing_and_distance(proposal.lat, proposal.lon, station.lat, station.lon)[0]
        found.append(
            Separation(
                rule_for(station, proposal.channel), "Separation", verdict, message, station, distance_km, bearing_deg,
                required.km, margin_km, required.own_class, required.other_class, existing,
            )
        )  # fmt: skip
    return sorted(found, key=lambda s: (-s.verdict.severity, s.margin_km, s.station.key))


def shortfall_doubt(station: Station, channel: int, required: Requirement) -> str:
    """Why a shortfall may not bar an application, or an empty string."""
    if required.guess:
        return required.guess
    if station.country == "MX" and abs(station.channel - channel) in IF_OFFSETS:
        return ""
    if station.country in COUNTRIES:
        return "the treaty's contour alternative, which is not checked here, may still allow it"
    if station.country != "US":
        return "no table covers this country, so the domestic one is used"
    return "it is only a rulemaking proposal" if station.service == "FR" or station.status == "DEL" else ""


def _judge(
    case: Case, own: OwnClass, station: Station, required: Requirement, whole_km: int
) -> tuple[Verdict, str, bool]:
    margin_km, channel = whole_km - required.km, case.proposal.channel
    if case.is_within_authorization:
        short = margin_km < 0
        return (
            Verdict.PASS,
            " It is an existing shortfall, and nothing goes beyond the authorization." * short,
            short,
        )
    if margin_km < 0:
        before_km = licensed_margin_km(case, station)
        if before_km is not None and before_km <= margin_km:
            why = (
                f" As licensed it was {-before_km} km short; a change that keeps a shortfall needs a showing."
            )
            return Verdict.REVIEW, why, True
        doubt = shortfall_doubt(station, channel, required)
        return (Verdict.REVIEW, f" But {doubt}.", False) if doubt else (Verdict.FAIL, "", False)
    if station.country != "US" and margin_km < _TREATY_DOUBT_KM:
        return (
            Verdict.REVIEW,
            " The treaty's own distance method, which is not checked here, may put it short.",
            False,
        )
    if required.guess:
        in_zone_two = station.country != "US" or zones_at(station.lat, station.lon)[0] == ZONE_II
        greatest = requirement(
            own, channel, replace(station, station_class="C" if in_zone_two else "B"), case.inputs.edition
        )
        if greatest is not None and whole_km < greatest.km:
            return (
                Verdict.REVIEW,
                f" But {required.guess}; Class {greatest.other_class} needs {greatest.km} km.",
                False,
            )
    return Verdict.PASS, "", False
