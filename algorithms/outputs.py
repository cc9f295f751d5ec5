"""Writes an algorithm's output layers, and styles them."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsFeature,
    QgsField,
    QgsFields,
    QgsGeometry,
    QgsMapLayer,
    QgsMemoryProviderUtils,
    QgsProcessingLayerPostProcessorInterface,
    QgsRasterLayer,
    QgsWkbTypes,
)
from qgis.PyQt import sip

from ..core.errors import FileError
from ..core.formats.gis.feature_model import Attribute, FeatureTable
from ..core.formats.table_csv import spreadsheet_text
from ..ui.map.styles import apply_style
from ..ui.support.compat import make_field
from ..ui.support.layer_inputs import NAD83
from .algorithm_run import AlgorithmRun


class Record(NamedTuple):
    """One feature to write: its shape, if any, and a value for each field."""

    geometry: QgsGeometry | None
    values: Sequence[Any]


class _Styler(QgsProcessingLayerPostProcessorInterface):
    def __init__(self, style: str) -> None:
        super().__init__()
        self._style = style

    def postProcessLayer(self, layer: QgsMapLayer, _context: Any, _feedback: Any) -> None:
        apply_style(layer, self._style)


# QGIS calls a styler after the algorithm has gone, and loses its Python half unless something holds it.
_stylers: list[_Styler] = []


def write_features(run: AlgorithmRun, name: str, table: FeatureTable) -> str | None:
    """Fill the sink `name` with one of a study's layers."""
    records = [Record(geometry_of(feature.wkb), feature.values) for feature in table.features]
    return write_layer(run, name, as_fields(table.fields), table.geometry, records, table.name)


def write_layer(
    run: AlgorithmRun,
    name: str,
    fields: Iterable[QgsField],
    geometry: str,
    records: Iterable[Record],
    style: str = "",
    crs: QgsCoordinateReferenceSystem | None = None,
) -> str | None:
    """Fill the sink `name`, unless it was skipped. `geometry` is a WKT type; `style` is a kind of `apply_style`.

    Call this only once the work is done: opening a sink empties its file.
    """
    all_fields = QgsFields()
    for field in fields:
        all_fields.append(field)
    shape = (all_fields, QgsWkbTypes.parseType(geometry), crs or QgsCoordinateReferenceSystem(NAD83))
    sink, destination = run.algorithm.parameterAsSink(run.parameters, name, run.context, *shape)
    if sink is None:
        return None
    is_csv = destination.lower().endswith(".csv")
    for record in records:
        feature = QgsFeature(all_fields)
        feature.setAttributes([_for_csv(value) if is_csv else value for value in record.values])
        if record.geometry is not None:
            feature.setGeometry(record.geometry)
        if not sink.addFeature(feature):
            raise FileError(f"{destination} could not be written: {sink.lastError()}")
    sink.flushBuffer()
    if style:
        _style_on_loading(run, destination, style)
        if Path(destination).suffix.lower() in (".gpkg", ".shp", ".geojson"):
            _leave_style_beside(
                Path(destination), QgsMemoryProviderUtils.createMemoryLayer("", *shape), style
            )
    return str(destination)


def style_raster(run: AlgorithmRun, path: str, style: str) -> None:
    """Style a raster output, both when QGIS loads it now and when its file is opened later."""
    _style_on_loading(run, path, style)
    _leave_style_beside(Path(path), QgsRasterLayer(path, "", "gdal"), style)


def as_fields(fields: Iterable[Attribute]) -> list[QgsField]:
    """Our fields as QGIS's."""
    made = []
    for field in fields:
        made.append(make_field(field.name, field.type))
        made[-1].setAlias(field.alias)
    return made


def beside(theirs: QgsFields, ours: Sequence[QgsField]) -> list[QgsField]:
    """An input's fields, then ours. Where names clash the input's gives way, so that ours never change."""
    taken = {field.name().lower() for field in ours}
    reserved = taken | {name.lower() for name in theirs.names()}
    fields = []
    for field in map(QgsField, theirs):
        if field.name().lower() in taken:
            while field.name().lower() in reserved:
                field.setName(f"in_{field.name()}")
            reserved.add(field.name().lower())
        fields.append(field)
    return [*fields, *ours]


def geometry_of(wkb: bytes) -> QgsGeometry:
    """WKB as a QGIS geometry."""
    geometry = QgsGeometry()
    geometry.fromWkb(wkb)
    return geometry


def _for_csv(value: Any) -> Any:
    is_words = isinstance(value, str) and not re.fullmatch(r"[-+]?[\d.]+", value)
    return spreadsheet_text(value) if is_words else value


def _style_on_loading(run: AlgorithmRun, destination: str, style: str) -> None:
    if run.context.willLoadLayerOnCompletion(destination):
        styler = _Styler(style)
        _stylers[:] = [*(each for each in _stylers if not sip.isdeleted(each)), styler]
        run.context.layerToLoadOnCompletionDetails(destination).setPostProcessor(styler)


def _leave_style_beside(path: Path, like: QgsMapLayer, style: str) -> None:
    """QGIS applies a .qml of the same name whenever the file is opened. One that is there may be the user's."""
    sidecar = path.with_suffix(".qml")
    if path.is_file() and not sidecar.exists():
        apply_style(like, style)
        like.saveNamedStyle(str(sidecar))
