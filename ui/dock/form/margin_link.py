"""The clearance that the maximum power and every search must keep."""

from __future__ import annotations

from functools import partial

from qgis.PyQt.QtWidgets import QInputDialog, QMenu, QToolButton

from ...widgets.controls import add_item, menu_link
from ...widgets.text import set_tip
from ..context import DockContext

_USUAL_KM = (0.0, 0.1, 0.2, 0.5, 1.0)
_MOST_KM = 20.0
_TIP = (
    "The gap between contours that the maximum power, Channels, Design and Sites keep. "
    "The FCC's own contours can differ from these by about 0.5 km. The margin never changes a verdict."
)


def margin_link(context: DockContext) -> QToolButton:
    """A link that shows the margin, with a menu to change it."""
    data = context.state.data

    def ask() -> None:
        now_km = data.inputs.margin_km
        margin_km, agreed = QInputDialog.getDouble(
            context.window, "Margin", "Margin in km:", now_km, 0, _MOST_KM, 2
        )
        if agreed:
            data.set_choices(margin_km=margin_km)

    def fill(menu: QMenu) -> None:
        for margin_km in sorted({*_USUAL_KM, data.inputs.margin_km}):
            choose = partial(data.set_choices, margin_km=margin_km)
            add_item(menu, _words(margin_km), choose, checked=margin_km == data.inputs.margin_km)
        add_item(menu, "Other…", ask)

    def follow() -> None:
        widget.setText(f"{_words(data.inputs.margin_km)} ▾")

    widget = menu_link("", fill)
    set_tip(widget, _TIP)
    data.changed.connect(follow)
    follow()
    return widget


def _words(margin_km: float) -> str:
    return f"{margin_km:g} km margin" if margin_km else "No margin"
