"""Keeps the study, and where its data came from, in the QGIS project."""

from __future__ import annotations

import json
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from qgis.core import QgsProject
from qgis.PyQt.QtCore import QObject, QTimer

from ...core.errors import FileError, NceError
from ...core.formats.saved.edits import StationEdits
from ...core.formats.saved.saved_values import NUMBER, Damaged, get, get_all
from ...core.formats.saved_study import snapshot
from ...core.study.study import Study
from ..map.layer_group import KIND_PROPERTY
from ..support.tasks import Tasks
from .dock_state import DockState
from .origins import DEMO, KINDS, Origin
from .project_entry import read_entry, write_entry
from .saved import open_saved
from .shared_edits import share_edits
from .study_data import DEFAULT_MARGIN_KM

FORMAT = 1
_NAME = "The study in this project"
_LANE = "keep"
_KEEP_AFTER_MS = 2000


class ProjectStore(QObject):
    """Writes the project's entry when the project is saved, and reads it when one is opened.

    An entry that has not been opened, being damaged or too new, stays as it is until there is a new study.
    """

    def __init__(self, state: DockState, on_found: Callable[[], object]) -> None:
        super().__init__()
        self._state, self._on_found, self._project = state, on_found, QgsProject.instance()
        self._kept_study: Study | None = None
        self._snapshot: Any = None
        self._last: Study | None = None  # outlasts a mistyped value, so that saving then loses nothing
        self._is_unopened = False
        # The snapshot is made ahead, in the background, so that saving the project need not wait for it.
        self._timer = QTimer(self, singleShot=True, interval=_KEEP_AFTER_MS)
        self._timer.timeout.connect(self._keep)
        # Tasks of its own, since the user did not ask for this work and should be shown no progress for it.
        self._tasks = Tasks()
        self._tasks.failed.connect(state.tasks.failed)
        state.current.changed.connect(self._follow)
        state.data.changed.connect(self._share)
        self._project.writeProject.connect(self._write)

    def unload(self) -> None:
        """Stops following the project."""
        self._timer.stop()
        self._tasks.discard()
        self._project.writeProject.disconnect(self._write)
        share_edits(self._project, None)

    def read(self) -> None:
        """Shows the project's study, if it has one."""
        text = read_entry(self._project)
        self._is_unopened = bool(text)
        if not text:
            return
        try:
            self._open(json.loads(text))
        except (ValueError, RecursionError) as error:
            cause = f": {error}" if isinstance(error, Damaged) else ""
            self._state.tasks.report(FileError(f"{_NAME} is damaged{cause}."))
        except NceError as error:
            self._state.tasks.report(error)

    def _open(self, entry: Any) -> None:
        if get(entry, "format", int) > FORMAT:
            raise FileError(f"{_NAME} was made by a newer NCE Contours. Update the plugin to open it.")
        data, stored = self._state.data, get(entry, "study", dict, optional=True)
        origins = {kind: self._origin(kind, get(get(entry, "data", dict), kind, dict)) for kind in KINDS}
        # Release 1.0.0 kept no margin.
        margin_km = get(entry, "margin_km", NUMBER) if "margin_km" in entry else DEFAULT_MARGIN_KM
        edits = StationEdits.from_json(get(entry, "edits", dict))
        data.set_edits(edits, margin_km=margin_km)
        for kind, origin in origins.items():
            # On a colleague's computer the files are elsewhere: the data chosen there stands.
            if origin.exists:
                data.need(kind, origin)
        self._on_found()
        if stored is None:
            self._is_unopened = False
        else:
            open_saved(self._state, lambda: {**stored, "edits": entry["edits"]}, _NAME, lambda: None)

    def _origin(self, kind: str, stored: Any) -> Origin:
        if get(stored, "demo", bool) and kind in DEMO:
            return DEMO[kind]
        paths = tuple(Path(self._project.readPath(path)) for path in get_all(stored, "paths", str))
        return Origin(paths, get(stored, "layer", str), get(stored, "field", str))

    def _share(self) -> None:
        share_edits(self._project, self._state.data.edits)

    def _follow(self) -> None:
        current = self._state.current
        self._timer.stop()
        self._tasks.discard()  # it would slow the next study, and most of all a drag
        if current.draft.site is None:
            self._last = None
        if current.settled is not None:
            self._last, self._is_unopened = current.settled, False
            self._timer.start()
            if not current.is_saved:
                self._project.setDirty(True)

    def _keep(self) -> None:
        study = self._state.current.settled
        if study is not None and study is not self._kept_study:
            work, done = partial(snapshot, study), partial(self._hold, study)
            self._tasks.run(_LANE, "Keeping the study", work, done)

    def _hold(self, study: Study | None, stored: Any) -> None:
        self._kept_study, self._snapshot = study, stored

    def _write(self) -> None:
        data, study = self._state.data, self._last
        if self._is_unopened:
            return
        if study is None and not any(
            each.customProperty(KIND_PROPERTY) for each in self._project.mapLayers().values()
        ):
            write_entry(self._project, "")
            return
        try:
            if study is not self._kept_study:
                self._hold(study, snapshot(study) if study else None)
        except Exception as error:
            self._state.tasks.report(error)
            return
        origins = {kind: self._stored(kind, data.wanted(kind)) for kind in KINDS}
        entry = {
            "format": FORMAT,
            "data": origins,
            "edits": data.edits.to_json(),
            "margin_km": data.inputs.margin_km,
            "study": self._snapshot,
        }
        write_entry(self._project, json.dumps(entry))

    def _stored(self, kind: str, origin: Origin) -> dict[str, Any]:
        is_demo = origin == DEMO.get(kind)
        paths = [] if is_demo else [self._project.writePath(str(path)) for path in origin.paths]
        return {"demo": is_demo, "paths": paths, "layer": origin.layer_id, "field": origin.field}
