"""A study's map as a picture, with no QGIS window."""

from __future__ import annotations

import os
import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransform,
    QgsCoordinateTransformContext,
    QgsExpressionContext,
    QgsExpressionContextUtils,
    QgsMapLayer,
    QgsMapRendererSequentialJob,
    QgsMapSettings,
)
from qgis.PyQt.QtCore import QRect, QRectF, QSize, Qt
from qgis.PyQt.QtGui import QFont, QImage, QPainter

from ...core.base.channels import frequency_mhz
from ...core.base.files import replacing
from ...core.errors import FileError
from ...core.formats.gis.backdrop import CREDIT, backdrop_around
from ...core.formats.gis.colors import GRAY, INK, WHITE
from ...core.formats.report.provenance import Provenance
from .backdrop import backdrop_layers, shipped_layer
from .backdrop_styles import SEA
from .layers import nad83, study_extent, styled_layers
from .symbols import color, whole_labels

if TYPE_CHECKING:
    from ...core.study.study import Study

_DPI = 120
_WIDTH, _MAP_HEIGHT, _HEADER, _FOOTER, _LEGEND_WIDTH, _PAD = 1600, 1000, 96, 56, 300, 18
_LEGEND_ROW = 36
_BAR_LENGTHS_KM = (1, 2, 5, 10, 20, 50, 100, 200, 500)


def save_map_image(study: Study, path: str | os.PathLike[str], everything: bool = False) -> None:
    """A PNG or JPEG with the verdict, a legend, a scale bar and the study's inputs. It needs a QgsApplication."""
    target = Path(path)
    if target.suffix.lower() not in (".png", ".jpg", ".jpeg"):
        raise FileError(f"{target} is not a picture's name: end it with .png or .jpg.")
    layers = styled_layers(study, everything)
    if any(border.in_zone for border in study.borders):
        layers.append(shipped_layer("border_zones"))
    settings = _map_settings(study)
    picture = _rendered(study, layers, settings)

    image = QImage(_WIDTH, _HEADER + _MAP_HEIGHT + _FOOTER, QImage.Format.Format_RGB32)
    image.setDotsPerMeterX(round(_DPI / 0.0254))
    image.setDotsPerMeterY(round(_DPI / 0.0254))
    image.fill(color(WHITE))
    painter = QPainter(image)
    try:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.drawImage(0, _HEADER, picture)
        _draw_captions(painter, study)
        _draw_scale_bar(painter, settings.mapUnitsPerPixel() / 1000)
        _draw_legend(painter, layers)
    finally:
        painter.end()
    with replacing(target) as scratch:
        if not image.save(str(scratch)):
            raise FileError(f"{target} could not be written.")


def local_crs(lat: float, lon: float) -> QgsCoordinateReferenceSystem:
    """A projection in meters that keeps distances and bearings from one site true."""
    return QgsCoordinateReferenceSystem.fromProj(
        f"+proj=aeqd +lat_0={lat:.6f} +lon_0={lon:.6f} +datum=NAD83 +units=m"
    )


def _rendered(study: Study, layers: Sequence[QgsMapLayer], settings: QgsMapSettings) -> QImage:
    """The layers over the backdrop."""
    shown = settings.visibleExtent()
    radius_m = max(map(abs, (shown.xMinimum(), shown.xMaximum(), shown.yMinimum(), shown.yMaximum())))
    backdrop = backdrop_around(
        study.proposal.lat, study.proposal.lon, 1.2 * radius_m / 1000, study.inputs.terrain
    )
    with tempfile.TemporaryDirectory() as folder:
        behind = backdrop_layers(backdrop, os.path.join(folder, "relief.tif"))
        settings.setLayers([*layers, *behind.values()])
        job = QgsMapRendererSequentialJob(settings)
        job.start()
        job.waitForFinished()
        behind.clear()  # closes the relief's file, so that it can be deleted
        return job.renderedImage()


def _map_settings(study: Study) -> QgsMapSettings:
    crs = local_crs(study.proposal.lat, study.proposal.lon)
    settings = QgsMapSettings()
    settings.setDestinationCrs(crs)
    settings.setBackgroundColor(color(SEA))
    settings.setOutputDpi(_DPI)
    settings.setOutputSize(QSize(_WIDTH - _LEGEND_WIDTH, _MAP_HEIGHT))
    to_map = QgsCoordinateTransform(nad83(), crs, QgsCoordinateTransformContext())
    settings.setExtent(to_map.transformBoundingBox(study_extent(study, spans_180=True)))
    settings.setLabelingEngineSettings(whole_labels(settings.labelingEngineSettings()))
    context = QgsExpressionContext()
    context.appendScope(QgsExpressionContextUtils.mapSettingsScope(settings))  # the towns ask for the scale
    settings.setExpressionContext(context)
    return settings


def _draw_captions(painter: QPainter, study: Study) -> None:
    proposal = study.proposal
    title = (
        f"{proposal.name}: channel {proposal.channel} ({frequency_mhz(proposal.channel)} MHz), "
        f"{proposal.erp_kw:g} kW at {study.facility.haat_m:.0f} m HAAT. {study.verdict.value.capitalize()}."
    )
    inputs = "   ".join(f"{name}: {value}." for name, value in Provenance.of(study).labeled().items())
    credit = f"Backdrop: {CREDIT}."
    width = _WIDTH - 2 * _PAD
    _draw_text(painter, QRect(_PAD, 12, width, 32), title, 14, INK, bold=True)
    _draw_text(painter, QRect(_PAD, 46, width, 46), study.reason, 10, INK)
    _draw_text(
        painter, QRect(_PAD, _HEADER + _MAP_HEIGHT + 6, width, _FOOTER - 6), f"{inputs}\n{credit}", 8, GRAY
    )
    painter.setPen(color(GRAY))
    painter.drawRect(QRectF(-1, _HEADER + 0.5, _WIDTH - _LEGEND_WIDTH + 1.5, _MAP_HEIGHT))


def _draw_scale_bar(painter: QPainter, km_per_pixel: float) -> None:
    length_km = max((km for km in _BAR_LENGTHS_KM if km / km_per_pixel <= 250), default=_BAR_LENGTHS_KM[0])
    left, top = _WIDTH - _LEGEND_WIDTH + _PAD, _HEADER + _MAP_HEIGHT - 12
    painter.fillRect(QRectF(left, top, length_km / km_per_pixel, 5), color(INK))
    _draw_text(painter, QRect(left, top - 22, 250, 20), f"{length_km} km. North is up.", 9, INK)


def _draw_text(painter: QPainter, box: QRect, text: str, points: int, name: str, bold: bool = False) -> None:
    painter.setFont(_font(points, bold))
    painter.setPen(color(name))
    painter.drawText(box, Qt.TextFlag.TextWordWrap, text)


def _font(points: int, bold: bool = False) -> QFont:
    font = QFont()
    font.setPointSize(points)
    font.setBold(bold)
    return font


def _draw_legend(painter: QPainter, layers: Sequence[QgsMapLayer]) -> None:
    """The rows close up where there are many, so that they end above the scale bar."""
    entries = [(layer, entry) for layer in layers for entry in layer.renderer().legendSymbolItems()]
    row_height = min(_LEGEND_ROW, (_MAP_HEIGHT - 2 * _LEGEND_ROW) / len(entries))
    painter.translate(_WIDTH - _LEGEND_WIDTH + _PAD, _HEADER + 4)
    for layer, entry in entries:
        entry.symbol().setOpacity(layer.opacity())
        entry.symbol().drawPreviewIcon(painter, QSize(44, 22))
        _draw_text(
            painter, QRect(54, 3, _LEGEND_WIDTH - 54 - _PAD, 32), entry.label() or layer.name(), 8, INK
        )
        painter.translate(0, row_height)
