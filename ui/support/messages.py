"""The one place where failures and news are shown: QGIS's message bar."""

from __future__ import annotations

import html
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

from qgis.core import Qgis
from qgis.gui import QgsMessageBar, QgsMessageBarItem
from qgis.PyQt import sip
from qgis.PyQt.QtCore import Qt, QUrl
from qgis.PyQt.QtGui import QDesktopServices
from qgis.PyQt.QtWidgets import QHBoxLayout, QLabel, QTextBrowser, QVBoxLayout, QWidget

from ...core.errors import DownloadError
from ..widgets.controls import button

Offers = Mapping[str, Callable[[], object]]
_NEWS_SECONDS = 8
_MAX_CHARACTERS = 700


class _Words(QLabel):
    """As tall as its text at the bar's width. The bar itself would ask how tall it is when narrow."""

    def __init__(self, text: str) -> None:
        super().__init__(wordWrap=True, textFormat=Qt.TextFormat.PlainText)
        self.setText(text)
        self.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.setMinimumWidth(40)

    def resizeEvent(self, _event: Any) -> None:  # noqa: N802 - Qt's name
        self.setMinimumHeight(0)
        self.setFixedHeight(self.heightForWidth(self.width()))


class Messages:
    """The plugin's items in the message bar: one failure and one piece of news at most. `offers` become buttons."""

    def __init__(self, bar: QgsMessageBar) -> None:
        self._bar = bar
        self._items: dict[Any, QgsMessageBarItem] = {}

    def error(self, text: object, offers: Offers | None = None) -> None:
        """Shows a failure until it is closed or another takes its place."""
        link = {}
        if isinstance(text, DownloadError):
            link["Open the link in a browser"] = partial(QDesktopServices.openUrl, QUrl(text.url))
        self._show(str(text), Qgis.MessageLevel.Warning, 0, {**link, **(offers or {})})

    def news(self, text: object, offers: Offers | None = None, stay: bool = False) -> None:
        """Shows news for a few seconds or, with `stay`, until it is closed."""
        self._show(str(text), Qgis.MessageLevel.Info, 0 if stay else _NEWS_SECONDS, offers or {})

    def clear_error(self) -> None:
        """Removes the failure."""
        self._remove(Qgis.MessageLevel.Warning)

    def clear(self) -> None:
        """Removes all of the plugin's messages."""
        for level in list(self._items):
            self._remove(level)

    def _show(self, text: str, level: Any, seconds: int, offers: Offers) -> None:
        self._remove(level)
        if len(text) > _MAX_CHARACTERS:
            text = text[:_MAX_CHARACTERS] + "…"
        # The bar's own text, which QGIS also logs, is one line of HTML. Ours is plain, and wraps.
        content = QWidget(objectName="nceMessage")
        content.setStyleSheet("#nceMessage, QLabel { background: transparent; color: #222; }")
        column, row = QVBoxLayout(content), QHBoxLayout()
        column.setContentsMargins(0, 3, 0, 3)
        column.addWidget(_Words(text))
        for title, offer in offers.items():
            row.addWidget(button(title, partial(self._take, level, offer)))
        if offers:
            row.addStretch()
            column.addLayout(row)
        item = self._items[level] = QgsMessageBarItem("NCE Contours", html.escape(text), level, seconds)
        for own_text in item.findChildren(QTextBrowser):
            own_text.hide()
        item.layout().addWidget(content, 1)
        self._bar.pushItem(item)

    def _take(self, level: Any, offer: Callable[[], object]) -> None:
        self._remove(level)
        offer()

    def _remove(self, level: Any) -> None:
        item = self._items.pop(level, None)
        if item is not None and not sip.isdeleted(item):
            self._bar.popWidget(item)
