"""Reads a layer again when it changes, so that no study rests on what it used to hold."""

from __future__ import annotations

from typing import Any

from qgis.PyQt import sip
from qgis.PyQt.QtCore import QObject, QTimer

from .origins import POPULATION, STATIONS
from .study_data import StudyData

_SETTLE_MS = 300


class LayerWatch(QObject):
    """Watches the layers that hold stations or population."""

    def __init__(self, data: StudyData) -> None:
        super().__init__()
        self._data = data
        self._layers: list[Any] = []
        self._timer = QTimer(self, singleShot=True, interval=_SETTLE_MS)
        self._timer.timeout.connect(self._reload)
        data.changed.connect(self._follow)

    def unload(self) -> None:
        """Stops watching."""
        self._timer.stop()
        self._watch([])

    def _follow(self) -> None:
        self._watch(
            [layer for kind in (STATIONS, POPULATION) if (layer := self._data.wanted(kind).layer) is not None]
        )

    def _watch(self, layers: list[Any]) -> None:
        for layer in self._layers:
            for signal in () if sip.isdeleted(layer) else _signals(layer):
                signal.disconnect(self._wait)
        self._layers = layers
        for layer in layers:
            for signal in _signals(layer):
                signal.connect(self._wait)

    def _wait(self) -> None:
        self._timer.start()

    def _reload(self) -> None:
        for kind in (STATIONS, POPULATION):
            if self._data.wanted(kind).layer is not None:
                self._data.load(kind, self._data.wanted(kind))


def _signals(layer: Any) -> tuple[Any, ...]:
    return (
        layer.dataChanged,
        layer.layerModified,
        layer.afterRollBack,
        layer.subsetStringChanged,
        layer.crsChanged,
    )
