"""Every reserved channel at this site, each at its maximum power."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, cast

from qgis.PyQt.QtWidgets import QWidget

from ....core.errors import Cancelled
from ....core.formats.report.provenance import Provenance
from ....core.formats.report.table_model import Table
from ....core.formats.tables import channel_table
from ....core.search.open_channels import open_channels
from ....core.search.results import OpenChannel
from ....core.study.findings import Verdict
from ...state.searches import usable_kw
from ...widgets.channel_chart import ChannelChart
from ...widgets.controls import boxed, column, link, row, scrolling
from ...widgets.table_view import TableView
from ...widgets.text import label
from ..commands.table_commands import copy_table, save_table
from ..context import DockContext

_COLUMNS = {
    "verdict": "",
    "channel": "Ch.",
    "max_erp_kw": "Max.\nkW",
    "waiver_erp_kw": "Waiver\nkW",
    "class": "Class",
    "change": "Change",
    "limited_by": "Limited by",
    "land_area_km2": "Land\nkm²",
    "population": "People",
}


class ChannelsTab(QWidget):
    """The Channels tab: a chart and a table. It searches by itself whenever it is in view."""

    def __init__(self, context: DockContext) -> None:
        super().__init__()
        self._current, self._search = context.state.current, context.state.searches.channels
        self._shown: object = None
        self.table = Table("", (), ())
        self.status = label(tone="quiet")
        self.chart, self.view = (
            ChannelChart(),
            TableView(_COLUMNS, "limited_by", spare=("class", "land_area_km2", "population")),
        )
        self._again = link("Try again", lambda: self._search.ask(open_channels))
        copy = link("Copy", lambda: copy_table(context, self.table))
        self._links = boxed(row(copy, link("CSV", lambda: save_table(context, self.table))))
        heading = row((self.status, 1), self._again, self._links)
        self.setLayout(column(scrolling(heading, self.chart, self.view, None, gap=4)))
        self.chart.picked.connect(self._study)
        self.view.picked.connect(lambda picked: self._study(picked.subject) if picked else None)
        self.view.copy_asked.connect(lambda: copy_table(context, self.table))
        self._search.changed.connect(self._follow)
        self._current.words_changed.connect(self._follow)
        self._follow()

    def showEvent(self, _event: Any) -> None:  # noqa: N802 - Qt's name
        self._follow()

    def _follow(self) -> None:
        current, search = self._current, self._search
        if self.isVisible() and current.settled is not None and not current.is_saved and not search.is_asked:
            search.ask(open_channels)
            return
        channels = search.answer or ()
        for widget in (self.chart, self.view, self._links):
            widget.setVisible(bool(channels))
        self._again.setVisible(isinstance(search.error, Cancelled))
        self.status.setText(self._status())
        self.chart.show_channels(channels, current.draft.channel)
        if channels and channels is not self._shown:
            self._shown = channels
            self.table = channel_table(channels, Provenance.of(current.study) if current.study else None)
            best_first = sorted(self.table.rows, key=lambda each: _rank(cast(OpenChannel, each.subject)))
            self.view.show_rows(self.table, best_first)
        self.view.select_subject(
            next((each for each in channels if each.channel == current.draft.channel), self)
        )

    def _status(self) -> str:
        search = self._search
        if search.answer:
            return _advice(search.answer)
        if search.error is not None:
            return str(search.error)
        if self._current.is_saved:
            return "Re-run the saved study to see the open channels."
        if search.is_running or self._current.is_pending:
            return "Trying every channel…"
        return "Once there is a study, this shows the greatest ERP on each channel at its site and height."

    def _study(self, channel: OpenChannel) -> None:
        erp_kw = usable_kw(channel.max_power) or self._current.draft.erp_kw
        self._current.edit(channel=channel.channel, erp_kw=erp_kw)


def _rank(channel: OpenChannel) -> tuple[float, float, int]:
    """Most power first. Among the closed channels, those that are only in doubt come first."""
    return -channel.max_power.erp_kw, -channel.max_power.waiver_erp_kw, channel.verdict.severity


def _advice(channels: Sequence[OpenChannel]) -> str:
    usable = [each for each in channels if usable_kw(each.max_power)]
    in_doubt = sum(each.verdict is Verdict.REVIEW for each in channels)
    if not usable:
        return (
            f"No channel is sure to be open. In doubt: {in_doubt}."
            if in_doubt
            else "No channel is open at this site and height."
        )
    sentences = ["Click a channel to study it."]
    if any(each.verdict is Verdict.REVIEW for each in usable):
        sentences.append("Hatched: needs review.")
    if any(each.max_power.waiver_erp_kw for each in usable):
        sentences.append("Outline: with a waiver.")
    if any(each.is_minor for each in channels):
        sentences.append("Dot: a minor change.")
    if estimated := sum(bool(each.max_power.estimate) for each in channels):
        sentences.append(f"Estimates: {estimated} of {len(channels)}.")
    return " ".join(sentences)
