"""The proposal in the dock, and its study, kept up to date."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from typing import Any

from qgis.PyQt.QtCore import QObject, pyqtSignal

from ...core.engine import run_study
from ...core.errors import InputError, NceError
from ...core.formats.gis.features import NEAR_MISS_KM
from ...core.formats.study_changes import changes
from ...core.progress import Progress
from ...core.study.neighbors import REPORTED_KM
from ...core.study.study import Study
from ..support.tasks import Tasks
from .draft import Draft
from .heights import SiteLevels
from .study_data import StudyData

LANE = "study"
_FIELD_OF = {"erp_kw": "erp", "height_m": "height", "rotation_deg": "rotation"}


class CurrentStudy(QObject):
    """The draft, and the study of it, which runs in the background after each change.

    `study` is the last one finished, and may be shown while `is_pending`. `error` says why there is none.
    `levels` are those of the last site studied.
    `typos` holds, by field, why what stands typed there could not be read.
    `is_saved` marks a study that was read back, not run. `differences` lists what re-running it changed.
    """

    draft_changed = pyqtSignal()
    changed = pyqtSignal()

    def __init__(self, data: StudyData, tasks: Tasks) -> None:
        super().__init__()
        self.draft = Draft()
        self.typos: dict[str, str] = {}
        self.study: Study | None = None
        self.levels = SiteLevels()
        self.error: NceError | None = None
        self.differences: list[str] | None = None
        self.is_pending = self.is_saved = self.is_dragging = False
        self._data, self._tasks = data, tasks
        self._compared: Study | None = None
        data.changed.connect(self._follow_data)

    @property
    def settled(self) -> Study | None:
        """The study, unless a newer one is on its way."""
        return None if self.is_pending or self.is_dragging else self.study

    def edit(self, **values: Any) -> None:
        """Changes some fields of the draft."""
        mended = [self.typos.pop(_FIELD_OF.get(name, name), None) for name in values]
        draft = replace(self._before_moving_to(values.get("site")), **values)
        if draft != self.draft or any(mended) or self.error is not None or self.is_dragging:
            self._set(draft)
        else:
            self.draft_changed.emit()

    def start(self, draft: Draft) -> None:
        """Replaces the whole draft."""
        self.typos.clear()
        self._set(draft)

    def mistype(self, field: str, message: str) -> None:
        """Notes that a field cannot be read. There is no study until it can."""
        self.typos[field] = message
        self._set(self.draft)

    def drag_to(self, lat: float, lon: float) -> None:
        """A quick study that follows the pointer. An `edit` of the site ends the drag."""
        self.typos.pop("site", None)
        was_dragging, self.is_dragging, self.is_saved = self.is_dragging, True, False
        self.draft = replace(self._before_moving_to((lat, lon)), site=(lat, lon))
        self.differences = self._compared = None
        # Canceling at each move would show nothing until the pointer rests: let the running study finish.
        if not (was_dragging and self._tasks.is_busy(LANE)):
            self.refresh()

    def show_saved(self, study: Study, differences: list[str]) -> None:
        """Shows a saved study. `differences` are between its findings as saved and as this version makes them."""
        self._tasks.discard(LANE)
        self.typos.clear()
        self.draft, self.study, self.error = Draft.of(study.proposal), study, None
        self.levels, self.differences = SiteLevels.of(study), differences or None
        self.is_saved, self.is_pending, self.is_dragging, self._compared = True, False, False, None
        self.draft_changed.emit()
        self.changed.emit()

    def rerun(self) -> None:
        """Studies the same proposal on the data now loaded, and notes what differs from a saved study."""
        self._compared, self.is_saved = self.study if self.is_saved else None, False
        self._follow_record()
        self._data.catch_up()
        self.refresh()

    def refresh(self) -> None:
        """Studies the draft as it stands."""
        self._tasks.discard(LANE)
        try:
            for field, message in self.typos.items():
                raise InputError(message, field)
            self.draft.check()
        except InputError as error:
            self._finish(None, error)
            return
        if self.draft.site is None:
            self._finish(None, None)
            return
        self.is_pending, self.error = True, None
        if self._data.is_ready:
            self._launch()
        if not (self.is_dragging and self._data.is_ready):
            self.changed.emit()

    def _before_moving_to(self, site: tuple[float, float] | None) -> Draft:
        """A tower is as tall at a new site. To keep the height above sea level would make it taller in a valley."""
        return self.draft if site in (None, self.draft.site) else self.levels.from_ground(self.draft)

    def _set(self, draft: Draft) -> None:
        self.draft, self.differences, self._compared = draft, None, None
        self.is_saved = self.is_dragging = False
        self.draft_changed.emit()
        self._data.catch_up()
        self.refresh()

    def _follow_data(self) -> None:
        if self.is_saved:
            self.changed.emit()
            return
        self.differences = None
        self._follow_record()
        self.refresh()

    def _follow_record(self) -> None:
        """A pattern attached to the station under study is part of what it is licensed for."""
        old = self.draft.existing
        if old is None:
            return
        new = next((s for s in self._data.stations.stations if s.lat == old.lat and s.key == old.key), old)
        if new != old:
            self.draft = (
                Draft.of_station(new) if self.draft.is_as_licensed else replace(self.draft, existing=new)
            )
            self.draft_changed.emit()

    def _launch(self) -> None:
        draft, inputs, quick, compared = self.draft, self._data.inputs, self.is_dragging, self._compared
        proposal = draft.proposal()

        def work(progress: Progress) -> tuple[Study, list[str] | None]:
            study = run_study(proposal, inputs, progress, not quick, NEAR_MISS_KM if quick else REPORTED_KM)
            return study, changes(compared, study) if compared else None

        def end(found: tuple[Study | None, list[str] | None], error: NceError | None = None) -> None:
            study, self.differences = found
            self._compared = None
            self._finish(study, error, catch_up=self.draft is not draft)

        self._tasks.run(LANE, "Studying", work, end, partial(end, (None, None)))

    def _finish(self, study: Study | None, error: NceError | None, catch_up: bool = False) -> None:
        if catch_up:  # the pointer has moved on: work on its new place while this one is drawn
            self.refresh()
        if study is not None:
            self.levels = SiteLevels.of(study)
        self.study, self.error, self.is_pending = study, error, self._tasks.is_busy(LANE)
        self.changed.emit()
