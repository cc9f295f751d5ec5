"""What every panel of the dock is handed."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from ..map_view import MapView
from ..messages import Messages
from ..site_picker import SitePicker
from ..state.desk import Desk


@dataclass(frozen=True)
class Context:
    iface: Any
    desk: Desk
    view: MapView
    picker: SitePicker
    messages: Messages

    @property
    def window(self) -> Any:
        return self.iface.mainWindow()
