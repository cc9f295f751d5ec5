"""The backdrop as layers in no project, for a picture or a printed map."""

from __future__ import annotations

from qgis.core import QgsMapLayer, QgsRasterLayer, QgsVectorLayer

from ...core.formats.gis.backdrop import BACKDROP_ORDER, SHIPPED, Backdrop
from ...core.formats.gis.relief import Relief
from ...core.geography.layers import WORLD
from ...core.terrain.raster import library_errors
from .layers import NAD83, add_features, empty_layer, table_layer
from .styles import apply_style

RELIEF_TITLE = "Relief"


def backdrop_layers(backdrop: Backdrop, relief_path: str) -> dict[str, QgsMapLayer]:
    """Styled layers by kind, top first. The relief, if any, is written to `relief_path`; the rest are in memory.

    Give the map the color `SEA` as its background.
    """
    layers = {table.name: table_layer(table, SHIPPED[table.name].title) for table in backdrop.tables}
    if backdrop.relief is not None:
        write_relief(backdrop.relief, relief_path)
        layers["relief"] = relief_layer(relief_path)
    return {kind: layers[kind] for kind in BACKDROP_ORDER if kind in layers}


def shipped_layer(kind: str) -> QgsVectorLayer:
    """The whole of a layer of `REFERENCE` or `BACKDROP`."""
    shipped = SHIPPED[kind]
    layer = empty_layer(kind, shipped.title, shipped.geometry, shipped.fields)
    add_features(layer, shipped.features(WORLD))
    return layer


def relief_layer(source: str) -> QgsRasterLayer:
    """A styled layer of a file that `write_relief` wrote."""
    options = QgsRasterLayer.LayerOptions(False)
    layer = QgsRasterLayer(source, RELIEF_TITLE, "gdal", options)
    apply_style(layer, "relief")
    return layer


def write_relief(relief: Relief, path: str) -> None:
    """As a GeoTIFF. `path` may be in GDAL's memory."""
    from osgeo import gdal

    rows, columns = relief.shades.shape
    west, south, east, north = relief.bounds
    with library_errors():
        dataset = gdal.GetDriverByName("GTiff").Create(path, columns, rows, 1, gdal.GDT_Byte)
        dataset.SetGeoTransform((west, (east - west) / columns, 0, north, 0, (south - north) / rows))
        dataset.SetProjection(NAD83)
        dataset.WriteRaster(0, 0, columns, rows, relief.shades.tobytes())
        del dataset  # closing writes it
