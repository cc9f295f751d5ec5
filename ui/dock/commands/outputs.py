"""What the engineer takes away: GIS files, the exhibit and the saved study."""

from __future__ import annotations

from functools import partial
from pathlib import Path
from typing import Any

from qgis.core import QgsProject
from qgis.PyQt.QtWidgets import QMenu

from ....core.formats.gis_export import EXPORT_FORMATS, export_study
from ....core.formats.saved_study import save_study
from ....core.study.study import Study
from ...widgets.controls import add_item
from ..context import DockContext
from .file_commands import ask_output, write_file

_MAKING = "Making the exhibit"


class Outputs:
    """The Export menu, and Save study. Each acts on the study that matches the form, never on an older one."""

    def __init__(self, context: DockContext) -> None:
        self._context, self._tasks = context, context.state.tasks

    def fill_menu(self, menu: QMenu) -> None:
        """The Export menu."""
        ready = self._context.state.current.study is not None
        add_item(menu, "Exhibit as PDF…", self.save_exhibit, ready)
        add_item(menu, "Exhibit as a print layout", self.open_layout, ready)
        menu.addSeparator()
        for suffix, name in EXPORT_FORMATS.items():
            add_item(menu, f"{name}…", partial(self.export, suffix), ready)

    def export(self, suffix: str) -> None:
        """Asks for a GIS file, offering the format with this suffix first."""
        study, path = self._ask("Export contours", {suffix: EXPORT_FORMATS[suffix], **EXPORT_FORMATS})
        if study and path:
            write_file(self._context, path, lambda _: list(export_study(study, path)))

    def save_study(self) -> None:
        """Saves the study with the data that it rests on."""
        study, path = self._ask("Save study", {".json": "Saved study"})
        edits = self._context.state.data.edits
        if study and path:
            write_file(self._context, path, lambda progress: save_study(study, path, progress, edits))

    def save_exhibit(self) -> None:
        """Writes the exhibit as a PDF."""
        from ...exhibit import write_exhibit

        study, path = self._ask("Save exhibit", {".pdf": "PDF"})
        if study and path:
            write_file(self._context, path, partial(write_exhibit, study, path), title=_MAKING)

    def open_layout(self) -> None:
        """Opens the exhibit in QGIS's layout designer."""
        from ...exhibit import build_layout

        study = self._study()
        if study is not None:
            work = partial(build_layout, study, QgsProject.instance())
            self._tasks.run("layout", _MAKING, work, self._open_designer)

    def _open_designer(self, layout: Any) -> None:
        """On the first page. The designer would start with all the pages, and take seconds to paint them."""
        view = self._context.iface.openLayoutDesigner(layout).view()
        view.zoomWidth()
        view.verticalScrollBar().setValue(view.verticalScrollBar().minimum())

    def _study(self) -> Study | None:
        study = self._context.state.current.settled
        if study is None:
            self._context.messages.error("There is no finished study yet. Try again when the verdict shows.")
        return study

    def _ask(self, title: str, kinds: dict[str, str]) -> tuple[Study | None, Path | None]:
        study = self._study()
        if study is None:
            return None, None
        stem = f"{study.proposal.name}_{study.proposal.channel}".lower()
        return study, ask_output(self._context, title, stem, kinds)
