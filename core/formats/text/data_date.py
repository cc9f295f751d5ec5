"""The day on which a file's data was current. Copying changes a file's own time, so that is never used."""

from __future__ import annotations

import datetime
import re
from collections.abc import Iterable

_IN_NAMES = tuple(
    re.compile(rf"(?<!\d){pattern}(?!\d)")
    for pattern in (
        r"(?P<year>(19|20)\d\d)([-_.]?)(?P<month>\d\d)\3(?P<day>\d\d)",
        r"(?P<month>\d\d)[-_.](?P<day>\d\d)[-_.](?P<year>(19|20)\d\d)",
        r"(?P<year>(19|20)\d\d)[-_.](?P<month>\d\d)",
    )
)


def date_in_name(name: str) -> datetime.date | None:
    """The date in a file's name: 2026-09-08, 20260908 or the FCC's 09-08-2026. A month gives its first day."""
    for pattern in _IN_NAMES:
        for match in pattern.finditer(name):
            date = newest_date([match["year"] + match["month"] + match.groupdict().get("day", "01")])
            if date is not None:
                return date
    return None


def newest_date(stamps: Iterable[str]) -> datetime.date | None:
    """The latest of these YYYYMMDD stamps that is a real day and not in the future."""
    tomorrow = datetime.date.today() + datetime.timedelta(days=1)
    for stamp in sorted(set(stamps), reverse=True):
        try:
            date = datetime.date(int(stamp[:4]), int(stamp[4:6]), int(stamp[6:8]))
        except ValueError:
            continue
        if date <= tomorrow:
            return date
    return None
