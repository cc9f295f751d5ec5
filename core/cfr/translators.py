"""Whom a translator protects, and at which contours (47 CFR 74.1204)."""

from __future__ import annotations

from dataclasses import replace
from functools import cache

from .. import curves
from ..base.channels import IF_OFFSETS, LAST_RESERVED_CHANNEL
from ..curves import Curve, Level
from ..geography.zones import ZONE_II, zones_at
from ..station import FM_SERVICES, LICENSED, Station
from .classes import derive_class
from .figures import PROTECTED_LEVEL, rows
from .kind import Direction, Method, Pairing, Treatment

PROTECTED_SERVICES = ("FM", "FX", "FL")
# From this many channels apart, the ratio showing is open.
_SECOND_ADJACENT = 2


@cache
def figure(name: str) -> float:
    """A figure of translator_constants.csv. Watts are given as kilowatts."""
    row = next(row for row in rows("translator_constants") if row["name"] == name)
    return float(row["value"]) / (1000 if row["unit"] == "W" else 1)


def treatment(station: Station, channel: int) -> Treatment:
    """How a translator on a channel must treat a neighbor."""
    is_if = abs(station.channel - channel) in IF_OFFSETS
    if station.country != "US" and station.service != "FS" and not is_if:
        return Treatment(Method.SEPARATION)
    if station.service not in PROTECTED_SERVICES:
        reason = f"A translator need not protect its service, {FM_SERVICES[station.service]}."
        return Treatment(Method.NOT_PROTECTED, reason)
    if is_if:
        if station.service == "FM" and station.station_class != "D":
            return Treatment(Method.SEPARATION)
        return Treatment(Method.NOT_PROTECTED, "IF spacing is owed only to full-service stations.")
    if station.service == "FL":
        return _low_power_treatment(station, channel)
    return Treatment(Method.CONTOURS)


def pairings(station: Station, channel: int, edition: str) -> tuple[Pairing, ...]:
    """The contours that may not overlap. The 2010 text was not found, so both editions use the current one."""
    return _table_of_74_1204(_protected_as(station), abs(station.channel - channel))


def interfering_levels(edition: str) -> tuple[Level, ...]:
    """A translator's interfering contours toward most stations."""
    levels = (pairing.own for offset in range(4) for pairing in _table_of_74_1204("other", offset))
    return tuple(dict.fromkeys(levels))


def coverage_level(station: Station) -> Level:
    """The contour to which a station is protected, and inside which its fill-in translators must stay."""
    return _table_of_74_1204(_protected_as(station), 0)[0].other


def _protected_as(station: Station) -> str:
    if station.service == "FL":
        return "LPFM"
    if station.service != "FM" or station.channel <= LAST_RESERVED_CHANNEL:
        return "other"
    station_class = station.station_class or _likely_class(station)
    return f"commercial_{station_class}" if station_class in ("B", "B1") else "other"


def _likely_class(station: Station) -> str:
    """For a record with no class. Where its facilities do not tell, it gets the class that is owed the most."""
    zone = str(zones_at(station.lat, station.lon)[0])
    if zone == ZONE_II:
        return "C"
    if station.erp_kw and station.haat_m is not None:
        return derive_class(station.erp_kw, station.haat_m, zone) or "B"
    return "B"


@cache
def _table_of_74_1204(protected_as: str, offset: int) -> tuple[Pairing, ...]:
    return tuple(
        Pairing(
            Direction.CAUSED,
            own=(float(row["interfering_f5010_dbu"]), Curve.F50_10),
            other=(float(row["protected_f5050_dbu"]), Curve.F50_50),
            rule=row["cite"].removeprefix("47 CFR "),
            water_rule="74.1204(d)",
            change_rule="74.1204(c)",
            waiver_rule="74.1204(d)" if offset >= _SECOND_ADJACENT else "",
        )
        for row in rows("overlap_translator")
        if row["protected_station"] == protected_as and int(row["offset_channels"]) == offset
    )


def _low_power_treatment(station: Station, channel: int) -> Treatment:
    """With the note to 74.1204(a)(4), on unlicensed stations and those for travelers' information."""
    if not _table_of_74_1204("LPFM", abs(station.channel - channel)):
        reason = "A translator protects low-power FM only on the same and the first adjacent channel."
        return Treatment(Method.NOT_PROTECTED, reason)
    stand_in, doubt = station, ""
    if station.directional or station.pattern is not None:
        stand_in = replace(stand_in, directional=False, pattern=None, published=None)
        doubt = (
            "it is taken as non-directional, which is required only if it is a travelers' information station"
        )
    if station.status != LICENSED:
        stand_in = _at_low_power_maximum(stand_in)
        if stand_in.haat_m is None:
            doubt = "it is not yet licensed and its record has no HAAT, so it is taken at the full 100 W"
    return Treatment(Method.CONTOURS, doubt=doubt, stand_in=stand_in)


def _at_low_power_maximum(station: Station) -> Station:
    """100 W at 30 m, or at a greater height the ERP that reaches as far (73.811(a))."""
    reference_m, erp_kw = figure("lpfm_reference_haat"), figure("lpfm_max_erp")
    haat_m = reference_m if station.haat_m is None and station.rcamsl_m is None else station.haat_m
    if haat_m is not None and haat_m > reference_m:
        reach_km = curves.distance_km(erp_kw, reference_m, *PROTECTED_LEVEL)
        reduced_kw = 10 ** (float(curves.erp_reaching_dbk(reach_km, haat_m, *PROTECTED_LEVEL)[0]) / 10)
        erp_kw = max(round(reduced_kw, 5), figure("lpfm_erp_floor"))
    return replace(station, erp_kw=max(erp_kw, station.erp_kw or 0.0), haat_m=haat_m, published=None)
