"""One table of the findings, under a heading that folds away the rows that need no attention."""

from __future__ import annotations

from collections.abc import Callable, Mapping

from qgis.PyQt.QtCore import QPoint, Qt, pyqtSignal
from qgis.PyQt.QtWidgets import QFrame, QWidget

from ...core.formats.report.table_model import Row, Table
from ..widgets.controls import GAP, Action, add_item, column, link, passing_menu, refill, row
from ..widgets.table_view import TableView
from ..widgets.text import label, set_tip, tint
from .commands.table_commands import add_table_items, copy_table, save_table
from .context import DockContext

# What to say of a selected row, and what can be done with it.
Describe = Callable[[Row], tuple[str, Mapping[str, Action]]]


class Section(QWidget):
    """A heading, a table, and a box that explains the selected row. `headings` and `wide` are the `TableView`'s."""

    picked = pyqtSignal(object)

    def __init__(
        self, context: DockContext, title: str, headings: Mapping[str, str], wide: str, describe: Describe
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
        self.view = TableView(headings, wide)
        self.detail = label(tone="plain", selectable=True)
        self.note = label(tone="quiet")
        self.note.hide()
        self._actions = row(gap=2 * GAP)
        self._box = QFrame(objectName="nceDetail")
        self._box.setStyleSheet(
            f"#nceDetail {{ background: {tint('accent', 28)}; border: none; }} QLabel {{ background: transparent; }}"
        )
        self._box.setLayout(column(self.detail, self._actions, margin=5, gap=3))
        self._box.hide()
        heading = row(self.heading, self._none, self.fold, None, self._copy, self._save)
        self.setLayout(column(heading, self.view, self._box, self.note, gap=2))
        self.view.picked.connect(self._pick)
        self.view.copy_asked.connect(lambda: copy_table(context, self.table))
        self.view.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        self.view.customContextMenuRequested.connect(self._show_menu)

    @property
    def selection_box(self) -> QWidget:
        return self._box

    def show_table(
        self, table: Table, is_prominent: Callable[[Row], bool], folded: str, empty: str = ""
    ) -> None:
        """`folded` names the hidden rows, with {} for their number. `empty` stands in for a table with no row."""
        self.table, self._fold_words = table, folded
        self._prominent = [each for each in table.rows if is_prominent(each)]
        self._none.setText(empty)
        set_tip(self.heading, "\n".join(table.notes))
        self._fill()

    def deselect(self) -> None:
        """Selects no row, without telling anyone."""
        self.view.select_subject(self)
        self._box.hide()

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
        self._box.hide()

    def _pick(self, picked: Row | None) -> None:
        text, actions = self._describe(picked) if picked else ("", {})
        self.detail.setText(text)
        refill(self._actions, *(link(title, action) for title, action in actions.items()), None)
        self._box.setVisible(bool(text))
        self.picked.emit(picked)

    def _show_menu(self, at: QPoint) -> None:
        menu, number = passing_menu(self), self.view.rowAt(at.y())
        for title, action in (self._describe(self.view.rows[number])[1] if number >= 0 else {}).items():
            add_item(menu, title, action)
        menu.addSeparator()
        add_table_items(menu, self._context, self.table)
        menu.popup(self.view.viewport().mapToGlobal(at))
