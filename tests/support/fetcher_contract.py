"""What every `Fetcher` must do. A subclass gives the fixture `fetcher`, a function of the time-out."""

import random

import pytest

from nce_contours.core.errors import Cancelled, DownloadError, FileError
from nce_contours.core.progress import Progress
from support.loopback import MAINTENANCE_PAGE, Loopback, RefusingPort

CONTENT = random.Random(1).randbytes(3_000_000)


class FetcherContract:
    @pytest.fixture
    def server(self):
        with Loopback({"/a": CONTENT}) as running:
            yield running

    def test_download_with_progress(self, fetcher, server, tmp_path):
        shares = []
        fetcher(20).download(server.url + "/a", tmp_path / "new" / "a", len(CONTENT), Progress(shares.append))
        assert (tmp_path / "new" / "a").read_bytes() == CONTENT
        assert shares == sorted(shares) and shares[-1] == 1

    @pytest.mark.parametrize(("start", "length"), [(0, 1), (5, 700_000), (2_999_990, 100)])
    def test_ranges(self, fetcher, server, start, length):
        assert fetcher(20).read_range(server.url + "/a", start, length) == CONTENT[start : start + length]

    def test_a_redirect_keeps_the_range(self, fetcher, server):
        server.redirects["/old"] = server.url + "/a"
        assert fetcher(20).read_range(server.url + "/old", 9, 20) == CONTENT[9:29]

    def test_a_changed_file_is_fetched_anew(self, fetcher, server):
        for content in (b"one", b"two"):
            server.files["/a"] = content
            assert fetcher(20).read_range(server.url + "/a", 0, 3) == content

    @pytest.mark.parametrize(
        ("kind", "status", "words"),
        [
            ("forbidden", 403, "refused"),
            ("missing", 404, "no such file"),
            ("error", 500, "had an error"),
            ("unavailable", 503, "unavailable"),
            ("empty", 200, "empty reply"),
            ("cut", None, "cut the connection"),
            ("cut_chunked", None, "cut the connection"),
            ("hang_up", None, "cut the connection"),
            ("silent", None, "did not answer"),
            ("stall", None, "did not answer"),
            ("redirect_loop", 302, "did not send the file"),
        ],
    )
    def test_a_failure_says_what_happened_and_keeps_the_old_file(
        self, fetcher, server, tmp_path, kind, status, words
    ):
        server.fail(kind)
        path, url, failing = tmp_path / "a", server.url + "/a", fetcher(0.3 if "answer" in words else 20)
        path.write_text("old")
        for fetch in (lambda: failing.download(url, path, 10**7), lambda: failing.read_range(url, 0, 5000)):
            with pytest.raises(DownloadError, match=words) as caught:
                fetch()
            assert (caught.value.status, caught.value.url) == (status, url)
        assert path.read_text() == "old" and list(tmp_path.iterdir()) == [path]

    def test_a_maintenance_page_is_for_the_caller_to_judge(self, fetcher, server, tmp_path):
        server.fail("maintenance")
        fetcher(20).download(server.url + "/a", tmp_path / "a", 1000)
        assert (tmp_path / "a").read_bytes() == MAINTENANCE_PAGE

    @pytest.mark.parametrize("kind", ["no_ranges", "wrong_range", "maintenance"])
    def test_other_bytes_than_the_range_are_refused(self, fetcher, server, kind):
        server.fail(kind)
        with pytest.raises(DownloadError, match="asked for"):
            fetcher(20).read_range(server.url + "/a", 10, 1000)

    @pytest.mark.parametrize("chunked", [False, True])
    def test_the_size_limit(self, fetcher, server, tmp_path, chunked):
        if chunked:
            server.fail("cut_chunked")
        with pytest.raises(DownloadError, match="limit of 1,000 bytes"):
            fetcher(20).download(server.url + "/a", tmp_path / "a", 1000)

    def test_nobody_listening(self, fetcher):
        with RefusingPort() as nobody, pytest.raises(DownloadError, match="could not be reached") as caught:
            fetcher(20).read_range(nobody.url, 0, 1)
        assert caught.value.status is None

    def test_only_web_addresses(self, fetcher, tmp_path):
        (tmp_path / "a").write_text("local")
        for url in ((tmp_path / "a").as_uri(), "not an address", "http://"):
            with pytest.raises(DownloadError, match="not an http"):
                fetcher(20).read_range(url, 0, 1)

    def test_cancel(self, fetcher, server, tmp_path):
        server.fail("stall")
        with pytest.raises(Cancelled):
            fetcher(20).download(
                server.url + "/a", tmp_path / "a", 10**7, Progress(is_cancelled=lambda: bool(server.requests))
            )
        assert not list(tmp_path.iterdir())

    def test_a_place_that_cannot_be_written(self, fetcher, server, tmp_path):
        (tmp_path / "file").touch()
        with pytest.raises(FileError, match="could not be written"):
            fetcher(20).download(server.url + "/a", tmp_path / "file" / "a", 10**7)
