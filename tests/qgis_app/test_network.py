import pytest
from qgis.PyQt.QtCore import QEventLoop, QThread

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


def test_a_finished_reply_does_not_take_a_later_one_with_it(qgis_application):
    """The main thread handles events only now and then, as a busy QGIS does, while replies reuse addresses."""
    with Loopback({"/a": bytes(range(200))}) as server:
        worker = Worker(
            lambda: [QgisFetcher().read_range(server.url + "/a", start, 1)[0] for start in range(200)]
        )
        worker.start()
        while not worker.wait(30):
            qgis_application.processEvents()
    assert (worker.error, worker.value) == (None, list(range(200)))
