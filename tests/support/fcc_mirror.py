"""The FCC's and the Census Bureau's servers on loopback, with real files at their real paths.

with fcc_mirror() as server:
    update_data(STANDARD_PARTS, database, cache, fetcher, base_url=server.url)
    server.fail("forbidden", path=path_of(Part.CONTOURS))
"""

import gzip
from urllib.parse import urlsplit

from nce_contours.core.data.parts import Part
from support.loopback import Loopback
from support.shared import NATIONAL_2016, shared

CHANNEL_6 = "stations/tvq/tvq_2013-06_channel6_licensed.txt"
CONTOURS = "stations/contours/fm_service_contour_rebuilt.zip"
BLOCK_GROUPS = "geo/test_only/cenpop2020_mean_bg.csv.gz"


def path_of(part):
    return urlsplit(part.remote().url).path


def fcc_mirror(fm_query=NATIONAL_2016, more=None):
    """A `Loopback` whose files can be resumed. `more` adds files, such as terrain or LMS, by their paths."""
    census = shared(BLOCK_GROUPS)
    server = Loopback(
        {
            path_of(Part.FM_QUERY): shared(fm_query),
            path_of(Part.TV_QUERY): shared(CHANNEL_6),
            path_of(Part.CONTOURS): shared(CONTOURS),
            path_of(Part.CENSUS): lambda _: gzip.decompress(census.read_bytes()),
            **(more or {}),
        }
    )
    server.marks = "ETag"
    return server
