"""Choosing between rasters of the same place, such as a DEM and the error map that came with it."""

from __future__ import annotations

import numpy as np

from ..progress import SILENT
from .bounds import Bounds, near_lon
from .dem_file import DemFile
from .plausibility import COMPANION_NAME, Comparison

# Two surveys of one place differ by less than this, plus half of their difference from the rough heights.
_AGREEMENT_M = 20.0


def are_rivals(one: DemFile, other: DemFile) -> bool:
    """Whether two files are about as fine, and one holds the middle of the other. Neighboring tiles are not rivals."""
    finer, coarser = sorted((one.resolution_arcsec, other.resolution_arcsec))
    overlap = one.bounds.covers(other.bounds.middle) or other.bounds.covers(one.bounds.middle)
    return coarser < 1.5 * finer and overlap


def loser(one: DemFile, other: DemFile) -> DemFile | None:
    """Of two rivals, the one that is not the ground. It is None where both may be."""
    # Most rivals are a mosaic and its own tiles, which a glance shows to be the same.
    glance_m, other_glance_m = (_triples_m(file, *_net(one.bounds, other.bounds, 3)) for file in (one, other))
    if np.nansum(glance_m) > 0 and np.allclose(glance_m, other_glance_m, rtol=0, atol=0.5, equal_nan=True):
        return None
    lats, lons = _net(one.bounds, other.bounds, 16)
    triples_m = {file: _triples_m(file, lats, lons) for file in (one, other)}
    apart_m = np.abs(triples_m[one] - triples_m[other])
    shared = np.isfinite(apart_m).all(axis=1)
    compared = {
        file: Comparison(lats[shared], lons[shared], triples_m[file][shared]) for file in (one, other)
    }
    if compared[one].is_enough:
        better, worse = sorted(compared, key=lambda file: compared[file].error_m())
        disagree = apart_m[shared].mean() > _AGREEMENT_M + compared[better].error_m() / 2
        if disagree and not compared[worse].is_stand_in:
            return worse
    companions = [file for file in (one, other) if COMPANION_NAME.search(file.label)]
    return companions[0] if len(companions) == 1 else None


def _net(one: Bounds, other: Bounds, across: int) -> tuple[np.ndarray, np.ndarray]:
    """Latitudes and longitudes of spots spread over the box that both hold."""
    turn_deg = near_lon(np.array([other.middle_lon]), one.middle_lon)[0] - other.middle_lon
    south, north = max(one.south, other.south), min(one.north, other.north)
    west, east = max(one.west, other.west + turn_deg), min(one.east, other.east + turn_deg)
    return Bounds(south, west, north, east).net(across)


def _triples_m(file: DemFile, lats: np.ndarray, lons: np.ndarray) -> np.ndarray:
    return file.grid(SILENT).triples_m(lats, lons)
