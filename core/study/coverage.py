"""Whether the station data holds every record that could bear on a study.

The FCC's queries can be cut by state, radius, box, channel, service or status, and a file does not say that it was.
So each list is taken to cover only what its own rows show: its channels and services, the states that it names, and
the hulls of its sites. A list with records in Alaska, Hawaii and Puerto Rico was not cut by radius or box.
Several lists may cover a study between them. A short table of the user's own never fills a gap in such a list;
alone, it need only span the site and the channels.
"""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from enum import Enum
from itertools import count, product

import numpy as np
from shapely.geometry import MultiPoint, box
from shapely.ops import unary_union

from ..base.channels import FIRST_CHANNEL, LAST_RESERVED_CHANNEL, TV_CHANNEL
from ..cfr.figures import by_channel
from ..cfr.kind import Kind
from ..geography import land
from ..geography.geodesy import bounds_around, destination, fcc_distance_km
from ..geography.geometry import contains
from ..geography.hulls import Hull, westward
from ..geography.states import states_near
from ..geography.tiles import tiles
from ..station import AUTHORIZED_STATUSES, LICENSED, PENDING, PERMIT_STATUSES
from ..station_set import BadRow, Source, SourceKind
from .context import Context
from .neighbors import SEARCH_RADIUS_KM
from .wanted import Wanted, wanted_records

# The last station of a list lies short of the coast or the state line, by up to about this much.
_SLACK_KM = 25.0
# Even then an island or a state's corner can lie outside a whole list, up to this share of the area needed.
_EMPTY_SHARE = 0.02
_STEP_KM = 10.0
_KM_PER_DEGREE = 111.0
_FAR_CORNERS = {"AK", "HI", "PR"}
# A national list of a few channels can truly have nothing in these.
_SMALL_STATES = {"DC", "DE", "RI", "VI", "GU", "MP", "AS"}
_SPARSE_ROWS, _MOST_STATES = 5000, 45
# A run of empty channels was cut out if the list's average would have put this many records on it.
_TELLING_RECORDS = 15
# The reserved band has no table of allotments to leave a channel empty, so fewer tell there.
_TELLING_RESERVED_RECORDS = 7
# So was the end of a state's band, if it is this wide and the state has this many records.
_NARROW_BY_CHANNELS, _NARROW_ROWS = 20, 10
# With fewer records, it was cut if they would crowd so closely by no more than this chance.
_NARROW_CHANCE = 1e-4
# A state has only stray records if the list's density would put this many in reach, and it has under this share.
_TELLING_RECORDS_IN_A_STATE, _STRAY_SHARE = 30, 0.1
# From this length on, an uncut list has a record of the service. Any list can lack the rare ones.
_TELLING_ROWS = {"FX": 100, "FL": 1000}
_RARE_SERVICES = ("FR", "FB")
_TELLING_ROWS_FOR_STATUS = 100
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
    STATUSES = "statuses"  # LIC for licenses, APP for permits and applications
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
        is_allotment = row.service in ("FA", "FR")
        # An allotment in use gives way to its station's own site (73.208).
        if row.service == "FA" and row.facility_id and row.facility_id in built:
            return False
        if row.lat is None or row.lon is None:
            return True
        slack_km = _UNREAD_ALLOTMENT_SLACK_KM if is_allotment else _UNREAD_SLACK_KM
        apart_km = fcc_distance_km(context.site.lat, context.site.lon, row.lat, row.lon)
        return bool(apart_km <= min(reaches_km[row.channel, row.service] + slack_km, SEARCH_RADIUS_KM))

    return [row for row in rows if (row.channel, row.service) in reaches_km and could_matter(row)]


def is_national(source: Source) -> bool:
    """Whether a list reaches so far that no radius or box can have cut it. It may still lack a state."""
    return set(source.states) >= _FAR_CORNERS and len(source.states) >= _MOST_STATES


def _wanted(context: Context) -> list[Wanted]:
    proposal, borders = context.proposal, context.site.borders
    return [
        wanted
        for wanted in wanted_records(proposal.station_kind, proposal.channel, context.inputs.edition)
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
    # Many sorts of record are held by the same lists, and then only the farthest reach needs to be tried.
    needed_of: dict[tuple[str, tuple[int, ...]], list[Wanted]] = defaultdict(list)
    narrow = [list(_narrow_states(source)) for source in lists]
    countries = {
        "US",
        *(country for source in context.inputs.stations.sources for country in source.countries),
    }
    # Where no source at all has a record of a country, the border rule says so itself.
    for wanted in (each for each in _wanted(context) if each.country in countries):
        having = [
            at
            for at, source in enumerate(lists)
            if _has_channel(source, wanted.channel) and not _is_cut_in_reach(context, narrow[at], wanted)
        ]
        serving = [at for at in having if _has_service(lists[at], wanted, context.proposal.station_kind)]
        if not having:
            yield Gap(Missing.CHANNELS, (str(wanted.channel),))
        elif wanted.country != "US" and not any(wanted.country in lists[at].countries for at in having):
            yield Gap(Missing.FOREIGN, (wanted.country,), _reach_km(context, wanted))
        elif not serving:
            yield Gap(Missing.SERVICES, (wanted.service,))
        for status in (LICENSED, PENDING) if serving else ():
            holding = tuple(at for at in serving if _has_status(lists[at], status))
            if holding:
                needed_of[wanted.country, holding].append(wanted)
            else:
                yield Gap(Missing.STATUSES, (status,))
    for (country, holding), wanted_ones in needed_of.items():
        reach_km = max(_reach_km(context, wanted) for wanted in wanted_ones)
        sources = [lists[at] for at in holding]
        if country == "US":
            yield from _gaps_at_home(context, sources, reach_km)
        elif _lacks_abroad(context, sources, country, reach_km):
            yield Gap(Missing.FOREIGN, (country,), reach_km)


def _has_channel(source: Source, channel: int) -> bool:
    """Almost nobody is on channel 200, so a list that starts at 201 is taken to include it."""
    first, last = source.channels or (0, 0)
    channel = max(channel, FIRST_CHANNEL + 1) if last > FIRST_CHANNEL else channel
    if not first <= channel <= last:
        return False
    empty = source.extent.empty_channels if source.extent and not source.is_short else ()
    if channel not in empty:
        return True
    above, below = (next(each for each in count(channel, step) if each not in empty) for step in (1, -1))
    # Every channel that is not empty has one record, however sparse the list.
    per_channel = source.fm_count / (last - first + 1 - len(empty)) - 1
    telling = _TELLING_RESERVED_RECORDS if channel <= LAST_RESERVED_CHANNEL else _TELLING_RECORDS
    return (above - below - 1) * per_channel < telling


def _narrow_states(source: Source) -> Iterator[tuple[str, int, int]]:
    """States that have far fewer channels than the list, as when two searches were pasted into one file."""
    if source.extent is None or not source.extent.state_channels:
        return
    _, firsts, lasts = zip(*source.extent.state_channels)
    lowest, highest, counts = min(firsts), max(lasts), dict(source.extent.state_counts)
    empty = set(source.extent.empty_channels)

    def width(first: int, last: int) -> int:
        return len(set(range(first, last + 1)) - empty)

    for state, first, last in source.extent.state_channels:
        unused, records = max(width(lowest, first - 1), width(last + 1, highest)), counts.get(state, 0)
        used = width(first, last) or 1
        is_telling = records >= _NARROW_ROWS and unused * records / used >= _TELLING_RECORDS
        chance = (used / (used + unused)) ** records
        if unused >= _NARROW_BY_CHANNELS and (is_telling or chance < _NARROW_CHANCE):
            yield state, first, last


def _is_cut_in_reach(context: Context, narrow: Sequence[tuple[str, int, int]], wanted: Wanted) -> bool:
    lacking = {
        state for state, first, last in narrow if not first <= max(wanted.channel, FIRST_CHANNEL + 1) <= last
    }
    return bool(lacking) and not lacking.isdisjoint(
        states_near(context.site.lat, context.site.lon, _reach_km(context, wanted))
    )


def _has_service(source: Source, wanted: Wanted, kind: Kind) -> bool:
    """FM Query gives one service or all of them. LMS cannot be asked for less than everything."""
    extent, service = source.extent, wanted.service
    if extent is None or service in (*extent.services, *_RARE_SERVICES) or source.origin is SourceKind.LMS:
        return True
    # Most foreign stations are on record only as allotments.
    if service in kind.protected_services or (service == "FA" and wanted.country != "US"):
        return False
    return len(extent.services) > 1 and source.fm_count < _TELLING_ROWS.get(service, math.inf)


def _has_status(source: Source, status: str) -> bool:
    if (
        source.extent is None
        or source.origin is not SourceKind.FM_QUERY
        or source.fm_count < _TELLING_ROWS_FOR_STATUS
    ):
        return True
    alike = {LICENSED} if status == LICENSED else {PENDING, *PERMIT_STATUSES}
    return not alike.isdisjoint(source.extent.statuses)


def _has_state(source: Source, state: str) -> bool:
    is_sparse = is_national(source) and source.fm_count < _SPARSE_ROWS
    named = dict(source.extent.state_counts) if source.extent else source.states
    return not named or state in named or (is_sparse and state in _SMALL_STATES)


def _stray_states(source: Source, states_inside: np.ndarray, point_km2: float) -> set[str]:
    """States with far too few records for their area within a list, from the state at each point in reach."""
    if source.extent is None or not source.extent.state_counts or is_national(source):
        return set()
    counts = dict(source.extent.state_counts)
    list_km2 = sum(
        MultiPoint(hull).convex_hull.area * _KM_PER_DEGREE**2 * math.cos(math.radians(hull[0][1]))
        for hull in source.extent.hulls
    )
    per_point = source.fm_count * point_km2 / max(list_km2, point_km2 * len(states_inside), 1)
    return {
        state
        for state, points in Counter(states_inside.tolist()).items()
        if state in counts
        and points * per_point >= max(_TELLING_RECORDS_IN_A_STATE, counts[state] / _STRAY_SHARE)
    }


def _gaps_at_home(context: Context, sources: Sequence[Source], reach_km: float) -> Iterator[Gap]:
    site = context.site
    states = states_near(site.lat, site.lon, reach_km)
    if absent := [state for state in states if not any(_has_state(source, state) for source in sources)]:
        yield Gap(Missing.STATES, tuple(absent), reach_km)
    if absent or any(
        is_national(each) and all(_has_state(each, state) for state in states) for each in sources
    ):
        return
    lats, lons = _disc(context, reach_km)
    inside = np.array([is_national(source) | _within(_fm_hulls(source), lats, lons) for source in sources])
    states_at = tiles("states").names_at(lats, lons)
    point_km2 = math.pi * (reach_km + _SLACK_KM) ** 2 / len(lats)
    covered = ~np.isin(states_at, states)
    for source, holds in zip(sources, inside):
        strays = _stray_states(source, states_at[holds], point_km2)
        covered |= holds & np.isin(
            states_at, [s for s in states if _has_state(source, s) and s not in strays]
        )
    if (~covered).sum() > _EMPTY_SHARE * len(lats):
        yield Gap(Missing.AREA, reach_km=reach_km)


def _lacks_abroad(context: Context, sources: Sequence[Source], country: str, reach_km: float) -> bool:
    having = [source for source in sources if country in source.countries]
    if any(map(is_national, having)):
        return False
    lats, lons = _disc(context, reach_km)
    outside = ~_within(tuple(hull for source in having for hull in _fm_hulls(source)), lats, lons)
    return not having or bool((land.kind_at(lats[outside], lons[outside]) == land.FOREIGN).any())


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
    lats, lons = _disc(context, reach_km)
    outside = ~_within(tuple(hull for extent in extents for hull in extent.hulls), lats, lons)
    named = {state for extent in extents for state, _ in extent.state_counts}
    lacks_a_state = named and not named.issuperset(states_near(site.lat, site.lon, reach_km))
    if lacks_a_state or (land.kind_at(lats[outside], lons[outside]) == land.US).any():
        yield Gap(Missing.TV, (str(TV_CHANNEL),), reach_km)


def _is_national_tv(source: Source) -> bool:
    if source.origin is SourceKind.LMS or source.tv_extent is None:
        return True
    lons, lats = np.concatenate(source.tv_extent.hulls).T
    spans = (
        lats.min() < _TV_SOUTH and lats.max() > _TV_NORTH and lons.min() < _TV_WEST and lons.max() > _TV_EAST
    )
    return bool(spans) and source.tv_count >= _NATIONAL_TV_ROWS


def _fm_hulls(source: Source) -> tuple[Hull, ...]:
    """A study saved by release 1.0.0 knows only the box around a list."""
    if source.extent:
        return source.extent.hulls
    south, west, north, east = source.bounds or (0, 0, 0, 0)
    return (tuple(box(*westward([west]), south, *westward([east]), north).exterior.coords),)


def _disc(context: Context, reach_km: float) -> tuple[np.ndarray, np.ndarray]:
    """Points around the site. They go past the reach by the slack that a hull is allowed."""
    radii_km = np.linspace(0, reach_km + _SLACK_KM, math.ceil(reach_km / _STEP_KM / 2) + 2)
    counts = np.ceil(2 * np.pi * radii_km / _STEP_KM).astype(int) + 1
    bearings_deg = np.concatenate([np.linspace(0, 360, each, endpoint=False) for each in counts])
    return destination(context.site.lat, context.site.lon, bearings_deg, np.repeat(radii_km, counts))


def _within(hulls: tuple[Hull, ...], lats: np.ndarray, lons: np.ndarray) -> np.ndarray:
    if not hulls:
        return np.zeros(lats.shape, dtype=bool)
    area = unary_union([MultiPoint(each).convex_hull.buffer(_SLACK_KM / _KM_PER_DEGREE, 4) for each in hulls])
    return contains(area, westward(lons), lats)
