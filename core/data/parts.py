"""What there is to download, where it is, and how large it usually is."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from enum import Enum

from ..formats.text.limits import LMS_DOWNLOAD_BYTES, MB, POPULATION_FILE_BYTES, STATION_FILE_BYTES
from ..net.large_download import RemoteFile
from .downloads import rehosted


class Part(str, Enum):
    """One file of national data. An FCC file has the value of its `station_set.SourceKind`."""

    FM_QUERY = "fmq"
    TV_QUERY = "tvq"
    CONTOURS = "contours"
    CENSUS = "census"
    LMS = "lms"

    @property
    def title(self) -> str:  # type: ignore[override]
        """What the user calls it."""
        return _TITLES[self]

    @property
    def usual_bytes(self) -> int:
        """Its size, as far as that is known without asking the server."""
        return _FILES[self].usual_bytes

    def remote(self, base_url: str | None = None) -> RemoteFile:
        """Where it is: on its own server, or at the same path on the mirror `base_url`."""
        return replace(_FILES[self], url=rehosted(_FILES[self].url, base_url))


FCC_PARTS = (Part.FM_QUERY, Part.TV_QUERY, Part.CONTOURS)
STANDARD_PARTS = (*FCC_PARTS, Part.CENSUS)

_TITLES = {
    Part.FM_QUERY: "FM records",
    Part.TV_QUERY: "TV channel 6 records",
    Part.CONTOURS: "FCC contours",
    Part.CENSUS: "Census population",
    Part.LMS: "LMS records and patterns",
}
_FILES = {
    Part.FM_QUERY: RemoteFile(
        "https://transition.fcc.gov/fcc-bin/fmq?call=&fileno=&state=&city=&freq=0.0&fre2=107.9&serv=&vac=&facid="
        "&asrn=&type=0&list=4&size=9",
        name="FM Query",
        max_bytes=STATION_FILE_BYTES,
        usual_bytes=17 * MB,
        is_query=True,
    ),
    Part.TV_QUERY: RemoteFile(
        "https://transition.fcc.gov/fcc-bin/tvq?chan=6&cha2=6&serv=&list=4&size=9",
        name="TV Query",
        max_bytes=STATION_FILE_BYTES,
        usual_bytes=MB // 5,
        is_query=True,
    ),
    # The folders are in lower case: the address with capitals is refused.
    Part.CONTOURS: RemoteFile(
        "https://transition.fcc.gov/bureaus/mb/databases/map/FM_service_contour_current.zip",
        name="FM_service_contour_current.zip",
        max_bytes=STATION_FILE_BYTES,
        usual_bytes=65 * MB,
    ),
    Part.CENSUS: RemoteFile(
        "https://www2.census.gov/geo/docs/reference/cenpop2020/blkgrp/CenPop2020_Mean_BG.txt",
        name="CenPop2020_Mean_BG.txt",
        max_bytes=POPULATION_FILE_BYTES,
        usual_bytes=10 * MB,
    ),
    Part.LMS: RemoteFile(
        "https://enterpriseefiling.fcc.gov/dataentry/api/download/dbfile/Current_LMS_Dump.zip",
        name="Current_LMS_Dump.zip",
        max_bytes=LMS_DOWNLOAD_BYTES,
        usual_bytes=1600 * MB,
    ),
}


def size_text(parts: Iterable[Part]) -> str:
    """Their usual size together, such as "about 90 MB"."""
    size_mb = sum(part.usual_bytes for part in parts) / MB
    if size_mb >= 1000:
        return f"about {size_mb / 1000:.1f} GB"
    rounded_mb = round(size_mb, -1) if size_mb > 20 else max(size_mb, 1)
    return f"about {rounded_mb:.0f} MB"
