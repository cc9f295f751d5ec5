"""Downloading a large file, and carrying on where a cut download stopped.

The FCC replaces its files daily, so the rest of a file is asked for only "if it is still this version", and the
reply must name the same version and length again. In any other case the download starts over: the halves of two
versions are never joined.
"""

from __future__ import annotations

import json
import shutil
import tempfile
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import BinaryIO, NamedTuple

from ..errors import DownloadError, FileError
from ..progress import Progress
from .curl_fetcher import system_curl
from .reply_checks import Reply, ReplyFetcher

_FORMAT = 1
_MOST_ATTEMPTS = 10
_FORBIDDEN, _PARTIAL, _BAD_RANGE = 403, 206, 416


@dataclass(frozen=True)
class RemoteFile:
    """A file on a server.

    `usual_bytes` moves the progress bar where the server states no length. `is_query` marks a reply that the
    server must first work out, which can take minutes.
    """

    url: str
    name: str
    max_bytes: int
    usual_bytes: int = 0
    is_query: bool = False


@contextmanager
def fetched(fetcher: ReplyFetcher, remote: RemoteFile, beside: Path, progress: Progress) -> Iterator[Path]:
    """Yields the downloaded file, which is removed afterward.

    It lies in a hidden folder beside the path `beside`, since the system's temporary folder can be too small. What a
    failed or canceled download did get stays there too, for the next call to carry on from.
    """
    progress.check()
    shelf = beside.with_name(f".{beside.name}-{remote.name}.part")
    try:
        beside.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(prefix=f".{beside.name}-", dir=beside.parent) as scratch:
            download = _Download(remote, Path(scratch) / "download", progress)
            download.take_from(shelf)
            try:
                download.finish(fetcher)
            except BaseException:
                download.put_on(shelf)
                raise
            yield download.path
    except OSError as error:
        raise FileError(f"{beside} could not be written: {error.strerror or error}.") from error


class _Version(NamedTuple):
    """What tells one version of a file from the next: the server's tag or date for it, and its length."""

    mark: str
    size_bytes: int


def _mark(headers: Mapping[str, str]) -> str:
    tag = headers.get("etag", "")
    # A weak tag can stay the same when the bytes change.
    return tag if tag.startswith('"') else headers.get("last-modified", "")


class _Download:
    """One file's bytes so far. `version` is None where they cannot be carried on from."""

    def __init__(self, remote: RemoteFile, folder: Path, progress: Progress) -> None:
        self.remote, self.progress = remote, progress
        self.path, self._label = folder / remote.name, folder / "version.json"
        self.version: _Version | None = None

    def take_from(self, shelf: Path) -> None:
        # Moving the folder claims it, so that two downloads at once never write to one file.
        with suppress(OSError, ValueError, LookupError, TypeError):
            shelf.rename(self.path.parent)
            label = json.loads(self._label.read_text(encoding="utf-8"))
            if (label["format"], label["url"]) == (_FORMAT, self.remote.url):
                self.version = _Version(str(label["mark"]), int(label["size_bytes"]))
        self.path.parent.mkdir(exist_ok=True)
        self.path.touch()

    def put_on(self, shelf: Path) -> None:
        if self.version is not None and self._held_bytes():
            with suppress(OSError):
                label = {"format": _FORMAT, "url": self.remote.url, **self.version._asdict()}
                self._label.write_text(json.dumps(label), encoding="utf-8")
                shutil.rmtree(shelf, ignore_errors=True)
                self.path.parent.rename(shelf)

    def finish(self, fetcher: ReplyFetcher) -> None:
        try:
            self._persist(fetcher)
        except DownloadError as refusal:
            # The FCC is reported to refuse some HTTP clients, and to serve curl.
            curl = system_curl(fetcher) if refusal.status == _FORBIDDEN else None
            if curl is None:
                raise
            try:
                self._persist(curl)
            except DownloadError as error:
                detail = "It refused curl too." if error.status == _FORBIDDEN else f"With curl, {error}"
                raise DownloadError(f"{refusal} {detail}", refusal.url, refusal.status) from error

    def _persist(self, fetcher: ReplyFetcher) -> None:
        """Ask again after a cut, for as long as each attempt gets further."""
        for attempts_left in reversed(range(_MOST_ATTEMPTS)):
            had_bytes = self._held_bytes()
            try:
                with self.path.open("ab") as file:
                    return fetcher.get(_Continuation(self, file, had_bytes))
            except DownloadError as error:
                must_start_over = had_bytes and error.status in (_PARTIAL, _BAD_RANGE)
                got_further = error.status is None and self._held_bytes() > had_bytes
                if not attempts_left or not (must_start_over or got_further):
                    raise
        return None

    def _held_bytes(self) -> int:
        return 0 if self.version is None else self.path.stat().st_size


class _Continuation(Reply):
    """The reply to a request for whatever a download still lacks."""

    def __init__(self, download: _Download, file: BinaryIO, had_bytes: int) -> None:
        remote = download.remote
        super().__init__(remote.url, file, remote.max_bytes, download.progress)
        self.is_query, self._usual_bytes = remote.is_query, remote.usual_bytes
        self._download, self._received_bytes = download, had_bytes
        self._resumed = download.version if had_bytes else None

    @property
    def request_headers(self) -> dict[str, str]:
        headers = super().request_headers
        if self._resumed is not None:
            headers.update({"Range": f"bytes={self._received_bytes}-", "If-Range": self._resumed.mark})
        return headers

    def begin(self, status: int, headers: Mapping[str, str]) -> None:
        if self._resumed is not None and status in (_PARTIAL, _BAD_RANGE):
            mark, size_bytes = self._resumed
            rest = f"bytes {self._received_bytes}-{size_bytes - 1}/{size_bytes}"
            if (status, _mark(headers), headers.get("content-range")) != (_PARTIAL, mark, rest):
                self._download.version = None
                raise self.failure("sent part of another version of the file", status)
            self._expected_bytes = size_bytes
            return
        super().begin(status, headers)
        self._sink.truncate(0)
        self._received_bytes = 0
        mark, size_bytes = _mark(headers), self._expected_bytes or 0
        # Each run of a query is a new version, whatever date it bears.
        can_resume = mark and size_bytes and not self.is_query
        self._download.version = _Version(mark, size_bytes) if can_resume else None
