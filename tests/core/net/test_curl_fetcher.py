import shutil

import pytest

from nce_contours.core.errors import Cancelled, DownloadError
from nce_contours.core.http_fetcher import HttpFetcher
from nce_contours.core.net.curl_fetcher import system_curl
from nce_contours.core.progress import Progress
from support.fetcher_contract import CONTENT, FetcherContract, fetch_large

pytestmark = pytest.mark.skipif(shutil.which("curl") is None, reason="the system has no curl")


class TestCurlFetcher(FetcherContract):
    @pytest.fixture
    def fetcher(self):
        return lambda timeout_s: system_curl(HttpFetcher(timeout_s))

    def test_cancel_does_not_wait_for_a_silent_server(self, fetcher, server, tmp_path):
        server.fail("silent")
        with pytest.raises(Cancelled):
            fetch_large(fetcher(20), server, tmp_path, Progress(is_cancelled=lambda: bool(server.requests)))

    def test_curl_takes_over_after_a_403(self, server, tmp_path):
        server.fail("forbidden", times=1)
        assert fetch_large(HttpFetcher(), server, tmp_path) == CONTENT
        first, second = (request.headers["User-Agent"] for request in server.requests)
        assert first.startswith("NCE-Contours/") and second.startswith("curl/") and second.endswith(first)

    def test_a_refusal_of_both_says_so(self, server, tmp_path):
        server.fail("forbidden")
        with pytest.raises(DownloadError, match=r"403.*refused curl too") as caught:
            fetch_large(HttpFetcher(), server, tmp_path)
        assert (caught.value.status, len(server.requests)) == (403, 2)

    def test_without_curl_the_refusal_stands(self, server, tmp_path, monkeypatch):
        monkeypatch.setenv("PATH", str(tmp_path))
        server.fail("forbidden", times=1)
        with pytest.raises(DownloadError, match="403"):
            fetch_large(HttpFetcher(), server, tmp_path)

    def test_other_failures_do_not_call_for_curl(self, server, tmp_path):
        server.fail("missing", times=1)
        with pytest.raises(DownloadError, match="404"):
            fetch_large(HttpFetcher(), server, tmp_path)
