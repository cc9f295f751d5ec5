"""What makes an HTTP reply whole and right. Both network stacks judge theirs here, and so say the same."""

from __future__ import annotations

import io
import re
from collections.abc import Mapping
from pathlib import Path
from typing import BinaryIO
from urllib.parse import urlsplit

from ... import __version__
from ..base.files import replacing
from ..errors import DownloadError
from ..progress import SILENT, Progress

USER_AGENT = f"NCE-Contours/{__version__}"
TIMEOUT_S = 30.0
MAX_REDIRECTS = 5
# FM Query is reported to need up to 180 seconds before its first byte.
_QUERY_PATIENCE = 180 / TIMEOUT_S
_HEADERS = {
    "User-Agent": USER_AGENT,
    "Accept": "*/*",
    "Accept-Language": "en-US,en;q=0.9",
    # Lengths and ranges count the bytes as stored.
    "Accept-Encoding": "identity",
}

_STATUS_WORDS = {
    401: "asks for a login",
    403: "refused the request",
    404: "has no such file",
    407: "is behind a proxy that asks for a login",
    429: "asks for fewer requests",
    503: "is unavailable",
}


class Reply:
    """Takes one reply as it arrives: `begin`, `write` for each piece, then `end`. Any may raise `DownloadError`."""

    def __init__(
        self, url: str, sink: BinaryIO, max_bytes: int, progress: Progress, start: int | None = None
    ):
        self.url, self.progress = url, progress
        self._sink, self._max_bytes, self._start = sink, max_bytes, start
        self._expected_bytes: int | None = None
        self._received_bytes = self._usual_bytes = 0
        self.is_query = False
        try:
            parts = urlsplit(url)
            self._host = parts.hostname if parts.scheme in ("http", "https") and parts.port != 0 else None
        except ValueError:
            self._host = None
        if not self._host:
            raise DownloadError(f"{url} is not an http or https address.", url)

    @property
    def request_headers(self) -> dict[str, str]:
        """The headers to send."""
        headers = dict(_HEADERS)
        if self._start is not None:
            headers["Range"] = f"bytes={self._start}-{self._start + self._max_bytes - 1}"
        return headers

    def begin(self, status: int, headers: Mapping[str, str]) -> None:
        """Judge the status and the headers, whose names are in lower case."""
        if status not in (200, 206) or (status == 206 and self._start is None):
            words = _STATUS_WORDS.get(status, "had an error" if status >= 500 else "did not send the file")
            raise self.failure(f"{words} (HTTP {status})", status)
        if status == 206:
            self._expected_bytes = self._range_bytes(headers.get("content-range", ""))
        elif headers.get("content-length", "").strip().isdecimal():
            self._expected_bytes = int(headers["content-length"])
        if status == 200 and self._start:
            raise self._too_long()
        if (self._expected_bytes or 0) > self._max_bytes:
            raise self._too_long()

    def write(self, piece: bytes) -> None:
        """Take the next piece of the body."""
        self._received_bytes += len(piece)
        if self._received_bytes > self._max_bytes:
            raise self._too_long()
        self._sink.write(piece)
        size_bytes = self._expected_bytes or self._usual_bytes
        self.progress.report(self._received_bytes / size_bytes if size_bytes else 0.0)

    def end(self) -> None:
        """Judge the body, now that it has stopped."""
        if self._expected_bytes not in (None, self._received_bytes):
            raise self.cut()
        if not self._received_bytes:
            raise self.failure("sent an empty reply", 200)

    def failure(self, words: str, status: int | None = None) -> DownloadError:
        """An error that puts the server's name before `words`."""
        return DownloadError(f"{self._host} {words}.", self.url, status)

    def cut(self) -> DownloadError:
        """The error for a connection that ended early."""
        return self.failure(f"cut the connection after {self._received_bytes:,} bytes")

    def timed_out(self, timeout_s: float) -> DownloadError:
        """The error for a server that went silent."""
        return self.failure(f"did not answer for {timeout_s:g} seconds")

    def unreachable(self, reason: str) -> DownloadError:
        """The error for a server that could not be reached."""
        return self.failure(f"could not be reached: {reason.rstrip('.')}")

    def _range_bytes(self, content_range: str) -> int:
        match = re.fullmatch(r"bytes (\d+)-(\d+)/(\d+|\*)", content_range.strip())
        if match and int(match[1]) == self._start:
            length = int(match[2]) - int(match[1]) + 1
            if length == self._max_bytes or match[3] in ("*", str(int(match[2]) + 1)):
                return length
        raise self.failure("sent another part of the file than was asked for", 206)

    def _too_long(self) -> DownloadError:
        if self._start is not None:
            return self.failure("sent a whole page or file where part of a file was asked for", 200)
        return self.failure(f"sent more than the limit of {self._max_bytes:,} bytes", 200)


class ReplyFetcher:
    """A `Fetcher`, given a `get` that feeds a `Reply`. A failed download leaves `path` as it was."""

    # Whether it goes through a proxy that other programs would not know of.
    has_own_proxy = False

    def __init__(self, timeout_s: float = TIMEOUT_S) -> None:
        self.timeout_s = timeout_s

    def wait_s(self, reply: Reply) -> float:
        """The longest silence to wait out for this reply."""
        return self.timeout_s * _QUERY_PATIENCE if reply.is_query else self.timeout_s

    def download(self, url: str, path: Path, max_bytes: int, progress: Progress = SILENT) -> None:
        """Stream a reply of at most `max_bytes` into `path`."""
        progress.check()
        with replacing(Path(path)) as scratch, scratch.open("wb") as file:
            self.get(Reply(url, file, max_bytes, progress))

    def read_range(self, url: str, start: int, length: int, progress: Progress = SILENT) -> bytes:
        """`length` bytes from `start`; fewer only at the end of the file."""
        progress.check()
        sink = io.BytesIO()
        self.get(Reply(url, sink, length, progress, start))
        return sink.getvalue()

    def get(self, reply: Reply) -> None:
        """Make the reply's request, and feed it what comes back."""
        raise NotImplementedError
