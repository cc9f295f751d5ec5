"""Typing in the figures that a record lacks."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import QDialog, QDialogButtonBox, QFormLayout, QLineEdit, QWidget

from ....core.errors import NceError
from ....core.formats.text.typed import parse_erp_kw, parse_height_m
from ....core.proposal import CLASSES
from ....core.station import Station
from ...widgets.controls import choice, column, select
from ...widgets.text import label, show_text

# For each field of a record: its title, its unit, and how to read what is typed.
_FIGURES = {
    "erp_kw": ("ERP", "kW", parse_erp_kw),
    "rcamsl_m": ("Height above sea level", "m", parse_height_m),
    "haat_m": ("HAAT", "m", parse_height_m),
}


class RecordDialog(QDialog):
    """A record's power, heights and class. It stays open until `on_change` takes the new record without an error."""

    def __init__(self, parent: QWidget, record: Station, on_change: Callable[[Station], object]) -> None:
        super().__init__(parent)
        self.setWindowTitle(f"Record of {record.name}")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._record, self._on_change = record, on_change
        self.fields: dict[str, QLineEdit] = {}
        form = QFormLayout()
        for name, (title, unit, _) in _FIGURES.items():
            value = getattr(record, name)
            self.fields[name] = QLineEdit(
                "" if value is None else f"{value:g} {unit}", placeholderText="Not on record"
            )
            form.addRow(title, self.fields[name])
        self.station_class = choice(
            {name: name or "Not on record" for name in (record.station_class, *CLASSES)}
        )
        select(self.station_class, record.station_class)
        form.addRow("Class", self.station_class)
        self.problem = label(tone="fail")
        self.problem.hide()
        buttons = QDialogButtonBox(
            QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel
        )
        buttons.accepted.connect(self._change)
        buttons.rejected.connect(self.reject)
        intro = label(
            "The FCC's record is left out, and one with these figures is added in its place.", tone="quiet"
        )
        self.setLayout(column(intro, form, self.problem, buttons, margin=10))

    def _change(self) -> None:
        figures: dict[str, Any] = {"station_class": self.station_class.currentData()}
        try:
            for name, (_, _, parse) in _FIGURES.items():
                text = self.fields[name].text().strip()
                figures[name] = parse(text) if text else None
            self._on_change(replace(self._record, **figures))
        except NceError as error:
            show_text(self.problem, str(error))
            return
        self.accept()
