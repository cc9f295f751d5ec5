"""Saying what will be downloaded, and how large it is, before anything is."""

from __future__ import annotations

from collections.abc import Callable, Collection

from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import QCheckBox, QDialog, QDialogButtonBox, QGridLayout, QWidget

from ....core.data.parts import STANDARD_PARTS, Part, size_text
from ...widgets.controls import column
from ...widgets.text import label

_PURPOSES = {
    Part.FM_QUERY: "Every license, permit and application",
    Part.TV_QUERY: "For the channel 6 rules",
    Part.CONTOURS: "The true shape of directional stations",
    Part.CENSUS: "To count people",
    Part.LMS: "Optional: adds filed antenna patterns",
}


class DownloadDialog(QDialog):
    """A check box for each part, with `checked` ones to start from, and one for terrain if `asks_terrain`.

    `on_download` gets the parts chosen, and the answer about terrain or None.
    """

    def __init__(
        self,
        parent: QWidget,
        checked: Collection[Part],
        asks_terrain: bool,
        on_download: Callable[[list[Part], bool | None], object],
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle("Get FCC data")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.boxes = {
            part: QCheckBox(part.title, checked=part in checked) for part in (*STANDARD_PARTS, Part.LMS)
        }
        grid = QGridLayout()
        grid.setHorizontalSpacing(16)
        for line, (part, box) in enumerate(self.boxes.items()):
            box.toggled.connect(self._total)
            grid.addWidget(box, line, 0)
            grid.addWidget(label(_PURPOSES[part], tone="quiet", wrap=False), line, 1)
            grid.addWidget(label(size_text([part]), wrap=False), line, 2, Qt.AlignmentFlag.AlignRight)
        self.terrain = QCheckBox(
            "Also download terrain as studies need it, from the USGS and Copernicus", checked=True
        )
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self.start = buttons.addButton("", QDialogButtonBox.ButtonRole.AcceptRole)
        self.start.setDefault(True)
        intro = label(
            "These public files come from the FCC and the Census Bureau, and are kept on this computer."
        )
        self.setLayout(column(intro, grid, self.terrain, buttons, margin=12, gap=12))
        self.terrain.setVisible(asks_terrain)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        self.accepted.connect(
            lambda: on_download(self._chosen(), self.terrain.isChecked() if asks_terrain else None)
        )
        self._total()

    def _chosen(self) -> list[Part]:
        return [part for part, box in self.boxes.items() if box.isChecked()]

    def _total(self) -> None:
        parts = self._chosen()
        self.start.setText(f"Download {size_text(parts)}" if parts else "Download")
        self.start.setEnabled(bool(parts))
