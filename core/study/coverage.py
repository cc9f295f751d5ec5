"""Whether the station data holds every record that could bear on a study.

Each list is taken to cover only what its own rows show, which is its `Extent`: its channels and services, the states
that it names and the hulls of its sites, less what it has lost. `covered_area.py` lays those on the map.
Several lists may cover a study between them. A short table of the user's own never fills a gap in such a list;
alone, it need only span the site and the channels.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from enum import Enum
from itertools import product

import numpy as np

from ..base.channels import FIRST_CHANNEL, LAST_RESERVED_CHANNEL, TV_CHANNEL
from ..cfr.figures import by_channel
from ..cfr.kind import Kind
from ..cfr.separation_tables import OwnClass
from ..extent import Patch
from ..geography import land
from ..geography.geodesy import bounds_around, fcc_distance_km
from ..geography.states import states_near
from ..station import ALLOTMENT_SERVICES, AUTHORIZED_STATUSES, LICENSED
from ..station_set import BadRow, Source, SourceKind
from .context import Context
from .covered_area import absent_states, lacks_area, lacks_area_abroad, leaves_land
from .neighbors import SEARCH_RADIUS_KM
from .wanted import Wanted, wanted_records

# From this length on, an uncut list has a record of the service. Any list can lack the rare ones.
_TELLING_ROWS = {"FX": 100, "FL": 1000}
_RARE_SERVICES = ("FR", "FB")
# A national channel 6 list is too sparse to judge by states, but it reaches past each side of this box.
_TV_SOUTH, _TV_WEST, _TV_NORTH, _TV_EAST = 30, -120, 42, -76
_NATIONAL_TV_ROWS, _PICKED_TV_ROWS = 30, 10
# An unread record may have been placed only by its town.
_UNREAD_SLACK_KM, _UNREAD_ALLOTMENT_SLACK_KM = 100.0, 25.0


class Missing(Enum):
    """What the data lacks. The comments say what a `Gap` of that kind names."""

    EVERYTHING = "everything"
    SITE = "site"
    CHANNELS = "channels"  # their numbers
    SERVICES = "services"  # keys of `FM_SERVICES`
    RECORDS = "records"  # the channels on which some are lost
    STATUSES = "statuses"  # as `Extent.lost_statuses`
    CLASSES = "classes"  # their names
    STATES = "states"  # postal codes
    AREA = "area"
    FOREIGN = "foreign"  # country codes
    TV = "tv"


@dataclass(frozen=True)
class Gap:
    """One thing that the data lacks. `reach_km` is how far from the site records were needed, if that matters."""

    lack: Missing
    names: tuple[str, ...] = ()
    reach_km: float = 0.0


def fm_sources(context: Context) -> list[Source]:
    """The sources that say which FM stations there are. The user's edits do not."""
    return [source for source in context.inputs.stations.sources if source.channels and source.bounds]


def gaps_in(context: Context) -> list[Gap]:
    """Each kind of gap once, the gravest first. Empty if the data covers the study."""
    sources = fm_sources(context)
    if not sources:
        return [Gap(Missing.EVERYTHING)]
    lists = [source for source in sources if not source.is_short]
    found = _gaps_in_lists(context, lists) if lists else _gaps_in_own_tables(context, sources)
    by_lack = defaultdict(list)
    for gap in (*found, *_tv_gaps(context, lists)):
        by_lack[gap.lack].append(gap)
    return [
        Gap(
            lack,
            tuple(sorted({name for gap in gaps for name in gap.names})),
            max(gap.reach_km for gap in gaps),
        )
        for lack in Missing
        if (gaps := by_lack[lack])
    ]


def unread_in_reach(context: Context) -> list[BadRow]:
    """The FM rows that could not be read and that could bear on the study, for all that is known of them."""
    rows = context.inputs.stations.bad_rows
    if not rows:
        return []
    reaches_km: dict[tuple[int | None, str], float] = defaultdict(float)
    for wanted in _wanted(context):
        reach_km = _reach_km(context, wanted)
        for key in product((wanted.channel, None), (wanted.service, "")):
            reaches_km[key] = max(reaches_km[key], reach_km)
    built = {
        s.facility_id
        for s in context.neighbors.records
        if s.service == "FM" and s.status in AUTHORIZED_STATUSES
    }

    def could_matter(row: BadRow) -> bool:
        is_allotment = row.service in ALLOTMENT_SERVICES
        # An allotment in use gives way to its station's own site (73.208).
        if row.service == "FA" and row.facility_id and row.facility_id in built:
            return False
        if row.lat is None or row.lon is None:
            return True
        slack_km = _UNREAD_ALLOTMENT_SLACK_KM if is_allotment else _UNREAD_SLACK_KM
        apart_km = fcc_distance_km(context.site.lat, context.site.lon, row.lat, row.lon)
        return bool(apart_km <= min(reaches_km[row.channel, row.service] + slack_km, SEARCH_RADIUS_KM))

    return [row for row in rows if (row.channel, row.service) in reaches_km and could_matter(row)]


def _wanted(context: Context) -> list[Wanted]:
    proposal, borders = context.proposal, context.site.borders
    own = OwnClass.of(context.station_class, proposal.erp_kw, context.facility.haat_m)
    return [
        wanted
        for wanted in wanted_records(proposal.station_kind, own, proposal.channel, context.inputs.edition)
        if wanted.country == "US"
        or (
            borders[wanted.country].in_zone
            and borders[wanted.country].distance_km <= _reach_km(context, wanted)
        )
    ]


def _reach_km(context: Context, wanted: Wanted) -> float:
    return wanted.reach_km(context.facility) + context.inputs.margin_km


def _gaps_in_own_tables(context: Context, sources: list[Source]) -> Iterator[Gap]:
    site, wanted = context.site, _wanted(context)
    here = [source for source in sources if _spans(source, (site.lon, site.lat, site.lon, site.lat))]
    if not here:
        yield Gap(Missing.SITE)
    elif all(source.origin is not SourceKind.TABLE for source in here):
        # A few rows in the FCC's layout may be all that a small search found.
        reach_km = max(_reach_km(context, each) for each in wanted)
        if not any(_spans(source, bounds_around(site.lat, site.lon, reach_km)) for source in here):
            yield Gap(Missing.AREA, reach_km=reach_km)
    for channel in {each.channel for each in wanted}:
        if not any(_has_channel(source, channel) for source in here or sources):
            yield Gap(Missing.CHANNELS, (str(channel),))


def _spans(source: Source, area: tuple[float, float, float, float]) -> bool:
    south, west, north, east = source.bounds or (0, 0, -1, -1)
    area_west, area_south, area_east, area_north = area
    return south <= area_south and area_north <= north and west <= area_west and area_east <= east


def _gaps_in_lists(context: Context, lists: list[Source]) -> Iterator[Gap]:
    # Many sorts of record are held by the same lists in the same areas, and then only the farthest reach is tried.
    reaches_km: dict[tuple[str, tuple[tuple[int, Patch | None], ...]], float] = defaultdict(float)
    countries = {
        "US",
        *(country for source in context.inputs.stations.sources for country in source.countries),
    }
    # Where no source at all has a record of a country, the border rule says so itself.
    for wanted in (each for each in _wanted(context) if each.country in countries):
        reach_km = _reach_km(context, wanted)
        having = [at for at, source in enumerate(lists) if _has_channel(source, wanted.channel)]
        serving = [at for at in having if _has_service(lists[at], wanted, context.proposal.station_kind)]
        whole = [at for at in serving if not _has_hole(context, lists[at], wanted, reach_km)]
        if not having:
            yield Gap(Missing.CHANNELS, (str(wanted.channel),))
        elif wanted.country != "US" and not any(wanted.country in lists[at].countries for at in having):
            yield Gap(Missing.FOREIGN, (wanted.country,), reach_km)
        elif not serving:
            yield Gap(Missing.SERVICES, (wanted.service,))
        elif not whole:
            yield Gap(Missing.RECORDS, (str(wanted.channel),))
        # What one list has lost, only the others can cover.
        losses = {at: _losses(lists[at], wanted) for at in whole}
        for loss in (None, *set().union(*losses.values())) if whole else ():
            holding = tuple((at, _patch(lists[at], wanted)) for at in whole if loss not in losses[at])
            if holding:
                reaches_km[wanted.country, holding] = max(reaches_km[wanted.country, holding], reach_km)
            elif loss:
                yield loss
    for (country, holding), reach_km in reaches_km.items():
        sources = [_confined(lists[at], patch) for at, patch in holding]
        if country == "US":
            states = states_near(context.site.lat, context.site.lon, reach_km)
            if absent := absent_states(sources, states):
                yield Gap(Missing.STATES, absent, reach_km)
            elif lacks_area(context.site, sources, states, reach_km):
                yield Gap(Missing.AREA, reach_km=reach_km)
        elif lacks_area_abroad(context.site, sources, country, reach_km):
            yield Gap(Missing.FOREIGN, (country,), reach_km)


def _has_channel(source: Source, channel: int) -> bool:
    """Almost nobody is on channel 200, so a list that starts at 201 is taken to include it."""
    first, last = source.channels or (0, 0)
    channel = max(channel, FIRST_CHANNEL + 1) if last > FIRST_CHANNEL else channel
    holes = source.extent.holes if source.extent and not source.is_short else ()
    return first <= channel <= last and not any(hole.holds(channel, "") for hole in holes if not hole.states)


def _has_hole(context: Context, source: Source, wanted: Wanted, reach_km: float) -> bool:
    """Whether a list has lost such records, everywhere or in a state within reach."""
    if source.extent is None or wanted.country != "US":
        return False
    if (patch := _patch(source, wanted)) and not patch.hulls:
        return True
    channel, site = max(wanted.channel, FIRST_CHANNEL + 1), context.site
    return any(
        not hole.states or not set(hole.states).isdisjoint(states_near(site.lat, site.lon, reach_km))
        for hole in source.extent.holes
        if hole.holds(channel, wanted.service)
    )


def _losses(source: Source, wanted: Wanted) -> set[Gap]:
    """The statuses and classes of such records that a list has lost. A table may have no column of statuses."""
    if source.extent is None or wanted.country != "US":
        return set()
    statuses = source.extent.lost_statuses
    if source.origin is not SourceKind.FM_QUERY:
        statuses = (LICENSED,) if LICENSED in statuses else ()
    classes = source.extent.lost_classes if wanted.service == "FM" else ()
    return {
        *(Gap(Missing.STATUSES, (status,)) for status in statuses),
        *(Gap(Missing.CLASSES, (name,)) for name in classes),
    }


def _patch(source: Source, wanted: Wanted) -> Patch | None:
    patches = source.extent.patches if source.extent and wanted.country == "US" else ()
    return next((patch for patch in patches if patch.hole.holds(wanted.channel, wanted.service)), None)


def _confined(source: Source, patch: Patch | None) -> Source:
    """A list as if it ended where its patch does, which leaves it no longer national."""
    if patch is None or source.extent is None:
        return source
    extent = replace(source.extent, hulls=patch.hulls, state_counts=patch.state_counts)
    return replace(source, states=(), extent=extent)


def _has_service(source: Source, wanted: Wanted, kind: Kind) -> bool:
    """FM Query gives one service or all of them. LMS cannot be asked for less than everything."""
    extent, service = source.extent, wanted.service
    if extent is None or service in (*extent.services, *_RARE_SERVICES) or source.origin is SourceKind.LMS:
        return True
    # Most foreign stations are on record only as allotments.
    if service in kind.protected_services or (service == "FA" and wanted.country != "US"):
        return False
    return len(extent.services) > 1 and source.fm_count < _TELLING_ROWS.get(service, math.inf)


def _tv_gaps(context: Context, fm_lists: Sequence[Source]) -> Iterator[Gap]:
    """Where there is no channel 6 record at all, the channel 6 rule says so itself."""
    site, channel = context.site, context.proposal.channel
    sources = [source for source in context.inputs.stations.sources if source.tv_extent]
    if channel > LAST_RESERVED_CHANNEL or any(map(_is_national_tv, sources)):
        return
    extents = [
        source.tv_extent
        for source in sources
        if source.tv_extent
        and (source.tv_count >= _PICKED_TV_ROWS or (fm_lists and source.origin is not SourceKind.TABLE))
    ]
    if not extents:
        return
    reach_km = by_channel("tv6_affected_distance", "distance_km")[max(channel, FIRST_CHANNEL + 1)]
    hulls = tuple(hull for extent in extents for hull in extent.hulls)
    named = {state for extent in extents for state, _ in extent.state_counts}
    lacks_a_state = named and not named.issuperset(states_near(site.lat, site.lon, reach_km))
    if lacks_a_state or leaves_land(site, hulls, land.US, reach_km):
        yield Gap(Missing.TV, (str(TV_CHANNEL),), reach_km)


def _is_national_tv(source: Source) -> bool:
    if source.origin is SourceKind.LMS or source.tv_extent is None:
        return True
    lons, lats = np.concatenate(source.tv_extent.hulls).T
    spans = (
        lats.min() < _TV_SOUTH and lats.max() > _TV_NORTH and lons.min() < _TV_WEST and lons.max() > _TV_EAST
    )
    return bool(spans) and source.tv_count >= _NATIONAL_TV_ROWS
