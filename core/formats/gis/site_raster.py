"""The open-sites grid as a GeoTIFF in NAD83 degrees.

Band 1 is the greatest ERP in kW. Band 2 is 1 where that rests on an estimate, and 0 where it does not.
For a change to an existing station, band 3 is 1 where the move would be a minor change, and 0 where not.
Where a waiver would allow more, band 4 is the greatest ERP with it, and band 3 is there even if it is empty.
All are NaN where a cell was not studied.
"""

from __future__ import annotations

import uuid
from pathlib import Path

import numpy as np

from .... import __version__
from ...base.files import replacing
from ...errors import FileError
from ...search.results import SiteGrid
from ...terrain.raster import RasterError, library, library_errors

FORMAT = 1
_BAND_NAMES = ("max_erp_kw", "estimated", "minor", "waiver_erp_kw")


def write_site_grid(grid: SiteGrid, path: str | Path) -> None:
    """Writes the grid whole or not at all. A failure raises `FileError`."""
    path = Path(path)
    if path.suffix.lower() not in (".tif", ".tiff"):
        raise FileError(f"{path}: open sites are written as a GeoTIFF, so the name must end in .tif.")
    south, west, north, east = grid.bounds
    rows, columns = grid.max_erps_kw.shape
    transform = (west, (east - west) / columns, 0.0, north, 0.0, (south - north) / rows)
    tags = {
        "NCE_FORMAT": str(FORMAT),
        "NCE_VERSION": __version__,
        "CHANNEL": str(grid.channel),
        "AGL_M": f"{grid.agl_m:g}",
        "WANTED_ERP_KW": f"{grid.wanted_erp_kw:g}",
        **({"ESTIMATE": grid.estimate} if grid.estimate else {}),
    }
    bands = _bands(grid)
    # Made in memory, because GDAL does not always report a full disk.
    try:
        with library_errors():
            content = (_by_rasterio if library() == "rasterio" else _by_gdal)(bands, transform, tags)
    except RasterError as error:
        raise FileError(f"{path} could not be written: {error}.") from error
    with replacing(path) as scratch:
        scratch.write_bytes(content)
        # Statistics and overviews of the old raster would be shown for the new one.
        for ending in (".aux.xml", ".ovr"):
            path.with_name(path.name + ending).unlink(missing_ok=True)


def _bands(grid: SiteGrid) -> np.ndarray:
    grids = [grid.max_erps_kw, grid.estimated, grid.minor, grid.waiver_erps_kw]
    while grids[-1] is None:
        grids.pop()
    unstudied = np.isnan(grid.max_erps_kw)
    return np.array(
        [np.where(unstudied, np.nan, np.nan if each is None else each) for each in grids], np.float32
    )


def _by_gdal(bands: np.ndarray, transform: tuple[float, ...], tags: dict[str, str]) -> bytes:
    from osgeo import gdal

    name = f"/vsimem/{uuid.uuid4()}.tif"
    count, rows, columns = bands.shape
    dataset = gdal.GetDriverByName("GTiff").Create(
        name, columns, rows, count, gdal.GDT_Float32, ["COMPRESS=DEFLATE"]
    )
    dataset.SetGeoTransform(transform)
    dataset.SetProjection("EPSG:4269")
    dataset.SetMetadata(tags)
    for number, band_name in enumerate(_BAND_NAMES[:count], 1):
        dataset.GetRasterBand(number).SetDescription(band_name)
        dataset.GetRasterBand(number).SetNoDataValue(np.nan)
    dataset.WriteRaster(0, 0, columns, rows, bands.tobytes())
    del dataset
    file = gdal.VSIFOpenL(name, "rb")
    try:
        return bytes(gdal.VSIFReadL(1, gdal.VSIStatL(name).size, file))
    finally:
        gdal.VSIFCloseL(file)
        gdal.Unlink(name)


def _by_rasterio(bands: np.ndarray, transform: tuple[float, ...], tags: dict[str, str]) -> bytes:
    import rasterio

    count, rows, columns = bands.shape
    place = {"crs": "EPSG:4269", "transform": rasterio.Affine.from_gdal(*transform)}
    with rasterio.MemoryFile() as file:
        with file.open(
            "GTiff", columns, rows, count, dtype="float32", nodata=np.nan, compress="deflate", **place
        ) as dataset:
            dataset.write(bands)
            dataset.descriptions = _BAND_NAMES[:count]
            dataset.update_tags(**tags)
        return file.read()
