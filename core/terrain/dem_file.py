"""One elevation file: what it says of its place and its units, and its heights in meters."""

from __future__ import annotations

import hashlib
import os
import re
import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from ..base.units import FOOT_M
from ..errors import FileError
from ..progress import Progress
from .grid import Grid, as_meters
from .placement import Placement
from .plausibility import without_fill
from .raster import Header, RasterError, Window, open_raster
from .vrt import mosaic_parts

_METERS_PER_UNIT = {
    r"m|met(er|re)s?": 1.0,
    r"f|ft|feet|foot|(international|intl) ?(ft|foot|feet)|(ft|foot|feet) ?(international|intl)": FOOT_M,
    r"(us|us survey|survey) ?(ft|foot|feet)|(ft|foot|feet) ?(us|us survey|survey)": 1200 / 3937,
    r"dm|decimet(er|re)s?": 0.1,
    r"cm|centimet(er|re)s?": 0.01,
}
_FEET_IN_WKT = re.compile(r'UNIT\["[^"]*(foot|feet)', re.IGNORECASE)
_UNSTATED_UNITS = ("", "unknown", "unspecified", "none")
_FILES_CHECKED_EVERY_TIME, _CHECK_EVERY_S = 50, 2.0
_NO_TRANSFORM = (0, 1, 0, 0, 0, 1)


class NotTerrain(FileError):
    """A sound raster that holds no heights, such as a picture."""


class DemFile:
    """One elevation raster.

    `name` is as GDAL opens it. `origin` is the file on disk: the archive, for a member of one.
    """

    def __init__(self, name: str, origin: Path, label: str) -> None:
        self.name, self.origin, self.label = name, origin, label
        try:
            with open_raster(name) as raster:
                header = raster.header()
            self._check(header)
            placement = Placement(header.width, header.height, header.transform, self._crs_wkt(header))
            self._parts = mosaic_parts(name, placement.window) if header.driver == "VRT" else []
            self._files = sorted({str(origin), *_files_behind(header)})
        except RasterError as error:
            raise self._unreadable(error) from error
        meters_per_unit = self._meters_per_unit(header)
        has_feet_across = meters_per_unit is None and bool(_FEET_IN_WKT.search(header.crs_wkt))
        if has_feet_across:
            label += " (heights taken as meters)"
        self._scale = header.scale * (meters_per_unit or 1.0)
        self._offset_m = header.offset * (meters_per_unit or 1.0)
        self.bounds = placement.bounds
        self.resolution_arcsec = placement.resolution_arcsec
        self._sound_parts: set[str] = set()
        self.identity, self._checked_s = self._current_identity(), time.monotonic()
        self._grid = Grid(label, self.identity, placement, self._read, has_feet_across)

    def grid(self, progress: Progress) -> Grid:
        """Its heights."""
        return self._grid

    def has_changed(self) -> bool:
        """Whether the file, or one that it draws on, is no longer as it was opened."""
        just_checked = time.monotonic() - self._checked_s < _CHECK_EVERY_S
        if just_checked and len(self._files) > _FILES_CHECKED_EVERY_TIME:
            return False
        if self._current_identity() != self.identity:
            return True
        self._checked_s = time.monotonic()
        return False

    def _current_identity(self) -> str:
        stamps = [self.name, *(f"{file} {_stamp(file)}" for file in self._files)]
        return hashlib.sha256(os.fsencode("\n".join(stamps))).hexdigest()

    def _read(self, windows: list[Window], progress: Progress) -> Iterator[np.ndarray]:
        try:
            with open_raster(self.name) as raster:
                for window in windows:
                    progress.check()
                    values = without_fill(raster.read(window), window, self._grid.placement)
                    heights_m = as_meters(values, self._scale, self._offset_m)
                    if self._parts:
                        heights_m[~self._covered(window)] = np.nan
                    yield heights_m
        except RasterError as error:
            raise self._unreadable(error) from error

    def _covered(self, window: Window) -> np.ndarray:
        """Where a mosaic has a part, each of which must open."""
        covered = np.zeros((window.height, window.width), bool)
        for part in self._parts:
            under = covered[part.window.slices_in(window)]
            if under.size and part.name and part.name not in self._sound_parts:
                with open_raster(part.name):
                    self._sound_parts.add(part.name)
            under[:] = True
        return covered

    def _check(self, header: Header) -> None:
        if header.is_bytes and not header.unit and header.scale == 1:
            raise NotTerrain(
                f"{self._title} is a picture, such as a map or a hillshade, and holds no elevations."
            )
        if header.transform == _NO_TRANSFORM:
            raise FileError(f"{self._title} does not say where on earth it lies: it is not georeferenced.")

    def _crs_wkt(self, header: Header) -> str:
        if not header.crs_wkt:
            west, step_x, _, north, _, step_y = header.transform
            south = north + step_y * header.height
            if max(abs(north), abs(south)) > 91 or abs(west) > 361 or abs(step_x) >= 1:
                raise FileError(
                    f"{self._title} has no coordinate system. Assign one, or put its .prj file beside it."
                )
        return header.crs_wkt

    def _meters_per_unit(self, header: Header) -> float | None:
        """From the band, or else from the vertical part of the CRS; None where neither says."""
        unit = re.sub(r"[^a-z]+", " ", header.unit.lower().replace(".", "")).strip()
        unit = re.sub(r" (above .*|a?msl|asl)$", "", unit)
        if unit in _UNSTATED_UNITS:
            vertical = re.search(r'VERT(?:_?CS|CRS)\[.*?UNIT\["[^"]*",\s*([\d.]+)', header.crs_wkt, re.DOTALL)
            return float(vertical[1]) if vertical else None
        for pattern, meters in _METERS_PER_UNIT.items():
            if re.fullmatch(pattern, unit):
                return meters
        raise NotTerrain(
            f"{self._title} holds values in {header.unit!r}: elevations must be in meters or feet."
        )

    def _unreadable(self, error: RasterError) -> FileError:
        return FileError(f"{self._title} could not be read as terrain: {str(error).rstrip('. ')}.")

    @property
    def _title(self) -> str:
        return str(self.origin) if self.label == self.origin.name else f"{self.label} in {self.origin}"


def _stamp(file: str) -> tuple[int, ...] | None:
    try:
        status = os.stat(file)
    except OSError:
        return None
    return status.st_size, status.st_mtime_ns, status.st_ctime_ns


def _files_behind(header: Header, depth: int = 0) -> set[str]:
    """The files on disk that a raster draws on, through mosaics of mosaics and into archives."""
    files = set()
    for file in header.files:
        archive = re.match(r"/vsi(?:zip|gzip|tar)/\{?(.*?\.(?:zip|gz|tar|tgz))\b", file, re.IGNORECASE)
        files.add(os.path.abspath(archive[1] if archive else file))
    for file in header.files[1:]:
        if file.lower().endswith(".vrt") and depth < 4:
            with open_raster(file) as raster:
                files |= _files_behind(raster.header(), depth + 1)
    return files
