"""A `Table` in the dock: a few of its columns, sortable, and as tall as its rows."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from typing import Any

from qgis.PyQt.QtCore import QAbstractTableModel, QItemSelectionModel, QModelIndex, QSize, Qt, pyqtSignal
from qgis.PyQt.QtGui import QKeySequence
from qgis.PyQt.QtWidgets import QAbstractItemView, QHeaderView, QSizePolicy, QTableView

from ...core.formats.report.table_model import Row, Table, sort_key
from ...core.formats.tables import NOT_CHECKED
from ...core.study.findings import Finding, Overlap, Separation, Verdict
from ..support.figures import legible
from ..support.icons import icon
from .text import tint, tooltip

Role = Qt.ItemDataRole
_LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
_LEAST_WIDE_PIXELS = 80
_SHORT: dict[object, str] = {-math.inf: "—", math.inf: "∞", NOT_CHECKED: "–"}


def table_style() -> str:
    """The style sheet of the dock's tables."""
    return (
        "QHeaderView::section { padding: 2px 3px; margin: 0; border: none; font-weight: normal;"
        f" background: {tint('', 40)}; }} QTableView {{ border: 1px solid {tint('', 80)}; }}"
    )


def _icon_name(verdict: Verdict, finding: Finding | None) -> str:
    """A pass that rests on an allowance, or is a close call, gets a hollow tick."""
    if (
        verdict is Verdict.PASS
        and isinstance(finding, Overlap)
        and (finding.clearance_km < 0 or finding.is_close)
    ):
        return "allowed"
    if verdict is Verdict.PASS and isinstance(finding, Separation) and finding.existing:
        return "allowed"
    return verdict.value


class _Model(QAbstractTableModel):
    def __init__(self, headings: Mapping[str, str]) -> None:
        super().__init__()
        self.headings = headings
        self.table = Table("", (), ())
        self.rows: list[Row] = []
        self.shown: list[int] = []
        self.order: tuple[str, bool] | None = None  # a column's key, and whether it falls

    def rowCount(self, _parent: Any = None) -> int:  # noqa: N802 - Qt's name
        return len(self.rows)

    def columnCount(self, _parent: Any = None) -> int:  # noqa: N802 - Qt's name
        return len(self.shown)

    def headerData(self, section: int, orientation: Any, role: int = Role.DisplayRole) -> Any:  # noqa: N802
        if orientation != Qt.Orientation.Horizontal or section >= len(self.shown):
            return None
        column = self.table.columns[self.shown[section]]
        if role == Role.TextAlignmentRole:
            return _RIGHT if column.is_numeric else _LEFT
        if role == Role.ToolTipRole:
            return tooltip(column.title)
        return self.indent(section) + self.heading(column.key) if role == Role.DisplayRole else None

    def data(self, index: QModelIndex, role: int = Role.DisplayRole) -> Any:
        row, at = self.rows[index.row()], self.shown[index.column()]
        cell = row.cells[at]
        if role == Role.DisplayRole:
            return "" if isinstance(cell, Verdict) else self.indent(index.column()) + self.text(row, at)
        if role == Role.DecorationRole and isinstance(cell, Verdict):
            return icon(_icon_name(cell, row.finding))
        if role == Role.TextAlignmentRole:
            return _RIGHT if self.table.columns[at].is_numeric else _LEFT
        if role == Role.ToolTipRole:
            return tooltip(f"{self.table.columns[at].title}: {row.texts[at]}") if row.texts[at] else None
        return row.texts[at] if role == Role.AccessibleTextRole else None

    def heading(self, key: str) -> str:
        """The style's own arrow would lie on top of the words."""
        return self.headings[key] + {(key, False): "▴", (key, True): "▾"}.get(self.order or ("", False), "")

    def indent(self, section: int) -> str:
        """Words that follow a figure would run into it."""
        before, own = (self.table.columns[self.shown[each]] for each in (max(section - 1, 0), section))
        return "  " if before.is_numeric and not own.is_numeric else ""

    def text(self, row: Row, at: int) -> str:
        cell = row.cells[at]
        if self.table.columns[at].unit == "kW" and isinstance(cell, float):
            return f"{cell:.3g}"
        return _SHORT.get(cell, legible(self.table.columns[at].key, cell, row.texts[at]))


class TableView(QTableView):
    """A table. `headings` maps the keys of the columns to show to short titles.

    Column `wide` takes any room that is over. Where room is short, the `spare` columns are hidden, first to last.
    """

    picked = pyqtSignal(object)
    copy_asked = pyqtSignal()

    def __init__(self, headings: Mapping[str, str], wide: str, spare: Sequence[str] = ()) -> None:
        super().__init__()
        self._model, self._wide = _Model(headings), wide
        self._spare = spare
        self._widths: dict[str, int] = {}
        self._given: Sequence[Row] = ()
        self._is_filling = False
        self.setModel(self._model)
        self.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
        self.setSelectionMode(QAbstractItemView.SelectionMode.SingleSelection)
        self.setShowGrid(False)
        self.setWordWrap(False)
        self.setTabKeyNavigation(False)
        self.setIconSize(QSize(14, 14))
        self.setStyleSheet(table_style())
        self.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        self.verticalHeader().hide()
        self.verticalHeader().setMinimumSectionSize(10)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 6)
        self.horizontalHeader().setMinimumSectionSize(10)
        self.horizontalHeader().setHighlightSections(False)
        self.horizontalHeader().sectionClicked.connect(self._sort_by)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.selectionModel().selectionChanged.connect(self._tell_selection)

    @property
    def rows(self) -> list[Row]:
        """In the order shown."""
        return self._model.rows

    def show_rows(self, table: Table, rows: Sequence[Row]) -> None:
        """Shows these rows of the table, in the order that the user has chosen."""
        model, self._given = self._model, rows
        keys = [column.key for column in table.columns]
        self._is_filling = True
        model.beginResetModel()
        model.table, model.rows = table, list(rows)
        shown = (keys.index(key) for key in model.headings if key in keys)
        model.shown = [at for at in shown if any(row.texts[at] for row in table.rows)]
        if self._model.order is not None and self._model.order[0] in keys:
            at = keys.index(self._model.order[0])
            model.rows.sort(key=lambda row: sort_key(row.cells[at]), reverse=self._model.order[1])
            model.rows.sort(key=lambda row: row.cells[at] is None)
        model.endResetModel()
        self._is_filling = False
        self._fit()

    def select_subject(self, subject: object) -> None:
        """Selects without telling anyone."""
        self._is_filling = True
        self.clearSelection()
        flags = QItemSelectionModel.SelectionFlag
        for number, row in enumerate(self.rows):
            if row.subject is subject:
                self.selectionModel().setCurrentIndex(self._model.index(number, 0), flags.Select | flags.Rows)
        self._is_filling = False

    def keyPressEvent(self, event: Any) -> None:  # noqa: N802 - Qt's name
        if event.matches(QKeySequence.StandardKey.Copy):
            self.copy_asked.emit()
        elif event.key() == Qt.Key.Key_Escape:
            self.clearSelection()
        else:
            super().keyPressEvent(event)

    def event(self, event: Any) -> bool:
        if event.type() == event.Type.ShortcutOverride and event.matches(QKeySequence.StandardKey.Copy):
            event.accept()  # or QGIS takes it for Copy Features
            return True
        return bool(super().event(event))

    def resizeEvent(self, event: Any) -> None:  # noqa: N802 - Qt's name
        super().resizeEvent(event)
        self._share_width()

    def _fit(self) -> None:
        model, header, metrics = self._model, self.horizontalHeader(), self.fontMetrics()
        self._widths = {}
        for section, at in enumerate(model.shown):
            key = model.table.columns[at].key
            texts = [*model.heading(key).split("\n"), *(model.text(row, at) for row in model.rows[:200])]
            width = min(max(metrics.horizontalAdvance(model.indent(section) + text) for text in texts), 150)
            self._widths[key] = 22 if key == "verdict" else width + 10
        lines = max(heading.count("\n") for heading in model.headings.values()) + 1
        header.setFixedHeight(lines * metrics.height() + 6 if any(model.headings.values()) else 0)
        self._share_width()

    def _share_width(self) -> None:
        """Hides spare columns until the rest fit. If they still do not, the table scrolls sideways."""
        header, widths, room = self.horizontalHeader(), dict(self._widths), self.width() - 2
        if self._wide in widths:
            widths[self._wide] = min(widths[self._wide], _LEAST_WIDE_PIXELS)
        for key in self._spare:
            if sum(widths.values()) > room:
                widths.pop(key, None)
        over = room - sum(widths.values())
        for section, key in enumerate(self._widths):
            header.setSectionHidden(section, key not in widths)
            if key in widths:
                header.resizeSection(section, widths[key] + (max(over, 0) if key == self._wide else 0))
        policies = Qt.ScrollBarPolicy
        self.setHorizontalScrollBarPolicy(
            policies.ScrollBarAlwaysOn if over < 0 else policies.ScrollBarAlwaysOff
        )
        bar_height = self.horizontalScrollBar().sizeHint().height() if over < 0 else 0
        self.setFixedHeight(header.height() + self._size_rows() + bar_height + 2)

    def _size_rows(self) -> int:
        """Gives the rows their heights, and returns the sum in pixels."""
        return int(len(self.rows) * self.verticalHeader().defaultSectionSize())

    def _sort_by(self, section: int) -> None:
        """Up, then down, then back to the table's own order."""
        key = self._model.table.columns[self._model.shown[section]].key
        if self._model.order is None or self._model.order[0] != key:
            self._model.order = key, False
        else:
            self._model.order = None if self._model.order[1] else (key, True)
        selected = self._selected()
        self.show_rows(self._model.table, self._given)
        if selected is not None:
            self.select_subject(selected.subject)
            self._share_width()

    def _selected_number(self) -> int | None:
        return next((index.row() for index in self.selectionModel().selectedRows()), None)

    def _selected(self) -> Row | None:
        number = self._selected_number()
        return None if number is None else self.rows[number]

    def _tell_selection(self) -> None:
        if not self._is_filling:
            self.picked.emit(self._selected())
