"""Where the command line keeps its data. Inside QGIS these lie in the user's profile instead."""

from __future__ import annotations

import os
import sys
from pathlib import Path

_NAME = "nce-contours"


def default_cache_dir() -> Path:
    """Downloads and radial averages. All of it can be made again."""
    if home := os.environ.get("NCE_CONTOURS_HOME"):
        return Path(home).expanduser() / "cache"
    if sys.platform == "win32":
        return _folder("LOCALAPPDATA", "AppData/Local") / _NAME / "cache"
    if sys.platform == "darwin":
        return Path.home() / "Library/Caches" / _NAME
    return _folder("XDG_CACHE_HOME", ".cache") / _NAME


def default_database_path() -> Path:
    """The station database."""
    if home := os.environ.get("NCE_CONTOURS_HOME"):
        folder = Path(home).expanduser()
    elif sys.platform == "win32":
        folder = _folder("LOCALAPPDATA", "AppData/Local") / _NAME
    elif sys.platform == "darwin":
        folder = Path.home() / "Library/Application Support" / _NAME
    else:
        folder = _folder("XDG_DATA_HOME", ".local/share") / _NAME
    return folder / "stations.sqlite"


def _folder(variable: str, under_home: str) -> Path:
    return Path(os.environ.get(variable) or Path.home() / under_home)
