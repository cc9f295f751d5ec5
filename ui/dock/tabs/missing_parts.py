"""What a download did not bring, and the ways to get it all the same."""

from __future__ import annotations

from functools import partial

from qgis.PyQt.QtCore import QUrl
from qgis.PyQt.QtGui import QDesktopServices
from qgis.PyQt.QtWidgets import QFrame, QWidget

from ....core.data.parts import Part
from ....core.data.update_report import PartReport
from ...widgets.controls import Action, boxed, button, column, link, refill, row, shade
from ...widgets.text import label, set_tip, show_text
from ..commands.download_commands import DownloadCommands


class MissingParts(QFrame):
    """A box at the top of the Data tab, with a link for each part. It is hidden while nothing is missing."""

    def __init__(self, downloads: DownloadCommands, add_files: Action) -> None:
        super().__init__()
        self._downloads = downloads
        self._lines = column(gap=2)
        heading = row(
            label("Not downloaded", bold=True, wrap=False),
            None,
            link("Dismiss", partial(downloads.settle, list(Part))),
        )
        self.problem = label(tone="quiet", selectable=True)
        advice = label(
            "Open each link in your browser, save the file, and drop it on the dock.", tone="plain"
        )
        buttons = row(button("Try again", downloads.try_again), button("Add saved files…", add_files), None)
        self.setLayout(column(heading, self._lines, self.problem, advice, buttons, margin=6, gap=4))
        shade(self, "review")
        downloads.changed.connect(self._follow)
        self.hide()

    def _follow(self) -> None:
        refill(self._lines, *map(_line, self._downloads.failed))
        show_text(self.problem, next((each.problem for each in self._downloads.failed), ""))
        self.setVisible(bool(self._downloads.failed))


def _line(failure: PartReport) -> QWidget:
    words = label(f"{failure.part.title}: {failure.state}", tone="plain")
    set_tip(words, str(failure))
    open_link = link("Open link", partial(QDesktopServices.openUrl, QUrl(failure.url)), failure.url)
    return boxed(row((words, 1), open_link))
