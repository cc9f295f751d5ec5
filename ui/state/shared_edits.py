"""Lets Processing use the user's edits to the station data, whether or not the dock is open."""

from __future__ import annotations

import json

from qgis.core import QgsProject

from ...core.errors import FileError
from ...core.formats.saved.edits import StationEdits
from .project_entry import read_entry

# A Qt property, which is never saved. Writing the project's entry at each edit would mark the project as changed.
_PROPERTY = "nce_contours_edits"


def share_edits(project: QgsProject, edits: StationEdits | None) -> None:
    """Makes known the edits that the dock has now. None says that there is no dock any more."""
    project.setProperty(_PROPERTY, None if edits is None else json.dumps(edits.to_json()))


def dock_edits(project: QgsProject | None) -> StationEdits:
    """The dock's added stations, attached patterns and left-out records. Call it on the main thread.

    With no dock open, they are those saved in the project. Raises `FileError` if those cannot be read.
    """
    if project is None:
        return StationEdits()
    if shared := project.property(_PROPERTY):
        return StationEdits.from_json(json.loads(shared))
    entry = read_entry(project)
    try:
        return StationEdits.from_json(json.loads(entry)["edits"]) if entry else StationEdits()
    except (ValueError, KeyError, TypeError, RecursionError) as error:
        raise FileError("The dock's edits in this project are damaged.") from error
