"""Downloads through the system's curl, for a server that refuses our usual client."""

from __future__ import annotations

import http.client
import os
import shutil
import subprocess  # nosec B404
import sys
import threading
import time
from contextlib import suppress
from queue import Empty, SimpleQueue
from typing import Any
from urllib.parse import urlsplit

from .reply_checks import MAX_REDIRECTS, USER_AGENT, Reply, ReplyFetcher

_TICK_S = 0.05
_PIECE_BYTES = 1 << 18
# curl's exit statuses for a partial file, no reply at all, and a failure to receive.
_CUT_STATUSES = (18, 52, 56)


def system_curl(usual: ReplyFetcher) -> CurlFetcher | None:
    """curl in place of the `usual` fetcher. None if there is none, or if it would go around the user's proxy."""
    # Windows would look in the working folder first.
    system_folder = os.path.join(os.environ.get("SYSTEMROOT", r"C:\Windows"), "System32")
    program = shutil.which(os.path.join(system_folder, "curl.exe") if sys.platform == "win32" else "curl")
    return None if program is None or usual.has_own_proxy else CurlFetcher(program, usual.timeout_s)


class CurlFetcher(ReplyFetcher):
    """A `Fetcher` that runs the curl at the path `program`, with no shell."""

    def __init__(self, program: str, timeout_s: float) -> None:
        super().__init__(timeout_s)
        self._program = program

    def get(self, reply: Reply) -> None:
        """Run one request. However it ends, curl has stopped."""
        try:
            process = self._start(*self._arguments(reply))
        except (OSError, ValueError) as error:
            raise reply.unreachable("curl could not be run") from error
        # A pipe cannot be read with a time limit on every system, so a thread does the reading.
        news: SimpleQueue[Any] = SimpleQueue()
        reader = threading.Thread(target=_read_reply, args=(process.stdout, news), daemon=True)
        with process:
            reader.start()
            try:
                self._follow(process, news, reply)
            finally:
                process.kill()
                reader.join()

    def _follow(self, process: Any, news: SimpleQueue[Any], reply: Reply) -> None:
        head = self._next(news, reply)
        if head is not None:
            reply.begin(*head)
            while piece := self._next(news, reply):
                reply.write(piece)
        complaint = process.stderr.read().decode(errors="replace").strip()
        exit_status = process.wait()
        if exit_status in _CUT_STATUSES or (exit_status and head is not None):
            raise reply.cut()
        if head is None:
            raise reply.unreachable(complaint.partition("\n")[0] or "curl gave no reply")
        reply.end()

    def _next(self, news: SimpleQueue[Any], reply: Reply) -> Any:
        deadline_s = time.monotonic() + self.wait_s(reply)
        while time.monotonic() < deadline_s:
            reply.progress.check()
            with suppress(Empty):
                return news.get(timeout=_TICK_S)
        raise reply.timed_out(self.wait_s(reply))

    def _arguments(self, reply: Reply) -> list[str]:
        with self._start("--version") as process:
            version = "/".join(process.communicate()[0].decode(errors="replace").split()[:2])
        headers = {**reply.request_headers, "User-Agent": f"{version} {USER_AGENT}"}
        # --disable, which must come first, keeps the user's .curlrc from changing what is printed.
        arguments = ["--disable", "--silent", "--show-error", "--no-buffer", "--globoff"]
        arguments += [
            "--include",
            "--suppress-connect-headers",
            "--location",
            "--max-redirs",
            str(MAX_REDIRECTS),
        ]
        arguments += ["--proto", f"=https,{urlsplit(reply.url).scheme}"]
        for name, value in headers.items():
            arguments += ["--header", f"{name}: {value}"]
        return [*arguments, "--url", reply.url]

    def _start(self, *arguments: str) -> subprocess.Popen[bytes]:
        return subprocess.Popen(  # nosec B603
            [self._program, *arguments],
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )


def _read_reply(output: Any, news: SimpleQueue[Any]) -> None:
    """Pass on the status and headers, then each piece of the body, then None."""
    try:
        news.put(_last_head(output))
        while piece := output.read1(_PIECE_BYTES):
            news.put(piece)
    except (OSError, ValueError, IndexError, http.client.HTTPException):
        output.close()
    news.put(None)


def _last_head(output: Any) -> tuple[int, dict[str, str]] | None:
    """curl prints the head of each redirect on its way, too."""
    head = None
    while status_line := output.readline():
        _version, status, *_ = status_line.split()
        head = int(status), {name.lower(): value for name, value in http.client.parse_headers(output).items()}
        is_on_the_way = int(status) < 200 or 300 <= int(status) < 400
        if not is_on_the_way:
            break
    return head
