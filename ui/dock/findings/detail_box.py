"""All that there is to say of the selected row, and all that can be done about it."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from qgis.PyQt.QtWidgets import QFrame

from ....core.study.details import Worksheet
from ...support.figures import with_units_kept
from ...widgets.controls import GAP, Action, boxed, column, link, refill, row, shade
from ...widgets.text import label, show_text
from ..context import DockContext
from .worksheet_view import WorksheetView


@dataclass(frozen=True)
class Description:
    """What to show of a row. `remedies` could settle its review; `actions` are the rest. Both are by title."""

    text: str = ""
    notes: Sequence[str] = ()
    remedies: Mapping[str, Action] = field(default_factory=dict)
    actions: Mapping[str, Action] = field(default_factory=dict)
    worksheets: Sequence[Worksheet] = ()


class DetailBox(QFrame):
    """The shaded box under a table's selected row. It is hidden while there is nothing to say."""

    def __init__(self, context: DockContext) -> None:
        super().__init__()
        self._context = context
        self.text, self.notes = label(tone="plain", selectable=True), label(tone="quiet", selectable=True)
        self._remedies, self._actions, self._worksheets = column(gap=2), row(gap=2 * GAP), column()
        parts = self.text, self._remedies, self._actions, self.notes, self._worksheets
        self.setLayout(column(*parts, margin=5, gap=3))
        shade(self, "accent")
        self.hide()

    def describe(self, description: Description) -> None:
        """Replaces what the box shows."""
        self.text.setText(with_units_kept(description.text))
        show_text(self.notes, with_units_kept("\n".join(description.notes)))
        refill(self._remedies, *(boxed(row(link(*each), None)) for each in description.remedies.items()))
        refill(self._actions, *(link(*each) for each in description.actions.items()), None)
        refill(self._worksheets, *(WorksheetView(self._context, each) for each in description.worksheets))
        self.setVisible(bool(description.text))
