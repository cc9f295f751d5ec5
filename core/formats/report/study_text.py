"""Results as text for a terminal."""

from __future__ import annotations

import textwrap
from collections.abc import Iterable, Sequence

import numpy as np

from .... import __version__
from ...base.channels import frequency_mhz
from ...base.wording import area_text, counted, power_text
from ...contours.contour import Contour
from ...inputs import Inputs
from ...search.results import Design, MaxPower, OpenChannel, SiteGrid
from ...study.findings import Verdict
from ...study.study import Study

_WIDTH = 100


def study_text(study: Study) -> str:
    proposal, facility, service = study.proposal, study.facility, study.service
    people = "" if service.population is None else f" and {service.population:,} people"
    overlaps = [
        (
            o.verdict.value, o.station.name, o.station.channel, f"{o.distance_km:.1f}", o.direction.value,
            _starred(f"{o.clearance_km:.2f}", o.estimate), f"{o.area_km2:.1f}" if o.area_km2 else "",
            _decibels(o.margin_db),
        )
        for o in study.overlaps
    ]  # fmt: skip
    separations = [
        (
            s.verdict.value,
            s.station.name,
            s.station.channel,
            s.station.country,
            f"{s.distance_km:.1f}",
            s.required_km,
            s.margin_km,
        )
        for s in study.separations
    ]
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
        _table(
            "Overlap",
            ("verdict", "station", "ch", "km", "direction", "clear km", "km²", "margin dB"),
            overlaps,
        )
        + "\n  * an estimate" * any(overlap.estimate for overlap in study.overlaps),
        _table(
            "Separations", ("verdict", "station", "ch", "country", "km", "required", "margin"), separations
        ),
        _list("Needs attention", (f"{f.verdict.value} {f.rule}: {f.message}" for f in attention)),
        _list("Passed", (f"{check.rule}: {check.message}" for check in passed)),
        _list("Not checked", (f"{entry.rule}: {entry.message}" for entry in study.not_checked)),
        _inputs(study.inputs, study.terrain_name),
    )


def changes_text(changes: Sequence[str]) -> str:
    return _sections(
        _list("Changed since it was saved", changes) or "Nothing has changed since it was saved."
    )


def contour_text(contour: Contour) -> str:
    rows = [
        (azimuth_deg, f"{haat_m:.1f}", f"{erp_kw:.4g}", f"{distance_km:.2f}")
        for azimuth_deg, (haat_m, erp_kw, distance_km) in enumerate(
            zip(contour.haats_m, contour.erps_kw, contour.distances_km)
        )
    ]
    title = f"{contour.label} {contour.curve.value}, {area_text(contour.area_km2)}"
    footer = f"Terrain: {contour.terrain_source or 'none'}. NCE Contours {__version__}."
    return _sections(
        _table(title, ("azimuth", "HAAT m", "ERP kW", "km"), rows), _estimate(contour.estimate), footer
    )


def channels_text(channels: Sequence[OpenChannel], inputs: Inputs) -> str:
    rows = [
        (
            each.channel, frequency_mhz(each.channel), _starred(f"{most.erp_kw:g}", most.estimate), most.station_class,
            each.verdict.value, most.limited_by, f"{each.land_area_km2:,.0f}",
            "" if each.population is None else f"{each.population:,}",
        )
        for each, most in ((each, each.max_power) for each in channels)
    ]  # fmt: skip
    header = ("ch", "MHz", "max kW", "class", "verdict", "limited by", "land km²", "people")
    note = "\n  * rests on an estimate" * any(each.max_power.estimate for each in channels)
    return _sections(_table("Open channels", header, rows) + note, _inputs(inputs))


def design_text(design: Design, inputs: Inputs) -> str:
    pattern = design.pattern
    table = () if pattern is None else zip(pattern.azimuths_deg, pattern.relative_fields)
    rows = [
        (f"{azimuth_deg:g}", f"{field:.3f}", f"{design.erp_kw * field**2:.4g}")
        for azimuth_deg, field in table
    ]
    header = ("azimuth", "field", "ERP kW")
    return _sections(
        _wrapped(design.reason), _estimate(design.estimate), _table("Pattern", header, rows), _inputs(inputs)
    )


def sites_text(grid: SiteGrid, inputs: Inputs) -> str:
    erps_kw = grid.max_erps_kw
    best = np.unravel_index(np.nanargmax(erps_kw), erps_kw.shape)
    lat, lon = grid.center(*best)
    summary = (
        f"{power_text(grid.wanted_erp_kw)} at {grid.agl_m:.0f} m above ground fits on channel {grid.channel} at "
        f"{(erps_kw >= np.float32(grid.wanted_erp_kw)).sum():,} of {counted(int(np.isfinite(erps_kw).sum()), 'place')}."
    )
    if erps_kw[best]:
        summary += f" The most is {power_text(float(erps_kw[best]))}, at {lat:.5f}, {lon:.5f}."
    return _sections(_wrapped(summary), _estimate(grid.estimate), _inputs(inputs))


def _max_power(most: MaxPower) -> str:
    answer = f"{power_text(most.erp_kw)} (Class {most.station_class})" if most.erp_kw else "nothing fits"
    return f"Maximum ERP: {answer}. {most.reason}" + f" An estimate: {most.estimate}." * bool(most.estimate)


def _starred(figure: str, estimate: str) -> str:
    return figure + ("*" if estimate else " ")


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


def _table(title: str, header: Sequence[str], rows: Sequence[Sequence[object]]) -> str:
    if not rows:
        return ""
    cells = [[str(cell) for cell in row] for row in (header, *rows)]
    widths = [max(map(len, column)) for column in zip(*cells)]
    words = [any(cell[:1].isalpha() for cell in column[1:]) for column in zip(*cells)]
    lines = (
        "  ".join(c.ljust(w) if left else c.rjust(w) for c, w, left in zip(row, widths, words))
        for row in cells
    )
    return "\n".join([title, *(f"  {line}".rstrip() for line in lines)])
