"""Prints a layout."""

from __future__ import annotations

from pathlib import Path

from qgis.core import Qgis, QgsLayoutExporter, QgsPrintLayout

from ...core.base.files import replacing
from ...core.errors import FileError


def export_pdf(layout: QgsPrintLayout, path: Path | str) -> None:
    """Write a vector PDF with searchable text. A failure leaves the old file as it was."""
    settings = QgsLayoutExporter.PdfExportSettings()
    settings.forceVectorOutput = True
    settings.textRenderFormat = Qgis.TextRenderFormat.AlwaysText
    # Either of these has GDAL rewrite the file, to add what a filing has no use for.
    settings.appendGeoreference = False
    settings.exportMetadata = False
    with replacing(Path(path)) as scratch:
        result = QgsLayoutExporter(layout).exportToPdf(str(scratch), settings)
        # Qt reports success when the disk fills up half way.
        if result != QgsLayoutExporter.ExportResult.Success or not _is_whole(scratch):
            raise FileError(
                f"{path} could not be written: QGIS could not print the exhibit. Is the disk full?"
            )


def preset_export(layout: QgsPrintLayout) -> None:
    """Have the layout window's own Export as PDF start from the same choices."""
    layout.setCustomProperty("forceVector", 1)
    layout.setCustomProperty("pdfTextFormat", Qgis.TextRenderFormat.AlwaysText.value)
    layout.setCustomProperty("pdfAppendGeoreference", 0)


def _is_whole(path: Path) -> bool:
    return path.is_file() and path.read_bytes().rstrip().endswith(b"%%EOF")
