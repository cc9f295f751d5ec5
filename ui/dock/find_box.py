"""Finding a station by its call sign or file number, or a town by its name."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from qgis.PyQt.QtCore import QStringListModel
from qgis.PyQt.QtWidgets import QCompleter, QLineEdit

from ...core.errors import InputError
from ...core.geography.gazetteer import Place, find_places
from ...core.station import LICENSED, Station
from ...core.station_set import file_key
from ..canvas.site_picker import can_be_studied, station_words
from ..support.icons import icon
from ..widgets.text import set_tip
from .context import DockContext

_OFFERED = 6
_LANE = "find"


class FindBox(QLineEdit):
    """The search box at the top of the dock. It offers names as the user types."""

    def __init__(self, context: DockContext) -> None:
        super().__init__()
        self._context = context
        self._offers: dict[str, Callable[[], object]] = {}
        self.setPlaceholderText("Town or call sign")
        self.setAccessibleName("Find a town or station")
        self.setMaxLength(100)
        self.setAcceptDrops(False)  # a file dropped here is for the dock
        self.addAction(icon("search"), QLineEdit.ActionPosition.LeadingPosition)
        set_tip(
            self,
            "A town's name moves the map there. A call sign, facility ID or file number studies that station.",
        )
        self._names = QStringListModel(self)
        self._completer = QCompleter(self._names, self)
        self._completer.setCompletionMode(QCompleter.CompletionMode.UnfilteredPopupCompletion)
        self._completer.setMaxVisibleItems(2 * _OFFERED)
        self._completer.setWidget(self)
        self._completer.activated[str].connect(self._take)
        self.textEdited.connect(self._look_up)
        self.returnPressed.connect(self._enter)

    def go_to(self, text: str) -> bool:
        """Goes to the station or town that the words name, and says whether there was one."""
        stations = self._context.state.data.stations
        try:
            station = stations.find(text)
        except InputError as error:
            if any(
                each.call.upper() == text.strip().upper() and not each.is_tv for each in stations.stations
            ):
                self._context.messages.error(error)  # several stations have that call sign
                return True
            places = [] if any(letter.isdigit() for letter in text) else find_places(text, 1)
            for place in places:
                self._context.picker.go_to_town(place.lat, place.lon)
                self._context.messages.news(
                    f"This is {place.name}, {place.state}. Click the map to set the site."
                )
            return bool(places)
        self._context.picker.go_to_station(station)
        return True

    def _look_up(self, text: str) -> None:
        """The gazetteer is slow to load, and typing must not wait for it."""
        wanted, tasks = text.strip(), self._context.state.tasks
        self._offers = {}
        if len(wanted) < 3:
            tasks.discard(_LANE)
            self._completer.popup().hide()
        else:
            tasks.run(_LANE, "Looking up the name", lambda _: find_places(wanted, _OFFERED), self._offer)

    def _offer(self, places: list[Place]) -> None:
        picker = self._context.picker
        if not self.hasFocus():
            return
        for station in self._stations(self.text().strip().upper()):
            words = " · ".join(filter(None, [station_words(station), station.file_number]))
            self._offers.setdefault(words, partial(picker.go_to_station, station))
        for place in places:
            self._offers.setdefault(
                f"{place.name}, {place.state}", partial(picker.go_to_town, place.lat, place.lon)
            )
        self._names.setStringList(list(self._offers))
        area = self.rect()
        area.setWidth(
            max([area.width(), *(self.fontMetrics().horizontalAdvance(name) + 20 for name in self._offers)])
        )
        self._completer.complete(area)
        self._completer.popup().setCurrentIndex(self._completer.completionModel().index(0, 0))

    def _stations(self, start: str) -> list[Station]:
        """Those whose call sign or file number starts so, licenses first."""
        number = file_key(start)
        found = (
            station
            for station in self._context.state.data.stations.stations
            if (station.call.upper().startswith(start) and station.call != "NEW")
            or (len(number) > 4 and file_key(station.file_number).startswith(number))
        )
        ours = filter(can_be_studied, found)
        return sorted(ours, key=lambda station: (station.call, station.status != LICENSED))[:_OFFERED]

    def _take(self, name: str) -> None:
        offers, self._offers = self._offers, {}
        if name in offers:
            self.clear()
            offers[name]()

    def _enter(self) -> None:
        text, popup = self.text().strip(), self._completer.popup()
        offered = popup.currentIndex().data() if popup.isVisible() else ""
        popup.hide()
        self._context.state.tasks.discard(_LANE)
        if offered in self._offers:
            self._take(offered)
        elif text and self.go_to(text):
            self.clear()
        elif text:
            self._context.messages.news(f"No town, and no station in the station data, is called “{text}”.")
