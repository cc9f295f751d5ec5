"""Results as the JSON objects that docs/command-line.md describes. Keys may be added, never changed."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from ... import __version__
from ..base.channels import frequency_mhz
from ..contours.contour import Contour
from ..contours.facility import Facility
from ..inputs import Inputs
from ..rules.minor_change import change_among
from ..search.results import Design, MaxPower, OpenChannel, SiteGrid
from ..station import Station
from ..study.details import Drawing, Figure, Remedy, Worksheet
from ..study.findings import Agreement, Finding, Overlap, Separation
from ..study.study import Study
from .report.site_summary import SiteSummary

FORMAT = 1
Json = dict[str, Any]


def study_json(study: Study) -> Json:
    """A study, as `study --json` prints it."""
    proposal, facility, service = study.proposal, study.facility, study.service
    change = change_among(study.checks)
    return {
        "format": FORMAT,
        "verdict": study.verdict.value,
        "reason": study.reason,
        "answer": study.answer,
        "doubt": study.doubt,
        "minor": change and change.is_minor,
        "remedies": [_remedy(remedy) for remedy in study.remedies],
        "proposal": {
            **_facility(facility),
            "class": study.station_class,
            "zone": study.zone,
            "existing": None if proposal.existing is None else _station(proposal.existing),
            "kind": proposal.kind,
            "primary": None if proposal.primary is None else _station(proposal.primary),
            "fill_in": proposal.fill_in,
            "has_elevation_pattern": proposal.elevation_pattern is not None,
            "horizontal_erp_kw": _figure(proposal.erp_kw * proposal.horizontal_share, 9),
            "vertical_erp_kw": _figure(proposal.erp_kw * proposal.vertical_share, 9),
        },
        "borders": {
            b.name.lower(): {"distance_km": _figure(b.distance_km), "in_zone": b.in_zone}
            for b in study.borders
        },
        "overlaps": [_overlap(overlap) for overlap in study.overlaps],
        "separations": [_separation(separation) for separation in study.separations],
        "checks": [_finding(check) for check in study.checks],
        "not_checked": [{"rule": n.rule, "topic": n.topic, "message": n.message} for n in study.not_checked],
        "left_out": [
            {**_station(entry.station), "distance_km": _figure(entry.distance_km), "reason": entry.reason}
            for entry in study.left_out
        ],
        "agreements": [_agreement(agreement) for agreement in study.agreements],
        "max_power": None if study.max_power is None else _max_power(study.max_power),
        "service": {
            "area_km2": _figure(service.area_km2),
            "land_area_km2": _figure(service.land_area_km2),
            "population": service.population,
            "community_area_share": _figure(service.community_area_share, 4),
            "community_population_share": _figure(service.community_population_share, 4),
        },
        "inputs": _inputs(study.inputs, study.terrain_name),
    }


def contour_json(contour: Contour, facility: Facility, inputs: Inputs) -> Json:
    """A contour and the facility that has it, as `contour --json` prints them."""
    return {
        "format": FORMAT,
        "proposal": _facility(facility),
        "field_dbu": contour.field_dbu,
        "curve": contour.curve.value,
        "area_km2": _figure(contour.area_km2),
        "estimate": contour.estimate,
        "radials": [
            {
                "azimuth_deg": azimuth_deg,
                "haat_m": _figure(contour.haats_m[azimuth_deg]),
                "erp_kw": _figure(contour.erps_kw[azimuth_deg], 9),
                "distance_km": _figure(contour.distances_km[azimuth_deg], 4),
                "lat": _figure(lat, 6),
                "lon": _figure((lon + 180) % 360 - 180, 6),
            }
            for azimuth_deg, (lon, lat) in enumerate(contour.lonlat.tolist())
        ],
        "inputs": _inputs(inputs, contour.terrain_source or "none"),
    }


def channels_json(channels: Sequence[OpenChannel], inputs: Inputs) -> Json:
    """The open channels, as `channels --json` prints them."""
    rows = [
        {
            "channel": each.channel,
            "frequency_mhz": frequency_mhz(each.channel),
            "verdict": each.verdict.value,
            **_max_power(each.max_power),
            "land_area_km2": _figure(each.land_area_km2),
            "population": each.population,
            "minor": each.is_minor,
        }
        for each in channels
    ]
    return {"format": FORMAT, "channels": rows, "inputs": _inputs(inputs)}


def design_json(design: Design, inputs: Inputs) -> Json:
    """A designed pattern, as `design --json` prints it."""
    table = [] if design.pattern is None else zip(design.pattern.azimuths_deg, design.pattern.relative_fields)
    return {
        "format": FORMAT,
        "erp_kw": design.erp_kw,
        "goal": design.goal.value,
        "reason": design.reason,
        "estimate": design.estimate,
        "blocked_by": None if design.blocked_by is None else design.blocked_by.name,
        "pattern": [{"azimuth_deg": azimuth_deg, "relative_field": field} for azimuth_deg, field in table],
        "land_area_km2": _figure(design.area_km2),
        "population": design.population,
        "non_directional": {
            **_max_power(design.omni),
            "land_area_km2": _figure(design.omni_area_km2),
            "population": design.omni_population,
        },
        "inputs": _inputs(inputs),
    }


def sites_json(grid: SiteGrid, inputs: Inputs) -> Json:
    """A summary of a site search, as `sites --json` prints it."""
    summary, (rows, columns) = SiteSummary.of(grid), grid.max_erps_kw.shape
    return {
        "format": FORMAT,
        "channel": grid.channel,
        "agl_m": _figure(grid.agl_m),
        "wanted_erp_kw": grid.wanted_erp_kw,
        "bounds": dict(zip(("south", "west", "north", "east"), grid.bounds)),
        "rows": rows,
        "columns": columns,
        "places": summary.places,
        "places_that_fit": summary.places_that_fit,
        "places_with_waiver": summary.places_with_waiver,
        "minor_places_that_fit": summary.minor_places_that_fit,
        "best": {
            "lat": _figure(summary.lat, 6),
            "lon": _figure(summary.lon, 6),
            "max_erp_kw": _figure(summary.erp_kw, 5),
            "minor": summary.is_minor,
        },
        "reason": grid.reason,
        "estimate": grid.estimate,
        "inputs": _inputs(inputs),
    }


def _figure(value: Any, decimals: int = 3) -> float | None:
    """JSON has no infinity."""
    return round(float(value), decimals) if value is not None and math.isfinite(value) else None


def _clearance(clearance_km: float) -> float | None:
    """A hair's breadth keeps its sign."""
    return _figure(clearance_km, 6 if abs(clearance_km) < 0.001 else 3)


def _facility(facility: Facility) -> Json:
    return {
        "lat": facility.lat,
        "lon": facility.lon,
        "channel": facility.channel,
        "frequency_mhz": frequency_mhz(facility.channel),
        "erp_kw": facility.erp_kw,
        "haat_m": _figure(facility.haat_m),
        "rcamsl_m": _figure(facility.rcamsl_m),
        "ground_m": _figure(facility.ground_m),
        "directional": facility.pattern is not None,
        "rotation_deg": facility.rotation_deg,
        "estimate": facility.estimate,
    }


def _inputs(inputs: Inputs, terrain: str = "") -> Json:
    return {
        "stations": [
            {
                "name": source.name,
                "date": source.date and source.date.isoformat(),
                "records": source.fm_count + source.tv_count,
                "channels": source.channels and list(source.channels),
                "bounds": source.bounds and dict(zip(("south", "west", "north", "east"), source.bounds)),
                "contours": source.contour_count,
                "notes": list(source.notes),
            }
            for source in inputs.stations.sources
        ],
        "unread_records": [str(row) for row in inputs.stations.bad_rows],
        "terrain": terrain or ("none" if inputs.terrain is None else inputs.terrain.name),
        "population": inputs.population and inputs.population.name,
        "community": inputs.community and inputs.community.name,
        "edition": inputs.edition,
        "margin_km": inputs.margin_km,
        "version": __version__,
    }


def _station(station: Station) -> Json:
    names = "call facility_id file_number channel service status city state country"
    return {name: getattr(station, name) for name in names.split()}


def _finding(finding: Finding) -> Json:
    details = finding.details
    return {
        "rule": finding.rule,
        "topic": finding.topic,
        "verdict": finding.verdict.value,
        "message": finding.message,
        "notes": list(details.notes),
        "remedies": [_remedy(remedy) for remedy in details.remedies],
        "drawings": [_drawing(drawing) for drawing in details.drawings],
        "worksheets": [_worksheet(worksheet) for worksheet in details.worksheets],
    }


def _remedy(remedy: Remedy) -> Json:
    return {
        "need": remedy.need.value,
        "station": None if remedy.station is None else _station(remedy.station),
    }


def _drawing(drawing: Drawing) -> Json:
    return {
        "label": drawing.label,
        "role": drawing.role.value,
        "area_km2": _figure(drawing.area_km2, 6),
        "population": drawing.population,
    }


def _worksheet(worksheet: Worksheet) -> Json:
    keys = [heading.key for heading in worksheet.headings]
    return {
        "key": worksheet.key,
        "title": worksheet.title,
        "headings": {heading.key: heading.title for heading in worksheet.headings},
        "rows": [dict(zip(keys, map(_plain, row))) for row in worksheet.rows],
    }


def _plain(figure: Figure) -> Figure:
    """A worksheet's cell as a JSON value, even if a rule left it as one of numpy's."""
    value = figure.item() if isinstance(figure, np.generic) else figure
    return _figure(value, 6) if isinstance(value, float) else value


def _agreement(agreement: Agreement) -> Json:
    return {
        **_station(agreement.station),
        "mean_km": _figure(agreement.mean_km),
        "rms_km": _figure(agreement.rms_km),
        "offset_db": _figure(agreement.offset_db, 2),
        "agrees": bool(agreement.agrees),
        "used": agreement.is_used,
    }


def _overlap(overlap: Overlap) -> Json:
    change = overlap.change
    return {
        **_station(overlap.station),
        "distance_km": _figure(overlap.distance_km),
        "bearing_deg": _figure(overlap.bearing_deg, 1),
        "direction": overlap.direction.value,
        "proposal_dbu": overlap.own_contour.field_dbu,
        "other_dbu": overlap.other_contour.field_dbu,
        "clearance_km": _clearance(overlap.clearance_km),
        "clearance_range_km": [_clearance(end_km) for end_km in overlap.clearance_range_km],
        "close": bool(overlap.is_close),
        "over_water": overlap.is_over_water,
        "area_km2": _figure(overlap.area_km2, 4),
        "land_area_km2": _figure(overlap.land_area_km2, 4),
        "population": overlap.population,
        "margin_db": _figure(overlap.margin_db, 2),
        "estimate": overlap.estimate,
        "existing": overlap.existing,
        "change": change
        and {
            "area_before_km2": _figure(change.area_before_km2, 4),
            "gained_km2": _figure(change.gained_km2, 4),
            "lost_km2": _figure(change.lost_km2, 4),
            "closer_km": _figure(change.closer_km),
            "conditions": list(change.conditions),
        },
        **_finding(overlap),
    }


def _separation(separation: Separation) -> Json:
    return {
        **_station(separation.station),
        "distance_km": _figure(separation.distance_km),
        "bearing_deg": _figure(separation.bearing_deg, 1),
        "proposal_class": separation.own_class,
        "other_class": separation.other_class,
        "required_km": separation.required_km,
        "margin_km": separation.margin_km,
        "existing": separation.existing,
        **_finding(separation),
    }


def _max_power(most: MaxPower) -> Json:
    return {
        "max_erp_kw": most.erp_kw,
        "waiver_erp_kw": most.waiver_erp_kw,
        "unrounded_kw": _figure(most.limit_kw, 9),
        "class": most.station_class,
        "limited_by": most.limited_by,
        "rule": most.rule,
        "reason": most.reason,
        "estimate": most.estimate,
    }
