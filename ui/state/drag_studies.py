"""Studies that follow the pointer.

One task lasts as long as the pointer keeps moving, because starting one for each place costs as much as a quick
study. It always takes the newest place, and does not wait while the last study is drawn.
"""

from __future__ import annotations

import time
from collections import deque
from collections.abc import Callable
from queue import Empty, SimpleQueue
from typing import Optional

from ...core.engine import sketch_study
from ...core.errors import Cancelled, NceError
from ...core.formats.gis.features import NEAR_MISS_KM
from ...core.inputs import Inputs
from ...core.progress import Progress
from ...core.proposal import Proposal
from ...core.study.study import Study
from ..support.main_thread import call_on_main_thread
from ..support.tasks import Tasks

# What to study, or None to stop.
_Question = Optional[tuple[Proposal, Inputs]]
LANE = "drag"
_REST_S = 0.25
# Where two studies in a row take longer than this, the neighbors that only come close are no longer drawn.
_SLOW_S = 0.04


class DragStudies:
    """`on_study` gets each study, or the error in its place, on the main thread. None comes after `stop`."""

    def __init__(self, tasks: Tasks, on_study: Callable[[Study | None, NceError | None], object]) -> None:
        self._tasks, self._on_study = tasks, on_study
        self._asked: SimpleQueue[_Question] = SimpleQueue()
        self._reported_km = NEAR_MISS_KM

    def ask(self, proposal: Proposal, inputs: Inputs) -> None:
        """Studies this next, in place of anything that is still waiting."""
        self._asked.put((proposal, inputs))
        self._keep_working()

    def stop(self) -> None:
        """Ends the drag."""
        self._asked.put(None)  # wakes the worker, whose thread the full study may need
        self._asked, self._reported_km = SimpleQueue(), NEAR_MISS_KM
        self._tasks.discard(LANE)

    def _keep_working(self) -> None:
        asked = self._asked
        if not asked.empty() and not self._tasks.is_busy(LANE):
            self._tasks.run(
                LANE, "Studying", lambda progress: self._work(asked, progress), lambda _: self._keep_working()
            )

    def _work(self, asked: SimpleQueue[_Question], progress: Progress) -> None:
        """Runs on the worker until the pointer rests."""
        # It holds one answer. If drawing falls behind, the older is dropped.
        newest: deque[tuple[Study | None, NceError | None]] = deque(maxlen=1)
        seconds: deque[float] = deque([0.0], maxlen=2)
        # Only canceling is passed on: to report each study's progress would keep QGIS's own bar busy.
        quiet = Progress(is_cancelled=progress.is_cancelled)

        def deliver() -> None:
            if newest and asked is self._asked:
                self._on_study(*newest.pop())

        while (question := _newest(asked)) is not None:
            started = time.perf_counter()
            try:
                newest.append((sketch_study(*question, quiet, self._reported_km), None))
            except Cancelled:
                raise
            except NceError as error:
                newest.append((None, error))
            call_on_main_thread(deliver)
            seconds.append(time.perf_counter() - started)
            if min(seconds) > _SLOW_S and asked is self._asked:
                self._reported_km = 0.0


def _newest(asked: SimpleQueue[_Question]) -> _Question:
    """The last question put, or None once none has come for a while."""
    try:
        question = asked.get(timeout=_REST_S)
    except Empty:
        return None
    while not asked.empty():
        question = asked.get()
    return question
