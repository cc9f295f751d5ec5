"""Keeps the relief in step with what the canvas shows. It is shaded on another thread, once the view rests."""

from __future__ import annotations

from qgis.core import QgsProject, QgsRectangle
from qgis.PyQt.QtCore import QObject, QTimer

from ...core.errors import InputError
from ...core.formats.gis.relief import pixel_m, shade
from ...core.terrain.model import Terrain
from ..map.backdrop_styles import RELIEF_WIDEST_SCALE
from ..map.study_layers import StudyLayers
from ..state.dock_state import DockState
from ..state.origins import TERRAIN, Origin
from ..support.tasks import Tasks
from .canvas_places import CanvasPlaces

_LANE = "relief"
_REST_MS = 350
# The relief is wider than the view, so that a small pan needs no new one.
_SPARE = 1.5
_COARSER_AT_MOST = 1.7
_WIDEST_VIEW_DEG = 25


class ReliefView(QObject):
    """It has tasks of its own, since the dock should show no progress for them and wait for none."""

    def __init__(self, places: CanvasPlaces, layers: StudyLayers, state: DockState) -> None:
        super().__init__()
        self._places, self._layers, self._state = places, layers, state
        self._tasks = Tasks()
        # What was last shaded, or is being shaded.
        self._terrain: Terrain | None = None
        self._box = QgsRectangle()
        self._timer = QTimer(self, singleShot=True, interval=_REST_MS)
        self._timer.timeout.connect(self._follow_view)
        self._connections = [
            (places.canvas.extentsChanged, self._wait_for_rest),
            (places.canvas.layersChanged, self._wait_for_rest),
            (QgsProject.instance().cleared, self._forget),
            (state.data.changed, self._wait_for_rest),
            (state.current.changed, self._follow_study),
        ]
        for signal, slot in self._connections:
            signal.connect(slot)

    @property
    def is_busy(self) -> bool:
        """Whether a new relief may be on its way."""
        return self._timer.isActive() or self._tasks.is_busy()

    def unload(self) -> None:
        """Stops for good."""
        for signal, slot in self._connections:
            signal.disconnect(slot)
        self._timer.stop()
        self._tasks.discard()

    def _wait_for_rest(self) -> None:
        self._timer.start()

    def _forget(self) -> None:
        self._tasks.discard()
        self._terrain, self._box = None, QgsRectangle()

    def _follow_study(self) -> None:
        """Shading gives way to a study. A study that downloads terrain leaves more of it to shade."""
        data = self._state.data
        may_download = data.origins[TERRAIN] == Origin() and data.settings.terrain_consent
        if self._tasks.is_busy() or may_download:
            self._forget()
        self._wait_for_rest()

    def _follow_view(self) -> None:
        terrain, view = self._state.data.inputs.terrain, self._view()
        is_studying = self._state.current.is_dragging or self._state.current.is_pending
        if is_studying or view is None or not self._layers.wants_relief:
            return
        box = QgsRectangle(view)
        box.scale(_SPARE)
        box = box.intersect(QgsRectangle(-180, -89, 180, 89))
        bounds = _edges(box)
        is_covered = terrain is self._terrain and self._box.contains(view)
        if is_covered and pixel_m(_edges(self._box)) <= _COARSER_AT_MOST * pixel_m(bounds):
            return
        self._terrain, self._box = terrain, box
        if terrain is None:
            self._tasks.discard()
            self._layers.show_relief(None)
        else:
            self._tasks.run(
                _LANE,
                "Shading the relief",
                lambda progress: shade(terrain, bounds, progress),
                self._layers.show_relief,
            )

    def _view(self) -> QgsRectangle | None:
        """In NAD83. None where the view is too wide for relief, or reaches off the globe."""
        try:
            south, west, north, east = self._places.bounds()
        except InputError:
            return None
        is_close = self._places.canvas.scale() <= RELIEF_WIDEST_SCALE and 0 < east - west <= _WIDEST_VIEW_DEG
        return QgsRectangle(west, south, east, north) if is_close else None


def _edges(box: QgsRectangle) -> tuple[float, float, float, float]:
    return box.xMinimum(), box.yMinimum(), box.xMaximum(), box.yMaximum()
