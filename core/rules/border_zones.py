"""The 320 km border zones (47 CFR 73.504, 73.207(b)(2)). `class_d` has what they mean for that class."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ..cfr.kind import Scope
from ..study.context import Context
from ..study.details import Details, Need, Remedy
from ..study.findings import DetailedFinding, Finding, Verdict
from ..study.limits import Caution, Places
from ..study.rule import Rule
from ..study.site import border_zone_km
from .power_and_height import is_below_class_a

_RULES = {"MX": "73.504(a)", "CA": "73.207(b)(2)"}
_ADJECTIVES = {"MX": "Mexican", "CA": "Canadian"}


def _lack_of_records(context: Context, country: str) -> str:
    """A phrase where the data has no record of a country, or else an empty string."""
    has_records = any(country in source.countries for source in context.inputs.stations.sources)
    return "" if has_records else f"the station data has no {_ADJECTIVES[country]} record"


def _check_border_zones(context: Context) -> Iterator[Finding]:
    for country, border in context.site.borders.items():
        if not border.in_zone:
            continue
        rule, foreign = _RULES[country], _ADJECTIVES[country]
        where = (
            f"The site is {border.distance_km:.1f} km from {border.name}, inside the "
            f"{border_zone_km(country):g} km zone"
        )
        if lack := _lack_of_records(context, country):
            details = Details(remedies=(Remedy(Need.STATIONS),), doubt=lack)
            yield DetailedFinding(rule, f"{foreign} border", Verdict.REVIEW, f"{where}, but {lack}.", details)
        else:
            message = f"{where}, so {foreign} stations and allotments are protected by separation."
            yield Finding(rule, f"{foreign} border", Verdict.PASS, message)
    if context.site.borders["MX"].in_zone:
        yield Finding("73.504(b)", "Minimum near Mexico", *_minimum_near_mexico(context))


def _minimum_near_mexico(context: Context) -> tuple[Verdict, str]:
    """The searches need no limit from here, since they keep to the Class A minimum everywhere."""
    if not is_below_class_a(context):
        return (
            Verdict.PASS,
            "The proposal has at least the Class A minimum, as the Mexican border zone requires.",
        )
    if context.authorization.covers:
        return (
            Verdict.PASS,
            "The facilities are below the Class A minimum of the Mexican border zone, but they exist.",
        )
    verdict = Verdict.REVIEW if context.facility.haat_is_guess else Verdict.FAIL
    return (
        verdict,
        "In the Mexican border zone an applicant must propose at least Class A minimum facilities.",
    )


def _cautions(context: Context, places: Places, erps_kw: np.ndarray) -> Iterator[Caution]:
    for country, in_zone in places.in_border_zone.items():
        if lack := _lack_of_records(context, country):
            yield Caution(lack, in_zone)


RULE = Rule(Scope.FULL_SERVICE, findings=_check_border_zones, cautions=_cautions)
