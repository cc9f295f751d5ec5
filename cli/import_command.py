"""`import`: put station data in the station database."""

from __future__ import annotations

import argparse
from pathlib import Path
from typing import Any

from ..core.base.folders import default_database_path
from ..core.data.fcc_update import URLS, update_from_fcc
from ..core.database import import_stations
from ..core.errors import InputError
from ..core.http_fetcher import HttpFetcher


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Add the flags of `import`."""
    parser.add_argument(
        "files",
        nargs="*",
        type=Path,
        metavar="FILE",
        help="the LMS dump (ZIP, table ZIPs or folder), FM Query or TV Query text, or station tables",
    )
    parser.add_argument(
        "--download", choices=list(URLS), help="fetch LMS or FM Query from the FCC, in place of files"
    )
    parser.add_argument(
        "--mirror", metavar="URL", help="with --download: a server that stands in for the FCC's"
    )
    parser.add_argument(
        "--database", "--out", type=Path, metavar="PATH", help="the database to replace (default: your own)"
    )


def run(args: argparse.Namespace) -> tuple[dict[str, Any], str]:
    """Import or download, and give the report as JSON and as text."""
    if bool(args.files) == bool(args.download):
        raise InputError("Give either files to import, or --download lms, or --download fmq.")
    if args.mirror and not args.download:
        raise InputError("--mirror goes with --download.")
    if args.download and getattr(args, "offline", False):
        raise InputError("--download needs the network: leave out --offline.")
    path = args.database or default_database_path()
    if args.download:
        report = update_from_fcc(args.download, path, HttpFetcher(), base_url=args.mirror)
    else:
        report = import_stations(args.files, path)
    return report.to_json(), f"{report}\nSaved in {path}. Give that file to --stations."
