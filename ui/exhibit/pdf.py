"""Prints a layout: any layout at one go, or one of our own in short steps."""

from __future__ import annotations

import errno
from functools import partial
from itertools import groupby
from pathlib import Path

from qgis.core import (
    Qgis,
    QgsLayoutExporter,
    QgsLayoutItemMap,
    QgsLayoutItemPage,
    QgsLayoutRenderContext,
    QgsMapLayer,
    QgsMapRendererCustomPainterJob,
    QgsMapSettings,
    QgsPrintLayout,
    QgsRasterLayer,
    QgsVectorSimplifyMethod,
)
from qgis.PyQt import sip
from qgis.PyQt.QtCore import QMarginsF, QRectF, Qt
from qgis.PyQt.QtGui import QImage, QPageSize, QPainter, QPdfWriter

from ...core.base.files import replacing
from ...core.formats.report.provenance import PRODUCT
from ...core.progress import Progress
from .steps import Steps

_DPI = 300
# The relief is most of the file's size, and is soft enough to need no more than this.
_RELIEF_DPI = 100
_THINNING_PIXELS = 0.5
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
    """From the bottom up: the land as vectors, the relief as a picture, and all the rest as vectors."""
    frame = QRectF(item.pagePos() * _DPI / _MM_PER_INCH, item.rect().size() * _DPI / _MM_PER_INCH)
    painter.fillRect(frame, item.backgroundColor())
    for is_raster, layers in groupby(
        item.layers()[::-1], key=lambda layer: isinstance(layer, QgsRasterLayer)
    ):
        yield None
        settings = _map_settings(item, list(layers)[::-1], _RELIEF_DPI if is_raster else _DPI)
        if is_raster:
            picture = QImage(settings.outputSize(), QImage.Format.Format_ARGB32_Premultiplied)
            picture.fill(Qt.GlobalColor.transparent)
            with QPainter(picture) as onto_picture:
                yield from _draw(settings, onto_picture)
            yield partial(painter.drawImage, frame, picture)
        else:
            painter.save()
            painter.setClipRect(frame)
            painter.translate(frame.topLeft())
            try:
                yield from _draw(settings, painter)
            finally:
                painter.restore()


def _map_settings(item: QgsLayoutItemMap, layers: list[QgsMapLayer], dpi: int) -> QgsMapSettings:
    settings = item.mapSettings(item.extent(), item.rect().size() * dpi / _MM_PER_INCH, dpi, True)
    settings.setLayers(layers)
    thinning = QgsVectorSimplifyMethod()
    thinning.setThreshold(_THINNING_PIXELS)
    settings.setSimplifyMethod(thinning)
    settings.setFlag(QgsMapSettings.Flag.UseRenderingOptimization, True)
    if item.keepLayerStyles():
        # A locator's own styles only take the labels away, and QGIS is slow to apply them.
        settings.setLayerStyleOverrides({})
        settings.setFlag(QgsMapSettings.Flag.DrawLabeling, False)
    return settings


def _draw(settings: QgsMapSettings, painter: QPainter) -> Steps[None]:
    """As QGIS's own Export Map to PDF does it: the job is prepared on the main thread, and drawn on another."""
    job = QgsMapRendererCustomPainterJob(settings, painter)
    try:
        job.prepare()
        yield job.renderPrepared
    finally:
        sip.delete(job)


def _check_whole(path: Path, claims_success: bool) -> None:
    """Qt reports success when the disk fills up half way. `replacing` puts the file's name to this error."""
    if not (claims_success and path.is_file() and path.read_bytes().rstrip().endswith(b"%%EOF")):
        raise OSError(errno.EIO, "QGIS could not print the exhibit, perhaps because the disk is full")
