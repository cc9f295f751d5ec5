"""Protection of TV channel 6 (47 CFR 73.525). The interference showing of (e) needs charts that are not here."""

from __future__ import annotations

from collections.abc import Iterator

from ..base.channels import FIRST_CHANNEL, LAST_RESERVED_CHANNEL, TV_CHANNEL
from ..base.wording import counted, listed, power_text
from ..cfr.figures import by_channel, constant
from ..curves import Curve
from ..geography.geodesy import fcc_distance_km
from ..station import AUTHORIZED_STATUSES, LOW_POWER_TV, TEMPORARY, Station
from ..study.context import Case
from ..study.findings import Direction, Finding, NotChecked, Verdict
from ..study.pairs import Pairing
from .separations import rounded_km

TOPIC = "TV channel 6"


def channel_200_pairing() -> Pairing:
    """The FM F(50,50) table stands in for Figure 9 of 73.699, which is not at hand."""
    own = constant("tv6_channel_200_fm_f5010_contour"), Curve.F50_10
    return Pairing(
        Direction.CAUSED, own, (constant("tv6_channel_200_tv_f5050_contour"), Curve.F50_50), "73.525(f)"
    )


def check_tv_channel_6(case: Case) -> Iterator[Finding | NotChecked]:
    proposal = case.proposal
    if proposal.channel > LAST_RESERVED_CHANNEL:
        return
    if not any(source.tv_count for source in case.inputs.stations.sources):
        yield NotChecked(
            "73.525", TOPIC, "The station data has no TV channel 6 records, so they were not checked."
        )
        return
    unread = [row for row in case.inputs.stations.bad_rows if row.channel == TV_CHANNEL]
    if unread:
        yield Finding("73.525", TOPIC, Verdict.REVIEW, f"A channel 6 record could not be read: {unread[0]}")
    stations = [
        (float(fcc_distance_km(proposal.lat, proposal.lon, s.lat, s.lon)), s) for s in case.neighbors.tv
    ]
    stations = sorted(
        ((km, s) for km, s in stations if s.status != TEMPORARY), key=lambda each: (each[0], each[1].key)
    )
    for finding in (
        _channel_200(case, stations) if proposal.channel == FIRST_CHANNEL else _affected(case, stations)
    ):
        if case.is_within_authorization and finding.verdict is not Verdict.PASS:
            message = f"{finding.message.split('. ')[0].rstrip('.')}. Nothing goes beyond the existing authorization."
            yield Finding(finding.rule, TOPIC, Verdict.PASS, message)
        else:
            yield finding


def _affected(case: Case, stations: list[tuple[float, Station]]) -> Iterator[Finding]:
    channel = case.proposal.channel
    limit_km = by_channel("tv6_affected_distance", "distance_km")[channel]
    affected = [(km, station) for km, station in stations if rounded_km(km) <= limit_km]
    if not affected:
        records = counted(sum(source.tv_count for source in case.inputs.stations.sources), "channel 6 record")
        yield Finding(
            "73.525(a)", TOPIC, Verdict.PASS, f"Of {records} in the data, none is within {limit_km:g} km."
        )
    unsure = []
    for distance_km, station in affected:
        if (
            station.service == LOW_POWER_TV
            or station.status not in AUTHORIZED_STATUSES
            or station.country != "US"
        ):
            unsure.append(f"{station.name} at {distance_km:.0f} km")
            continue
        showing = (
            f"a showing that at most {constant('tv6_max_population'):,.0f} people get "
            "interference, or its written consent"
        )
        if distance_km > constant("tv6_collocated_within"):
            message = f"{station.name} is {distance_km:.0f} km away, within the {limit_km:g} km for channel {channel}."
            yield Finding("73.525(c)", TOPIC, Verdict.REVIEW, f"{message} The application needs {showing}.")
            continue
        most_kw = by_channel("tv6_collocated_max_erp", "max_erp_kw")[channel]
        message = f"{station.name} is collocated, which allows {power_text(most_kw)} on channel {channel}."
        if case.proposal.erp_kw <= most_kw:
            yield Finding(
                "73.525(d)", TOPIC, Verdict.PASS, f"{message} Certify that the antennas are coordinated."
            )
        else:
            yield Finding("73.525(d)", TOPIC, Verdict.REVIEW, f"{message} More power needs {showing}.")
    if unsure:
        message = (
            f"Low-power, pending or foreign channel 6 stations are within {limit_km:g} km: {listed(unsure)}. "
            "The rule names only authorized TV broadcast stations; check whether they need a showing or consent."
        )
        yield Finding("73.525(a)", TOPIC, Verdict.REVIEW, message)


def _channel_200(case: Case, stations: list[tuple[float, Station]]) -> Iterator[Finding]:
    own_level, tv_level = channel_200_pairing().own, channel_200_pairing().other
    own, clear = case.facility, True
    for distance_km, station in stations:
        tv = case.facility_of(station)
        largest = own.largest_contour(*own_level), tv.largest_contour(*tv_level)
        if (
            distance_km > 1.01 * (largest[0].reach_km + largest[1].reach_km)
            or case.sheet.meet(*largest).shared is None
        ):
            continue
        clear = False
        meeting = case.sheet.meet(own.contour(*own_level), tv.contour(*tv_level))
        verb = "clears" if meeting.shared is None else "overlaps"
        message = (
            f"The proposed {own_level[0]:g} dBu contour {verb} the {tv_level[0]:g} dBu of {station.name} "
            f"by {abs(meeting.clearance_km):.1f} km."
        )
        if own.estimate or tv.estimate:
            yield Finding(
                "73.525(f)",
                TOPIC,
                Verdict.REVIEW,
                f"{message} That is an estimate: {own.estimate or tv.estimate}.",
            )
        elif station.service == LOW_POWER_TV or station.status not in AUTHORIZED_STATUSES:
            yield Finding(
                "73.525(f)", TOPIC, Verdict.REVIEW, f"{message} It is a low-power or pending station."
            )
        else:
            yield Finding(
                "73.525(f)", TOPIC, Verdict.FAIL, f"{message} Only its written consent allows that."
            )
    if clear:
        message = (
            f"The proposed {own_level[0]:g} dBu contour clears the {tv_level[0]:g} "
            "dBu of every channel 6 station."
        )
        yield Finding("73.525(f)", TOPIC, Verdict.PASS, message)
