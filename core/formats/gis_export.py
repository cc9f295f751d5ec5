"""A study as GIS files."""

from __future__ import annotations

import os
from pathlib import Path
from typing import TYPE_CHECKING

from ..errors import FileError
from .gis.features import study_features
from .gis.geojson_and_kml import write_geojson, write_kml
from .gis.geopackage import write_geopackage
from .gis.shapefiles import write_shapefiles

if TYPE_CHECKING:
    from ..study.study import Study

EXPORT_FORMATS = {".shp": "Shapefiles", ".gpkg": "GeoPackage", ".geojson": "GeoJSON", ".kml": "KML"}
_WRITERS = {".shp": write_shapefiles, ".gpkg": write_geopackage, ".geojson": write_geojson, ".kml": write_kml}


def export_study(study: Study, path: str | os.PathLike[str]) -> list[Path]:
    """Writes all that the study reports, in the format that `path` ends in, and gives the files to open.

    A failure raises `FileError` and leaves existing files as they were.
    """
    target = check_export_path(path)
    tables = list(study_features(study, everything=True).values())
    try:
        return _WRITERS[target.suffix.lower()](tables, target)
    except OSError as error:
        raise FileError(f"{target} could not be written: {error.strerror or error}.") from error


def check_export_path(path: str | os.PathLike[str]) -> Path:
    """Refuses a name that cannot be exported to, before any work is done."""
    target = Path(path)
    if os.path.isdir(target):
        raise FileError(f"{target} is a folder: give a file name.")
    if target.suffix.lower() not in _WRITERS:
        raise FileError(f"{target} names no export format: end it with one of {', '.join(_WRITERS)}.")
    return target
