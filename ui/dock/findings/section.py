"""One table of the findings, under a heading that folds away the rows that need no attention."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence

from qgis.PyQt.QtCore import QPoint, Qt, pyqtSignal
from qgis.PyQt.QtWidgets import QWidget

from ....core.formats.report.table_model import Row, Table
from ...widgets.controls import add_item, column, link, passing_menu, row
from ...widgets.text import label, set_tip
from ...widgets.unfolding_table import UnfoldingTable
from ..commands.table_commands import add_table_items, copy_table, save_table
from ..context import DockContext
from .detail_box import Description, DetailBox


class Section(QWidget):
    """A heading, and a table in which a `box` under the selected row explains it. See `TableView` for its columns."""

    picked = pyqtSignal(object)

    def __init__(
        self,
        context: DockContext,
        title: str,
        headings: Mapping[str, str],
        wide: str,
        describe: Callable[[Row], Description],
        spare: Sequence[str] = (),
    ) -> None:
        super().__init__()
        self._context, self._describe = context, describe
        self.table = Table(title, (), ())
        self._prominent: list[Row] = []
        self._fold_words = ""
        self._is_open = False
        self.heading = label(title, bold=True, wrap=False)
        self._none = label(tone="quiet", wrap=False)
        self.fold = link("", self._toggle)
        self._copy = link("Copy", lambda: copy_table(context, self.table), "Copy every row and column.")
        self._save = link("CSV", lambda: save_table(context, self.table), "Save every row and column.")
        self.box = DetailBox(context)
        self.view = UnfoldingTable(headings, wide, spare, self.box)
        heading = row(self.heading, self._none, self.fold, None, self._copy, self._save)
        self.setLayout(column(heading, self.view, gap=2))
        self.view.picked.connect(self._pick)
        self.view.copy_asked.connect(lambda: copy_table(context, self.table))
        self.view.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        self.view.customContextMenuRequested.connect(self._show_menu)

    def show_table(
        self, table: Table, is_prominent: Callable[[Row], bool], folded: str, empty: str = ""
    ) -> None:
        """`folded` names the hidden rows, with {} for their number. `empty` stands in for a table with no row."""
        self.table, self._fold_words = table, folded
        self._prominent = [each for each in table.rows if is_prominent(each)]
        self._none.setText(empty)
        set_tip(self.heading, "\n".join(table.notes))
        self._fill()

    def select(self, subject: object) -> bool:
        """Selects the row that is about this, and says whether there is one in view."""
        numbers = [number for number, each in enumerate(self.view.rows) if each.subject is subject]
        for number in numbers:
            self.view.clearSelection()
            self.view.selectRow(number)
        return bool(numbers)

    def deselect(self) -> None:
        """Selects no row, without telling anyone."""
        self.view.select_subject(self)
        self.view.unfold()

    def _toggle(self) -> None:
        self._is_open = not self._is_open
        self._fill()
        self.picked.emit(None)

    def _fill(self) -> None:
        rows = self.table.rows if self._is_open else self._prominent
        hidden = len(self.table.rows) - len(self._prominent)
        self.fold.setText("▾ Fold" if self._is_open else "▸ " + self._fold_words.format(hidden))
        self.fold.setVisible(bool(hidden))
        self._none.setVisible(not self.table.rows)
        for widget in (self.view, self._copy, self._save):
            widget.setVisible(bool(rows))
        self.view.show_rows(self.table, rows)

    def _pick(self, picked: Row | None) -> None:
        self.box.describe(self._describe(picked) if picked else Description())
        self.view.unfold()
        self.picked.emit(picked)

    def _show_menu(self, at: QPoint) -> None:
        menu, number = passing_menu(self), self.view.rowAt(at.y())
        description = self._describe(self.view.rows[number]) if number >= 0 else Description()
        for title, action in {**description.remedies, **description.actions}.items():
            add_item(menu, title, action)
        menu.addSeparator()
        add_table_items(menu, self._context, self.table)
        menu.popup(self.view.viewport().mapToGlobal(at))
