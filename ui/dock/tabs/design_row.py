"""Asking for the best pattern that clears every neighbor."""

from __future__ import annotations

from qgis.PyQt.QtWidgets import QSpinBox, QWidget

from ....core.search.design import design_pattern
from ....core.search.results import Design, Goal
from ...state.draft import Draft
from ...widgets.controls import button, choice, column, link, row
from ...widgets.text import label, set_tip, show_text
from ..context import DockContext

_GOALS = {
    Goal.AREA.value: "for most area",
    Goal.POPULATION.value: "for most people",
    Goal.BEARING.value: "toward a bearing",
}


class DesignRow(QWidget):
    """The Design button and its goal. A design goes straight into the proposal, where it can be undone."""

    def __init__(self, context: DockContext) -> None:
        super().__init__()
        self._current, self._search = context.state.current, context.state.searches.design
        self._data = context.state.data
        self._before: Draft | None = None
        self.start = button(
            "Design", self._ask, "Find the pattern and ERP that serve best and clear every neighbor."
        )
        self.goal = choice(_GOALS, lambda _: self._follow())
        self.bearing = QSpinBox(minimum=0, maximum=359, wrapping=True, suffix="°")
        set_tip(self.bearing, "Degrees from true north.")
        self.outcome = label(selectable=True)
        self.undo = link("Undo", self._undo, "Go back to the antenna and ERP that you had.")
        self.setLayout(column(row(self.start, self.goal, self.bearing, None, self.undo), self.outcome, gap=4))
        self._search.answered.connect(self._use)
        self._search.changed.connect(self._follow)
        self._current.words_changed.connect(self._follow)
        self._follow()

    def _ask(self) -> None:
        goal = Goal(self.goal.currentData())
        bearing_deg = float(self.bearing.value()) if goal is Goal.BEARING else None
        self._search.ask(
            lambda proposal, inputs, progress: design_pattern(proposal, inputs, goal, bearing_deg, progress)
        )

    def _use(self, design: Design) -> None:
        if design.erp_kw:
            self._before = self._current.draft
            is_round = design.pattern is None or set(design.pattern.relative_fields) == {1.0}
            self._current.edit(
                pattern=None if is_round else design.pattern, rotation_deg=0.0, erp_kw=design.erp_kw
            )

    def _undo(self) -> None:
        before, self._before = self._before, None
        if before is not None:
            self._current.edit(pattern=before.pattern, rotation_deg=before.rotation_deg, erp_kw=before.erp_kw)

    def _follow(self) -> None:
        search, design, draft = self._search, self._search.answer, self._current.draft
        self.bearing.setVisible(self.goal.currentData() == Goal.BEARING.value)
        self.start.setEnabled(
            self._current.settled is not None and self._data.is_ready and not search.is_running
        )
        self.undo.setVisible(design is not None and self._before is not None)
        if search.is_running or search.error is not None:
            show_text(self.outcome, str(search.error or "Designing…"))
        elif design is None or design.erp_kw not in (0, draft.erp_kw):
            self.outcome.hide()
        else:
            show_text(
                self.outcome, design.reason + (f" In doubt: {design.estimate}." if design.estimate else "")
            )
