"""The terrain behind the heights (47 CFR 73.312(d), 73.313(d))."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from ..base.wording import listed
from ..cfr.figures import constant
from ..contours.facility import Facility
from ..study.context import Case
from ..study.findings import Finding, Verdict

# A terrain model can be this far above the true ground on a steep site.
_MODEL_ERROR_M = 30.0


def check_terrain(case: Case) -> Iterator[Finding]:
    facility, ground = case.facility, case.ground
    if ground.gap or facility.rcamsl_m is None:
        message = (
            f"The proposal has {ground.gap}, so its contours are estimated from {facility.haat_m:.0f} m HAAT. "
            "An application needs the terrain."
        )
        yield Finding("73.313(d)", "HAAT", Verdict.REVIEW, message)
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
        if below_m > _MODEL_ERROR_M and not case.is_as_authorized:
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


def check_terrain_quality(facilities: Iterable[Facility]) -> Iterator[Finding]:
    """Of the proposal and of every neighbor that the study reports."""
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
