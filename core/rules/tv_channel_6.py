"""Protection of TV channel 6 (47 CFR 73.525). The showing itself is in `tv6`.

The rule never fails a proposal, since the TV station may consent and digital stations are handled case by case.
"""

from __future__ import annotations

from collections.abc import Iterator

from ..base.channels import LAST_RESERVED_CHANNEL, TV_CHANNEL
from ..base.wording import counted, listed
from ..cfr import tv6_ratios as ratios
from ..cfr.kind import Scope
from ..cfr.separation_tables import rounded_km
from ..contours.tv_interference import farthest_interfering_km
from ..geography.geodesy import fcc_distance_km
from ..station import Station
from ..study.context import Context
from ..study.details import Details
from ..study.findings import DetailedFinding, Finding, NotChecked, Verdict
from ..study.neighbors import positions
from ..study.rule import Rule
from .tv6.affected import affected_limit_km, could_reach, protected_stations
from .tv6.cautions import cautions
from .tv6.polarization import CITY_FACTOR, equivalent_db
from .tv6.report import ANALOG_NOTE, POLARIZATION_NOTE, TOPIC, showing_finding
from .tv6.showing import Showing


def check_tv_channel_6(context: Context) -> Iterator[Finding | NotChecked]:
    """A finding for each TV station with an interference area, and one for all the others."""
    channel, stations = context.proposal.channel, context.inputs.stations
    if channel > LAST_RESERVED_CHANNEL:
        return
    records = sum(source.tv_count for source in stations.sources)
    if not records:
        yield NotChecked(
            "73.525", TOPIC, "The station data has no TV channel 6 records, so they were not checked."
        )
        return
    unread = [row for row in stations.bad_rows if row.channel == TV_CHANNEL]
    if unread:
        yield Finding("73.525", TOPIC, Verdict.REVIEW, f"A channel 6 record could not be read: {unread[0]}")
    limit_km = affected_limit_km(channel)
    if not limit_km:  # channel 200 has a test of its own
        return
    if context.authorization.covers:
        message = "Nothing goes beyond the existing authorization."
        yield DetailedFinding("73.525(b)", TOPIC, Verdict.PASS, message, Details(notes=(POLARIZATION_NOTE,)))
    elif affected := _affected(context, limit_km):
        yield from _showings(context, affected)
    else:
        message = f"Of {counted(records, 'channel 6 record')} in the data, none is within {limit_km:g} km."
        yield Finding("73.525(a)", TOPIC, Verdict.PASS, message)


def _affected(context: Context, limit_km: float) -> list[tuple[float, Station]]:
    """The TV stations within the limit, each with its distance; nearest first."""
    stations = protected_stations(context)
    distances_km = fcc_distance_km(context.site.lat, context.site.lon, *positions(stations))
    within = rounded_km(distances_km) <= limit_km
    found = [(km, station) for km, station, is_in in zip(distances_km.tolist(), stations, within) if is_in]
    return sorted(found, key=lambda each: (each[0], each[1].key))


def _showings(context: Context, affected: list[tuple[float, Station]]) -> Iterator[Finding]:
    proposal = context.proposal
    lowest_dbu = float(ratios.lowest_interfering_dbu(proposal.channel, ratios.SERVICE_DBU, float("inf")))
    reach_km = farthest_interfering_km(context.facility, lowest_dbu, equivalent_db(proposal, CITY_FACTOR))
    clear = []
    for distance_km, station in affected:
        showing = Showing(context, station) if could_reach(station, distance_km - reach_km) else None
        if showing is not None and showing.has_area(proposal.erp_kw):
            yield showing_finding(showing)
        else:
            clear.append(f"{station.name} at {distance_km:.0f} km")
    if clear:
        message = f"There is no interference area with {listed(list(dict.fromkeys(clear)))}."
        yield DetailedFinding("73.525(c)", TOPIC, Verdict.PASS, message, Details(notes=(ANALOG_NOTE,)))


RULE = Rule(Scope.NCE, findings=check_tv_channel_6, cautions=cautions)
