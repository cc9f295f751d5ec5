"""A text field for one value."""

from __future__ import annotations

from collections.abc import Callable

from qgis.PyQt.QtCore import pyqtSignal
from qgis.PyQt.QtWidgets import QLineEdit

from .text import COLORS, ink, is_dark, set_tip


class TextField(QLineEdit):
    """A line of text for one value. `on_entry` gets it once the user has changed it and pressed Enter or moved on.

    A value that is only shown is never read back, so rounding for display cannot alter it.
    """

    typing = pyqtSignal(bool)

    def __init__(self, name: str, tip: str, on_entry: Callable[[str], object]) -> None:
        super().__init__()
        self.is_wrong = self._is_dim = False
        self._on_entry = on_entry
        self.setAccessibleName(name)
        self.setMinimumWidth(self.fontMetrics().horizontalAdvance("0000000"))
        self.setMaxLength(200)
        self.setAcceptDrops(False)  # a file dropped here is for the dock
        set_tip(self, tip)
        self.textEdited.connect(lambda: self.typing.emit(True))
        self.editingFinished.connect(self.commit)

    def commit(self) -> None:
        """Enters what has been typed."""
        if self.isModified():
            self.setModified(False)
            self._on_entry(self.text())
        self.typing.emit(False)

    def show_value(self, text: str) -> None:
        """Leaves alone what the user is in the middle of typing."""
        if text != self.text() and not (self.isModified() and self.hasFocus()):
            self.setText(text)
            self.setCursorPosition(0)
            if self.hasFocus():
                self.selectAll()  # ready for the next value to be tried

    def mark(self, is_wrong: bool) -> None:
        """Outlines the field in red, or no longer."""
        if is_wrong != self.is_wrong:
            self.is_wrong = is_wrong
            self._restyle()

    def dim(self, is_dim: bool) -> None:
        """Sets in gray italics a value that was worked out, not given."""
        if is_dim != self._is_dim:
            self._is_dim = is_dim
            self._restyle()

    def _restyle(self) -> None:
        border = f"border: 2px solid {COLORS['fail']}; border-radius: 2px;" if self.is_wrong else ""
        # QGIS's dark themes have mid-gray fields, on which no other gray can be read.
        gray = f"color: {ink('quiet')};" if self._is_dim and not is_dark() else ""
        italic = "font-style: italic;" if self._is_dim else ""
        self.setStyleSheet(f"QLineEdit {{ {border} {gray} {italic} }}" if border or italic else "")
