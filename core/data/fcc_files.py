"""Downloading one of the FCC's files, and judging whether what came is the whole of it."""

from __future__ import annotations

import datetime
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import replace
from pathlib import Path

from ..base.channels import LAST_CHANNEL, NCE_CHANNELS
from ..database import stored_sources
from ..errors import FileError
from ..formats.readers.contour_file import read_contours
from ..formats.readers.fcc_query import is_fcc_query, parse_fcc_query
from ..formats.readers.lms.reader import read_lms
from ..formats.readers.lms.tables import is_lms
from ..formats.readers.parts import Contents
from ..formats.text.limits import STATION_FILE_BYTES, STATION_ROWS, check_rows
from ..formats.text.text_file import decode, read_bytes
from ..net.reply_checks import ReplyFetcher
from ..progress import Progress
from ..station_set import Source, SourceKind, StationSet
from .downloads import downloaded
from .parts import Part

# While LMS is down, FM Query is reported to send a partial list as if it were whole.
_LEAST_SHARE_OF_LAST = 0.8


def download_fcc_file(
    part: Part, database_path: Path, fetcher: ReplyFetcher, progress: Progress, base_url: str | None
) -> tuple[Contents, Counter[str]]:
    """What the file holds, and by reason the number of records passed over. Raises `DownloadError`."""
    remote, reading = part.remote(base_url), progress.part(0.7, 1)
    skipped: Counter[str] = Counter()
    contents: Contents
    with downloaded(fetcher, remote, database_path, progress.part(0, 0.7)) as path:
        if part is Part.CONTOURS:
            contents = read_contours(path, reading, name="FCC contours")
            source = replace(contents.source, date=contents.source.date or datetime.date.today())
            contents = replace(contents, source=source)
        elif part is Part.LMS:
            if not is_lms(path):
                raise FileError("It is not the LMS database.")
            contents, skipped = read_lms([path], reading)
            source = contents.sources[0]
        else:
            contents = _read_query(part, path, skipped, reading)
            source = contents.sources[0]
        _check_size(source, stored_source(part, stored_sources(database_path)))
    return contents, skipped


def stored_source(part: Part, sources: Iterable[Source]) -> Source | None:
    """The source that this part would replace, or the largest of several."""
    return max((source for source in sources if source.origin.value == part.value), key=_count, default=None)


def coverage_notes(downloads: Iterable[Contents]) -> Iterator[str]:
    """A warning for each list of FM records that stops short of either end of the band."""
    for contents in downloads:
        if isinstance(contents, StationSet) and contents.sources[0].origin is not SourceKind.TV_QUERY:
            first, last = contents.sources[0].channels or (0, 0)
            if first > NCE_CHANNELS[0] or last < LAST_CHANNEL:
                yield "The FCC's reply does not span all FM channels, so it may be incomplete: update again later."


def _read_query(part: Part, path: Path, skipped: Counter[str], progress: Progress) -> StationSet:
    text = decode(read_bytes(path, STATION_FILE_BYTES), "The reply")
    check_rows("The reply", text.count("\n"), STATION_ROWS)
    if not is_fcc_query(text):
        raise FileError(f"It is not {path.name} text.")
    records = parse_fcc_query(text, f"FCC {path.name}", skipped, progress)
    # A reply of no stated length gives no other sign that the connection was cut.
    last_line = text.rstrip().count("\n") + 1
    if any(row.line == last_line for row in records.bad_rows) or not text.rstrip().endswith("|"):
        raise FileError("It stops in the middle of a record.")
    if not records.stations or records.sources[0].origin.value != part.value:
        raise FileError(f"It holds no {part.title}.")
    return replace(records, sources=(replace(records.sources[0], date=datetime.date.today()),))


def _check_size(source: Source, last: Source | None) -> None:
    if last is not None and _count(source) < _LEAST_SHARE_OF_LAST * _count(last):
        raise FileError(
            f"It lists {_count(source):,} where the last had {_count(last):,}, so it is probably cut short. "
            "Try again later."
        )


def _count(source: Source) -> int:
    return source.fm_count + source.tv_count + source.contour_count
