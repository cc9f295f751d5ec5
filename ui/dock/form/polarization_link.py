"""How the antenna's power is split between the two polarizations."""

from __future__ import annotations

from functools import partial

from qgis.PyQt.QtWidgets import QInputDialog, QMenu, QToolButton

from ...widgets.controls import add_item, menu_link
from ...widgets.text import set_tip
from ..context import DockContext

# Each polarization's share of the ERP: horizontal, then vertical.
_USUAL = {(1.0, 1.0): "Circular", (1.0, 0.0): "Horizontal", (0.0, 1.0): "Vertical"}
_TIP = "The ERP is that of the stronger polarization. Only the TV channel 6 showing depends on the split."


def polarization_link(context: DockContext) -> QToolButton:
    """A link that shows the proposal's polarization, with a menu to change it."""
    current = context.state.current

    def shares() -> tuple[float, float]:
        return current.draft.horizontal_share, current.draft.vertical_share

    def use(horizontal: float, vertical: float) -> None:
        current.edit(horizontal_share=horizontal, vertical_share=vertical)

    def ask(weaker: str) -> None:
        question = f"The {weaker} ERP, as a percentage of the ERP:"
        percent, agreed = QInputDialog.getDouble(
            context.window, "Polarization", question, 100 * min(shares()), 0, 100, 2
        )
        if agreed:
            current.edit(**{"horizontal_share": 1.0, "vertical_share": 1.0, f"{weaker}_share": percent / 100})

    def fill(menu: QMenu) -> None:
        for usual, name in _USUAL.items():
            add_item(menu, name, partial(use, *usual), checked=usual == shares())
        add_item(menu, "Mostly vertical…", partial(ask, "horizontal"))
        add_item(menu, "Mostly horizontal…", partial(ask, "vertical"))

    def follow() -> None:
        horizontal, vertical = shares()
        name = _USUAL.get(shares(), f"{100 * horizontal:.3g}% H, {100 * vertical:.3g}% V")
        widget.setText(f"{name} polarization ▾")

    widget = menu_link("", fill)
    set_tip(widget, _TIP)
    current.draft_changed.connect(follow)
    follow()
    return widget
