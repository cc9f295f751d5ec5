"""The greatest ERP at each place in an area, on its own terrain."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np
from shapely.geometry import box
from shapely.ops import unary_union

from ..base.channels import TV_CHANNEL, related_channels
from ..base.wording import counted
from ..errors import InputError
from ..geography import land
from ..geography.geodesy import bearing_and_distance, destination, fcc_distance_km
from ..inputs import Inputs
from ..progress import SILENT, Progress
from ..proposal import Proposal
from ..rules.station_data import data_doubts
from ..study.context import Case
from ..study.neighbors import SEARCH_RADIUS_KM, sort_neighbors
from .results import SiteGrid
from .site_powers import site_powers

MAX_RADIUS_KM = 300.0
MAX_CELLS_ACROSS = 1000
_BLOCK_CELLS = 24


def open_sites(
    proposal: Proposal,
    inputs: Inputs,
    radius_km: float | None = None,
    bounds: tuple[float, float, float, float] | None = None,
    cells: int = 100,
    progress: Progress = SILENT,
) -> SiteGrid:
    """Over a radius around the proposal, or south, west, north, east; `cells` is the count along the longer side.

    Every place gets the proposal's channel, pattern and height above ground. Its ERP is the one wanted.
    """
    if inputs.terrain is None:
        raise InputError("Open sites needs terrain, because each place has its own.", "height")
    if not 2 <= cells <= MAX_CELLS_ACROSS:
        raise InputError(f"The grid may have 2 to {MAX_CELLS_ACROSS} cells across, not {cells}.")
    bounds, shape = _grid(proposal, radius_km, bounds, cells)
    case = Case.prepare(proposal, inputs, progress.part(0, 0))
    case = _widened(case, bounds)
    agl_m = _agl_m(case)
    grid = SiteGrid(
        np.full(shape, np.nan, np.float32),
        np.zeros(shape, bool),
        bounds,
        proposal.channel,
        agl_m,
        proposal.erp_kw,
        None,
    )
    blocks = [
        (top, left) for top in range(0, shape[0], _BLOCK_CELLS) for left in range(0, shape[1], _BLOCK_CELLS)
    ]
    wanted = 0
    for done, (top, left) in enumerate(blocks):
        progress.report(done / len(blocks))
        rows, columns = np.mgrid[
            top : min(top + _BLOCK_CELLS, shape[0]), left : min(left + _BLOCK_CELLS, shape[1])
        ]
        lats, lons = grid.center(rows, columns)
        lons = (lons + 180) % 360 - 180
        chosen = land.kind_at(lats, lons) == land.US
        if radius_km is not None:
            chosen &= fcc_distance_km(proposal.lat, proposal.lon, lats, lons) <= radius_km
        if chosen.any():
            wanted += int(chosen.sum())
            cell = rows[chosen], columns[chosen]
            grid.max_erps_kw[cell], grid.estimated[cell] = site_powers(
                case, lats[chosen], lons[chosen], agl_m
            )
    studied, estimated = int(np.isfinite(grid.max_erps_kw).sum()), int(grid.estimated.sum())
    if not studied:
        raise InputError(
            "The terrain covers no place in that area." if wanted else "That area has no US land.", "site"
        )
    notes = [
        f"at {counted(estimated, 'place')} the limit rests on an estimated contour or a doubtful separation"
        * bool(estimated),
        f"{counted(wanted - studied, 'place')} without terrain left blank" * (wanted > studied),
        *data_doubts(case),
    ]
    progress.report(1)
    return replace(grid, outline_wkb=_outline(grid), estimate="; ".join(filter(None, notes)))


def _grid(
    proposal: Proposal, radius_km: float | None, bounds: tuple[float, float, float, float] | None, cells: int
) -> tuple[tuple[float, float, float, float], tuple[int, int]]:
    if radius_km is not None and bounds is None:
        if not 0 < radius_km <= MAX_RADIUS_KM:
            raise InputError(
                f"The radius must be more than 0 and at most {MAX_RADIUS_KM:g} km, not {radius_km:g}."
            )
        lats, lons = destination(proposal.lat, proposal.lon, [180, 270, 0, 90], radius_km)
        return (float(lats[0]), float(lons[1]), float(lats[2]), float(lons[3])), (cells, cells)
    if bounds is None or radius_km is not None:
        raise InputError("Give either a radius or an area to search.")
    south, west, north, east = bounds
    height_km, width_km = (
        (north - south) * 111.0,
        (east - west) * 111.3 * math.cos(math.radians((north + south) / 2)),
    )
    if not (0 < height_km <= 2 * MAX_RADIUS_KM and 0 < width_km <= 2 * MAX_RADIUS_KM):
        raise InputError(f"The area to search may be at most {2 * MAX_RADIUS_KM:g} km across. Zoom in.")
    cell_km = max(height_km, width_km) / cells
    return bounds, (max(round(height_km / cell_km), 1), max(round(width_km / cell_km), 1))


def _widened(case: Case, bounds: tuple[float, float, float, float]) -> Case:
    """With the neighbors of the whole area."""
    south, west, north, east = bounds
    lat, lon = (south + north) / 2, (west + east) / 2
    radius_km = SEARCH_RADIUS_KM + bearing_and_distance(lat, lon, south, west)[1]
    records = case.inputs.stations.near(
        lat, lon, radius_km, [*related_channels(case.proposal.channel), TV_CHANNEL]
    )
    return replace(case, neighbors=sort_neighbors(records, case.proposal, case.inputs.excluded, None))


def _agl_m(case: Case) -> float:
    facility = case.facility
    if case.proposal.agl_m is not None:
        return case.proposal.agl_m
    if facility.rcamsl_m is None or facility.ground_m is None or facility.rcamsl_m < facility.ground_m:
        raise InputError(
            "Open sites needs a height above ground, and none follows from this height here.", "height"
        )
    return facility.rcamsl_m - facility.ground_m


def _outline(grid: SiteGrid) -> bytes | None:
    south, west, north, east = grid.bounds
    fits = np.nan_to_num(grid.max_erps_kw) >= np.float32(grid.wanted_erp_kw)
    lats, lons = np.linspace(north, south, fits.shape[0] + 1), np.linspace(west, east, fits.shape[1] + 1)
    edges = np.diff(fits.astype(np.int8), axis=1, prepend=0, append=0)
    (rows, starts), (_, ends) = np.nonzero(edges == 1), np.nonzero(edges == -1)
    runs = [
        box(lons[start], lats[row + 1], lons[end], lats[row]) for row, start, end in zip(rows, starts, ends)
    ]
    return unary_union(runs).wkb if runs else None
