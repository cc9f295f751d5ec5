"""The one raster reader: GDAL's bindings where QGIS brings them, rasterio elsewhere.

A dataset is opened for one piece of work and closed again, so threads never share one and no file stays locked.
"""

from __future__ import annotations

import warnings
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from dataclasses import dataclass
from functools import lru_cache
from importlib import import_module
from typing import Any, NamedTuple

import numpy as np

from ..errors import NceError


class RasterError(Exception):
    """The library's own words for why a raster cannot be read."""


class Window(NamedTuple):
    """A rectangle of a raster's pixels, counted from its upper left."""

    column: int
    row: int
    width: int
    height: int

    def within(self, other: Window) -> Window:
        """The part that lies in `other`, which may be empty."""
        column, row = max(self.column, other.column), max(self.row, other.row)
        right = min(self.column + self.width, other.column + other.width)
        bottom = min(self.row + self.height, other.row + other.height)
        return Window(column, row, max(right - column, 0), max(bottom - row, 0))

    def slices_in(self, other: Window) -> tuple[slice, slice]:
        """Where that part lies in an array of `other`."""
        part = self.within(other)
        top, left = part.row - other.row, part.column - other.column
        return slice(top, top + part.height), slice(left, left + part.width)

    def cells(self, width: int, height: int) -> list[tuple[int, int]]:
        """The row and column of each cell of that size that the window touches."""
        if not self.width or not self.height:
            return []
        rows = range(self.row // height, (self.row + self.height - 1) // height + 1)
        columns = range(self.column // width, (self.column + self.width - 1) // width + 1)
        return [(row, column) for row in rows for column in columns]


@dataclass(frozen=True)
class Header:
    """A raster and its first band. `transform` is GDAL's six numbers; `masked` says that gaps are declared."""

    width: int
    height: int
    transform: tuple[float, ...]
    crs_wkt: str
    driver: str
    is_bytes: bool
    unit: str
    scale: float
    offset: float
    masked: bool
    files: tuple[str, ...]


@lru_cache(maxsize=1)
def library() -> str:
    """`osgeo.gdal` or `rasterio`."""
    for name in ("osgeo.gdal", "rasterio"):
        try:
            import_module(name)
        except ImportError:
            continue
        return name
    raise NceError("Rasters need GDAL's Python bindings or rasterio: run `pip install rasterio`.")


@contextmanager
def open_raster(name: str) -> Iterator[_GdalRaster | _RasterioRaster]:
    """Opens a raster by GDAL's name for it. A failure, here or in reading, raises `RasterError`."""
    with library_errors():
        raster = _RasterioRaster(name) if library() == "rasterio" else _GdalRaster(name)
        try:
            yield raster
        finally:
            raster.close()


def transform_points(from_crs: str, to_crs: str, x: np.ndarray, y: np.ndarray) -> np.ndarray:
    """Two rows, easting first whatever the CRS's own order; NaN for a point that has no place in `to_crs`."""
    with library_errors():
        transform = _rasterio_points if library() == "rasterio" else _gdal_points
        points = np.array(transform(from_crs, to_crs, x.tolist(), y.tolist()), dtype=float)
    return np.where(np.isfinite(points), points, np.nan)


@contextmanager
def _quiet_gdal() -> Iterator[Any]:
    """GDAL, neither printing nor raising on this thread where it can be asked. QGIS's own choice is left alone."""
    from osgeo import gdal

    with gdal.ExceptionMgr(useExceptions=False) if hasattr(gdal, "ExceptionMgr") else nullcontext():
        gdal.PushErrorHandler("CPLQuietErrorHandler")
        gdal.ErrorReset()
        try:
            yield gdal
        finally:
            gdal.PopErrorHandler()


@contextmanager
def library_errors() -> Iterator[None]:
    """Whatever either library raises becomes a `RasterError`."""
    if library() == "rasterio":
        import rasterio
        from rasterio._err import CPLE_BaseError
        from rasterio.errors import CRSError, RasterioError, RasterioIOError

        try:
            with rasterio.Env():
                yield
        # In rasterio 1.3 these have no base in common.
        except (RasterioError, RasterioIOError, CRSError, CPLE_BaseError) as error:
            raise RasterError(str(error.__cause__ or error)) from error
    else:
        try:
            with _quiet_gdal():
                yield
        except RuntimeError as error:
            raise RasterError(str(error)) from error


def _gdal_result(result: Any) -> Any:
    from osgeo import gdal

    if result is None:
        raise RasterError(gdal.GetLastErrorMsg() or "it, or a file that it draws on, is damaged or missing")
    return result


class _GdalRaster:
    def __init__(self, name: str) -> None:
        from osgeo import gdal

        self._gdal = gdal
        self._dataset = _gdal_result(gdal.OpenEx(name, gdal.OF_RASTER | gdal.OF_VERBOSE_ERROR))
        if not self._dataset.RasterCount:
            raise RasterError("it has no band of its own")

    def header(self) -> Header:
        dataset, band = self._dataset, self._dataset.GetRasterBand(1)
        return Header(
            width=dataset.RasterXSize,
            height=dataset.RasterYSize,
            transform=tuple(dataset.GetGeoTransform()),
            crs_wkt=dataset.GetProjection() or "",
            driver=dataset.GetDriver().ShortName,
            is_bytes=band.DataType == self._gdal.GDT_Byte,
            unit=band.GetUnitType() or "",
            scale=band.GetScale() or 1.0,
            offset=band.GetOffset() or 0.0,
            masked=band.GetMaskFlags() != self._gdal.GMF_ALL_VALID,
            files=tuple(dataset.GetFileList() or ()),
        )

    def read(self, window: Window) -> np.ndarray:
        """The first band as float32, NaN where it declares no data."""
        band = self._dataset.GetRasterBand(1)
        data = _gdal_result(band.ReadRaster(*window, buf_type=self._gdal.GDT_Float32))
        values = np.frombuffer(data, np.float32).copy()
        if band.GetMaskFlags() != self._gdal.GMF_ALL_VALID:
            mask = _gdal_result(band.GetMaskBand().ReadRaster(*window, buf_type=self._gdal.GDT_Byte))
            values[np.frombuffer(mask, np.uint8) == 0] = np.nan
        # A mosaic whose source is gone reports that, yet may still give zeros.
        if self._gdal.GetLastErrorType() >= self._gdal.CE_Failure:
            raise RasterError(self._gdal.GetLastErrorMsg())
        return values.reshape(window.height, window.width)

    def close(self) -> None:
        self._dataset = None


class _RasterioRaster:
    def __init__(self, name: str) -> None:
        import rasterio

        warnings.filterwarnings("ignore", category=rasterio.errors.NotGeoreferencedWarning)
        self._dataset = rasterio.open(name)
        if not self._dataset.count:
            self._dataset.close()
            raise RasterError("it has no band of its own")
        self._masked = rasterio.enums.MaskFlags.all_valid not in self._dataset.mask_flag_enums[0]

    def header(self) -> Header:
        dataset = self._dataset
        return Header(
            width=dataset.width,
            height=dataset.height,
            transform=tuple(dataset.transform.to_gdal()),
            crs_wkt=dataset.crs.to_wkt() if dataset.crs else "",
            driver=dataset.driver,
            is_bytes=dataset.dtypes[0] == "uint8",
            unit=dataset.units[0] or "",
            scale=dataset.scales[0] or 1.0,
            offset=dataset.offsets[0] or 0.0,
            masked=self._masked,
            files=tuple(dataset.files),
        )

    def read(self, window: Window) -> np.ndarray:
        span = (window.row, window.row + window.height), (window.column, window.column + window.width)
        values = self._dataset.read(1, window=span, out_dtype="float32")
        if self._masked:
            values[self._dataset.read_masks(1, window=span) == 0] = np.nan
        return values

    def close(self) -> None:
        self._dataset.close()


def _gdal_points(from_crs: str, to_crs: str, x: list[float], y: list[float]) -> Any:
    from osgeo import osr

    with osr.ExceptionMgr(useExceptions=False) if hasattr(osr, "ExceptionMgr") else nullcontext():
        systems = osr.SpatialReference(), osr.SpatialReference()
        for system, text in zip(systems, (from_crs, to_crs)):
            system.SetFromUserInput(text)
            system.SetAxisMappingStrategy(osr.OAMS_TRADITIONAL_GIS_ORDER)
        transformation = _gdal_result(osr.CreateCoordinateTransformation(*systems))
        return np.array(transformation.TransformPoints(list(zip(x, y))))[:, :2].T


def _rasterio_points(from_crs: str, to_crs: str, x: list[float], y: list[float]) -> Any:
    from rasterio._err import CPLE_AppDefinedError
    from rasterio.warp import transform

    try:
        return transform(from_crs, to_crs, x, y)
    except CPLE_AppDefinedError:
        # One point outside the projection's domain fails them all, so find it by halves.
        if len(x) == 1:
            return [[np.nan], [np.nan]]
        halves = slice(len(x) // 2), slice(len(x) // 2, None)
        return np.hstack([_rasterio_points(from_crs, to_crs, x[half], y[half]) for half in halves])
