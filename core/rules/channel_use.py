"""Who may use a channel, and where (47 CFR 73.501, 73.512)."""

from __future__ import annotations

from collections.abc import Iterator

from ..base.channels import FIRST_CHANNEL
from ..cfr.figures import constant
from ..curves import Curve
from ..geography.geodesy import bearing_and_distance
from ..station import FM_SERVICES
from ..study.context import Case
from ..study.findings import Finding, Verdict

_UNITED_NATIONS_CHANNEL = 206
# The rule gives no site: this is the headquarters, with the 60 dBu reach of the reserved 20 kW at 150 m.
_UNITED_NATIONS = (40.749, -73.968)
_UNITED_NATIONS_SERVICE_KM = 45.0


def check_channel(case: Case) -> Iterator[Finding]:
    proposal, record = case.proposal, case.proposal.existing
    if proposal.channel == FIRST_CHANNEL and not case.is_within_authorization:
        yield _channel_200(case)
    if proposal.channel == _UNITED_NATIONS_CHANNEL and not case.is_within_authorization:
        bearing_deg, distance_km = bearing_and_distance(proposal.lat, proposal.lon, *_UNITED_NATIONS)
        reach_km = case.facility.contour(40.0, Curve.F50_10).distances_km[round(bearing_deg) % 360]
        if distance_km < reach_km + _UNITED_NATIONS_SERVICE_KM:
            message = (
                "Channel 206 is reserved for the United Nations in the New York City "
                f"area, {distance_km:.0f} km away."
            )
            yield Finding("73.501(a)", "Channel", Verdict.REVIEW, message)
    if record is not None and (record.service != "FM" or record.country != "US"):
        kind = FM_SERVICES.get(record.service, record.service) if record.country == "US" else "foreign"
        message = (
            f"{record.name} is not a US full-service station ({kind}). It is studied as a new NCE station."
        )
        yield Finding("73.506", "Service", Verdict.REVIEW, message)


def _channel_200(case: Case) -> Finding:
    def finding(verdict: Verdict, message: str) -> Finding:
        return Finding("73.501(a)", "Channel 200", verdict, message)

    if not case.proposal.is_class_d:
        return finding(
            Verdict.FAIL, "Channel 200 is only for existing Class D stations that must change frequency."
        )
    for border in case.site.borders.values():
        limit_km = constant(f"channel_200_excluded_near_{border.name.lower()}")
        if border.distance_km <= limit_km:
            where = f"{limit_km:g} km of {border.name}; the site is {border.distance_km:.0f} km from it"
            return finding(Verdict.FAIL, f"Channel 200 is not available within {where}.")
    return finding(
        Verdict.PASS, "The site is far enough from both borders for an existing Class D to use channel 200."
    )
