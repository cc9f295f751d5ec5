import pytest
from qgis.core import QgsNetworkAccessManager, QgsSettings
from qgis.PyQt import sip
from qgis.PyQt.QtCore import QEvent, QEventLoop, QThread
from qgis.PyQt.QtNetwork import QNetworkAccessManager, QNetworkReply

from nce_contours.core.errors import Cancelled, DownloadError
from nce_contours.core.progress import Progress
from nce_contours.ui.support.network import QgisFetcher
from support.fetcher_contract import CONTENT, FetcherContract, fetch_large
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
    def get(self, reply):
        worker, loop = Worker(lambda: QgisFetcher.get(self, reply)), QEventLoop()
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

    def test_a_query_outlasts_the_time_out_of_qgis(self, fetcher, server, tmp_path):
        usual_ms, server.delay_s = QgsNetworkAccessManager.timeout(), 0.6
        QgsNetworkAccessManager.setTimeout(100)
        try:
            assert fetch_large(fetcher(20), server, tmp_path, is_query=True) == CONTENT
        finally:
            QgsNetworkAccessManager.setTimeout(usual_ms)

    def test_curl_is_not_tried_where_qgis_has_a_proxy(self, fetcher, server, tmp_path):
        server.fail("forbidden")
        QgsSettings().setValue("proxy/proxyEnabled", True)
        behind_proxy = fetcher(20)
        QgsSettings().remove("proxy/proxyEnabled")
        with pytest.raises(DownloadError, match="403"):
            fetch_large(behind_proxy, server, tmp_path)
        assert len(server.requests) == 1


def test_a_worker_leaves_its_requests_to_the_main_thread(qgis_application):
    """One that it made itself could deadlock with the main thread. Each thread has a manager of its own."""
    manager, requests = QgsNetworkAccessManager.instance(), []

    def note(reply):
        requests.append(reply.url().path())

    # This signal of Qt's, unlike those of QGIS, is not passed on from the managers of other threads.
    finished = sip.cast(manager, QNetworkAccessManager).finished
    finished.connect(note)
    with Loopback({"/a": bytes(range(20))}) as server:
        assert [OnWorker().read_range(server.url + "/a", n, 1)[0] for n in range(20)] == list(range(20))
    finished.disconnect(note)
    assert requests == ["/a"] * 20
    qgis_application.processEvents()
    qgis_application.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    assert manager.findChildren(QNetworkReply) == []
