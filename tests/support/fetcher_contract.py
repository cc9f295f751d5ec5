"""What every `Fetcher` must do. A subclass gives the fixture `fetcher`, a function of the time-out."""

import random

import pytest

from nce_contours.core.errors import Cancelled, DownloadError, FileError
from nce_contours.core.net.large_download import RemoteFile, fetched
from nce_contours.core.progress import SILENT, Progress
from support.loopback import MAINTENANCE_PAGE, Loopback, RefusingPort

CONTENT = random.Random(1).randbytes(3_000_000)
NEXT_VERSION = random.Random(2).randbytes(len(CONTENT))


def fetch_large(fetcher, server, folder, progress=SILENT, **options):
    remote = RemoteFile(server.url + "/a", "a", 10**7, **options)
    with fetched(fetcher, remote, folder / "database", progress) as path:
        return path.read_bytes()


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

    def test_the_headers_are_ordinary(self, fetcher, server):
        fetcher(20).read_range(server.url + "/a", 0, 1)
        sent = {name.lower(): value for name, value in server.requests[0].headers.items()}
        assert (sent["accept"], sent["accept-language"][:5]) == ("*/*", "en-US")
        # QGIS puts its own name in place of ours.
        assert "NCE-Contours/" in sent["user-agent"] or "QGIS/" in sent["user-agent"]

    def test_a_query_is_waited_for_longer(self, fetcher, server, tmp_path):
        server.delay_s = 0.7
        with pytest.raises(DownloadError, match="did not answer"):
            fetch_large(fetcher(0.5), server, tmp_path)
        assert fetch_large(fetcher(0.5), server, tmp_path, is_query=True) == CONTENT

    @pytest.mark.parametrize("marks", ["ETag", "Last-Modified"])
    def test_a_cut_download_is_resumed(self, fetcher, server, tmp_path, marks):
        server.marks, shares = marks, []
        server.fail("cut", times=3)
        assert fetch_large(fetcher(20), server, tmp_path, Progress(shares.append)) == CONTENT
        assert (len(server.requests), server.sent_bytes) == (4, len(CONTENT))
        assert shares == sorted(shares) and shares[-1] == 1
        assert not list(tmp_path.iterdir())

    @pytest.mark.parametrize("marks", [None, "weak ETag"])
    def test_a_file_of_unknown_version_is_not_resumed(self, fetcher, server, tmp_path, marks):
        server.marks = marks
        server.fail("cut", times=1)
        with pytest.raises(DownloadError, match="cut the connection"):
            fetch_large(fetcher(20), server, tmp_path)
        assert not list(tmp_path.iterdir())

    @pytest.fixture
    def half_fetched(self, fetcher, server, tmp_path):
        server.marks, shares = "ETag", [0]
        server.fail("stall")
        with pytest.raises(Cancelled):
            fetch_large(fetcher(20), server, tmp_path, Progress(shares.append, lambda: shares[-1] > 0.2))
        server.recover()

    def test_a_canceled_download_is_resumed_later(self, fetcher, server, tmp_path, half_fetched):
        server.fail("unavailable", times=1)
        with pytest.raises(DownloadError, match="unavailable"):
            fetch_large(fetcher(20), server, tmp_path)
        assert fetch_large(fetcher(20), server, tmp_path) == CONTENT
        first_byte, _ = server.requests[-1].range
        assert first_byte > 0.2 * len(CONTENT)

    @pytest.mark.parametrize("failure", [None, "no_if_range", "no_ranges", "wrong_range"])
    @pytest.mark.parametrize("size_bytes", [len(CONTENT), 1000])
    def test_two_versions_are_never_joined(
        self, fetcher, server, tmp_path, half_fetched, failure, size_bytes
    ):
        server.files["/a"] = NEXT_VERSION[:size_bytes]
        if failure:
            server.fail(failure)
        assert fetch_large(fetcher(20), server, tmp_path) == NEXT_VERSION[:size_bytes]
