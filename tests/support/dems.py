"""Elevation files for tests, written by whichever raster library is at hand, and the plain way to sample one."""

import numpy as np
from pyproj import Geod
from scipy.ndimage import map_coordinates

from support.shared import ROOT

try:
    from osgeo import gdal
except ImportError:
    gdal = None
    import rasterio

COLORADO = ROOT / "resources" / "demo" / "dem3s_colorado_trinidad.tif"
GEOD = Geod(ellps="GRS80")


def write_dem(
    path, heights, transform, crs="EPSG:4269", no_data=None, unit="", scale=1.0, point=False, **options
):
    """A GeoTIFF of the array's type. `options` are GDAL's creation options."""
    path.parent.mkdir(parents=True, exist_ok=True)
    rows, columns = heights.shape
    tags = {"AREA_OR_POINT": "Point"} if point else {}
    if gdal is None:
        place = {"crs": crs, "transform": rasterio.Affine.from_gdal(*transform), "nodata": no_data}
        with rasterio.open(
            path, "w", "GTiff", columns, rows, 1, dtype=heights.dtype, **place, **options
        ) as dataset:
            dataset.update_tags(**tags)
            dataset.scales = [scale]
            if unit:
                dataset.units = [unit]
            dataset.write(heights, 1)
        return path
    kind = {"uint8": gdal.GDT_Byte, "int16": gdal.GDT_Int16, "float32": gdal.GDT_Float32}[heights.dtype.name]
    words = [f"{name.upper()}={value}" for name, value in options.items()]
    dataset = gdal.GetDriverByName("GTiff").Create(str(path), columns, rows, 1, kind, words)
    dataset.SetMetadata(tags)
    dataset.SetGeoTransform(transform)
    if crs:
        dataset.SetProjection(crs)
    band = dataset.GetRasterBand(1)
    band.SetScale(scale)
    if unit:
        band.SetUnitType(unit)
    if no_data is not None:
        band.SetNoDataValue(no_data)
    band.WriteRaster(0, 0, columns, rows, np.ascontiguousarray(heights).tobytes())
    dataset.FlushCache()
    return path


def read_dem(path, band=1):
    """The stored values, GDAL's transform, and the file's tags."""
    if gdal is None:
        with rasterio.open(path) as dataset:
            return dataset.read(band), dataset.transform.to_gdal(), dataset.tags()
    dataset = gdal.Open(str(path))
    return dataset.GetRasterBand(band).ReadAsArray(), dataset.GetGeoTransform(), dataset.GetMetadata()


def posts_transform(north, west, step_deg, step_lon_deg=None):
    """The transform of a grid whose first post is at `north`, `west`."""
    across_deg = step_lon_deg or step_deg
    return (west - across_deg / 2, across_deg, 0, north + step_deg / 2, 0, -step_deg)


def write_surface(path, surface, south, west, north, east, step_deg=1 / 240, **how):
    """A file of `surface(lats, lons)`, with posts on all four edges."""
    lats = north - step_deg * np.arange(round((north - south) / step_deg) + 1)
    lons = west + step_deg * np.arange(round((east - west) / step_deg) + 1)
    heights = np.zeros((lats.size, lons.size), np.float32) + surface(lats[:, None], lons)
    return write_dem(path, heights.astype(np.float32), posts_transform(north, west, step_deg), **how)


def exact_points(lat, lon):
    """The 360 × 51 points, each by its own geodesic."""
    azimuths, distances_m = np.meshgrid(np.arange(360.0), np.linspace(3000, 16000, 51), indexing="ij")
    lons, lats, _ = GEOD.fwd(
        np.full(azimuths.shape, lon), np.full(azimuths.shape, lat), azimuths, distances_m
    )
    return lats, lons


def plain_samples_m(heights, transform, lats, lons):
    rows, columns = (lats - transform[3]) / transform[5] - 0.5, (lons - transform[0]) / transform[1] - 0.5
    return map_coordinates(heights, [rows, columns], output=float, order=1, cval=np.nan)


def plain_means_m(heights, transform, lat, lon):
    return plain_samples_m(heights, transform, *exact_points(lat, lon)).mean(axis=1)
