"""A one-degree tile of a service, read piece by piece through the disk cache."""

from __future__ import annotations

import hashlib
import json
import time
import zlib
from collections.abc import Iterator
from dataclasses import asdict
from pathlib import Path

import numpy as np

from ...progress import Progress
from ..bounds import Bounds
from ..disk_cache import DiskCache
from ..grid import Grid, as_meters
from ..mosaic import Unavailable
from ..placement import Placement
from ..raster import RasterError, Window, open_raster
from .services import Connection, NoSuchTile
from .tiff_layout import BadTiff, Layout, read_layout

# A tile's pixels do not end exactly on whole degrees.
MARGIN_DEG = 0.001
_ABSENCE_BELIEVED_S = 30 * 86400
_RUN_GAP_BYTES, _RUN_BYTES = 1 << 10, 16 << 20


class RemoteTile:
    """A service's tile, named by the whole degrees of its southwest corner."""

    def __init__(self, connection: Connection, disk: DiskCache, south: int, west: int) -> None:
        self._connection, self._disk = connection, disk
        self._url = f"{connection.service.base_url}/{connection.service.path(south, west)}"
        self._name = f"{connection.service.key}_{south}_{west}"
        self.bounds = Bounds(south, west, south + 1, west + 1).grown(MARGIN_DEG, MARGIN_DEG)
        self._known = False
        self._grid: Grid | None = None
        # The layout that the server was last seen to have. One from the disk may be of a file since replaced.
        self._served: Layout | None = None

    def grid(self, progress: Progress) -> Grid | None:
        """Its heights, or None where the service has no such tile."""
        if not self._known:
            known, layout = self._stored_layout()
            if not known:
                layout = self._fetch_layout(progress)
            self._grid = self._make_grid(layout) if layout else None
            self._known = True
        return self._grid

    def _make_grid(self, layout: Layout) -> Grid:
        return Grid(
            self._connection.service.name,
            f"{self._disk.folder} {self._stem(layout)}",
            Placement(layout.width, layout.height, tuple(layout.transform)),
            lambda windows, progress: self._read(layout, windows, progress),
        )

    def _stored_layout(self) -> tuple[bool, Layout | None]:
        try:
            stored = json.loads(zlib.decompress(self._disk.read(f"{self._name}.layout") or b""))
            if stored["layout"]:
                return True, Layout(**stored["layout"])
            fresh = stored["url"] == self._url and 0 <= time.time() - stored["time"] < _ABSENCE_BELIEVED_S
            return fresh or not self._connection.online, None
        except (zlib.error, ValueError, KeyError, TypeError):
            return False, None

    def _fetch_layout(self, progress: Progress) -> Layout | None:
        layout: Layout | None
        try:
            layout = read_layout(
                lambda start, length: self._connection.read(self._url, start, length, progress)
            )
            if not _lies_on(layout, self.bounds):
                raise BadTiff("it is of another place")
        except NoSuchTile:
            layout = None
        except BadTiff as error:
            raise self._refused(str(error)) from error
        stored = {"url": self._url, "time": time.time(), "layout": asdict(layout) if layout else None}
        self._store(f"{self._name}.layout", zlib.compress(json.dumps(stored).encode()))
        self._served = layout
        return layout

    def _read(self, layout: Layout, windows: list[Window], progress: Progress) -> list[np.ndarray]:
        blocks = [np.full((window.height, window.width), np.nan, np.float32) for window in windows]
        users: dict[int, list[int]] = {}
        for index, window in enumerate(windows):
            for piece in layout.pieces_under(window):
                if layout.sizes[piece]:
                    users.setdefault(piece, []).append(index)

        def paste(piece: int, heights_m: np.ndarray) -> None:
            source = layout.window(piece)
            for index in users[piece]:
                blocks[index][source.slices_in(windows[index])] = heights_m[windows[index].slices_in(source)]

        stem, missing = self._stem(layout), []
        for piece in users:
            progress.check()
            heights_m = self._decode(layout, piece, self._disk.find(f"{stem}_{piece}.tif"))
            if heights_m is None:
                missing.append(piece)
            else:
                paste(piece, heights_m)
        if missing:
            served = self._served or self._fetch_layout(progress)
            if served is None or self._stem(served) != stem:
                return self._read_replaced(layout, served, windows, progress)
            for piece, heights_m in self._download(layout, stem, missing, progress):
                paste(piece, heights_m)
        return blocks

    def _read_replaced(
        self, old: Layout, new: Layout | None, windows: list[Window], progress: Progress
    ) -> list[np.ndarray]:
        self._grid = self._make_grid(new) if new else None
        if new is None or (new.width, new.height, new.transform) != (old.width, old.height, old.transform):
            raise Unavailable(
                f"{self._connection.service.name} has just replaced a file. Run the study again."
            )
        return self._read(new, windows, progress)

    def _download(
        self, layout: Layout, stem: str, pieces: list[int], progress: Progress
    ) -> Iterator[tuple[int, np.ndarray]]:
        for run in _runs(layout, pieces):
            start = layout.offsets[run[0]]
            length = layout.offsets[run[-1]] + layout.sizes[run[-1]] - start
            content = self._connection.read(self._url, start, length, progress)
            if len(content) != length:
                raise self._refused("it ends early")
            for piece in run:
                part = content[layout.offsets[piece] - start :][: layout.sizes[piece]]
                path = self._store(f"{stem}_{piece}.tif", layout.wrap(piece, part))
                heights_m = self._decode(layout, piece, path)
                if heights_m is None:
                    raise self._refused("it is damaged")
                yield piece, heights_m

    def _decode(self, layout: Layout, piece: int, path: Path | None) -> np.ndarray | None:
        """None, and the file is dropped, where it cannot be decoded."""
        if path is None:
            return None
        try:
            with open_raster(str(path)) as raster:
                values = raster.read(layout.window(piece)._replace(column=0, row=0))
        except RasterError:
            self._disk.drop(path.name)
            return None
        if layout.no_data is not None:
            values[values == layout.no_data] = np.nan
        return as_meters(values)

    def _store(self, name: str, content: bytes) -> Path:
        try:
            return self._disk.write(name, content)
        except OSError as error:
            reason = f"the cache folder {self._disk.folder} cannot be written ({error.strerror})."
            raise self._connection.pause(self._connection.service.base_url, reason) from error

    def _refused(self, reason: str) -> Unavailable:
        self._served = None
        return self._connection.pause(self._url, f"{self._url} was refused, because {reason}.")

    def _stem(self, layout: Layout) -> str:
        """Pieces are filed under their layout, so that those of a replaced file are never mixed in."""
        return f"{self._name}_{hashlib.sha256(repr(layout).encode()).hexdigest()[:12]}"


def _lies_on(layout: Layout, bounds: Bounds) -> bool:
    west, step_x, _, north, _, step_y = layout.transform
    edges = north + step_y * layout.height, west, north, west + step_x * layout.width
    return all(abs((edge - wanted + 180) % 360 - 180) < 0.05 for edge, wanted in zip(edges, bounds))


def _runs(layout: Layout, pieces: list[int]) -> list[list[int]]:
    """Pieces that lie side by side in the file, and so can share a request."""
    runs: list[list[int]] = []
    end = 0
    for piece in sorted(pieces, key=layout.offsets.__getitem__):
        start = layout.offsets[piece]
        follows = bool(runs) and 0 <= start - end <= _RUN_GAP_BYTES
        if not follows or start - layout.offsets[runs[-1][0]] > _RUN_BYTES:
            runs.append([])
        runs[-1].append(piece)
        end = start + layout.sizes[piece]
    return runs
