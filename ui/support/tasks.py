"""Long work, off the main thread, in such a way that an old answer never replaces a newer one."""

from __future__ import annotations

import threading
import traceback
from collections.abc import Callable
from typing import Any

from qgis.core import Qgis, QgsApplication, QgsMessageLog, QgsTask
from qgis.PyQt.QtCore import QObject, QTimer, pyqtSignal

from ...core.errors import Cancelled, NceError
from ...core.progress import Progress
from .compat import QUIET_TASK_FLAGS

Work = Callable[[Progress], Any]

# Python must keep a task for as long as QGIS runs it, even once its lane or the plugin has gone.
_running: set[_Task] = set()
_START_CHECK_MS = 500


def as_nce_error(error: Exception) -> NceError:
    """Any failure as a sentence. The traceback of an unexpected one goes to QGIS's log."""
    if isinstance(error, NceError):
        return error
    if isinstance(error, MemoryError):
        return NceError("There is not enough memory for that.")
    details = "".join(traceback.format_exception(type(error), error, error.__traceback__))
    QgsMessageLog.logMessage(details, "NCE Contours", Qgis.MessageLevel.Critical, False)
    return NceError(
        f"That failed through a fault in NCE Contours ({type(error).__name__}: {error}). "
        "The details are in View > Panels > Log Messages."
    )


class _Task(QgsTask):
    def __init__(self, title: str, work: Work, on_end: Callable[[_Task], None]) -> None:
        super().__init__(f"NCE Contours: {title}", QUIET_TASK_FLAGS)
        self.title = title
        self.value: Any = None
        self.error: Exception | None = Cancelled()  # stands if the task is stopped before it starts
        self.fraction = 0.0
        self._work = work
        self._on_end = on_end
        self._taken = threading.Lock()  # by the worker, or by a successor: the work is never done twice
        self._is_overdue = False

    def successor(self) -> _Task | None:
        """A task that takes over the work, if this one had not started when last asked and still has not."""
        was_overdue, self._is_overdue = self._is_overdue, True
        if was_overdue and self._taken.acquire(blocking=False):
            return _Task(self.title, self._work, self._on_end)
        return None

    def run(self) -> bool:
        if not self._taken.acquire(blocking=False):
            return False
        try:
            self.value = self._work(Progress(self._report, self.isCanceled))
            self.error = None
        except Exception as error:
            self.error = error
        return self.error is None

    def finished(self, _succeeded: bool) -> None:
        _running.discard(self)
        self._on_end(self)

    def _report(self, fraction: float) -> None:
        if abs(fraction - self.fraction) >= 0.01:
            self.fraction = fraction
            self.setProgress(100 * fraction)


class Tasks(QObject):
    """Runs one piece of work in each named lane. New work cancels the lane's old work and discards its answer."""

    changed = pyqtSignal()
    failed = pyqtSignal(object)

    def __init__(self) -> None:
        super().__init__()
        self._lanes: dict[str, _Task] = {}
        self._start_check = QTimer(self, interval=_START_CHECK_MS)
        self._start_check.timeout.connect(self._queue_again)

    def run(
        self,
        lane: str,
        title: str,
        work: Work,
        on_done: Callable[[Any], object],
        on_error: Callable[[NceError], object] | None = None,
    ) -> None:
        """`work` runs on another thread, and the callbacks on this one. `on_error` also hears of `Cancelled`."""
        self.discard(lane)

        def on_end(task: _Task) -> None:
            if self._lanes.get(lane) is not task:
                return
            del self._lanes[lane]
            try:
                if task.error is None:
                    on_done(task.value)
                else:
                    (on_error or self.report)(as_nce_error(task.error))
            except Exception as error:
                self.report(error)
            self.changed.emit()

        self._queue(lane, _Task(title, work, on_end))
        self.changed.emit()

    def retitle(self, lane: str, title: str) -> None:
        """Changes what a lane's work is called, as it goes from one step to the next."""
        if lane in self._lanes:
            self._lanes[lane].title = title

    def report(self, error: Exception) -> None:
        """Sends a failure to the one place where they are shown."""
        if not isinstance(error, Cancelled):
            self.failed.emit(as_nce_error(error))

    def is_busy(self, *lanes: str) -> bool:
        """Whether any of these lanes has work; with none named, whether any lane has."""
        return any(lane in self._lanes for lane in lanes) if lanes else bool(self._lanes)

    def oldest(self) -> tuple[str, str, float] | None:
        """The lane, title and share done of the work that has run longest."""
        return next(((lane, task.title, task.fraction) for lane, task in self._lanes.items()), None)

    def cancel(self, lane: str) -> None:
        """Asks the work to stop. If it is past stopping, as when a file is already replaced, its answer stands."""
        if lane in self._lanes:
            self._lanes[lane].cancel()

    def discard(self, *lanes: str) -> None:
        """Stops the work and never reports on it; with no lane named, all work."""
        for lane in lanes or list(self._lanes):
            task = self._lanes.pop(lane, None)
            if task is not None:
                task.cancel()
                self.changed.emit()

    def _queue(self, lane: str, task: _Task) -> None:
        self._lanes[lane] = task
        _running.add(task)
        QgsApplication.taskManager().addTask(task)
        if not self._start_check.isActive():
            self._start_check.start()

    def _queue_again(self) -> None:
        """On a busy machine QGIS loses about one waiting task in 3,000, which would then never start or end."""
        if not self._lanes:
            self._start_check.stop()
        for lane, task in list(self._lanes.items()):
            if self._lanes.get(lane) is task and (successor := task.successor()):
                self._queue(lane, successor)
                task.cancel()
