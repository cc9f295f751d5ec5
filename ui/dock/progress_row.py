"""What is being worked on, how far it has got, and a way to stop it."""

from __future__ import annotations

from qgis.PyQt.QtCore import QTimer
from qgis.PyQt.QtWidgets import QProgressBar, QWidget

from ..state.dock_state import DockState
from ..widgets.controls import link, row
from ..widgets.text import label

_TICK_MS = 150
_QUIET_TICKS = 3


class ProgressRow(QWidget):
    """The bar at the foot of the dock. It stays hidden for work too short to be waited for."""

    def __init__(self, state: DockState) -> None:
        super().__init__()
        self._state = state
        self._lane, self._ticks = "", 0
        self.title = label(tone="quiet", wrap=False)
        self.bar = QProgressBar(textVisible=False)
        self.bar.setFixedHeight(8)
        self.cancel = link("Cancel", lambda: state.tasks.cancel(self._lane))
        self.setLayout(row(self.title, (self.bar, 1), self.cancel))
        self.hide()
        self._timer = QTimer(self, interval=_TICK_MS)
        self._timer.timeout.connect(self._tick)
        state.tasks.changed.connect(self._follow)
        self._follow()

    def _follow(self) -> None:
        if not self._state.tasks.is_busy():
            self._timer.stop()
            self._ticks = 0
            self.hide()
        elif not self._timer.isActive():
            self._timer.start()

    def _tick(self) -> None:
        self._ticks += 1
        oldest = self._state.tasks.oldest()
        if oldest is None or self._ticks < _QUIET_TICKS or self._state.current.is_dragging:
            return
        self._lane, title, fraction = oldest
        self.title.setText(title)
        self.bar.setRange(0, 100 if fraction else 0)
        self.bar.setValue(round(100 * fraction))
        self.show()
