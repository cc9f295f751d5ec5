"""Updating the station database from the FCC, where a failure to get the records is an error."""

from __future__ import annotations

from pathlib import Path

from ..database import ImportReport
from ..errors import DownloadError, InputError
from ..net.reply_checks import ReplyFetcher
from ..progress import SILENT, Progress
from .downloads import link_advice
from .parts import Part
from .update import update_data

URLS = {part.value: part.remote().url for part in (Part.LMS, Part.FM_QUERY)}


def update_from_fcc(
    kind: str,
    database_path: Path,
    fetcher: ReplyFetcher,
    progress: Progress = SILENT,
    base_url: str | None = None,
) -> ImportReport:
    """`kind` is a key of `URLS`. On a `DownloadError`, whose `url` is the link to offer, the old data stays."""
    if kind not in URLS:
        raise InputError(f"The FCC's data comes as {' or '.join(URLS)}, not {kind!r}.")
    report = update_data([Part(kind)], database_path, Path(), fetcher, progress, base_url)
    if report.imported is None:
        (failure,) = report.failed
        advice = f"Your station data is unchanged. {link_advice(failure.url)}"
        raise DownloadError(f"{failure.problem} {advice}", failure.url, failure.status)
    return report.imported
