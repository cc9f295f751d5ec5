"""Whether the station data can support a pass: its channels, its area, and what was left unread."""

from __future__ import annotations

from collections.abc import Iterator

from ..base.channels import FIRST_CHANNEL, related_channels
from ..base.wording import counted, listed
from ..curves import Curve
from ..geography.geodesy import fcc_distance_km
from ..geography.states import states_near
from ..station_set import BadRow, Source
from ..study.context import Context
from ..study.details import Details, Need, Remedy
from ..study.findings import DetailedFinding, Finding, Verdict
from ..study.neighbors import SEARCH_RADIUS_KM

RULE, TOPIC = "73.509", "Station data"
# A source this large that names states is taken for a download by state.
_BY_STATE_ROWS = 50
_NATIONAL_STATES = 48
_NAMED_STATES = 8
# A neighboring state is needed where a Class B or C2 in it could be reached.
_NEIGHBOR_SERVICE_KM = 52.0


def check_station_data(context: Context) -> Iterator[Finding]:
    sources = _fm_sources(context)
    if not sources:
        yield Finding(
            RULE, TOPIC, Verdict.REVIEW, "No FM station data is loaded, so no neighbor was checked."
        )
        return
    spans = "; ".join(map(_span, sources))
    gaps = list(_gaps(context, sources))
    if gaps:
        details = Details(
            remedies=(Remedy(Need.STATIONS),), notes=(f"{spans}.",), doubt=f"the station data {listed(gaps)}"
        )
        yield DetailedFinding(RULE, TOPIC, Verdict.REVIEW, f"The station data {listed(gaps)}.", details)
    else:
        yield Finding(
            RULE, TOPIC, Verdict.PASS, f"The station data spans the site and the channels needed. {spans}."
        )
    unread = _unread(context)
    if unread:
        message = (
            f"{counted(len(unread), 'record')} that could affect this study could not be read: {unread[0]}"
        )
        yield Finding(
            RULE,
            "Unread records",
            Verdict.REVIEW,
            message.rstrip(".") + (" (and others)." if unread[1:] else "."),
        )
    if context.neighbors.excluded:
        names = listed([station.name for station in context.neighbors.excluded], 10)
        yield Finding(RULE, "Left out by you", Verdict.PASS, f"The verdict takes no account of {names}.")


def _fm_sources(context: Context) -> list[Source]:
    return [source for source in context.inputs.stations.sources if source.channels and source.bounds]


def _unread(context: Context) -> list[BadRow]:
    needed = set(related_channels(context.proposal.channel))
    return [row for row in context.inputs.stations.bad_rows if _could_affect(context, row, needed)]


def _span(source: Source) -> str:
    (first, last), (south, west, north, east) = source.channels or (0, 0), source.bounds or (0, 0, 0, 0)
    area = f"from {_corner(south, west)} to {_corner(north, east)}"
    if _is_by_state(source):
        many = f"{len(source.states)} states and territories"
        area = f"in {many if len(source.states) > _NAMED_STATES else listed(source.states, _NAMED_STATES)}"
    return f"{source.name}: channels {first}-{last}, {area}"


def _corner(lat: float, lon: float) -> str:
    return f"{abs(lat):.1f}° {'NS'[lat < 0]} {abs(lon):.1f}° {'EW'[lon < 0]}"


def _has_channel(source: Source, channel: int) -> bool:
    """Almost nobody is on channel 200, so a list that starts at 201 is taken to include it."""
    first, last = source.channels or (0, 0)
    return first <= max(channel, FIRST_CHANNEL + 1) and channel <= last


def _has_site(source: Source, lat: float, lon: float) -> bool:
    south, west, north, east = source.bounds or (0, 0, -1, -1)
    return south <= lat <= north and west <= lon <= east


def _gaps(context: Context, sources: list[Source]) -> Iterator[str]:
    site, proposal = context.site, context.proposal
    needed = related_channels(proposal.channel, with_if=proposal.station_kind.keeps_if_spacing)
    reach_km = context.facility.contour(40.0, Curve.F50_10).reach_km + _NEIGHBOR_SERVICE_KM
    states = set(states_near(site.lat, site.lon, reach_km))
    # The last station of a national list can lie short of the coast.
    here = [s for s in sources if _has_site(s, site.lat, site.lon) or _is_national(s, states)]
    if not here:
        yield "does not reach the site"
    missing = [
        channel for channel in needed if not any(_has_channel(source, channel) for source in here or sources)
    ]
    if missing:
        yield f"lacks channel{'s' * (len(missing) > 1)} {listed([str(channel) for channel in missing], 11)}"
    absent: set[str] = set()
    for channel in set(needed) - set(missing) if here else ():
        having = [source for source in sources if _has_channel(source, channel)]
        if any(map(_is_by_state, having)):
            absent |= states.difference(*(source.states for source in having))
    if absent:
        yield f"has no record in {listed(sorted(absent), 8)}, within {reach_km:.0f} km"


def _is_by_state(source: Source) -> bool:
    return source.fm_count >= _BY_STATE_ROWS and bool(source.states)


def _is_national(source: Source, states: set[str]) -> bool:
    return len(source.states) >= _NATIONAL_STATES and states <= set(source.states)


def _could_affect(context: Context, row: BadRow, needed: set[int]) -> bool:
    if row.channel is not None and row.channel not in needed:
        return False
    if row.lat is None or row.lon is None:
        return True
    return bool(fcc_distance_km(context.site.lat, context.site.lon, row.lat, row.lon) <= SEARCH_RADIUS_KM)
