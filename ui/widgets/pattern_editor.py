"""A pattern as a table that can be edited and pasted into."""

from __future__ import annotations

from typing import Any

from qgis.PyQt.QtCore import Qt, pyqtSignal
from qgis.PyQt.QtGui import QKeySequence
from qgis.PyQt.QtWidgets import QAbstractItemDelegate, QHeaderView, QTableWidget, QTableWidgetItem

from ...core.errors import InputError
from ...core.formats.text.numerals import parse_number
from ...core.pattern import Pattern
from .table_view import table_style

_ROUND = Pattern(tuple(float(azimuth) for azimuth in range(0, 360, 10)), (1.0,) * 36)
_EXACT = Qt.ItemDataRole.UserRole


class PatternEditor(QTableWidget):
    """Azimuths and relative fields. The last row is empty, for another. Delete removes the rows selected."""

    edited = pyqtSignal()
    paste_asked = pyqtSignal()

    def __init__(self) -> None:
        super().__init__(0, 2)
        self.setAccessibleName("Pattern table")
        self.setHorizontalHeaderLabels(["Azimuth", "Field"])
        self.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.horizontalHeader().setHighlightSections(False)
        self.horizontalHeader().setMinimumSectionSize(10)
        self.verticalHeader().hide()
        self.verticalHeader().setMinimumSectionSize(10)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 4)
        self.setStyleSheet(table_style())
        self.setTabKeyNavigation(False)
        self.setFixedWidth(2 * self.fontMetrics().horizontalAdvance("Azimuth") + 42)
        self.setMinimumHeight(90)
        self.itemChanged.connect(self._on_typed)

    def show_pattern(self, pattern: Pattern | None) -> None:
        """Fills the table. None is a round pattern."""
        shown = pattern or _ROUND
        points: list[Any] = [*zip(shown.azimuths_deg, shown.relative_fields), (None, None)]
        self.blockSignals(True)
        self.setRowCount(len(points))
        for number, point in enumerate(points):
            for side, (value, form) in enumerate(zip(point, ("g", ".3f"))):
                if self.item(number, side) is None:
                    self.setItem(number, side, QTableWidgetItem())
                item = self.item(number, side)
                item.setText("" if value is None else format(value, form))
                item.setData(_EXACT, value)
                item.setTextAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        self.blockSignals(False)

    def pattern(self) -> Pattern | None:
        """None where the table is round. Raises `InputError`."""
        points = []
        for number in range(self.rowCount()):
            items = self.item(number, 0), self.item(number, 1)
            filled = [bool(item.text().strip()) for item in items]
            if filled == [True, False]:
                raise InputError(f"Give the relative field at {items[0].text()}°.", "pattern")
            if filled == [False, True]:
                raise InputError(f"Give the azimuth in row {number + 1}.", "pattern")
            if all(filled):
                points.append((_value(items[0]), _value(items[1])))
        pattern = Pattern.from_points(points)
        return None if set(pattern.relative_fields) == {1.0} else pattern

    def keyPressEvent(self, event: Any) -> None:  # noqa: N802 - Qt's name
        if event.matches(QKeySequence.StandardKey.Paste):
            self.paste_asked.emit()
        elif event.key() == Qt.Key.Key_Delete:
            for number in sorted({index.row() for index in self.selectedIndexes()}, reverse=True):
                if number < self.rowCount() - 1:
                    self.removeRow(number)
            self.edited.emit()
        else:
            super().keyPressEvent(event)

    def closeEditor(self, editor: Any, hint: Any) -> None:  # noqa: N802 - Qt's name
        """Enter moves down, as in a spreadsheet."""
        super().closeEditor(editor, hint)
        if hint == QAbstractItemDelegate.EndEditHint.SubmitModelCache:
            row, column = self.currentRow(), self.currentColumn()
            if not self.item(row, 1 - column).text():
                self.setCurrentCell(row, 1 - column)
            elif row + 1 < self.rowCount():
                self.setCurrentCell(row + 1, column)

    def event(self, event: Any) -> bool:
        if event.type() == event.Type.ShortcutOverride and (
            event.matches(QKeySequence.StandardKey.Paste) or event.key() == Qt.Key.Key_Delete
        ):
            event.accept()  # or QGIS takes it for its own
            return True
        return bool(super().event(event))

    def _on_typed(self, item: QTableWidgetItem) -> None:
        self.blockSignals(True)
        item.setData(_EXACT, None)
        self.blockSignals(False)
        self.edited.emit()


def _value(item: QTableWidgetItem) -> float:
    """A cell that was not retyped keeps the digits that it does not show."""
    exact = item.data(_EXACT)
    if isinstance(exact, float):
        return exact
    try:
        return parse_number(item.text().replace(",", ".").rstrip("° "))
    except InputError as error:
        raise InputError(f"Row {item.row() + 1}: {error}", "pattern") from None
