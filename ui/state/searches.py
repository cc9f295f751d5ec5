"""The searches for what would fit. An answer is offered only while the question that it answers still stands."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from qgis.PyQt.QtCore import QObject, pyqtSignal

from ...core.errors import NceError
from ...core.inputs import Inputs
from ...core.progress import Progress
from ...core.proposal import Proposal
from ...core.study.study import MaxPower
from ..support.tasks import Tasks
from .current_study import CurrentStudy
from .draft import Draft
from .study_data import StudyData


def usable_kw(power: MaxPower) -> float:
    """The ERP to study for a maximum: what fits outright or, failing that, what fits with a waiver."""
    return power.erp_kw or power.waiver_erp_kw


class Search(QObject):
    """One kind of search. `ignored` names the fields of the draft on which its answer does not depend."""

    changed = pyqtSignal()
    answered = pyqtSignal(object)

    def __init__(
        self, title: str, ignored: tuple[str, ...], current: CurrentStudy, data: StudyData, tasks: Tasks
    ) -> None:
        super().__init__()
        self._title, self._ignored = title, ignored
        self._current, self._data, self._tasks = current, data, tasks
        self._asked: object = None
        self._answer: Any = None
        self._error: NceError | None = None
        current.draft_changed.connect(self._follow)
        data.changed.connect(self._follow)

    @property
    def answer(self) -> Any:
        """What the search found, or None."""
        return self._answer if self.is_asked else None

    @property
    def error(self) -> NceError | None:
        """Why it found nothing, or None."""
        return self._error if self.is_asked else None

    @property
    def is_asked(self) -> bool:
        """Whether the question last asked is the one that the dock would ask now."""
        return self._asked == self._question() and self._data.is_ready and not self._current.typos

    @property
    def subject(self) -> Draft:
        """As much of the draft as an answer depends on."""
        blank = Draft()
        return replace(self._current.draft, **{name: getattr(blank, name) for name in self._ignored})

    @property
    def is_running(self) -> bool:
        """Whether it is at work."""
        return self._tasks.is_busy(self._title)

    def ask(
        self, search: Callable[[Proposal, Inputs, Progress], Any], site: tuple[float, float] | None = None
    ) -> None:
        """Starts the search on the draft. `site` stands in where the draft has none."""
        draft, inputs = self._current.draft, self._data.inputs
        self._asked, self._answer, self._error = self._question(), None, None
        try:
            proposal = replace(draft, site=draft.site or site).proposal()
        except NceError as error:
            self._end(None, error)
            return
        self._tasks.run(
            self._title,
            self._title,
            lambda progress: search(proposal, inputs, progress),
            lambda answer: self._end(answer, None),
            lambda error: self._end(None, error),
        )
        self.changed.emit()

    def cancel(self) -> None:
        """Stops the work, as the user's Cancel does."""
        self._tasks.cancel(self._title)

    def forget(self) -> None:
        """Stops the work, and drops the answer."""
        self._tasks.discard(self._title)
        self._asked = self._answer = self._error = None
        self.changed.emit()

    def _end(self, answer: Any, error: NceError | None) -> None:
        self._answer, self._error = answer, error
        if self.answer is not None:
            self.answered.emit(answer)
        self.changed.emit()

    def _follow(self) -> None:
        if self.is_running and not self.is_asked:
            self.forget()
        else:
            self.changed.emit()

    def _question(self) -> object:
        return self.subject, self._data.inputs


class Searches:
    """The three searches: `channels`, `design` and `sites`."""

    def __init__(self, current: CurrentStudy, data: StudyData, tasks: Tasks) -> None:
        state = current, data, tasks
        self.channels = Search("Trying every channel", ("channel", "erp_kw"), *state)
        self.design = Search("Designing a pattern", ("erp_kw", "pattern", "rotation_deg"), *state)
        self.sites = Search("Searching for sites", ("site", "erp_kw"), *state)

    def forget(self) -> None:
        """Drops every answer."""
        for search in (self.channels, self.design, self.sites):
            search.forget()
