"""Downloads through QGIS's network stack, which knows the user's proxy and certificate settings."""

from __future__ import annotations

import time

from qgis.core import QgsNetworkAccessManager
from qgis.PyQt import sip
from qgis.PyQt.QtCore import QEventLoop, QTimer, QUrl
from qgis.PyQt.QtNetwork import QNetworkReply, QNetworkRequest

from ..core.replies import MAX_REDIRECTS, Reply, ReplyFetcher

_TICK_MS = 50


class QgisFetcher(ReplyFetcher):
    """Blocks the calling thread, which should be a task's. `timeout_s` is the longest silence that is waited out."""

    def _get(self, reply: Reply) -> None:
        # Each thread has a manager of its own.
        transfer = QgsNetworkAccessManager.instance().get(_request(reply))
        # Signals only wake the loop: no Python runs in a slot, where an exception could not reach the caller.
        loop, tick = QEventLoop(), QTimer()
        for signal in (transfer.readyRead, transfer.finished, tick.timeout):
            signal.connect(loop.quit)
        tick.start(_TICK_MS)
        try:
            self._follow(transfer, reply, loop)
        finally:
            tick.stop()
            if not transfer.isFinished():
                transfer.abort()
            # PyQt hears of a reply's end later, on the main thread, and then disowns whatever has its address by then.
            transfer.disconnect()
            # A worker has no event loop of its own to act on `deleteLater`.
            for owned in (transfer, tick, loop):
                sip.delete(owned)

    def _follow(self, transfer: QNetworkReply, reply: Reply, loop: QEventLoop) -> None:
        begun, heard_s = False, time.monotonic()
        while True:
            finished = transfer.isFinished()
            status = transfer.attribute(QNetworkRequest.Attribute.HttpStatusCodeAttribute)
            if status and not begun and (finished or not 300 <= status < 400):
                reply.begin(status, _header(transfer, b"Content-Length"), _header(transfer, b"Content-Range"))
                begun = True
            if begun and transfer.bytesAvailable():
                reply.write(bytes(transfer.readAll()))
                heard_s = time.monotonic()
            if finished:
                break
            reply.progress.check()
            if time.monotonic() - heard_s > self._timeout_s:
                raise reply.timed_out(self._timeout_s)
            loop.exec(QEventLoop.ProcessEventsFlag.ExcludeUserInputEvents)

        error, errors = transfer.error(), QNetworkReply.NetworkError
        if error in (errors.OperationCanceledError, errors.TimeoutError):
            # QGIS's own time-out was the shorter.
            raise reply.timed_out(round(time.monotonic() - heard_s))
        if error == errors.RemoteHostClosedError or (begun and error != errors.NoError):
            raise reply.cut()
        if not begun:
            raise reply.unreachable(transfer.errorString())
        reply.end()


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


def _header(transfer: QNetworkReply, name: bytes) -> str:
    return bytes(transfer.rawHeader(name)).decode("latin-1")
