"""Observatories, Table Mountain and FCC monitoring stations (47 CFR 73.1030)."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from .. import curves
from ..base.wording import power_text
from ..cfr.figures import constant, rows
from ..cfr.kind import Scope
from ..curves import Curve
from ..geography.geodesy import bearings_and_distances, fcc_distance_km
from ..study.context import Context
from ..study.findings import Finding, Verdict
from ..study.limits import Caution, Places
from ..study.rule import Rule

_TOPIC = "Quiet zone"
_REPORTED_KM = 100.0
_STRONGEST_DBU = 160.0


@dataclass(frozen=True)
class _Observatory:
    """An area in which every application needs a notice. The rule gives no site: ours only quotes a distance."""

    rule: str
    area: str
    name: str
    lat: float
    lon: float


@dataclass(frozen=True, eq=False)
class _Receiver:
    """A protected receiving site. `lats` and `lons` are its nearest point to each place; `guide` keys its table."""

    rule: str
    topic: str
    name: str
    guide: str
    limit_mv_m: float
    whom_to_consult: str
    lats: np.ndarray
    lons: np.ndarray
    covers_increases_only: bool = False


@dataclass(frozen=True, eq=False)
class _Paths:
    """From each place to a point: the distance, the ERP that way, and the F(50,50) field there."""

    distances_km: np.ndarray
    erps_kw: np.ndarray
    fields_dbu: np.ndarray

    @property
    def fields_mv_m(self) -> np.ndarray:
        return np.asarray(10 ** (self.fields_dbu / 20) / 1000)

    def __str__(self) -> str:
        return (
            f"{self.distances_km[0]:.1f} km away, where F(50,50) predicts {self.fields_dbu[0]:.0f} dBu "
            f"({self.fields_mv_m[0]:.3g} mV/m)"
        )


def _paths(places: Places, erps_kw: np.ndarray, lats: np.ndarray | float, lons: np.ndarray | float) -> _Paths:
    bearings_deg, distances_km = bearings_and_distances(places.lats, places.lons, lats, lons)
    rays = np.round(bearings_deg).astype(int) % 360
    toward_kw = erps_kw * 10 ** (places.emitters.gains_db[rays] / 10)
    haats_m = places.emitters.heights_m(np.arange(len(places)), rays)
    fields_dbu = curves.field_dbu(toward_kw, haats_m, distances_km, Curve.F50_50)
    return _Paths(distances_km, toward_kw, np.minimum(fields_dbu, _STRONGEST_DBU))


def _box(name: str) -> tuple[float, ...]:
    row = next(row for row in rows("quiet_zones") if row["name"].startswith(name))
    return tuple(float(row[f"{edge}_deg"]) for edge in ("south", "west", "north", "east"))


def _observatories(places: Places) -> Iterator[tuple[_Observatory, np.ndarray]]:
    """Each observatory, with the places that are in its area."""
    south, west, north, east = _box("Green Bank")
    name = "the National Radio Astronomy Observatory at Green Bank"
    inside = (south <= places.lats) & (places.lats <= north) & (west <= places.lons) & (places.lons <= east)
    yield _Observatory("73.1030(a)(1)", "the National Radio Quiet Zone", name, 38.433, -79.840), inside
    yield (
        _Observatory("73.1030(a)(2)", "Puerto Rico", "the Arecibo Observatory", 18.344, -66.753),
        places.states == "PR",
    )


def _receivers(places: Places) -> Iterator[_Receiver]:
    """Those within the reported distance of some place."""
    south, west, north, east = _box("Table Mountain")
    lats, lons = np.clip(places.lats, south, north), np.clip(places.lons, west, east)
    if fcc_distance_km(places.lats, places.lons, lats, lons).min() <= _REPORTED_KM:
        yield _Receiver(
            rule="73.1030(b)",
            topic=_TOPIC,
            name="The Table Mountain receiving zone",
            guide="Table Mountain",
            limit_mv_m=float(rows("table_mountain_field_limits")[0]["field_mv_per_m"]),
            whom_to_consult="the Department of Commerce in Boulder",
            lats=lats,
            lons=lons,
        )
    stations = rows("monitoring_stations")
    lats, lons = (
        np.array([[float(row[column])] for row in stations]) for column in ("latitude_deg", "longitude_deg")
    )
    for near in np.flatnonzero(
        fcc_distance_km(places.lats, places.lons, lats, lons).min(axis=1) <= _REPORTED_KM
    ):
        yield _Receiver(
            rule="73.1030(c)",
            topic="Monitoring station",
            name=f"The FCC's {stations[near]['name']} monitoring station",
            guide="FCC monitoring station",
            limit_mv_m=constant("monitoring_station_field_threshold"),
            whom_to_consult="the Public Safety and Homeland Security Bureau",
            lats=lats[near],
            lons=lons[near],
            covers_increases_only=True,
        )


def _is_advised(receiver: _Receiver, paths: _Paths) -> np.ndarray:
    """Whether the rule's table of distances and powers advises a consultation. Its powers are met to a rounding."""
    is_advised = np.zeros(len(paths.erps_kw), bool)
    for row in rows("quiet_zone_coordination"):
        if row["site"] == receiver.guide:
            is_strong = paths.erps_kw >= float(row["erp_toward_site_at_least_kw"]) * (1 - 1e-9)
            is_advised |= is_strong & (paths.distances_km <= float(row["within_km"]))
    return is_advised


def _check_quiet_zones(context: Context) -> list[Finding]:
    places, erps_kw = context.places, np.array([context.proposal.erp_kw])
    authorization, findings = context.authorization, []
    for observatory, inside in _observatories(places):
        if inside[0]:
            paths = _paths(places, erps_kw, observatory.lat, observatory.lon)
            message = f"The site is in {observatory.area}: notify {observatory.name}, {paths}."
            findings.append(
                _unless(authorization.covers, Finding(observatory.rule, _TOPIC, Verdict.REVIEW, message))
            )
    for receiver in _receivers(places):
        paths = _paths(places, erps_kw, receiver.lats, receiver.lons)
        is_covered = authorization.covers
        if receiver.covers_increases_only:
            is_covered = authorization.covers_field_at(receiver.lats[0], receiver.lons[0])
        findings.append(
            _unless(is_covered, Finding(receiver.rule, receiver.topic, *_advice(receiver, paths)))
        )
    message = (
        f"The site is in no quiet zone, and over {_REPORTED_KM:g} km from every protected receiving site."
    )
    return findings or [Finding("73.1030", _TOPIC, Verdict.PASS, message)]


def _unless(is_covered: bool, finding: Finding) -> Finding:
    if not is_covered or finding.verdict is Verdict.PASS:
        return finding
    message = f"{finding.message} That does not apply, since the field there is no more than is authorized."
    return Finding(finding.rule, finding.topic, Verdict.PASS, message)


def _advice(receiver: _Receiver, paths: _Paths) -> tuple[Verdict, str]:
    where, limit, whom = (
        f"{receiver.name} is {paths}",
        f"{receiver.limit_mv_m:g} mV/m",
        receiver.whom_to_consult,
    )
    if paths.fields_mv_m[0] > receiver.limit_mv_m:
        return Verdict.REVIEW, f"{where}, above its {limit}. Consult {whom} before filing."
    if _is_advised(receiver, paths)[0]:
        return (
            Verdict.REVIEW,
            f"{where}. With {power_text(paths.erps_kw[0])} toward it, consult {whom} before filing.",
        )
    return Verdict.PASS, f"{where}, within its {limit}. No consultation is advised."


def _cautions(context: Context, places: Places, erps_kw: np.ndarray) -> Iterator[Caution]:
    for observatory, inside in _observatories(places):
        yield Caution(f"an observatory must be notified ({observatory.rule})", inside)
    for receiver in _receivers(places):
        paths = _paths(places, erps_kw, receiver.lats, receiver.lons)
        is_advised = _is_advised(receiver, paths) | (paths.fields_mv_m > receiver.limit_mv_m)
        yield Caution(f"a consultation is advised ({receiver.rule})", is_advised)


RULE = Rule(Scope.EVERY_STATION, findings=_check_quiet_zones, cautions=_cautions)
