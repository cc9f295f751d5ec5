"""The greatest ERP at each place in an area, on its own terrain."""

from __future__ import annotations

import math
from collections import Counter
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
from ..power.max_power import doubt_of
from ..power.waiver import strongest_with_waiver
from ..progress import SILENT, Progress
from ..proposal import Proposal
from ..rules.registry import findings_of, rules_without_cautions
from ..study.context import Context
from ..study.findings import Verdict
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
    """The maximum power on a grid of places, `cells` of them along its longer side.

    The grid covers a radius around the proposal, or `bounds` of south, west, north and east. Every place
    gets the proposal's channel, pattern and height above ground. Its ERP is the one wanted.
    """
    if inputs.terrain is None:
        raise InputError("Open sites needs terrain, because each place has its own.", "height")
    if not 2 <= cells <= MAX_CELLS_ACROSS:
        raise InputError(f"The grid may have 2 to {MAX_CELLS_ACROSS} cells across, not {cells}.")
    bounds, shape = _grid(proposal, radius_km, bounds, cells)
    own_site = Context.prepare(proposal, inputs, progress.quiet())
    context = _widened(own_site, bounds)
    agl_m = _agl_m(context)
    grid = SiteGrid(
        max_erps_kw=np.full(shape, np.nan, np.float32),
        estimated=np.zeros(shape, bool),
        bounds=bounds,
        channel=proposal.channel,
        agl_m=agl_m,
        wanted_erp_kw=proposal.erp_kw,
        outline_wkb=None,
    )
    lats, lons = grid.center(*np.indices(shape))
    lons = (lons + 180) % 360 - 180
    wanted = land.kind_at(lats.ravel(), lons.ravel()).reshape(shape) == land.US
    if radius_km is not None:
        wanted &= fcc_distance_km(proposal.lat, proposal.lon, lats, lons) <= radius_km
    blocks = _blocks(wanted)
    cautions: Counter[str] = Counter()
    waiver_erps_kw, minor = grid.max_erps_kw.copy(), None
    for done, block in enumerate(blocks):
        progress.report(done / len(blocks))
        found = site_powers(context, inputs.terrain, lats[block], lons[block], agl_m)
        grid.max_erps_kw[block], grid.estimated[block] = found.erps_kw, found.estimated
        waiver_erps_kw[block] = found.erps_kw if found.waiver_erps_kw is None else found.waiver_erps_kw
        cautions += found.cautions
        if found.minor is not None:
            minor = np.zeros(shape, bool) if minor is None else minor
            minor[block] = found.minor
    studied = int(np.isfinite(grid.max_erps_kw).sum())
    if not studied:
        raise InputError(
            "The terrain covers no place in that area." if blocks else "That area has no US land.", "site"
        )
    cautions["the limit rests on an estimated contour or a doubtful separation"] = int(grid.estimated.sum())
    if gaining := int(np.sum(waiver_erps_kw > grid.max_erps_kw)):
        cautions["a waiver of second- or third-adjacent overlap would allow more"] = gaining
        grid = replace(grid, waiver_erps_kw=waiver_erps_kw)
    notes = [f"at {counted(count, 'place')} {phrase}" for phrase, count in cautions.most_common() if count]
    if wanted.sum() > studied:
        notes.append(f"{counted(int(wanted.sum()) - studied, 'place')} without terrain left blank")
    notes += _doubts_at_the_edges(context, grid, lats, lons)
    reason = "" if (grid.max_erps_kw > 0).any() else strongest_with_waiver(own_site).max_power.reason
    progress.report(1)
    return replace(grid, outline_wkb=_outline(grid), estimate="; ".join(notes), minor=minor, reason=reason)


def _blocks(wanted: np.ndarray) -> list[tuple[np.ndarray, np.ndarray]]:
    """The rows and columns of the wanted cells, in squares of neighbors that are solved together."""
    blocks = []
    for top in range(0, wanted.shape[0], _BLOCK_CELLS):
        for left in range(0, wanted.shape[1], _BLOCK_CELLS):
            rows, columns = np.nonzero(wanted[top : top + _BLOCK_CELLS, left : left + _BLOCK_CELLS])
            if len(rows):
                blocks.append((rows + top, columns + left))
    return blocks


def _doubts_at_the_edges(context: Context, grid: SiteGrid, lats: np.ndarray, lons: np.ndarray) -> list[str]:
    """What full studies say of the data and the antenna, at the best place and the farthest in each direction."""
    fits = grid.max_erps_kw > 0
    if not fits.any():
        return []
    erps_kw, lats, lons = grid.max_erps_kw[fits], lats[fits], lons[fits]
    doubts = []
    for index in dict.fromkeys(
        [erps_kw.argmax(), lats.argmax(), lats.argmin(), lons.argmax(), lons.argmin()]
    ):
        proposal = context.proposal.changed(
            lat=float(lats[index]),
            lon=float(lons[index]),
            agl_m=grid.agl_m,
            erp_kw=float(f"{erps_kw[index]:.5g}"),
        )
        there = Context.prepare(proposal, context.inputs, context.progress.quiet(), reported_km=0)
        findings = findings_of(there, rules_without_cautions(there))
        doubts += [doubt_of(finding) for finding in findings if finding.verdict is not Verdict.PASS]
    return list(dict.fromkeys(doubts))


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


def _widened(context: Context, bounds: tuple[float, float, float, float]) -> Context:
    """With the neighbors of the whole area."""
    south, west, north, east = bounds
    lat, lon = (south + north) / 2, (west + east) / 2
    radius_km = SEARCH_RADIUS_KM + bearing_and_distance(lat, lon, south, west)[1]
    records = context.inputs.stations.near(
        lat, lon, radius_km, [*related_channels(context.proposal.channel), TV_CHANNEL]
    )
    return replace(context, neighbors=sort_neighbors(records, context.proposal, context.inputs, None))


def _agl_m(context: Context) -> float:
    facility = context.facility
    if context.proposal.agl_m is not None:
        return context.proposal.agl_m
    if facility.rcamsl_m is None or facility.ground_m is None or facility.rcamsl_m < facility.ground_m:
        raise InputError(
            "Open sites needs a height above ground, and none follows from this height here.", "height"
        )
    return facility.rcamsl_m - facility.ground_m


def _outline(grid: SiteGrid) -> bytes | None:
    south, west, north, east = grid.bounds
    fits = np.nan_to_num(grid.max_erps_kw) >= np.float32(grid.wanted_erp_kw)
    lats, lons = np.linspace(north, south, fits.shape[0] + 1), np.linspace(west, east, fits.shape[1] + 1)
    # Each run of fitting cells in a row becomes one box, from the edge where it starts to the edge where it ends.
    edges = np.diff(fits.astype(np.int8), axis=1, prepend=0, append=0)
    (rows, starts), (_, ends) = np.nonzero(edges == 1), np.nonzero(edges == -1)
    runs = [
        box(lons[start], lats[row + 1], lons[end], lats[row]) for row, start, end in zip(rows, starts, ends)
    ]
    return unary_union(runs).wkb if runs else None
