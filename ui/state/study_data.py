"""Everything that a study needs besides the proposal, loaded in the background."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

from qgis.PyQt.QtCore import QObject, pyqtSignal

from ...core.census import Community
from ...core.errors import NceError
from ...core.formats.saved.edits import StationEdits
from ...core.inputs import Inputs
from ...core.station_set import StationSet
from ..support.settings import Settings
from ..support.tasks import Tasks
from .origins import DEMO, KINDS, POPULATION, STATIONS, TERRAIN, Origin, loader

DEFAULT_MARGIN_KM = 0.2
_SETTING = {STATIONS: "station_paths", TERRAIN: "terrain_paths", POPULATION: "population_paths"}


class StudyData(QObject):
    """The `inputs` of a study, and the `origins` of its stations, terrain and population.

    `records` are the stations as read; `inputs.stations` has the user's `edits` applied.
    `other_inputs` are the files and layer sources that were read once, such as patterns and saved studies.
    A load that fails leaves the old data in place. `changed` is sent when a load starts, too.
    """

    changed = pyqtSignal()
    choosing = pyqtSignal()
    chosen = pyqtSignal(str)

    def __init__(self, tasks: Tasks) -> None:
        super().__init__()
        self.settings = Settings()
        self.origins = dict.fromkeys(KINDS, Origin())
        self.records = StationSet()
        self.edits = StationEdits()
        self.inputs = Inputs(edition=self.settings.edition, margin_km=DEFAULT_MARGIN_KM)
        self.other_inputs: set[str | Path] = set()
        self._tasks = tasks
        self._wanted: dict[str, Origin] = {}
        self._stamps: dict[str, object] = {}

    @property
    def stations(self) -> StationSet:
        """The records, with the user's edits."""
        return self.inputs.stations

    @property
    def is_demo(self) -> bool:
        """Whether the stations are the demo's."""
        return self.origins[STATIONS] == DEMO[STATIONS]

    @property
    def is_loading(self) -> bool:
        """Whether any data is being read."""
        return self._tasks.is_busy(*KINDS)

    @property
    def needs_consent(self) -> bool:
        """No terrain is chosen, and the user has never said whether it may be downloaded."""
        return self.wanted(TERRAIN) == Origin() and self.settings.terrain_consent is None

    @property
    def is_ready(self) -> bool:
        """Whether a study can start."""
        return not self.is_loading and not self.needs_consent

    def wanted(self, kind: str) -> Origin:
        """What is being loaded, or else what has been."""
        return self._wanted.get(kind, self.origins[kind])

    def remembered(self, kind: str) -> Origin:
        """The files that the user last chose for one of `KINDS`."""
        return Origin(getattr(self.settings, _SETTING[kind]))

    def choose(self, kind: str, origin: Origin, value: Any = None) -> None:
        """The user's choice: once it loads, files are remembered for next time. `value` is as in `load`."""

        def remember() -> None:
            if not origin.layer_id:
                setattr(self.settings, _SETTING[kind], origin.paths)
            if kind == STATIONS and self.wanted(TERRAIN) == DEMO[TERRAIN]:
                self.load(TERRAIN, self.remembered(TERRAIN))
            self.chosen.emit(kind)

        self.choosing.emit()
        self.load(kind, origin, remember, value)

    def need(self, kind: str, origin: Origin) -> None:
        """Loads unless that is what is loaded."""
        if origin != self.wanted(kind) or kind not in self._stamps:
            self.load(kind, origin)

    def catch_up(self) -> None:
        """Reads the station files again if they have changed, as an import from Processing changes the database."""
        origin = self.wanted(STATIONS)
        if STATIONS in self._stamps and origin.stamp not in (None, self._stamps[STATIONS]):
            self.load(STATIONS, origin)

    def load(
        self, kind: str, origin: Origin, then: Callable[[], object] | None = None, value: Any = None
    ) -> None:
        """Reads one of `KINDS` in the background, and calls `then` if that succeeds.

        `value` is what the origin holds, where the caller has just read it.
        """

        def done(value: Any) -> None:
            self.origins[kind] = self._wanted.pop(kind)
            if kind == STATIONS:
                self.records, value = value, self.edits.apply(value)
            self.inputs = replace(self.inputs, **{kind: value})
            if then is not None:
                then()
            self.changed.emit()

        def failed(error: NceError) -> None:
            del self._wanted[kind]
            self._stamps[kind] = self.origins[kind].stamp
            self._tasks.report(error)
            self.changed.emit()

        try:
            work = loader(kind, origin) if value is None else lambda _: value
        except NceError as error:
            self._tasks.report(error)
            return
        self._wanted[kind], self._stamps[kind] = origin, origin.stamp
        self._tasks.run(kind, f"Reading {kind}", work, done, failed)
        self.changed.emit()

    def allow_downloads(self, consent: bool) -> None:
        """Terrain then comes from the download cache, which is filled as needed only with consent."""
        self.settings.terrain_consent = consent
        self.choose(TERRAIN, Origin())

    def set_edits(self, edits: StationEdits, **choices: Any) -> None:
        """Replaces the user's edits, and with them any `choices` as in `set_choices`."""
        stations = self.stations if edits == self.edits else edits.apply(self.records)
        self.edits = edits
        self.set_choices(stations=stations, excluded=frozenset(edits.excluded), **choices)

    def set_edition(self, edition: str) -> None:
        """Chooses the edition of the rules, and remembers it."""
        self.settings.edition = edition
        self.set_choices(edition=edition)

    def set_community(self, community: Community | None) -> None:
        """Chooses the community of license, or none."""
        self.set_choices(community=community)

    def set_choices(self, **choices: Any) -> None:
        """Changes some fields of `inputs`."""
        self.inputs = replace(self.inputs, **choices)
        self.changed.emit()

    def input_files(self) -> list[str | Path]:
        """All that has been read for this study, which no output may replace."""
        files = [self.settings.database_path, *self.other_inputs]
        for origin in (*self.origins.values(), *self._wanted.values()):
            files += origin.paths if origin.layer is None else [origin.layer.source()]
        return files + list(self.records.paths)
