"""All of the dock's state, in one piece."""

from __future__ import annotations

from ...core.data.demo import DEMO_SITES
from ...core.formats.saved.edits import StationEdits
from ..support.tasks import Tasks
from .current_study import CurrentStudy
from .draft import Draft
from .origins import DEMO, KINDS
from .searches import Searches
from .study_data import DEFAULT_MARGIN_KM, StudyData

OPENING = "open"


class DockState:
    """The data, the current study, the searches, and the background work on all three. It has no widgets."""

    def __init__(self) -> None:
        self.tasks = Tasks()
        self.data = StudyData(self.tasks)
        self.current = CurrentStudy(self.data, self.tasks)
        self.searches = Searches(self.current, self.data, self.tasks)
        self.current.draft_changed.connect(lambda: self.tasks.discard(OPENING))

    def start_afresh(self) -> None:
        """No proposal, none of the last study's choices, and the data that the user last chose."""
        self.current.start(Draft())
        self.searches.forget()
        self.data.other_inputs.clear()
        edition = self.data.settings.edition
        self.data.set_edits(StationEdits(), edition=edition, community=None, margin_km=DEFAULT_MARGIN_KM)
        for kind in KINDS:
            self.data.need(kind, self.data.remembered(kind))

    def start_study(self) -> None:
        """A blank proposal on the same data."""
        self.current.start(Draft())
        self.data.set_community(None)

    def start_demo(self, site: str | None = None) -> None:
        """The demo's data is never remembered as the user's."""
        self.start_study()
        for kind, origin in DEMO.items():
            self.data.need(kind, origin)
        self.current.start(Draft.of(DEMO_SITES[site or next(iter(DEMO_SITES))]))

    def stop(self) -> None:
        """For good: no work goes on, and nothing is announced again."""
        for part in (self.tasks, self.data, self.current):
            part.blockSignals(True)
        self.tasks.discard()
