"""The action that would settle a `review`, for each thing that a finding can lack."""

from __future__ import annotations

from collections.abc import Iterable
from functools import partial

from ....core.data.parts import FCC_PARTS, Part
from ....core.study.details import Need, Remedy
from ...state.origins import TERRAIN, Origin
from ...widgets.controls import Action
from ..context import DockContext
from .data_commands import DataCommands
from .download_commands import DownloadCommands
from .station_commands import StationCommands


class Remedies:
    """Turns remedies into titled actions. It does not offer to download a file that is already loaded."""

    def __init__(
        self, context: DockContext, data: DataCommands, downloads: DownloadCommands, stations: StationCommands
    ) -> None:
        self._context, self._data_commands = context, data
        self._downloads, self._stations = downloads, stations

    def actions(self, remedies: Iterable[Remedy]) -> dict[str, Action]:
        """In the order given, and each action once."""
        return {title: action for remedy in remedies for title, action in self._actions(remedy).items()}

    def _actions(self, remedy: Remedy) -> dict[str, Action]:
        offer, data = self._downloads.offer, self._context.state.data
        # With no station named, it is the one under study whose data is lacking.
        station = remedy.station or self._context.state.current.draft.existing
        loaded = {source.origin.value for source in data.records.sources}
        if remedy.need is Need.CONTOURS:
            # The contours are joined to the records of the same day, so all the FCC's files come together.
            return {} if Part.CONTOURS in loaded else {"Get the FCC's contours…": partial(offer, FCC_PARTS)}
        if remedy.need is Need.CENSUS:
            return {"Get the census…": partial(offer, [Part.CENSUS])}
        if remedy.need is Need.TERRAIN:
            if data.origins[TERRAIN] == Origin() and data.settings.terrain_consent:
                return {"Try the terrain again": self._context.state.current.refresh}
            return {
                "Download terrain": partial(data.allow_downloads, True),
                "Open terrain files…": self._data_commands.open_terrain_files,
            }
        if remedy.need is Need.PATTERN and station is not None:
            attach: dict[str, Action] = {
                f"Attach the pattern of {station.name}…": partial(self._stations.attach_pattern, station)
            }
            lms = {"Get filed patterns from LMS…": partial(offer, [Part.LMS])}
            return attach if Part.LMS in loaded else {**attach, **lms}
        if remedy.need is Need.RECORD and station is not None:
            return {f"Complete the record of {station.name}…": partial(self._stations.correct, station)}
        return {"Get the FCC's records…": partial(offer, FCC_PARTS)}
