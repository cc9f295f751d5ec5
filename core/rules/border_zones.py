"""The 320 km border zones (47 CFR 73.504, 73.207(b)(2))."""

from __future__ import annotations

from collections.abc import Iterator

from ..base.channels import LAST_RESERVED_CHANNEL
from ..study.context import Case
from ..study.findings import Finding, Verdict
from ..study.site import border_zone_km
from .power_and_height import is_below_class_a

_RULES = {"MX": "73.504(a)", "CA": "73.207(b)(2)"}
_ADJECTIVES = {"MX": "Mexican", "CA": "Canadian"}


def check_border_zones(case: Case) -> Iterator[Finding]:
    for country, border in case.site.borders.items():
        if not border.in_zone:
            continue
        foreign = _ADJECTIVES[country]
        where = (
            f"The site is {border.distance_km:.1f} km from {border.name}, inside the "
            f"{border_zone_km(country):g} km zone"
        )
        if case.proposal.is_class_d:
            verdict, what = Verdict.PASS, ". The separation table has no Class D row, so none is applied."
            if not case.is_within_authorization:
                verdict, what = Verdict.REVIEW, f"{what} The treaty's terms for Class D are not checked here."
        elif any(country in source.countries for source in case.inputs.stations.sources):
            verdict, what = (
                Verdict.PASS,
                f", so {foreign} stations and allotments are protected by separation.",
            )
        else:
            verdict, what = Verdict.REVIEW, f", but the station data has no {foreign} record."
        yield Finding(_RULES[country], f"{foreign} border", verdict, where + what)
    if case.site.borders["MX"].in_zone:
        yield Finding("73.504(b)", "Minimum near Mexico", *_minimum_near_mexico(case))


def _minimum_near_mexico(case: Case) -> tuple[Verdict, str]:
    proposal, record = case.proposal, case.proposal.existing
    if not (proposal.is_class_d or is_below_class_a(case)):
        return (
            Verdict.PASS,
            "The proposal has at least the Class A minimum, as the Mexican border zone requires.",
        )
    if case.is_within_authorization:
        return (
            Verdict.PASS,
            "The facilities are below the Class A minimum of the Mexican border zone, but they exist.",
        )
    if proposal.is_class_d and record is not None and record.station_class == "D" and record.service == "FM":
        if record.channel != proposal.channel <= LAST_RESERVED_CHANNEL:
            return (
                Verdict.PASS,
                "An existing Class D in the Mexican border zone may change frequency within 200-220.",
            )
        return (
            Verdict.REVIEW,
            "In the Mexican border zone, Class D is excused only for a change of frequency within 200-220.",
        )
    verdict = Verdict.REVIEW if case.facility.haat_is_guess and not proposal.is_class_d else Verdict.FAIL
    return (
        verdict,
        "In the Mexican border zone an applicant must propose at least Class A minimum facilities.",
    )
