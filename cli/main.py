"""Chooses a command, prints its answer, and turns errors into exit statuses."""

from __future__ import annotations

import argparse
import io
import json
import os
import re
import sys
from collections.abc import Sequence

from .. import __version__
from ..core.errors import Cancelled, NceError
from . import import_command, study_commands
from .arguments import SEVERAL

BAD_INPUT, INTERRUPTED = 2, 130


def build_parser() -> argparse.ArgumentParser:
    """The parser of every command and flag."""
    parser = argparse.ArgumentParser(
        prog="nce-contours",
        description="Noncommercial FM allocation studies under the FCC's rules.",
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"%(prog)s {__version__}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    importing = ("import", "build the station database", import_command.add_arguments, import_command.run)
    for name, summary, add_arguments, run in (*study_commands.COMMANDS, importing):
        # No abbreviations: a later release's new flag would break a script that used one.
        command = commands.add_parser(name, help=summary, description=summary, allow_abbrev=False)
        add_arguments(command)
        common = command.add_argument_group("every command")
        common.add_argument(
            "--terrain", **SEVERAL, metavar="PATH", help="DEM files or folders (default: download)"
        )
        common.add_argument("--offline", action="store_true", help="download nothing; use what is cached")
        common.add_argument("--json", action="store_true", help="print one JSON object")
        command.set_defaults(run=run)
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    """Run one command, and give the exit status: 0 whatever the verdict, or 2 for bad input."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")
    args = build_parser().parse_args(_with_negatives_joined(sys.argv[1:] if argv is None else argv))
    try:
        answer, text = args.run(args)
        print(json.dumps(answer, indent=2, allow_nan=False) if args.json else text, flush=True)
    except (KeyboardInterrupt, Cancelled):
        return INTERRUPTED
    except NceError as error:
        print(f"nce-contours: {error}", file=sys.stderr)
        return BAD_INPUT
    except BrokenPipeError:  # piped to `head`
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    return 0


def _with_negatives_joined(argv: Sequence[str]) -> list[str]:
    """argparse takes `-120-51-00` or `-20ft` for a flag."""
    joined: list[str] = []
    for word in argv:
        if joined and re.fullmatch(r"--[a-z-]+", joined[-1]) and re.match(r"-[\d.]", word):
            joined[-1] += f"={word}"
        else:
            joined.append(word)
    return joined
