"""Text on screen. Qt guesses whether a string is HTML; through these, it never is."""

from __future__ import annotations

import html

from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtGui import QColor, QPalette
from qgis.PyQt.QtWidgets import QApplication, QLabel, QWidget

# Told apart with any color vision. Each verdict also has its own shape and word.
COLORS = {"pass": "#009e73", "review": "#e69f00", "fail": "#d54000", "accent": "#2b8fd0", "": "#858585"}  # nosec B105


def is_dark() -> bool:
    """Whether QGIS has a dark theme."""
    return bool(QApplication.palette().color(QPalette.ColorRole.Window).lightness() < 128)


def ink(tone: str = "") -> str:
    """A text color that reads well in this theme: "plain", "quiet", "link", "review" or "fail"."""
    light, dark = {
        "plain": ("#1c1c1c", "#e4e4e4"),
        "quiet": ("#5c5c5c", "#a8a8a8"),
        "link": ("#0b62a4", "#6dbcf0"),
        "review": ("#8a5a00", "#f0b840"),
        "fail": ("#b02e00", "#ff9166"),
    }[tone or "plain"]
    return dark if is_dark() else light


def tint(name: str, alpha: int) -> str:
    """One of `COLORS`, thin enough to lie on a light or a dark background."""
    color = QColor(COLORS[name])
    return f"rgba({color.red()}, {color.green()}, {color.blue()}, {alpha})"


def label(
    text: str = "", tone: str = "", bold: bool = False, wrap: bool = True, selectable: bool = False
) -> QLabel:
    """A label of plain text. `tone` is one of those of `ink`."""
    widget = QLabel()
    widget.setTextFormat(Qt.TextFormat.PlainText)
    widget.setText(text)
    widget.setWordWrap(wrap)
    if wrap:
        widget.setMinimumWidth(40)  # or one long file name would widen the dock
    if tone or bold:
        weight = "bold" if bold else "normal"
        widget.setStyleSheet(
            f"QLabel {{ color: {ink(tone)}; font-weight: {weight}; background: transparent; }}"
        )
    if selectable:
        widget.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    return widget


def show_text(widget: QLabel, text: str) -> None:
    """An empty label takes no room."""
    widget.setText(text)
    widget.setVisible(bool(text))


def tooltip(text: str) -> str:
    """Plain text as the HTML of a tooltip."""
    wrap = "pre" if all(len(line) < 70 for line in text.split("\n")) else "pre-wrap"
    return f'<p style="white-space: {wrap}">{html.escape(text)}</p>' if text else ""


def set_tip(widget: QWidget, text: str) -> None:
    """Gives a widget a tooltip of plain text."""
    widget.setToolTip(tooltip(text))


def caption(text: str) -> str:
    """For a button or a menu, where & would mark a shortcut."""
    return text.replace("&", "&&")
