import pytest
from qgis.PyQt.QtCore import QEvent, QEventLoop, QObject, QThread

from nce_contours.core.errors import Cancelled
from nce_contours.core.progress import Progress
from nce_contours.ui.network import QgisFetcher
from support.fetcher_contract import FetcherContract
from support.loopback import Loopback


class Worker(QThread):
    def __init__(self, work):
        super().__init__()
        self.work, self.value, self.error = work, None, None

    def run(self):
        try:
            self.value = self.work()
        except Exception as error:
            self.error = error


class OnWorker(QgisFetcher):
    def _get(self, reply):
        worker, loop = Worker(lambda: QgisFetcher._get(self, reply)), QEventLoop()
        worker.finished.connect(loop.quit)
        worker.start()
        loop.exec()
        worker.wait()
        if worker.error:
            raise worker.error


class TestQgisFetcher(FetcherContract):
    @pytest.fixture(params=[OnWorker, QgisFetcher], ids=["worker", "main thread"])
    def fetcher(self, request, qgis_application):
        return request.param

    def test_cancel_does_not_wait_for_a_silent_server(self, fetcher, server):
        server.fail("silent")
        with pytest.raises(Cancelled):
            fetcher(20).read_range(
                server.url + "/a", 0, 1, Progress(is_cancelled=lambda: bool(server.requests))
            )


class Eavesdropper(QObject):
    """Counts the calls that are queued for PyQt's watcher of destroyed objects."""

    calls = 0

    def eventFilter(self, receiver, event):  # noqa: N802 - Qt's name
        self.calls += (
            event.type() == QEvent.Type.MetaCall and receiver.metaObject().className() == "PyQtMonitor"
        )
        return False


def test_a_finished_reply_leaves_no_late_word_of_its_end(qgis_application):
    """PyQt would act on it by disowning whichever object has the reply's address by then."""
    eavesdropper = Eavesdropper()
    with Loopback({"/a": bytes(range(20))}) as server:
        worker = Worker(lambda: [QgisFetcher().read_range(server.url + "/a", n, 1)[0] for n in range(20)])
        qgis_application.processEvents()
        qgis_application.installEventFilter(eavesdropper)
        worker.start()
        while not worker.wait(10):
            qgis_application.processEvents()
        qgis_application.processEvents()
        qgis_application.removeEventFilter(eavesdropper)
    assert worker.value == list(range(20))
    # The thread's own network manager ends too.
    assert eavesdropper.calls <= 1
