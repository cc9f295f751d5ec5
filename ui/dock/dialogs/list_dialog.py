"""A long list of lines, to read and copy."""

from __future__ import annotations

from collections.abc import Sequence

from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import QDialog, QDialogButtonBox, QPlainTextEdit, QWidget

from ...widgets.controls import column

_MOST_LINES = 10_000


class ListDialog(QDialog):
    """A window of plain text, with a line for each of `lines`."""

    def __init__(self, parent: QWidget, title: str, lines: Sequence[object]) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        rest = [f"… and {len(lines) - _MOST_LINES:,} more"] if len(lines) > _MOST_LINES else []
        self.text = QPlainTextEdit(readOnly=True)
        self.text.setPlainText("\n".join(map(str, [*lines[:_MOST_LINES], *rest])))
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
        buttons.rejected.connect(self.reject)
        self.setLayout(column(self.text, buttons, margin=10))
        self.resize(680, 380)
