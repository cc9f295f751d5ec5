"""From a proposal or a record, and the terrain, to a `Facility` that knows what it lacks."""

from __future__ import annotations

import math
import threading
from collections import OrderedDict
from dataclasses import replace
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np

from ..cfr.classes import class_maximum, service_level
from ..cfr.figures import constant
from ..curves import MAX_HAAT_M, MIN_HAAT_M
from ..errors import InputError
from ..progress import SILENT, Progress
from ..proposal import Proposal
from ..station import Station
from ..terrain.model import AZIMUTHS_DEG, Terrain
from .contour_range import Lack, Unknown
from .facility import Facility
from .published_fit import fit_published
from .site_terrain import SiteTerrain
from .station_haat import CARDINALS_DEG

_ALL_ROUND = np.ones(AZIMUTHS_DEG.shape)
# Where no rule sets a least power, the least contour is one that hardly leaves the site.
_ALMOST_NO_FIELD = 1e-3
_LOWEST_HEIGHT = f"the curves' lowest height, {MIN_HAAT_M:g} m"
_SAME_HEIGHT_M = 0.01
_KEPT_FACILITIES = 1000
_without_terrain: OrderedDict[Station, Facility] = OrderedDict()
_by_terrain: WeakKeyDictionary[Terrain, OrderedDict[Station, Facility]] = WeakKeyDictionary()
_lock = threading.Lock()


def proposal_facility(proposal: Proposal, around: SiteTerrain) -> Facility:
    """The proposal on its terrain. Raises `InputError` where the height given cannot be used without terrain."""
    rcamsl_m, haat_m, record = proposal.rcamsl_m, proposal.haat_m, proposal.existing
    if proposal.agl_m is not None:
        if math.isnan(around.radials.ground_m):
            raise _not_covered(around, "the site")
        rcamsl_m = around.radials.ground_m + proposal.agl_m
    has_recorded_height = False
    if record is not None and proposal.is_at(record):
        has_recorded_height = rcamsl_m == record.rcamsl_m
        if rcamsl_m is not None and record.haat_m is not None and record.rcamsl_m is not None:
            haat_m = record.haat_m + rcamsl_m - record.rcamsl_m
    if haat_m is None and not has_recorded_height and np.isnan(around.radials.mean_m[CARDINALS_DEG]).all():
        raise _not_covered(around, "the site and 16 km around it")
    facility = _on_terrain(proposal, around, proposal.erp_kw, rcamsl_m=rcamsl_m, haat_m=haat_m)
    if record is not None and proposal.lacks_pattern:
        return _with_antenna_of(record, facility, proposal, around.terrain)
    return facility


def station_facility(station: Station, terrain: Terrain | None, progress: Progress = SILENT) -> Facility:
    """A record's facility, kept with its contours for the next study on the same terrain."""
    with _lock:
        kept = _without_terrain if terrain is None else _by_terrain.setdefault(terrain, OrderedDict())
        facility = kept.get(station)
        if facility is not None:
            kept.move_to_end(station)
            return facility
    around = SiteTerrain.read(station.lat, station.lon, terrain, progress)
    facility = record_facility(station, around)
    if not around.radials.problem:
        with _lock:
            kept[station] = facility
            if len(kept) > _KEPT_FACILITIES:
                kept.popitem(last=False)
    return facility


def record_facility(station: Station, around: SiteTerrain) -> Facility:
    """A record on its terrain. What the record lacks is taken from its class, and from its published contour."""
    class_erp_kw, class_haat_m = class_maximum(station.station_class or "A")
    is_heightless = station.haat_m is None and station.rcamsl_m is None
    haat_m = class_haat_m if is_heightless else station.haat_m
    facility = _on_terrain(station, around, station.erp_kw or class_erp_kw, station.rcamsl_m, haat_m)
    if is_heightless:
        facility = _lacking(
            facility,
            Unknown(Lack.HEIGHT, f"no height (taken as {class_haat_m:g} m HAAT)", _LOWEST_HEIGHT),
            lowest_haats_m=MIN_HAAT_M * _ALL_ROUND,
            highest_haats_m=MAX_HAAT_M * _ALL_ROUND,
        )
    if station.published is not None and station.erp_kw and not is_heightless:
        fit = fit_published(
            station, station.published, station.erp_kw, facility.haats_m, facility.relative_fields
        )
        stands_in = fit.fits and bool(station.lacks_pattern or facility.unknowns)
        facility = replace(
            facility, published=fit, published_level=service_level(station) if stands_in else None
        )
    if station.lacks_pattern:
        facility = _without_pattern(station, facility)
    if not station.erp_kw:
        facility = _lacking(
            facility,
            Unknown(Lack.ERP, f"no ERP (taken as {class_erp_kw:g} kW)", "almost no power"),
            least_fields=_ALMOST_NO_FIELD * _ALL_ROUND,
            greatest_fields=facility.greatest_fields * math.sqrt(highest_erp_kw(station) / class_erp_kw),
        )
    return facility


def highest_erp_kw(station: Station) -> float:
    """A record's ERP, or the most that its class allows where it has none."""
    return station.erp_kw or class_maximum(station.station_class or "C")[0]


def _without_pattern(station: Station, facility: Facility) -> Facility:
    """A directional record with no filed pattern: solved from its published contour, or else bounded by the rules."""
    depth_db = constant("directional_max_to_min")
    if station.service == "FM" and station.country == "US":
        floor, at_floor = (
            10 ** (-depth_db / 20),
            f"a pattern {depth_db:g} dB down all round, as deep as 73.510(b) allows",
        )
    else:
        floor, at_floor = _ALMOST_NO_FIELD, "a null on every bearing"
    if facility.published is None or not facility.published.fits:
        unknown = Unknown(Lack.PATTERN, "no pattern (taken at full ERP all round)", at_floor)
        return _lacking(facility, unknown, least_fields=floor * _ALL_ROUND)
    least, best, greatest = facility.published.relative_fields()
    # Where the height is not known, the distance says nothing sure about the power.
    is_blind = facility.highest_haats_m != facility.haats_m
    return _lacking(
        facility,
        Unknown(
            Lack.PATTERN,
            "no filed pattern (solved from the FCC's contour)",
            "the least power that the FCC's contour allows",
        ),
        least_fields=np.where(is_blind, np.minimum(least, floor), least),
        relative_fields=best,
        greatest_fields=np.where(is_blind, 1.0, greatest),
    )


def _with_antenna_of(
    record: Station, facility: Facility, proposal: Proposal, terrain: Terrain | None
) -> Facility:
    """A proposal that keeps a record's unfiled pattern knows of it just what is known of the record's."""
    if record.published is None or not record.erp_kw:
        return _without_pattern(record, facility)
    licensed = station_facility(record, terrain)
    turn_deg = round(proposal.rotation_deg - record.rotation_deg) % 360
    is_unchanged = (
        proposal.is_at(record)
        and (proposal.erp_kw, turn_deg) == (record.erp_kw, 0)
        and np.allclose(facility.haats_m, licensed.haats_m, rtol=0, atol=_SAME_HEIGHT_M)
    )
    return _lacking(
        facility,
        next(unknown for unknown in licensed.unknowns if unknown.lack is Lack.PATTERN),
        least_fields=np.roll(licensed.least_fields, turn_deg),
        relative_fields=np.roll(licensed.relative_fields, turn_deg),
        greatest_fields=np.roll(licensed.greatest_fields, turn_deg),
        published=licensed.published,
        published_level=licensed.published_level if is_unchanged else None,
    )


def _on_terrain(
    source: Proposal | Station,
    around: SiteTerrain,
    erp_kw: float,
    rcamsl_m: float | None,
    haat_m: float | None,
) -> Facility:
    """With both heights, the HAAT given fills the terrain's gaps. A record also keeps it as its HAAT."""
    terrain_m = around.radials.mean_m
    missing = np.isnan(terrain_m)
    pattern = source.pattern
    fields = _ALL_ROUND if pattern is None else pattern.field_at(AZIMUTHS_DEG, source.rotation_deg)
    cardinal_m, cardinal_kw = terrain_m[CARDINALS_DEG], erp_kw * fields[CARDINALS_DEG] ** 2
    if rcamsl_m is None and haat_m is not None and not missing[CARDINALS_DEG].all():
        center_m = haat_m + float(np.nanmean(cardinal_m))
        for _ in range(2):  # which radials count depends on the height
            center_m = haat_m + around.average_under(center_m, cardinal_kw)[0]
        rcamsl_m = None if math.isnan(center_m) else center_m
    notes: tuple[str, ...] = ()
    is_guess = False
    if rcamsl_m is None:
        station_haat_m = float(haat_m or 0.0)
        haats_m, highest_m = station_haat_m * _ALL_ROUND, MAX_HAAT_M * _ALL_ROUND
        missing = np.ones_like(missing)  # terrain is of no use without a height above sea level
    else:
        keeps_haat = isinstance(source, Station) and haat_m is not None
        average_m, notes = (math.nan, ()) if keeps_haat else around.average_under(rcamsl_m, cardinal_kw)
        if not math.isnan(average_m):
            station_haat_m = rcamsl_m - average_m
        elif haat_m is not None:
            station_haat_m = haat_m
        else:
            is_guess = True
            station_haat_m = MIN_HAAT_M if missing.all() else rcamsl_m - float(np.nanmean(terrain_m))
        haats_m = np.where(missing, station_haat_m, rcamsl_m - terrain_m)
        highest_m = np.where(
            missing, np.maximum(rcamsl_m - around.floor_m, haats_m) + _SAME_HEIGHT_M, haats_m
        )
    facility = Facility(
        name=source.name,
        channel=source.channel,
        lat=around.lat,
        lon=around.lon,
        erp_kw=erp_kw,
        haat_m=station_haat_m,
        rcamsl_m=rcamsl_m,
        ground_m=None if math.isnan(around.radials.ground_m) else float(around.radials.ground_m),
        haats_m=haats_m,
        lowest_haats_m=haats_m,
        highest_haats_m=haats_m,
        terrain_m=terrain_m,
        relative_fields=fields,
        least_fields=fields,
        greatest_fields=fields,
        pattern=pattern,
        rotation_deg=source.rotation_deg,
        terrain_source="" if missing.all() else around.radials.source,
        resolution_arcsec=around.radials.resolution_arcsec,
        terrain_problem=around.radials.problem.rstrip("."),
        haat_radials=notes,
        haat_is_guess=is_guess,
    )
    if not missing.any():
        return facility
    return _lacking(
        facility,
        Unknown(Lack.TERRAIN, around.gap or "no terrain", f"{_LOWEST_HEIGHT}, where terrain is missing"),
        lowest_haats_m=np.where(missing, np.minimum(haats_m, MIN_HAAT_M), haats_m),
        highest_haats_m=highest_m,
    )


def _lacking(facility: Facility, unknown: Unknown, **bounds: Any) -> Facility:
    return replace(facility, unknowns=(*facility.unknowns, unknown), **bounds)


def _not_covered(around: SiteTerrain, what: str) -> InputError:
    if around.radials.problem:
        cause = f"Terrain for this site could not be had: {around.radials.problem.rstrip('.')}."
    elif around.terrain is None:
        cause = "No terrain is chosen."
    else:
        cause = f"The terrain does not cover {what}."
    return InputError(
        f"{cause} Choose terrain that covers it, or give the height as HAAT for an estimate.", "height"
    )
