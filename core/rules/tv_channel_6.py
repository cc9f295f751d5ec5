"""Protection of TV channel 6 (47 CFR 73.525). The showing itself is in `tv6`.

The rule never fails a proposal, since the TV station may consent and digital stations are handled case by case.
"""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ..base.channels import LAST_RESERVED_CHANNEL
from ..base.wording import listed
from ..cfr import tv6_ratios as ratios
from ..cfr.kind import Scope
from ..contours.tv_interference import farthest_interfering_km
from ..station import Station
from ..study.context import Context
from ..study.details import Details
from ..study.findings import DetailedFinding, Finding, NotChecked, Verdict
from ..study.rule import Rule
from .tv6.affected import (
    TOPIC,
    affected_limit_km,
    affected_stations,
    could_reach,
    data_findings,
    none_affected,
    record_count,
)
from .tv6.cautions import cautions
from .tv6.polarization import CITY_FACTOR, equivalent_db, keeps_polarization
from .tv6.report import ANALOG_NOTE, polarization_notes, showing_finding
from .tv6.showing import Showing


def check_tv_channel_6(context: Context) -> Iterator[Finding | NotChecked]:
    """A finding for each TV station with an interference area, and one for all the others."""
    if context.proposal.channel > LAST_RESERVED_CHANNEL:
        return
    yield from data_findings(context, "73.525")
    limit_km = affected_limit_km(context.proposal.channel)
    if not limit_km or not record_count(context):  # channel 200 has a test of its own
        return
    grant = context.authorization.reference
    if grant and context.authorization.covers and keeps_polarization(context.proposal, grant.record):
        message, notes = "Nothing goes beyond the existing authorization.", polarization_notes(context, grant)
        yield DetailedFinding("73.525(b)", TOPIC, Verdict.PASS, message, Details(notes=notes))
    elif affected := affected_stations(context, context.places, limit_km):
        yield from _showings(context, affected)
    else:
        yield none_affected(context, "73.525(a)", limit_km)


def _showings(context: Context, affected: list[tuple[Station, np.ndarray]]) -> Iterator[Finding]:
    proposal = context.proposal
    lowest_dbu = float(ratios.lowest_interfering_dbu(proposal.channel, ratios.SERVICE_DBU, float("inf")))
    reach_km = farthest_interfering_km(
        context.facility, lowest_dbu, equivalent_db(proposal.polarization, CITY_FACTOR)
    )
    clear = []
    for station, (distance_km,) in affected:
        showing = Showing(context, station) if could_reach(station, distance_km - reach_km) else None
        if showing is not None and showing.has_area(proposal.erp_kw):
            yield showing_finding(showing)
        else:
            clear.append(f"{station.name} at {distance_km:.0f} km")
    if clear:
        message = f"There is no interference area with {listed(list(dict.fromkeys(clear)))}."
        yield DetailedFinding("73.525(c)", TOPIC, Verdict.PASS, message, Details(notes=(ANALOG_NOTE,)))


RULE = Rule(Scope.NCE, findings=check_tv_channel_6, cautions=cautions)
