"""Keeps the map in step with the state."""

from __future__ import annotations

from typing import Any

import numpy as np
from qgis.core import QgsCoordinateReferenceSystem, QgsProject, QgsRectangle, QgsSettings
from qgis.PyQt.QtCore import QObject
from qgis.PyQt.QtWidgets import QLabel

from ...core.errors import NceError
from ...core.study.findings import Finding
from ...core.study.study import Study
from ..map.datum_shift import settle_datum_shift
from ..map.layers import interference_rings
from ..map.street_map import STREETS_CREDIT, TILES_URL
from ..map.study_layers import StudyLayers
from ..map.symbols import whole_labels
from ..state.dock_state import DockState
from ..state.origins import STATIONS
from .canvas_places import CanvasPlaces
from .drag_preview import DragPreview
from .relief_view import ReliefView
from .scratch_icons import ScratchIcons
from .stale_pictures import StalePictures

# Conformal, so that a round contour looks round anywhere, and the CRS of web base maps.
_NEW_PROJECT_CRS = "EPSG:3857"
_TILES_SETTING = "nce_contours/street_tiles_url"
_PACIFIC_CRS = "EPSG:3832"
_BLANKED = object()  # what is drawn during a drag, which is neither a study nor the lack of one
_FAR_OUT_SCALE = 5e6
_AROUND_INTERFERENCE = 2.2
_UNITED_STATES = (-125.0, 24.0, -66.5, 49.5)


class MapView(QObject):
    """The dock's side of the map: it draws whatever the state holds, and zooms."""

    def __init__(self, iface: Any, state: DockState) -> None:
        super().__init__()
        self.places = CanvasPlaces(iface.mapCanvas())
        self.layers = StudyLayers(QgsProject.instance())
        self.preview = DragPreview(self.places)
        self.relief = ReliefView(self.places, self.layers, state)
        self.shows_everything = False
        self.tiles_url = QgsSettings().value(_TILES_SETTING, TILES_URL)
        self._icons = ScratchIcons(iface.layerTreeView(), QgsProject.instance())
        self._pictures = StalePictures(iface.mapCanvas(), QgsProject.instance())
        self._credit = QLabel(STREETS_CREDIT, iface.mapCanvas())
        self._credit.setStyleSheet("background: rgba(255, 255, 255, 200); color: #333; padding: 1px 4px")
        self._credit.adjustSize()
        self._show_credit()
        self._iface, self._state = iface, state
        self._drawn: dict[str, object] = {}
        self._zoom_wanted = False
        state.data.changed.connect(self._follow_stations)
        state.data.chosen.connect(self._follow_choice)
        state.current.changed.connect(self._follow_study)
        state.searches.sites.changed.connect(self._follow_sites)
        QgsProject.instance().cleared.connect(self._forget)
        # QGIS leaves a layer's picture on the canvas when code, not the user, removes the layer.
        QgsProject.instance().layersRemoved.connect(self._redraw)
        iface.mapCanvas().layersChanged.connect(self._show_credit)

    @property
    def shows_reference(self) -> bool:
        """Whether the FM zones and border zones are drawn."""
        return self.layers.layer("zones") is not None

    @property
    def shows_streets(self) -> bool:
        """Whether OpenStreetMap is in the project."""
        return self.layers.layer("streets") is not None

    def show_streets(self, shown: bool) -> None:
        """Draws OpenStreetMap from the network in place of the backdrop, or brings the backdrop back."""
        self.prepare()
        self.layers.show_streets(shown, self.tiles_url)

    def prepare(self) -> None:
        """Gives an empty project a map to click on, and puts the stations on it."""
        project = QgsProject.instance()
        if not project.mapLayers():
            self.layers.add_backdrop()
            # QGIS gives the project its first layer's CRS and extent: let it do so now, not after we have.
            self._iface.layerTreeCanvasBridge().setCanvasLayers()
            project.setCrs(QgsCoordinateReferenceSystem(_NEW_PROJECT_CRS))
            project.setLabelingEngineSettings(whole_labels(project.labelingEngineSettings()))
            self.places.zoom_to(QgsRectangle(*_UNITED_STATES), 1.0)
        self._drawn.setdefault("stations", None)
        self._follow_stations()

    def zoom_when_studied(self) -> None:
        """Zooms to the next study that arrives."""
        self._zoom_wanted = True

    def zoom_to(self, finding: Finding | None = None) -> None:
        """To a finding, or to the whole study."""
        study = self._state.current.study
        is_alone = finding is None and study is not None and not (study.overlaps or study.separations)
        spans_180 = QgsProject.instance().crs().authid() == _PACIFIC_CRS
        self.places.zoom_to(self.layers.extent(finding, spans_180), 2.0 if is_alone else 1.0)

    def zoom_to_interference(self, finding: Finding) -> None:
        """To a finding's areas of interference, which can be a few meters wide."""
        points = np.concatenate(interference_rings(finding))
        self.places.zoom_to(QgsRectangle(*points.min(axis=0), *points.max(axis=0)), _AROUND_INTERFERENCE)

    def show_everything(self, everything: bool) -> None:
        """Draws every pair that the study reports, or only the conflicts and near misses."""
        self.shows_everything = everything
        self._drawn.pop("study", None)
        self._follow_study()

    def remove_sites(self) -> None:
        """Takes the open sites off the map, and forgets them."""
        self.layers.show_site_grid(None)
        self._state.searches.sites.forget()

    def mark_site(self) -> None:
        """A click shows at once, though its study may be slow to come or may never."""
        current = self._state.current
        site, study = current.draft.site, None if current.is_dragging else current.study
        is_drawn = study is not None and site == (study.proposal.lat, study.proposal.lon)
        point = self.places.point(*site) if site and not is_drawn else None
        if point is not None:
            self.preview.show_site(point)

    def unload(self) -> None:
        """Leaves the project and the canvas as they were without the plugin."""
        QgsProject.instance().cleared.disconnect(self._forget)
        self.places.canvas.layersChanged.disconnect(self._show_credit)
        self._credit.deleteLater()
        self._icons.unload()
        self._pictures.unload()
        self.relief.unload()
        self.preview.clear()
        self.layers.unload()
        QgsProject.instance().layersRemoved.disconnect(self._redraw)

    def _redraw(self) -> None:
        self.places.canvas.refresh()

    def _show_credit(self) -> None:
        """OpenStreetMap's license asks for its name on the map."""
        self._credit.setVisible(self.layers.layer("streets") in self.places.canvas.layers())

    def _forget(self) -> None:
        self._drawn.clear()

    def _is_new(self, name: str, value: object) -> bool:
        is_new, self._drawn[name] = self._drawn.get(name) is not value, value
        return is_new

    def _follow_stations(self) -> None:
        # A project that the user has not studied in gets no layers from us.
        if "stations" in self._drawn and self._is_new("stations", self._state.data.stations):
            self.layers.show_stations(self._state.data.stations)

    def _follow_choice(self, kind: str) -> None:
        if kind != STATIONS:
            return
        self.prepare()
        boxes = [source.bounds for source in self._state.data.records.sources if source.bounds]
        if boxes and self._state.current.draft.site is None:
            south, west, north, east = boxes[0]
            box = QgsRectangle(west - 0.3, south - 0.3, east + 0.3, north + 0.3)
            self.places.zoom_to(box if box.width() < 60 else QgsRectangle(*_UNITED_STATES), 1.0)

    def _follow_study(self) -> None:
        current = self._state.current
        if current.is_dragging:
            if self._is_new("study", _BLANKED):
                self.layers.blank_study()
            self.preview.show_study(current.study)
            return
        if not current.is_pending:
            self.preview.clear()
        self.mark_site()
        if current.is_pending:
            return
        if current.study is not None:
            self.prepare()
            self._cross_antimeridian(current.study)
        if self._is_new("study", current.study):
            self.layers.show_study(current.study, self.shows_everything)
            if current.study is not None and (self._zoom_wanted or self._is_speck(current.study)):
                self.zoom_to()
        if current.study is not None or current.error is not None:
            self._zoom_wanted = False

    def _cross_antimeridian(self, study: Study) -> None:
        """Our own map ends at 180°, so for a study that crosses it the map is centered on the Pacific instead."""
        project = QgsProject.instance()
        is_ours = project.crs().authid() == _NEW_PROJECT_CRS and self.layers.layer("states") is not None
        if is_ours and any(abs(each.lonlat[:, 0]).max() > 180 for each in study.contours):
            pacific = QgsCoordinateReferenceSystem(_PACIFIC_CRS)
            settle_datum_shift(project, pacific)
            project.setCrs(pacific)
            self._zoom_wanted = True

    def _is_speck(self, study: Study) -> bool:
        """A site clicked from far out is too small to read, and too roughly placed to leave there."""
        site, (lon, lat) = study.proposal, study.contours[0].lonlat[0]
        center, edge = self.places.pixel(site.lat, site.lon), self.places.pixel(lat, lon)
        is_far_out = self.places.canvas.scale() > _FAR_OUT_SCALE
        return (
            is_far_out and center is not None and edge is not None and (center - edge).manhattanLength() < 15
        )

    def _has_stale_sites(self) -> bool:
        """Open sites that came with the project have no search behind them. They go with its channel and antenna."""
        if self._drawn.get("sites") is not None or self.layers.layer("site_grid") is None:
            self._drawn.pop("kept_for", None)
            return False
        subject = self._state.searches.sites.subject
        if self._state.current.is_saved:
            self._drawn.setdefault("kept_for", subject)
        return self._drawn.get("kept_for") not in (None, subject)

    def _follow_sites(self) -> None:
        grid = self._state.searches.sites.answer
        if not self._is_new("sites", grid) and not self._has_stale_sites():
            return
        try:
            self.layers.show_site_grid(grid)
        except NceError as error:
            self._state.tasks.report(error)
        if grid is not None:
            south, west, north, east = grid.bounds
            top, bottom = (self.places.pixel(lat, (west + east) / 2) for lat in (north - 0.01, south + 0.01))
            if top is None or bottom is None or bottom.y() - top.y() < self.places.canvas.height() / 2:
                self.places.zoom_to(QgsRectangle(west, south, east, north))
