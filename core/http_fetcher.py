"""Downloads outside QGIS, through Python's own HTTP client and the system's proxy settings."""

from __future__ import annotations

import http.client
import socket
import urllib.error
import urllib.request
from typing import Any

from .net.reply_checks import MAX_REDIRECTS, Reply, ReplyFetcher

_PIECE_BYTES = 1 << 18


class _Redirects(urllib.request.HTTPRedirectHandler):
    max_redirections = MAX_REDIRECTS

    def redirect_request(self, req: Any, fp: Any, code: int, msg: str, headers: Any, newurl: str) -> Any:
        if not newurl.startswith(("https://", f"{req.type}://")):
            return None
        return super().redirect_request(req, fp, code, msg, headers, newurl)


class HttpFetcher(ReplyFetcher):
    """A `Fetcher` for use outside QGIS. `timeout_s` is the longest silence that is waited out."""

    def get(self, reply: Reply) -> None:
        """Make the reply's request, and feed it what comes back."""
        with self._open(reply) as response:
            reply.begin(response.status, {name.lower(): value for name, value in response.headers.items()})
            while piece := self._read(response, reply):
                reply.write(piece)
        reply.end()

    def _open(self, reply: Reply) -> Any:
        request = urllib.request.Request(reply.url, headers=reply.request_headers)
        try:
            return urllib.request.build_opener(_Redirects).open(request, timeout=self.wait_s(reply))
        except urllib.error.HTTPError as refusal:
            return refusal
        except (OSError, http.client.HTTPException, ValueError) as error:
            cause = error.reason if isinstance(error, urllib.error.URLError) else error
            if isinstance(cause, socket.timeout):
                raise reply.timed_out(self.wait_s(reply)) from error
            if isinstance(cause, ConnectionResetError):
                raise reply.cut() from error
            raise reply.unreachable(getattr(cause, "strerror", None) or str(cause)) from error

    def _read(self, response: Any, reply: Reply) -> bytes:
        try:
            return response.read1(_PIECE_BYTES)
        except socket.timeout as error:
            raise reply.timed_out(self.wait_s(reply)) from error
        except (OSError, http.client.HTTPException) as error:
            raise reply.cut() from error
