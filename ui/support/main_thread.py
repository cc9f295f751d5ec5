"""Gets a call onto the main thread.

PyQt keeps Python's lock while Qt waits for its own, and the main thread takes the two in the other order when it
destroys a widget. So a worker that connects a signal or starts a request can freeze QGIS for good.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import cache
from queue import SimpleQueue
from threading import Lock, get_ident, main_thread

from qgis.PyQt.QtCore import QCoreApplication, QMetaObject, QObject, Qt, pyqtSlot

_calls: SimpleQueue[Callable[[], object]] = SimpleQueue()
_one_receiver = Lock()


def is_main_thread() -> bool:
    """Whether the caller is on the thread that runs QGIS's window."""
    return get_ident() == main_thread().ident


def call_on_main_thread(call: Callable[[], object]) -> None:
    """At once from the main thread. From another it does not wait, and calls keep their order."""
    if is_main_thread():
        call()
    else:
        _calls.put(call)
        with _one_receiver:
            receiver = _receiver()
        QMetaObject.invokeMethod(receiver, "take", Qt.ConnectionType.QueuedConnection)


class _Receiver(QObject):
    @pyqtSlot()
    def take(self) -> None:
        while not _calls.empty():
            _calls.get()()


@cache
def _receiver() -> _Receiver:
    receiver = _Receiver()
    receiver.moveToThread(QCoreApplication.instance().thread())
    return receiver
