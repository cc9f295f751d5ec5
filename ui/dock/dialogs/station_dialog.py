"""Typing in a station that the data lacks."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import QCheckBox, QDialog, QDialogButtonBox, QFormLayout, QWidget

from ....core.errors import InputError, NceError
from ....core.formats.readers.station_table import stations_from_rows
from ....core.formats.text import typed
from ....core.proposal import CLASSES
from ....core.station import Station
from ...widgets.controls import choice, column, row
from ...widgets.field import TextField
from ...widgets.text import label, show_text

_EXAMPLES = {
    "call": ("Call sign", "Or any name"),
    "site": ("Site", "37-03-36 N 120-51-00 W, NAD83"),
    "channel": ("Channel", "202 or 88.3"),
    "erp": ("ERP", "6 kW or 250 W"),
    "height": ("Height", "100 m or 328 ft"),
}
_HEIGHTS = {"rcamsl_m": "above sea level", "haat_m": "HAAT"}
_STATUSES = {"LIC": "Licensed", "CP": "Construction permit", "APP": "Application"}
_COUNTRIES = {"US": "United States", "CA": "Canada", "MX": "Mexico"}


class StationDialog(QDialog):
    """A form for one station. It stays open until `on_add` takes the station without an error."""

    def __init__(self, parent: QWidget, on_add: Callable[[Station], object]) -> None:
        super().__init__(parent)
        self.setWindowTitle("Add a station")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._on_add = on_add
        self.fields = {name: TextField(title, "", lambda _: None) for name, (title, _) in _EXAMPLES.items()}
        self.height_kind, self.status, self.country = choice(_HEIGHTS), choice(_STATUSES), choice(_COUNTRIES)
        self.station_class = choice({name: name for name in (*CLASSES, "A1", "AA")})
        self.directional = QCheckBox("Directional (attach its pattern afterwards)")
        self.problem = label(tone="fail")
        self.problem.hide()
        form = QFormLayout()
        for name, (title, example) in _EXAMPLES.items():
            self.fields[name].setPlaceholderText(example)
            form.addRow(title, row((self.fields[name], 1), *([self.height_kind] if name == "height" else [])))
        for title, widget in (
            ("Class", self.station_class),
            ("Status", self.status),
            ("Country", self.country),
        ):
            form.addRow(title, widget)
        form.addRow("", self.directional)
        buttons = QDialogButtonBox(
            QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel
        )
        buttons.accepted.connect(self._add)
        buttons.rejected.connect(self.reject)
        self.setLayout(column(form, self.problem, buttons, margin=10))

    def _add(self) -> None:
        try:
            self._on_add(self._station())
        except NceError as error:
            for name, field in self.fields.items():
                field.mark(name == getattr(error, "field", ""))
            show_text(self.problem, str(error))
            return
        self.accept()

    def _station(self) -> Station:
        """It is read as a row of a station table would be, and so meets the same limits."""
        texts = {name: field.text() for name, field in self.fields.items()}
        if not texts["call"].strip():
            raise InputError("Give a call sign, or any name.", "call")
        lat, lon = typed.parse_coordinates(texts["site"])
        cells: dict[str, Any] = {
            "call": texts["call"],
            "lat": lat,
            "lon": lon,
            "channel": typed.parse_channel(texts["channel"]),
            "erp_kw": typed.parse_erp_kw(texts["erp"]),
            self.height_kind.currentData(): typed.parse_height_m(texts["height"]),
            "class": self.station_class.currentData(),
            "status": self.status.currentData(),
            "country": self.country.currentData(),
            "da": "DA" if self.directional.isChecked() else "ND",
        }
        if cells["erp_kw"] <= 0:
            raise InputError("The ERP must be more than 0.", "erp")
        read = stations_from_rows(list(cells), [list(cells.values())], "The station")
        if not read.stations:
            raise InputError(read.bad_rows[0].reason)
        return read.stations[0]
