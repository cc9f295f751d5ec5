"""The proposal's radials and pattern."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np
from qgis.PyQt.QtCore import QRectF

from ...core.base.wording import power_text
from ...core.formats.tables import pattern_table, radial_table
from ...core.pattern import Pattern
from ...core.study.study import Study
from .document import LEFT, WIDTH, Document, text_height
from .drawings import polar_plot
from .ruled_table import RuledTable, add_table, table_height
from .steps import Steps
from .study_tables import notes_text, ruled
from .typography import NOTE

_SMALLEST_PLOT = 110.0
_PATTERN_BLOCKS = 3
_PATTERN_ROWS_A_PAGE = 40 * _PATTERN_BLOCKS


def add_radials(document: Document, study: Study) -> Steps[None]:
    """The section on terrain, power and contour distances by azimuth."""
    table = radial_table(study)
    printed = ruled(table)
    document.heading(table.title, min(table_height(printed) + 12, document.page_room - 12))
    yield from add_table(document, printed)
    facility = study.facility
    curves = f"The {study.contours[0].field_dbu:g} dBu contour is F(50,50) and the others are F(50,10)."
    haat = f"The antenna’s HAAT is {facility.haat_m:.1f} m."
    document.paragraph(notes_text(table, curves, haat, *facility.haat_radials), NOTE)


def add_pattern(document: Document, study: Study, pattern: Pattern) -> Steps[None]:
    """The section on a directional antenna: its plot and its table."""
    rotation_deg = study.proposal.rotation_deg
    table = pattern_table(study)
    printed = ruled(table, headings={"relative_field": "Field"})
    starts = range(0, len(printed.rows), _PATTERN_ROWS_A_PAGE)
    parts = [
        _side_by_side(replace(printed, rows=printed.rows[at : at + _PATTERN_ROWS_A_PAGE])) for at in starts
    ]
    rms = float(np.sqrt(np.mean(study.facility.relative_fields**2)))
    depth = f"{pattern.depth_db:.2f} dB" if np.isfinite(pattern.depth_db) else "unlimited, as it has a null"
    notes = notes_text(table, f"The RMS field is {rms:.3f}. The ratio of maximum to minimum is {depth}.")
    document.new_page()
    document.heading("Directional antenna pattern")
    turned = f", rotated {rotation_deg:g}°" if rotation_deg else ""
    document.subheading(f"Horizontal relative field{turned}; 1.0 is {power_text(study.proposal.erp_kw)}")
    size = document.room - table_height(parts[0]) - text_height(notes, NOTE) - 3
    size = size if size >= _SMALLEST_PLOT else WIDTH
    plot = QRectF(LEFT + (WIDTH - size) / 2, document.y, size, size)
    document.picture(polar_plot(pattern, rotation_deg), plot, "Polar plot")
    document.y += size + 2
    for part in parts:
        document.need(table_height(part))
        yield from add_table(document, part)
    document.paragraph(notes, NOTE)


def _side_by_side(table: RuledTable) -> RuledTable:
    """A narrow table in blocks that read down, then across. Each block's first column is shaded."""
    rows = [[row[0]._replace(shaded=True), *row[1:]] for row in table.rows]
    length = math.ceil(len(rows) / _PATTERN_BLOCKS)
    rows += [[cell._replace(text="") for cell in rows[0]]] * (length * _PATTERN_BLOCKS - len(rows))
    joined = [[cell for row in rows[start::length] for cell in row] for start in range(length)]
    header = list(table.header) * _PATTERN_BLOCKS
    return RuledTable(table.title, header, joined, frozenset(range(len(header))))
