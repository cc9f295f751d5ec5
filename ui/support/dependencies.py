"""Whether QGIS's Python has the packages that the engine needs."""

from __future__ import annotations

import importlib
import sys

PACKAGES = ("numpy", "scipy", "shapely", "pyproj")


def missing_packages_message() -> str:
    """What is missing and how to install it, or nothing."""
    missing = [name for name in PACKAGES if not _imports(name)]
    if not missing:
        return ""
    system_names = " ".join(f"python3-{name}" for name in missing)
    if sys.platform == "win32":
        how = f"Run OSGeo4W Setup from the Start menu, choose Advanced Install, and select {system_names}."
    elif sys.platform == "darwin":
        how = f"Install the current QGIS from qgis.org, or with QGIS's Python run: pip install {' '.join(missing)}."
    else:
        how = f"On Debian or Ubuntu, run: sudo apt install {system_names} (on Fedora, dnf in place of apt)."
    return f"QGIS's Python lacks {' and '.join(missing)}, which NCE Contours needs. {how} Then restart QGIS."


def _imports(name: str) -> bool:
    try:
        importlib.import_module(name)
    except (ImportError, OSError, ValueError):  # a package built against another library raises the last two
        return False
    return True
