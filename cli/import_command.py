"""`import`: put station data in the station database."""

from __future__ import annotations

import argparse
import sys
from pathlib import Path
from typing import Any

from ..core.base.folders import default_cache_dir, default_database_path
from ..core.data.parts import FCC_PARTS, Part, size_text
from ..core.data.update import add_files, update_data
from ..core.database import import_stations
from ..core.errors import DownloadError, InputError
from ..core.http_fetcher import HttpFetcher

# The records come first in each.
_DOWNLOADS = {"lms": (Part.LMS,), "fmq": FCC_PARTS}
_ADVICE = "Download each link in a browser, then run: nce-contours import --add FILE..."


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Add the flags of `import`."""
    files = "FM Query or TV Query text, the FCC's contour file, LMS data (ZIPs or a folder) or station tables"
    downloads = (
        f"in place of files: fmq fetches FM records, TV channel 6 and the contours ({size_text(FCC_PARTS)}); "
        f"lms adds filed antenna patterns ({size_text([Part.LMS])})"
    )
    parser.add_argument("files", nargs="*", type=Path, metavar="FILE", help=files)
    parser.add_argument(
        "--add", action="store_true", help="keep the database's data of other kinds than the files'"
    )
    parser.add_argument("--download", choices=list(_DOWNLOADS), help=downloads)
    parser.add_argument(
        "--mirror", metavar="URL", help="with --download: a server that stands in for the FCC's"
    )
    parser.add_argument(
        "--database", "--out", type=Path, metavar="PATH", help="the database (default: your own)"
    )


def run(args: argparse.Namespace) -> tuple[dict[str, Any], str]:
    """Import or download, and give the report as JSON and as text."""
    if bool(args.files) == bool(args.download):
        raise InputError("Give either files to import, or --download fmq, or --download lms.")
    if args.mirror and not args.download:
        raise InputError("--mirror goes with --download.")
    if args.download and args.offline:
        raise InputError("--download needs the network: leave out --offline.")
    path = args.database or default_database_path()
    if args.download:
        answer, text = _download(_DOWNLOADS[args.download], path, args.mirror)
    else:
        report = add_files(args.files, path) if args.add else import_stations(args.files, path)
        answer, text = report.to_json(), str(report)
    return answer, f"{text}\nSaved in {path}. Give that file to --stations."


def _download(parts: tuple[Part, ...], path: Path, mirror: str | None) -> tuple[dict[str, Any], str]:
    """It is an error only if the records did not come. The other parts are stored in either case."""

    def announce(part: Part) -> None:
        if sys.stderr.isatty():
            print(f"Downloading {part.title}, {size_text([part])}…", file=sys.stderr, flush=True)

    report = update_data(parts, path, default_cache_dir(), HttpFetcher(), base_url=mirror, on_part=announce)
    records = report.parts[0]
    if records.problem:
        raise DownloadError("\n".join([*map(str, report.parts), _ADVICE]), records.url, records.status)
    return report.to_json(), f"{report}\n{_ADVICE}" if report.failed else str(report)
