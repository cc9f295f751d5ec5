"""Community boundaries. GeoJSON and shapefiles in degrees need nothing more; the rest goes through GDAL."""

from __future__ import annotations

import json
import os
import re
import struct
from collections.abc import Iterator, Mapping
from pathlib import Path, PurePosixPath
from typing import Any

from shapely import wkb
from shapely.errors import ShapelyError
from shapely.geometry import shape
from shapely.ops import transform, unary_union
from shapely.validation import make_valid

from ...census import Community
from ...errors import FileError
from ...geography.nadcon import nad27_to_nad83
from ..text.archive import ZIP_MARKS, Archive
from ..text.limits import PLACES_BYTES, check_size
from ..text.text_file import decode, first_bytes, read_bytes, reading
from . import shapefile

Feature = tuple[Mapping[str, Any], Any]
_NAME_FIELDS = ("name", "name20", "name10", "namelsad", "community", "city", "town", "place", "label")
_IN_DEGREES = re.compile(r"CRS:?84|EPSG\W+(4326|4269)\b", re.IGNORECASE)
_NAD83_OR_WGS84 = re.compile(
    r"\s*GEOGCS\[.{0,40}?(North_American_1983|NAD_?(19)?83|WGS[_ ]?(19)?84)", re.IGNORECASE
)
_NAD83_EPSG, _NAD27_EPSG = 4269, 4267
_PARTS = (".shp", ".dbf", ".prj", ".cpg")
# What shapely, GDAL and the unpackers raise on a malformed shape. Shapely 1.8 asserts.
_DAMAGE = (
    ArithmeticError,
    AssertionError,
    AttributeError,
    LookupError,
    RuntimeError,
    ShapelyError,
    TypeError,
    ValueError,
    struct.error,
)


class _NeedsGdal(Exception):
    """The file is in another format or coordinate system."""


def read_places(path: str | os.PathLike[str]) -> list[Community]:
    """Every polygon in the file, in order of name."""
    file = Path(path)
    try:
        try:
            features = list(_plain_features(file))
        except _NeedsGdal:
            features = list(_gdal_features(file))
        places = [_community(*feature, number, file) for number, feature in enumerate(features, 1)]
    except _DAMAGE as error:
        raise FileError(f"{file.name} is damaged, or is not a file of boundaries.") from error
    found = sorted(filter(None, places), key=lambda place: place.name.casefold())
    if not found:
        raise FileError(f"{file.name} holds no polygons.")
    return found


def _community(fields: Mapping[str, Any], geometry: Any, number: int, file: Path) -> Community | None:
    if geometry is None or geometry.is_empty:
        return None
    west, south, east, north = geometry.bounds
    if not (-180 <= west <= east <= 180 and -90 <= south <= north <= 90):
        raise FileError(
            f"{file.name} is not in degrees of longitude and latitude, and names no coordinate system."
        )
    area = _polygons_of(geometry if geometry.is_valid else make_valid(geometry))
    if area.is_empty:
        return None
    named = {
        key.lower(): " ".join(str(value).replace("\0", "").split())
        for key, value in fields.items()
        if value is not None
    }
    name = next(
        (named[key] for key in _NAME_FIELDS if named.get(key)), f"{file.name.partition('.')[0]} {number}"
    )
    return Community(name, wkb.dumps(area, output_dimension=2), file.name)


def _polygons_of(geometry: Any) -> Any:
    if geometry.geom_type in ("Polygon", "MultiPolygon"):
        return geometry
    return unary_union([_polygons_of(part) for part in getattr(geometry, "geoms", ()) if part.area])


def _plain_features(file: Path) -> Iterator[Feature]:
    head = first_bytes(file)
    if head.startswith(ZIP_MARKS):
        return _shapefile_features(_zipped_parts(file), file.name)
    if file.suffix.lower() == ".shp":
        with reading(file):
            beside = [other for other in file.parent.iterdir() if other.stem == file.stem]
        parts = {p.suffix.lower(): read_bytes(p, PLACES_BYTES) for p in beside if p.suffix.lower() in _PARTS}
        return _shapefile_features(parts, file.name)
    if head.lstrip(b"\xef\xbb\xbf\xff\xfe\0 \t\r\n").startswith((b"{", b"\x1f\x8b")) or not head:
        return _geojson_features(decode(read_bytes(file, PLACES_BYTES), file.name), file.name)
    raise _NeedsGdal


def _geojson_features(text: str, name: str) -> Iterator[Feature]:
    try:
        content = json.loads(text)
    except json.JSONDecodeError as error:
        raise FileError(f"{name}, line {error.lineno}: the GeoJSON is damaged or cut short.") from None
    if content.get("crs") and not _IN_DEGREES.search(json.dumps(content["crs"])):
        raise _NeedsGdal
    for feature in content["features"] if content["type"] == "FeatureCollection" else [content]:
        geometry = feature["geometry"] if feature["type"] == "Feature" else feature
        yield feature.get("properties") or {}, shape(geometry) if geometry else None


def _zipped_parts(file: Path) -> dict[str, bytes]:
    with Archive(file, file.name) as archive:
        for member in archive.members():
            archive.check(member, PLACES_BYTES)
        shapes = archive.members(".shp")
        if len(shapes) != 1:
            raise _NeedsGdal
        return {
            PurePosixPath(member.filename).suffix.lower(): archive.contents(member, PLACES_BYTES)
            for member in archive.members(*_PARTS)
            if member.filename[:-4] == shapes[0].filename[:-4]
        }


def _shapefile_features(parts: dict[str, bytes], name: str) -> Iterator[Feature]:
    if ".prj" in parts and not _NAD83_OR_WGS84.match(parts[".prj"].decode("latin-1")):
        raise _NeedsGdal
    if ".dbf" not in parts:
        raise FileError(f"{name} lacks its .dbf file, which holds the names.")
    records = list(
        shapefile.attributes(parts[".dbf"], parts.get(".cpg", b"").decode("latin-1").strip() or "utf-8")
    )
    shapes = list(shapefile.polygons(parts[".shp"]))
    if len(records) != len(shapes):
        raise FileError(f"{name} is damaged: it has {len(shapes)} shapes and {len(records)} names.")
    return ((fields, geometry) for fields, geometry in zip(records, shapes) if fields is not None)


def _gdal_features(file: Path) -> Iterator[Feature]:
    with reading(file):
        check_size(file.name, file.stat().st_size, PLACES_BYTES)
    try:
        from osgeo import gdal, osr
    except ImportError:
        raise FileError(
            f"{file.name} is not GeoJSON or a shapefile in NAD83 or WGS84 degrees. Save it as one of those, or "
            "install GDAL's Python bindings (osgeo), which come with QGIS."
        ) from None
    zipped = first_bytes(file, 4) in ZIP_MARKS and file.suffix.lower() == ".zip"
    gdal.PushErrorHandler("CPLQuietErrorHandler")
    try:
        # These drivers read the file itself, and follow no link to another file or a server.
        drivers = ["GPKG", "ESRI Shapefile", "GeoJSON", "LIBKML", "KML", "FlatGeobuf", "MapInfo File"]
        dataset = gdal.OpenEx(f"/vsizip/{file}" if zipped else str(file), gdal.OF_VECTOR, drivers)
        if dataset is None:
            raise ValueError(file)
        for index in range(dataset.GetLayerCount()):
            yield from _layer_features(dataset.GetLayer(index), osr)
    finally:
        gdal.PopErrorHandler()


def _layer_features(layer: Any, osr: Any) -> Iterator[Feature]:
    source, to_degrees, is_nad27 = layer.GetSpatialRef(), None, False
    if source is not None:
        is_nad27 = "1927" in (source.GetAttrValue("DATUM") or "")
        target = osr.SpatialReference()
        target.ImportFromEPSG(_NAD27_EPSG if is_nad27 else _NAD83_EPSG)
        target.SetAxisMappingStrategy(osr.OAMS_TRADITIONAL_GIS_ORDER)
        to_degrees = osr.CoordinateTransformation(source, target)
    for feature in layer:
        stored = feature.GetGeometryRef()
        if stored is None:
            continue
        flat = stored.GetLinearGeometry()
        flat.FlattenTo2D()
        if to_degrees is not None and flat.Transform(to_degrees):
            raise ValueError("the shape cannot be put in degrees")
        geometry = wkb.loads(bytes(flat.ExportToWkb()))
        if is_nad27:
            geometry = transform(lambda lons, lats: nad27_to_nad83(lats, lons)[::-1], geometry)
        yield feature.items(), geometry
