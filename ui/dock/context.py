"""What every part of the dock is handed."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from ..canvas.map_view import MapView
from ..canvas.site_picker import SitePicker
from ..state.dock_state import DockState
from ..support.messages import Messages


@dataclass(frozen=True)
class DockContext:
    """QGIS, the dock's state, the map and the message bar.

    A dialog's Python side lives only as long as that of its parent, so `window` is held, not asked for.
    """

    iface: Any
    window: Any
    state: DockState
    view: MapView
    picker: SitePicker
    messages: Messages
