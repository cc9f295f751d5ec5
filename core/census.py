"""Census population points and a community of license."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np


@dataclass(frozen=True, eq=False)
class Population:
    """People counted at points, such as block-group centres. `name` goes into every result that uses them."""

    name: str
    lats: np.ndarray
    lons: np.ndarray
    people: np.ndarray


@dataclass(frozen=True)
class Community:
    """A boundary as WKB in NAD83 longitude and latitude, and where it came from."""

    name: str
    wkb: bytes
    source: str = ""
