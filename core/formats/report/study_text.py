"""A study as text for a terminal."""

from __future__ import annotations

import math
import textwrap
from collections.abc import Iterator, Sequence

from .... import __version__
from ...base.channels import frequency_mhz
from ...base.wording import area_text, listed, people_text, power_text
from ...inputs import Inputs
from ...rules.minor_change import change_among
from ...study.details import Drawing, Need, Remedy, Role
from ...study.findings import Finding, Overlap, Separation, Verdict
from ...study.study import MaxPower, Study
from .detail_tables import agreement_table, worksheet_table
from .marks import mark_meanings, overlap_mark
from .table_model import Table
from .text_layout import grid, lines, paragraphs, sections, starred, table, titled, wrapped

# What is needed, and how the command line takes it.
_REMEDIES = {
    Need.STATIONS: ("Fuller or newer station data", "run `import --download fmq`, and give it to --stations"),
    Need.CONTOURS: ("The FCC's contour file", "add it to --stations; `import --download fmq` brings it"),
    Need.PATTERN: ("The antenna pattern", "`import --download lms` brings the filed patterns"),
    Need.TERRAIN: ("Terrain", "give --terrain, or leave out --terrain and --offline to download it"),
    Need.CENSUS: ("Census data", "give --population census, or a file of census points"),
    Need.RECORD: ("The whole record", "give a corrected one in a station table"),
}


def study_text(study: Study) -> str:
    """A whole study: the verdict, the facility, the tables of neighbors and every other finding."""
    in_question = [finding for finding in study.findings if finding.verdict is not Verdict.PASS]
    # The headline words the first of them.
    others = in_question[1:]
    rows_with_more = [
        *filter(_has_more_to_show, study.overlaps),
        *filter(_has_more_to_show, study.separations),
    ]
    passed = [each for each in (*study.checks, *rows_with_more) if each.verdict is Verdict.PASS]
    # Whether a change can be filed now is part of the answer, so it is not left among the passes.
    change = change_among(passed)
    return sections(
        lines(*_headline(study)),
        lines(*map(wrapped, _facility_lines(study))),
        lines(wrapped(f"{change.message} (§{change.rule})"), *_details(change, depth=1)) if change else "",
        *(titled(f"More on §{worst.rule}", _details(worst, depth=1)) for worst in in_question[:1]),
        table("Overlap", [_overlap_row(each) for each in study.overlaps], mark_meanings(study.overlaps)),
        table("Separations", [_separation_row(each) for each in study.separations]),
        titled("Also needs attention", (_finding(each, f"{each.verdict.value} ") for each in others)),
        paragraphs("What could settle a review", _remedies(study.remedies)),
        titled("Passed", (_finding(each) for each in passed if each is not change)),
        paragraphs("Not checked", (f"{entry.rule}: {entry.message}" for entry in study.not_checked)),
        _table_text(agreement_table(study)),
        inputs_text(study.inputs, study.terrain_name),
    )


def changes_text(changes: Sequence[str]) -> str:
    """What differs from a study as it was saved."""
    return sections(
        paragraphs("Changed since it was saved", changes) or "Nothing has changed since it was saved."
    )


def inputs_text(inputs: Inputs, terrain: str = "") -> str:
    """How the station data was read, and what an answer rests on."""
    sources = inputs.stations.sources
    terrain = terrain or ("none" if inputs.terrain is None else inputs.terrain.name)
    facts = [f"Stations: {'; '.join(map(str, sources)) or 'none'}.", f"Terrain: {terrain}."]
    if inputs.population is not None:
        facts.append(f"Census: {inputs.population.name}.")
    if inputs.margin_km:
        facts.append(f"Margin kept: {inputs.margin_km:g} km.")
    facts += [f"Rules: {inputs.edition}.", f"NCE Contours {__version__}."]
    notes = paragraphs("How the station data was read", (note for source in sources for note in source.notes))
    return sections(notes, wrapped(" ".join(facts)))


def _headline(study: Study) -> Iterator[str]:
    """What was found, and under it what is in doubt. The worst finding's rule goes with its words."""
    if study.verdict is Verdict.PASS:
        yield from (wrapped(f"PASS: {study.answer}"), wrapped(study.doubt, depth=1))
        return
    worst = study.findings[0]
    if study.verdict is Verdict.FAIL:
        yield wrapped(f"FAIL (§{worst.rule}): {study.reason}")
    else:
        yield wrapped(f"REVIEW: {study.answer}")
        yield wrapped(f"In doubt (§{worst.rule}): {study.doubt}", depth=1)


def _facility_lines(study: Study) -> Iterator[str]:
    proposal, service = study.proposal, study.service
    has_class = proposal.kind == "station"
    kind = f"Class {study.station_class}" if has_class else proposal.station_kind.name
    if proposal.primary is not None:
        kind += f" {'filling in' if proposal.fill_in else 'repeating'} {proposal.primary.name}"
    if proposal.pattern or proposal.lacks_pattern:
        kind += ", directional"
    if proposal.horizontal_share != proposal.vertical_share:
        horizontal, vertical = (power_text(proposal.erp_kw * share) for share in proposal.polarization)
        kind += f", {horizontal} horizontal and {vertical} vertical"
    yield (
        f"{proposal.name}: channel {proposal.channel} ({frequency_mhz(proposal.channel)} MHz), "
        f"{power_text(proposal.erp_kw)} at {study.facility.haat_m:.0f} m HAAT, {kind}"
    )
    borders = ", ".join(f"{border.distance_km:,.0f} km from {border.name}" for border in study.borders)
    yield f"Site: {proposal.lat:.5f}, {proposal.lon:.5f}, Zone {study.zone}; {borders}"
    yield f"60 dBu: {area_text(service.land_area_km2)} of land{_people(service.population)}"
    if study.max_power is not None:
        yield _max_power(study, study.max_power, has_class)


def _max_power(study: Study, most: MaxPower, has_class: bool) -> str:
    is_barred = not (most.erp_kw or most.waiver_erp_kw or most.station) and study.verdict is Verdict.FAIL
    if is_barred and most.rule == study.findings[0].rule:
        return "Maximum ERP: nothing fits, for the reason above."
    answer = power_text(most.erp_kw) if most.erp_kw else "nothing fits"
    if most.waiver_erp_kw:
        answer += " without a waiver"
    if most.erp_kw and has_class:
        answer += f" (Class {most.station_class})"
    text = f"Maximum ERP: {answer}. {most.reason}"
    return f"{text} In doubt: {most.estimate}." if most.estimate else text


def _overlap_row(overlap: Overlap) -> dict[str, object]:
    least_km, greatest_km = overlap.clearance_range_km
    has_margin = overlap.margin_db is not None and math.isfinite(overlap.margin_db)
    return {
        "verdict": overlap.verdict.value,
        "note": overlap_mark(overlap),
        "station": overlap.station.name,
        "ch": overlap.station.channel,
        "km": f"{overlap.distance_km:.1f}",
        "direction": overlap.direction.value,
        "clear km": starred(f"{overlap.clearance_km:.2f}", overlap.estimate),
        "range km": f"{least_km:.2f} to {greatest_km:.2f}" if least_km < greatest_km else "",
        "km²": f"{overlap.area_km2:.1f}" if overlap.area_km2 else "",
        "margin dB": f"{overlap.margin_db:+.1f}" if has_margin else "",
    }


def _separation_row(separation: Separation) -> dict[str, object]:
    return {
        "verdict": separation.verdict.value,
        "note": "existing" if separation.existing else "",
        "station": separation.station.name,
        "ch": separation.station.channel,
        "country": separation.station.country,
        "km": f"{separation.distance_km:.1f}",
        "required": separation.required_km,
        "margin": separation.margin_km,
    }


def _has_more_to_show(row: Overlap | Separation) -> bool:
    """Whether a row of a table needs words too. The notes on a neighbor that is well clear would be clutter."""
    is_tight = row.clearance_km < 0 or row.is_close if isinstance(row, Overlap) else row.margin_km < 0
    return bool(row.details.drawings or row.details.worksheets or (is_tight and row.details.notes))


def _finding(finding: Finding, prefix: str = "") -> str:
    return lines(wrapped(f"{prefix}{finding.rule}: {finding.message}", depth=1), *_details(finding, depth=2))


def _details(finding: Finding, depth: int) -> Iterator[str]:
    details = finding.details
    # A contour's area would be clutter, and the finding's sentence has the service gained and lost.
    areas = [each for each in details.drawings if each.role is Role.INTERFERENCE]
    for text in (*details.notes, *map(_drawing, areas)):
        yield wrapped(f"- {text}", depth)
    for worksheet in details.worksheets:
        yield textwrap.indent(_table_text(worksheet_table(worksheet)), "  " * depth)


def _drawing(drawing: Drawing) -> str:
    return f"{drawing.label}: {area_text(drawing.area_km2)}{_people(drawing.population)}."


def _people(population: int | None) -> str:
    return "" if population is None else f" and {people_text(population)}"


def _remedies(remedies: Sequence[Remedy]) -> Iterator[str]:
    if Remedy(Need.PATTERN) in remedies:
        yield "The proposal's own antenna pattern: give --pattern."
    remedies = [remedy for remedy in remedies if remedy != Remedy(Need.PATTERN)]
    for need in dict.fromkeys(remedy.need for remedy in remedies):
        what, how = _REMEDIES[need]
        stations = [remedy.station for remedy in remedies if remedy.need is need]
        names = listed(
            list(dict.fromkeys(station.name if station else "the proposal" for station in stations))
        )
        yield f"{what} for {names}: {how}." if any(stations) else f"{what}: {how}."


def _table_text(model: Table) -> str:
    return grid(
        model.title,
        [column.title for column in model.columns],
        [row.texts for row in model.rows],
        model.notes,
    )
