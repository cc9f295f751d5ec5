"""What lies behind an exhibit's maps: one cut of the shipped layers for them all, and relief to suit each."""

from __future__ import annotations

from functools import partial

import numpy as np
from qgis.core import QgsLayoutItemMap, QgsMapLayer, QgsPalLayerSettings, QgsVectorLayer

from ...core.formats.gis.backdrop import BACKDROP_ORDER, SHIPPED, backdrop_around
from ...core.formats.gis.relief import shade
from ...core.geography.geodesy import Plane, bounds_around
from ...core.progress import Progress
from ...core.study.study import Study
from ..map.layers import table_layer
from ..map.symbols import Labels, labeling, point_label
from .layer_store import LayerStore
from .steps import Steps, aside

# The layers that a legend explains, and their names there.
_LINES = {"states": "State line", "counties": "County line", "roads": "Main road (schematic)"}
_AREAS = ("lakes", "states", "countries")
_CLOSEST_STATE_NAMES = 800_000
# Closer than this, the relief would be a few blurred pixels.
_LEAST_RELIEF_RADIUS_KM = 2.5
# The relief fades toward its edges, so it must reach beyond the map.
_RELIEF_OVERHANG, _RELIEF_FADE_KM = 1.1, 3.0
# A map reuses the relief of another that holds it and is at most this many times wider.
_MOST_ENLARGEMENT = 2.5


class MapBackdrop:
    """The backdrop of one study. The sea is each map's own background."""

    def __init__(self, study: Study, store: LayerStore, progress: Progress) -> None:
        self._study, self._store, self._progress = study, store, progress
        self._layers: dict[str, QgsVectorLayer] = {}
        self._reliefs: list[tuple[np.ndarray, float, QgsMapLayer | None]] = []  # center and radius in km

    def cut(self, reach_km: float) -> Steps[None]:
        """Cuts the shipped layers to the site's surroundings, so that the project stays small."""
        lat, lon = self._study.proposal.lat, self._study.proposal.lon
        # Twice the reach leaves land under the whole frame, and room to pan.
        backdrop = yield from aside(
            partial(backdrop_around, lat, lon, 2 * reach_km + 30, None, self._progress)
        )
        for table in backdrop.tables:
            layer = table_layer(table, _LINES.get(table.name, SHIPPED[table.name].title))
            if table.name == "states":
                _name_states(layer)
            (self._layers[table.name],) = yield from self._store.keep("Backdrop", [layer])
            yield None

    def lines(self, scale: float | None = None) -> list[QgsVectorLayer]:
        """The layers for a legend: those that show at this scale, or all that might."""
        layers = [self._layers[kind] for kind in _LINES if kind in self._layers]
        return [layer for layer in layers if scale is None or layer.isInScaleRange(scale)]

    def areas(self) -> list[QgsVectorLayer]:
        """Land and lakes alone, for a locator."""
        return [self._layers[kind] for kind in _AREAS if kind in self._layers]

    def behind(self, item: QgsLayoutItemMap) -> Steps[list[QgsMapLayer]]:
        """All the layers for one map, top first."""
        layers = {**self._layers, "relief": (yield from self._relief(item))}
        return [layers[kind] for kind in BACKDROP_ORDER if layers.get(kind) is not None]

    def _relief(self, item: QgsLayoutItemMap) -> Steps[QgsMapLayer | None]:
        extent, proposal, terrain = item.extent(), self._study.proposal, self._study.inputs.terrain
        center_km = np.array([extent.center().x(), extent.center().y()]) / 1000
        radius_km = max(extent.width(), extent.height()) / 2000
        if terrain is None or radius_km < _LEAST_RELIEF_RADIUS_KM:
            return None
        for other_center_km, other_radius_km, layer in reversed(self._reliefs):
            holds_it = np.abs(center_km - other_center_km).max() + radius_km <= other_radius_km
            if holds_it and other_radius_km <= _MOST_ENLARGEMENT * radius_km:
                return layer
        ((lon, lat),) = Plane(proposal.lat, proposal.lon).to_lonlat(center_km[None])
        bounds = bounds_around(lat, lon, _RELIEF_OVERHANG * radius_km + _RELIEF_FADE_KM)
        relief = yield from aside(partial(shade, terrain, bounds, self._progress))
        layer = None if relief is None else self._store.keep_relief(item.id(), relief)
        self._reliefs.append((center_km, radius_km, layer))
        return layer


def _name_states(layer: QgsVectorLayer) -> None:
    name = point_label("#a8a398", 12, 1, bold=True)
    name.placement = QgsPalLayerSettings.Placement.Horizontal
    name.fitInPolygonOnly = True
    name.scaleVisibility, name.maximumScale = True, _CLOSEST_STATE_NAMES
    layer.setLabeling(labeling(Labels(name)))
