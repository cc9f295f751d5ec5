"""Where a remote GeoTIFF keeps its compressed pieces, so that they can be fetched one by one.

GDAL could fetch them itself, but not through QGIS's proxy and certificate settings, nor into a cache on disk.
It still does the decoding: `wrap` makes a piece into a TIFF of its own.
"""

from __future__ import annotations

import struct
from collections.abc import Callable
from dataclasses import dataclass

from ..raster import Window

_WIDTH, _HEIGHT, _BITS, _COMPRESSION, _PHOTOMETRIC = 256, 257, 258, 259, 262
_STRIP_OFFSETS, _SAMPLES, _STRIP_ROWS, _STRIP_SIZES, _PREDICTOR = 273, 277, 278, 279, 317
_TILE_WIDTH, _TILE_HEIGHT, _TILE_OFFSETS, _TILE_SIZES, _SAMPLE_FORMAT = 322, 323, 324, 325, 339
_PIXEL_SCALE, _TIEPOINT, _GEO_KEYS, _NO_DATA = 33550, 33922, 34735, 42113
_RASTER_TYPE_KEY, _PIXEL_IS_POINT = 1025, 2
_TYPE_CODES = {2: "B", 3: "H", 4: "I", 12: "d", 16: "Q"}
_SHORT, _LONG = 3, 4

_PAGE_BYTES = 1 << 15
_MAX_TAG_BYTES = 1 << 20
_MAX_PIECE_BYTES = 64 << 20
_MAX_PIECE_POSTS = 4096 * 4096


class BadTiff(Exception):
    """The bytes are not those of an elevation GeoTIFF."""


@dataclass(frozen=True)
class Layout:
    """The full-resolution image. Pieces are tiles or strips, numbered along rows; one of size 0 holds no data."""

    byte_order: str
    width: int
    height: int
    transform: list[float]
    no_data: float | None
    piece_width: int
    piece_height: int
    tiled: bool
    bits: int
    sample_format: int
    compression: int
    predictor: int
    offsets: list[int]
    sizes: list[int]

    @property
    def across(self) -> int:
        """The number of pieces in a row."""
        return -(-self.width // self.piece_width)

    def pieces_under(self, window: Window) -> list[int]:
        """The numbers of the pieces that the window touches."""
        return [
            row * self.across + column for row, column in window.cells(self.piece_width, self.piece_height)
        ]

    def window(self, piece: int) -> Window:
        """Tiles are padded to their full size; the last strip is not."""
        row, column = piece // self.across * self.piece_height, piece % self.across * self.piece_width
        height = self.piece_height if self.tiled else min(self.piece_height, self.height - row)
        return Window(column, row, self.piece_width, height)

    def wrap(self, piece: int, content: bytes) -> bytes:
        """A TIFF whose one strip is this piece."""
        window = self.window(piece)
        tags = [
            (_WIDTH, _LONG, window.width),
            (_HEIGHT, _LONG, window.height),
            (_BITS, _SHORT, self.bits),
            (_COMPRESSION, _SHORT, self.compression),
            (_PHOTOMETRIC, _SHORT, 1),
            (_STRIP_OFFSETS, _LONG, 8),
            (_SAMPLES, _SHORT, 1),
            (_STRIP_ROWS, _LONG, window.height),
            (_STRIP_SIZES, _LONG, len(content)),
            *([(_PREDICTOR, _SHORT, self.predictor)] if self.predictor != 1 else []),
            (_SAMPLE_FORMAT, _SHORT, self.sample_format),
        ]
        order, padding = self.byte_order, b"\0" * (len(content) % 2)
        start = (b"II" if order == "<" else b"MM") + struct.pack(order + "HI", 42, 8 + len(content + padding))
        entries = [
            struct.pack(order + ("HHIH2x" if kind == _SHORT else "HHII"), tag, kind, 1, value)
            for tag, kind, value in tags
        ]
        return b"".join([start, content, padding, struct.pack(order + "H", len(tags)), *entries, bytes(4)])


def read_layout(read_range: Callable[[int, int], bytes]) -> Layout:
    """`read_range(start, length)` gives the file's bytes. A cloud-optimized file takes one call."""
    pages: dict[int, bytes] = {}

    def read(start: int, length: int) -> bytes:
        if length > _MAX_TAG_BYTES:
            raise BadTiff("its directory is too large")
        for first, page in pages.items():
            if first <= start and start + length <= first + len(page):
                return page[start - first : start - first + length]
        pages[start] = read_range(start, max(length, _PAGE_BYTES))
        return pages[start][:length]

    try:
        return _layout(*_tags(read))
    except (struct.error, KeyError, IndexError, ValueError, TypeError, ZeroDivisionError) as error:
        raise BadTiff("it is not a GeoTIFF") from error


def _tags(read: Callable[[int, int], bytes]) -> tuple[str, dict[int, tuple]]:
    start = read(0, 16)
    order = {b"II": "<", b"MM": ">"}[start[:2]]
    count_code, pointer_code = {42: ("H", "I"), 43: ("Q", "Q")}[struct.unpack_from(order + "H", start, 2)[0]]
    count_bytes, pointer_bytes = struct.calcsize(count_code), struct.calcsize(order + pointer_code)
    (directory,) = struct.unpack_from(order + pointer_code, start, pointer_bytes)
    (count,) = struct.unpack(order + count_code, read(directory, count_bytes))
    entry = struct.Struct(f"{order}HH{pointer_code}{pointer_bytes}s")
    tags = {}
    entries = read(directory + count_bytes, min(count, 256) * entry.size)
    for tag, kind, length, inline in entry.iter_unpack(entries):
        if kind in _TYPE_CODES:
            size = length * struct.calcsize(order + _TYPE_CODES[kind])
            (pointer,) = struct.unpack(order + pointer_code, inline)
            data = inline if size <= pointer_bytes else read(pointer, size)
            tags[tag] = struct.unpack_from(f"{order}{length}{_TYPE_CODES[kind]}", data)
    return order, tags


def _layout(order: str, tags: dict[int, tuple]) -> Layout:
    def one(tag: int, default: int = 1) -> int:
        return int(tags.get(tag, (default,))[0])

    width, height, tiled = tags[_WIDTH][0], tags[_HEIGHT][0], _TILE_WIDTH in tags
    layout = Layout(
        byte_order=order,
        width=width,
        height=height,
        transform=_transform(tags),
        no_data=float(bytes(tags[_NO_DATA]).rstrip(b"\0")) if _NO_DATA in tags else None,
        piece_width=one(_TILE_WIDTH, width),
        piece_height=one(_TILE_HEIGHT) if tiled else min(one(_STRIP_ROWS, height), height),
        tiled=tiled,
        bits=one(_BITS),
        sample_format=one(_SAMPLE_FORMAT),
        compression=one(_COMPRESSION),
        predictor=one(_PREDICTOR),
        offsets=list(tags[_TILE_OFFSETS if tiled else _STRIP_OFFSETS]),
        sizes=list(tags[_TILE_SIZES if tiled else _STRIP_SIZES]),
    )
    if one(_SAMPLES) != 1 or layout.bits not in (16, 32, 64):
        raise BadTiff("it holds no elevations")
    if not len(layout.offsets) == len(layout.sizes) == layout.across * -(-height // layout.piece_height):
        raise BadTiff("its directory is damaged")
    if max(layout.sizes) > _MAX_PIECE_BYTES or layout.piece_width * layout.piece_height > _MAX_PIECE_POSTS:
        raise BadTiff("it cannot be read in parts")
    return layout


def _transform(tags: dict[int, tuple]) -> list[float]:
    step_x, step_y = tags[_PIXEL_SCALE][:2]
    column, row, _, x, y = tags[_TIEPOINT][:5]
    keys = tags[_GEO_KEYS]
    # After a header, each key is four numbers: its name first and its value last.
    if dict(zip(keys[4::4], keys[7::4])).get(_RASTER_TYPE_KEY) == _PIXEL_IS_POINT:
        column, row = column + 0.5, row + 0.5
    return [x - column * step_x, step_x, 0.0, y + row * step_y, 0.0, -step_y]
