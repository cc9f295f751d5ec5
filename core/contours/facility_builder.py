"""From a proposal or a record, and the terrain, to a `Facility`."""

from __future__ import annotations

import math
import threading
from collections import OrderedDict
from dataclasses import replace
from weakref import WeakKeyDictionary

import numpy as np

from ..cfr.classes import class_maximum
from ..curves import MAX_HAAT_M, MIN_HAAT_M
from ..errors import InputError
from ..pattern import Pattern
from ..progress import SILENT, Progress
from ..proposal import Proposal
from ..station import Station
from ..terrain.model import AZIMUTHS_DEG, Terrain
from .facility import Facility
from .site_terrain import Ground
from .station_haat import CARDINALS_DEG, average_terrain_m

NO_PATTERN = "no pattern (taken at full ERP all round)"
_KEPT_FACILITIES = 1000
_without_terrain: OrderedDict[Station, Facility] = OrderedDict()
_by_terrain: WeakKeyDictionary[Terrain, OrderedDict[Station, Facility]] = WeakKeyDictionary()
_lock = threading.Lock()


def proposal_facility(proposal: Proposal, ground: Ground) -> Facility:
    """Raises `InputError` where the height given cannot be used without terrain."""
    rcamsl_m, haat_m, record = proposal.rcamsl_m, proposal.haat_m, proposal.existing
    if proposal.agl_m is not None:
        if math.isnan(ground.radials.ground_m):
            raise _not_covered(ground, "the site")
        rcamsl_m = ground.radials.ground_m + proposal.agl_m
    at_record = record is not None and proposal.is_at(record)
    if (
        record is not None
        and at_record
        and rcamsl_m is not None
        and None not in (record.haat_m, record.rcamsl_m)
    ):
        haat_m = (record.haat_m or 0.0) + rcamsl_m - (record.rcamsl_m or 0.0)
    uncovered = np.isnan(ground.radials.mean_m[CARDINALS_DEG]).all()
    if (
        haat_m is None
        and uncovered
        and not (record is not None and at_record and rcamsl_m == record.rcamsl_m)
    ):
        raise _not_covered(ground, "the site and 16 km around it")
    facility = _facility(
        proposal.name,
        proposal.channel,
        ground,
        proposal.erp_kw,
        rcamsl_m,
        haat_m,
        proposal.pattern,
        proposal.rotation_deg,
    )
    return _lacking(facility, NO_PATTERN) if proposal.lacks_pattern else facility


def station_facility(station: Station, terrain: Terrain | None, progress: Progress = SILENT) -> Facility:
    """A record's facility, kept with its contours for the next study on the same terrain."""
    with _lock:
        kept = _without_terrain if terrain is None else _by_terrain.setdefault(terrain, OrderedDict())
        if station in kept:
            kept.move_to_end(station)
            return kept[station]
    ground = Ground.read(station.lat, station.lon, terrain, progress)
    class_erp_kw, class_haat_m = class_maximum(station.station_class or "A")
    heightless = station.haat_m is None and station.rcamsl_m is None
    facility = _facility(
        station.name, station.channel, ground, station.erp_kw or class_erp_kw, station.rcamsl_m,
        class_haat_m if heightless else station.haat_m, station.pattern, station.rotation_deg,
        keep_haat=True,
    )  # fmt: skip
    if heightless:
        facility = _lacking(facility, f"no height (taken as {class_haat_m:g} m HAAT)")
        facility = replace(facility, highest_haats_m=np.full(AZIMUTHS_DEG.shape, MAX_HAAT_M))
    if not station.erp_kw:
        facility = replace(
            _lacking(facility, f"no ERP (taken as {class_erp_kw:g} kW)"),
            highest_erp_kw=highest_erp_kw(station),
        )
    if station.lacks_pattern:
        facility = _lacking(facility, NO_PATTERN)
    if not ground.radials.problem:
        with _lock:
            kept[station] = facility
            if len(kept) > _KEPT_FACILITIES:
                kept.popitem(last=False)
    return facility


def highest_erp_kw(station: Station) -> float:
    return station.erp_kw or class_maximum(station.station_class or "C")[0]


def _facility(
    name: str,
    channel: int,
    ground: Ground,
    erp_kw: float,
    rcamsl_m: float | None,
    haat_m: float | None,
    pattern: Pattern | None,
    rotation_deg: float,
    keep_haat: bool = False,
) -> Facility:
    """With both heights, the HAAT given fills the terrain's gaps; the terrain's own is used unless `keep_haat`."""
    terrain_m = ground.radials.mean_m
    missing = np.isnan(terrain_m)
    fields = np.ones(AZIMUTHS_DEG.shape) if pattern is None else pattern.field_at(AZIMUTHS_DEG, rotation_deg)
    cardinal_m, cardinal_kw = terrain_m[CARDINALS_DEG], erp_kw * fields[CARDINALS_DEG] ** 2

    def average_under(center_m: float) -> tuple[float, tuple[str, ...]]:
        haats_m = center_m - np.nan_to_num(cardinal_m, nan=ground.floor_m)
        return average_terrain_m(cardinal_m, ground.shoreward, haats_m, cardinal_kw)

    if rcamsl_m is None and haat_m is not None and not missing[CARDINALS_DEG].all():
        center_m = haat_m + float(np.nanmean(cardinal_m))
        for _ in range(2):  # which radials count depends on the height
            center_m = haat_m + average_under(center_m)[0]
        rcamsl_m = None if math.isnan(center_m) else center_m
    notes: tuple[str, ...] = ()
    guessed = False
    if rcamsl_m is None:
        station_haat_m = float(haat_m or 0.0)
        haats_m = np.full(AZIMUTHS_DEG.shape, station_haat_m)
        highest_m = np.full(AZIMUTHS_DEG.shape, MAX_HAAT_M)
    else:
        average_m, notes = (math.nan, ()) if keep_haat and haat_m is not None else average_under(rcamsl_m)
        if not math.isnan(average_m):
            station_haat_m = rcamsl_m - average_m
        elif haat_m is not None:
            station_haat_m = haat_m
        else:
            guessed = True
            station_haat_m = MIN_HAAT_M if missing.all() else rcamsl_m - float(np.nanmean(terrain_m))
        haats_m = np.where(missing, station_haat_m, rcamsl_m - terrain_m)
        highest_m = np.where(missing, np.maximum(rcamsl_m - ground.floor_m, haats_m), haats_m)
    estimate = ground.gap
    return Facility(
        name, channel, ground.lat, ground.lon, erp_kw, station_haat_m, rcamsl_m,
        ground_m=None if math.isnan(ground.radials.ground_m) else float(ground.radials.ground_m),
        haats_m=haats_m,
        highest_haats_m=highest_m if estimate else haats_m,
        terrain_m=terrain_m,
        relative_fields=fields,
        pattern=pattern,
        rotation_deg=rotation_deg,
        terrain_source="" if missing.all() or rcamsl_m is None else ground.radials.source,
        resolution_arcsec=ground.radials.resolution_arcsec,
        terrain_problem=ground.radials.problem.rstrip("."),
        haat_radials=notes,
        haat_is_guess=guessed,
        estimate=estimate,
    )  # fmt: skip


def _lacking(facility: Facility, phrase: str) -> Facility:
    return replace(facility, estimate=" and ".join(filter(None, [facility.estimate, phrase])))


def _not_covered(ground: Ground, what: str) -> InputError:
    if ground.radials.problem:
        cause = f"Terrain for this site could not be had: {ground.radials.problem.rstrip('.')}."
    else:
        cause = "No terrain is chosen." if ground.terrain is None else f"The terrain does not cover {what}."
    return InputError(
        f"{cause} Choose terrain that covers it, or give the height as HAAT for an estimate.", "height"
    )
