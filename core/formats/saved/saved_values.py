"""Arrays packed for JSON, and stored values read back with their types checked."""

from __future__ import annotations

import base64
import math
import zlib
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

NUMBER = (int, float)
_MOST_NUMBERS = 20_000_000


class Damaged(ValueError):
    """A stored value is wrong. Its text says which."""


def pack(values: ArrayLike) -> str:
    """Numbers as text, exactly: little-endian doubles, grouped by byte position, then zlib and base 64."""
    planes = np.ascontiguousarray(values, dtype="<f8").reshape(-1).view(np.uint8).reshape(-1, 8).T
    return base64.b64encode(zlib.compress(planes.tobytes())).decode()


def unpack(stored: Any, key: str, length: int | None = None) -> np.ndarray:
    """The array that `pack` stored under a key, of `length` numbers if that is given."""
    inflater = zlib.decompressobj()
    try:
        packed = base64.b64decode(get(stored, key, str), validate=True)
        data = inflater.decompress(packed, 8 * (_MOST_NUMBERS if length is None else length) + 1)
    except (ValueError, zlib.error) as error:
        raise _wrong(key) from error
    if not inflater.eof or len(data) % 8 or length not in (None, len(data) // 8):
        raise _wrong(key)
    return np.frombuffer(data, np.uint8).reshape(8, -1).T.copy().view("<f8").reshape(-1)


def get(stored: Any, key: str, kind: type | tuple[type, ...], optional: bool = False) -> Any:
    """A stored value of this kind. An `optional` value may be null, but its key must be there."""
    if not isinstance(stored, dict) or key not in stored:
        raise _wrong(key)
    value = stored[key]
    if not (_is(value, kind) or (optional and value is None)):
        raise _wrong(key)
    return value


def get_all(
    stored: Any, key: str, kind: type | tuple[type, ...], length: int | None = None
) -> tuple[Any, ...]:
    """A stored list of values of one kind, of `length` if that is given."""
    values = get(stored, key, list)
    if length not in (None, len(values)) or not all(_is(value, kind) for value in values):
        raise _wrong(key)
    return tuple(values)


def _is(value: Any, kind: type | tuple[type, ...]) -> bool:
    if isinstance(value, bool):
        return kind is bool
    return isinstance(value, kind) and not (isinstance(value, float) and not math.isfinite(value))


def _wrong(key: str) -> Damaged:
    return Damaged(f'"{key}" is missing or wrong')
