"""Protection of TV channel 6 (47 CFR 73.525). The interference showing of (e) needs charts that are not here."""

from __future__ import annotations

from collections.abc import Iterator

from ..base.channels import FIRST_CHANNEL, LAST_RESERVED_CHANNEL, TV_CHANNEL
from ..base.wording import counted, listed, power_text
from ..cfr.figures import by_channel, constant
from ..cfr.kind import Scope
from ..cfr.separation_tables import rounded_km
from ..geography.geodesy import fcc_distance_km
from ..station import AUTHORIZED_STATUSES, LOW_POWER_TV, TEMPORARY, Station
from ..study.context import Context
from ..study.findings import Finding, NotChecked, Verdict
from ..study.rule import Rule

TOPIC = "TV channel 6"


def check_tv_channel_6(context: Context) -> Iterator[Finding | NotChecked]:
    proposal = context.proposal
    if proposal.channel > LAST_RESERVED_CHANNEL:
        return
    if not any(source.tv_count for source in context.inputs.stations.sources):
        yield NotChecked(
            "73.525", TOPIC, "The station data has no TV channel 6 records, so they were not checked."
        )
        return
    unread = [row for row in context.inputs.stations.bad_rows if row.channel == TV_CHANNEL]
    if unread:
        yield Finding("73.525", TOPIC, Verdict.REVIEW, f"A channel 6 record could not be read: {unread[0]}")
    stations = [
        (float(fcc_distance_km(proposal.lat, proposal.lon, s.lat, s.lon)), s) for s in context.neighbors.tv
    ]
    stations = sorted(
        ((km, s) for km, s in stations if s.status != TEMPORARY), key=lambda each: (each[0], each[1].key)
    )
    if proposal.channel == FIRST_CHANNEL:
        return
    if context.authorization.covers:
        yield Finding("73.525(b)", TOPIC, Verdict.PASS, "Nothing goes beyond the existing authorization.")
    else:
        yield from _affected(context, stations)


def _affected(context: Context, stations: list[tuple[float, Station]]) -> Iterator[Finding]:
    channel = context.proposal.channel
    limit_km = by_channel("tv6_affected_distance", "distance_km")[channel]
    affected = [(km, station) for km, station in stations if rounded_km(km) <= limit_km]
    if not affected:
        records = counted(
            sum(source.tv_count for source in context.inputs.stations.sources), "channel 6 record"
        )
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
        if context.proposal.erp_kw <= most_kw:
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


RULE = Rule(Scope.NCE, findings=check_tv_channel_6)
