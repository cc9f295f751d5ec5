"""Observatories, Table Mountain and FCC monitoring stations (47 CFR 73.1030)."""

from __future__ import annotations

from collections.abc import Iterator

from ..base.wording import power_text
from ..cfr.figures import constant, rows
from ..curves import Curve
from ..geography.geodesy import fcc_distance_km
from ..study.context import Case
from ..study.findings import Finding, Verdict

TOPIC = "Quiet zone"
_REPORTED_KM = 100.0
# The rule gives no coordinates for the observatories. These serve only to quote a distance and a field.
_GREEN_BANK = (38.433, -79.840)
_ARECIBO = (18.344, -66.753)


def check_quiet_zones(case: Case) -> Iterator[Finding]:
    findings = [*_observatories(case), *_receiving_sites(case)]
    for finding in findings:
        if finding.verdict is Verdict.REVIEW and case.is_as_authorized:
            yield Finding(
                finding.rule, finding.topic, Verdict.PASS, f"Existing. For a change: {finding.message}"
            )
        else:
            yield finding
    if not findings:
        message = (
            f"The site is in no quiet zone, and over {_REPORTED_KM:g} km from every protected receiving site."
        )
        yield Finding("73.1030", TOPIC, Verdict.PASS, message)


def _box(name: str) -> tuple[float, ...]:
    row = next(row for row in rows("quiet_zones") if row["name"].startswith(name))
    return tuple(float(row[f"{edge}_deg"]) for edge in ("south", "west", "north", "east"))


def _observatories(case: Case) -> Iterator[Finding]:
    south, west, north, east = _box("Green Bank")
    if south <= case.site.lat <= north and west <= case.site.lon <= east:
        message = (
            "The site is in the National Radio Quiet Zone: notify the National Radio Astronomy Observatory"
        )
        yield Finding(
            "73.1030(a)(1)",
            TOPIC,
            Verdict.REVIEW,
            f"{message} at Green Bank, {_path(case, *_GREEN_BANK)[0]}.",
        )
    if case.site.state == "PR":
        message = f"The site is in Puerto Rico: notify the Arecibo Observatory, {_path(case, *_ARECIBO)[0]}."
        yield Finding("73.1030(a)(2)", TOPIC, Verdict.REVIEW, message)


def _receiving_sites(case: Case) -> Iterator[Finding]:
    lat, lon = case.site.lat, case.site.lon
    south, west, north, east = _box("Table Mountain")
    limit_mv_m = float(rows("table_mountain_field_limits")[0]["field_mv_per_m"])
    nearest = min(max(lat, south), north), min(max(lon, west), east)
    if fcc_distance_km(lat, lon, *nearest) <= _REPORTED_KM:
        name, who = "The Table Mountain receiving zone", "the Department of Commerce in Boulder"
        yield Finding("73.1030(b)", TOPIC, *_advice(case, nearest, name, "Table Mountain", limit_mv_m, who))
    for row in rows("monitoring_stations"):
        place = float(row["latitude_deg"]), float(row["longitude_deg"])
        if abs(place[0] - lat) < 1 and fcc_distance_km(lat, lon, *place) <= _REPORTED_KM:
            name, who = (
                f"The FCC's {row['name']} monitoring station",
                "the Public Safety and Homeland Security Bureau",
            )
            advice = _advice(
                case,
                place,
                name,
                "FCC monitoring station",
                constant("monitoring_station_field_threshold"),
                who,
            )
            yield Finding("73.1030(c)", "Monitoring station", *advice)


def _advice(
    case: Case, place: tuple[float, float], name: str, guide: str, limit_mv_m: float, who: str
) -> tuple[Verdict, str]:
    words, distance_km, erp_kw, field_mv_m = _path(case, *place)
    advised = any(
        distance_km <= float(row["within_km"]) and erp_kw >= float(row["erp_toward_site_at_least_kw"])
        for row in rows("quiet_zone_coordination")
        if row["site"] == guide
    )
    if field_mv_m > limit_mv_m:
        return (
            Verdict.REVIEW,
            f"{name} is {words}, above its {limit_mv_m:g} mV/m. Consult {who} before filing.",
        )
    if advised:
        return (
            Verdict.REVIEW,
            f"{name} is {words}. With {power_text(erp_kw)} toward it, consult {who} before filing.",
        )
    return Verdict.PASS, f"{name} is {words}, within its {limit_mv_m:g} mV/m. No consultation is advised."


def _path(case: Case, lat: float, lon: float) -> tuple[str, float, float, float]:
    """A phrase, then the distance in km, the ERP toward the place in kW, and the field there in mV/m."""
    path = case.facility.toward(lat, lon, Curve.F50_50)
    distance_km = float(path.distances_km[0])
    field_dbu = min(float(path.fields_dbu[0]), 160.0)
    field_mv_m = 10 ** (field_dbu / 20) / 1000
    words = f"{distance_km:.1f} km away, where F(50,50) predicts {field_dbu:.0f} dBu ({field_mv_m:.3g} mV/m)"
    return words, distance_km, float(path.erps_kw[0]), field_mv_m
