"""The tables behind the findings: a rule's worksheet, and our contours against the FCC's."""

from __future__ import annotations

from ...study.details import Figure, Worksheet
from ...study.findings import Agreement
from ...study.study import Study
from .provenance import Provenance
from .table_model import Cell, Column, Table, make_row


def worksheet_table(worksheet: Worksheet, provenance: Provenance | None = None) -> Table:
    """Any rule's worksheet, with its headings' keys. True and False become "yes" and "no"."""
    rows = [[_cell(figure) for figure in row] for row in worksheet.rows]
    columns = []
    for index, heading in enumerate(worksheet.headings):
        has_figures = any(row[index] is not None and not isinstance(row[index], str) for row in rows)
        columns.append(Column(heading.key, heading.title, decimals=heading.decimals if has_figures else None))
    return Table(
        worksheet.title, tuple(columns), tuple(make_row(columns, row) for row in rows), provenance=provenance
    )


def agreement_table(study: Study) -> Table:
    """A row for each station nearby that has a published contour. Each row's `subject` is its `Agreement`."""
    columns = (
        Column("station", "Station"),
        Column("channel", "Channel", decimals=0),
        Column("mean_km", "Mean", "km", 2),
        Column("rms_km", "RMS", "km", 2),
        Column("offset_db", "Offset", "dB", 1),
        Column("result", "Result"),
    )
    rows = tuple(make_row(columns, _agreement_cells(each), each) for each in study.agreements)
    note = (
        "Each figure is the FCC's contour less ours; the offset is that difference as ERP. "
        "The distances are left empty where the pattern or terrain is lacking to compute ours."
    )
    return Table("Published contours", columns, rows, (note,), Provenance.of(study))


def _agreement_cells(agreement: Agreement) -> tuple[Cell, ...]:
    result = "agrees" if agreement.agrees else "disagrees, not used"
    if agreement.is_used:
        result = "used in place of ours"
    station = agreement.station
    mean_km, offset_db = (
        _without_minus_zero(agreement.mean_km, 2),
        _without_minus_zero(agreement.offset_db, 1),
    )
    return station.name, station.channel, mean_km, agreement.rms_km, offset_db, result


def _without_minus_zero(value: float | None, decimals: int) -> float | None:
    """Unlike a clearance, a difference too small to show has no sign worth keeping."""
    return value if value is None or round(value, decimals) else 0.0


def _cell(figure: Figure) -> Cell:
    if isinstance(figure, bool):
        return "yes" if figure else "no"
    return figure
