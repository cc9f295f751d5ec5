"""Prints a layout: any layout at one go, or one of our own in short steps."""

from __future__ import annotations

import errno
from functools import partial
from pathlib import Path

from qgis.core import (
    Qgis,
    QgsLayoutExporter,
    QgsLayoutItemMap,
    QgsLayoutItemPage,
    QgsLayoutRenderContext,
    QgsMapRendererCustomPainterJob,
    QgsMapSettings,
    QgsPrintLayout,
    QgsVectorSimplifyMethod,
)
from qgis.PyQt import sip
from qgis.PyQt.QtCore import QMarginsF, QRectF
from qgis.PyQt.QtGui import QPageSize, QPainter, QPdfWriter

from ...core.base.files import replacing
from ...core.formats.report.provenance import PRODUCT
from ...core.progress import Progress
from .steps import Steps

_DPI = 300
# Lines and text stay vectors at any resolution. This one sets how fine the relief is, and so the file's size.
_MAP_DPI = 200
_MM_PER_INCH = 25.4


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
        _check_whole(scratch, result == QgsLayoutExporter.ExportResult.Success)


def preset_export(layout: QgsPrintLayout) -> None:
    """Have the layout window's own Export as PDF start from the same choices."""
    layout.setCustomProperty("forceVector", 1)
    layout.setCustomProperty("pdfTextFormat", Qgis.TextRenderFormat.AlwaysText.value)
    layout.setCustomProperty("pdfAppendGeoreference", 0)


def print_pages(layout: QgsPrintLayout, path: Path, title: str, progress: Progress) -> Steps[None]:
    """Prints a layout that a `Document` has just filled, an item at a time. That leaves it fit for nothing else."""
    context = layout.renderContext()
    context.setDpi(_DPI)
    context.setFlag(QgsLayoutRenderContext.Flag.FlagForceVectorOutput, True)
    context.setTextRenderFormat(Qgis.TextRenderFormat.AlwaysText)
    writer = QPdfWriter(str(path))
    writer.setTitle(title)
    writer.setCreator(PRODUCT)
    writer.setResolution(_DPI)
    writer.setPageSize(QPageSize(QPageSize.PageSizeId.Letter))
    writer.setPageMargins(QMarginsF())
    painter, pages = QPainter(), layout.pageCollection().pageCount()
    try:
        for page in range(pages if painter.begin(writer) else 0):
            yield partial(progress.report, page / pages)
            if page:
                writer.newPage()
            yield from _print_page(layout, page, painter)
    finally:
        has_ended = painter.isActive() and painter.end()
        sip.delete(writer)  # which closes the file, so that Windows can move or delete it
    yield partial(_check_whole, path, has_ended)


def _print_page(layout: QgsPrintLayout, page: int, painter: QPainter) -> Steps[None]:
    """Nothing lies under a map, so the maps' layers go first. The maps then add only their frames and grids."""
    items = sorted(layout.pageCollection().itemsOnPage(page), key=lambda item: item.zValue())
    for item in items:
        if isinstance(item, QgsLayoutItemMap):
            yield from _print_layers(item, painter)
            item.setLayers([])
            item.setBackgroundEnabled(False)
    for item in items:
        item.setVisible(False)
    exporter = QgsLayoutExporter(layout)
    for item in items:
        if not isinstance(item, QgsLayoutItemPage):
            item.setVisible(True)
            exporter.renderPage(painter, page)
            item.setVisible(False)
            yield None


def _print_layers(item: QgsLayoutItemMap, painter: QPainter) -> Steps[None]:
    """As QGIS's own Export Map to PDF does it: the job is prepared on the main thread, and drawn on another."""
    size = item.rect().size() * _MAP_DPI / _MM_PER_INCH
    settings = item.mapSettings(item.extent(), size, _MAP_DPI, True)
    settings.setBackgroundColor(item.backgroundColor())
    thinning = QgsVectorSimplifyMethod()
    thinning.setForceLocalOptimization(True)
    thinning.setThreshold(0.3)
    settings.setSimplifyMethod(thinning)
    settings.setFlag(QgsMapSettings.Flag.UseRenderingOptimization, True)
    painter.save()
    painter.translate(item.pagePos() * _DPI / _MM_PER_INCH)
    painter.scale(_DPI / _MAP_DPI, _DPI / _MAP_DPI)
    painter.setClipRect(QRectF(0, 0, size.width(), size.height()))
    job = QgsMapRendererCustomPainterJob(settings, painter)
    try:
        job.prepare()
        yield job.renderPrepared
    finally:
        sip.delete(job)
        painter.restore()


def _check_whole(path: Path, claims_success: bool) -> None:
    """Qt reports success when the disk fills up half way. `replacing` puts the file's name to this error."""
    if not (claims_success and path.is_file() and path.read_bytes().rstrip().endswith(b"%%EOF")):
        raise OSError(errno.EIO, "QGIS could not print the exhibit, perhaps because the disk is full")
