"""Choosing the site: on the map, or by the name of a town or a station."""

from __future__ import annotations

import time
from functools import partial
from typing import Any

from qgis.PyQt.QtCore import QObject, QPoint
from qgis.PyQt.QtGui import QCursor
from qgis.PyQt.QtWidgets import QToolTip

from ...core.base.channels import FIRST_CHANNEL, LAST_CHANNEL, frequency_mhz
from ...core.cfr.kinds import is_record_of, kind_of_record
from ...core.errors import InputError
from ...core.geography.geodesy import bearing_and_distance
from ...core.station import Station
from ..state.dock_state import DockState
from ..state.draft import Draft
from ..support.compat import QAction
from ..support.icons import icon
from ..widgets.controls import add_item, passing_menu
from ..widgets.text import tooltip
from .map_view import MapView
from .site_tool import SiteTool

_SNAP_PIXELS = 5
# Farther out than this the stations crowd so closely that a click on one is an accident.
_MAX_SNAP_KM = 12.0
_MARK_EVERY_S = 0.1
_TOWN_RADIUS_KM = 40.0


def station_words(station: Station) -> str:
    """A station's name, frequency and community, on one line."""
    place = ", ".join(filter(None, [station.city.title(), station.state]))
    return " · ".join(filter(None, [station.name, f"{frequency_mhz(station.channel)} MHz", place]))


def can_be_studied(station: Station) -> bool:
    """Whether a proposal can change this record."""
    kind = kind_of_record(station)
    return is_record_of(station, kind) and station.channel in kind.channels


class SitePicker(QObject):
    """Turns clicks and drags on the map into changes to the draft. `action` is the Pick site button."""

    def __init__(self, iface: Any, state: DockState, view: MapView) -> None:
        super().__init__()
        self._iface, self._state, self._view = iface, state, view
        self._canvas = iface.mapCanvas()
        self._before_drag: Draft | None = None
        self._marked_at_s = 0.0
        state.current.changed.connect(self._mark_site)
        self.action = QAction(icon("pick"), "Pick site", self)
        self.action.setCheckable(True)
        self.action.setToolTip(
            tooltip(
                "Click the map to set the site, or a station to study it.\nDrag the star to move the site."
            )
        )
        self.action.triggered.connect(lambda checked: self.activate() if checked else self.deactivate())
        self.tool = SiteTool(self._canvas, self._site_pixel)
        self.tool.setAction(self.action)
        self.tool.clicked.connect(self._click)
        self.tool.hovered.connect(self._hover)
        self.tool.dragged.connect(self._drag)
        self.tool.dropped.connect(self._drop)
        self.tool.abandoned.connect(self._abandon)

    def activate(self) -> None:
        """Turns Pick site on."""
        self._view.prepare()
        if self._canvas.mapTool() is not self.tool:
            self._canvas.setMapTool(self.tool)

    def deactivate(self) -> None:
        """Turns Pick site off, and panning on."""
        if self._canvas.mapTool() is self.tool:
            self._canvas.unsetMapTool(self.tool)
            self._iface.actionPan().trigger()

    def go_to_site(self, site: tuple[float, float]) -> None:
        """Typed coordinates. The map follows unless they are already in view."""
        if self._view.places.pixel(*site) is None or self._state.current.study is None:
            self._view.zoom_when_studied()
        self._state.current.edit(site=site)

    def go_to_station(self, station: Station) -> None:
        """Studies a station as its record has it, and zooms to it."""
        self._view.zoom_when_studied()
        self._state.current.start(Draft.of_station(station))

    def go_to_town(self, lat: float, lon: float) -> None:
        """Moves the map to a town, ready for a click."""
        self.activate()
        self._view.places.zoom_around(lat, lon, _TOWN_RADIUS_KM)

    def unload(self) -> None:
        """Takes the tool off the map for good."""
        self.deactivate()
        self.tool.deleteLater()

    def _site_pixel(self) -> QPoint | None:
        site = self._state.current.draft.site
        return self._view.places.pixel(*site) if site else None

    def _site_at(self, pixel: QPoint) -> tuple[float, float]:
        """To the tenth of a second that the dock shows and the FCC's forms take, so that the two agree."""
        lat, lon = self._view.places.lat_lon(pixel)
        return round(lat * 36000) / 36000, round(lon * 36000) / 36000

    def _stations_at(self, pixel: QPoint) -> list[Station]:
        """The records under the pointer that can be studied, licenses first."""
        try:
            here = self._view.places.lat_lon(pixel)
            beside = self._view.places.lat_lon(pixel + QPoint(_SNAP_PIXELS, 0))
        except InputError:
            return []
        _, reach_km = bearing_and_distance(*here, *beside)
        if reach_km > _MAX_SNAP_KM:
            return []
        near = self._state.data.stations.near(*here, reach_km, range(FIRST_CHANNEL, LAST_CHANNEL + 1))
        found = filter(can_be_studied, near)
        return sorted(found, key=lambda station: (station.status != "LIC", station.name))

    def _click(self, pixel: QPoint, plain: bool) -> None:
        current = self._state.current
        try:
            site = self._site_at(pixel)
        except InputError as error:
            self._state.tasks.report(error)
            return
        stations = [] if plain else self._stations_at(pixel)
        if not stations:
            current.edit(site=site)
        elif len(stations) == 1:
            current.start(Draft.of_station(stations[0]))
        else:
            menu = passing_menu(self._canvas)
            for station in stations[:20]:
                study_it = partial(current.start, Draft.of_station(station))
                add_item(menu, f"Study {station_words(station)}", study_it)
            menu.addSeparator()
            add_item(menu, "Put the site here", lambda: current.edit(site=site))
            menu.popup(self._canvas.mapToGlobal(pixel))

    def _hover(self, pixel: QPoint | None) -> None:
        if pixel is None:
            words = "Drag to move the site"
        else:
            names = [station_words(station) for station in self._stations_at(pixel)[:4]]
            words = (
                "\n".join([*names, "Click to study it. Shift-click to put the site here."]) if names else ""
            )
        QToolTip.showText(QCursor.pos(), tooltip(words), self._canvas)

    def _drag(self, pixel: QPoint) -> None:
        current = self._state.current
        if not current.is_dragging:
            self._before_drag = current.draft
            QToolTip.hideText()
        try:
            current.drag_to(*self._site_at(pixel))
        except InputError:
            return  # off the globe: the site stays where it last was
        # Each mark repaints the map. While the studies keep up, the site is marked only with each of them.
        if time.monotonic() - self._marked_at_s > _MARK_EVERY_S:
            self._mark_site()

    def _mark_site(self) -> None:
        if self._state.current.is_dragging:
            self._marked_at_s = time.monotonic()
            self._view.mark_site()

    def _drop(self, pixel: QPoint) -> None:
        try:
            self._state.current.edit(site=self._site_at(pixel))
        except InputError:
            self._abandon()

    def _abandon(self) -> None:
        if self._before_drag is not None:
            self._state.current.start(self._before_drag)
