"""NCE Contours: noncommercial FM allocation studies for QGIS."""

from __future__ import annotations

from typing import Any

__version__ = "1.1.0"


def classFactory(iface: Any) -> Any:  # noqa: N802 - QGIS's name
    """QGIS's entry point. The import is late so that the engine runs without QGIS."""
    from .plugin import NceContoursPlugin

    return NceContoursPlugin(iface)
