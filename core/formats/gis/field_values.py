"""The parts of a study as values by field name, for the layers that share those fields."""

from __future__ import annotations

from typing import Any

from ...base.channels import FIRST_CHANNEL, frequency_mhz
from ...contours.facility import Facility
from ...station import Station
from ...study.findings import Finding, Overlap, Separation
from ...study.study import Study
from ..tables import antenna_words


def finding_values(study: Study, finding: Finding) -> dict[str, Any]:
    """Any finding, with the station and the figures of a pair."""
    census = study.inputs.population.name if study.inputs.population else ""
    if isinstance(finding, Separation):
        return {**separation_values(finding), "census": census if finding.details.drawings else ""}
    if not isinstance(finding, Overlap):
        return {**cited_values(finding), "label": finding.topic, "kind": "check", "census": census}
    return {
        **station_values(finding.station),
        **cited_values(finding),
        **estimate_values(finding.estimate),
        "label": f"{finding.station.name}, {finding.direction.value}",
        "kind": "overlap",
        "direction": finding.direction,
        "own_dbu": finding.own_contour.field_dbu,
        "other_dbu": finding.other_contour.field_dbu,
        "dist_km": finding.distance_km,
        "bearing": finding.bearing_deg,
        "clear_km": finding.clearance_km,
        **dict(zip(("clear_min", "clear_max"), finding.clearance_range_km)),
        "close_call": finding.is_close,
        "margin_db": finding.margin_db,
        "area_km2": finding.area_km2,
        "land_km2": finding.land_area_km2,
        "before_km2": finding.change.area_before_km2 if finding.change else None,
        "population": finding.population,
        "existing": finding.existing,
        "census": census,
    }


def separation_values(separation: Separation) -> dict[str, Any]:
    """A separation and its station."""
    return {
        **station_values(separation.station),
        **cited_values(separation),
        "label": f"{separation.required_km} km from {separation.station.name}",
        "kind": "separation",
        "class": separation.other_class,
        "dist_km": separation.distance_km,
        "bearing": separation.bearing_deg,
        "req_km": separation.required_km,
        "margin_km": separation.margin_km,
        "existing": separation.existing,
    }


def cited_values(finding: Finding) -> dict[str, Any]:
    """What every finding has."""
    return {
        "verdict": finding.verdict,
        "rule": finding.rule,
        "topic": finding.topic,
        "message": finding.message,
    }


def proposal_values(study: Study) -> dict[str, Any]:
    """The proposal as it was studied, over the record that it changes."""
    proposal = study.proposal
    return {
        **(station_values(proposal.existing) if proposal.existing else {"call": proposal.name}),
        **facility_values(study.facility),
        "label": proposal.name,
        "verdict": study.verdict,
        "class": study.station_class,
        **({"service": "FX", "fill_in": proposal.fill_in} if proposal.kind == "translator" else {}),
        "prim_call": proposal.primary.call if proposal.primary else "",
        "antenna": antenna_words(
            proposal.pattern, bool(proposal.existing and proposal.existing.lacks_pattern)
        ),
    }


def station_values(station: Station) -> dict[str, Any]:
    """A record as it was filed."""
    return {
        "label": station.name,
        "call": station.call,
        "channel": station.channel,
        "freq_mhz": None if station.is_tv else frequency_mhz(station.channel),
        "class": station.station_class,
        "service": station.service,
        "status": station.status,
        "city": station.city,
        "state": station.state,
        "country": station.country,
        "fac_id": station.facility_id,
        "file_no": station.file_number,
        "licensee": station.licensee,
        "lat": station.lat,
        "lon": station.lon,
        "erp_kw": station.erp_kw,
        "haat_m": station.haat_m,
        "rcamsl_m": station.rcamsl_m,
        "antenna": antenna_words(station.pattern, station.directional),
    }


def facility_values(facility: Facility) -> dict[str, Any]:
    """The figures that the contours were drawn with, which may differ from the record's."""
    return {
        **estimate_values(facility.estimate),
        "channel": facility.channel,
        "freq_mhz": frequency_mhz(facility.channel) if facility.channel >= FIRST_CHANNEL else None,
        "lat": facility.lat,
        "lon": facility.lon,
        "erp_kw": facility.erp_kw,
        "haat_m": facility.haat_m,
        "rcamsl_m": facility.rcamsl_m,
    }


def estimate_values(estimate: str) -> dict[str, Any]:
    """The mark of an estimate, from what it lacks."""
    return {"estimated": bool(estimate), "estimate": estimate}
