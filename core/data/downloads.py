"""Fetching a data file whole, and telling the user what to do when that fails."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from urllib.parse import urlsplit

from ..errors import DownloadError, FileError
from ..formats.text.text_file import first_bytes, is_web_page
from ..net.fetcher import Fetcher
from ..progress import Progress


def rehosted(url: str, base_url: str | None) -> str:
    """The address with `base_url` in place of its scheme and host, for a mirror."""
    parts = urlsplit(url)
    return (
        url
        if base_url is None
        else base_url.rstrip("/") + url.removeprefix(f"{parts.scheme}://{parts.netloc}")
    )


@contextmanager
def downloaded(
    fetcher: Fetcher, url: str, path: Path, max_bytes: int, progress: Progress, advice: str
) -> Iterator[None]:
    """Downloads to `path` for the block to read. A failure of either is a `DownloadError` ending in `advice`."""
    try:
        fetcher.download(url, path, max_bytes, progress)
    except DownloadError as error:
        raise DownloadError(f"{error} {advice}", url, error.status) from error
    host = urlsplit(url).hostname
    if is_web_page(first_bytes(path).decode("utf-8-sig", errors="replace")):
        raise DownloadError(
            f"{host} sent a web page in place of the data, as it does during maintenance. {advice}", url, 200
        )
    try:
        yield
    except FileError as error:
        raise DownloadError(f"What {host} sent cannot be used. {error} {advice}", url, 200) from error
