"""Downloads through QGIS's network stack, which knows the user's proxy and certificate settings."""

from __future__ import annotations

import time
from queue import Empty, SimpleQueue
from typing import NamedTuple

from qgis.core import QgsNetworkAccessManager
from qgis.PyQt.QtCore import QEventLoop, QTimer, QUrl
from qgis.PyQt.QtNetwork import QNetworkReply, QNetworkRequest

from ...core.net.reply_checks import MAX_REDIRECTS, Reply, ReplyFetcher
from .main_thread import call_on_main_thread, is_main_thread

_TICK_S = 0.05
_MAIN_THREAD_TICK_MS = 2


class QgisFetcher(ReplyFetcher):
    """Blocks the calling thread, which should be a task's. `timeout_s` is the longest silence that is waited out.

    The request itself runs on the main thread, whose event loop must be running.
    """

    def _get(self, reply: Reply) -> None:
        transfer = _Transfer(_request(reply))
        call_on_main_thread(transfer.start)
        try:
            self._follow(transfer, reply)
        finally:
            call_on_main_thread(transfer.close)

    def _follow(self, transfer: _Transfer, reply: Reply) -> None:
        begun, heard_s = False, time.monotonic()
        while True:
            news = transfer.next_news()
            if news is not None:
                if news.status and not begun and (news.is_last or not 300 <= news.status < 400):
                    reply.begin(news.status, news.content_length, news.content_range)
                    begun = True
                if begun and news.piece:
                    reply.write(news.piece)
                    heard_s = time.monotonic()
                if news.is_last:
                    break
            reply.progress.check()
            if time.monotonic() - heard_s > self._timeout_s:
                raise reply.timed_out(self._timeout_s)

        errors = QNetworkReply.NetworkError
        if news.error in (errors.OperationCanceledError, errors.TimeoutError):
            # QGIS's own time-out was the shorter.
            raise reply.timed_out(round(time.monotonic() - heard_s))
        if news.error == errors.RemoteHostClosedError or (begun and news.error != errors.NoError):
            raise reply.cut()
        if not begun:
            raise reply.unreachable(news.error_text)
        reply.end()


class _News(NamedTuple):
    status: int | None
    content_length: str
    content_range: str
    piece: bytes
    is_last: bool
    error: object
    error_text: str


class _Transfer:
    """One request. Only `next_news` may be called off the main thread."""

    def __init__(self, request: QNetworkRequest) -> None:
        self._request = request
        self._news: SimpleQueue[_News] = SimpleQueue()

    def start(self) -> None:
        self._incoming = QgsNetworkAccessManager.instance().get(self._request)
        self._incoming.metaDataChanged.connect(self._tell)
        self._incoming.readyRead.connect(self._tell)
        self._incoming.finished.connect(self._tell_end)

    def close(self) -> None:
        self._incoming.metaDataChanged.disconnect(self._tell)
        self._incoming.readyRead.disconnect(self._tell)
        self._incoming.finished.disconnect(self._tell_end)
        if not self._incoming.isFinished():
            self._incoming.abort()
        self._incoming.deleteLater()

    def next_news(self) -> _News | None:
        """Waits a moment at most."""
        on_main_thread = is_main_thread()
        if on_main_thread and self._news.empty():  # as under qgis_process
            loop = QEventLoop()
            QTimer.singleShot(_MAIN_THREAD_TICK_MS, loop.quit)
            loop.exec(QEventLoop.ProcessEventsFlag.ExcludeUserInputEvents)
        try:
            return self._news.get(timeout=0 if on_main_thread else _TICK_S)
        except Empty:
            return None

    def _tell_end(self) -> None:
        self._tell(is_last=True)

    def _tell(self, is_last: bool = False) -> None:
        incoming = self._incoming
        self._news.put(
            _News(
                incoming.attribute(QNetworkRequest.Attribute.HttpStatusCodeAttribute),
                _header(incoming, b"Content-Length"),
                _header(incoming, b"Content-Range"),
                bytes(incoming.readAll()) if incoming.bytesAvailable() else b"",
                is_last,
                incoming.error(),
                incoming.errorString(),
            )
        )


def _request(reply: Reply) -> QNetworkRequest:
    request = QNetworkRequest(QUrl(reply.url))
    for name, value in reply.request_headers.items():
        request.setRawHeader(name.encode(), value.encode())
    attributes = QNetworkRequest.Attribute
    request.setAttribute(
        attributes.RedirectPolicyAttribute, QNetworkRequest.RedirectPolicy.NoLessSafeRedirectPolicy
    )
    request.setMaximumRedirectsAllowed(MAX_REDIRECTS)
    # QGIS's cache would give stale station data, and knows nothing of ranges.
    request.setAttribute(attributes.CacheLoadControlAttribute, QNetworkRequest.CacheLoadControl.AlwaysNetwork)
    request.setAttribute(attributes.CacheSaveControlAttribute, False)
    return request


def _header(incoming: QNetworkReply, name: bytes) -> str:
    return bytes(incoming.rawHeader(name)).decode("latin-1")
