"""Radial averages kept by site and terrain, in memory and on disk."""

from __future__ import annotations

import hashlib
import json
import threading
import zlib
from collections import OrderedDict
from contextlib import suppress

import numpy as np

from ... import __version__
from .disk_cache import DiskCache
from .model import AZIMUTHS_DEG, Radials

_SITES_IN_MEMORY = 4096
# A change to how radials are read or checked gets a new number. Downloads, in the same folder, stay good.
_METHOD = 3


def radial_key(terrain_identity: str, lat: float, lon: float) -> str:
    """A name for one site on one terrain. It holds the product's version, since the shoreline ships with it."""
    text = f"{__version__} {_METHOD} {lat:.9f} {lon:.9f} {terrain_identity}"
    return hashlib.sha256(text.encode()).hexdigest()[:32]


class RadialCache:
    """Sites' radials, in memory and perhaps on disk.

    A stored answer that is damaged is a miss, and a disk that cannot be written only costs time.
    """

    def __init__(self, disk: DiskCache | None) -> None:
        self._disk = disk
        self._memory: OrderedDict[str, Radials] = OrderedDict()
        self._lock = threading.Lock()

    def get(self, key: str) -> Radials | None:
        """The radials under a key from `radial_key`, or None."""
        with self._lock:
            radials = self._memory.get(key)
        if radials is None and self._disk is not None:
            radials = _decode(self._disk.read(f"{key}.radials"))
        if radials is not None:
            self._remember(key, radials)
        return radials

    def put(self, key: str, radials: Radials) -> None:
        """Keeps the radials under a key from `radial_key`."""
        self._remember(key, radials)
        # A gap may be filled by tomorrow's download, so only whole answers outlive the program.
        if self._disk is not None and not np.isnan(radials.mean_m.sum() + radials.ground_m):
            with suppress(OSError):
                self._disk.write(f"{key}.radials", _encode(radials))

    def _remember(self, key: str, radials: Radials) -> None:
        with self._lock:
            self._memory[key] = radials
            self._memory.move_to_end(key)
            if len(self._memory) > _SITES_IN_MEMORY:
                self._memory.popitem(last=False)


def _encode(radials: Radials) -> bytes:
    """A line of JSON and the means as little-endian doubles, in a zlib stream for the sake of its checksum."""
    facts = json.dumps([radials.ground_m, radials.source, radials.resolution_arcsec])
    return zlib.compress(facts.encode() + b"\n" + radials.mean_m.astype("<f8").tobytes(), 0)


def _decode(content: bytes | None) -> Radials | None:
    try:
        facts, _, means = zlib.decompress(content or b"").partition(b"\n")
        ground_m, source, resolution_arcsec = json.loads(facts)
        return Radials(
            np.frombuffer(means, "<f8").reshape(AZIMUTHS_DEG.shape), ground_m, source, resolution_arcsec
        )
    except (zlib.error, ValueError, TypeError):
        return None
