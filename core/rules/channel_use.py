"""Channel 206 near the United Nations (47 CFR 73.501(a)), and a record that is studied as another kind."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ..cfr.kind import Scope
from ..curves import Curve
from ..geography.geodesy import bearings_and_distances
from ..station import FM_SERVICES
from ..study.context import Context
from ..study.findings import Finding, Verdict
from ..study.limits import Caution, Places
from ..study.rule import Rule

_UNITED_NATIONS_CHANNEL = 206
# The rule gives no site: this is the headquarters, with the 60 dBu reach of the reserved 20 kW at 150 m.
_UNITED_NATIONS = (40.749, -73.968)
_UNITED_NATIONS_SERVICE_KM = 45.0
_RESERVED = "channel 206 is reserved for the United Nations in the New York City area"
_OUT_OF_REACH_KM = 400.0


def _reaches_united_nations(context: Context, places: Places, erps_kw: np.ndarray) -> np.ndarray:
    reaches = np.zeros(len(places), bool)
    if context.proposal.channel == _UNITED_NATIONS_CHANNEL:
        bearings_deg, distances_km = bearings_and_distances(places.lats, places.lons, *_UNITED_NATIONS)
        sites = np.flatnonzero((distances_km < _OUT_OF_REACH_KM) & (erps_kw > 0))
        rays = np.round(bearings_deg[sites]).astype(int) % 360
        reach_km = places.emitters.distances_km(
            sites, rays, 10 * np.log10(erps_kw[sites]), (40.0, Curve.F50_10)
        )
        reaches[sites] = distances_km[sites] < reach_km + _UNITED_NATIONS_SERVICE_KM
    return reaches


def _check_channel(context: Context) -> Iterator[Finding]:
    proposal, record = context.proposal, context.proposal.existing
    if (
        _reaches_united_nations(context, context.places, np.array([proposal.erp_kw]))[0]
        and not context.authorization.covers
    ):
        distance_km = bearings_and_distances(proposal.lat, proposal.lon, *_UNITED_NATIONS)[1][0]
        yield Finding(
            "73.501(a)", "Channel", Verdict.REVIEW, f"Note that {_RESERVED}, {distance_km:.0f} km away."
        )
    kind = proposal.station_kind
    if record is not None and (record.service != kind.service or record.country != "US"):
        what = FM_SERVICES.get(record.service, record.service) if record.country == "US" else "foreign"
        message = f"{record.name} ({what}) is not a US {kind.noun}, so it is studied as a new one."
        yield Finding(kind.defining_rule, "Service", Verdict.REVIEW, message)


def _cautions(context: Context, places: Places, erps_kw: np.ndarray) -> Iterator[Caution]:
    yield Caution(_RESERVED, _reaches_united_nations(context, places, erps_kw))


# 74.1202(b)(2) holds translators to 73.501 as well.
RULE = Rule(Scope.EVERY_STATION, findings=_check_channel, cautions=_cautions)
