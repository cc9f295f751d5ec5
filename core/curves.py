"""The FCC's F(50,50) and F(50,10) curves (47 CFR 73.333, Figures 1 and 1a), as its CURVES program reads them.

Every function takes scalars or arrays. Heights are held to 30-1600 m. The curves end at 300 and 500 km, and a
contour beyond is put there.
"""

from __future__ import annotations

from enum import Enum
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .base.akima import AkimaSurface
from .base.resources import RESOURCES

MIN_HAAT_M = 30.0
MAX_HAAT_M = 1600.0
_FREE_SPACE_DBU = 106.92  # of 1 kW at 1 km
_FREE_SPACE_KM = 1.5
_F50_10_FROM_KM = 15.0
_STEP_KM = 0.5
# Nearer than this to the start of F(50,10), a field may belong to either curve.
_SEAM_KM = 1.5
# The look-up tables: heights evenly spaced in their logarithm, and fields of 1 kW.
_HEIGHTS = 640
_PER_LOG_HEIGHT = (_HEIGHTS - 1) / np.log(MAX_HAAT_M / MIN_HAAT_M)
_LOWEST_DBU, _HIGHEST_DBU, _PER_DB = -45.0, 105.0, 10
_LEVELS_DBU = np.linspace(_LOWEST_DBU, _HIGHEST_DBU, round((_HIGHEST_DBU - _LOWEST_DBU) * _PER_DB) + 1)
_BLOCK = 16384  # keeps the working arrays in the processor's cache
_TINY = 1e-30


class Curve(str, Enum):
    """F(50,50) predicts service, and F(50,10) interference."""

    F50_50 = "F(50,50)"
    F50_10 = "F(50,10)"


# Which contour is meant: its field in dBu, and the curve that predicts it.
Level = tuple[float, Curve]

_FILES = {Curve.F50_50: "f50_50.csv", Curve.F50_10: "f50_10.csv"}
_SPANS_KM = {Curve.F50_50: (_FREE_SPACE_KM, 300.0), Curve.F50_10: (_F50_10_FROM_KM, 500.0)}


def field_dbu(
    erp_kw: ArrayLike, haat_m: ArrayLike, distance_km: ArrayLike, curve: Curve = Curve.F50_50
) -> Any:
    """The field at a distance, in dBu."""
    heights_m, distances_km = np.clip(haat_m, MIN_HAAT_M, MAX_HAAT_M), np.asarray(distance_km, dtype=float)
    levels_dbu = _surface(Curve.F50_50)(np.minimum(distances_km, _SPANS_KM[Curve.F50_50][1]), heights_m)
    if Curve(curve) is Curve.F50_10:
        far_dbu = _surface(Curve.F50_10)(np.minimum(distances_km, _SPANS_KM[Curve.F50_10][1]), heights_m)
        levels_dbu = np.where(distances_km < _F50_10_FROM_KM, levels_dbu, far_dbu)
    levels_dbu = np.where(distances_km < _FREE_SPACE_KM, _free_space_dbu(distances_km), levels_dbu)
    return (levels_dbu + _dbk(erp_kw))[()]


def distance_km(
    erp_kw: ArrayLike, haat_m: ArrayLike, field_dbu: ArrayLike, curve: Curve = Curve.F50_50
) -> Any:
    """The distance to a field, in km. NaN in gives NaN out."""
    rows, levels_dbu = _of_one_shape(_height_index(haat_m), np.asarray(field_dbu) - _dbk(erp_kw))
    shape, rows, levels_dbu = rows.shape, rows.reshape(-1), levels_dbu.reshape(-1)
    distances_km = np.empty(rows.size)
    for start in range(0, rows.size, _BLOCK):
        part = slice(start, start + _BLOCK)
        distances_km[part] = _solve_km(rows[part], levels_dbu[part], Curve(curve))
    return distances_km.reshape(shape)[()]


def farthest_km(erp_kw: ArrayLike, haat_m: ArrayLike, field_dbu: ArrayLike, curve: Curve) -> Any:
    """No less than `distance_km` at this or any lower power and height."""
    levels_dbu = np.asarray(field_dbu) - _dbk(erp_kw)
    rows = np.ceil(_height_index(haat_m)).astype(np.intp)
    return _farthest_table(curve)[rows, _level_index(levels_dbu).astype(np.intp)].astype(float)[()]


def erp_reaching_dbk(distance_km: ArrayLike, haat_m: ArrayLike, field_dbu: float, curve: Curve) -> np.ndarray:
    """The inverse of `distance_km`: the least ERP, in dB above 1 kW, that puts a contour this far."""
    distances_km, rows = _of_one_shape(np.atleast_1d(distance_km), _height_index(haat_m))
    levels_dbu = _sampled_dbu(rows, distances_km, curve)
    if curve is Curve.F50_10 and (seam := np.abs(distances_km - _F50_10_FROM_KM) < _SEAM_KM).any():
        # A field above this curve's first sample is solved on F(50,50), which can pass 15 km by a few meters.
        seam_km = distances_km[seam]
        first_km = np.full(seam_km.shape, _F50_10_FROM_KM)
        far_dbu, first_dbu = _sampled_dbu(
            rows[seam], np.stack([np.maximum(seam_km, first_km), first_km]), curve
        )
        near_dbu = _sampled_dbu(rows[seam], seam_km, Curve.F50_50)
        levels_dbu[seam] = np.where(near_dbu > first_dbu, near_dbu, far_dbu)
    near = distances_km <= _FREE_SPACE_KM
    if near.any():
        levels_dbu[near] = np.maximum(levels_dbu[near], _free_space_dbu(distances_km[near]))
    levels_dbu[distances_km > _SPANS_KM[curve][1]] = -np.inf
    return field_dbu - levels_dbu


def _of_one_shape(first: np.ndarray, second: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """`np.broadcast_arrays` would cost more than the look-up itself on a short array."""
    if first.shape == second.shape:
        return first, second
    zeros = np.zeros(np.broadcast(first, second).shape)
    return first + zeros, second + zeros


def _dbk(erp_kw: ArrayLike) -> np.ndarray:
    return 10 * np.log10(np.maximum(erp_kw, _TINY))


def _free_space_dbu(distances_km: np.ndarray) -> np.ndarray:
    return _FREE_SPACE_DBU - 20 * np.log10(np.maximum(distances_km, _TINY))


def _index(positions: np.ndarray, count: int) -> np.ndarray:
    """Held inside a table. `np.clip` would cost more than the look-up itself on a short array."""
    return np.minimum(np.maximum(positions, 0), count - 1.000001)


def _height_index(haat_m: ArrayLike) -> np.ndarray:
    return _index(np.log(np.maximum(haat_m, MIN_HAAT_M) / MIN_HAAT_M) * _PER_LOG_HEIGHT, _HEIGHTS)


def _level_index(levels_dbu: np.ndarray) -> np.ndarray:
    return _index((levels_dbu - _LOWEST_DBU) * _PER_DB, len(_LEVELS_DBU))


def _bilinear(table: np.ndarray, rows: np.ndarray, columns: np.ndarray) -> np.ndarray:
    # A NaN is given the first index, and its weight carries it through.
    row, column = np.fmax(rows, 0).astype(np.intp), np.fmax(columns, 0).astype(np.intp)
    down, across = rows - row, columns - column
    flat, width = table.reshape(-1), table.shape[1]
    corner = row * width + column
    a, b, c, d = (flat[shift:].take(corner, mode="clip") for shift in (0, 1, width, width + 1))
    upper = a + (b - a) * across
    return upper + (c + (d - c) * across - upper) * down


def _solve_km(rows: np.ndarray, levels_dbu: np.ndarray, curve: Curve) -> np.ndarray:
    distances_km = _bilinear(_distance_table(curve), rows, _level_index(levels_dbu))
    first_km, last_km = _SPANS_KM[curve]
    near = np.flatnonzero(distances_km < first_km)
    if near.size and curve is Curve.F50_10:
        distances_km[near] = _solve_km(rows[near], levels_dbu[near], Curve.F50_50)
    elif near.size:
        distances_km[near] = np.minimum(10 ** ((_FREE_SPACE_DBU - levels_dbu[near]) / 20), first_km)
    return np.minimum(distances_km, last_km)


def _sampled_dbu(rows: np.ndarray, distances_km: np.ndarray, curve: Curve) -> np.ndarray:
    table = _level_table_from_free_space(curve)
    columns = _index((distances_km - _FREE_SPACE_KM) / _STEP_KM, table.shape[1])
    return _bilinear(table, rows, columns)


@cache
def _surface(curve: Curve) -> AkimaSurface:
    table = np.genfromtxt(RESOURCES / "curves" / _FILES[curve], delimiter=",")
    return AkimaSurface(table[1:, 0], table[0, 1:], table[1:, 1:])


def _sample_distances_km(curve: Curve) -> np.ndarray:
    first_km, last_km = _SPANS_KM[curve]
    return np.arange(first_km, last_km + _STEP_KM / 2, _STEP_KM)


@cache
def _level_table(curve: Curve) -> np.ndarray:
    """The field of 1 kW by height and distance, at the program's own 0.5 km samples."""
    heights_m = MIN_HAAT_M * np.exp(np.arange(_HEIGHTS) / _PER_LOG_HEIGHT)
    return np.ascontiguousarray(_surface(curve).grid(_sample_distances_km(curve), heights_m).T)


@cache
def _level_table_from_free_space(curve: Curve) -> np.ndarray:
    """The same, with F(50,50) for the distances at which F(50,10) has not begun."""
    before = round((_SPANS_KM[curve][0] - _FREE_SPACE_KM) / _STEP_KM)
    return (
        np.hstack([_level_table(Curve.F50_50)[:, :before], _level_table(curve)])
        if before
        else _level_table(curve)
    )


@cache
def _distance_table(curve: Curve) -> np.ndarray:
    """Distance by height and field. It runs on straight past both ends, so that no jump is smeared."""
    distances_km = _extrapolated(_sample_distances_km(curve))[::-1]
    rows = [
        np.interp(_LEVELS_DBU, _extrapolated(levels)[::-1], distances_km) for levels in _level_table(curve)
    ]
    return np.array(rows, dtype=np.float32)


def _extrapolated(values: np.ndarray) -> np.ndarray:
    return np.concatenate([[2 * values[0] - values[1]], values, [values[-1] + 9 * (values[-1] - values[-2])]])


@cache
def _farthest_table(curve: Curve) -> np.ndarray:
    first_km, last_km = _SPANS_KM[curve]
    if curve is Curve.F50_10:
        near_km = _farthest_table(Curve.F50_50)
        near_km = np.minimum(near_km, 2 * first_km)
    else:
        near_km = np.minimum(10 ** ((_FREE_SPACE_DBU - _LEVELS_DBU) / 20), first_km)
    table = _distance_table(curve)
    table = np.where(table < first_km, near_km, np.minimum(table, last_km)) + 0.001
    table = np.maximum.accumulate(table[:, ::-1], axis=1)[:, ::-1]
    return np.maximum.accumulate(table, axis=0).astype(np.float32)
