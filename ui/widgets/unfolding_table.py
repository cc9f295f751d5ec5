"""A table whose selected row unfolds, so that what is said of a row lies right under it however long the table is."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

from qgis.PyQt.QtCore import QEvent, Qt, QTimer, pyqtSignal
from qgis.PyQt.QtWidgets import QApplication, QFrame, QStyledItemDelegate, QStyleOptionViewItem, QWidget

from .controls import column
from .table_view import TableView

_CLICKS_PASS = Qt.WidgetAttribute.WA_TransparentForMouseEvents


class _FirstLine(QStyledItemDelegate):
    """Paints each cell in the top line of its row, above what has unfolded there."""

    def paint(self, painter: Any, option: Any, index: Any) -> None:
        line = QStyleOptionViewItem(option)
        line.rect.setHeight(self.parent().verticalHeader().defaultSectionSize())
        super().paint(painter, line, index)


class UnfoldingTable(TableView):
    """A `TableView` that shows `inset` under the selected row, unless that is hidden. A second click folds it away."""

    opened = pyqtSignal(object)  # the row that was double-clicked

    def __init__(self, headings: Mapping[str, str], wide: str, spare: Sequence[str], inset: QWidget) -> None:
        super().__init__(headings, wide, spare)
        self._inset = inset
        # The row's highlight would show through an inset that is only tinted.
        self._holder = QFrame(self.viewport(), objectName="nceInset")
        self._holder.setStyleSheet("#nceInset { background: palette(base); border: none; }")
        self._holder.setLayout(column(inset))
        self._holder.hide()
        self._arming = QTimer(self, singleShot=True, interval=QApplication.doubleClickInterval())
        self._arming.timeout.connect(lambda: self._holder.setAttribute(_CLICKS_PASS, False))
        self.setItemDelegate(_FirstLine(self))
        self.setAutoScroll(False)

    def unfold(self) -> None:
        """Makes room for the inset as it now is, or takes that room back."""
        self._share_width()

    def mousePressEvent(self, event: Any) -> None:  # noqa: N802 - Qt's name
        number, y = self._selected_number(), event.pos().y()
        if number is None or self.rowAt(y) != number or event.button() != Qt.MouseButton.LeftButton:
            # The rows move as one unfolds, and the second half of a double click must not land on a link.
            self._holder.setAttribute(_CLICKS_PASS)
            self._arming.start()
            super().mousePressEvent(event)
        elif y < self.rowViewportPosition(number) + self.verticalHeader().defaultSectionSize():
            self.clearSelection()

    def mouseMoveEvent(self, _event: Any) -> None:  # noqa: N802 - Qt's name
        """A held button selects nothing more, since another row may have moved under the pointer."""

    def mouseReleaseEvent(self, _event: Any) -> None:  # noqa: N802 - Qt's name
        """Nor does letting it go."""

    def mouseDoubleClickEvent(self, event: Any) -> None:  # noqa: N802 - Qt's name
        if self._selected_number() is None:
            self.mousePressEvent(event)
        if (number := self._selected_number()) is not None:
            self.opened.emit(self.rows[number])

    def viewportEvent(self, event: Any) -> bool:  # noqa: N802 - Qt's name
        if event.type() == QEvent.Type.LayoutRequest:
            self.unfold()
        return bool(super().viewportEvent(event))

    def _size_rows(self) -> int:
        rows, number = self.verticalHeader(), self._selected_number()
        line = rows.defaultSectionSize()
        is_open = number is not None and not self._inset.isHidden()
        width = self.width() - 2
        height = self._holder.heightForWidth(width) if is_open else 0
        for each in range(len(self.rows)):
            rows.resizeSection(each, line + (height if each == number else 0))
        self._holder.setVisible(is_open)
        if number is not None:
            self._holder.setGeometry(0, (number + 1) * line, width, height)
        return int(len(self.rows) * line + height)
