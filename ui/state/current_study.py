"""The proposal in the dock, and its study, kept up to date."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from typing import Any

from qgis.PyQt.QtCore import QObject, QTimer, pyqtSignal

from ...core.engine import run_study
from ...core.errors import InputError, NceError
from ...core.formats.study_changes import changes
from ...core.progress import Progress
from ...core.study.findings import Verdict
from ...core.study.study import Study
from ..support.tasks import Tasks
from .draft import Draft
from .drag_studies import DragStudies
from .heights import SiteLevels
from .study_data import StudyData

LANE = "study"
_WORDS_EVERY_MS = 200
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
    words_changed = pyqtSignal()  # `changed`, but in a drag only as often as text can be read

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
        self._drag = DragStudies(tasks, self._finish)
        self._words_timer = QTimer(
            self, singleShot=True, interval=_WORDS_EVERY_MS, timeout=self.words_changed
        )
        self._worded_verdict: Verdict | None = None
        self.changed.connect(self._pace_words)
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
        self.is_dragging, self.is_saved = True, False
        self.draft = replace(self._before_moving_to((lat, lon)), site=(lat, lon))
        self.differences = self._compared = None
        self.refresh()

    def show_saved(self, study: Study, differences: list[str]) -> None:
        """Shows a saved study. `differences` are between its findings as saved and as this version makes them."""
        self._tasks.discard(LANE)
        self._drag.stop()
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
        if not self.is_dragging:
            self._drag.stop()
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
        if self._data.is_ready and self.is_dragging:
            self._drag.ask(self.draft.proposal(), self._data.inputs)
            return
        if self._data.is_ready:
            self._launch()
        self.changed.emit()

    def _pace_words(self) -> None:
        verdict = self.study.verdict if self.study else None
        if not self.is_dragging or verdict is not self._worded_verdict:
            self._worded_verdict = verdict
            self._words_timer.stop()
            self.words_changed.emit()
        elif not self._words_timer.isActive():
            self._words_timer.start()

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
        proposal, inputs, compared = self.draft.proposal(), self._data.inputs, self._compared

        def work(progress: Progress) -> tuple[Study, list[str] | None]:
            study = run_study(proposal, inputs, progress)
            return study, changes(compared, study) if compared else None

        def end(found: tuple[Study | None, list[str] | None], error: NceError | None = None) -> None:
            study, self.differences = found
            self._compared = None
            self._finish(study, error)

        self._tasks.run(LANE, "Studying", work, end, partial(end, (None, None)))

    def _finish(self, study: Study | None, error: NceError | None) -> None:
        if study is not None:
            self.levels = SiteLevels.of(study)
        self.study, self.error, self.is_pending = study, error, False
        self.changed.emit()
