"""Files that can be made again, kept under a size limit. Several threads and programs may share the folder."""

from __future__ import annotations

import os
import tempfile
import threading
from contextlib import suppress
from pathlib import Path

# A change to what is stored gets a new number, and so a folder of its own.
FORMAT = 1
DISK_LIMIT_BYTES = 2 << 30
_SMALLEST_FILE_BYTES = 4096


class DiskCache:
    """A folder of files by name. When it is full, it drops those that were used longest ago."""

    def __init__(self, cache_dir: Path, limit_bytes: int = DISK_LIMIT_BYTES) -> None:
        self.folder = cache_dir / f"terrain-v{FORMAT}"
        self._limit_bytes = limit_bytes
        self._used_bytes: int | None = None
        self._lock = threading.Lock()

    def find(self, name: str) -> Path | None:
        """The file's path, or None. Finding a file counts as using it."""
        path = self.folder / name
        with suppress(OSError):
            os.utime(path)
        return path if os.path.isfile(path) else None

    def read(self, name: str) -> bytes | None:
        """The file's content, or None."""
        path = self.find(name)
        try:
            return path.read_bytes() if path else None
        except OSError:
            return None

    def write(self, name: str, content: bytes) -> Path:
        """Whole or not at all. Raises `OSError`."""
        self.folder.mkdir(parents=True, exist_ok=True)
        self._make_room(max(len(content), _SMALLEST_FILE_BYTES))
        handle, scratch = tempfile.mkstemp(suffix=".part", dir=self.folder)
        try:
            with os.fdopen(handle, "wb") as file:
                file.write(content)
            os.replace(scratch, self.folder / name)
        except OSError:
            self.drop(Path(scratch).name)
            raise
        return self.folder / name

    def drop(self, name: str) -> None:
        """Removes the file, if it can."""
        with suppress(OSError):
            (self.folder / name).unlink()

    def _make_room(self, size_bytes: int) -> None:
        with self._lock:
            if self._used_bytes is None or self._used_bytes + size_bytes > self._limit_bytes:
                files = self._files()
                self._used_bytes = sum(size for _, size, _ in files)
                if self._used_bytes + size_bytes > self._limit_bytes:
                    # A tenth is freed at once, so that the folder is seldom listed.
                    while files and self._used_bytes + size_bytes > 0.9 * self._limit_bytes:
                        _, size, name = files.pop()
                        self.drop(name)
                        self._used_bytes -= size
            self._used_bytes += size_bytes

    def _files(self) -> list[tuple[int, int, str]]:
        """Last use, size and name, newest first."""
        files = []
        for entry in os.scandir(self.folder):
            with suppress(OSError):
                status = entry.stat()
                files.append((status.st_mtime_ns, max(status.st_size, _SMALLEST_FILE_BYTES), entry.name))
        return sorted(files, reverse=True)
