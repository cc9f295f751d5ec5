"""A web server on loopback that serves real bytes, with range requests, and fails on request.

with Loopback({"/a.zip": b"...", "/b.tif": path}) as server:
    fetcher.download(server.url + "/a.zip", ...)
    server.fail("cut")                            # every request from now on
    server.fail("error", path="/b", after=1, times=2)
    server.recover()
"""

import re
import socket
import threading
import zlib
from collections import namedtuple
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

MAINTENANCE_PAGE = b"<!DOCTYPE html><html><body><h1>This site is down for maintenance</h1></body></html>"
STATUSES = {"forbidden": 403, "missing": 404, "error": 500, "unavailable": 503}
FAILURES = (
    *STATUSES,
    "maintenance",  # an HTML page with status 200
    "empty",  # status 200 and no body
    "cut",  # half of the promised body
    "cut_chunked",  # half of a chunked body
    "hang_up",  # closed before any reply
    "silent",  # no reply at all
    "stall",  # half of the body, then nothing
    "no_ranges",  # the whole file, whatever was asked
    "wrong_range",  # the start of the file, whatever was asked
    "no_if_range",  # the range, even of a file that has changed
    "garbage",  # the right length of wrong bytes
    "redirect_loop",
)

Request = namedtuple("Request", "path range headers")


class Loopback:
    """`files` maps a path to bytes, a Path, or a function of the path with its query that gives bytes or None.

    `requests` lists what was asked, and `sent_bytes` counts the bodies. `marks` names the header that tells one
    version of a file from the next, if any. `refuses` says of a request whether to answer 403.
    """

    def __init__(self, files=None):
        self.files = dict(files or {})
        self.redirects = {}
        self.requests = []
        self.sent_bytes = 0
        self.marks = None
        self.refuses = lambda request: False
        self.delay_s = 0
        self._failure = None
        self._lock = threading.Lock()
        self._closing = threading.Event()
        self._server = _Server(("127.0.0.1", 0), _Handler)
        self._server.owner = self
        self.url = f"http://127.0.0.1:{self._server.server_port}"

    def __enter__(self):
        threading.Thread(target=self._server.serve_forever, args=(0.01,), daemon=True).start()
        return self

    def __exit__(self, *_):
        self._closing.set()
        self._server.shutdown()
        self._server.server_close()

    def fail(self, kind, path="", after=0, times=float("inf")):
        """Fail requests whose path holds `path`, once `after` of them have been served."""
        assert kind in FAILURES, kind
        self._failure = {"kind": kind, "path": path, "after": after, "times": times}

    def recover(self):
        self._failure = None

    def _take(self, request):
        with self._lock:
            self.requests.append(request)
            if self.refuses(request):
                return "forbidden"
            failure = self._failure
            if not failure or failure["path"] not in request.path:
                return None
            failure["after"] -= 1
            return failure["kind"] if 0 < -failure["after"] <= failure["times"] else None

    def _content(self, path):
        content = self.files.get(path, self.files.get(path.partition("?")[0]))
        if callable(content):
            return content(path)
        return content.read_bytes() if isinstance(content, Path) else content


class RefusingPort:
    """A loopback address that refuses connections. The port is held, so nothing else can be listening there."""

    def __enter__(self):
        self._socket = socket.socket()
        self._socket.bind(("127.0.0.1", 0))
        self.url = f"http://127.0.0.1:{self._socket.getsockname()[1]}"
        return self

    def __exit__(self, *_):
        self._socket.close()


class _Server(ThreadingHTTPServer):
    def handle_error(self, request, client_address):
        """A client that cancels closes its end, which is no fault."""


class _Handler(BaseHTTPRequestHandler):
    protocol_version = "HTTP/1.1"
    disable_nagle_algorithm = True

    def log_message(self, *_):
        pass

    def do_GET(self):
        owner = self.server.owner
        match = re.fullmatch(r"bytes=(\d+)-(\d*)", self.headers.get("Range", ""))
        span = (int(match[1]), int(match[2] or 10**12)) if match else None
        failure = owner._take(Request(self.path, span, dict(self.headers)))
        self.close_connection = True
        owner._closing.wait(owner.delay_s)
        if failure == "silent":
            owner._closing.wait(120)
        elif failure in STATUSES:
            self._send(STATUSES[failure], b"<Error>No</Error>")
        elif failure in ("maintenance", "empty"):
            self._send(
                200, MAINTENANCE_PAGE if failure == "maintenance" else b"", {"Content-Type": "text/html"}
            )
        elif failure == "redirect_loop" or self.path in owner.redirects:
            self._send(302, b"", {"Location": owner.redirects.get(self.path, self.path)})
        elif failure != "hang_up":
            self._send_file(owner._content(self.path), None if failure == "no_ranges" else span, failure)

    def _send_file(self, content, span, failure):
        if content is None:
            self._send(404, b"<Error>NoSuchKey</Error>")
            return
        headers = self._version(content)
        is_changed = "If-Range" in self.headers and self.headers["If-Range"] not in headers.values()
        if span is None or (is_changed and failure != "no_if_range"):
            self._send(200, content, headers, failure)
        elif span[0] >= len(content):
            self._send(416, b"")
        else:
            first, last = (0, span[1] - span[0]) if failure == "wrong_range" else span
            body = content[first : last + 1]
            headers["Content-Range"] = f"bytes {first}-{first + len(body) - 1}/{len(content)}"
            self._send(206, body, headers, failure)

    def _version(self, content):
        marks = self.server.owner.marks
        if marks is None:
            return {}
        number = zlib.crc32(content)
        return {
            "ETag": {"ETag": f'"{number}"'},
            "Last-Modified": {"Last-Modified": self.date_time_string(number % 10**9)},
            "weak ETag": {"ETag": 'W/"same"'},
        }[marks]

    def _send(self, status, body, headers=None, failure=None):
        self.send_response(status)
        framing = (
            {"Transfer-Encoding": "chunked"} if failure == "cut_chunked" else {"Content-Length": len(body)}
        )
        for name, value in {**framing, "Connection": "close", **(headers or {})}.items():
            self.send_header(name, str(value))
        self.end_headers()
        if failure in ("cut", "cut_chunked", "stall"):
            body = body[: len(body) // 2]
        if failure == "cut_chunked":
            body = b"%x\r\n%s\r\n" % (len(body), body)
        if failure == "garbage":
            body = b"\xa5" * len(body)
        self.server.owner.sent_bytes += len(body)
        self.wfile.write(body)
        if failure == "stall":
            self.server.owner._closing.wait(120)
