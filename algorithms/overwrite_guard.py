"""Refuses a run whose outputs would replace its inputs. QGIS itself would empty the input file and go on."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsDataSourceUri,
    QgsMapLayer,
    QgsProcessing,
    QgsProcessingFeatureSourceDefinition,
    QgsProcessingOutputLayerDefinition,
    QgsProcessingUtils,
    QgsProperty,
)

from ..core.errors import FileError
from ..core.formats.overwriting import refuse_overwriting
from .algorithm_run import AlgorithmRun

_INPUT_TYPES = ("source", "multilayer", "file")
# As in "ogr:dbname='a.gpkg' table=b" or "postgres:...". One or two letters would be a drive.
_PROVIDER_AND_URI = re.compile(r"(\w{3,}):(.*)", re.DOTALL)


def protect_inputs(run: AlgorithmRun, other_inputs: Iterable[Path] = ()) -> None:
    """Raises `FileError` if an output is the source of a parameter, or one of `other_inputs`."""
    inputs, files, tables = [str(path) for path in other_inputs], [], []
    for definition in run.algorithm.parameterDefinitions():
        names = _names(run, run.parameters.get(definition.name()))
        if definition.type() in _INPUT_TYPES:
            inputs += [_source(run, name) for name in names]
        elif definition.isDestination():
            for name in names:
                if in_database := _PROVIDER_AND_URI.fullmatch(name):
                    tables.append(in_database)
                elif name != QgsProcessing.TEMPORARY_OUTPUT:
                    # QGIS gives a name with no ending the default one.
                    files += (
                        [name] if Path(name).suffix else [name, f"{name}.{definition.defaultFileExtension()}"]
                    )
    refuse_overwriting(files, inputs)
    for provider, uri in (table.groups() for table in tables):
        if provider != "memory":
            _protect_tables(uri, inputs)


def _protect_tables(destination: str, inputs: list[str]) -> None:
    """A new table may go in the database that an input is read from, but not in that input's place."""
    target = QgsDataSourceUri(destination)
    if not target.table():
        refuse_overwriting([target.database() or destination], inputs)
        return
    for source in inputs:
        if _place(QgsDataSourceUri(source)) == _place(target):
            raise FileError(f"Writing the table {target.table()} would replace an input: give another name.")
        layer = re.search(r"\|layername=([^|]*)", source)
        if layer is None or layer[1].lower() == target.table().lower():
            refuse_overwriting([target.database()], [source])


def _place(uri: QgsDataSourceUri) -> tuple[str, ...]:
    return uri.service(), uri.host(), uri.database(), uri.schema(), uri.table()


def _names(run: AlgorithmRun, value: Any) -> Iterator[str]:
    """The paths, sources or layer names in a parameter's value, whichever of its many forms it has."""
    if isinstance(value, list):
        for each in value:
            yield from _names(run, each)
    elif isinstance(value, QgsProcessingFeatureSourceDefinition):
        yield from _names(run, value.source)
    elif isinstance(value, QgsProcessingOutputLayerDefinition):
        yield from _names(run, value.sink)
    elif isinstance(value, QgsProperty):
        evaluated, _is_valid = value.value(run.context.expressionContext())
        yield from _names(run, evaluated)
    elif isinstance(value, QgsMapLayer):
        yield value.source()
    elif isinstance(value, str) and value:
        yield value


def _source(run: AlgorithmRun, name: str) -> str:
    """Where the project's layer of this name or ID is read from, or else the name itself."""
    layer = QgsProcessingUtils.mapLayerFromString(name, run.context, allowLoadingNewLayers=False)
    return name if layer is None else str(layer.source())
