"""The working behind the findings: whatever drawings and worksheets they bring, whichever rule made them."""

from __future__ import annotations

from collections.abc import Sequence

from qgis.PyQt.QtCore import QRectF

from ...core.base.wording import area_text, listed
from ...core.formats.tables import worksheet_table
from ...core.study.details import Drawing, Worksheet
from ...core.study.findings import Finding, Overlap, Separation
from ...core.study.study import Study
from .document import LEFT, WIDTH, Document, text_height
from .drawings import worksheet_plot
from .map_pages import SHOWING_HEIGHT, MapPages
from .ruled_table import Entry, RuledTable, add_table, table_height
from .steps import Steps
from .study_tables import ruled
from .typography import BODY, NOTE

SHOWINGS_TITLE = "Showings"
_PLOT_HEIGHT = 92.0


def showings(study: Study) -> list[list[Finding]]:
    """The findings that have drawings or worksheets, worst first. Those that share all of theirs come together."""
    groups: dict[object, list[Finding]] = {}
    for finding in study.findings:
        if has_showing(finding):
            groups.setdefault((finding.details.drawings, finding.details.worksheets), []).append(finding)
    return list(groups.values())


def has_showing(finding: Finding) -> bool:
    """Whether a finding is set out in this section."""
    return bool(finding.details.drawings or finding.details.worksheets)


def add_showings(document: Document, study: Study, maps: MapPages) -> Steps[None]:
    """The section with each such finding's words, map, areas and worksheets."""
    for index, findings in enumerate(showings(study)):
        first, details = findings[0], findings[0].details
        opening = _opening_height(findings)
        if index == 0:
            document.heading(SHOWINGS_TITLE, opening + 8)
        else:
            document.gap(3)
        document.subheading(_title(findings), opening)
        for finding in findings:
            _add_statement(document, finding)
            yield None
        if details.drawings:
            yield from maps.add_showing(first)
            yield from add_table(document, _areas_table(details.drawings))
        for worksheet in details.worksheets:
            yield from _add_worksheet(document, worksheet)


def _add_statement(document: Document, finding: Finding) -> None:
    """A finding's verdict, rule and words, and under them its notes."""
    document.paragraph(f"{finding.verdict.value.capitalize()}, §{finding.rule}. {finding.message}", after=1.0)
    if finding.details.notes:
        document.paragraph(" ".join(finding.details.notes), NOTE, after=1.0)
    document.gap(1.0)


def _title(findings: Sequence[Finding]) -> str:
    """As "Overlap caused: KXYZ (§74.1204(a)(3))"."""
    names = dict.fromkeys(each.station.name for each in findings if isinstance(each, (Overlap, Separation)))
    subject = ": ".join(filter(None, (findings[0].topic, listed(list(names)))))
    return f"{subject} (§{findings[0].rule})"


def _opening_height(findings: Sequence[Finding]) -> float:
    """The millimeters that should share a page with a showing's title: its words, and its first map or worksheet."""
    words = "\n".join(text for finding in findings for text in (finding.message, *finding.details.notes))
    details = findings[0].details
    if details.drawings:
        below = SHOWING_HEIGHT + 8 + table_height(_areas_table(details.drawings))
    else:
        below = _worksheet_height(details.worksheets[0]) + 8
    return min(text_height(words, BODY) + 4 + below, 205)


def _areas_table(drawings: Sequence[Drawing]) -> RuledTable:
    rows = [
        [
            Entry(drawing.label),
            Entry(area_text(drawing.area_km2)),
            Entry("not counted" if drawing.population is None else f"{drawing.population:,}"),
        ]
        for drawing in drawings
    ]
    header = ["On the map", "Area", "People"]
    if all(drawing.population is None for drawing in drawings):
        header, rows = header[:-1], [row[:-1] for row in rows]
    return RuledTable("Areas on the map", header, rows, frozenset({1, 2}))


def _worksheet_height(worksheet: Worksheet) -> float:
    return table_height(ruled(worksheet_table(worksheet))) + (_PLOT_HEIGHT if worksheet.plotted else 0)


def _add_worksheet(document: Document, worksheet: Worksheet) -> Steps[None]:
    if not worksheet.rows:
        return
    document.subheading(worksheet.title, min(_worksheet_height(worksheet), 0.8 * document.page_room))
    if worksheet.plotted:
        plot = QRectF(LEFT, document.y, WIDTH, _PLOT_HEIGHT - 2)
        document.picture(
            worksheet_plot(worksheet, plot.width() / plot.height()), plot, f"{worksheet.title}, plot"
        )
        document.y += _PLOT_HEIGHT
    yield from add_table(document, ruled(worksheet_table(worksheet)))
