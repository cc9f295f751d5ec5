"""Results as text for a terminal."""

from __future__ import annotations

import textwrap
from collections.abc import Iterable, Mapping, Sequence

import numpy as np

from .... import __version__
from ...base.channels import frequency_mhz
from ...base.wording import area_text, counted, power_text
from ...contours.contour import Contour
from ...inputs import Inputs
from ...search.results import Design, MaxPower, OpenChannel, SiteGrid
from ...study.findings import Overlap, Separation, Verdict
from ...study.study import Study
from .site_summary import SiteSummary

_WIDTH = 100


def study_text(study: Study) -> str:
    """A whole study: the verdict, the facility, the tables of neighbors and every other finding."""
    proposal, facility, service = study.proposal, study.facility, study.service
    people = "" if service.population is None else f" and {service.population:,} people"
    attention = [finding for finding in study.findings if finding.verdict is not Verdict.PASS]
    passed = [check for check in study.checks if check.verdict is Verdict.PASS]
    return _sections(
        _wrapped(f"{study.verdict.value.upper()}: {study.reason}"),
        "\n".join(
            [
                f"{proposal.name}: channel {proposal.channel} ({frequency_mhz(proposal.channel)} MHz), "
                f"{power_text(proposal.erp_kw)} at {facility.haat_m:.0f} m HAAT, Class {study.station_class}",
                f"Site: {proposal.lat:.5f}, {proposal.lon:.5f}, Zone {study.zone}; "
                + ", ".join(f"{border.distance_km:,.0f} km from {border.name}" for border in study.borders),
                f"60 dBu: {area_text(service.land_area_km2)} of land{people}",
                *([] if study.max_power is None else [_wrapped(_max_power(study.max_power))]),
            ]
        ),
        _table("Overlap", [_overlap_row(overlap) for overlap in study.overlaps]),
        _table("Separations", [_separation_row(separation) for separation in study.separations]),
        _list("Needs attention", (f"{f.verdict.value} {f.rule}: {f.message}" for f in attention)),
        _list("Passed", (f"{check.rule}: {check.message}" for check in passed)),
        _list("Not checked", (f"{entry.rule}: {entry.message}" for entry in study.not_checked)),
        _inputs(study.inputs, study.terrain_name),
    )


def _overlap_row(overlap: Overlap) -> dict[str, object]:
    return {
        "verdict": overlap.verdict.value,
        "station": overlap.station.name,
        "ch": overlap.station.channel,
        "km": f"{overlap.distance_km:.1f}",
        "direction": overlap.direction.value,
        "clear km": _starred(f"{overlap.clearance_km:.2f}", overlap.estimate),
        "km²": f"{overlap.area_km2:.1f}" if overlap.area_km2 else "",
        "margin dB": _decibels(overlap.margin_db),
    }


def _separation_row(separation: Separation) -> dict[str, object]:
    return {
        "verdict": separation.verdict.value,
        "station": separation.station.name,
        "ch": separation.station.channel,
        "country": separation.station.country,
        "km": f"{separation.distance_km:.1f}",
        "required": separation.required_km,
        "margin": separation.margin_km,
    }


def changes_text(changes: Sequence[str]) -> str:
    """What differs from a study as it was saved."""
    return _sections(
        _list("Changed since it was saved", changes) or "Nothing has changed since it was saved."
    )


def contour_text(contour: Contour) -> str:
    """A contour's height, power and distance on each degree."""
    radials = enumerate(zip(contour.haats_m, contour.erps_kw, contour.distances_km))
    rows = [
        {
            "azimuth": azimuth_deg,
            "HAAT m": f"{haat_m:.1f}",
            "ERP kW": f"{erp_kw:.4g}",
            "km": f"{distance_km:.2f}",
        }
        for azimuth_deg, (haat_m, erp_kw, distance_km) in radials
    ]
    title = f"{contour.label} {contour.curve.value}, {area_text(contour.area_km2)}"
    footer = f"Terrain: {contour.terrain_source or 'none'}. NCE Contours {__version__}."
    return _sections(_table(title, rows), _estimate(contour.estimate), footer)


def channels_text(channels: Sequence[OpenChannel], inputs: Inputs) -> str:
    """The maximum power on each channel."""
    return _sections(_table("Open channels", [_channel_row(each) for each in channels]), _inputs(inputs))


def _channel_row(each: OpenChannel) -> dict[str, object]:
    return {
        "ch": each.channel,
        "MHz": frequency_mhz(each.channel),
        "max kW": _starred(f"{each.max_power.erp_kw:g}", each.max_power.estimate),
        "class": each.max_power.station_class,
        "verdict": each.verdict.value,
        "limited by": each.max_power.limited_by,
        "land km²": f"{each.land_area_km2:,.0f}",
        "people": "" if each.population is None else f"{each.population:,}",
    }


def design_text(design: Design, inputs: Inputs) -> str:
    """A designed pattern, or why there is none."""
    pattern = design.pattern
    points = () if pattern is None else zip(pattern.azimuths_deg, pattern.relative_fields)
    rows = [
        {"azimuth": f"{azimuth_deg:g}", "field": f"{field:.3f}", "ERP kW": f"{design.erp_kw * field**2:.4g}"}
        for azimuth_deg, field in points
    ]
    return _sections(
        _wrapped(design.reason), _estimate(design.estimate), _table("Pattern", rows), _inputs(inputs)
    )


def sites_text(grid: SiteGrid, inputs: Inputs) -> str:
    """How many places take the wanted power, and the best of them."""
    summary = SiteSummary.of(grid)
    text = (
        f"{power_text(grid.wanted_erp_kw)} at {grid.agl_m:.0f} m above ground fits on channel {grid.channel} at "
        f"{summary.places_that_fit:,} of {counted(summary.places, 'place')}."
    )
    if summary.erp_kw:
        text += f" The most is {power_text(summary.erp_kw)}, at {summary.lat:.5f}, {summary.lon:.5f}."
    return _sections(_wrapped(text), _estimate(grid.estimate), _inputs(inputs))


def _max_power(most: MaxPower) -> str:
    answer = f"{power_text(most.erp_kw)} (Class {most.station_class})" if most.erp_kw else "nothing fits"
    text = f"Maximum ERP: {answer}. {most.reason}"
    return f"{text} An estimate: {most.estimate}." if most.estimate else text


class _Starred(str):
    """A figure that rests on an estimate, and so needs its table's footnote."""


def _starred(figure: str, estimate: str) -> str:
    return _Starred(f"{figure}*") if estimate else f"{figure} "


def _decibels(margin_db: float | None) -> str:
    return f"{margin_db:+.1f}" if margin_db is not None and np.isfinite(margin_db) else ""


def _estimate(estimate: str) -> str:
    return estimate and _wrapped(f"An estimate: {estimate.rstrip('.')}.")


def _inputs(inputs: Inputs, terrain: str = "") -> str:
    stations = "; ".join(map(str, inputs.stations.sources)) or "none"
    terrain = terrain or ("none" if inputs.terrain is None else inputs.terrain.name)
    census = "" if inputs.population is None else f" Census: {inputs.population.name}."
    return _wrapped(
        f"Stations: {stations}. Terrain: {terrain}.{census} Rules: {inputs.edition}. NCE Contours {__version__}."
    )


def _sections(*sections: str) -> str:
    # A station's name must not carry escape codes to the terminal.
    text = "\n\n".join(filter(None, sections))
    return "".join(letter if letter.isprintable() or letter == "\n" else " " for letter in text)


def _wrapped(text: str, indent: str = "") -> str:
    return textwrap.fill(
        text, _WIDTH, initial_indent=indent, subsequent_indent=indent + "  ", break_on_hyphens=False
    )


def _list(title: str, entries: Iterable[str]) -> str:
    lines = [_wrapped(entry, "  ") for entry in entries]
    return "\n".join([title, *lines]) if lines else ""


def _table(title: str, rows: Sequence[Mapping[str, object]]) -> str:
    """The rows' keys are the headings. Words are set flush left and figures flush right."""
    if not rows:
        return ""
    columns = []
    for heading in rows[0]:
        cells = [str(row[heading]) for row in rows]
        justify = str.ljust if any(cell[:1].isalpha() for cell in cells) else str.rjust
        width = max(map(len, [heading, *cells]))
        columns.append([justify(cell, width) for cell in (heading, *cells)])
    lines = [("  " + "  ".join(cells)).rstrip() for cells in zip(*columns)]
    if any(isinstance(cell, _Starred) for row in rows for cell in row.values()):
        lines.append("  * rests on an estimate")
    return "\n".join([title, *lines])
