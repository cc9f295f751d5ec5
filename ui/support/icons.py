"""The plugin's own icons, and QGIS's."""

from __future__ import annotations

from functools import cache

from qgis.core import QgsApplication
from qgis.PyQt.QtGui import QIcon

from ...core.base.resources import RESOURCES


@cache
def icon(name: str) -> QIcon:
    """An SVG of resources/icons, or else of QGIS's theme. Each verdict's value names one."""
    path = RESOURCES / "icons" / f"{name}.svg"
    return QIcon(str(path)) if path.exists() else QgsApplication.getThemeIcon(f"/{name}.svg")
