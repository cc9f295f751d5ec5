import pytest

from nce_contours.core.http_fetcher import HttpFetcher
from support.fetcher_contract import FetcherContract


class TestHttpFetcher(FetcherContract):
    @pytest.fixture
    def fetcher(self):
        return HttpFetcher
