"""Where the study lies in a QGIS project. Start-up reads this, so it imports none of the engine."""

from __future__ import annotations

from qgis.core import QgsProject

_SCOPE, _KEY = "nce_contours", "study"


def read_entry(project: QgsProject) -> str:
    """The entry's JSON text, or nothing."""
    return str(project.readEntry(_SCOPE, _KEY)[0])


def has_study(project: QgsProject) -> bool:
    """Whether the project was saved with the dock in use."""
    return bool(read_entry(project))


def write_entry(project: QgsProject, text: str) -> None:
    """Replaces the entry. No text removes it."""
    if text:
        project.writeEntry(_SCOPE, _KEY, text)
    elif has_study(project):
        project.removeEntry(_SCOPE, _KEY)
