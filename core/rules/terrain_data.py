"""The terrain behind the heights (47 CFR 73.312(d), 73.313(d))."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ..base.units import FOOT_M
from ..base.wording import listed
from ..cfr.figures import constant
from ..contours.facility import Facility
from ..contours.station_haat import CARDINALS_DEG
from ..proposal import HEIGHT_FIELDS
from ..station import Station
from ..study.context import Context
from ..study.details import Details, Need, Remedy
from ..study.findings import DetailedFinding, Finding, Verdict

# A terrain model can be this far above the true ground on a steep site.
_MODEL_ERROR_M = 30.0
# The tallest masts are a little over 2,000 ft. A coarse model also cuts off a summit, the more so the coarser it is.
_TALLEST_TOWER_M, _SUMMIT_LOST_M_PER_ARCSEC = 630.0, 10.0
# A record's average terrain may differ from ours by this much, plus this share of the spread of its eight radials.
_RECORD_ERROR_M, _RECORD_ERROR_SHARE = 75.0, 0.25
# In low country feet stay within that. There it may not be twice the record's, and this much more.
_LOW_COUNTRY_ERROR_M = 12.0
# Of 6,700 real records, two lie deeper than this in terrain of 30 seconds, and both are wrong.
_BURIED_M, _BURIED_M_PER_ARCSEC = 60.0, 3.0
# None stands higher than a tower and a lost summit at this spacing. A record gets that much on any terrain.
_RECORDS_TRIED_ARCSEC = 30.0


def check_terrain(context: Context) -> Iterator[Finding]:
    """The proposal's own height, then the terrain under it and under each neighbor that could matter."""
    yield _haat(context)
    yield from _check_tower(context)
    neighbors = {pair.station: context.facility_of(pair.station) for pair in context.pairs_within(0)}
    facilities = [context.facility, *neighbors.values()]
    yield from _check_spacing(facilities)
    if any(facility.terrain_problem for facility in facilities):
        yield _source_in_doubt([facility for facility in facilities if facility.terrain_problem])
    else:
        yield from _check_neighbors_towers(list(neighbors.values()))
        if context.proposal.existing is not None:
            neighbors[context.proposal.existing] = context.facility_of(context.proposal.existing)
        yield from _check_against_records(neighbors)


def _haat(context: Context) -> Finding:
    facility, gap = context.facility, context.site_terrain.gap
    if gap or facility.rcamsl_m is None:
        message = (
            f"The proposal has {gap}, so its contours are estimated from {facility.haat_m:.0f} m HAAT. "
            "An application needs the terrain."
        )
        return _needs_terrain("73.313(d)", "HAAT", message, doubt=f"the proposal has {gap}")
    message = f"HAAT is {facility.haat_m:.0f} m, with the radiation center {facility.rcamsl_m:.0f} m above sea level."
    if facility.haat_radials:
        message += f" Over water or foreign land, {listed(facility.haat_radials, 8)}."
    return Finding("73.313(d)(2)" if facility.haat_radials else "73.313(d)", "HAAT", Verdict.PASS, message)


def _check_tower(context: Context) -> Iterator[Finding]:
    """Whether a tower could hold the antenna at that height. An authorized one is allowed more error."""
    facility, proposal = context.facility, context.proposal
    if facility.rcamsl_m is None or facility.ground_m is None:
        return
    ground_m, tower_m = facility.ground_m, facility.rcamsl_m - facility.ground_m
    deepest_m, tallest_m = _MODEL_ERROR_M, _TALLEST_TOWER_M
    if _has_authorized_height(context):
        deepest_m, tallest_m = _limits_of_a_record_m(facility)
    elif proposal.agl_m is None:
        tallest_m += _SUMMIT_LOST_M_PER_ARCSEC * facility.resolution_arcsec
    if -0.5 <= tower_m <= tallest_m:
        return
    side = "below" if tower_m < 0 else "above"
    topic = "Antenna below ground" if tower_m < 0 else "Antenna too high"
    message = (
        f"The antenna is {abs(tower_m):,.0f} m {side} ground, which the terrain puts at {ground_m:,.0f} m."
    )
    if -deepest_m <= tower_m < 0:
        yield Finding("73.313(d)", topic, Verdict.PASS, f"{message} Terrain data does that on steep sites.")
        return
    typed_m = next(getattr(proposal, name) for name in HEIGHT_FIELDS if getattr(proposal, name) is not None)
    if tower_m > 0:
        message += " No tower is that tall."
        tower_if_feet_m = tower_m - typed_m + typed_m * FOOT_M
        if -_MODEL_ERROR_M <= tower_if_feet_m <= tallest_m:
            message += f" If the height is in feet, give it as {typed_m:g} ft."
    elif proposal.rcamsl_m is not None and 0 <= typed_m <= _TALLEST_TOWER_M:
        message += f" If {typed_m:g} m is the height above ground, give it as that."
    details = Details(doubt=f"the antenna is {abs(tower_m):,.0f} m {side} ground")
    yield DetailedFinding(
        "73.313(d)", topic, Verdict.REVIEW, f"{message} Check the height and the site.", details
    )


def _limits_of_a_record_m(facility: Facility) -> tuple[float, float]:
    """How far below and above the terrain's ground a true record can put its antenna."""
    return (
        _BURIED_M + _BURIED_M_PER_ARCSEC * facility.resolution_arcsec,
        _TALLEST_TOWER_M + _SUMMIT_LOST_M_PER_ARCSEC * max(facility.resolution_arcsec, _RECORDS_TRIED_ARCSEC),
    )


def _has_authorized_height(context: Context) -> bool:
    proposal, record = context.proposal, context.proposal.existing
    keeps_antenna = (
        record is not None and proposal.is_at(record) and context.facility.rcamsl_m == record.rcamsl_m
    )
    return keeps_antenna or context.authorization.is_unchanged


def _check_spacing(facilities: list[Facility]) -> Iterator[Finding]:
    coarsest_arcsec = constant("terrain_file_coarsest")
    coarse = [facility for facility in facilities if facility.resolution_arcsec > coarsest_arcsec * 1.001]
    if coarse:
        message = (
            f"The terrain under {_names(coarse)} has points up to {max(f.resolution_arcsec for f in coarse):.0f} "
            f"seconds apart; the FCC asks for {coarsest_arcsec:g} or finer."
        )
        yield _needs_terrain("73.312(d)", "Terrain", message, doubt="the terrain is too coarse")


def _source_in_doubt(spoiled: list[Facility]) -> Finding:
    """A download failed, or a file may not hold the ground."""
    doubt = f"the terrain under {_names(spoiled)} is in doubt"
    message = f"The terrain under {_names(spoiled)} is in doubt. {spoiled[0].terrain_problem}."
    return _needs_terrain("73.312(d)", "Terrain source", message, doubt)


def _check_neighbors_towers(neighbors: list[Facility]) -> Iterator[Finding]:
    """A neighbor far below the ground could hide an overlap, and one far above it could make one up."""
    for facility in neighbors:
        if facility.rcamsl_m is None or facility.ground_m is None:
            continue
        tower_m = facility.rcamsl_m - facility.ground_m
        deepest_m, tallest_m = _limits_of_a_record_m(facility)
        if tower_m < -deepest_m:
            topic, side, size = "Neighbor below ground", "below", "small"
            cause = "above sea level, not above ground or average terrain"
        elif tower_m > tallest_m:
            topic, side, size, cause = "Neighbor too high", "above", "large", "in meters, not feet"
        else:
            continue
        doubt = f"the antenna of {facility.spoken_name} is {abs(tower_m):,.0f} m {side} ground"
        message = (
            f"The record of {facility.spoken_name} puts its antenna {facility.rcamsl_m:,.0f} m above sea level, "
            f"where the ground is at {facility.ground_m:,.0f} m, so its contours may be far too {size}. "
            f"Check its site, and that the height is {cause}."
        )
        details = Details(remedies=(Remedy(Need.STATIONS),), doubt=doubt)
        yield DetailedFinding("73.313(d)", topic, Verdict.REVIEW, message, details)


def _check_against_records(facilities: dict[Station, Facility]) -> Iterator[Finding]:
    """A record's height above sea level less its HAAT is the average terrain that the FCC found around it.

    One record may be wrong. When most of them disagree with the terrain, it is the terrain that is in doubt.
    """
    witnesses, errors_m = 0, {}
    for station, facility in facilities.items():
        radials_m = facility.terrain_m[CARDINALS_DEG]
        spread_m = float(radials_m.max() - radials_m.min())
        # Other services and countries reckon HAAT in other ways. Level terrain is a stand-in, chosen on purpose.
        if (station.service, station.country) != ("FM", "US") or not spread_m > 0:
            continue
        if station.rcamsl_m and station.haat_m:
            witnesses += 1
            ours_m, recorded_m = float(np.mean(radials_m)), station.rcamsl_m - station.haat_m
            is_doubled = ours_m > 2 * max(recorded_m, 0) + _LOW_COUNTRY_ERROR_M
            if is_doubled or abs(ours_m - recorded_m) > _RECORD_ERROR_M + _RECORD_ERROR_SHARE * spread_m:
                errors_m[station] = ours_m, recorded_m
    if 2 * len(errors_m) <= witnesses:
        return
    station, (ours_m, recorded_m) = next(iter(errors_m.items()))
    message = (
        f"The terrain disagrees with the heights in the records of {_names([facilities[s] for s in errors_m])}. "
        f"Around {station.name} it averages {ours_m:,.0f} m, where the record's height above sea level less its "
        f"HAAT is {recorded_m:,.0f} m. Check that both are in meters, not feet, and that the terrain holds the ground."
    )
    yield _needs_terrain(
        "73.312(d)", "Terrain source", message, "the terrain disagrees with the stations' records"
    )


def _needs_terrain(rule: str, topic: str, message: str, doubt: str) -> Finding:
    details = Details(remedies=(Remedy(Need.TERRAIN),), doubt=doubt)
    return DetailedFinding(rule, topic, Verdict.REVIEW, message, details)


def _names(facilities: list[Facility]) -> str:
    return listed(list(dict.fromkeys(facility.spoken_name for facility in facilities)))
