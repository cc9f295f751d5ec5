"""Buttons, menus and layouts, made alike throughout the dock."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Any

from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import (
    QBoxLayout,
    QComboBox,
    QFrame,
    QHBoxLayout,
    QLayout,
    QMenu,
    QPushButton,
    QScrollArea,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from ..support.icons import icon
from .text import caption, ink, set_tip, tint

GAP = 6
Action = Callable[[], object]


def button(text: str, action: Action, tip: str = "") -> QPushButton:
    widget = QPushButton(caption(text))
    widget.setAutoDefault(False)
    widget.clicked.connect(lambda: action())
    set_tip(widget, tip)
    return widget


def link(text: str, action: Action, tip: str = "") -> QToolButton:
    """A button no heavier than a line of text."""
    widget = QToolButton()
    widget.setText(caption(text))
    widget.setCursor(Qt.CursorShape.PointingHandCursor)
    widget.setFocusPolicy(Qt.FocusPolicy.StrongFocus)  # so that a click first enters what is being typed
    widget.setStyleSheet(
        f"QToolButton {{ border: none; background: transparent; padding: 0; margin: 0; color: {ink('link')}; }}"
        f"QToolButton:hover {{ background: {tint('accent', 45)}; }} QToolButton:focus {{ text-decoration: underline; }}"
    )
    widget.clicked.connect(lambda: action())
    set_tip(widget, tip)
    return widget


def menu_button(text: str, fill: Callable[[QMenu], object], tip: str = "") -> QPushButton:
    widget = QPushButton(caption(text))
    widget.setAutoDefault(False)
    widget.setMenu(live_menu(widget, fill))
    set_tip(widget, tip)
    return widget


def menu_link(text: str, fill: Callable[[QMenu], object]) -> QToolButton:
    widget = link(f"{text} ▾", lambda: None)
    widget.setStyleSheet(widget.styleSheet() + "QToolButton::menu-indicator { image: none; width: 0; }")
    widget.setMenu(live_menu(widget, fill))
    widget.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
    return widget


def icon_button(icon_name: str, tip: str) -> QToolButton:
    widget = QToolButton()
    widget.setIcon(icon(icon_name))
    widget.setAutoRaise(True)
    widget.setAccessibleName(tip)
    set_tip(widget, tip)
    return widget


def live_menu(parent: QWidget, fill: Callable[[QMenu], object]) -> QMenu:
    """A menu that is filled each time it opens, and so is never out of date."""
    menu = QMenu(parent)

    def refill() -> None:
        for submenu in menu.findChildren(QMenu):
            submenu.deleteLater()
        menu.clear()
        fill(menu)

    menu.aboutToShow.connect(refill)
    return menu


def add_item(
    menu: QMenu, text: str, action: Action, enabled: bool = True, checked: bool | None = None
) -> None:
    item = menu.addAction(caption(text))
    item.setEnabled(enabled)
    if checked is not None:
        item.setCheckable(True)
        item.setChecked(checked)
    item.triggered.connect(lambda: action())


def choice(options: Mapping[Any, str], on_pick: Callable[[Any], object] | None = None) -> QComboBox:
    """`options` maps each value to its words. `on_pick` hears only of the user's picks."""
    widget = QComboBox()
    for value, words in options.items():
        widget.addItem(words, value)
    if on_pick is not None:
        widget.activated.connect(lambda index: on_pick(widget.itemData(index)))
    return widget


def select(widget: QComboBox, value: Any) -> None:
    widget.setCurrentIndex(widget.findData(value))


def row(*parts: Any) -> QHBoxLayout:
    """Each part is a widget, a layout, a (part, stretch) pair, or None for empty space."""
    return _filled(QHBoxLayout(), parts)


def column(*parts: Any, margin: int = 0, gap: int = GAP) -> QVBoxLayout:
    layout = _filled(QVBoxLayout(), parts)
    layout.setContentsMargins(margin, margin, margin, margin)
    layout.setSpacing(gap)
    return layout


def boxed(layout: QLayout) -> QWidget:
    """A layout as a widget, which can be hidden."""
    widget = QWidget()
    widget.setLayout(layout)
    return widget


def scrolling(content: QWidget) -> QScrollArea:
    area = QScrollArea()
    area.setFrameShape(QFrame.Shape.NoFrame)
    area.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
    area.setWidgetResizable(True)
    area.setWidget(content)
    return area


def _filled(layout: QBoxLayout, parts: tuple[Any, ...]) -> Any:
    layout.setContentsMargins(0, 0, 0, 0)
    layout.setSpacing(GAP)
    for each in parts:
        part, stretch = each if isinstance(each, tuple) else (each, 0)
        if part is None:
            layout.addStretch(1)
        elif isinstance(part, QLayout):
            layout.addLayout(part, stretch)
        else:
            layout.addWidget(part, stretch)
    return layout
