"""The features of a GIS file, read by OGR: through GDAL's own bindings in QGIS, and through pyogrio elsewhere.

OGR is given a copy in a scratch folder. That way the size limits and text encodings are those of every other input,
and OGR sees only formats that hold their own data, never one that points to another file or a server.
"""

from __future__ import annotations

import importlib.util
import json
import re
import tempfile
from collections.abc import Callable, Iterator, Mapping
from functools import partial
from pathlib import Path, PurePosixPath
from typing import Any, NamedTuple

import numpy as np
from shapely import wkb
from shapely.errors import ShapelyError

from ...errors import FileError
from ...geography.geometry import Geometry, mapped, repaired
from ...geography.nadcon import nad27_to_nad83
from ..text.archive import ZIP_MARKS, Archive
from ..text.limits import PLACES_BYTES, check_size
from ..text.text_file import decode, first_bytes, read_bytes, reading

_NAD83_EPSG, _NAD27_EPSG = 4269, 4267
_AS_NAD83 = re.compile(r"North.American.(Datum.)?1983|(WGS|World Geodetic System).1984")
# Each format's usual ending, and how its files begin.
_FORMATS = {
    ".shp": rb"\0\0\x27\x0a",
    ".gpkg": rb"SQLite format 3",
    ".fgb": rb"fgb",
    ".geojson": rb"[\xef\xbb\xbf\xff\xfe\0\s]*\{",
    ".kml": rb"[\xef\xbb\xbf\s]*(<[?!][^<]*)*<(\w+:)?kml\b",
    ".tab": rb"\s*!table",
    ".mif": rb"\s*version \d",
}
_SIDECARS = (".shx", ".dbf", ".prj", ".cpg", ".dat", ".map", ".id", ".mid")
# What OGR and shapely raise on a malformed file or shape. Shapely 1.8 asserts.
_DAMAGE = (AssertionError, AttributeError, RuntimeError, ShapelyError, TypeError, ValueError)
_REBUILD_INDEX = "SHAPE_RESTORE_SHX"


class VectorFeature(NamedTuple):
    """A feature's attributes, and its polygons, if any, in NAD83 longitude and latitude."""

    fields: Mapping[str, Any]
    area: Geometry


def read_features(file: Path) -> list[VectorFeature]:
    """Every feature that has a shape, in every layer. Faults in a boundary are mended."""
    if importlib.util.find_spec("osgeo"):
        read = _read_with_osgeo
    elif importlib.util.find_spec("pyogrio"):
        read = _read_with_pyogrio
    else:
        raise FileError(f"Reading {file.name} needs the package pyogrio: run pip install pyogrio.")
    features: list[VectorFeature] = []
    with reading(file), tempfile.TemporaryDirectory() as scratch:
        for number, (data, sidecars) in enumerate(_datasets(file)):
            try:
                copy = _copy(data, sidecars, Path(scratch, str(number)), file.name)
                expected = _count_shapes(copy, file.name) if copy.suffix == ".geojson" else 0
                found = read(copy)
            except _DAMAGE as error:
                raise FileError(
                    f"{file.name} is damaged or cut short, or is not a file of boundaries."
                ) from error
            if len(found) < expected:
                raise FileError(
                    f"{file.name} is damaged: only {len(found)} of its {expected} shapes can be read."
                )
            features += found
    return features


def _count_shapes(geojson: Path, name: str) -> int:
    """OGR passes over a malformed shape, which could be part of the community."""
    try:
        content = json.loads(geojson.read_bytes(), parse_float=lambda _: None)
    except json.JSONDecodeError as error:
        raise FileError(f"{name}, line {error.lineno}: the GeoJSON is damaged or cut short.") from None
    return sum(bool(feature.get("geometry")) for feature in content.get("features", ()))


def _datasets(file: Path) -> Iterator[tuple[bytes, dict[str, bytes]]]:
    """The bytes of each GIS file, with those of its sidecars by their endings."""
    if not first_bytes(file).startswith(ZIP_MARKS):
        beside = [each for each in file.parent.iterdir() if _is_sidecar(each.name, file.name)]
        yield read_bytes(file, PLACES_BYTES), {p.suffix.lower(): read_bytes(p, PLACES_BYTES) for p in beside}
        return
    with Archive(file, file.name) as archive:
        members = archive.members(".json", *_FORMATS, *_SIDECARS)
        check_size(f"{file.name}, unpacked,", sum(member.file_size for member in members), PLACES_BYTES)
        contents = {member.filename: archive.contents(member, PLACES_BYTES) for member in members}
    for main, data in contents.items():
        if not main.lower().endswith(_SIDECARS):
            beside_it = [name for name in contents if _is_sidecar(name, main)]
            yield data, {PurePosixPath(name).suffix.lower(): contents[name] for name in beside_it}


def _is_sidecar(name: str, main: str) -> bool:
    return name.lower().endswith(_SIDECARS) and name.rpartition(".")[0] == main.rpartition(".")[0]


def _copy(data: bytes, sidecars: dict[str, bytes], base: Path, name: str) -> Path:
    ending = next((key for key, start in _FORMATS.items() if re.match(start, data[:4096], re.I)), None)
    if ending is None:
        raise ValueError("not a format that is read")
    if ending == ".geojson":
        data = decode(data, name).encode()
    if ending == ".shp":
        # The header gives the file's length in 16-bit words.
        if 2 * int.from_bytes(data[24:28], "big") > len(data):
            raise ValueError("the shapes are cut short")
        if ".dbf" not in sidecars:
            raise FileError(f"{name} lacks its .dbf file, which holds the names.")
        has_utf8_letters = re.search(rb"[\xc3-\xc5][\x80-\xbf]", sidecars[".dbf"][32:])
        sidecars = {".cpg": b"UTF-8" if has_utf8_letters else b"1252", **sidecars}
    for suffix, content in {**sidecars, ending: data}.items():
        base.with_suffix(suffix).write_bytes(content)
    return base.with_suffix(ending)


def _read_with_osgeo(path: Path) -> list[VectorFeature]:
    from osgeo import gdal

    gdal.PushErrorHandler("CPLQuietErrorHandler")
    gdal.SetThreadLocalConfigOption(_REBUILD_INDEX, None if path.with_suffix(".shx").exists() else "YES")
    try:
        dataset = gdal.OpenEx(str(path), gdal.OF_VECTOR)
        if dataset is None:
            raise ValueError("OGR cannot open it")
        gdal.ErrorReset()
        layers = map(dataset.GetLayer, range(dataset.GetLayerCount()))
        features = [feature for layer in layers for feature in _osgeo_features(layer)]
        if gdal.GetLastErrorType() >= gdal.CE_Failure:  # OGR stops without a word where a file is cut short
            raise ValueError(gdal.GetLastErrorMsg())
        return features
    finally:
        dataset = None  # Windows cannot remove an open file
        gdal.SetThreadLocalConfigOption(_REBUILD_INDEX, None)
        gdal.PopErrorHandler()


def _osgeo_features(layer: Any) -> Iterator[VectorFeature]:
    from osgeo import osr

    source, target = layer.GetSpatialRef(), osr.SpatialReference()
    datum = "" if source is None else source.GetAttrValue("DATUM") or ""
    to_degrees = None
    if source is not None and not (source.IsGeographic() and _AS_NAD83.search(datum)):
        target.ImportFromEPSG(_NAD27_EPSG if "1927" in datum else _NAD83_EPSG)
        target.SetAxisMappingStrategy(osr.OAMS_TRADITIONAL_GIS_ORDER)
        to_degrees = partial(_moved_by_osr, osr.CoordinateTransformation(source, target))
    names = [field.GetName() for field in layer.schema]
    for feature in layer:
        if feature.GetGeometryRef() is not None:
            flat = feature.GetGeometryRef().GetLinearGeometry()
            flat.FlattenTo2D()
            flat.CloseRings()
            fields = {name: feature.GetFieldAsString(index) for index, name in enumerate(names)}
            yield VectorFeature(fields, _area(bytes(flat.ExportToWkb()), to_degrees, datum))


def _moved_by_osr(transformation: Any, points: np.ndarray) -> np.ndarray:
    return np.array(transformation.TransformPoints(points.tolist()))[:, :2]


def _read_with_pyogrio(path: Path) -> list[VectorFeature]:
    import pyogrio.raw
    import pyproj

    pyogrio.set_gdal_config_options({_REBUILD_INDEX: not path.with_suffix(".shx").exists()})
    try:
        layers = [name for name, shape_type in pyogrio.list_layers(path) if shape_type is not None]
    finally:
        pyogrio.set_gdal_config_options({_REBUILD_INDEX: None})
    features = []
    for layer in layers:
        about, _, shapes, columns = pyogrio.raw.read(path, layer=layer, force_2d=True)
        source = pyproj.CRS(about["crs"] or _NAD83_EPSG)
        datum, to_degrees = getattr(source.datum, "name", ""), None
        if not (source.is_geographic and _AS_NAD83.search(datum)):
            target = _NAD27_EPSG if "1927" in datum else _NAD83_EPSG
            to_degrees = partial(
                _moved_by_pyproj, pyproj.Transformer.from_crs(source, target, always_xy=True)
            )
        for shape, *values in zip(shapes, *columns):
            if shape is not None:
                features.append(
                    VectorFeature(dict(zip(about["fields"], values)), _area(shape, to_degrees, datum))
                )
    return features


def _moved_by_pyproj(transformer: Any, points: np.ndarray) -> np.ndarray:
    return np.column_stack(transformer.transform(*points.T))


def _area(shape: bytes, to_degrees: Callable[[np.ndarray], np.ndarray] | None, datum: str) -> Geometry:
    """NAD27 goes through the NADCON grids, which PROJ often lacks."""

    def to_nad83(points: np.ndarray) -> np.ndarray:
        lons, lats = (points if to_degrees is None else to_degrees(points)).T
        if "1927" in datum:
            lats, lons = nad27_to_nad83(lats, lons)
        return np.column_stack([lons, lats])

    area = repaired(wkb.loads(shape))
    return area if to_degrees is None else mapped(area, to_nad83)
