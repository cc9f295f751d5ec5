"""The channel study and the other findings, as tables."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace

from ...core.formats.gis.features import NEAR_MISS_KM
from ...core.formats.report.marks import mark_meanings, overlap_mark
from ...core.formats.tables import check_table, overlap_table, separation_table
from ...core.study.findings import Finding, Overlap, Separation, Verdict
from ...core.study.study import Study
from ..support.figures import with_units_kept
from .document import Document
from .ruled_table import Entry, RuledTable, add_table
from .showing_pages import SHOWINGS_TITLE, has_showing
from .steps import Steps
from .study_tables import notes_text, ruled, sentence, unbroken, verdict_cell
from .typography import NOTE

_OVERLAP_KEYS = (
    "verdict station channel distance_km bearing_deg direction own_dbu other_dbu clearance_km least_clearance_km "
    "greatest_clearance_km area_km2 population margin_db"
)
_CHANGE_KEYS = "verdict station direction area_before_km2 area_km2 gained_km2 lost_km2 closer_km"
_SEPARATION_KEYS = (
    "verdict station channel relation country own_class other_class bearing_deg distance_km required_km "
    "margin_km rule"
)
_HEADINGS = {
    "channel": "Ch.",
    "margin_db": "ERP margin (dB)",
    "own_dbu": "Own (dBu)",
    "other_dbu": "Other (dBu)",
    "population": "People",
}
_OVERLAP_NOTE = (
    "Own and Other are the two contours compared. Clearance is the gap between them, and is negative where they "
    "overlap. The margin is how far the ERP may rise before this pair binds."
)


def add_channel_study(document: Document, study: Study) -> Steps[None]:
    """The section on overlap and separation."""
    document.heading("Channel study", 60)
    yield from _add_overlaps(document, study)
    yield from _add_separations(document, study)
    pairs: list[Overlap | Separation] = [*study.overlaps, *study.separations]
    rows = [
        [verdict_cell(finding.verdict), Entry(f"§{finding.rule}"), _words(finding)]
        for finding in sorted(filter(_needs_words, pairs), key=lambda finding: -finding.verdict.severity)
    ]
    if rows:
        title = "Conflicts, allowances and close calls"
        document.subheading(title)
        yield from add_table(document, RuledTable(title, ("Verdict", "Rule", "Finding"), rows))


def add_other_rules(document: Document, study: Study) -> Steps[None]:
    """The section on every other finding, and on what was not checked."""
    table = check_table(study)
    document.heading("Other rules")
    printed = ruled(table)
    for entries, row in zip(printed.rows, table.rows):
        if row.finding is not None:
            entries[table.index("message")] = _words(row.finding)
    yield from add_table(document, printed)


def _add_overlaps(document: Document, study: Study) -> Steps[None]:
    document.subheading(f"Contour overlap (§{study.proposal.station_kind.overlap_rule})")
    if not study.overlaps:
        document.paragraph("No contour of a station in the data comes near those of the proposal.")
        return
    table = overlap_table(study)
    printed = ruled(table, _OVERLAP_KEYS.split(), _HEADINGS)
    for entries, overlap in zip(printed.rows, study.overlaps):
        name = f"{overlap.station.name}{unbroken(' †')}" if overlap.estimate else overlap.station.name
        entries[:2] = verdict_cell(overlap.verdict, overlap_mark(overlap)), Entry(name)
    yield from add_table(document, printed)
    document.paragraph(" ".join([_OVERLAP_NOTE, *mark_meanings(study.overlaps)]), NOTE, after=0.5)
    if estimates := dict.fromkeys(sentence(each.estimate) for each in study.overlaps if each.estimate):
        ranges = "† An estimate, given with the least and the greatest clearance that the data allows."
        document.paragraph(" ".join([ranges, *estimates]), NOTE)
    changed = replace(table, rows=tuple(row for row, o in zip(table.rows, study.overlaps) if o.change))
    if changed.rows:
        rules = _cited(overlap.pairing.change_rule for overlap in study.overlaps if overlap.change)
        document.subheading(f"Change in existing overlap{rules}")
        yield from add_table(document, ruled(changed, _CHANGE_KEYS.split(), {"area_km2": "Area after (km²)"}))


def _add_separations(document: Document, study: Study) -> Steps[None]:
    document.subheading("Distance separation")
    if not study.separations:
        document.paragraph("No station in the data comes near a required separation.")
        return
    table = separation_table(study)
    printed = ruled(table, _SEPARATION_KEYS.split(), _HEADINGS)
    for entries, row, separation in zip(printed.rows, table.rows, study.separations):
        entries[0] = verdict_cell(separation.verdict, row.texts[table.index("mark")])
    yield from add_table(document, printed)
    document.paragraph(notes_text(table), NOTE)


def _needs_words(finding: Overlap | Separation) -> bool:
    """Whether it is anything but a plain pass."""
    if finding.verdict is not Verdict.PASS or has_showing(finding):
        return True
    if isinstance(finding, Overlap) and finding.details.notes and finding.clearance_km < NEAR_MISS_KM:
        return True
    return (
        finding.clearance_km < 0 or finding.is_close
        if isinstance(finding, Overlap)
        else finding.margin_km < 0
    )


def _words(finding: Finding) -> Entry:
    """Its message, then its notes or where to find them."""
    more = [f"See {SHOWINGS_TITLE}."] if has_showing(finding) else finding.details.notes
    return Entry(with_units_kept(" ".join([finding.message, *more])))


def _cited(rules: Iterable[str]) -> str:
    citations = ", ".join(f"§{rule}" for rule in dict.fromkeys(rules) if rule)
    return f" ({citations})" if citations else ""
