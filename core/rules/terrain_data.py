"""The terrain behind the heights (47 CFR 73.312(d), 73.313(d))."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from ..base.wording import listed
from ..cfr.figures import constant
from ..contours.facility import Facility
from ..study.context import Context
from ..study.details import Details, Need, Remedy
from ..study.findings import DetailedFinding, Finding, Verdict

# A terrain model can be this far above the true ground on a steep site.
_MODEL_ERROR_M = 30.0


def check_terrain(context: Context) -> Iterator[Finding]:
    """The proposal's own height, then the terrain under it and under each neighbor that could matter."""
    yield from _check_height(context)
    neighbors = (context.facility_of(pair.station) for pair in context.pairs_within(0))
    yield from _check_quality([context.facility, *neighbors])


def _check_height(context: Context) -> Iterator[Finding]:
    facility, ground = context.facility, context.site_terrain
    if ground.gap or facility.rcamsl_m is None:
        message = (
            f"The proposal has {ground.gap}, so its contours are estimated from {facility.haat_m:.0f} m HAAT. "
            "An application needs the terrain."
        )
        details = Details(remedies=(Remedy(Need.TERRAIN),), doubt=f"the proposal has {ground.gap}")
        yield DetailedFinding("73.313(d)", "HAAT", Verdict.REVIEW, message, details)
    else:
        message = (
            f"HAAT is {facility.haat_m:.0f} m, with the radiation center "
            f"{facility.rcamsl_m:.0f} m above sea level."
        )
        if facility.haat_radials:
            message += f" Over water or foreign land, {listed(facility.haat_radials, 8)}."
        yield Finding("73.313(d)(2)" if facility.haat_radials else "73.313(d)", "HAAT", Verdict.PASS, message)
    if (
        facility.rcamsl_m is not None
        and facility.ground_m is not None
        and facility.rcamsl_m < facility.ground_m - 0.5
    ):
        below_m = facility.ground_m - facility.rcamsl_m
        message = f"The antenna is {below_m:.0f} m below ground, which the terrain puts at {facility.ground_m:.0f} m."
        if below_m > _MODEL_ERROR_M and not context.authorization.is_unchanged:
            yield Finding(
                "73.313(d)",
                "Antenna below ground",
                Verdict.REVIEW,
                f"{message} Check the height and the site.",
            )
        else:
            yield Finding(
                "73.313(d)",
                "Antenna below ground",
                Verdict.PASS,
                f"{message} Terrain data does that on steep sites.",
            )


def _check_quality(facilities: Iterable[Facility]) -> Iterator[Finding]:
    used, coarsest_arcsec = list(dict.fromkeys(facilities)), constant("terrain_file_coarsest")
    coarse = [facility for facility in used if facility.resolution_arcsec > coarsest_arcsec * 1.001]
    if coarse:
        message = (
            f"The terrain under {_names(coarse)} has points up to {max(f.resolution_arcsec for f in coarse):.0f} "
            f"seconds apart; the FCC asks for {coarsest_arcsec:g} or finer."
        )
        yield Finding("73.312(d)", "Terrain", Verdict.REVIEW, message)
    spoiled = [facility for facility in used if facility.terrain_problem]
    if spoiled:
        message = f"The usual terrain for {_names(spoiled)} could not be had. {spoiled[0].terrain_problem}."
        yield Finding(
            "73.312(d)", "Terrain source", Verdict.REVIEW, f"{message} Study again once it is available."
        )


def _names(facilities: list[Facility]) -> str:
    return listed(list(dict.fromkeys(facility.spoken_name for facility in facilities)))
