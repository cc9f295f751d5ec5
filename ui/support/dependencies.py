"""Whether QGIS's Python has the packages that the engine needs, in versions that it runs on."""

from __future__ import annotations

import importlib
import re
import sys

# Those of the macOS installers of QGIS 3.22 to 3.40. The engine is tested on them.
OLDEST_VERSIONS = {"numpy": "1.20", "scipy": "1.5", "shapely": "1.7", "pyproj": "3.2"}


def missing_packages_message() -> str:
    """What is missing or too old and how to install it, or nothing."""
    needs = {}
    for name, oldest in OLDEST_VERSIONS.items():
        version = _installed_version(name)
        if version is None:
            needs[name] = name
        elif _numbers(version) and _numbers(version) < _numbers(oldest):
            needs[name] = f"{name} {oldest} or later (it has {version})"
    if not needs:
        return ""
    system_names = " ".join(f"python3-{name}" for name in needs)
    if sys.platform == "win32":
        how = f"Run OSGeo4W Setup from the Start menu, choose Advanced Install, and select {system_names}."
    elif sys.platform == "darwin":
        packages = " ".join(needs)
        how = f"Install the current QGIS from qgis.org, or with QGIS's Python run: pip install {packages} --upgrade."
    else:
        how = f"On Debian or Ubuntu, run: sudo apt install {system_names} (on Fedora, dnf in place of apt)."
    lacking = " and ".join(needs.values())
    return f"QGIS's Python lacks {lacking}, which NCE Contours needs. {how} Then restart QGIS."


def _installed_version(name: str) -> str | None:
    try:
        return str(getattr(importlib.import_module(name), "__version__", ""))
    except (ImportError, OSError, ValueError):  # a package built against another library raises the last two
        return None


def _numbers(version: str) -> list[int]:
    """The major and minor numbers. A build that does not state them gets none, and is given a try."""
    match = re.match(r"(\d+)\.(\d+)", version)
    return [int(number) for number in match.groups()] if match else []
