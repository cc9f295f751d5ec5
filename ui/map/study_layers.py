"""Keeps a project's map in step with the dock."""

from __future__ import annotations

import time
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING

from qgis.core import QgsMapLayer, QgsProject, QgsRectangle
from qgis.PyQt.QtCore import QTimer

from ...core.formats.gis.backdrop import BACKDROP, BACKDROP_ORDER, REFERENCE, SHIPPED
from ...core.formats.gis.feature_model import LABEL, POINT, POLYGON, Feature, FeatureTable
from ...core.formats.gis.gis_geometry import ring_wkb
from ...core.geography.layers import WORLD
from ...core.study.findings import Finding
from .datum_shift import withdraw_datum_shift
from .layer_group import LayerGroup
from .layers import (
    COMMUNITY_TITLE,
    STUDY_TITLES,
    add_features,
    bare_tables,
    community_table,
    compared_rings,
    finding_tables,
    map_tables,
    overview_tables,
    study_extent,
)
from .relief_layer import ReliefLayer
from .seam import hide_seam
from .site_grid import GRID_KINDS, SiteGridLayers
from .stations import STATION_FIELDS, station_features
from .street_map import TILES_URL, street_layer

if TYPE_CHECKING:
    from ...core.formats.gis.relief import Relief
    from ...core.search.results import SiteGrid
    from ...core.station_set import StationSet
    from ...core.study.study import Study

_STUDY_KINDS = (
    "sites",
    "conflicts",
    "contours",
    "overlaps",
    "showings",
    "separations",
    "highlight",
    "ranges",
    "community",
)
# Many studies have none of these, so each joins the layer tree only when it is first needed.
_OCCASIONAL = ("conflicts", "showings", "ranges")
# Long layers are filled in batches, between the window's events.
_LEAST_AT_ONCE, _MOST_AT_ONCE, _BATCH_S = 60, 2500, 0.025


class StudyLayers:
    """The plugin's layers in a project, for the main thread. It takes up those that a saved project has."""

    def __init__(self, project: QgsProject) -> None:
        self._project = project
        self._group = LayerGroup(
            project, "NCE Contours", (*_STUDY_KINDS, "stations", *GRID_KINDS, *REFERENCE)
        )
        self._backdrop = LayerGroup(project, "Backdrop", BACKDROP_ORDER, at_bottom=True)
        self._streets = LayerGroup(project, "Street map", ("streets",), at_bottom=True)
        self._relief = ReliefLayer(project, self._backdrop)
        self._study: Study | None = None
        self._everything = self._is_bare = False
        self._selected: Finding | None = None
        self._filling: dict[str, Iterator[Feature]] = {}
        self._timer = QTimer()
        self._timer.timeout.connect(self._fill_more)
        self._site_grid = SiteGridLayers(project, self._group)
        self._connections = [
            (project.readProject, self._refill),
            (project.cleared, self._forget),
            (project.layersWillBeRemoved, self._uncover_backdrop),
            (project.writeMapLayer, self._site_grid.name_attachment),
            (project.writeMapLayer, self._relief.save_blank),
        ]
        for signal, slot in self._connections:
            signal.connect(slot)
        self._refill()

    @property
    def is_filling(self) -> bool:
        """A long layer is still getting its features."""
        return bool(self._filling)

    def layer(self, kind: str) -> QgsMapLayer | None:
        """By a kind that `apply_style` knows."""
        return self._group.find(kind)

    def show_stations(self, station_set: StationSet | None) -> None:
        """Draws the station records, or with None removes them."""
        if not station_set:
            self._group.remove(["stations"])
            return
        layer = self._group.emptied("stations", "Station records", POINT, STATION_FIELDS)
        self._fill(layer, station_features(station_set.stations))

    def show_study(self, study: Study | None, everything: bool = False) -> None:
        """Conflicts and near misses, or `everything` that the study reports. Any highlight is dropped.

        None takes the study off the map.
        """
        self._study, self._everything, self._selected = study, everything, None
        if study is None:
            self._group.remove(_STUDY_KINDS)
            return
        self._draw(study, None)
        if community := community_table(study):
            self._replace(community, COMMUNITY_TITLE)
        else:
            self._group.remove(["community"])
        self.highlight(None)

    def make_room(self, is_wanted: bool) -> None:
        """Draws little of the study, so that the open sites under it can be read, or all of it again."""
        if is_wanted != self._is_bare:
            self._is_bare = is_wanted
            if self._study is not None:
                self._draw(self._study, self._selected)

    def blank_study(self) -> None:
        """Empties the study's layers for a moment. They keep their places, and any style that the user gave them."""
        self._study = self._selected = None
        for layer in map(self._group.find, _STUDY_KINDS):
            if layer is not None and layer.providerType() == "memory":
                layer.dataProvider().truncate()
                layer.triggerRepaint()

    def highlight(self, finding: Finding | None) -> None:
        """Draws one finding of the shown study alone, with its ranges, and marks what it compares.

        None, or a finding with nothing to draw, brings the others back. While everything is shown, they stay.
        """
        study = self._study
        rings = compared_rings(finding) if study else []
        selected = finding if rings else None
        if study is not None and not self._everything and selected is not self._selected:
            self._draw(study, selected)
        old = self._group.find("highlight")
        if selected is not None or (old is not None and old.featureCount()):
            marks = tuple(Feature(ring_wkb(ring), (finding.topic if finding else "",)) for ring in rings)
            self._replace(FeatureTable("highlight", POLYGON, LABEL, marks), "Selected finding")

    def extent(self, finding: Finding | None = None, spans_180: bool = False) -> QgsRectangle:
        """The `study_extent` of the shown study, or an empty box while none is shown."""
        return study_extent(self._study, finding, spans_180) if self._study else QgsRectangle()

    def show_reference(self, shown: bool) -> None:
        """The FM zones and the two border zones."""
        if shown:
            self._show_shipped(self._group, REFERENCE)
        else:
            self._group.remove(REFERENCE)

    def add_backdrop(self) -> None:
        """Land, water, boundaries, roads and towns, under every other layer. It needs no network."""
        self._show_shipped(self._backdrop, BACKDROP)

    @property
    def wants_relief(self) -> bool:
        """Whether the backdrop is shown, with its relief not switched off."""
        relief = self._backdrop.find("relief")
        node = self._project.layerTreeRoot().findLayer(relief.id()) if relief is not None else None
        return self._backdrop.is_checked and (node is None or node.isVisible())

    def show_relief(self, relief: Relief | None) -> None:
        """Shades the backdrop's land, if there is a backdrop. None takes the shading off."""
        if self._backdrop.is_checked:
            self._relief.show(relief)

    def show_streets(self, shown: bool, tiles_url: str = TILES_URL) -> None:
        """OpenStreetMap in place of the backdrop, under every other layer."""
        if shown:
            self._streets.add("streets", street_layer(tiles_url))
        else:
            self._streets.remove()
        self._backdrop.set_checked(not shown)

    def show_site_grid(self, grid: SiteGrid | None) -> None:
        """The raster is attached to the project, so it travels inside a saved one. None removes it."""
        if grid is None:
            self._site_grid.remove()
        else:
            self._site_grid.show(grid)

    def clear(self) -> None:
        """Takes the study and the open sites off the map. Stations, zones and backdrop stay."""
        self.show_study(None)
        self._site_grid.remove()

    def unload(self) -> None:
        """Removes every layer, and lets go of the project."""
        while self._connections:
            signal, slot = self._connections.pop()
            signal.disconnect(slot)
        self.clear()
        self._forget()
        self._group.remove()
        self._backdrop.remove()
        self._streets.remove()
        withdraw_datum_shift(self._project)

    def _draw(self, study: Study, selected: Finding | None) -> None:
        self._selected = selected
        if self._is_bare:
            tables = bare_tables(study)
        elif self._everything:
            tables = map_tables(study, study.findings, banded=study.findings)
        elif selected is not None:
            tables = finding_tables(study, selected, interference_only=True, with_protected=True)
        else:
            tables = overview_tables(study)
        for kind, title in STUDY_TITLES.items():
            if tables[kind].features or kind not in _OCCASIONAL or self._group.find(kind) is not None:
                self._replace(tables[kind], title)

    def _replace(self, table: FeatureTable, title: str) -> None:
        layer = self._group.emptied(table.name, title, table.geometry, table.fields)
        add_features(layer, table.features)
        hide_seam(layer)

    def _show_shipped(self, group: LayerGroup, kinds: Iterable[str]) -> None:
        for kind in kinds:
            old, shipped = group.find(kind), SHIPPED[kind]
            if old is None or not (old.id() in self._filling or old.featureCount()):
                self._fill(
                    group.emptied(kind, shipped.title, shipped.geometry, shipped.fields),
                    shipped.features(WORLD),
                )

    def _refill(self, *_: object) -> None:
        """Memory layers come back from a saved project without their features."""
        towns = self._backdrop.find("towns")
        if (
            towns is not None
            and towns.providerType() == "memory"
            and "population" not in towns.fields().names()
        ):
            self.add_backdrop()  # in place of release 1.0.0's, which had fewer layers
        for group, kinds in ((self._group, REFERENCE), (self._backdrop, BACKDROP)):
            self._show_shipped(group, [kind for kind in kinds if group.find(kind) is not None])
        self._site_grid.adopt()

    def _uncover_backdrop(self, layer_ids: list[str]) -> None:
        """The backdrop comes back even if it is the user who removes the street map."""
        streets = self._streets.find("streets")
        if streets is not None and streets.id() in layer_ids:
            self._backdrop.set_checked(True)

    def _forget(self) -> None:
        self._study = self._selected = None
        self._site_grid.forget()
        self._relief.forget()
        self._filling.clear()
        self._timer.stop()

    def _fill(self, layer: QgsMapLayer, features: Iterable[Feature]) -> None:
        self._filling[layer.id()] = iter(features)
        self._fill_batch(layer.id())
        if self._filling:
            self._timer.start(0)

    def _fill_more(self) -> None:
        if self._filling:
            self._fill_batch(next(iter(self._filling)))
        else:
            self._timer.stop()

    def _fill_batch(self, layer_id: str) -> None:
        layer = self._project.mapLayer(layer_id)
        batch, deadline = [], time.monotonic() + _BATCH_S
        for feature in self._filling[layer_id] if layer is not None else ():
            batch.append(feature)
            if len(batch) >= _MOST_AT_ONCE or (len(batch) >= _LEAST_AT_ONCE and time.monotonic() > deadline):
                add_features(layer, batch)
                return
        del self._filling[layer_id]
        if layer is not None:
            add_features(layer, batch)
            layer.triggerRepaint()
