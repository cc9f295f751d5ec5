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
    """A push button that calls `action`."""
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
    """A push button with a menu, which `fill` fills each time that it opens."""
    widget = button(text, lambda: None, tip)
    widget.setMenu(live_menu(widget, fill))
    return widget


def menu_link(text: str, fill: Callable[[QMenu], object]) -> QToolButton:
    """A `link` with a menu, which `fill` fills each time that it opens."""
    widget = link(f"{text} ▾", lambda: None)
    widget.setStyleSheet(widget.styleSheet() + "QToolButton::menu-indicator { image: none; width: 0; }")
    widget.setMenu(live_menu(widget, fill))
    widget.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
    return widget


def icon_button(icon_name: str, tip: str) -> QToolButton:
    """A flat button with an icon and no words."""
    widget = QToolButton()
    widget.setIcon(icon(icon_name))
    widget.setAutoRaise(True)
    widget.setStyleSheet("QToolButton { padding: 2px; } QToolButton::menu-indicator { image: none; }")
    widget.setAccessibleName(tip)
    set_tip(widget, tip)
    return widget


def live_menu(parent: QWidget, fill: Callable[[QMenu], object]) -> QMenu:
    """A menu that is filled each time it opens, and so is never out of date."""
    menu = QMenu(parent)

    def fill_again() -> None:
        for submenu in menu.findChildren(QMenu):
            submenu.deleteLater()
        menu.clear()
        fill(menu)

    menu.aboutToShow.connect(fill_again)
    return menu


def passing_menu(parent: QWidget) -> QMenu:
    """A menu to pop up once. It deletes itself when it closes."""
    menu = QMenu(parent)
    menu.aboutToHide.connect(menu.deleteLater)
    return menu


def add_item(
    menu: QMenu, text: str, action: Action, enabled: bool = True, checked: bool | None = None
) -> None:
    """Adds an item that calls `action`. It has a check box unless `checked` is None."""
    item = menu.addAction(caption(text))
    item.setEnabled(enabled)
    if checked is not None:
        item.setCheckable(True)
        item.setChecked(checked)
    item.triggered.connect(lambda: action())


def choice(options: Mapping[Any, str], on_pick: Callable[[Any], object] | None = None) -> QComboBox:
    """A drop-down list. `options` maps each value to its words. `on_pick` hears only of the user's picks."""
    widget = QComboBox()
    for value, words in options.items():
        widget.addItem(words, value)
    if on_pick is not None:
        widget.activated.connect(lambda index: on_pick(widget.itemData(index)))
    return widget


def select(widget: QComboBox, value: Any) -> None:
    """Shows the option that has this value, without calling `on_pick`."""
    widget.setCurrentIndex(widget.findData(value))


def row(*parts: Any, gap: int = GAP) -> QHBoxLayout:
    """Parts side by side. Each is a widget, a layout, a (part, stretch) pair, or None for empty space."""
    return _filled(QHBoxLayout(), parts, 0, gap)


def column(*parts: Any, margin: int = 0, gap: int = GAP) -> QVBoxLayout:
    """Parts as in `row`, one above another. `margin` and `gap` are in pixels."""
    return _filled(QVBoxLayout(), parts, margin, gap)


def refill(layout: QBoxLayout, *parts: QWidget | None) -> None:
    """Deletes what a layout holds, and puts these widgets in it. None is empty space."""
    while layout.count():
        old = layout.takeAt(0).widget()
        if old is not None:
            old.hide()
            old.deleteLater()
    _add(layout, parts)


def boxed(layout: QLayout) -> QWidget:
    """A layout as a widget, which can be hidden."""
    widget = QWidget()
    widget.setLayout(layout)
    return widget


def shade(frame: QFrame, tone: str) -> None:
    """Gives a frame a thin background in one of `COLORS`, which shows through what it holds."""
    frame.setObjectName("nceShaded")
    frame.setStyleSheet(
        f"#nceShaded {{ background: {tint(tone, 28)}; border: none; }}"
        "#nceShaded QLabel, #nceShaded .QWidget { background: transparent; }"
    )


def scrolling(*parts: Any, gap: int = GAP) -> QScrollArea:
    """A `column` that scrolls up and down: the body of a tab."""
    area = QScrollArea(widgetResizable=True)
    area.setFrameShape(QFrame.Shape.NoFrame)
    area.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
    area.setWidget(boxed(column(*parts, margin=GAP, gap=gap)))
    return area


def _filled(layout: QBoxLayout, parts: tuple[Any, ...], margin: int, gap: int) -> Any:
    layout.setContentsMargins(margin, margin, margin, margin)
    layout.setSpacing(gap)
    _add(layout, parts)
    return layout


def _add(layout: QBoxLayout, parts: tuple[Any, ...]) -> None:
    for each in parts:
        part, stretch = each if isinstance(each, tuple) else (each, 0)
        if part is None:
            layout.addStretch(1)
        elif isinstance(part, QLayout):
            layout.addLayout(part, stretch)
        else:
            layout.addWidget(part, stretch)
