"""What the engine asks of a network stack. QGIS supplies its own; the command line uses Python's."""

from __future__ import annotations

from pathlib import Path
from typing import Protocol

from ..progress import SILENT, Progress


class Fetcher(Protocol):
    """A network stack. Each call gives the whole reply or raises `DownloadError`, and never a short answer."""

    def download(self, url: str, path: Path, max_bytes: int, progress: Progress = SILENT) -> None:
        """Stream a reply into `path`."""

    def read_range(self, url: str, start: int, length: int, progress: Progress = SILENT) -> bytes:
        """`length` bytes from `start`; fewer only at the end of the file."""
