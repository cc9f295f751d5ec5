"""Fetching a data file whole, and telling the user what to do when that fails."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from urllib.parse import urlsplit

from ..errors import DownloadError, FileError
from ..formats.text.text_file import first_bytes, is_web_page
from ..net.large_download import RemoteFile, fetched
from ..net.reply_checks import ReplyFetcher
from ..progress import Progress


def rehosted(url: str, base_url: str | None) -> str:
    """The address with `base_url` in place of its scheme and host, for a mirror."""
    if base_url is None:
        return url
    parts = urlsplit(url)
    return base_url.rstrip("/") + url.removeprefix(f"{parts.scheme}://{parts.netloc}")


@contextmanager
def downloaded(fetcher: ReplyFetcher, remote: RemoteFile, beside: Path, progress: Progress) -> Iterator[Path]:
    """Yields the downloaded file for the block to read. A failure of either is a `DownloadError`."""
    with fetched(fetcher, remote, beside, progress) as path:
        host = urlsplit(remote.url).hostname
        if is_web_page(first_bytes(path).decode("utf-8-sig", errors="replace")):
            problem = f"{host} sent a web page in place of the data, as it does during maintenance."
            raise DownloadError(problem, remote.url, 200)
        try:
            yield path
        except FileError as error:
            raise DownloadError(f"What {host} sent cannot be used. {error}", remote.url, 200) from error


@contextmanager
def offering_the_link() -> Iterator[None]:
    """Ends the message of a `DownloadError` with the advice to use a browser."""
    try:
        yield
    except DownloadError as error:
        advice = f"You can download {error.url} in a browser and open the downloaded file."
        raise DownloadError(f"{error} {advice}", error.url, error.status) from error
