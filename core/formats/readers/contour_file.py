"""The FCC's bulk file of service contours, read a line at a time because it is 200 MB.

A line holds a record's IDs, its site and 360 points, each as `lat ,lon` in NAD83. The layout of 2015 begins with
application ID, service, and call sign with file number, and its first point is at 1°. The present one begins with
application ID, service, LMS application ID and site number, and its first point is due north.
"""

from __future__ import annotations

import codecs
import datetime
import gzip
import io
import math
import re
import zipfile
from collections.abc import Iterator
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path
from typing import IO, NamedTuple

import numpy as np

from ...base.wording import counted
from ...errors import FileError
from ...geography.geodesy import earth_centered_km
from ...progress import SILENT, Progress
from ...published import PublishedContour
from ...station_set import Source, SourceKind
from ..text.archive import ZIP_MARKS, Archive
from ..text.data_date import date_in_name, newest_date
from ..text.limits import MB, check_rows, check_size
from ..text.text_file import GZIP_MARK, first_bytes, reading
from .records import application_id

MAX_BYTES = 1000 * MB
MAX_CONTOURS = 150_000
_SNIFFED_BYTES = 1 << 16
_LONGEST_LINE = 1 << 16
_POINT = r"-?\d+\.\d+ *, *-?\d+\.\d+ *"
_SIGN = re.compile(rf"\|transmitter_site\|0\|1\||(?:\| *{_POINT}){{10}}")
_SITE = re.compile(rf"\| *(?={_POINT}\|)")
_RADIALS = 360
_DEGREES = np.arange(_RADIALS)
_DIAMETER_KM = 12742.0
_GREATEST_KM = 500.0
# Bearings on a sphere and on the ellipsoid differ by 0.2°, and the points are rounded to about a meter.
_BEARING_ERROR_DEG = 0.6
_ROUNDING_KM = 0.005


class ListedContour(NamedTuple):
    """A contour with what the file says of its record. `file_number` is given only by the layout of 2015."""

    application_id: int | None
    lms_application_id: str
    service: str
    file_number: str
    contour: PublishedContour


@dataclass(frozen=True, eq=False)
class ContourFile:
    """The contours of one file, before they are joined to any records."""

    source: Source
    contours: tuple[ListedContour, ...]


def is_contour_file(path: Path) -> bool:
    """Whether this is the FCC's contour file, plain or gzipped, or a ZIP file with one in it."""
    with ExitStack() as stack, reading(path):
        return path.is_file() and next(_streams(path, stack), None) is not None


def holds_contours(archive: Archive, member: zipfile.ZipInfo) -> bool:
    """Whether this member of a ZIP file is a contour file."""
    with archive.stream(member, MAX_BYTES) as file, reading(archive.label):
        return member.filename.lower().endswith(".txt") and _begins_as_contours(file)


def _begins_as_contours(file: IO[bytes]) -> bool:
    head = file.read(_SNIFFED_BYTES)
    file.seek(0)
    return _SIGN.search(head.replace(b"\0", b"").decode("latin-1")) is not None


def read_contours(path: Path, progress: Progress = SILENT, name: str | None = None) -> ContourFile:
    """Raises `FileError` if no contour can be read. A damaged line is left out, and the source's notes say so."""
    path, name = Path(path), name or Path(path).name
    contours: list[ListedContour] = []
    damaged: list[int] = []
    date = date_in_name(name)
    with ExitStack() as stack, reading(name):
        for stream in _streams(path, stack):
            date = date or stream.date
            for number, line in _lines(stream, name, progress):
                try:
                    contours.extend(_contour_on(line))
                except ValueError:
                    damaged.append(number)
                check_rows(name, len(contours), MAX_CONTOURS)
    if not contours:
        detail = f" Line {damaged[0]} is not a site with 360 points around it." if damaged else ""
        raise FileError(f"{name} holds no FCC service contours.{detail}")
    notes = [
        f"{counted(len(damaged), 'damaged line')} of {name} gave no contour; the first is line {first}."
        for first in damaged[:1]
    ]
    source = Source(
        name, date, notes=tuple(notes), paths=(path,), origin=SourceKind.CONTOURS, contour_count=len(contours)
    )
    return ContourFile(source, tuple(contours))


class _Stream(NamedTuple):
    """An open contour file. `date` is the day on which it was put in its ZIP file."""

    file: IO[bytes]
    size_bytes: int
    date: datetime.date | None = None


def _streams(path: Path, stack: ExitStack) -> Iterator[_Stream]:
    mark = first_bytes(path, 4)
    if mark.startswith(ZIP_MARKS):
        archive = stack.enter_context(Archive(path, path.name))
        for member in archive.members(".txt"):
            if holds_contours(archive, member):
                file = stack.enter_context(archive.stream(member, MAX_BYTES))
                date = newest_date(["{:04}{:02}{:02}".format(*member.date_time)])
                yield _Stream(file, member.file_size, date)
        return
    size_bytes = path.stat().st_size
    if mark.startswith(GZIP_MARK):
        # Only for the progress bar: this text packs to about a third.
        file, size_bytes = stack.enter_context(io.BufferedReader(gzip.GzipFile(path))), size_bytes * 3
    else:
        file = stack.enter_context(path.open("rb"))
    if _begins_as_contours(file):
        check_size(path.name, path.stat().st_size, MAX_BYTES)
        yield _Stream(file, size_bytes)


def _lines(stream: _Stream, name: str, progress: Progress) -> Iterator[tuple[int, str]]:
    is_utf16 = stream.file.read(2) in (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)
    stream.file.seek(0)
    text = io.TextIOWrapper(stream.file, "utf-16" if is_utf16 else "utf-8-sig", errors="replace")
    characters = 0
    for number, line in enumerate(iter(lambda: text.readline(_LONGEST_LINE), ""), 1):
        characters += len(line)
        check_size(name, characters, MAX_BYTES)
        if number % 100 == 0:
            progress.report(characters / stream.size_bytes)
        yield number, line.replace("\0", "").replace("\xa0", " ")


def _contour_on(line: str) -> Iterator[ListedContour]:
    """A line's contour, or nothing for a heading or stray HTML. Raises `ValueError` if it is damaged."""
    site = _SITE.search(line)
    if site is None:
        return
    labels = [label.strip(' "') for label in line[: site.start()].split("|")]
    # What follows the last pipe is the end mark, or a repeat of the line's opening.
    points = line[site.end() :].split("|")[:-1][: _RADIALS + 1]
    if len(labels) == 3:
        number, service, named = labels
        lms_id, file_number = "", named.partition(" ")[2]
    else:
        number, service, lms_id, _site_number = labels
        file_number = ""
    latlon = np.array(",".join(points).split(","), dtype=float).reshape(_RADIALS + 1, 2)
    yield ListedContour(application_id(number), lms_id.lower(), service.upper(), file_number, _around(latlon))


def _around(latlon: np.ndarray) -> PublishedContour:
    """From the site and its points. The points' own bearings tell where they start, and check their order."""
    lats, lons = latlon.T
    if not (np.abs(lats).max() <= 90 and np.abs(lons).max() <= 360):
        raise ValueError("not coordinates")
    lat, lon = latlon[0].tolist()
    bearings_deg, distances_km = _from_first(lats, lons)
    turns_deg, longest = bearings_deg - _DEGREES, distances_km.argmax()
    first_deg = round(turns_deg[longest])
    circles = (turns_deg - first_deg) / 360
    errors_deg = 360 * np.abs(circles - np.rint(circles))
    astray_km = np.radians(errors_deg - _BEARING_ERROR_DEG) * distances_km
    if astray_km.max() > _ROUNDING_KM or not 0 < distances_km[longest] < _GREATEST_KM:
        raise ValueError("not a point on each degree")
    from_north_km = distances_km.take(_DEGREES - first_deg, mode="wrap")
    return PublishedContour.of(lat, (lon + 180) % 360 - 180 if abs(lon) > 180 else lon, from_north_km)


def _from_first(lats: np.ndarray, lons: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Bearings and distances from the first point to the rest, by their chords, in a fraction of a geodesic's time."""
    # Turned about the pole, so that the first point lies on the meridian of zero. The y axis then points east.
    x_km, east_km, z_km = earth_centered_km(lats, lons - lons[0]).T
    x_km, east_km, z_km = x_km[1:] - x_km[0], east_km[1:], z_km[1:] - z_km[0]
    phi = math.radians(lats[0])
    north_km = z_km * math.cos(phi) - x_km * math.sin(phi)
    chords_km = np.sqrt(x_km * x_km + east_km * east_km + z_km * z_km)
    distances_km = _DIAMETER_KM * np.arcsin(np.minimum(chords_km / _DIAMETER_KM, 1))
    return np.degrees(np.arctan2(east_km, north_km)), distances_km
