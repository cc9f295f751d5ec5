"""Progress and cancellation for long work."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace

from .errors import Cancelled


@dataclass(frozen=True)
class Progress:
    """Passes the share done (0 to 1) to `on_fraction`, and raises `Cancelled` once `is_cancelled` says so."""

    on_fraction: Callable[[float], object] | None = None
    is_cancelled: Callable[[], bool] | None = None
    start: float = 0.0
    end: float = 1.0

    def check(self) -> None:
        """Raises `Cancelled` if the user has asked to stop."""
        if self.is_cancelled is not None and self.is_cancelled():
            raise Cancelled

    def report(self, fraction: float) -> None:
        """Checks for cancellation, then passes on the share of this stretch that is done."""
        self.check()
        if self.on_fraction is not None:
            self.on_fraction(self._overall(fraction))

    def part(self, start: float, end: float) -> Progress:
        """A progress whose 0 to 1 fills this stretch of ours."""
        return replace(self, start=self._overall(start), end=self._overall(end))

    def quiet(self) -> Progress:
        """A progress that reports nothing, and can still be canceled."""
        return Progress(is_cancelled=self.is_cancelled)

    def _overall(self, fraction: float) -> float:
        return self.start + (self.end - self.start) * min(max(fraction, 0.0), 1.0)


SILENT = Progress()
