"""The first page: title, verdict, facility and contents."""

from __future__ import annotations

from collections import Counter
from contextlib import suppress

from qgis.PyQt.QtCore import QRectF, Qt

from ...core.base.channels import frequency_mhz
from ...core.base.wording import counted, power_text
from ...core.errors import InputError
from ...core.formats.report.marks import change_mark
from ...core.formats.tables import site_table
from ...core.formats.text.typed import format_coordinates
from ...core.geography.geodesy import fcc_distance_km
from ...core.proposal import Proposal
from ...core.rules.minor_change import change_among
from ...core.station import Station
from ...core.study.findings import Verdict
from ...core.study.study import Study
from ..support.figures import legible, with_units_kept
from .document import LEFT, WIDTH, Document, text_height
from .ruled_table import Entry, RuledTable, add_table
from .steps import Steps
from .typography import (
    BODY,
    SUBHEADING,
    SUBTITLE,
    TITLE,
    VERDICT_INKS,
    VERDICT_TINTS,
    TextStyle,
)

_VERDICTS = {
    Verdict.PASS: "Pass: the facility meets every rule checked",
    Verdict.REVIEW: "Review: some findings need an engineer’s judgment",
    Verdict.FAIL: "Fail: the facility does not meet the rules",
}
# By the proposal's kind.
_SUBTITLES = {
    "station": "Noncommercial educational FM allocation study, 47 CFR Part 73",
    "translator": "Noncommercial FM translator study, 47 CFR Part 74, Subpart L",
}
_BESIDE_THE_POINT = {"station": (), "translator": ("zone",)}
_CHANGE_CAVEATS = {"station": "", "translator": " (advice only)"}
# The footer of every page has these, or the coordinates or a sentence under the table say it better.
_SAID_ELSEWHERE = ("max_estimate", "lat", "lon", "frequency_mhz", "station_data", "terrain", "edition")
_CONTENTS_WIDTH = 115.0


def subject(study: Study) -> str:
    """As "KXYZ, Channel 202A (88.3 MHz), Los Banos"."""
    proposal, community = study.proposal, study.inputs.community
    existing = proposal.existing
    place = community.name if community else ""
    if existing and not place:
        place = ", ".join(filter(None, (existing.city.title(), existing.state)))
    class_name = study.station_class if proposal.kind == "station" else ""
    channel = f"Channel {proposal.channel}{class_name} ({frequency_mhz(proposal.channel)} MHz)"
    return ", ".join(filter(None, (_who(study), channel, place)))


def add_cover(document: Document, study: Study) -> Steps[None]:
    """The title, the verdict and the facility."""
    document.paragraph("Engineering Exhibit", TITLE, after=0.5)
    document.paragraph(_SUBTITLES[study.proposal.kind], SUBTITLE, after=0.5)
    document.paragraph(subject(study), TextStyle(11, bold=True), after=4)
    _add_verdict(document, study)
    document.heading("Facility")
    yield from add_table(document, _facility_table(study))
    if study.max_power and study.max_power.estimate:
        document.paragraph(f"The maximum ERP is in doubt: {study.max_power.estimate}.")
    if study.proposal.existing and not _is_as_recorded(study):
        document.paragraph(_record_changed(study.proposal.existing, study.proposal))


class Contents:
    """Keeps a place for the list of sections until their pages are known."""

    def __init__(self, document: Document, count: int) -> None:
        height = count * BODY.line_mm + 1
        document.gap(2)
        document.subheading("Contents", height)
        rect = QRectF(LEFT, document.y, _CONTENTS_WIDTH, height)
        self._titles = document.label("", BODY, rect.adjusted(0, 0, -12, 0))
        self._pages = document.label(
            "", BODY, rect.adjusted(rect.width() - 12, 0, 0, 0), Qt.AlignmentFlag.AlignRight
        )
        document.y += height

    def fill(self, document: Document) -> None:
        """Writes the sections and their pages into the place kept."""
        self._titles.setText("\n".join(title for title, _ in document.sections))
        self._pages.setText("\n".join(str(page) for _, page in document.sections))


def _who(study: Study) -> str:
    if study.proposal.existing is None:
        return f"Proposed new {study.proposal.kind}"
    return study.proposal.name if _is_as_recorded(study) else f"Proposed change to {study.proposal.name}"


def _is_as_recorded(study: Study) -> bool:
    record = study.proposal.existing
    # A record that lacks its ERP or height was given one.
    with suppress(InputError):
        return record is not None and study.proposal == Proposal.of_station(record)
    return False


def _record_changed(record: Station, proposal: Proposal) -> str:
    facts = [f"Channel {record.channel}{record.station_class if proposal.kind == 'station' else ''}"]
    facts += [power_text(record.erp_kw)] if record.erp_kw else []
    facts += [f"{record.haat_m:g} m HAAT"] if record.haat_m is not None else []
    text = f"The record being changed: {', '.join(facts)}, at {format_coordinates(record.lat, record.lon)}."
    if proposal.is_at(record):
        return text
    moved_km = fcc_distance_km(record.lat, record.lon, proposal.lat, proposal.lon)
    return f"{text} The site moves {moved_km:.2f} km."


def _add_verdict(document: Document, study: Study) -> None:
    counts = Counter(finding.verdict for finding in study.findings)
    tally = ", ".join(
        f"{counts[verdict]} {verdict.value}" for verdict in reversed(Verdict) if counts[verdict]
    )
    lines = [study.answer, f"In doubt: {study.doubt}"] if study.doubt else [study.answer]
    lines += [f"{counted(len(study.findings), 'finding')}: {tally or 'none'}."]
    if skipped := "; ".join(f"{each.topic} (§{each.rule})" for each in study.not_checked):
        lines[-1] += f" Not checked: {skipped}."
    text, left, width = with_units_kept("\n".join(lines)), LEFT + 4.5, WIDTH - 8
    style = TextStyle(SUBHEADING.points + 1.5, bold=True, color=VERDICT_INKS[study.verdict])
    top, title_height, height = document.y, style.line_mm + 1.2, text_height(text, BODY, width)
    document.box(QRectF(LEFT, top, WIDTH, title_height + height + 4.5), VERDICT_TINTS[study.verdict])
    document.box(QRectF(LEFT, top, 1.4, title_height + height + 4.5), style.color)
    document.label(_VERDICTS[study.verdict], style, QRectF(left, top + 2.5, width, title_height))
    document.label(text, BODY, QRectF(left, top + 2.5 + title_height, width, height))
    document.y += title_height + height + 4.5


def _facility_table(study: Study) -> RuledTable:
    """Items in two columns, read down."""
    proposal, existing = study.proposal, study.proposal.existing
    items = [("Site (NAD83)", format_coordinates(proposal.lat, proposal.lon))]
    for row in site_table(study).rows:
        title, text, unit = row.texts
        value = legible(row.subject, row.cells[1], text)
        if row.subject == "channel":
            items.append((title, f"{value} ({frequency_mhz(proposal.channel)} MHz)"))
        elif row.subject == "max_erp_kw" and not row.cells[1]:
            items.append((title, "none fits"))
        elif row.subject not in (*_SAID_ELSEWHERE, *_BESIDE_THE_POINT[proposal.kind]):
            items.append((title, f"{value}{'' if unit in ('', '°', '%') else ' '}{unit}"))
        if row.subject == "existing" and existing:
            record = {"Facility ID": existing.facility_id, "File number": existing.file_number}
            items += [
                (name, str(each)) for name, each in {**record, "Licensee": existing.licensee}.items() if each
            ]
    if change := change_among(study.checks):
        words = (change_mark(change.is_minor) or "in doubt") + _CHANGE_CAVEATS[proposal.kind]
        items.append((f"Kind of change (§{change.rule})", words))
    half = (len(items) + 1) // 2
    pairs = [[Entry(title, shaded=True), Entry(value)] for title, value in [*items, ("", "")]]
    return RuledTable("Facility", (), [left + right for left, right in zip(pairs[:half], pairs[half:])])
