"""The working behind a finding, whichever rule made it."""

from __future__ import annotations

import textwrap
from functools import partial

import numpy as np
from qgis.PyQt.QtWidgets import QWidget

from ....core.formats.report.provenance import Provenance
from ....core.formats.report.table_model import Column, Row, Table
from ....core.formats.tables import worksheet_table
from ....core.study.details import Worksheet
from ...support.figures import legible
from ...widgets.controls import column, link, row
from ...widgets.polar_plot import RadialPlot
from ...widgets.table_view import TableView
from ...widgets.text import label
from ..commands.table_commands import copy_table, save_table
from ..context import DockContext

_HEADING_CHARACTERS = 9


class WorksheetView(QWidget):
    """A worksheet's title, its polar plot if it has one, and its table."""

    def __init__(self, context: DockContext, worksheet: Worksheet) -> None:
        super().__init__()
        study = context.state.current.study
        table = worksheet_table(worksheet, Provenance.of(study) if study else None)
        shown = _upright(table) if len(table.rows) == 1 else table
        headings = {
            each.key: textwrap.fill(each.title, _HEADING_CHARACTERS, break_long_words=False)
            for each in shown.columns
        }
        wide = next((each for each in shown.columns if not each.is_numeric), shown.columns[0])
        self.view = TableView(headings, wide.key)
        self.view.show_rows(shown, shown.rows)
        self.view.copy_asked.connect(partial(copy_table, context, table))
        copy, save = (
            link("Copy", partial(copy_table, context, table)),
            link("CSV", partial(save_table, context, table)),
        )
        heading = row((label(table.title, bold=True), 1), copy, save)
        plots = [_plot(table, worksheet.plotted)] if worksheet.plotted and table.rows else []
        self.setLayout(column(heading, *plots, self.view, gap=2))


def _plot(table: Table, keys: tuple[str, ...]) -> RadialPlot:
    bearings_deg = np.array(table.values(table.columns[0].key), dtype=float)
    series = {table.columns[table.index(key)].title: np.array(table.values(key), dtype=float) for key in keys}
    return RadialPlot(bearings_deg, series)


def _upright(table: Table) -> Table:
    """One row of many columns, as many rows of two. The dock is narrow."""
    (only,) = table.rows
    cells = zip(table.columns, only.cells, only.texts)
    pairs = ((each.title, legible(each.key, cell, text)) for each, cell, text in cells)
    return Table(
        table.title, (Column("item", ""), Column("value", "")), tuple(Row(pair, pair) for pair in pairs)
    )
