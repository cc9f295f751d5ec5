"""Whether the station data can support a pass. `study/coverage.py` does the reasoning; this puts it in words."""

from __future__ import annotations

from collections.abc import Iterator

from ..base.wording import counted, listed
from ..extent import PERMIT
from ..geography.borders import COUNTRIES
from ..station import FM_SERVICES, LICENSED, PENDING
from ..station_set import BadRow, Source
from ..study.context import Context
from ..study.coverage import Gap, Missing, fm_sources, gaps_in, unread_in_reach
from ..study.details import Details, Need, Remedy
from ..study.findings import DetailedFinding, Finding, Verdict

TOPIC = "Station data"
_MORE_DATA = (Remedy(Need.STATIONS),)
_STATUS_WORDS = {LICENSED: "licenses", PERMIT: "permits", PENDING: "applications"}
_NAMED_STATES = 8
_NAMED_CHANNELS = 11
_NAMED_ROWS = 5


def check_station_data(context: Context) -> Iterator[Finding]:
    """What the data lacks, what of it could not be read, and what the user left out."""
    rule = context.proposal.station_kind.overlap_rule
    yield _coverage(context, rule)
    if unread := unread_in_reach(context):
        yield _unread(unread, rule)
    if context.neighbors.excluded:
        names = listed([station.name for station in context.neighbors.excluded], 10)
        yield Finding(rule, "Left out by you", Verdict.PASS, f"The verdict takes no account of {names}.")


def _coverage(context: Context, rule: str) -> Finding:
    sources, gaps = fm_sources(context), gaps_in(context)
    notes = tuple(map(_span, sources))
    if not gaps:
        message = "The station data covers the area and the channels needed."
        if all(source.is_short for source in sources):
            records = counted(sum(source.fm_count for source in sources), "FM record")
            message = (
                f"The station data is a short list, of {records}. It spans the site and the channels needed."
            )
        return DetailedFinding(rule, TOPIC, Verdict.PASS, message, Details(notes=notes))
    if not sources:
        message, doubt = (
            "No FM station data is loaded, so no neighbor was checked.",
            "no FM station data is loaded",
        )
    else:
        lacks = listed([_lack(gap) for gap in gaps], len(gaps))
        reach_km = max(gap.reach_km for gap in gaps)
        reach = f" A station up to {reach_km:.0f} km away could matter." if reach_km else ""
        message, doubt = f"The station data {lacks}.{reach}", f"the station data {lacks}"
    details = Details(remedies=_MORE_DATA, notes=notes, doubt=doubt)
    return DetailedFinding(rule, TOPIC, Verdict.REVIEW, message, details)


def _lack(gap: Gap) -> str:
    """A phrase that follows "the station data"."""
    names = gap.names
    if gap.lack in (Missing.CHANNELS, Missing.RECORDS):
        channels = f"{'channels' if names[1:] else 'channel'} {listed(names, _NAMED_CHANNELS)}"
        return f"lacks {channels}" if gap.lack is Missing.CHANNELS else f"has too few stations on {channels}"
    if gap.lack is Missing.SERVICES:
        return f"has no {' or '.join(FM_SERVICES[name] for name in names)} records"
    if gap.lack is Missing.STATUSES:
        return f"has no {' or '.join(words for status, words in _STATUS_WORDS.items() if status in names)}"
    if gap.lack is Missing.CLASSES:
        return f"lacks {'Classes' if names[1:] else 'Class'} {listed(names, len(names))}"
    if gap.lack is Missing.STATES:
        return f"has no record in {listed(names, _NAMED_STATES)}"
    if gap.lack is Missing.FOREIGN:
        return f"covers too little of {listed([COUNTRIES[name] for name in names])}"
    return {
        Missing.SITE: "does not reach the site",
        Missing.AREA: "covers too little of the area around the site",
        Missing.TV: "lists TV channel 6 for only part of the country",
    }[gap.lack]


def _unread(rows: list[BadRow], rule: str) -> Finding:
    records = counted(len(rows), "record")
    details = Details(
        remedies=_MORE_DATA,
        notes=tuple(map(str, rows[:_NAMED_ROWS])),
        doubt=f"{records} that could matter could not be read",
    )
    which = "The first is" if rows[1:] else "It is"
    message = f"{records} that could affect this study could not be read. {which} in {rows[0]}"
    return DetailedFinding(rule, "Unread records", Verdict.REVIEW, message, details)


def _span(source: Source) -> str:
    (first, last), (south, west, north, east) = source.channels or (0, 0), source.bounds or (0, 0, 0, 0)
    area = f"from {_corner(south, west)} to {_corner(north, east)}"
    if len(source.states) > _NAMED_STATES:
        area = f"in {len(source.states)} states and territories"
    elif source.states:
        area = f"in {listed(source.states, _NAMED_STATES)}, {area}"
    channels = f"channels {first}-{last}" if first < last else f"channel {first}"
    return f"{source.name}: {counted(source.fm_count, 'FM record')} on {channels}, {area}."


def _corner(lat: float, lon: float) -> str:
    return f"{abs(lat):.1f}° {'S' if lat < 0 else 'N'} {abs(lon):.1f}° {'W' if lon < 0 else 'E'}"
