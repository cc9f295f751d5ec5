"""The showing that a second- or third-adjacent overlap causes no actual interference (47 CFR 74.1204(d))."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ...base.wording import gap_text, people_text, power_text
from ...cfr.erp_steps import rounded_down_kw
from ...cfr.kind import Scope
from ...pattern import ElevationPattern
from ...study.context import Context
from ...study.details import Drawing, Heading, Worksheet
from ...study.findings import Finding, Overlap, Verdict
from ...study.rule import Rule
from .ratio_zone import (
    SAME_TOWER_KM,
    RatioZone,
    deepest_angle_deg,
    depth_m,
    free_space_reach_m,
    ratio_zone,
    slant_ranges_m,
)

_TABULATED_DEG = np.arange(0, 91, 5)
_SHOWING_HEADINGS = (
    Heading("distance_km", "Distance (km)", 2),
    Heading("station_erp_kw", "Its ERP (kW)", 3),
    Heading("station_haat_m", "Its HAAT (m)"),
    Heading("field_dbu", "Its field (dBu)", 1),
    Heading("level_dbu", "Zone (dBu)", 1),
    Heading("radius_m", "Radius (m)", 1),
    Heading("population", "People"),
)
_ELEVATION_HEADINGS = (
    Heading("depression_deg", "Below horizon (°)", 1),
    Heading("relative_field", "Relative field", 3),
    Heading("slant_m", "Distance (m)", 1),
    Heading("horizontal_m", "From tower (m)", 1),
    Heading("height_m", "Above ground (m)", 1),
)
_WHAT_TO_SHOW = (
    "The application must show that the zone holds no homes, businesses or highways, or that it stays off the "
    "ground. Census points cannot show that for so small an area: use an aerial photograph."
)
_LEVEL_GROUND = (
    "The ground is taken as level. Check for rising ground and tall buildings within the zone's radius."
)


def _with_showing(context: Context, finding: Finding) -> Finding:
    """An overlap that may be waived is never a failure, and comes with the figures that the request needs."""
    if not isinstance(finding, Overlap) or not finding.pairing.waiver_rule or finding.verdict is Verdict.PASS:
        return finding
    station, pairing, pattern = finding.station, finding.pairing, context.proposal.elevation_pattern
    zone = ratio_zone(context, station, pairing)
    # A search wants only the verdict and its doubt.
    drawing, agl_m = zone.drawing(context) if context.wants_details else None, _agl_m(context)
    size = f"reaches {gap_text(zone.radius_km)}"
    if zone.widest.reach_km > zone.radius_km * 1.01:
        size += f" (at worst {gap_text(zone.widest.reach_km)})"
    needs = "It needs" if finding.verdict is Verdict.FAIL else "It may need"
    message = (
        f"{finding.message} {needs} a waiver under {pairing.waiver_rule}. {_level(zone, pairing.other[0])}, "
        f"which {size}{_holding(drawing)}."
    )
    doubt = f"the zone of interference to {station.name} {size}"
    notes = [_WHAT_TO_SHOW]
    if agl_m is None:
        message += " Whether it reaches the ground is not known without a height above ground."
    elif outcome := _toward_the_ground(context, zone, agl_m):
        message += f" With {'any antenna' if pattern is None else 'this elevation pattern'} it {outcome}."
        doubt += f", and {outcome}"
        notes.append(_LEVEL_GROUND)
    else:
        message += " Give the elevation pattern to learn whether it reaches the ground."
    if finding.verdict is Verdict.REVIEW and finding.details.doubt:  # the overlap itself is not certain
        doubt = f"a waiver may be needed toward {station.name}, since {finding.details.doubt}"
    finding = replace(
        finding, verdict=Verdict.REVIEW, message=message, details=replace(finding.details, doubt=doubt)
    )
    if drawing is None:
        return finding
    worksheets = [_showing_sheet(zone, drawing)]
    if pattern is not None and agl_m is not None:
        reach_m = free_space_reach_m(context.proposal.erp_kw, zone.level_dbu)
        worksheets.append(_elevation_sheet(zone, pattern, reach_m, agl_m))
    if context.inputs.population is None:
        notes.append("Load the census to count the people in the zone.")
    details = finding.details
    details = replace(
        details,
        drawings=(*details.drawings, drawing) if drawing.area_km2 else details.drawings,
        worksheets=(*details.worksheets, *worksheets),
        notes=(*details.notes, *notes),
    )
    return replace(finding, details=details)


def _level(zone: RatioZone, protected_dbu: float) -> str:
    where = f"{gap_text(SAME_TOWER_KM)} from its tower" if zone.distance_km < SAME_TOWER_KM else "at the site"
    field = f"{zone.station.name} has {zone.field_dbu:.1f} dBu {where}"
    if zone.field_dbu < protected_dbu:
        field += f" and is protected only to {protected_dbu:g}"
    return f"{field}, so the zone of interference is the {zone.level_dbu:.1f} dBu contour"


def _holding(drawing: Drawing | None) -> str:
    if drawing is None or drawing.population is None:
        return ""
    return f" and holds {people_text(drawing.population)} by the census"


def _agl_m(context: Context) -> float | None:
    """None where it is not known, or where the terrain puts the antenna underground."""
    facility = context.facility
    if facility.rcamsl_m is None or facility.ground_m is None or facility.rcamsl_m < facility.ground_m:
        return None
    return facility.rcamsl_m - facility.ground_m


def _toward_the_ground(context: Context, zone: RatioZone, agl_m: float) -> str:
    """Whether the zone reaches the ground, as a phrase. It is empty if only the elevation pattern could tell."""
    erp_kw, pattern = context.proposal.erp_kw, context.proposal.elevation_pattern
    likely_m, deepest_m = (
        depth_m(free_space_reach_m(erp_kw, level_dbu), pattern)
        for level_dbu in (zone.level_dbu, zone.lowest_level_dbu)
    )
    if deepest_m < agl_m:
        return f"stays {agl_m - deepest_m:.1f} m above the ground"
    if pattern is None:
        return ""
    # In free space the zone's size goes as the square root of the ERP.
    clear_kw = float(rounded_down_kw(erp_kw * (agl_m / deepest_m) ** 2 * (1 - 1e-9)))
    less_power = f"the ERP is cut to {power_text(clear_kw)} or " if clear_kw else ""
    return (
        f"{'reaches' if likely_m >= agl_m else 'may reach'} the ground, unless {less_power}the antenna is "
        f"{np.floor(deepest_m) + 1:.0f} m up"
    )


def _showing_sheet(zone: RatioZone, drawing: Drawing) -> Worksheet:
    row = (
        zone.distance_km,
        zone.erp_kw,
        zone.haat_m,
        zone.field_dbu,
        zone.level_dbu,
        zone.radius_km * 1000,
        drawing.population,
    )
    return Worksheet("ratio_showing", f"Ratio showing for {zone.station.name}", _SHOWING_HEADINGS, (row,))


def _elevation_sheet(zone: RatioZone, pattern: ElevationPattern, reach_m: float, agl_m: float) -> Worksheet:
    tabulated_deg = np.union1d(_TABULATED_DEG, round(deepest_angle_deg(pattern), 1))
    slants_m, angles = slant_ranges_m(reach_m, pattern, tabulated_deg), np.radians(tabulated_deg)
    columns = (
        tabulated_deg,
        slants_m / reach_m,
        slants_m,
        slants_m * np.cos(angles),
        agl_m - slants_m * np.sin(angles),
    )
    return Worksheet(
        "ratio_elevation",
        f"Edge of the {zone.level_dbu:.1f} dBu zone below the antenna",
        _ELEVATION_HEADINGS,
        tuple(zip(*(column.tolist() for column in columns))),
    )


RULE = Rule(Scope.TRANSLATOR, amend=_with_showing)
