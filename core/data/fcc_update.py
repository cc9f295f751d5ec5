"""Updating the station database from the FCC's servers."""

from __future__ import annotations

import datetime
import tempfile
from collections import Counter
from dataclasses import replace
from pathlib import Path

from ..base.channels import LAST_CHANNEL, NCE_CHANNELS
from ..database import ImportReport, check_replaceable, store
from ..errors import FileError, InputError
from ..formats.readers.fcc_query import is_fcc_query, parse_fcc_query
from ..formats.readers.lms.reader import read_lms
from ..formats.readers.lms.tables import is_lms
from ..formats.text.limits import LMS_DOWNLOAD_BYTES, STATION_FILE_BYTES, STATION_ROWS, check_rows
from ..formats.text.text_file import decode, read_bytes
from ..net.fetcher import Fetcher
from ..progress import SILENT, Progress
from ..station_set import StationSet
from .downloads import downloaded, rehosted

URLS = {
    "lms": "https://enterpriseefiling.fcc.gov/dataentry/api/download/dbfile/Current_LMS_Dump.zip",
    "fmq": "https://transition.fcc.gov/fcc-bin/fmq?list=4&size=9",
}
_FILES = {"lms": ("Current_LMS_Dump.zip", LMS_DOWNLOAD_BYTES), "fmq": ("FM Query", STATION_FILE_BYTES)}


def update_from_fcc(
    kind: str, database_path: Path, fetcher: Fetcher, progress: Progress = SILENT, base_url: str | None = None
) -> ImportReport:
    """`kind` is a key of `URLS`. On a `DownloadError`, whose `url` is the link to offer, the old data stays."""
    if kind not in URLS:
        raise InputError(f"The FCC's data comes as {' or '.join(URLS)}, not {kind!r}.")
    database_path, url = Path(database_path), rehosted(URLS[kind], base_url)
    check_replaceable(database_path)
    name, max_bytes = _FILES[kind]
    advice = (
        f"Your station data is unchanged. You can download {url} in a browser and open the downloaded file."
    )
    with _scratch_folder(database_path) as folder:
        path = Path(folder) / name
        with downloaded(fetcher, url, path, max_bytes, progress.part(0, 0.6), advice):
            records, skipped = (_read_lms if kind == "lms" else _read_query)(path, progress.part(0.6, 0.95))
    store(records, database_path, progress.part(0.95, 1))
    return ImportReport(database_path, records, dict(skipped), _notes(records))


def _scratch_folder(database_path: Path) -> tempfile.TemporaryDirectory[str]:
    """Beside the database, because the system's temporary folder can be too small for the LMS dump."""
    try:
        database_path.parent.mkdir(parents=True, exist_ok=True)
        return tempfile.TemporaryDirectory(prefix=f".{database_path.name}-", dir=database_path.parent)
    except OSError as error:
        raise FileError(f"{database_path} could not be written: {error.strerror or error}.") from error


def _read_lms(path: Path, progress: Progress) -> tuple[StationSet, Counter[str]]:
    if not is_lms(path):
        raise FileError("It is not the LMS database.")
    return read_lms([path], progress)


def _read_query(path: Path, progress: Progress) -> tuple[StationSet, Counter[str]]:
    text = decode(read_bytes(path, STATION_FILE_BYTES), "The reply")
    check_rows("The reply", text.count("\n"), STATION_ROWS)
    if not is_fcc_query(text):
        raise FileError("It is not FM Query text.")
    skipped: Counter[str] = Counter()
    records = parse_fcc_query(text, "FCC FM Query", skipped, progress)
    # A reply of no stated length gives no other sign that the connection was cut.
    if any(row.line == text.rstrip().count("\n") + 1 for row in records.bad_rows):
        raise FileError("It stops in the middle of a record.")
    return replace(records, sources=(replace(records.sources[0], date=datetime.date.today()),)), skipped


def _notes(records: StationSet) -> tuple[str, ...]:
    first, last = records.sources[0].channels or (0, 0)
    if first <= NCE_CHANNELS[0] and last == LAST_CHANNEL:
        return ()
    return ("The FCC's reply does not span all FM channels, so it may be incomplete: update again later.",)
