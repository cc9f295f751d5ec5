"""Picking the community of license from many places."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from qgis.core import QgsGeometry
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import QDialog, QDialogButtonBox, QLineEdit, QListWidget, QWidget

from ....core.census import Community
from ....core.geography.geodesy import bearing_and_distance
from ...widgets.controls import column

_MOST_LISTED = 500


class CommunityDialog(QDialog):
    """A list of places that typing narrows. Where there is a site, the nearest come first."""

    def __init__(
        self,
        parent: QWidget,
        places: Sequence[Community],
        site: tuple[float, float] | None,
        on_pick: Callable[[Community], object],
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle("Community of license")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        measured = ((_distance_km(place, site) if site else 0.0, place) for place in places)
        ranked = sorted(measured, key=lambda pair: (pair[0], pair[1].name))
        self._places = [
            (f"{place.name}  ({km:.0f} km)" if site else place.name, place) for km, place in ranked
        ]
        self._listed: list[Community] = []
        self.search = QLineEdit(placeholderText="Type to narrow the list")
        self.list = QListWidget()
        self._buttons = QDialogButtonBox(
            QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel
        )
        self.setLayout(column(self.search, self.list, self._buttons, margin=10))
        self.resize(380, 400)
        self.search.textChanged.connect(self._narrow)
        self.list.itemDoubleClicked.connect(self.accept)
        self._buttons.accepted.connect(self.accept)
        self._buttons.rejected.connect(self.reject)
        self.accepted.connect(lambda: self._listed and on_pick(self._listed[self.list.currentRow()]))
        self._narrow("")

    def _narrow(self, text: str) -> None:
        wanted = text.strip().casefold()
        found = [(words, place) for words, place in self._places if wanted in place.name.casefold()][
            :_MOST_LISTED
        ]
        self._listed = [place for _, place in found]
        self.list.clear()
        self.list.addItems([words for words, _ in found])
        self.list.setCurrentRow(0)
        self._buttons.button(QDialogButtonBox.StandardButton.Ok).setEnabled(bool(found))


def _distance_km(place: Community, site: tuple[float, float]) -> float:
    shape = QgsGeometry()
    shape.fromWkb(place.wkb)
    middle = shape.boundingBox().center()
    return bearing_and_distance(*site, middle.y(), middle.x())[1]
