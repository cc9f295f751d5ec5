"""Downloads through QGIS's network stack, which knows the user's proxy and certificate settings."""

from __future__ import annotations

import time
from queue import Empty, SimpleQueue
from typing import Any, NamedTuple

from qgis.core import QgsNetworkAccessManager, QgsSettings
from qgis.PyQt.QtCore import QEventLoop, QTimer, QUrl
from qgis.PyQt.QtNetwork import QNetworkReply, QNetworkRequest

from ...core.net.reply_checks import MAX_REDIRECTS, TIMEOUT_S, Reply, ReplyFetcher
from .main_thread import call_on_main_thread, is_main_thread

_TICK_S = 0.05
_MAIN_THREAD_TICK_MS = 2


class QgisFetcher(ReplyFetcher):
    """Blocks the calling thread, which should be a task's. `timeout_s` is the longest silence that is waited out.

    The request itself runs on the main thread, whose event loop must be running.
    """

    def __init__(self, timeout_s: float = TIMEOUT_S) -> None:
        super().__init__(timeout_s)
        self.has_own_proxy = QgsSettings().value("proxy/proxyEnabled", False, type=bool)

    def get(self, reply: Reply) -> None:
        """Make the reply's request, and feed it what comes back."""
        transfer = _Transfer(_request(reply), self.wait_s(reply))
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
                    reply.begin(news.status, news.headers)
                    begun = True
                if begun and news.piece:
                    reply.write(news.piece)
                    heard_s = time.monotonic()
                if news.is_last:
                    break
            reply.progress.check()
            if time.monotonic() - heard_s > self.wait_s(reply):
                raise reply.timed_out(self.wait_s(reply))

        errors = QNetworkReply.NetworkError
        if news.error in (errors.OperationCanceledError, errors.TimeoutError):
            # QGIS's own timer ran out first.
            raise reply.timed_out(round(time.monotonic() - heard_s))
        if news.error == errors.RemoteHostClosedError or (begun and news.error != errors.NoError):
            raise reply.cut()
        if not begun:
            raise reply.unreachable(news.error_text)
        reply.end()


class _News(NamedTuple):
    status: int | None
    headers: dict[str, str]
    piece: bytes
    is_last: bool
    error: object
    error_text: str


class _Transfer:
    """One request. Only `next_news` may be called off the main thread."""

    def __init__(self, request: QNetworkRequest, wait_s: float) -> None:
        self._request, self._wait_s = request, wait_s
        self._news: SimpleQueue[_News] = SimpleQueue()

    def start(self) -> None:
        self._incoming = QgsNetworkAccessManager.instance().get(self._request)
        # QGIS gives each request a timer that ends it after a minute's silence, too soon for FM Query.
        for timer in self._incoming.findChildren(QTimer, "timeoutTimer"):
            timer.setInterval(max(timer.interval(), round(1000 * self._wait_s)))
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
                status=incoming.attribute(QNetworkRequest.Attribute.HttpStatusCodeAttribute),
                headers={_text(name).lower(): _text(value) for name, value in incoming.rawHeaderPairs()},
                piece=bytes(incoming.readAll()) if incoming.bytesAvailable() else b"",
                is_last=is_last,
                error=incoming.error(),
                error_text=incoming.errorString(),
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


def _text(raw: Any) -> str:
    return bytes(raw).decode("latin-1")
