"""Writes one layer of a Shapefile or GeoPackage: with GDAL's own bindings in QGIS, with pyogrio elsewhere."""

from __future__ import annotations

import importlib.util
from contextlib import ExitStack
from pathlib import Path

import numpy as np

from ...errors import FileError
from .feature_model import POINT, FeatureTable

SHAPEFILE, GEOPACKAGE = "ESRI Shapefile", "GPKG"
_NAD83_EPSG = 4269
_LAYER_OPTIONS = {SHAPEFILE: {"ENCODING": "UTF-8"}, GEOPACKAGE: {"OVERWRITE": "YES"}}
# Older GDAL warns about the 1.4 that newer GDAL would write.
_DATASET_OPTIONS = {SHAPEFILE: {}, GEOPACKAGE: {"VERSION": "1.2"}}


def write_layer(table: FeatureTable, path: Path, driver: str) -> None:
    """In an existing GeoPackage it replaces the layer of that name alone. A failure raises `OSError`."""
    if importlib.util.find_spec("osgeo"):
        write = _write_with_osgeo
    elif importlib.util.find_spec("pyogrio"):
        write = _write_with_pyogrio
    else:
        raise FileError("Shapefiles and GeoPackages need the package pyogrio: run pip install pyogrio.")
    try:
        write(table, path, driver)
    except RuntimeError as error:  # the errors of both libraries are of this kind
        raise OSError(str(error).rstrip(".")) from error


def _write_with_osgeo(table: FeatureTable, path: Path, driver: str) -> None:
    from osgeo import gdal, ogr, osr

    def require(done: object) -> None:
        if not done:
            raise RuntimeError(gdal.GetLastErrorMsg() or "GDAL gave no reason")

    # Whether GDAL raises is a setting of the whole of QGIS, so it is left as it is found.
    with ExitStack() as stack:
        for module in (gdal, ogr, osr):
            if hasattr(module, "ExceptionMgr"):
                stack.enter_context(module.ExceptionMgr())
        gdal.PushErrorHandler("CPLQuietErrorHandler")
        dataset = layer = None
        try:
            if driver == GEOPACKAGE and path.exists():
                dataset = ogr.Open(str(path), 1)
            else:
                options = _listed(_DATASET_OPTIONS[driver])
                dataset = ogr.GetDriverByName(driver).CreateDataSource(str(path), options)
            require(dataset is not None)
            crs = osr.SpatialReference()
            require(crs.ImportFromEPSG(_NAD83_EPSG) == 0)
            crs.SetAxisMappingStrategy(osr.OAMS_TRADITIONAL_GIS_ORDER)
            shape = ogr.wkbPoint if table.geometry == POINT else ogr.wkbMultiPolygon
            layer = dataset.CreateLayer(table.name, crs, shape, _listed(_LAYER_OPTIONS[driver]))
            require(layer is not None)
            types = {str: ogr.OFTString, int: ogr.OFTInteger64, float: ogr.OFTReal}
            for field in table.fields:
                require(layer.CreateField(ogr.FieldDefn(field.name, types[field.type])) == 0)
            require(layer.StartTransaction() == 0)
            for feature in table.features:
                record = ogr.Feature(layer.GetLayerDefn())
                record.SetGeometry(ogr.CreateGeometryFromWkb(feature.wkb))
                for field, value in zip(table.fields, feature.values):
                    if value is not None:
                        record.SetField(field.name, value)
                require(layer.CreateFeature(record) == 0)
            require(layer.CommitTransaction() == 0 and layer.SyncToDisk() == 0)
            gdal.ErrorReset()
            layer = dataset = None  # closing writes the rest
            require(gdal.GetLastErrorType() < gdal.CE_Failure)
        finally:
            layer = dataset = None
            gdal.PopErrorHandler()


def _listed(options: dict[str, str]) -> list[str]:
    return [f"{name}={value}" for name, value in options.items()]


def _write_with_pyogrio(table: FeatureTable, path: Path, driver: str) -> None:
    from pyogrio.raw import write

    columns, masks = [], []
    for index, field in enumerate(table.fields):
        values = [feature.values[index] for feature in table.features]
        dtype = {str: object, int: np.int64, float: np.float64}[field.type]
        columns.append(np.array([field.type() if value is None else value for value in values], dtype=dtype))
        masks.append(np.array([value is None for value in values], dtype=bool))
    write(
        str(path),
        np.array([feature.wkb for feature in table.features], dtype=object),
        columns,
        [field.name for field in table.fields],
        field_mask=masks,
        layer=table.name if driver == GEOPACKAGE else None,
        driver=driver,
        geometry_type=table.geometry,
        crs=f"EPSG:{_NAD83_EPSG}",
        dataset_options=_DATASET_OPTIONS[driver],
        layer_options=_LAYER_OPTIONS[driver],
    )
