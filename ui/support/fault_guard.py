"""Turns an exception that escapes the plugin's own slots into a message, in place of QGIS's traceback."""

from __future__ import annotations

import sys
from collections.abc import Callable
from types import TracebackType

_PACKAGE = __name__.partition(".")[0]


class FaultGuard:
    """Python's exception hook. Exceptions from other plugins, and from scripts, go where they always did."""

    def __init__(self, report: Callable[[Exception], object]) -> None:
        self._report: Callable[[Exception], object] | None = report
        self._previous, sys.excepthook = sys.excepthook, self

    def __call__(self, kind: type[BaseException], error: BaseException, trace: TracebackType | None) -> None:
        module = trace.tb_frame.f_globals.get("__name__", "") if trace else ""
        if self._report is not None and isinstance(error, Exception) and module.partition(".")[0] == _PACKAGE:
            self._report(error.with_traceback(trace))
        else:
            self._previous(kind, error, trace)

    def unload(self) -> None:
        """Puts the earlier hook back."""
        self._report = None
        if sys.excepthook is self:
            sys.excepthook = self._previous
