"""Runs work that belongs to the main thread in steps so short that QGIS goes on answering.

The work is a generator, which is only ever resumed on the main thread. It yields None wherever it can pause. It may
also yield a chore: a call that touches no layout, layer or widget, and that is made on the thread which asked for
the work. If that is a worker, QGIS handles its events between the steps and during the chores.
"""

from __future__ import annotations

import time
import traceback
from collections.abc import Callable, Generator
from concurrent.futures import Future
from contextlib import suppress
from functools import partial
from threading import Event
from typing import Any, Optional, TypeVar

from ...core.errors import Cancelled
from ...core.progress import Progress
from ..support.main_thread import call_on_main_thread, is_main_thread

Answer = TypeVar("Answer")
Chore = Callable[[], object]
Steps = Generator[Optional[Chore], None, Answer]

_TURN_S = 0.02
_REST_S = 0.002
_PATIENCE_S = 3.0


def run_steps(steps: Steps[Answer], progress: Progress) -> Answer:
    """The work's answer. A chore's error, or `Cancelled`, is raised inside the work, which can then tidy up."""
    run, is_stopping = _Run(steps), False
    run.take_turn(None, progress)
    while not run.outcome.done():
        failure = None
        try:
            run.do_chore()
            if not is_stopping:
                progress.check()
        except Exception as error:
            failure, is_stopping = error, True
        run.take_turn(failure, progress)
    answer: Answer = run.outcome.result()
    return answer


def aside(work: Callable[[], Answer]) -> Steps[Answer]:
    """Has `work` done as a chore, and gives its answer."""
    answers: list[Answer] = []
    yield lambda: answers.append(work())
    return answers.pop()


def to_the_end(steps: Steps[None]) -> Steps[None]:
    """The same steps, which Cancel cannot cut short. They may have no chores."""
    for _ in steps:
        with suppress(Cancelled):
            yield None


class _Run:
    def __init__(self, steps: Steps[Any]) -> None:
        self.outcome: Future[Any] = Future()
        self._steps = steps
        self._chore: Chore | None = None

    def do_chore(self) -> None:
        if self._chore is not None:
            self._chore()

    def take_turn(self, failure: Exception | None, progress: Progress) -> None:
        """Has the main thread take some steps, and waits for it."""
        if not is_main_thread():
            time.sleep(_REST_S)
        done = Event()
        call_on_main_thread(partial(self._advance, failure))
        call_on_main_thread(done.set)
        while not done.wait(_PATIENCE_S):
            # When QGIS quits, its main thread waits for this one. The tidying is left for whenever it is free.
            if progress.is_cancelled is not None and progress.is_cancelled():
                call_on_main_thread(self._abandon)
                raise Cancelled

    def _advance(self, failure: Exception | None) -> None:
        deadline_s = time.monotonic() + _TURN_S
        self._chore = None
        try:
            self._chore = next(self._steps) if failure is None else self._steps.throw(failure)
            while self._chore is None and time.monotonic() < deadline_s:
                self._chore = next(self._steps)
        except StopIteration as end:
            self.outcome.set_result(end.value)
        except Exception as error:
            # Qt's objects must be freed on this thread, and the traceback would carry them to the other.
            traceback.clear_frames(error.__traceback__)
            self.outcome.set_exception(error)

    def _abandon(self) -> None:
        failure: Exception | None = Cancelled()
        while not self.outcome.done():
            self._advance(failure)
            failure = None
